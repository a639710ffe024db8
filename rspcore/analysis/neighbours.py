"""Which of some nodes or links are so close together as to be one place."""

import numpy as np
from scipy.sparse import coo_array, csr_array, eye_array
from scipy.sparse.csgraph import connected_components

from rspcore.arrays import Ints
from rspcore.network import Network
from rspcore.places.globe import on_sphere
from rspcore.places.layout import layout

#: About a block, or a large junction with its crossings.
_METRES = 100.0


def places_among(network: Network, positions: Ints, links: bool) -> Ints:
    """A number for each position, shared along every chain of neighbours.

    Nodes are neighbours if a link joins them, and links if they meet. On a map, so are any within 100 m.
    """
    count, n = len(positions), network.n_nodes
    if not count:
        return positions
    nodes = np.append(network.source[positions], network.target[positions]) if links else positions
    owner = np.arange(len(nodes)) % count
    at = csr_array((np.ones(len(nodes)), (owner, nodes)), (count, n))
    joined = coo_array((np.ones(network.n_links), (network.source, network.target)), (n, n))
    near = at @ (eye_array(n) if links else joined) @ at.T
    if network.geographic:
        from scipy.spatial import KDTree

        pairs = owner[KDTree(on_sphere(layout(network)[nodes])).query_pairs(_METRES, output_type="ndarray")]
        near = near + coo_array((np.ones(len(pairs)), tuple(pairs.T)), (count, count))
    return np.asarray(connected_components(near, directed=False)[1], np.int64)
