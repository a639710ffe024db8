"""Trips between zones, each spread over its nodes only when a block of targets asks for it."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import LANES, largest, load, repeat, store
from rspcore.engine.trips.demand import Nearby


class Rows(NamedTuple):
    """A sparse matrix as kernels take it: row i has `value[p]` in `column[p]`, for p from `start[i]`."""

    start: Ints
    column: Ints
    value: Floats

    @classmethod
    def of(cls, matrix: Any) -> "Rows":
        rows = matrix.tocsr()
        return cls(rows.indptr.astype(np.int64), rows.indices.astype(np.int64), rows.data.astype(np.float64))

    def taking(self, rows: Ints) -> "Rows":
        sizes = np.diff(self.start)[rows]
        start = np.append(0, np.cumsum(sizes))
        entries = np.repeat(self.start[rows] - start[:-1], sizes) + np.arange(start[-1])
        return Rows(start, self.column[entries], self.value[entries])


@dataclass(frozen=True, eq=False, kw_only=True)
class Zoned(Nearby):
    """Nearby's Q_st, times Σ_ij leaving_si between_ji arriving_tj over the zones i and j.

    No trip leads to t from `itself[t]`, which is t unless the place has a node for each of leaving and arriving.
    """

    leaving: Rows
    between: Rows
    arriving: Rows
    zones: int
    itself: Ints

    @property
    def symmetric(self) -> bool:
        return False

    def rows(self, targets: Ints, out: Floats) -> Ints:
        sources = super().rows(targets, out)
        out[self.itself[targets] * LANES + np.arange(LANES)] = 0.0
        by_zone = np.zeros(self.zones * LANES)
        return sources[: _share(self.leaving, self.between, self.arriving, targets, sources, by_zone, out)]

    def with_zones_of(self, there: Ints, back: Ints) -> "Zoned":
        """For another order of the nodes, whose node k is `there[k]` in this one; `back` is the way round."""
        leaving, arriving = self.leaving.taking(there), self.arriving.taking(there)
        return replace(self, leaving=leaving, arriving=arriving, itself=back[self.itself[there]])


@kernel
def _share(
    leaving: Rows, between: Rows, arriving: Rows, targets: Ints, sources: Ints, by_zone: Floats, block: Floats
) -> int:
    """Multiply the rows `sources` by their trips. Keep in `sources` the rows that have any, and count them."""
    for lane in range(LANES):
        for p in range(arriving.start[targets[lane]], arriving.start[targets[lane] + 1]):
            j = arriving.column[p]
            for k in range(between.start[j], between.start[j + 1]):
                by_zone[between.column[k] * LANES + lane] += between.value[k] * arriving.value[p]
    count = 0
    for s in sources:
        trips = repeat(0.0)
        for p in range(leaving.start[s], leaving.start[s + 1]):
            trips = trips + load(by_zone, leaving.column[p] * LANES) * leaving.value[p]
        trips = trips * load(block, s * LANES)
        store(block, s * LANES, trips)
        sources[count] = s
        count += largest(trips) > 0
    return count
