import bz2
import gzip
import random

import networkx as nx
import numpy as np
import osmium
import osmnx
import psutil
import pytest

from rspcore import load
from rspcore.readers.examples import DATA
from tests.readers.helpers import (
    CROSS,
    CROSS_NODES,
    CROSS_WAYS,
    STEP,
    assert_shapes_join_their_nodes,
    links,
    node,
    osm,
    pairs,
    refusal,
    said,
    way,
)

CROSS_LINKS = [(1, 2), (2, 3), (2, 4), (2, 5)]


def test_junctions_lengths_shapes_and_names(extract):
    building = way(12, [1, 4, 3, 1], highway="", building="yes")
    square = way(13, [1, 5, 3, 1], highway="pedestrian", area="yes")
    network = load(extract(*CROSS_NODES, *CROSS_WAYS, building, square))
    assert pairs(network) == CROSS_LINKS
    np.testing.assert_allclose([row[2] for row in links(network)], STEP * np.array([1, 2, 1, 1]))
    assert network.labels == (
        "Töölönkatu",
        "Töölönkatu × Side Street",
        "Töölönkatu",
        "Side Street",
        "Side Street",
    )
    assert network.shapes[1].tolist() == [[0.001, 0], [0.002, 0], [0.003, 0]]
    assert list(network.report.dropped.values()) == [2]
    assert (network.cost_unit, network.report.attribution) == ("m", "© OpenStreetMap contributors")


@pytest.mark.parametrize(
    ("name", "pack"),
    [("a.osm.gz", gzip.compress), ("a.OSM.bz2", bz2.compress), ("a.osm", gzip.compress), ("map", bytes)],
)
def test_compressed_and_unnamed_files(write, name, pack):
    assert pairs(load(write(name, pack(CROSS.encode())))) == CROSS_LINKS


def test_ways_before_nodes_and_repeated_ways(extract):
    assert pairs(load(extract(*CROSS_WAYS, *CROSS_WAYS, *reversed(CROSS_NODES)))) == CROSS_LINKS


def test_negative_ids_are_not_their_positive_namesakes(extract):
    network = load(extract(node(-1, 1, 5), *CROSS_NODES, way(-10, [-1, 2]), *CROSS_WAYS))
    assert links(network)[0][:3] == (-1, 2, pytest.approx(5 * STEP))


def test_a_clipped_way_is_cut_and_never_bridged(extract):
    path = extract(*[node(k, k, 0) for k in (1, 2, 3, 5, 6)], way(1, [1, 2, 3, 4, 5, 6, 7]), way(2, [8, 9]))
    network = load(path, keep_all=True)
    assert pairs(network) == [(1, 3), (5, 6)]
    assert "Ways cut where they leave the area: 1." in said(network)
    assert network.report.dropped == {"ways outside the area": 1}


def test_what_josm_deleted_is_gone(write):
    deleted = [way(12, [1, 4], 'action="delete"'), way(13, [3, 5], 'visible="false"')]
    deleted += [node(7, 1, 2, 'action="delete"'), way(14, [4, 7], 'action="modify"')]
    network = load(write("map.osm", osm(*CROSS_NODES, *CROSS_WAYS, *deleted)))
    assert pairs(network) == CROSS_LINKS
    assert network.report.dropped["objects marked as deleted"] == 3


def test_overpass_geometry_inside_the_ways(write):
    inline = '<way id="1"><nd ref="1" lat="0" lon="0"/><nd ref="2" lat="0" lon="0.001"/>'
    inline += '<tag k="highway" v="path"/></way>'
    assert load(write("map.osm", osm(inline))).cost[0] == pytest.approx(STEP)


def test_ways_without_their_nodes(extract):
    assert "together with their nodes" in refusal(extract(*CROSS_WAYS))


def test_a_large_pbf_keeps_its_nodes_on_disk_and_leaves_no_file_open(monkeypatch):
    expected = links(load("helsinki", network="drive"))
    monkeypatch.setattr("rspcore.readers.osm.pbf._LARGE_BYTES", 0)
    monkeypatch.setattr("rspcore.readers.osm.pbf._BATCH_BYTES", 1)
    count = getattr(psutil.Process(), "num_fds", None) or psutil.Process().num_handles
    before = count()
    assert links(load("helsinki", network="drive")) == expected
    assert count() <= before


