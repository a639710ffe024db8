"""Turn restrictions, from relations to `Network.banned_turns`."""

import math

import osmium
import pytest

from rspcore import InputError, Study, load
from rspcore.readers.examples import DATA
from tests.readers.helpers import STEP, links, load_as_released, node, osm, relation, said, way

# A crossroads at 5, with arms to 1 (west), 2 (north), 3 (east) and 4 (south). The west arm is two ways that meet at 6.
NODES = [node(k, *at) for k, at in enumerate([(-2, 0), (0, 1), (1, 0), (0, -1), (0, 0), (-1, 0)], 1)]
ARMS = [way(1, [5, 6]), way(2, [2, 5]), way(3, [5, 3]), way(4, [4, 5]), way(6, [1, 6])]
LEFT = "from:w1 via:n5 to:w2"


def sign(members=LEFT, id=1, **tags):
    return relation(id, members, **{"type": "restriction", "restriction": "no_left_turn", **tags})


def driving(path, **options):
    return load(path, network="drive", directed=True, **options)


def banned(network):
    into, out = network.banned_turns.T
    assert (network.target[into] == network.source[out]).all()
    ends = zip(network.source[into], network.source[out], network.target[out], strict=True)
    return sorted("".join(str(network.nodes[k]) for k in turn) for turn in ends)


@pytest.mark.parametrize(
    ("signs", "turns"),
    [
        ([sign()], "152"),
        ([sign(), sign()], "152"),
        ([sign(except_="psv;bicycle")], "152"),
        ([sign(restriction="", restriction__motorcar="no_left_turn")], "152"),
        ([sign(type="restriction:motorcar")], "152"),
        ([sign("from:w6 via:w1 to:w2")], "152"),
        ([sign("from:w3 via:n5 to:w3", restriction="no_u_turn")], "353"),
        ([sign("from:w2 from:w4 via:n5 to:w1", restriction="no_entry")], "251 451"),
        ([sign(restriction="only_left_turn")], "151 153 154"),
        (
            [sign(restriction="only_left_turn"), sign("from:w1 via:n5 to:w3", 2, restriction="only_straight_on")],
            "151 154",
        ),
    ],
    ids=range(10),
)
def test_what_is_banned(extract, signs, turns):
    network = driving(extract(*NODES, *ARMS, *signs))
    assert banned(network) == turns.split()
    count = len(set(signs))
    assert f"{count} read, {count} applied. They hold only for travellers who mind turns" in said(network)
    assert links(network) == links(driving(extract(*NODES, *ARMS)))


@pytest.mark.parametrize(
    ("restriction", "why"),
    [
        (sign(except_="psv; motorcar"), "not for cars"),
        (sign(restriction="", restriction__hgv="no_left_turn"), "not for cars"),
        (sign(type="restriction:bus"), "not for cars"),
        (sign(restriction="", restriction__conditional="no_left_turn @ (07:00-09:00)"), "conditional"),
        (sign(hour_on="7", hour_off="9"), "conditional"),
        (sign(restriction="no_right_turn_on_red"), "conditional"),
        (sign("from:w6 via:w3 to:w2"), "via ways that cannot be travelled in a row"),
        (sign("from:w1 via:n5 to:w9", restriction="only_left_turn"), "with a member outside the network"),
        (sign("from:w6 via:n6 to:w1"), "at a node that is no junction of this network"),
        (sign("from:w1 via:n5"), "incomplete or ambiguous"),
        (sign(restriction="left"), "incomplete or ambiguous"),
    ],
    ids=range(11),
)
def test_what_is_not_applied_is_counted(extract, restriction, why):
    network = driving(extract(*NODES, *ARMS, restriction))
    assert banned(network) == []
    assert f"1 read, 0 applied. Turn restrictions not applied: 1 (1 {why})." in said(network)


def test_a_way_through_the_junction_must_say_which_side_is_meant(extract):
    assert "1 incomplete or ambiguous" in said(driving(extract(*NODES, way(1, [1, 6, 5, 3]), ARMS[1], sign())))
    assert banned(driving(extract(*NODES, way(1, [1, 6, 5, 3], oneway="yes"), ARMS[1], sign()), keep_all=True)) == [
        "152"
    ]


