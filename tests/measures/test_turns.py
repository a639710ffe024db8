"""The turn walk against its definition in arbitrary precision, on every kind of small network."""

import contextlib
import math

import numpy as np
import pytest

from rspcore import ComputeError, Network, Study
from rspcore.measures import NoRoute, TripSet, compute, trip, trip_totals
from rspcore.settings import Effort
from tests.measures.test_against_mpmath import assert_close
from tests.measures.test_demand import every_travel
from tests.oracle import trip_matrix
from tests.turn_oracle import Turning, random_streets

BETAS = [0, 1e-300, 1e-7, 3e-3, 0.3, 40, 2000, 1e11, 1e300, math.inf]
KINDS = {
    "bends": {"bent": True, "extra": 0.5},
    "ring": {"extra": 0},
    "one-way streets": {"directed": True, "two_way": 0.5, "bent": True, "extra": 0.5},
    "pieces and dead ends": {"connected": False, "extra": 0.8, "parallel": True},
    "banned turns": {"directed": True, "two_way": 0.7, "banned": 0.3, "connected": False, "parallel": True},
    "ties": {"grid": True, "costs": "whole", "extra": 0.3, "parallel": True},
    "no length": {"together": 2, "costs": "free", "extra": 0.3},
    "free arcs": {"together": 2, "costs": "free", "directed": True, "two_way": 0.4, "connected": False, "extra": 1.3},
}


def scores(network, beta, endpoints=True, **travel):
    return compute(network, beta, "simple", TripSet(**travel), Effort(), endpoints=endpoints)


