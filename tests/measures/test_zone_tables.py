"""A table by zone must give what the table between nodes gives for which it stands."""

import itertools
import math

import numpy as np
import pytest
import scipy.sparse as sp

from rspcore import Network, Study
from rspcore.measures import TripSet, compute
from rspcore.measures.demand import NoTrips
from rspcore.measures.zone_table import spread
from rspcore.settings import Effort

SIDE = 6
N = SIDE * SIDE
BETWEEN = np.array([[4.0, 10, 0, 3], [2, 0, 7, 0], [0, 5, 1, 6], [9, 0, 0, 0]])


def grid(kind):
    random, cell = np.random.default_rng(1), np.arange(N).reshape(SIDE, SIDE)
    tail, head = (np.append(cell[:, :-1], cell[:-1]), np.append(cell[:, 1:], cell[1:]))
    if kind == "one-way":  # nothing leads back into the first row
        back = tail >= SIDE
        tail, head = np.append(tail, head[back]), np.append(head, tail[back])
    more = {"no_through": [0, 8, 21]} if kind == "no through" else {}
    return Network(range(N), tail, head, cost=random.uniform(1, 2, len(tail)), directed=kind == "one-way", **more)


def overlapping_shares():
    random = np.random.default_rng(2)
    shares = random.random((N, 4)) * (random.random((N, 4)) < 0.3)
    return shares / shares.sum(axis=0)


def expanded(shares):
    """Each pair of zones by itself, over its pairs of different nodes."""
    table = np.zeros((N, N))
    for i, j in np.argwhere(BETWEEN):
        pairs = np.outer(shares[:, i], shares[:, j]) * (1 - np.eye(N))
        table += BETWEEN[i, j] * pairs / pairs.sum()
    return table


def test_every_trip_is_kept_and_the_sums_are_those_of_the_whole_table():
    table, staying, pairs = spread(overlapping_shares(), BETWEEN)
    whole = expanded(overlapping_shares())
    assert (staying, pairs) == (0, 9)
    for axis in (0, 1):
        np.testing.assert_allclose(table.sum(axis=axis), whole.sum(axis=axis))
        np.testing.assert_allclose(TripSet(table=table).way_back().table.sum(axis=axis), whole.T.sum(axis=axis))


@pytest.mark.parametrize("kind", ["two-way", "one-way", "no through"])
@pytest.mark.parametrize(("measure", "turn_cost"), [("simple", None), ("simple", 0.0), ("net", None)])
def test_scores_and_notes_are_those_of_the_expanded_table(kind, measure, turn_cost):
    network, shares = grid(kind), overlapping_shares()
    tables = spread(shares, BETWEEN)[0], sp.csr_array(expanded(shares))
    weights = np.random.default_rng(3).integers(0, 4, (2, N)).astype(float)
    for within, decay, per_source, (q, r) in itertools.product(
        (None, 5), (None, 2), (False, True), ((None, None), weights)
    ):
        reach = {"within": within, "decay": decay, "per_source": per_source, "turn_cost": turn_cost}
        ours, whole = (
            compute(network, 0.7, measure, TripSet(table=each, sources=q, targets=r, **reach), Effort())
            for each in tables
        )
        np.testing.assert_allclose(ours.links, whole.links, rtol=1e-9, atol=1e-12)
        np.testing.assert_allclose(ours.nodes, whole.nodes, rtol=1e-9, atol=1e-12)
        assert (ours.trips, ours.notes) == (pytest.approx(whole.trips), whole.notes)


def by_zone_and_by_node(network, **settings):
    zones = {node: node // 9 for node in range(N)}
    trips = {(int(i), int(j)): BETWEEN[i, j] for i, j in np.argwhere(BETWEEN)}
    whole = expanded(np.eye(4)[list(zones.values())] / 9)
    return Study(network, od=trips, zones=zones, ends="nodes", **settings), Study(network, od=whole, **settings)


@pytest.mark.parametrize("like_for_like", [True, False])
@pytest.mark.parametrize("reach", [{}, {"within": 6}, {"decay": 3, "per_source": True}])
@pytest.mark.parametrize("plan", [{"close": [14, (2, 3)]}, {"add": [(0, 35, 1)]}])
def test_a_plan_has_the_effect_that_it_has_on_the_expanded_table(plan, reach, like_for_like):
    studies = by_zone_and_by_node(grid("two-way"), **plan, **reach, like_for_like=like_for_like)
    ours, whole = (study.effect(0.7) for study in studies)
    np.testing.assert_allclose(ours.after.links, whole.after.links, rtol=1e-9, atol=1e-12)
    for figure in ("pairs", "pairs_cut", "mean_cost_before", "mean_cost_after"):
        assert getattr(ours, figure) == pytest.approx(getattr(whole, figure), abs=1e-9)


@pytest.mark.parametrize("measure", ["simple", "net"])
def test_samples_are_unbiased_and_their_errors_honest(measure):
    study = by_zone_and_by_node(grid("two-way"), measure=measure)[0]
    exact, drawn = study.scores(0.7).links, [study.scores(0.7, samples=12, seed=seed) for seed in range(60)]
    misses = np.array([each.links - exact for each in drawn])
    assert not drawn[0].exact
    assert np.abs(misses.mean(axis=0)).sum() < 0.06 * exact.sum()
    assert np.mean(np.abs(misses) <= 2 * np.array([each.link_stderr for each in drawn])) > 0.88


def test_a_reach_that_is_too_short_names_the_shortest_trip_of_the_table():
    line = Network(range(5), range(4), range(1, 5), cost=[1, 2, 4, 8])
    study = Study(line, od={("a", "b"): 1}, zones={0: "a", 1: "a", 3: "b", 4: "b"}, within=3)
    with pytest.raises(NoTrips, match="the shortest one costs 6"):
        study.scores(math.inf)