def test_libosmium_never_sees_the_name_of_a_pbf(write, monkeypatch):
    """On Windows it would read the name in the wrong code page."""
    path = write("Töölö Łódź.osm.pbf", (DATA / "helsinki.osm.pbf").read_bytes())
    sources, reader = [], osmium.FileProcessor
    monkeypatch.setattr(osmium, "FileProcessor", lambda source, kind: sources.append(source) or reader(source, kind))
    assert links(load(path, network="drive")) == links(load("helsinki", network="drive"))
    assert {type(source) for source in sources} == {osmium.io.FileBuffer}


def test_a_box_crops_while_reading(extract):
    path = extract(*CROSS_NODES, *CROSS_WAYS)
    assert pairs(load(path, bbox=(-1, -0.0005, 0.0025, 1))) == [(1, 2), (2, 4), (2, 6)]
    assert "no streets inside --bbox" in refusal(path, bbox=(10, 10, 11, 11))


def test_the_rest_of_the_components_becomes_the_backdrop(extract):
    path = extract(*CROSS_NODES, node(8, 8, 8), node(9, 9, 9), *CROSS_WAYS, way(12, [8, 9]))
    network = load(path)
    assert pairs(network) == CROSS_LINKS
    assert network.backdrop.points.tolist() == [[0.008, 0.008], [0.009, 0.009]]
    assert "Dropped nodes outside the largest connected component: 2." in said(network)
    assert pairs(load(path, keep_all=True)) == [*CROSS_LINKS, (8, 9)]


def test_one_way_streets_and_the_strong_component(extract):
    path = extract(*CROSS_NODES, CROSS_WAYS[0], way(11, [4, 2, 5], oneway="-1"))
    assert pairs(load(path)) == CROSS_LINKS
    assert pairs(load(path, directed=True)) == [(1, 2), (2, 1), (2, 3), (3, 2)]
    network = load(path, directed=True, keep_all=True)
    assert pairs(network) == [(1, 2), (2, 1), (2, 3), (2, 4), (3, 2), (5, 2)]
    assert_shapes_join_their_nodes(network)


def one_street(write, **tags):
    return write("map.osm", osm(node(1, 0, 0), node(2, 1, 0), way(1, [1, 2], **tags)))


@pytest.mark.parametrize(
    ("tags", "network", "kmh"),
    [
        ({"maxspeed": "60"}, "drive", 60),
        ({"maxspeed": "25 mph"}, "drive", 40.2336),
        ({"maxspeed": "FI:urban"}, "drive", 50),
        ({"maxspeed": "DE:rural"}, "drive", 100),
        ({"maxspeed": "DE:zone:20"}, "drive", 20),
        ({"maxspeed": "DE:zone20"}, "drive", 20),
        ({"maxspeed": "DE:20"}, "drive", 20),
        ({"maxspeed": "GB:nsl_single"}, "drive", 96.56064),
        ({"maxspeed": "GB:zone20"}, "drive", 32.18688),
        ({"maxspeed": "none"}, "drive", 130),
        ({"maxspeed": "walk"}, "drive", 5),
        ({"maxspeed": "XX:rural"}, "drive", 30),
        ({"maxspeed": "signals", "source:maxspeed": "FR:rural"}, "drive", 80),
        ({"maxspeed:forward": "60", "maxspeed:backward": "20"}, "drive", 30),
        ({"maxspeed": "50", "maxspeed:backward": "20", "oneway": "-1"}, "drive", 20),
        ({"maxspeed": "0"}, "drive", 30),
        ({"maxspeed": "60"}, "walk", 5),
        ({"maxspeed": "60"}, "bike", 15),
        ({"highway": "steps"}, "all", 5),
    ],
)
def test_travel_time(write, tags, network, kmh):
    loaded = load(one_street(write, **tags), network=network, cost="time")
    assert (loaded.cost[0], loaded.cost_unit) == (pytest.approx(STEP * 3.6 / kmh), "s")