@pytest.mark.parametrize("beta", BETAS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_option_at_every_beta(kind, beta):
    seed = [BETAS.index(beta), list(KINDS).index(kind)]
    network, turn_cost = random_streets(seed, **KINDS[kind]), 1.0 * (sum(seed) % 3 > 0)
    exact = Turning(network, min(beta, 1e20), turn_cost)
    assert_close(scores(network, beta, turn_cost=turn_cost), exact.scores(), 1e-50)
    for travel in list(every_travel(7, seed))[sum(seed) % 3 :: 3]:
        if (trips := trip_matrix(network, travel) * exact.connected).any():
            for endpoints in (True, False):
                found = scores(network, beta, endpoints, **vars(travel) | {"turn_cost": turn_cost})
                assert_close(found, exact.scores(trips, endpoints), 1e-9)
                assert found.trips == pytest.approx(trips.sum(), rel=1e-12)


@pytest.mark.parametrize(("seed", "beta"), list(enumerate([0, 1e-7, 0.3, 0.3, 40, math.inf])))
def test_banned_routes_that_overlap(seed, beta):
    network = random_streets(seed, 5, directed=True, two_way=0.5, banned=0.1, together=seed % 2, extra=0.5)
    random, routes = np.random.default_rng(seed), []
    for length in (3, 3, 3, 3, 4, 4, 4):
        routes.append([random.integers(network.n_links)])
        while len(routes[-1]) < length:
            routes[-1].append(random.choice(np.flatnonzero(network.source == network.target[routes[-1][-1]])))
    network = network.replace(banned_routes=routes)
    exact = Turning(network, min(beta, 1e20), 1.0)
    for endpoints in (True, False):
        assert_close(scores(network, beta, endpoints, turn_cost=1.0), exact.scores(endpoints=endpoints), 1e-9)


@pytest.mark.parametrize("beta", [0, 1e-9, 0.5, math.inf])
def test_a_street_that_feeds_a_ring_whose_two_directions_never_meet(beta):
    source, target = [0, 1, 2, 1, 2, 0, 3, 4, 4], [1, 2, 0, 0, 1, 2, 0, 3, 1]
    network = Network(range(5), source, target, cost=np.arange(1, 10), weight=np.arange(9, 0, -1), directed=True)
    exact = Turning(network, min(beta, 1e20), 0)
    for endpoints in (True, False):
        assert_close(scores(network, beta, endpoints, turn_cost=0), exact.scores(endpoints=endpoints), 1e-12)


@pytest.mark.parametrize("beta", [3, 2000, math.inf])
def test_targets_far_from_a_free_loop_that_holds_the_walkers(beta):
    # Wherever the loop is numbered, its rare exit leaves the factors nearly singular even at a large β.
    for turned in range(6):
        source, target = (np.array([[0, 1, 2, 2, 3, 4, 5], [1, 2, 0, 3, 4, 5, 0]]) + turned) % 6
        links = {"cost": [0, 0, 0, 1, 2, 1, 3], "weight": [1, 1, 1, 1e-3, 1, 1, 1], "directed": True}
        network = Network(range(6), source, target, **links)
        exact = Turning(network, min(beta, 1e20), 0)
        for endpoints in (True, False):
            assert_close(scores(network, beta, endpoints, turn_cost=0), exact.scores(endpoints=endpoints), 1e-9)


@pytest.mark.parametrize("beta", [0, 0.5, 900, 1e14, math.inf])
@pytest.mark.parametrize("kind", ["bends", "banned turns", "no length"])
def test_trips_and_their_totals(kind, beta):
    network = random_streets(2, **KINDS[kind])
    exact, least = Turning(network, min(beta, 1e20), 0.7), Turning(network, 1e20, 0.7).cost
    q, r = np.random.default_rng(1).uniform(0, 5, (2, 7))
    travel = TripSet(sources=q, targets=r, turn_cost=0.7, decay=4.0)
    for s, t in np.argwhere(~np.eye(7, dtype=bool))[::3].tolist():
        if not exact.connected[s, t]:
            with pytest.raises(NoRoute):
                trip(network, s, t, beta, "simple", travel, Effort())
            continue
        found = trip(network, s, t, beta, "simple", travel, Effort())
        assert_close(found, (exact.nodes[s, t], exact.links[s, t]), 1e-11)
        assert (found.expected_cost, found.shortest_cost) == pytest.approx((exact.cost[s, t], least[s, t]), rel=1e-9)

    trips = trip_matrix(network, travel) * exact.connected
    totals = trip_totals(network, beta, travel, Effort(), entropy=True)
    found = totals.mean_cost, totals.mean_shortest_cost, totals.mean_length, totals.entropy
    wanted = [
        np.average(each, weights=trips) for each in (exact.cost, least, exact.links @ network.cost, exact.entropy)
    ]
    assert found == pytest.approx(wanted, abs=1e-9)
    assert (totals.pairs, totals.detour) == pytest.approx((trips.sum(), wanted[0] / wanted[1] - 1), abs=1e-9)


def test_the_detour_falls_with_beta_and_can_be_asked_for():
    study = Study(random_streets(0, 30, bent=True), turn_cost=2)
    detours = [study.totals(beta).detour for beta in (0, 0.01, 0.1, 1, 10, math.inf)]
    assert np.all(np.diff(detours) < 0)
    assert study.totals(study.find_beta(detour=0.1)).detour == pytest.approx(0.1, rel=1e-6)


def wild(seed):
    random = np.random.default_rng(seed)
    directed, connected = random.integers(2), random.integers(2)
    kind = {"directed": directed, "connected": connected, "two_way": 0.4 * directed, "extra": random.uniform(0.6, 0.9)}
    network = random_streets(seed, 6, parallel=True, **kind)
    weights, costs, m = random.choice([0, 3, 8, 20]), random.choice([0, 3, 7]), network.n_links
    cost = 10 ** random.uniform(-costs, costs, m) * (random.random(m) > 0.1)
    network = network.replace(weight=10 ** random.uniform(-weights, weights, m), cost=cost)
    return network, random.choice([0, 1e-30, 1e-12, 1e-6, 1e-3, 1, 1e3]), random.choice([0.0, 1.0]), weights


def check_wild(seed):
    """How many of three runs are answered. An answer must be right, and mild weights must get one."""
    network, beta, turn_cost, weights = wild(seed)
    exact, answered = Turning(network, beta, turn_cost, digits=250), 0
    q, r = np.random.default_rng(seed).integers(0, 2, (2, 6)) * 1.0
    for sources, targets, endpoints in ((np.ones(6), np.ones(6), True), (q, r, True), (q, r, False)):
        with contextlib.suppress(*[ComputeError] * int(weights > 0)):
            found = scores(network, beta, endpoints, sources=sources, targets=targets, turn_cost=turn_cost)
            nodes, links = exact.scores(np.outer(sources, targets), endpoints)
            np.testing.assert_allclose(found.nodes, nodes, rtol=1e-8, atol=1e-8 * 36)
            np.testing.assert_allclose(found.links, links, rtol=1e-8, atol=1e-8 * 36)
            answered += 1
    return answered


def test_wild_weights_and_costs_give_the_right_answer_or_a_refusal():
    assert 90 < sum(check_wild(seed) for seed in range(40)) < 120
