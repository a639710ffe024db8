"""GIS lines that touch, nearly touch, cross or repeat."""

import geopandas
import numpy as np
import pytest
import shapely
from pyproj import Transformer

from rspcore import load
from tests.readers.helpers import (
    assert_shapes_join_their_nodes,
    collection,
    feature,
    load_as_released,
    pairs,
    refusal,
    said,
)

ORIGIN = np.array([385_000, 6_672_000])
TO_DEGREES = Transformer.from_crs(3067, 4326, always_xy=True)


@pytest.fixture
def draw(write):
    """Writes lines that are given in metres, with a height if they have three coordinates."""

    def draw(*lines, **columns):
        moved = [[[*(ORIGIN + point[:2]).tolist(), *point[2:]] for point in line] for line in lines]
        features = [feature(line, **{name: each[k] for name, each in columns.items()}) for k, line in enumerate(moved)]
        return write("lines.geojson", collection(*features, crs={"properties": {"name": "EPSG:3067"}}))

    return draw


def degrees(network):
    return sorted(np.bincount([*network.source, *network.target]).tolist())


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([[(0, 0), (50, 0)], [(50 + 1e-9, 0), (99, 0)], [(50, 1e-9), (50, 50)]], [1, 1, 1, 3]),
        # Straight in degrees, a line this long would miss the side street by a metre.
        ([[(0, 0), (6000, 0)], [(3000, 0), (3000, 50)]], [1, 1, 1, 3]),
        ([[(0, 0), (99, 0)], [(50, 0.009), (50, 50)]], [1, 1, 1, 3]),
        ([[(0, 0), (99, 0)], [(50, -0.009), (50, 50)]], [1, 1, 1, 3]),
        ([[(0, 0), (99, 0)], [(50, 0.011), (50, 50)]], [1, 1, 1, 1]),
        ([[(0, 0), (99, 0)], [(50, 0.004), (50, 50)], [(50.003, -0.004), (50, -50)]], [1, 1, 1, 1, 4]),
        ([[(0, 0), (99, 0)], [(60, 0), (60, 50)], [(30, 0), (30, 50)]], [1, 1, 1, 1, 3, 3]),
        ([[(0, 0), (50, 0.005), (99, 0)], [(50, 0), (50, 50)]], [1, 1, 1, 3]),
        ([[(0, 0), (99, 0)], [(40, 50), (50, 0)], [(50, 0), (60, 50)]], [1, 1, 1, 1, 4]),
        ([[(0, 0), (99, 0)], [(50, -50), (50, 50)]], [1, 1, 1, 1]),
        ([[(0, 0, 8), (50, 0, 8), (99, 0, 8)], [(50, -50, 0), (50, 0, 0), (50, 50, 0)]], [1, 1, 1, 1]),
        ([[(0, 0, 8), (99, 0, 8)], [(50, 0, 0), (50, 50, 0)]], [1, 1, 1, 1]),
        ([[(0, 0, 0), (100, 0, 16)], [(50, 0, 8.3), (50, 50, 0)]], [1, 1, 1, 3]),
        ([[(0, 0, 8), (50, 0, 8), (99, 0, 8)], [(50, 0), (50, 50)]], [1, 1, 1, 3]),
        ([[(0, 0, 8), (50, 0, 8)], [(50, 0, -9999), (50, 50, -9999)]], [1, 1, 2]),
        ([[(0, 0, 410), (50, 0, 412)], [(50, 0, 0), (50, 50, 0)]], [1, 1, 2]),
        ([[(0, 0, 0), (50, 0, 0)], [(50, 0, 0), (50, 0, 8)], [(50, 0, 8), (99, 0, 8)]], [1, 1, 2, 2]),
    ],
    ids=[
        *("rounding", "touching", "short", "overshot", "too-far", "from-both-sides", "twice", "at-a-bend", "two-ends"),
        *("crossing", "overpass", "under-a-bridge", "ramp", "no-height", "unknown-height", "zero-inland", "lift"),
    ],
)
def test_what_is_joined(draw, lines, expected):
    network = load(draw(*lines))
    assert degrees(network) == expected
    assert network.cost.sum() == pytest.approx(sum(shapely.LineString(line).length for line in lines), rel=1e-3)
    assert_shapes_join_their_nodes(network)


