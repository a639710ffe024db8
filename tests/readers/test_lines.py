import zipfile

import geopandas
import numpy as np
import pytest
import shapely

from rspcore import load
from tests.readers.helpers import (
    assert_shapes_join_their_nodes,
    collection,
    feature,
    pairs,
    refusal,
    said,
)

# At 60° N on WGS 84, from the radii of curvature there.
EAST, NORTH = 55.80000, 111.41229
MAIN = [[25, 60], [25.001, 60], [25.002, 60], [25.003, 60]]
SIDE = [[25.001, 60], [25.001, 60.001]]
BRIDGE = [[25.0025, 59.999], [25.0025, 60.001]]


def frame(crs):
    lines = [shapely.LineString(line) for line in (MAIN, SIDE, BRIDGE)]
    columns = {"name": ["Töölö", "Side", None], "length": [1.0, 2.0, 3.0]}
    return geopandas.GeoDataFrame(columns, geometry=lines, crs=4326).to_crs(crs)


def zipped(folder, *, without=""):
    with zipfile.ZipFile(folder / "roads.zip", "w") as archive:
        for path in folder.glob("*.[sdpc][hbrp][pxfjg]"):
            if path.suffix != without:
                archive.write(path, f"some folder/{path.name}")
    return folder / "roads.zip"


@pytest.mark.parametrize("crs", [4326, 3857, 3067, 2263])
@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".shp", ".zip"])
def test_lengths_are_true_metres_in_any_reference_system(tmp_path, suffix, crs):
    path = tmp_path / f"roads{suffix.replace('.zip', '.shp')}"
    frame(crs).to_file(path)
    network = load(zipped(tmp_path) if suffix == ".zip" else path)
    assert sorted(np.bincount([*network.source, *network.target])) == [1, 1, 1, 1, 1, 3]
    np.testing.assert_allclose(network.cost, [EAST, 2 * EAST, NORTH, 2 * NORTH], rtol=1e-5)
    np.testing.assert_allclose(network.positions[0], [25, 60], atol=1e-7)
    assert network.link_labels == ("Töölö", "Töölö", "Side", "")
    assert "Töölö × Side" in network.labels
    assert (network.cost_unit, network.geographic) == ("m", True)
    assert_shapes_join_their_nodes(network)


def test_other_geometries_are_counted_and_heights_ignored(write):
    text = collection(
        feature([[[*point, 9] for point in MAIN], SIDE], "MultiLineString"),
        feature([25, 60], "Point"),
        {"type": "Feature", "properties": None, "geometry": None},
        feature([[26, 60], [26, 60]]),
    )
    network = load(write("roads.geojson", text))
    assert network.n_links == 3
    assert network.report.dropped == {"features that are not lines": 2, "lines of no length": 1}


def test_a_cost_is_shared_among_the_pieces_of_its_line_and_a_weight_is_not(write):
    path = write("roads.geojson", collection(feature(MAIN, minutes=6, weight=7.5), feature(SIDE, minutes=1, weight=2)))
    assert list(load(path).weight) == [1, 1, 1]
    network = load(path, cost="minutes", weight="weight")
    np.testing.assert_allclose(network.cost, [2, 4, 1])
    assert list(network.weight) == [7.5, 7.5, 2]


def test_one_way_lines(write):
    path = write("roads.geojson", collection(feature(MAIN, oneway=-1), feature(SIDE, oneway=False)))
    network = load(path, directed=True)
    assert pairs(network) == [(1, 0), (1, 2), (2, 1), (3, 1)]
    assert_shapes_join_their_nodes(network)
    assert not load(path).directed
    assert "feature 1 has 'T'" in refusal(write("odd.geojson", collection(feature(MAIN, oneway="T"))), directed=True)


def test_a_street_drawn_once_each_way_is_one_link_unless_its_costs_differ(write):
    there, back = feature(MAIN[:2], minutes=1), feature(MAIN[1::-1], minutes=2)
    path = write("roads.geojson", collection(there, back, feature(SIDE, minutes=1)))
    assert pairs(load(path)) == [(0, 1), (1, 2)]
    assert load(path, cost="minutes").n_links == load(path, directed=True).n_links == 3


def test_node_ids_are_used_only_if_they_agree_with_the_drawing(write):
    def with_ids(first, second):
        lines = feature(MAIN[:2], u=first[0], v=first[1]), feature(SIDE, u=second[0], v=second[1])
        return load(write("roads.geojson", collection(*lines)))

    assert pairs(with_ids("ab", "bc")) == [("a", "b"), ("b", "c")]
    assert pairs(with_ids("ab", "ac")) == pairs(with_ids("ab", "cd")) == [(0, 1), (1, 2)]


def test_a_missing_reference_system_is_asked_for(tmp_path, write):
    frame(3067).to_file(tmp_path / "roads.shp")
    path = zipped(tmp_path, without=".prj")
    assert "--crs" in refusal(path)
    assert load(path, crs="EPSG:3067").cost[0] == pytest.approx(EAST, rel=1e-5)
    assert "not understood" in refusal(path, crs="Finnish")
    assert "--crs" in refusal(write("metres.geojson", collection(feature([[4e5, 6e6], [4e5, 7e6]]))))


def test_layers(tmp_path):
    path = tmp_path / "city.gpkg"
    geopandas.GeoDataFrame(geometry=[shapely.Point(0, 0)], crs=4326).to_file(path, layer="stops")
    assert "no layer of lines" in refusal(path)
    frame(4326).to_file(path, layer="roads")
    assert "Read the layer 'roads'" in said(load(path))
    frame(4326)[:1].to_file(path, layer="rails")
    assert "'roads', 'rails'" in refusal(path)
    assert load(path, layer="rails").n_links == 1


@pytest.mark.parametrize("suffix", [".shp", ".dbf", ".shx", ".gpkg"])
def test_a_truncated_layer_is_refused(tmp_path, suffix):
    frame(4326).to_file(tmp_path / ("roads.gpkg" if suffix == ".gpkg" else "roads.shp"))
    path = tmp_path / f"roads{suffix}"
    path.write_bytes(path.read_bytes()[: -5000 if suffix == ".gpkg" else -20])
    assert "cut short" in refusal(path if suffix == ".gpkg" else zipped(tmp_path))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.geojson", collection(feature(MAIN))[:-9], "cut short"),
        ("a.geojson", '{"nodes": [], "links": []}', "not GeoJSON"),
        ("a.geojson", collection(feature([25, 60], "Point")), "no lines"),
        ("a.geojson", collection(feature(MAIN), feature([[25], [26]])), "feature 2"),
        ("a.geojson", collection(feature([[25, None], [26, 60]])), "not numbers"),
        ("a.geojson", "[" * 100_000, "nested too deeply"),
        ("a.gpkg", collection(feature(MAIN)), "not a GeoPackage"),
        ("a.zip", "source,target", "not a zip archive"),
    ],
    ids=range(8),
)
def test_bad_line_files_are_refused(write, name, text, words):
    assert words in refusal(write(name, text))
