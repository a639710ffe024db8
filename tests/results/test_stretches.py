"""Lists give a road once, and call it by its name or by what it lies between."""

import numpy as np
import pytest

from rspcore import Network
from rspcore.counts.counts import Match
from rspcore.places.layout import METRES_A_DEGREE
from rspcore.places.naming import brief_names, name_of
from rspcore.results.by_street import leading_blocks
from rspcore.results.stretches import ByRoad, stretches, stretches_among
from rspcore.results.tables import best_first

# High Street runs east along y = 0, with a pavement, and three lanes cross it. An unnamed path joins two of those.
SPOTS = {
    **{f"h{k}": (100 * k, 0) for k in range(7)},
    **{f"{side}{k}": (100 * k, y) for k in (0, 3, 6) for side, y in (("n", 200), ("s", -200))},
    **{"p1": (90, 10), "p2": (190, 10), "mid": (150, 210), "far": (0, 1400), "farther": (0, 1600)},
}
LINKS = {
    **{(f"h{k}", f"h{k + 1}"): "High Street" for k in range(6)},
    **{
        (f"{side}{k}", f"h{k}"): name
        for k, name in ((0, "Ash Lane"), (3, "Elm Lane"), (6, "Oak Lane"))
        for side in "ns"
    },
    **dict.fromkeys([("p1", "p2"), ("n0", "mid"), ("mid", "n3"), ("far", "farther")], ""),
}
PAVEMENT, PATH, REMOTE = 12, [13, 14], 15


def laid_out(spots, links):
    nodes = list(spots)
    source, target = ([nodes.index(ends[k]) for ends in links] for k in (0, 1))
    metres = np.array(list(spots.values()), float)
    return Network(
        nodes,
        source,
        target,
        cost=np.hypot(*(metres[source] - metres[target]).T),
        cost_unit="m",
        positions=metres / METRES_A_DEGREE,
        geographic=True,
        link_labels=list(links.values()),
    )


@pytest.fixture(scope="module")
def town():
    kinds = ["primary" if name else "footway" for name in LINKS.values()]
    return laid_out(SPOTS, LINKS).replace(link_attributes={"highway": kinds})


@pytest.mark.parametrize(
    ("links", "name"),
    [
        ([0, 1, 2], "High Street, from Ash Lane to Elm Lane"),
        ([4], "High Street, between Elm Lane and Oak Lane"),
        ([6], "Ash Lane, near High Street"),
        ([PAVEMENT], "Path beside High Street, near Ash Lane"),
        (PATH, "Path between Ash Lane and Elm Lane"),
        ([REMOTE], "Path 1.3 km north of Ash Lane"),
    ],
)
def test_links_are_called_by_what_they_lie_between(town, links, name):
    assert str(name_of(town, links, True)) == name


def test_a_name_fits_into_a_sentence(town):
    assert name_of(town, PATH, True).phrase == "the path between Ash Lane and Elm Lane"
    assert name_of(town, town.index["p1"], False).phrase == "the junction near High Street and Ash Lane"
    assert brief_names(town, True)[PAVEMENT - 1 : PAVEMENT + 1] == ("Oak Lane", "Path near High Street")
    assert name_of(town, PAVEMENT, True).lines == ("High Street", "path beside it, near Ash Lane")
    assert name_of(town, PATH, True).lines == ("Path between Ash Lane", "and Elm Lane")


def test_a_road_is_listed_once_by_the_stretch_that_is_about_as_busy(town):
    values = np.array([9, 10, 8, 2, 9.5, 1, 0, 0, 3, 0, 0, 0, 7, 5, 5, 0])
    order = np.argsort(-values, kind="stable")[:10]
    found = [(each.position, sorted(each.members), str(each.name)) for each in stretches(town, order, True, values)]
    assert found == [
        (1, [0, 1, 2, PAVEMENT], "High Street, from Ash Lane to Elm Lane"),
        (13, PATH, "Path between Ash Lane and Elm Lane"),
        (8, [8], "Elm Lane, near High Street"),
    ]