def test_a_line_may_end_on_itself(draw):
    network = load(draw([(0, 0), (99, 0), (99, 50), (50, 50), (50, 0.005)], [(99, 50), (99, 99)]))
    assert degrees(network) == [1, 1, 3, 3]


def test_the_snap_is_metres_on_the_ground_in_degrees_too(write):
    def pieces(east, north):  # At 80° N, 1e-6° is 1.9 cm to the east and 11 cm to the north.
        lines = feature([[9.9, 79.9], [10, 80]]), feature([[10 + east, 80 + north], [10.1, 80.1]])
        return load(write("a.geojson", collection(*lines)), snap=0.05).n_nodes - 2

    assert (pieces(2e-6, 0), pieces(3e-6, 0), pieces(0, 1e-6)) == (1, 2, 2)


def test_a_large_snap_leaves_a_finely_drawn_street_its_length(draw):
    network = load(draw(*([(x, 0), (x + 1, 0)] for x in range(30)), [(15, 3), (15, 50)]), snap=5)
    assert (network.n_links, max(degrees(network))) == (31, 3)
    assert network.cost.sum() == pytest.approx(80, rel=1e-3)


def test_levels_at_the_ends_keep_a_bridge_apart(draw):
    lines = [(0, 0), (50, 0)], [(50, 0), (99, 0)], [(50, -50), (50, 0)], [(50, 0), (50, 50)]
    network = load(draw(*lines, F_ZLEV=[0, 1, 0, 0], T_ZLEV=[1, 0, 0, 0]))
    assert degrees(network) == [1, 1, 1, 1, 2, 2]
    assert "not joined: 1." in said(network)


def test_crossings_are_joined_when_asked_but_not_at_bridges(draw):
    star = [(0, 0), (100, 0)], [(50, -50), (50, 50)], [(0, -35), (100, 35)]
    assert "Use --join-crossings" in said(load(draw(*star)))
    assert degrees(load(draw(*star), join_crossings=True)) == [1] * 6 + [6]
    assert degrees(load(draw(*star, bridge=["F", "F", "T"]), join_crossings=True)) == [1] * 6 + [4]
    high = [(0, 0, 8), (100, 0, 8)], [(50, -50, 0), (50, 50, 0)]
    assert degrees(load(draw(*high), join_crossings=True)) == [1] * 4


def test_crossings_agree_with_geos(draw):
    lines = np.random.default_rng(1).uniform(0, 1000, (40, 3, 2)).tolist()
    network = load(draw(*lines), join_crossings=True, snap=1e-6)
    noded = shapely.get_parts(shapely.node(shapely.multilinestrings(lines)))
    assert network.n_links + network.report.dropped.get("self-loops", 0) == len(noded)


@pytest.mark.parametrize("directed", [False, True])
def test_repeated_lines_count_once_and_make_no_junctions_of_their_bends(draw, directed):
    bent = [(0, 0), (30, 0), (40, 9), (50, 0)]
    network = load(draw(bent, bent, bent[::-1], [(50, 0), (99, 0)], oneway="NNNN"), directed=directed)
    assert (network.n_nodes, network.n_links) == (3, 4 if directed else 2)
    assert sum(network.report.dropped.values()) == (1 if directed else 2)


def test_overlaps_count_once_unless_their_costs_differ(draw):
    path = draw([(0, 0), (60, 0)], [(40, 0), (99, 0)], minutes=[1, 9])
    np.testing.assert_allclose(load(path).cost, [40, 20, 39], rtol=1e-3)
    assert load(path, cost="minutes").n_links == 4


