"""Which trips a closure leaves possible, and which it cuts off."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from rspcore.arrays import Floats, Ints, Mask
from rspcore.network import Network
from rspcore.progress import Monitor


class Reach:
    """Who can reach each node of `closed`, which is `network` less some links.

    All nodes of a strongly connected part of `closed` are reached from the same places, before and after, so
    the searches run between parts, of which there are usually one or two.

    `kept` and `lost` hold for each node the weight of the other sources that still, and no longer, reach it.
    """

    def __init__(self, network: Network, closed: Network, sources: Floats, monitor: Monitor) -> None:
        count, self._part = connected_components(_reversed(closed, np.arange(closed.n_nodes)), connection="strong")
        before, after = _reversed(network, self._part), _reversed(closed, self._part)
        weight = np.bincount(self._part, sources, count)
        upstream, lost = np.zeros(count), np.zeros(count)
        self._losers: dict[bytes, list[int]] = {}
        for part in range(count):
            monitor.check()
            still = breadth_first_order(after, part, return_predecessors=False)
            gone = np.setdiff1d(breadth_first_order(before, part, return_predecessors=False), still)
            gone = gone[weight[gone] > 0].astype(np.int64)
            upstream[part], lost[part] = weight[still[1:]].sum(), weight[gone].sum()
            self._losers.setdefault(gone.tobytes(), []).append(part)
        self.kept: Floats = upstream[self._part] + (weight[self._part] - sources)
        self.lost: Floats = lost[self._part]

    def groups(self) -> Iterator[tuple[Mask, Mask]]:
        """(sources, targets) that together cover each possible trip once, and none that is cut off."""
        for gone, parts in self._losers.items():
            left = ~np.isin(self._part, np.frombuffer(gone, dtype=np.int64))
            yield left, np.isin(self._part, parts) & (self.kept > 0)


def _reversed(network: Network, part: Ints) -> csr_array:
    """The arcs between parts, each turned round, so that a search finds where trips can come from."""
    size = int(part.max(initial=-1)) + 1
    tails, heads = part[network.source], part[network.target]
    arcs = csr_array((np.ones(len(tails)), (heads, tails)), shape=(size, size))
    return arcs if network.directed else arcs + arcs.T