def test_what_rises_and_what_falls_on_one_road_are_two_rows(town):
    values = np.append([5, 5, 5, -4, -4, -4], np.zeros(10))
    assert [str(each.name) for each in stretches(town, np.arange(6), True, values)] == [
        "High Street, from Ash Lane to Elm Lane",
        "High Street, from Elm Lane to Oak Lane",
    ]


def test_a_junction_counts_for_its_busier_road(town):
    order = np.array([town.index[node] for node in ("h2", "h3", "h4", "p2", "n3", "h1")])
    by_road = ByRoad(town, order, False)
    assert [town.nodes[k] for k in by_road.firsts] == ["h2", "n3"]
    assert [town.nodes[k] for k in by_road.with_it(order[0])] == ["h2", "h3", "h4", "p2", "h1"]


def test_any_links_fall_into_stretches(town):
    assert [each.members.tolist() for each in stretches_among(town, [0, 1, 5, *PATH])] == [[0, 1], [5], PATH]


def test_without_names_a_straight_run_is_still_one_road(town):
    bare = town.replace(link_labels=None)
    assert [str(each.name) for each in stretches(bare, [2, 1, PAVEMENT, 8, 9], True)] == ["h2 – h3", "n3 – h3"]


def test_a_graph_lists_everything_and_keeps_its_labels():
    graph = Network([1, 2, 3], [0, 1], [1, 2], labels=["iPod", "iPod", ""], link_labels=["cites", "cites"])
    assert [str(each.name) for each in stretches(graph, [0, 1, 2], False)] == ["iPod", "iPod", "Node 3"]
    assert [str(each.name) for each in stretches(graph, [0, 1], True)] == ["cites, iPod – iPod", "cites, iPod – 3"]


def test_a_count_by_an_unnamed_link_says_where_that_is(town):
    match = Match(1, "", "", 5.0, "far", (PAVEMENT,), "90 m from p1 – p2", None)
    assert str(match.worded(town)) == "count 1: 90 m from the path beside High Street, near Ash Lane"


def test_stations_along_one_line_are_each_listed(town):
    railway = town.replace(link_labels=None, labels=[f"Station {node}" for node in town.nodes])
    assert ByRoad(railway, np.arange(7), False).firsts.tolist() == list(range(7))
    assert ByRoad(railway, np.arange(6), True).firsts.tolist() == list(range(6))


def test_a_junction_is_called_first_by_the_street_that_it_stands_for(town):
    labels = {"h3": "Elm Lane × High Street", "h4": "High Street"}
    named = town.replace(labels=[labels.get(node, "") for node in town.nodes])
    assert [str(each.name) for each in stretches(named, [3, 4], False)] == ["High Street × Elm Lane"]


def test_an_unnamed_road_stays_one_road_through_its_short_links_at_a_crossing():
    # It runs along y = 0 across both carriageways of Wide Way. Farther north, a crossing leads nowhere.
    spots = [(-200, 0), (0, 0), (20, 0), (220, 0), (0, 100), (20, 100), (0, 200), (20, 200)]
    unnamed, wide_way = [(0, 1), (1, 2), (2, 3), (4, 5)], [(1, 4), (2, 5), (4, 6), (5, 7)]
    town = laid_out(dict(enumerate(spots)), dict.fromkeys(unnamed, "") | dict.fromkeys(wide_way, "Wide Way"))
    by_road = ByRoad(town, np.arange(8), True)
    assert [by_road.with_it(k).tolist() for k in by_road.firsts] == [[0, 1, 2], [3, 4, 5, 6, 7]]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("luckier", [0, 1, 2])
def test_rounding_does_not_choose_the_link_that_stands_for_a_road(town, sign, luckier):
    values = np.append([3075.5, 3075.5, 3075.5, 3075.4], np.zeros(12))
    values[luckier] = np.nextafter(values[luckier], np.inf)
    assert next(stretches(town, best_first(values)[:4], True, sign * values)).position == 0
    assert leading_blocks(town, values, values > 0)[0].tolist() == [0]
    values[luckier] += 1e-3
    assert next(stretches(town, best_first(values)[:4], True, sign * values)).position == luckier
    assert leading_blocks(town, values, values > 0)[0].tolist() == [luckier]
