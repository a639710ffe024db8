"""The trips that two networks on the same nodes both have, and those that only one has."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import LANES, aligned, if_less, largest, load, repeat, store
from rspcore.engine.graphs.paths import Paths
from rspcore.engine.trips.demand import Demand


@dataclass(frozen=True, eq=False, kw_only=True)
class Passable(Demand):
    """Any demand, less the pairs that have no path."""

    wanted: Demand
    paths: Paths

    product: ClassVar[bool] = False

    @property
    def local(self) -> bool:
        return self.wanted.local

    def is_near(self, beta: float) -> bool:
        return self.wanted.is_near(beta)

    def rows(self, targets: Ints, out: Floats) -> Ints:
        sources = self.wanted.rows(targets, out)
        self.paths.bar(sources, targets, out, 0.0)
        return sources


class Foreign(NamedTuple):
    """A demand in another network's engine order, with the way from our nodes to its own, and back."""

    demand: Demand
    there: Ints
    back: Ints

    def rows(self, targets: Ints) -> tuple[Ints, Floats]:
        """The sources as our nodes, and the block in its own order."""
        block = aligned(len(self.there) * LANES)
        return self.back[self.demand.rows(self.there[targets], block)], block


@dataclass(frozen=True, eq=False, kw_only=True)
class Shared(Demand):
    """The first demand's Q where the second has a trip too, or, unless `both`, where it has none."""

    first: Foreign
    second: Foreign
    both: bool = True

    product: ClassVar[bool] = False

    @property
    def local(self) -> bool:
        return self.first.demand.local

    def is_near(self, beta: float) -> bool:
        return self.first.demand.is_near(beta)

    def rows(self, targets: Ints, out: Floats) -> Ints:
        (sources, trips), (others, theirs) = self.first.rows(targets), self.second.rows(targets)
        known = np.zeros(len(self.q), bool)
        known[others] = True
        return sources[: _select(self.both, sources, self.first.there, trips, known, self.second.there, theirs, out)]


@kernel
def _select(
    both: bool, sources: Ints, first: Ints, trips: Floats, known: Mask, second: Ints, theirs: Floats, out: Floats
) -> int:
    count = 0
    for s in sources:
        weight = load(trips, first[s] * LANES)
        other = load(theirs, second[s] * LANES) if known[s] else repeat(0.0)
        weight = if_less(0.0, other, weight, 0.0) if both else if_less(0.0, other, 0.0, weight)
        store(out, s * LANES, weight)
        sources[count] = s
        count += largest(weight) > 0
    return count
