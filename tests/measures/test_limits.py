"""β = 0 and β = ∞ against networkx."""

import math

import networkx as nx
import numpy as np
import pytest

from rspcore import Network, compute, net_betweenness, net_link_betweenness, simple_betweenness


def weighted(graph, seed=0):
    random = np.random.default_rng(seed)
    for _, _, data in graph.edges(data=True):
        data.update(cost=random.uniform(1, 9), weight=random.uniform(0.2, 5))
    return graph


@pytest.mark.parametrize("measure", [simple_betweenness, net_betweenness])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("beta", [1e7, math.inf])
def test_shortest_paths(measure, directed, beta):
    graph = weighted(nx.gnp_random_graph(80, 0.04, seed=1, directed=directed))
    found = measure(graph, beta, cost="cost", weight="weight", endpoints=False, normalized=True)
    assert found == pytest.approx(nx.betweenness_centrality(graph, weight="cost"), rel=1e-9, abs=0)


@pytest.mark.parametrize("beta", [0, 1e-15])
def test_net_is_current_flow(beta):
    graph = weighted(nx.connected_watts_strogatz_graph(70, 4, 0.2, seed=2))
    classic = nx.current_flow_betweenness_centrality(graph, weight="weight", normalized=False)
    expected = {node: 2 * value + 69 for node, value in classic.items()}
    assert net_betweenness(graph, beta, weight="weight") == pytest.approx(expected, rel=1e-9)
    on_links = nx.edge_current_flow_betweenness_centrality(graph, weight="weight", normalized=False)
    found = net_link_betweenness(graph, beta, weight="weight")
    assert {frozenset(edge): value for edge, value in found.items()} == pytest.approx(
        {frozenset(edge): 4 * value for edge, value in on_links.items()}, rel=1e-9
    )


@pytest.mark.parametrize("beta", [0, 1e-15])
def test_simple_is_the_stationary_distribution_times_all_hitting_times(beta):
    graph = weighted(nx.gnp_random_graph(60, 0.15, seed=3, directed=True))
    stationary = nx.pagerank(graph, alpha=1, tol=1e-15, max_iter=1000)
    p = nx.google_matrix(graph, alpha=1)
    hitting = sum(
        np.linalg.solve(np.eye(59) - np.delete(np.delete(p, t, 0), t, 1), np.ones(59)).sum() for t in range(60)
    )
    expected = {node: share * hitting for node, share in stationary.items()}
    assert simple_betweenness(graph, beta, weight="weight") == pytest.approx(expected, rel=1e-9)


def test_costs_that_differ_by_rounding_are_tied():
    triangle = Network("abc", [0, 1, 0], [1, 2, 2], cost=[0.1, 0.2, 0.3])
    # From a to c the direct link has likelihood 1/2, and the way through b 1/4.
    assert compute(triangle, math.inf, endpoints=False).nodes.tolist() == pytest.approx([0, 2 / 3, 0])


@pytest.mark.parametrize("noise", [1e-13, 1e-12, 1e-11])
def test_no_trip_is_lost_where_ties_are_borderline(noise):
    ends = np.array(nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12)).edges)
    cost = 1 + noise * np.random.default_rng(0).normal(size=len(ends))
    scores = compute(Network(range(144), *ends.T, cost=cost), math.inf)
    steps = 2 * 144 * sum(abs(a - b) for a in range(12) for b in range(12))
    assert (scores.nodes.sum(), scores.links.sum()) == pytest.approx((steps, steps), rel=1e-12)


@pytest.mark.parametrize("measure", ["simple", "net"])
def test_paths_so_long_that_their_likelihood_underflows(measure):
    n = 1500
    before = np.arange(n)
    scores = compute(Network(range(n), before[:-1], before[1:]), math.inf, measure=measure)
    np.testing.assert_allclose(scores.nodes, 2 * before * before[::-1] + n - 1, rtol=1e-12)
