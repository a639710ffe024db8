"""What the engine is compared with. Each function prepares its input, and returns the call that is timed."""

from collections.abc import Callable

import geopandas
import igraph
import networkit
import numpy as np
import shapely

from rspcore import Network
from rspcore.arrays import Floats
from rspcore.places.layout import link_shapes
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


def cityseer_link_scores(network: Network, metres: int, *, angular: bool) -> Floats:
    """cityseer's betweenness of each link, on its own dual graph, in which no link is removed or merged."""
    from cityseer.network import CityNetwork  # Slow to import.

    shapes = link_shapes(network)
    lines = geopandas.GeoDataFrame(geometry=[shapely.LineString(shapes[k]) for k in range(len(shapes))], crs=4326)
    city = CityNetwork.from_geopandas(
        lines.to_crs(lines.estimate_utm_crs()), remove_fillers=False, remove_danglers=0, merge_parallel_dist=0
    )
    (city.centrality_simplest if angular else city.centrality_shortest)(distances=[metres], closeness={})
    scores = city.to_geopandas().filter(like="betweenness")
    return np.asarray(scores.iloc[:, 0].reindex(range(network.n_links)).fillna(0.0))
