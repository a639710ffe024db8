"""The report on a plan where the plan also changes who goes where."""

import math
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

from benchmarks.networks import street_like
from rspcore import InputError, Network, Study
from rspcore.analysis import common_trips
from rspcore.measures import TripSet, compute
from rspcore.settings import Effort
from tests.measures.test_demand import every_travel, path
from tests.oracle import least_costs, random_network, trip_matrix


def report(networks, travel, measure="simple", samples=None):
    effort = Effort(samples=samples)
    return common_trips(*(compute(each, 0.7, measure, travel, effort) for each in networks), travel, effort)


def mean_cost(network, pairs, turn_cost):
    scores = compute(network, 0.7, "simple", TripSet(table=sp.csr_array(pairs), turn_cost=turn_cost), Effort())
    return scores.links @ network.cost / pairs.sum()


@pytest.mark.parametrize(("measure", "turn_cost"), [("simple", None), ("net", None), ("simple", 0.0)])
@pytest.mark.parametrize("directed", [False, True])
def test_counts_and_means_follow_their_definitions(directed, measure, turn_cost):
    whole = random_network(2, 40, directed=directed, connected=False, extra=1.8 if directed else 1.1)
    networks = whole.without_links(range(6)), whole.without_links(range(6, 12))
    routes = [np.isfinite(least_costs(each)) for each in networks]
    seen = np.zeros(4)
    for travel in every_travel(40, 0):
        travel = replace(travel, turn_cost=turn_cost)
        was, now = (trip_matrix(each, travel) for each in networks)
        found = report(networks, travel, measure)
        lost, gained = was * (now == 0), now * (was == 0)
        counts = [lost[~routes[1]].sum(), lost[routes[1]].sum(), gained[~routes[0]].sum(), gained[routes[0]].sum()]
        assert [found.pairs_cut, found.pairs_out_of_reach, found.pairs_joined, found.pairs_into_reach] == pytest.approx(
            counts
        )
        assert found.pairs == pytest.approx(was.sum())
        means = [mean_cost(each, was * (now > 0), turn_cost) for each in networks]
        assert [found.mean_cost_before, found.mean_cost_after] == pytest.approx(means)
        seen += counts
    assert seen.all()


def test_a_closure_that_puts_long_trips_out_of_reach_does_not_shorten_the_rest():
    ring = Network(range(4), [0, 1, 2, 3], [1, 2, 3, 0], cost=[5, 1, 6, 1])
    assert Study(ring, within=5, close=[(0, 1)]).effect(math.inf).summary() == [
        "No pair is cut off.",
        "2 of 6 origin–destination pairs (33.3 %) fall out of reach: they keep a route, but it is now too long.",
        "Trips that are within reach both before and after stay as long, 1 on average.",
    ]
    added = Study(path(3, 3), within=4, add=[(0, 2, 4)]).effect(math.inf)
    assert "2 origin–destination pairs come into reach." in added.summary()


@pytest.mark.parametrize("per_source", [False, True])
def test_a_plan_that_leaves_no_trip_still_gives_its_report(per_source):
    everything = Study(path(1, 1), within=1, per_source=per_source, close=[1]).effect(1)
    assert everything.pairs_cut == everything.pairs == pytest.approx(3 if per_source else 4)
    assert "No trip is possible any more." in everything.summary()
    triangle = Network(range(3), [0, 1, 2], [1, 2, 0], cost=[1, 4, 4])
    too_far = Study(triangle, within=2, per_source=per_source, close=[(0, 1)]).effect(1)
    assert (too_far.pairs_cut, too_far.pairs_out_of_reach, too_far.after.trips) == (0, 2, 0)
    assert "No trip is within reach both before and after." in too_far.summary()
    assert ("Under the plan: 3 sources have nowhere to go, so 3 trips are not made." in too_far.summary()) == per_source
    assert too_far.after.notes[0] == "No trip is within 2: the shortest one costs 4."
    with pytest.raises(InputError, match="the shortest one costs 1"):
        Study(triangle, within=0.5, per_source=per_source, close=[(0, 1)]).scores(1)


def test_a_trip_that_is_left_only_a_banned_turn_is_cut_off():
    network = Network(range(4), [0, 1, 1, 3], [1, 2, 3, 2], cost=[1, 1, 9, 9], directed=True, banned_turns=[(0, 1)])
    effect = Study(network, turn_cost=0, close=[(3, 2)]).effect(math.inf)
    assert (effect.pairs, effect.pairs_cut, effect.cost_change) == (6, 2, 0)
    sent = Study(network, turn_cost=0, close=[(3, 2)], per_source=True, source_weights={0: 30}).scores(1)
    assert sent.summary() == ["Left out for having no route that obeys the turn restrictions: 10 of 30 trips."]


def test_an_estimate_counts_exactly_and_takes_its_means_from_some_targets():
    network = street_like(400)
    networks, travel = (network, network.without_links(range(0, 500, 12))), TripSet(within=600.0, per_source=True)
    exact, rough = report(networks, travel), report(networks, travel, samples=150)
    assert (rough.pairs, rough.pairs_cut) == pytest.approx((exact.pairs, exact.pairs_cut))
    assert rough.pairs_out_of_reach == pytest.approx(exact.pairs_out_of_reach)
    assert rough.sampled_targets == 150
    assert rough.mean_cost_after == pytest.approx(exact.mean_cost_after, rel=0.05)
