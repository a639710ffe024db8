"""Which trips a plan leaves possible, which it cuts off and which it makes possible."""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from rspcore.arrays import Floats, Ints, Mask
from rspcore.network import Network
from rspcore.progress import Monitor


class Reach:
    """Who can reach each node of two networks that have the same nodes, or of three.

    All nodes that are strongly connected in each are reached from the same places, so the searches run between
    such parts, of which there are usually one or two.

    For each node, `kept` is the weight of the other sources that reach it in every network, and `only[k]` that of
    the rest that reach it in network k.
    """

    def __init__(self, networks: Sequence[Network], sources: Floats, monitor: Monitor) -> None:
        nodes = np.arange(len(sources))
        self._part = np.zeros(len(nodes), np.int64)
        for each in networks:
            labels = connected_components(_reversed(each, nodes), connection="strong")[1]
            self._part = np.unique(self._part * len(nodes) + labels, return_inverse=True)[1]
        weight = np.bincount(self._part, sources)
        graphs = [_reversed(each, self._part) for each in networks]
        upstream, only = np.zeros(len(weight)), np.zeros((2, len(weight)))
        self._alike: tuple[dict[bytes, list[int]], ...] = ({}, {})
        for part in range(len(weight)):
            monitor.check()
            found = [breadth_first_order(graph, part, return_predecessors=False)[1:] for graph in graphs]
            shared = reduce(np.intersect1d, found)
            upstream[part] = weight[shared].sum()
            for k in (0, 1):
                alone = np.setdiff1d(found[k], shared)
                alone = alone[weight[alone] > 0].astype(np.int64)
                only[k, part] = weight[alone].sum()
                self._alike[k].setdefault(alone.tobytes(), []).append(part)
        self.kept: Floats = upstream[self._part] + (weight[self._part] - sources)
        self.only: Floats = only[:, self._part]

    def groups(self, k: int) -> Iterator[tuple[Mask, Mask]]:
        """(sources, targets) whose trips on network k are those that all networks allow, each once."""
        for alone, parts in self._alike[k].items():
            left = ~np.isin(self._part, np.frombuffer(alone, dtype=np.int64))
            yield left, np.isin(self._part, parts) & (self.kept > 0)


def _reversed(network: Network, part: Ints) -> csr_array:
    """The arcs between parts, each turned round, so that a search finds where trips can come from."""
    size = int(part.max(initial=-1)) + 1
    tails, heads = part[network.source], part[network.target]
    arcs = csr_array((np.ones(len(tails)), (heads, tails)), shape=(size, size))
    return arcs if network.directed else arcs + arcs.T
