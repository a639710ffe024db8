"""A trip table between zones, which stands for one between nodes that would be too large to hold."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from rspcore.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class ZoneTable:
    """The trips from node s to another node t are (leaving · between · arrivingᵀ)_st. All three are CSR arrays.

    `leaving` and `arriving` are nodes by zones, and `between` is zones by zones.
    """

    leaving: Any
    between: Any
    arriving: Any

    @property
    def factors(self) -> tuple[Any, Any, Any]:
        return self.leaving, self.between, self.arriving

    @property
    def nbytes(self) -> int:
        return sum(int(each.data.nbytes + each.indices.nbytes + each.indptr.nbytes) for each in self.factors)

    def transpose(self) -> "ZoneTable":
        return ZoneTable(self.arriving, self.between.T.tocsr(), self.leaving)

    def sum(self, axis: int) -> Floats:
        """As of a matrix: 0 gives the trips that end at each node, and 1 those that start there."""
        everyone = np.ones(self.leaving.shape[0])
        return (self if axis else self.transpose()).sent(everyone, np.arange(len(everyone)))

    def sent(self, targets: Floats, itself: Ints) -> Floats:
        """The trips from each node, with these weights for their targets. `itself[t]` sends none to t."""
        every = self.leaving @ (self.between @ (targets @ self.arriving))
        own = np.bincount(itself, self._pairs(itself) * targets, len(targets))
        return np.where(every - own > 1e-12 * every, every - own, 0.0)

    def _pairs(self, sources: Ints) -> Floats:
        """The product's entry from `sources[t]` to each t. A node has few zones, so their pairs can be listed."""
        leaving = sp.coo_array(self.leaving[sources])
        arriving = sp.coo_array(self.arriving[leaving.row])
        if not arriving.nnz:
            return np.zeros(len(sources))
        trips = self.between[leaving.col[arriving.row], arriving.col] * leaving.data[arriving.row] * arriving.data
        return np.asarray(np.bincount(leaving.row[arriving.row], trips, len(sources)), np.float64)


def spread(shares: Any, trips: Any) -> tuple[Any, float, int]:
    """The table for `trips` between zones, the trips that can go nowhere, and the pairs of zones that are left.

    A zone's `shares` of nodes add up to 1. Where two zones have a node in common, as a zone has with itself,
    their other pairs of nodes make up for it. If every zone is a single node, the table is a CSR array.
    """
    shares, trips = sp.csr_array(shares), sp.csr_array(trips)
    same = sp.coo_array(shares.T @ shares)
    common = trips[same.row, same.col]
    stuck = same.data > 1 - 1e-6
    factor = np.divide(same.data, 1 - same.data, out=np.full(same.nnz, -1.0), where=~stuck)
    between = sp.csr_array(trips + sp.csr_array((common * factor, (same.row, same.col)), shape=trips.shape))
    between.eliminate_zeros()
    single = np.bincount(shares.indices).max(initial=0) <= 1
    table = sp.csr_array(shares @ between @ shares.T) if single else ZoneTable(shares, between, shares)
    return table, float(common[stuck].sum()), int(between.nnz)
