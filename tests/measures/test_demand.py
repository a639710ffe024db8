"""Who goes where: a reach, a decay, trips by source and a trip table, against the definitions."""

import contextlib
import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

from rspcore import ComputeError, InputError, Network, Study
from rspcore.measures import TripSet, compute, trip_totals
from rspcore.settings import Effort
from tests.measures.test_against_mpmath import KINDS, assert_close
from tests.oracle import Exact, least_costs, random_network, trip_matrix

BETAS = [0, 1e-18, 1e-4, 0.3, 40, 2000, 1e300, math.inf]


def every_travel(n, seed):
    """Each combination of the four options; every other one has weights too."""
    random = np.random.default_rng(seed)
    table = sp.csr_array(random.uniform(0, 9, (n, n)) * (random.random((n, n)) < 0.5))
    options = itertools.product((None, 3.0), (None, 1.5), (False, True), (None, table))
    for reach, decay, per_source, listed in options:
        q, r = random.uniform(0, 5, (2, n)) * (random.random((2, n)) < 0.85) if random.integers(2) else (None, None)
        yield TripSet(sources=q, targets=r, within=reach, decay=decay, per_source=per_source, table=listed)


def path(*costs, **options):
    return Network(range(len(costs) + 1), range(len(costs)), range(1, len(costs) + 1), cost=costs, **options)


