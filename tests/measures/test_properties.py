"""Networks of many blocks, against the printed algorithms and against what must hold."""

import math

import networkx as nx
import numpy as np
import pytest

from benchmarks.networks import street_like
from rspcore import ComputeError, Network, compute, from_networkx, trip, trip_totals
from tests.oracle import Exact, algorithm_1, algorithm_2, matrices, random_network

MEASURES = ["simple", "net"]
EVERY_REGIME = [0, 1e-9, 0.05, 500, math.inf]


def assert_same(a, b, rtol=1e-9, atol=1e-9):
    np.testing.assert_allclose(a.nodes, b.nodes, rtol=rtol, atol=atol)
    np.testing.assert_allclose(a.links, b.links, rtol=rtol, atol=atol)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_printed_algorithms(seed, directed):
    random = np.random.default_rng(seed)
    network = random_network(seed, int(random.integers(33, 150)), directed=directed, extra=random.uniform(0.1, 3))
    beta = 10 ** random.uniform(-3, 0.5)
    p, c = matrices(network)
    np.testing.assert_allclose(compute(network, beta).nodes, algorithm_1(p, c, beta), rtol=1e-9)
    net = compute(network, beta, measure="net", links="outgoing")
    np.testing.assert_allclose(net.nodes, algorithm_2(p, c, beta), rtol=1e-9)


@pytest.mark.parametrize("beta", [1e-5, 0.01, 0.15])
def test_streets_whose_far_tiles_are_skipped(beta):
    network = street_like(400)
    p, c = matrices(network)
    np.testing.assert_allclose(compute(network, beta, measure="net").nodes, algorithm_2(p, c, beta) / 2, rtol=1e-9)


def test_where_the_printed_algorithm_underflows():
    network, beta = random_network(3, 20, extra=0.3), 150
    with np.errstate(all="ignore"):
        assert not np.all(np.isfinite(algorithm_1(*matrices(network), beta)))
    exact = Exact(network, beta, digits=30)
    for measure in MEASURES:
        np.testing.assert_allclose(compute(network, beta, measure=measure).nodes, exact.scores(measure)[0], rtol=1e-11)


@pytest.mark.parametrize("beta", EVERY_REGIME)
@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("directed", [False, True])
def test_node_order_and_cost_unit_do_not_matter(directed, measure, beta):
    network = random_network(1, 90, directed=directed, connected=False, parallel=True, costs="whole", extra=1.5)
    scores = compute(network, beta, measure=measure)
    position = np.random.default_rng(0).permutation(90)
    shuffled = network.replace(source=position[network.source], target=position[network.target])
    found = compute(shuffled, beta, measure=measure)
    np.testing.assert_allclose(found.nodes[position], scores.nodes, rtol=1e-9)
    np.testing.assert_allclose(found.links, scores.links, rtol=1e-9, atol=1e-9)
    for k in (1e-30, math.pi, 1e30):
        assert_same(compute(network.replace(cost=network.cost * k), beta / k, measure=measure), scores)


@pytest.mark.parametrize("beta", EVERY_REGIME)
@pytest.mark.parametrize("measure", MEASURES)
def test_an_undirected_network_equals_its_two_way_twin(measure, beta):
    network = random_network(2, 330, parallel=True, costs="free", extra=0.3)
    twin = Network(
        network.nodes,
        np.r_[network.source, network.target],
        np.r_[network.target, network.source],
        cost=np.tile(network.cost, 2),
        weight=np.tile(network.weight, 2),
        directed=True,
    )
    for options in ({}, {"endpoints": False, "target_weights": np.arange(330) % 3}):
        one, two = (compute(each, beta, measure=measure, **options) for each in (network, twin))
        np.testing.assert_allclose(one.nodes, two.nodes, rtol=1e-9, atol=1e-7)


@pytest.mark.parametrize("beta", EVERY_REGIME)
def test_flow_is_conserved_at_every_node(beta):
    network = random_network(4, 100, directed=True)
    q, r = np.random.default_rng(0).uniform(0, 3, (2, 100))
    scores = compute(network, beta, source_weights=q, target_weights=r)
    leaving, entering = (np.bincount(ends, scores.links) for ends in (network.source, network.target))
    np.testing.assert_allclose(leaving, scores.nodes, rtol=1e-10)
    np.testing.assert_allclose(entering + q * r.sum(), leaving + r * q.sum(), rtol=1e-10)


