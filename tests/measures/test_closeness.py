"""Closeness against the cost of every trip in arbitrary precision, and against networkx at the limit."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import rspcore
from rspcore import ComputeError, InputError, Network, Study
from rspcore.engine.closeness import work
from rspcore.engine.trips import demand
from rspcore.measures import TripSet, compute
from rspcore.settings import Effort
from tests.measures import test_turns
from tests.measures.test_demand import every_travel
from tests.oracle import Exact, random_network, trip_matrix
from tests.turn_oracle import Turning, random_streets

BETAS = [0, 1e-300, 1e-7, 3e-3, 0.3, 40, 2000, 1e11, 1e300, math.inf]
KINDS = {
    "undirected": {},
    "directed": {"directed": True},
    "pieces": {"directed": True, "connected": False, "parallel": True},
    "free links": {"costs": "free", "connected": False},
    "free arcs": {"costs": "free", "directed": True, "connected": False, "extra": 1.6},
}


def closeness(network, beta, travel=None, **effort):
    return compute(network, beta, "closeness", travel or TripSet(), Effort(**effort))


def check(found, trips, costs, rtol=1e-9):
    going = trips.any(axis=1)
    mean = (trips * costs).sum(axis=1)[going] / trips.sum(axis=1)[going]
    mean[mean < 1e-100] = 0.0
    assert np.array_equal(np.isnan(found.mean_cost), ~going)
    np.testing.assert_allclose(found.mean_cost[going], mean, rtol=rtol, atol=1e-13)
    np.testing.assert_allclose(found.sent, trips.sum(axis=1), rtol=1e-12)
    np.testing.assert_allclose(found.nodes[going][mean > 1e-3], 1 / mean[mean > 1e-3], rtol=rtol)
    assert not np.append(found.nodes[~going], found.nodes[going][mean == 0]).any()


def grid(side):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    source, target = np.array(graph.edges).T
    return Network(range(side**2), source, target, cost=np.random.default_rng(0).uniform(1, 2, len(source)))


@pytest.mark.parametrize("beta", BETAS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_papers_walker_with_any_trips(kind, beta):
    seed = [BETAS.index(beta), list(KINDS).index(kind)]
    network = random_network(seed, 7, **KINDS[kind])
    passages = Exact(network, min(beta, 1e20)).passages
    for travel in (TripSet(), *every_travel(7, seed)):
        if (trips := trip_matrix(network, travel)).any():
            found = closeness(network, beta, travel)
            check(found, trips, passages @ np.resize(network.cost, passages.shape[2]))
            if travel.table is None:
                trips = trip_matrix(network, replace(travel, sources=np.sign(found.sent), per_source=False))
            np.testing.assert_allclose(found.reached, trips.sum(axis=1), rtol=1e-12)


@pytest.mark.parametrize("beta", BETAS)
@pytest.mark.parametrize("kind", test_turns.KINDS)
def test_the_turn_walk_with_any_trips(kind, beta):
    seed = [BETAS.index(beta), list(test_turns.KINDS).index(kind)]
    network, turn_cost = random_streets(seed, **test_turns.KINDS[kind]), 1.0 * (sum(seed) % 3 > 0)
    exact = Turning(network, min(beta, 1e20), turn_cost)
    for travel in (TripSet(), *list(every_travel(7, seed))[sum(seed) % 3 :: 3]):
        if (trips := trip_matrix(network, travel) * exact.connected).any():
            check(closeness(network, beta, replace(travel, turn_cost=turn_cost)), trips, exact.cost)


@pytest.mark.parametrize("directed", [False, True])
def test_the_limit_is_networkxs(directed):
    graph = nx.gnm_random_graph(60, 100, seed=1, directed=directed)
    nx.set_edge_attributes(graph, {edge: 1 + k % 7 for k, edge in enumerate(graph.edges)}, "length")
    found = rspcore.compute(rspcore.from_networkx(graph, cost="length"), math.inf, measure="closeness")
    # networkx measures the way in.
    theirs = nx.closeness_centrality(graph.reverse() if directed else graph, distance="length", wf_improved=False)
    assert dict(zip(found.network.nodes, found.nodes, strict=True)) == pytest.approx(theirs, rel=1e-12)


def test_a_random_walk_along_a_path_takes_its_hitting_times():
    n = 300
    found = closeness(Network(range(n), range(n - 1), range(1, n)), 0)
    s, t = np.indices((n, n))
    times = np.where(t > s, t**2 - s**2, (n - 1 - t) ** 2 - (n - 1 - s) ** 2)
    np.testing.assert_allclose(found.mean_cost, times.sum(axis=1) / (n - 1), rtol=1e-10)


@pytest.mark.parametrize("beta", [0, 0.01, 2, 300, math.inf])
@pytest.mark.parametrize("turn_cost", [None, 0.0])
@pytest.mark.parametrize("cut_out", [False, True])
def test_local_trips_cost_what_their_flows_pay(monkeypatch, cut_out, turn_cost, beta):
    if cut_out:
        monkeypatch.setattr(demand, "_LARGE", 0)
    network, random = grid(40), np.random.default_rng(0)
    travel = TripSet(within=5.0, decay=0.5, turn_cost=turn_cost, sources=10 ** random.uniform(-12, 0, 1600))
    found = closeness(network, beta, travel)
    for node in (0, 777, int(travel.sources.argmin())):
        flows = compute(network, beta, "simple", replace(travel, sources=np.eye(1600)[node]), Effort())
        assert found.mean_cost[node] == pytest.approx(flows.links @ network.cost / flows.trips, rel=1e-9)
    assert "With a reach" in " ".join(found.notes)


def test_dense_graphs_get_the_same_by_matrix_products(monkeypatch):
    network, random = random_network(0, 260, extra=50, directed=True, parallel=True), np.random.default_rng(0)
    travel, used = TripSet(sources=random.random(260), targets=random.random(260)), []
    dense_tally = work.dense_tally
    monkeypatch.setattr(work, "dense_tally", lambda *given: used.append(dense_tally(*given)) or used[0])
    found = closeness(network, 0.5, travel)
    assert used[0] is not None
    monkeypatch.setattr(work, "dense_tally", lambda *_: None)
    for name in ("nodes", "sent", "reached"):
        np.testing.assert_allclose(getattr(found, name), getattr(closeness(network, 0.5, travel), name), rtol=1e-11)


def test_a_node_that_may_not_be_passed_has_trips_of_its_own():
    network = Network("abc", [0, 1, 0], [1, 2, 2], cost=[1, 1, 5], no_through=[1])
    found = Study(network, measure="closeness").scores(math.inf)
    assert (found.mean_cost.tolist(), found.reached.tolist()) == ([3, 1, 3], [2, 2, 2])


def test_trips_between_zones_cost_what_their_flows_pay():
    network, zones = random_network(3, 6), {node: node // 2 for node in range(6)}
    study = Study(network, measure="closeness", od={(0, 1): 8, (0, 2): 4}, zones=zones)
    by_zone = study.scores(0.5)
    flows = compute(network, 0.5, "simple", replace(study.travel, sources=np.eye(6)[1]), Effort())
    assert (by_zone.spent[1], by_zone.reached[1]) == pytest.approx((flows.links @ network.cost, flows.trips), rel=1e-12)
    assert by_zone.reached.sum() == pytest.approx(12)
    assert by_zone.reading(3, False) == "no trip starts here"
    assert by_zone.table().rows[-1][3:] == (0.0, None, 0.0)


@pytest.mark.parametrize("turn_cost", [None, 0.0])
def test_an_estimate_knows_its_error_and_misses_no_island(turn_cost):
    town = grid(25)
    ends = np.append(town.source, 625), np.append(town.target, 626)
    network, travel = Network(range(627), *ends, cost=np.append(town.cost, 7)), TripSet(turn_cost=turn_cost)
    exact = closeness(network, 1.0, travel)
    estimates = [closeness(network, 1.0, travel, samples=64, seed=seed) for seed in range(8)]
    scaled = np.array([(each.nodes - exact.nodes)[:625] / each.node_stderr[:625] for each in estimates])
    assert 0.2 < np.sqrt(np.mean(scaled**2)) < 1.2
    for each in estimates:
        assert (each.samples, "reach few others" in each.notes[0]) == (64, True)
        np.testing.assert_allclose([each.nodes[625:], each.node_stderr[625:]], [exact.nodes[625:], [0, 0]])


@pytest.mark.parametrize("travel", [TripSet(within=4.0), TripSet(decay=0.5)])
def test_a_sample_that_would_miss_local_trips_is_not_taken(travel):
    found = closeness(grid(25), 1.0, travel, samples=64)
    assert found.exact
    assert np.array_equal(found.nodes, closeness(grid(25), 1.0, travel).nodes)


@pytest.mark.parametrize("beta", [0, 1e-13, 1e-9, 1e-4])
def test_walkers_in_traps_get_the_right_cost_or_none(beta):
    refused = 0
    for seed in range(12):
        random, network = np.random.default_rng(seed), random_network(seed, 7, directed=seed % 2, extra=0.6)
        network = network.replace(weight=10 ** random.uniform(0, 16, network.n_links))
        passages, travel = Exact(network, beta, 90).passages, TripSet(targets=np.eye(7)[seed % 7])
        costs = passages @ np.resize(network.cost, passages.shape[2])
        try:
            check(closeness(network, beta, travel), trip_matrix(network, travel), costs, rtol=1e-7)
        except ComputeError:
            refused += 1
    assert refused <= (6 if beta < 1e-4 else 0)


def test_other_tools_work_with_it_or_refuse():
    study = Study(rspcore.load("communities"), measure="closeness")
    simple = study.replace(measure="simple")
    assert study.trip("A1", "C1", 1).expected_cost == simple.trip("A1", "C1", 1).expected_cost
    assert np.mean(study.scores(1).mean_cost) == pytest.approx(study.totals(1).mean_cost, rel=1e-12)
    assert [each.nodes.tolist() for each in study.sweep([0, 1])] == [study.scores(b).nodes.tolist() for b in (0, 1)]
    assert study.compare(1, simple).nodes.correlation > 0
    for refused in (study.bottlenecks, lambda: rspcore.hidden_bottlenecks(study.sweep([0, 1, math.inf]))):
        with pytest.raises(InputError, match="closeness says only how far"):
            refused()
    with pytest.raises(InputError, match="leave out endpoints"):
        study.scores(1, normalized=True)
