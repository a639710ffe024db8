"""A point counts its street from wall to wall, or its whole junction."""

import numpy as np
import pandas as pd
import pytest

from rspcore import Network, Study
from rspcore.counts.street_names import names_junction, same_street
from rspcore.places.cross_sections import cross_sections
from rspcore.places.strokes import strokes
from tests.counts.towns import METRE, crossroads


def drawn(lines, directed=False):
    """Each line is two points in metres, and a name."""
    nodes = list(dict.fromkeys(point for *ends, _ in lines for point in ends))
    source, target = ([nodes.index(line[k]) for line in lines] for k in (0, 1))
    places, labels = np.array(nodes) * METRE, [name for *_, name in lines]
    ids = [f"n{k}" for k in range(len(nodes))]
    return Network(ids, source, target, directed=directed, link_labels=labels, positions=places, geographic=True)


def matched(network, x, y, count_at=None, **columns):
    table = pd.DataFrame({"lon": [x * METRE], "lat": [y * METRE], "count": [10], **columns})
    (match,) = Study(network, counts=table, count_at=count_at).counts.matches
    return match.how, match.links


BOULEVARD = [
    ((0, 15), (200, 15), "Grand Boulevard"),
    ((200, -15), (0, -15), "Grand Boulevard"),
    ((0, 20), (100, 20), ""),
    ((100, 20), (200, 20), ""),
    ((0, 32), (200, 32), "Mews Lane"),
    ((60, 15), (60, 20), ""),
]


@pytest.mark.parametrize("y", [0, 14, 21])
def test_a_point_takes_both_carriageways_and_the_pavement_but_not_the_next_street(y):
    assert matched(drawn(BOULEVARD), 40, y, street=["Grand Blvd"]) == ("nearest", (0, 1, 2))


def test_a_node_on_the_cut_does_not_count_the_pavement_twice():
    assert matched(drawn(BOULEVARD), 100, 14) in [("nearest", (0, 1, 2)), ("nearest", (0, 1, 3))]


def test_a_crossing_gives_way_to_its_street():
    assert matched(drawn(BOULEVARD), 60, 16) == ("nearest", (0, 1, 2))


@pytest.mark.parametrize(("direction", "links"), [("Eastbound", (0,)), ("Westbound", (1,))])
def test_a_count_of_one_direction_takes_that_carriageway(direction, links):
    assert matched(drawn(BOULEVARD[:2], directed=True), 40, 14, direction=[direction]) == ("nearest", links)


def test_unnamed_carriageways_are_known_by_their_directions():
    unnamed = [(*line[:2], "") for line in BOULEVARD[:2]]
    assert matched(drawn(unnamed, directed=True), 40, 14) == ("nearest", (0, 1))


@pytest.mark.parametrize("hint", [{"street": ["West St"]}, {"direction": ["Eastbound"]}])
def test_the_name_or_the_direction_beats_a_nearer_crossing_street(hint):
    assert matched(crossroads(), 2, 9) == ("nearest", (2,))
    assert matched(crossroads(), 2, 9, **hint) == ("nearest", (1,))


def test_a_count_of_a_street_that_the_map_lacks_is_not_put_on_another():
    assert matched(crossroads(), 3, 80, direction=["Eastbound"])[0] == "far"
    table = pd.DataFrame({"lon": np.array([50, -50, 12]) * METRE, "lat": np.array([1, 1, 80]) * METRE})
    table = table.assign(count=[1, 2, 3], street=["West Street", "West Street", "Mill Lane"])
    assert [each.how for each in Study(crossroads(), counts=table).counts.matches] == [
        "nearest",
        "nearest",
        "ambiguous",
    ]


def test_a_junctions_count_is_half_the_sum_of_its_arms():
    town = drawn([((0, 0), end, "") for end in [(-90, 0), (90, 0), (0, 90)]])
    assert matched(town, 1, 2, count_at="junction") == ("junction", (0, 1, 2))
    assert matched(town, 1, 9, location=["West St & North Rd"]) == ("junction", (0, 1, 2))
    assert matched(town, 1, 9, count_at="street", location=["West St & North Rd"]) == ("nearest", (2,))
    assert matched(town, 60, 1, count_at="junction") == ("nearest", (1,))
    counts = Study(town, counts=pd.DataFrame({"lon": [0], "lat": [0], "count": [9]}), count_at="junction").counts
    assert (counts.cover @ np.array([6.0, 8, 4])).tolist() == [9]


@pytest.mark.parametrize(("lost", "said"), [(900, True), (12, False)])
def test_it_says_when_the_counts_left_out_are_the_busy_ones(lost, said):
    x, y = np.array([*((20 + 3 * k, 1) for k in range(20)), (70, 70), (70, 80)]).T * METRE
    table = pd.DataFrame({"lon": x, "lat": y, "count": [*range(10, 30), lost, lost + 1]})
    assert any("are busier than those kept" in line for line in Study(crossroads(), counts=table).summary()) == said


def test_every_link_knows_its_cross_section_and_its_stroke():
    assert cross_sections(drawn(BOULEVARD)).toarray()[2].tolist() == [1, 1, 1, 0, 0, 0]
    stroke = strokes(crossroads(directed=True))
    assert stroke[0] == stroke[1] == stroke[7] != stroke[2] == stroke[3]


@pytest.mark.parametrize(
    ("counted", "mapped", "same"),
    [
        ("N Clark St", "North Clark Street", True),
        ("76th St", "East 76th Street", True),
        ("Sao Joao", "Avenida São João", True),
        ("Main St at Oak Ave", "Oak Avenue", False),
        ("North Ave", "West North Avenue", True),
        ("7th St", "76th Street", False),
        ("Park Rd", "Parker Road", False),
        ("", "", False),
    ],
)
def test_names_are_compared_as_people_abbreviate_them(counted, mapped, same):
    assert same_street(counted, mapped) == same
    assert not names_junction(counted)