@pytest.mark.parametrize("measure", MEASURES)
def test_single_trips_add_up(measure):
    network = random_network(6, 7, parallel=True)
    trips = [trip(network, s, t, 0.4, measure=measure) for s in range(7) for t in range(7) if s != t]
    scores = compute(network, 0.4, measure=measure)
    np.testing.assert_allclose(sum(each.nodes for each in trips), scores.nodes, rtol=1e-12)
    np.testing.assert_allclose(sum(each.links for each in trips), scores.links, rtol=1e-12)


@pytest.mark.parametrize("measure", MEASURES)
def test_weights_of_one_change_nothing(measure):
    network = random_network(7, 50)
    ones = dict.fromkeys(network.nodes, 1)
    weighted = compute(network, 0.1, measure=measure, source_weights=ones, target_weights=ones)
    assert_same(weighted, compute(network, 0.1, measure=measure), rtol=0, atol=0)


@pytest.mark.parametrize("beta", [1e-12, 0.01, 1, 300])
@pytest.mark.parametrize("directed", [False, True])
def test_dense_products_agree_with_the_sparse_solver(directed, beta, monkeypatch):
    network = random_network(8, 300, directed=directed, extra=60, parallel=True)
    weights = {"source_weights": np.arange(300.0) % 5, "target_weights": np.arange(300.0) % 7}
    weighted, plain = compute(network, beta, **weights), compute(network, beta)
    monkeypatch.setattr("rspcore.engine.simple.dense.is_dense", lambda structure: False)
    assert_same(weighted, compute(network, beta, **weights))
    assert_same(plain, compute(network, beta))


@pytest.mark.parametrize("decades", [2, 60])
def test_dense_products_with_unequal_weights(decades, monkeypatch):
    source, target = np.triu_indices(300, 1)
    size = np.logspace(0, decades, 300)
    network = Network(range(300), source, target, cost=1 + source % 3, weight=size[source] * size[target])
    by_products = compute(network, 0.1)
    monkeypatch.setattr("rspcore.engine.simple.dense.is_dense", lambda structure: False)
    assert_same(by_products, compute(network, 0.1))


@pytest.mark.parametrize("beta", [0, 1e-14, 1e-6, 1])
@pytest.mark.parametrize("weakest", [1e-4, 1e-9, 1e-30])
def test_two_cliques_joined_by_a_weak_link(weakest, beta):
    graph = nx.barbell_graph(4, 0)
    network = from_networkx(graph)
    network = network.replace(weight=[weakest if edge == (3, 4) else 1 + sum(edge) / 7 for edge in graph.edges])
    exact = Exact(network, beta, digits=120)
    np.testing.assert_allclose(compute(network, beta).nodes, exact.scores("simple")[0], rtol=1e-9)
    if max(weakest, beta) > 1e-8:
        np.testing.assert_allclose(compute(network, beta, measure="net").nodes, exact.scores("net")[0], rtol=1e-9)
    else:  # a net flow of about 1 is then the difference of a billion passages or more
        with pytest.raises(ComputeError, match="trapped"):
            compute(network, beta, measure="net")


def test_a_refused_result_does_not_come_back_as_a_mean_cost():
    graph = nx.barbell_graph(4, 0)
    network = from_networkx(graph).replace(weight=[1e-30 if edge == (3, 4) else 1 for edge in graph.edges])
    inside_each = (
        {"source_weights": {0: 1}, "target_weights": {1: 1}},
        {"source_weights": {6: 1}, "target_weights": {7: 1}},
    )
    for weights in inside_each:
        for function in (compute, trip_totals):
            with pytest.raises(ComputeError, match="trapped"):
                function(network, 1e-20, **weights)


def test_a_huge_cost_is_harmless_where_it_can_be_avoided_and_refused_where_not():
    ring = Network(range(5), [0, 1, 2, 3, 4], [1, 2, 3, 4, 0], cost=[1, 2, 1, 3, 1e30])
    np.testing.assert_allclose(compute(ring, 1).nodes, Exact(ring, 1).scores("simple")[0], rtol=1e-12)
    assert compute(ring, math.inf).links.tolist() == pytest.approx([8, 12, 12, 8, 0])
    for beta in (1, math.inf):
        with pytest.raises(ComputeError, match="Remove closed links"):
            compute(ring.without_links([1]), beta)
