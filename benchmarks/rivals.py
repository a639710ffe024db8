"""What the engine is compared with. Each function prepares its input, and returns the call that is timed."""

from collections.abc import Callable

import igraph
import networkit
import numpy as np

from rspcore import Network
from tests.oracle import algorithm_1, matrices


def numpy_simple(network: Network, beta: float) -> Callable[[], object]:
    """The paper's Algorithm 1, on all cores."""
    p, c = matrices(network)
    return lambda: algorithm_1(p, c, beta)


def igraph_betweenness(network: Network) -> Callable[[], object]:
    """Ordinary weighted betweenness; igraph uses one core."""
    graph = igraph.Graph(network.n_nodes, np.c_[network.source, network.target].tolist())
    weights = network.cost.tolist()
    return lambda: graph.betweenness(weights=weights)


def networkit_betweenness(network: Network) -> Callable[[], object]:
    """Ordinary weighted betweenness, on all cores."""
    graph = networkit.Graph(network.n_nodes, weighted=True)
    for u, v, cost in zip(network.source.tolist(), network.target.tolist(), network.cost.tolist(), strict=True):
        graph.addEdge(u, v, cost)
    return lambda: networkit.centrality.Betweenness(graph).run()
