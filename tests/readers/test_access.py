"""Who may use which way of OpenStreetMap: access tags, one-way rules, barriers and squares."""

import itertools
import math

import networkx as nx
import pytest

from rspcore import load
from tests.readers.helpers import (
    STEP,
    assert_shapes_join_their_nodes,
    links,
    load_as_released,
    node,
    osm,
    pairs,
    relation,
    said,
    way,
)

NETWORKS = ("drive", "walk", "bike")


def tagged(text):
    return dict(pair.split("=") for pair in text.split())


def arcs(write, tags, network, read=load):
    """Which of ">" and "<" a street with these tags is open in. A second street keeps the network from being empty."""
    nodes = [node(k, k, 0) for k in range(1, 5)]
    path = write("map.osm", osm(*nodes, way(1, [1, 2], **tagged(tags)), way(2, [3, 4])))
    found = pairs(read(path, network=network, directed=True, keep_all=True))
    return ">" * ((1, 2) in found) + "<" * ((2, 1) in found)


def steps(network, a, b):
    graph = nx.MultiGraph([(tail, head, {"weight": cost}) for tail, head, cost, _ in links(network)])
    return nx.dijkstra_path_length(graph, a, b) / STEP


@pytest.mark.parametrize(
    ("tags", "open_to"),
    [
        ("", "drive walk bike"),
        ("sidewalk=separate", "drive walk bike"),
        ("highway=motorway", "drive"),
        ("highway=trunk motorroad=yes", "drive"),
        ("highway=footway", "walk"),
        ("highway=footway bicycle=yes", "walk bike"),
        ("highway=footway bicycle=official", "walk bike"),
        ("highway=footway bicycle=dismount", "walk"),
        ("highway=cycleway", "bike"),
        ("highway=cycleway foot=designated", "walk bike"),
        ("highway=bridleway", ""),
        ("highway=bridleway foot=designated bicycle=yes", "walk bike"),
        ("highway=via_ferrata", ""),
        ("highway=pedestrian", "walk bike"),
        ("highway=pedestrian motor_vehicle=yes", "drive walk bike"),
        ("highway=service", "walk bike"),
        ("smoothness=impassable", "walk bike"),
        ("access=private", ""),
        ("access=military", ""),
        ("access=destination", "drive walk bike"),
        ("access=no foot=yes", "walk"),
        ("access=no motorcar=unknown", ""),
        ("access=no motor_vehicle=yes", "drive"),
        ("vehicle=agricultural", "walk"),
        ("motorcar=unknown", "drive walk bike"),
        *((f"motor_vehicle={value}", "walk bike") for value in ("no", "psv", "emergency", "delivery", "permit")),
        ("motor_vehicle=agricultural;forestry", "walk bike"),
        ("motor_vehicle=agricultural;destination", "drive walk bike"),
        ("bicycle=use_sidepath", "drive walk"),
        ("foot=use_sidepath", "drive bike"),
    ],
)
def test_who_may_use_a_street(write, tags, open_to):
    assert arcs(write, tags, "all")
    assert [network for network in NETWORKS if arcs(write, tags, network)] == open_to.split()


@pytest.mark.parametrize(
    ("tags", "drive", "walk", "bike"),
    [
        ("oneway=yes", ">", "><", ">"),
        ("oneway=-1", "<", "><", "<"),
        ("junction=roundabout", ">", "><", ">"),
        ("highway=motorway", ">", "", ""),
        ("highway=motorway oneway=no", "><", "", ""),
        ("oneway=yes oneway:bicycle=no", ">", "><", "><"),
        ("oneway=yes cycleway=opposite_lane", ">", "><", "><"),
        ("oneway=-1 cycleway:right=opposite_track", "<", "><", "><"),
        ("oneway=yes cycleway:left=lane cycleway:left:oneway=-1", ">", "><", "><"),
        ("oneway=-1 cycleway:left=lane cycleway:left:oneway=-1", "<", "><", "<"),
        ("oneway=yes cycleway:left=separate cycleway:left:oneway=no", ">", "><", ">"),
        ("oneway=yes cycleway:right=lane", ">", "><", ">"),
        ("oneway=yes bicycle:backward=yes", ">", "><", "><"),
        ("oneway:motor_vehicle=yes", ">", "><", "><"),
        ("motor_vehicle:backward=no", ">", "><", "><"),
        ("vehicle:forward=psv", "<", "><", "<"),
        ("vehicle:forward=no bicycle=yes", "<", "><", "><"),
        ("motor_vehicle=no motor_vehicle:forward=yes", ">", "><", "><"),
        ("bicycle:forward=use_sidepath", "><", "><", "<"),
        ("oneway=yes motor_vehicle:forward=no", "", "><", ">"),
        ("oneway:foot=yes", "><", ">", "><"),
    ],
)
def test_who_may_go_which_way(write, tags, drive, walk, bike):
    assert [arcs(write, tags, network) for network in NETWORKS] == [drive, walk, bike]


@pytest.mark.parametrize(
    ("tags", "network", "was"),
    [
        ("motor_vehicle=agricultural", "drive", "><"),
        ("motor_vehicle:backward=no", "drive", "><"),
        ("oneway=yes cycleway=opposite", "bike", ">"),
        ("oneway:foot=yes", "walk", "><"),
        ("highway=platform", "walk", ""),
    ],
)
def test_the_released_rules_are_kept(write, tags, network, was):
    assert arcs(write, tags, network, load_as_released) == was != arcs(write, tags, network)