@pytest.mark.parametrize("beta", BETAS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_combination_at_every_beta(kind, beta):
    seed = [BETAS.index(beta), list(KINDS).index(kind)]
    network = random_network(seed, **KINDS[kind])
    exact = Exact(network, min(beta, 1e20))
    for k, travel in enumerate(every_travel(8, seed)):
        pairs = trip_matrix(network, travel)
        if not pairs.any():
            continue
        net = ("net", (k + seed[0]) % 3 > 0, "all" if (k + seed[1]) % 5 else "outgoing")
        for measure, endpoints, links in (("simple", True, "all"), ("simple", False, "all"), net):
            scores = compute(network, beta, measure, travel, Effort(), endpoints=endpoints, links=links)
            assert_close(scores, exact.scores(measure, endpoints=endpoints, links=links, pairs=pairs), 1e-9)
            assert scores.trips == pytest.approx(pairs.sum(), rel=1e-12)
            assert scores.in_trips == (travel.per_source or travel.table is not None)


@pytest.mark.parametrize("beta", [0, 0.5, 900, math.inf])
@pytest.mark.parametrize("kind", ["undirected", "dead ends and traps"])
def test_totals_cover_the_chosen_trips(kind, beta):
    network = random_network(5, **KINDS[kind])
    exact = Exact(network, min(beta, 1e20))
    expected = exact.passages @ np.tile(network.cost, 1 if network.directed else 2)
    least = np.where(exact.connected, least_costs(network), 0)
    for travel in every_travel(8, 1):
        pairs = trip_matrix(network, travel)
        totals = trip_totals(network, beta, travel, Effort(), entropy=True)
        wanted = [np.average(each, weights=pairs) for each in (expected, least, exact.entropy)]
        assert totals.pairs == pytest.approx(pairs.sum())
        assert [totals.mean_cost, totals.mean_shortest_cost, totals.entropy] == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize("directed", [False, True])
def test_many_blocks_and_tiles_give_the_sum_of_single_sources(directed):
    network = random_network(3, 50, directed=directed, connected=not directed, extra=1.2)
    for travel in (TripSet(within=4.0), TripSet(decay=2.0, per_source=True)):
        pairs = trip_matrix(network, travel)
        for measure, beta in (("simple", 0.7), ("net", 0.7), ("net", 0)):
            rows = (TripSet(sources=np.eye(50)[s], targets=pairs[s]) for s in range(50))
            parts = [compute(network, beta, measure, row, Effort()) for row in rows]
            expected = sum(part.nodes for part in parts), sum(part.links for part in parts)
            assert_close(compute(network, beta, measure, travel, Effort()), expected, 1e-9)


def test_wild_weights_and_costs_give_the_right_answer_or_a_refusal():
    answered = 0
    for seed in range(40):
        random = np.random.default_rng(seed)
        network = random_network(seed, 7, directed=seed % 2, connected=seed % 3, parallel=True)
        weights, costs, m = random.choice([0, 3, 8]), random.choice([0, 3, 7]), network.n_links
        network = network.replace(
            weight=10 ** random.uniform(-weights, weights, m),
            cost=10 ** random.uniform(-costs, costs, m) * (random.random(m) > 0.1),
        )
        beta = random.choice([0, *10 ** random.uniform(-20, 14, 8), math.inf])
        exact = Exact(network, min(beta, 1e30), digits=250)
        travel = TripSet(within=float(np.quantile(network.cost, 0.7)), per_source=seed % 5 < 2)
        pairs = trip_matrix(network, travel)
        for measure in ("simple", "net"):
            with contextlib.suppress(ComputeError):
                assert_close(
                    compute(network, beta, measure, travel, Effort()), exact.scores(measure, pairs=pairs), 1e-7
                )
                answered += 1
    assert answered > 75


def test_a_dense_network_keeps_its_reach():
    source, target = np.triu_indices(260, 1)
    network = Network(range(260), source, target, cost=np.random.default_rng(0).uniform(1, 2, len(source)))
    scores = Study(network, within=1.1).scores(1.0)
    assert scores.trips == 2 * np.count_nonzero(network.cost <= 1.1)
    assert scores.nodes.sum() < Study(network).scores(1.0).nodes.sum() / 5


def test_within_includes_its_limit_and_both_directions_alike():
    assert Study(path(0.1, 0.2), within=0.3).scores(1).trips == 6  # though 0.1 + 0.2 > 0.3 in doubles
    assert Study(path(0.1, 0.2), within=0.3 - 1e-11).scores(1).trips == 4
    network = path(*np.random.default_rng(0).uniform(0.1, 1, 30))
    edge = network.cost.sum() / (1 + 1e-12)
    counts = {Study(network, within=edge * (1 + k * 2e-16)).scores(1).trips for k in range(-30, 30)}
    assert counts == {31 * 30 - 2, 31 * 30}


def test_within_does_not_fence_the_walker_in():
    scores = Study(path(1, 50, 50), within=1).scores(0)
    assert scores.trips == 2
    assert scores.links == pytest.approx([2, 2, 2])


def test_each_source_sends_its_weight_however_steep_the_decay_or_uneven_the_targets():
    steep = Study(path(900, 1000, 2000), decay=1, per_source=True, source_weights={0: 5, 2: 7, 3: 11})
    assert steep.scores(math.inf).links == pytest.approx([5, 7, 11], rel=1e-12)
    uneven = Study(path(1, 1), per_source=True, target_weights={0: 1e18, 1: 1, 2: 3})
    assert uneven.scores(math.inf).links == pytest.approx([3, 1.75], rel=1e-12)


def test_sources_with_nowhere_to_go_are_counted():
    scores = Study(path(1, 9, 9), within=2, per_source=True, source_weights={0: 4, 2: 30, 3: 12}).scores(1)
    assert scores.trips == pytest.approx(4)
    assert scores.summary() == ["2 sources have nowhere to go, so 42 trips are not made."]
    one_way = Study(path(1, 1, directed=True), per_source=True).scores(1, normalized=True)
    assert one_way.summary() == ["1 source has nowhere to go, so 1 trip is not made."]
    assert (one_way.trips, one_way.in_trips) == (pytest.approx(2 / 6), False)


def test_trips_of_a_table_that_are_not_made_are_counted():
    travel = TripSet(table=sp.csr_array([[0, 5, 3], [0, 0, 0], [2, 0, 0]], dtype=float))
    network = path(1, 1, directed=True)
    assert compute(network, 1, "net", travel, Effort()).notes == (
        "Left out for having no route: 2 of the table's 10 trips.",
    )
    assert compute(network, 1, "simple", replace(travel, within=1.0), Effort()).notes == (
        "Left out for having no route within reach: 5 of the table's 10 trips.",
    )


@pytest.mark.parametrize("per_source", [False, True])
@pytest.mark.parametrize("table", [None, sp.csr_array(np.ones((3, 3)))])
def test_a_reach_that_leaves_no_trip_names_the_shortest(table, per_source):
    network, travel = path(40, 25, cost_unit="m"), TripSet(within=20.0, table=table, per_source=per_source)
    with pytest.raises(InputError, match=r"No trip is within 20 m: the shortest one costs 25 m\. Give a larger"):
        compute(network, 1, "simple", travel, Effort())
    with pytest.raises(InputError, match="the shortest one costs 65 m"):
        trip_totals(network, 1, replace(travel, within=50.0, sources=np.eye(3)[0], targets=np.eye(3)[2]), Effort())
    if not per_source:
        with pytest.raises(InputError, match=r"decay of 0\.01 m every trip counts 0: the shortest one costs 25 m"):
            compute(network, 1, "net", replace(travel, within=None, decay=0.01), Effort())
