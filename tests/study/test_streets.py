"""A street is a street: both its directions, and all its blocks."""

import numpy as np
import pytest

from rspcore import InputError, Network, Study, compute, load
from rspcore.places.links import opposite_links
from rspcore.shapes import Shapes


def test_only_arcs_along_the_same_course_are_one_street():
    straight, bowed = [(0, 0), (1, 0)], [(0, 0), (0.5, 1), (1, 0)]
    lines = Shapes.from_lines([straight, bowed, bowed[::-1], [(1, 0), (0.5, -1), (0, 0)]])
    network = Network("ab", [0, 0, 1, 1], [1, 1, 0, 0], directed=True, shapes=lines, positions=straight)
    assert opposite_links(network).tolist() == [-1, 2, 1, -1]
    assert opposite_links(network.replace(shapes=None, cost=[5, 1, 5, 1])).tolist() == [2, 3, 0, 1]


@pytest.mark.parametrize("measure", ["simple", "net"])
def test_two_way_streets_rank_alike_whether_or_not_the_network_is_directed(measure):
    plain = load("helsinki", network="drive")
    links = np.arange(plain.n_links)
    twice = plain.taking_links(np.tile(links, 2), np.repeat([False, True], len(links)), directed=True)
    one, other = (compute(network, 0.02, measure=measure) for network in (plain, twice))
    assert other.two_way().links == pytest.approx(one.links, rel=1e-9)
    frames = [scores.to_pandas(streets=True).set_index("label")[["score", "length", "mean"]] for scores in (one, other)]
    assert frames[1].loc[frames[0].index].to_numpy() == pytest.approx(frames[0].to_numpy(), rel=1e-9)
    assert len(other.table(links=True).rows) == 2 * len(links)


def two_high_streets():
    """High Street has a gap of 110 m at the square, and a namesake 3 km to the north."""
    north = [0, 0.001, 0.002, 0.003, 0.004, 0.03, 0.031]
    return Network(
        range(7),
        range(6),
        range(1, 7),
        cost=[100, 300, 50, 100, 3000, 80],
        cost_unit="m",
        link_labels=["High Street", "High Street", "", "high street", "Long Road", "High Street"],
        positions=[(24, 60 + each) for each in north],
        geographic=True,
    )


def test_a_street_is_listed_once_and_its_far_namesake_apart():
    table = compute(two_high_streets(), np.inf).street_table()
    assert table.columns == ("rank", "label", "score", "length", "mean", "source", "target")
    assert table.rows == [
        (1, "High Street (south, at Long Road)", pytest.approx(24), 500, pytest.approx(19.2), 3, 4),
        (2, "Long Road", pytest.approx(20), 3000, pytest.approx(20), 4, 5),
        (3, "High Street (north, at Long Road)", pytest.approx(12), 80, pytest.approx(12), 5, 6),
    ]
    assert [sorted(group) for group in table.groups] == [[0, 1, 3], [4], [5]]


def test_a_plan_takes_the_label_of_the_ranking():
    effect = Study(two_high_streets(), close="High Street (north, at Long Road)", cost_factor="Long Road,2").effect(1)
    last = effect.to_pandas(streets=True).iloc[-1]
    assert (last.label, last.score, last.closed) == ("High Street (north, at Long Road)", 0, 1)
    assert last.change == pytest.approx(-12)
    assert effect.to_pandas(streets=True).length.sum() == 3580


def test_links_without_names_cannot_be_ranked_by_street():
    with pytest.raises(InputError, match="no streets to rank"):
        compute(load("communities"), 1).street_table()


def test_the_margin_is_travelled_but_not_ranked():
    whole = two_high_streets()
    scores = compute(whole.replace(inside=[1, 1, 1, 0, 0, 0, 0]), 0.01)
    assert np.array_equal(scores.nodes, compute(whole, 0.01).nodes)
    assert [row[:2] for row in scores.table().rows] == [(1, 2), (2, 1), (3, 0)]
    assert scores.table(links=True).positions == [1, 0]
    assert [row[3] for row in scores.street_table().rows] == [400]
