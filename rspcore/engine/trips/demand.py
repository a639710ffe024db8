"""Who goes where: the weight Q_st of the trip from s to t, a block of targets at a time. No n×n array is held."""

import math
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import inline, kernel
from rspcore.engine.arithmetic.lanes import (
    FIELD,
    LANES,
    from_exponent_field,
    if_less,
    largest,
    load,
    maximum,
    minimum,
    store,
)
from rspcore.engine.trips.distances import Distances

_TAYLOR = tuple(1 / math.factorial(k) for k in range(12, -1, -1))
_LN2 = math.log(2)
#: From this many entries in a factor, it pays to cut out the part that a job needs.
_LARGE = 300_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Demand:
    """Q_st = q_s r_t, in engine order and over `scale`. Any demand can be pickled, and shared by threads.

    In the subclasses Q is no such product. There `q` and `r` are the weights by which the ends of trips are sampled,
    and are positive wherever a trip starts or ends; and Q_st is 0 if s = t, or if no path leads from s to t.
    """

    q: Floats
    r: Floats
    scale: float

    #: Whether Q = q rᵀ.
    product: ClassVar[bool] = True

    @property
    def symmetric(self) -> bool:
        """Whether Q_st = Q_ts, given that the network is undirected."""
        return self.product and np.array_equal(self.q, self.r)

    @property
    def local(self) -> bool:
        """Whether a block of neighbouring targets may well have few sources."""
        return not self.product

    def is_near(self, beta: float) -> bool:
        """Whether the trips are so short that their own rows of X should fit plain doubles."""
        return False

    def only_to(self, targets: Ints) -> "Demand":
        """A demand that is quicker for these targets and of no use for others, or else this very one."""
        return self

    def rows(self, targets: Ints, out: Floats) -> Ints:
        """The sources of trips to `LANES` targets. Each gets Q_st / r_t in its row of the flat block `out`.

        The other rows are left in any state.
        """
        sources = np.flatnonzero(self.q)
        out.reshape(-1, LANES)[sources] = self.q[sources, None]
        out[targets * LANES + np.arange(LANES)] = 0.0
        return sources

    def block(self, targets: Ints, out: Floats) -> Floats:
        """`out` as `rows` fills it, with 0 in the other rows."""
        idle = np.ones(len(self.q), bool)
        idle[self.rows(targets, out)] = False
        out.reshape(-1, LANES)[np.flatnonzero(idle)] = 0.0
        return out


@dataclass(frozen=True, eq=False, kw_only=True)
class Nearby(Demand):
    """Q_st = sent_s r_t [d_st ≤ limit] exp(−(d_st − head_start_s) / decay).

    The head start is 0, except where a row that is scaled up afterwards would have underflowed.
    """

    distances: Distances
    limit: float
    decay: float
    sent: Floats
    head_start: Floats

    product: ClassVar[bool] = False

    @property
    def symmetric(self) -> bool:
        return np.array_equal(self.q, self.r) and np.array_equal(self.sent, self.r) and not self.head_start.any()

    @property
    def local(self) -> bool:
        return self.limit < 1e308

    def is_near(self, beta: float) -> bool:
        return self.local and (beta == math.inf or beta * self.limit < 400)

    def only_to(self, targets: Ints) -> Demand:
        if not self.local or len(self.distances.up) < _LARGE:
            return self
        return replace(self, distances=self.distances.only_to(targets, self.limit))

    def rows(self, targets: Ints, out: Floats) -> Ints:
        near = self.distances.towards(targets, self.limit, out)
        out[targets * LANES + np.arange(LANES)] = math.inf
        return near[: _weigh(self.limit, self.decay, self.sent, self.head_start, near, out)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Listed(Demand):
    """Q_st = r_t shares_st."""

    shares: Any  #: a CSC array

    product: ClassVar[bool] = False

    def rows(self, targets: Ints, out: Floats) -> Ints:
        sources = np.empty(len(self.q), np.int64)
        columns = self.shares.indptr, self.shares.indices, self.shares.data
        return sources[: _scatter(*columns, targets, np.zeros(len(self.q), bool), sources, out)]


@inline
def _exp2(x: Any) -> Any:
    """2^x for x ≤ 0, to the last digit or two; 0 where it is below the normal doubles."""
    x = maximum(x, -1023.0)
    whole = x + FIELD
    rest = (x - (whole - FIELD)) * _LN2
    result = rest * 0.0
    for coefficient in _TAYLOR:
        result = result * rest + coefficient
    return result * from_exponent_field(whole)


@kernel
def _weigh(limit: float, decay: float, sent: Floats, head_start: Floats, near: Ints, block: Floats) -> int:
    """Turn the costs in the rows `near` into weights. Keep in `near` the rows that have any, and count them."""
    count, rate = 0, min(1 / (decay * _LN2), 1e308)
    for s in near:
        if sent[s] > 0:
            d = load(block, s * LANES)
            weight = if_less(limit, d, 0.0, sent[s])
            if decay < math.inf:
                weight = weight * _exp2(minimum((head_start[s] - d) * rate, 0.0))
            store(block, s * LANES, weight)
            near[count] = s
            count += largest(weight) > 0
    return count


@kernel
def _scatter(start: Any, source: Any, share: Floats, targets: Ints, seen: Any, found: Ints, block: Floats) -> int:
    count = 0
    for lane in range(LANES):
        for p in range(start[targets[lane]], start[targets[lane] + 1]):
            s = np.int64(source[p])
            if not seen[s]:
                seen[s], found[count] = True, s
                count += 1
                block[s * LANES : (s + 1) * LANES] = 0.0
            block[s * LANES + lane] = share[p]
    return count
