"""A sample of destinations for telling what a plan does to the cost of trips.

Most of the change falls on the trips to a few places near the plan, which an even sample would miss, and then its
error would look small too. So half of the sample thins out with the distance from the plan.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from rspcore.arrays import Floats, Ints
from rspcore.engine.trips import sampling
from rspcore.measures.request import structure_of
from rspcore.network import Network
from rspcore.settings import Effort

#: Each ring round the plan takes in this many times the destinations of those within it.
_RING = 8


@dataclass(frozen=True, eq=False)
class Destinations:
    """Values at the `nodes`, times the `weights`, estimate a sum over all destinations."""

    nodes: Ints
    weights: Floats
    _contrasts: csr_array

    @classmethod
    def draw(
        cls, network: Network, targets: Floats, changed: Ints | None, count: int | None, effort: Effort
    ) -> "Destinations | None":
        """By the `targets`' weights. None if `count` is None, or enough to take them all."""
        if count is None or count >= np.count_nonzero(targets):
            return None
        structure = structure_of(network.original or network)
        order, chance = structure.order[structure.compact_order], targets / targets.sum()
        if changed is not None and len(changed):
            ends, n = (network.source.astype(np.int32), network.target.astype(np.int32)), network.n_nodes
            graph = csr_array((network.cost + 1e-300, ends), shape=(n, n))
            outward = np.argsort(dijkstra(graph, directed=False, indices=changed, min_only=True), kind="stable")
            nearer = np.empty(n)
            nearer[outward] = np.cumsum(chance[outward]) + 2 / np.count_nonzero(targets)
            # Strata are neighbourhoods within rings, as the change also depends on the side that a place is on.
            order = order[np.argsort(np.floor(np.log(nearer[order]) / np.log(_RING)), kind="stable")]
            chance += chance / nearer / np.sum(chance / nearer)
        drawn, mass, contrast = (
            each.ravel() for each in sampling.sample(order, chance, count, np.random.default_rng(effort.seed))
        )
        nodes, column = np.unique(drawn.astype(np.int64), return_inverse=True)
        contrasts = csr_array((contrast / chance[drawn], (np.arange(len(drawn)) // 2, column)))
        return cls(nodes, np.asarray(np.bincount(column, mass / chance[drawn]), np.float64), contrasts)

    def ratio_error(self, above: Floats, below: Floats) -> float | None:
        """The standard error of the ratio of two estimated sums."""
        if not (total := float(below @ self.weights)) > 0:
            return None
        return float(np.linalg.norm(self._contrasts @ (above - below * (above @ self.weights) / total))) / total