def test_ways_that_continue_each_other_become_one_link(write):
    ways = [way(1, [2, 1], name="Short"), way(2, [2, 3, 4], name="Long", maxspeed="60"), way(3, [5, 4])]
    network = load(write("map.osm", osm(*[node(k, k, 0) for k in range(1, 6)], *ways)), cost="time")
    assert links(network) == [(1, 5, pytest.approx(STEP * 3.6 * (2 / 30 + 2 / 60)), 1)]
    assert network.link_labels == ("Long",)
    assert sorted(network.shapes[0][:, 0]) == [0.001, 0.002, 0.003, 0.004, 0.005]
    assert network.labels == ("Short", "")


def test_a_junction_of_unnamed_paths_is_near_a_street(write):
    network = load(write("map.osm", osm(*CROSS_NODES, node(7, 1.3, 0.1), *CROSS_WAYS, way(12, [6, 7]))))
    assert network.labels[network.index[7]] == "near Töölönkatu"


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_random_streets_simplify_as_in_osmnx_alone(write, seed, directed):
    rng, size = random.Random(seed), 9
    free = nx.grid_2d_graph(size, size)
    ways = []
    for number in range(45):
        path = [rng.choice(list(free))]
        while len(path) < rng.randint(2, 7) and (steps := list(free[path[-1]])):
            path.append(rng.choice(steps))
            free.remove_edge(*path[-2:])
        if len(path) > 1:
            ways.append(way(number, [1 + x * size + y for x, y in path], oneway=rng.choice(["yes", "no", "no"])))
    path = write("map.osm", osm(*[node(1 + x * size + y, x, y) for x, y in free], *ways))
    graph = osmnx.graph_from_xml(path, bidirectional=not directed, retain_all=True)
    lengths = [(a, b, round(length, 3)) for a, b, length in graph.edges(data="length") if a != b]
    network = load(path, directed=directed, keep_all=True)
    assert [(a, b, round(cost, 3)) for a, b, cost, _ in links(network)] == sorted(
        row for row in lengths if directed or row[0] < row[1]
    )
    assert_shapes_join_their_nodes(network)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CROSS[:-40], "cut short"),
        (gzip.compress(CROSS.encode(), mtime=0)[:-9], "cut short"),
        (osm(*CROSS_NODES, way(1, [1, 2], highway="", waterway="river")), "no streets"),
        (osm(*CROSS_NODES, *CROSS_WAYS, "<remark>runtime error: Query timed out</remark>"), "incomplete"),
        (osm('<node id="x" lat="0" lon="0"/>'), "line 3"),
        (osm(*CROSS_NODES, way(1, [1, 10**20])), "<nd> has a missing or unreadable attribute"),
        (osm(node(1, 0, 99_000)), "not on the globe"),
        (osm(*CROSS_NODES, way(1, [1, 2, 4, 1])), "no links that join two junctions"),
        ("<osmChange/>", "not <osm>"),
    ],
    ids=range(9),
)
def test_bad_extracts_are_refused(write, text, words):
    assert words in refusal(write("map.osm", text))


def test_a_pbf_cut_anywhere_is_refused(write):
    path = write("map.osm", CROSS)
    with osmium.SimpleWriter(path.with_suffix(".pbf")) as writer:
        for item in osmium.FileProcessor(path):
            writer.add(item)
    whole = path.with_suffix(".pbf").read_bytes()
    for size in range(0, len(whole), 7):
        refusal(write("cut.osm.pbf", whole[:size]))
    assert "cut short" in refusal(write("cut.osm.pbf", whole + b"\0\0"))
    assert "not an OpenStreetMap PBF" in refusal(write("wrong.osm.pbf", CROSS))


def test_streets_have_two_costs_and_no_weights(write):
    path = write("map.osm", CROSS)
    assert "'length' or 'time'" in refusal(path, cost="lanes")
    assert "leave out --weight" in refusal(path, weight="lanes")