def test_one_way_streets_and_dropped_parts(extract):
    island = [node(-9, 9, 9), node(-8, 8, 8), way(-1, [-9, -8])]
    arms = [*ARMS[:3], way(4, [5, 4], oneway="-1"), ARMS[4]]
    path = extract(*island, *NODES, *arms, sign(), sign("from:w1 via:n5 to:w4", 2, restriction="only_right_turn"))
    assert banned(driving(path)) == banned(driving(path, keep_all=True)) == ["152"]
    assert "1 with a member outside the network" in said(driving(path))
    assert "1 against a one-way street" in said(driving(path, keep_all=True))


def test_only_directed_networks_for_cars_or_cyclists_have_them(write):
    path = write("map.osm", osm(*NODES, *ARMS, sign()))
    others = [load(path, network="drive"), load(path, directed=True), load(path, network="walk", directed=True)]
    for network in [*others, load_as_released(path, network="drive", directed=True)]:
        assert (banned(network), "restriction" in said(network)) == ([], False)


@pytest.mark.parametrize(
    ("tags", "turns"),
    [
        ({}, ["152"]),
        ({"except_": "psv;bicycle"}, []),
        ({"except_": "motorcar"}, ["152"]),
        ({"restriction": "", "restriction__bicycle": "no_left_turn"}, ["152"]),
        ({"type": "restriction:motorcar"}, []),
    ],
)
def test_what_binds_cyclists(extract, tags, turns):
    assert banned(load(extract(*NODES, *ARMS, sign(**tags)), network="bike", directed=True)) == turns


@pytest.mark.parametrize(
    ("restriction", "steps"),
    [("", (3, 2, 3, 3)), ("no_u_turn", (9, 2, 3, 3)), ("only_u_turn", (3, 2, 3, None))],
)
def test_a_restriction_via_a_way_binds_only_those_who_go_all_of_it(extract, restriction, steps):
    """A dual carriageway, east by 1, 2, 3 and west by 6, 5, 4. It is crossed at 2–7–5 and at 3–6; 8 is a side road."""
    spots = [(0, 0), (1, 0), (4, 0), (0, 1), (1, 1), (4, 1), (1, 0.5), (1, -1), (1, 2)]
    lanes = [way(k, ends, oneway="yes") for k, ends in enumerate([(1, 2), (2, 3), (6, 5), (5, 4), (3, 6)], 1)]
    crossing = [way(6, [2, 7]), way(7, [7, 5]), way(8, [8, 2], oneway="yes"), way(9, [5, 9], oneway="yes")]
    signs = [sign("from:w1 via:w7 via:w6 to:w4", restriction=restriction)] * bool(restriction)
    nodes = [node(k, *at) for k, at in enumerate(spots, 1)]
    study = Study(driving(extract(*nodes, *lanes, *crossing, *signs), keep_all=True), turn_cost=0)
    for (origin, destination), expected in zip([(1, 4), (1, 5), (8, 4), (1, 9)], steps, strict=True):
        if expected is None:
            with pytest.raises(InputError):
                study.trip(origin, destination, math.inf)
        else:
            assert study.trip(origin, destination, math.inf).shortest_cost == pytest.approx(expected * STEP, rel=1e-3)


def test_each_ban_in_helsinki_starts_on_the_street_that_its_relation_names():
    """Checked by geometry: the last point before the junction belongs to the `from` way."""
    points, approaches = {}, set()
    for item in osmium.FileProcessor(DATA / "helsinki.osm.pbf").with_locations():
        if item.is_way():
            points[item.id] = [(each.lon, each.lat) for each in item.nodes if each.location.valid()]
        elif item.is_relation() and "restriction" in item.tags:
            member = {each.role: each.ref for each in item.members}
            approaches |= {(point, member["via"]) for point in points.get(member["from"], ())}
    network = driving("helsinki")
    assert "45 read, 23 applied" in said(network)
    assert len(network.banned_turns) > 20
    for into, _ in network.banned_turns:
        assert (tuple(network.shapes[into][-2]), network.nodes[network.target[into]]) in approaches