def blocked_street(extract, **tags):
    """1–2–3–4–5 in a row, with the tags on 3, and a way round from 2 to 4 that is 4 steps longer."""
    row = [node(k, k, 0, **(tags if k == 3 else {})) for k in range(1, 6)]
    return extract(*row, node(6, 2, 2), node(7, 4, 2), way(1, [1, 2, 3, 4, 5]), way(2, [2, 6, 7, 4]))


@pytest.mark.parametrize(
    ("tags", "stopped"),
    [
        ("barrier=bollard", "drive"),
        ("barrier=bollard access=no", "drive"),
        ("barrier=bollard motor_vehicle=yes", ""),
        ("barrier=cycle_barrier bicycle=no", "drive bike"),
        ("barrier=gate", ""),
        ("barrier=gate locked=yes", "drive walk bike"),
        ("barrier=gate access=private foot=yes", "drive bike"),
        ("barrier=fence", "drive walk bike"),
        ("highway=crossing bicycle=no", ""),
    ],
)
def test_whom_a_barrier_stops(extract, tags, stopped):
    path = blocked_street(extract, **tagged(tags))
    for network in ("all", *NETWORKS):
        assert steps(load(path, network=network), 1, 5) == pytest.approx(8 if network in stopped else 4)


def test_a_street_reaches_a_barrier_from_both_sides(extract):
    path = blocked_street(extract, barrier="bollard")
    network = load(path, network="drive")
    assert pairs(network) == [(1, 2), (2, 3), (2, 4), (4, 5), (4, 10**12 + 3)]
    assert "Barriers that cut a link: 1." in said(network)
    assert "leave the area" not in said(network)
    assert_shapes_join_their_nodes(network)
    assert steps(load_as_released(path, network="drive"), 1, 5) == pytest.approx(4)


def test_a_barrier_where_ways_end_parts_them_all(extract):
    nodes = [node(1, 0, 0, barrier="block"), node(2, 1, 0), node(3, 0, 1), node(4, -1, 0)]
    network = load(extract(*nodes, way(1, [1, 2]), way(2, [3, 1]), way(3, [4, 1, 1])), network="drive", keep_all=True)
    assert pairs(network) == [(1, 2), (3, 10**12 + 1), (4, 2 * 10**12 + 1)]


# A square of 4 × 4 steps, with a path to the middle of its west side and of its east side.
SQUARE = [node(k, *at) for k, at in enumerate([(0, 0), (0, 2), (4, 2), (4, 0), (4, -2), (0, -2), (-1, 0), (5, 0)], 1)]
PATHS = [way(1, [7, 1], highway="path"), way(2, [4, 8], highway="path")]
PLAZA = way(3, [1, 2, 3, 4, 5, 6, 1], highway="pedestrian", area="yes", name="Market")


def test_a_square_is_crossed_in_a_straight_line(extract):
    path = extract(*SQUARE, *PATHS, PLAZA)
    for network in ("walk", "bike"):
        crossed = load(path, network=network)
        assert links(crossed) == [(7, 8, pytest.approx(6 * STEP), 1)]
        assert crossed.link_labels == ("Market",)
    for apart in (load(path, keep_all=True), load_as_released(path, network="walk", keep_all=True)):
        assert pairs(apart) == [(1, 7), (4, 8)]


def test_a_path_that_is_mapped_across_a_square_is_not_doubled(extract):
    network = load(extract(*SQUARE, node(9, 2, 0.1), *PATHS, PLAZA, way(4, [1, 9, 4], highway="path")), network="walk")
    assert pairs(network) == [(7, 8)]


def test_a_square_of_several_ways_is_crossed_round_its_hole(extract):
    pond = [node(11, 1, 1), node(12, 3, 1), node(13, 3, -1.5), node(14, 1, -1.5)]
    rings = [way(k, refs, highway="") for k, refs in [(3, [1, 2, 3, 4]), (4, [1, 6, 5, 4]), (5, [11, 12, 13, 14, 11])]]
    square = relation(1, "outer:w3 outer:w4 inner:w5", type="multipolygon", highway="pedestrian")
    network = load(extract(*SQUARE, *pond, *PATHS, *rings, square), network="walk")
    assert steps(network, 7, 8) == pytest.approx(4 + 2 * math.sqrt(2))


def test_a_clipped_square_is_followed_along_what_is_left(extract):
    assert steps(load(extract(*SQUARE[:4], *SQUARE[5:], *PATHS, PLAZA), network="walk"), 7, 8) == pytest.approx(10)


def test_squares_that_touch_lead_into_each_other(extract):
    halves = [way(3, [1, 2, 5, 6, 1], highway="footway", area="yes"), way(4, [2, 3, 4, 5, 2], area="yes")]
    network = load(extract(*SQUARE, *PATHS, *halves), network="walk")
    assert steps(network, 7, 8) == pytest.approx(4 + math.hypot(4, 2))


def test_many_entrances_get_short_ways_and_few_links(write):
    turns = {k: (math.cos(k * math.pi / 12), math.sin(k * math.pi / 12)) for k in range(1, 25)}
    nodes = [node(k + 100 * far, (1 + far) * x, (1 + far) * y) for k, (x, y) in turns.items() for far in (0, 1)]
    square = way(99, [*turns, 1], highway="pedestrian", area="yes")
    network = load(write("map.osm", osm(*nodes, square, *(way(k, [k, k + 100]) for k in turns))), network="walk")
    for a, b in itertools.combinations(turns, 2):
        assert steps(network, a, b) <= 1.05 * math.dist(turns[a], turns[b]) + 15 / STEP
    assert network.n_links - 24 < math.comb(24, 2) / 2