def test_ids_name_the_same_places_as_in_the_released_reading(draw):
    lines = [(0, 0), (50, 0)], [(50.001, 0), (99, 0)], [(70, 0), (80, 50)], [(90, -9), (90, 9)]
    path = draw(*lines, lines[0])
    before, now = load_as_released(path), load(path, join_crossings=True)
    assert pairs(load(path, snap=0)) == pairs(before)
    assert (before.nodes, now.nodes) == (tuple(range(8)), (0, 1, 3, 4, 5, 6, 7, 8))
    np.testing.assert_allclose(now.positions[:-1], before.positions[list(now.nodes[:-1])], rtol=0, atol=1e-9)


def test_the_report_names_the_snap_that_joins_the_pieces(draw):
    path = draw([(0, 0), (99, 0)], [(30, 0.3), (30, 50)], [(99.04, 0), (150, 0)], [(0, 500), (9, 500)])
    network = load(path)
    assert "in 4 pieces" in said(network)
    assert "2 gaps of at most 0.5 m. Use --snap 0.5 to" in said(network)
    metres = np.column_stack(TO_DEGREES.transform(*zip(*network.report.gaps, strict=True), direction="INVERSE"))
    np.testing.assert_allclose(metres - ORIGIN, [(99, 0), (30, 0.3)], atol=0.05)
    joined = load(path, snap=network.report.snap_to_join)
    assert "in 2 pieces, with no trips between them; the largest has 5 of the 7 nodes" in said(joined)
    assert (joined.report.gaps, joined.report.snap_to_join) == ((), None)


@pytest.mark.parametrize(
    ("last", "snap", "words"), [(0.9, 1, "10 gaps of at most 1 m."), (8, 0.05, "1 more of up to 10")]
)
def test_one_wide_gap_does_not_set_the_snap(draw, last, snap, words):
    stubs = ([(20 * k, gap), (20 * k, 50)] for k, gap in enumerate([0.03] * 9 + [last]))
    network = load(draw([(-9, 0), (300, 0)], *stubs))
    assert (network.report.snap_to_join, words in said(network)) == (snap, True)


def test_a_near_miss_within_one_piece_is_counted(draw):
    network = load(draw([(0, 0), (99, 0), (99, 50)], [(99, 50), (50, 50), (50, 0.2)]))
    assert "in one piece" in said(network)
    assert "Dead ends within 0.5 m of another line of their piece: 1." in said(network)


def test_every_format_counts_its_pieces(write):
    path = write("links.csv", "u,v\na,b\nb,a\nb,c\nx,y\n")
    assert "in 2 pieces, with no trips between them; the largest has 3 of the 5" in said(load(path))
    assert "can reach every other has 2 of the 5 nodes" in said(load(path, directed=True))


def test_a_snap_that_takes_in_everything_is_refused(draw, monkeypatch):
    monkeypatch.setattr("rspcore.readers.io.limits.MAX_TOUCHES", 0)
    assert "smaller --snap" in refusal(draw(*([(x, 0), (x, 9)] for x in range(800))), snap=1e300)


def test_a_real_map_with_every_end_nudged_is_the_same_network(shared, tmp_path):
    path = shared / "data" / "barnsbury-streets.gpkg"
    frame, rng = geopandas.read_file(path), np.random.default_rng(0)
    frame.geometry = frame.geometry.transform(lambda points: points + rng.uniform(-0.003, 0.003, points.shape))
    frame.to_file(tmp_path / "nudged.gpkg")
    exact, nudged = load(path), load(tmp_path / "nudged.gpkg")
    assert load(tmp_path / "nudged.gpkg", snap=0).n_nodes > 2 * exact.n_nodes
    assert nudged.n_nodes == pytest.approx(exact.n_nodes, abs=2)
    assert nudged.cost.sum() == pytest.approx(exact.cost.sum(), rel=1e-3)
