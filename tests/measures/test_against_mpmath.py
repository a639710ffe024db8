"""Both measures against their definitions in arbitrary precision, on every kind of small network."""

import contextlib
import math

import numpy as np
import pytest

from rspcore import ComputeError, compute, trip, trip_totals
from tests.oracle import Exact, random_network

BETAS = [0, 1e-300, 1e-18, 1e-7, 1e-4, 0.3, 40, 2000, 1e11, 1e300, math.inf]
KINDS = {
    "undirected": {},
    "directed": {"directed": True},
    "pieces": {"connected": False, "extra": 0.7, "parallel": True},
    "dead ends and traps": {"directed": True, "connected": False, "extra": 1.3, "parallel": True},
    "ties": {"costs": "whole", "parallel": True},
    "free links": {"costs": "free", "connected": False},
    "free arcs": {"costs": "free", "directed": True, "connected": False, "extra": 1.6},
}


def assert_close(scores, expected, floor):
    for found, wanted in zip((scores.nodes, scores.links), expected, strict=True):
        assert np.all(found >= 0)
        np.testing.assert_allclose(found, wanted, rtol=1e-9, atol=floor)


@pytest.mark.parametrize("beta", BETAS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_option_at_every_beta(kind, beta):
    for seed in range(3):
        network = random_network([seed, BETAS.index(beta)], **KINDS[kind])
        exact = Exact(network, min(beta, 1e20))
        random = np.random.default_rng(seed)
        q, r = random.uniform(0, 5, (2, 8)) * (random.random((2, 8)) < 0.7)
        for measure, links in (("simple", "all"), ("net", "all"), ("net", "outgoing")):
            scores = compute(network, beta, measure=measure, links=links)
            assert_close(scores, exact.scores(measure, links=links), 1e-50 if measure == "simple" else 1e-10)
            for endpoints in (True, False):
                options = {"endpoints": endpoints, "links": links}
                scores = compute(network, beta, measure=measure, source_weights=q, target_weights=r, **options)
                assert_close(scores, exact.scores(measure, q, r, **options), 1e-8)


@pytest.mark.parametrize("beta", [0, 1e-9, 0.5, 900, 1e14, math.inf])
@pytest.mark.parametrize("kind", ["undirected", "dead ends and traps", "free links"])
def test_trips_and_their_totals(kind, beta):
    network = random_network(5, **KINDS[kind])
    exact, shortest = Exact(network, min(beta, 1e20)), Exact(network, 1e20)
    cost = np.tile(network.cost, 1 if network.directed else 2)
    expected, least = exact.passages @ cost, shortest.passages @ cost
    for s, t in np.argwhere(exact.connected)[::3].tolist():
        for measure in ("simple", "net"):
            found = trip(network, s, t, beta, measure=measure)
            assert_close(found, exact.scores(measure, np.eye(8)[s], np.eye(8)[t]), 1e-11)
            assert (found.expected_cost, found.shortest_cost) == pytest.approx((expected[s, t], least[s, t]))

    q, r = np.random.default_rng(1).uniform(0, 5, (2, 8))
    pairs = np.outer(q, r) * exact.connected
    totals = trip_totals(network, beta, entropy=True, source_weights=q, target_weights=r)
    assert totals.pairs == pytest.approx(pairs.sum())
    assert totals.mean_cost == pytest.approx(np.average(expected, weights=pairs))
    assert totals.detour == pytest.approx(np.sum(pairs * expected) / np.sum(pairs * least) - 1, abs=1e-10)
    assert totals.entropy == pytest.approx(np.average(exact.entropy, weights=pairs), abs=1e-9)


def test_wild_weights_and_costs_give_the_right_answer_or_a_refusal():
    answered = 0
    for seed in [*range(120), 185, 201, 409, 457, 497, 1117]:
        random = np.random.default_rng(seed)
        directed, connected = random.integers(2), random.integers(2)
        network = random_network(
            seed, 7, directed=directed, connected=connected, parallel=True, extra=random.uniform(0.5, 1.5)
        )
        weights, costs, m = random.choice([0, 3, 8, 20]), random.choice([0, 3, 7]), network.n_links
        network = network.replace(
            weight=10 ** random.uniform(-weights, weights, m),
            cost=10 ** random.uniform(-costs, costs, m) * (random.random(m) > 0.1),
        )
        beta = random.choice([0, *10 ** random.uniform(-20, 14, 8), math.inf])
        exact = Exact(network, min(beta, 1e30), digits=250)
        for measure in ("simple", "net"):
            with contextlib.suppress(ComputeError):
                assert_close(compute(network, beta, measure=measure), exact.scores(measure), 1e-7)
                answered += 1
    assert answered > 235
