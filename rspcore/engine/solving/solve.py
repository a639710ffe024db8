"""Rows and columns of Z = (I − W)⁻¹, a block of `LANES` at a time.

A block is an array of numbers of shape (planes, n · LANES): node i's row starts at i · LANES.
"""

from functools import cached_property
from typing import Any

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import inline, kernel
from rspcore.engine.arithmetic.lanes import LANES, aligned, if_less, largest, maximum, minimum, repeat
from rspcore.engine.arithmetic.numbers import (
    DEEPEST,
    FAR,
    TINY,
    Mode,
    at,
    higher,
    is_limit,
    is_wide,
    normal,
    one,
    pack,
    planes,
    plus,
    row,
    scaled,
    times,
    unpack,
    write,
    zero,
)
from rspcore.engine.graphs.ordering import Pattern
from rspcore.engine.solving.factor import Factor

EACH_LANE = np.arange(LANES)


class OutOfRange(Exception):
    """This arithmetic cannot give the result accurately; the next one must be tried."""


class Solver(Factor):
    """A factorisation with its solves. Each fills the block `out`, or raises `OutOfRange`."""

    def new_block(self) -> Floats:
        return aligned(planes(self.mode), self.structure.n * LANES)

    def solve(self, nodes: Ints, lanes: Ints, values: Floats, out: Floats, *, transposed: bool = False) -> bool:
        """Z·B or Zᵀ·B, where B has the numbers `values` at (`nodes`, `lanes`). True if it has no small entry."""
        before, after = (self.upper, self.lower) if transposed else (self.lower, self.upper)
        touched = np.zeros(self.structure.n, bool)
        _forward(self.mode, self.structure.pattern, before, nodes, lanes, values, touched, out)
        return self.descend(after, touched, out)

    def descend(self, factor: Floats, touched: Mask, out: Floats) -> bool:
        """The second half of `solve`, for a block whose `touched` rows hold the first half's result."""
        return bool(_backward(self.mode, self.structure.pattern, factor, self.inverse_pivot, touched, out))

    def columns(self, nodes: Ints, out: Floats) -> Floats:
        """Columns of the factored matrix's inverse."""
        return self.checked(nodes, EACH_LANE, self._ones, out)

    def rows(self, nodes: Ints, out: Floats) -> Floats:
        """Rows of the factored matrix's inverse."""
        return self.checked(nodes, EACH_LANE, self._ones, out, transposed=True)

    def towards(self, targets: Ints, out: Floats) -> Floats:
        """X: columns of the true Z, each times the slack d of its class, which keeps it finite at β = 0.

        With root ρ and the factored inverse Z', d·Z e_t = Z'(d e_t + (1 − d) v_t e_ρ).
        """
        if not self.grounded:
            return self.columns(targets, out)
        roots = np.where(self.structure.root[targets] < 0, targets, self.structure.root[targets])
        slack = self.slack[roots]
        at_root = self.ground.take(targets, axis=1)
        at_root[0] *= 1 - slack
        values = np.concatenate([pack(self.mode, slack), at_root], axis=1)
        return self.checked(np.concatenate([targets, roots]), np.tile(EACH_LANE, 2), values, out)

    def summed(self, nodes: Ints, *, transposed: bool = False) -> Floats:
        """The sum of these nodes' columns, or rows, as doubles that may have underflowed."""
        out = self.new_block()
        self.solve(nodes, 0 * nodes, pack(self.mode, np.ones(len(nodes))), out, transposed=transposed)
        return unpack(self.mode, out[:, ::LANES])

    @cached_property
    def ground(self) -> Floats:
        """v: at each node of a grounded class, the entry of its root's row; 0 elsewhere."""
        roots = np.flatnonzero(self.slack < 1)
        if not len(roots):
            return pack(self.mode, np.zeros(self.structure.n))
        ones = pack(self.mode, np.ones(len(roots)))
        return self.checked(roots, 0 * roots, ones, self.new_block(), transposed=True)[:, ::LANES].copy()

    @cached_property
    def _ones(self) -> Floats:
        return pack(self.mode, np.ones(LANES))

    def checked(self, nodes: Ints, lanes: Ints, values: Floats, out: Floats, *, transposed: bool = False) -> Floats:
        """As `solve`, but it raises `OutOfRange` where an entry has underflowed."""
        if not self.solve(nodes, lanes, values, out, transposed=transposed):
            ends = (
                (self.structure.head, self.structure.tail) if transposed else (self.structure.tail, self.structure.head)
            )
            if _has_underflow(self.mode, *ends, out):
                raise OutOfRange
        return out


def own_lanes(block: Floats, nodes: Ints) -> Floats:
    """From each lane of a block, the number at that lane's own node."""
    return block.take(nodes * LANES + EACH_LANE, axis=1)


@inline
def clear_path(mode: Mode, pattern: Pattern, i: int, touched: Mask, x: Floats) -> None:
    """Touch the rows from i up to its root in the elimination tree, and set the new ones to 0."""
    while not touched[i]:
        touched[i] = True
        write(mode, x, i * LANES, zero(repeat(0.0)))
        if pattern.start[i] < pattern.start[i + 1]:
            i = pattern.later[pattern.start[i]]


@inline
def push_up(mode: Mode, pattern: Pattern, lower: Floats, i: int, x: Floats) -> None:
    """One row of (I − L)⁻¹."""
    f = normal(mode, row(mode, x, i))
    write(mode, x, i * LANES, f)
    for p in range(pattern.start[i], pattern.start[i + 1]):
        j = np.int64(pattern.later[p])
        write(mode, x, j * LANES, plus(mode, row(mode, x, j), times(one(mode, lower, p), f)))


@inline
def draw_down(mode: Mode, pattern: Pattern, upper: Floats, i: int, own: Any, x: Floats) -> Any:
    """One row of (I − U)⁻¹, which is written and returned."""
    start, later, level = pattern.start, pattern.later, own
    if is_wide(mode) or is_limit(mode):
        for p in range(start[i], start[i + 1]):
            level = higher(mode, level, times(one(mode, upper, p), row(mode, x, np.int64(later[p]))))
    m = at(mode, own, level)
    # Farthest first: the parent's row was written last, and this gives it time to arrive.
    for p in range(start[i + 1] - 1, start[i] - 1, -1):
        m = m + at(mode, times(one(mode, upper, p), row(mode, x, np.int64(later[p]))), level)
    result = normal(mode, (m, level[1], level[2]))
    write(mode, x, i * LANES, result)
    return result


@kernel
def _forward(
    mode: Mode,
    pattern: Pattern,
    lower: Floats,
    nodes: Ints,
    lanes: Ints,
    values: Floats,
    touched: Mask,
    x: Floats,
) -> None:
    """(I − L)⁻¹ B, which is zero off the paths from B's nodes to the roots of the elimination tree."""
    for k in range(len(nodes)):
        clear_path(mode, pattern, nodes[k], touched, x)
        cell = nodes[k] * LANES + lanes[k]
        write(mode, x, cell, plus(mode, one(mode, x, cell), one(mode, values, k)))
    for i in range(len(touched)):
        if touched[i]:
            push_up(mode, pattern, lower, i, x)


@kernel
def _backward(mode: Mode, pattern: Pattern, upper: Floats, inverse_pivot: Floats, touched: Mask, x: Floats) -> bool:
    """(I − U)⁻¹ D⁻¹ in place. True if every entry is safely above underflow."""
    lowest = repeat(FAR)
    for i in range(len(touched) - 1, -1, -1):
        own = scaled(row(mode, x, i), inverse_pivot[i]) if touched[i] else zero(lowest)
        result = draw_down(mode, pattern, upper, i, own, x)
        lowest = minimum(lowest, result[1] if is_wide(mode) else result[0])
    return bool(largest(if_less(lowest, -DEEPEST if is_wide(mode) else TINY, 1.0, 0.0)) == 0.0)


@kernel
def _has_underflow(mode: Mode, tail: Ints, head: Ints, x: Floats) -> bool:
    """Whether a node that reaches a lane's target has an entry that is too small, or zero."""
    found = repeat(0.0)
    for arc in range(len(tail)):
        m, e, _ = row(mode, x, tail[arc])
        small = if_less(e, -DEEPEST, 1.0, 0.0) if is_wide(mode) else if_less(m, TINY, 1.0, 0.0)
        found = maximum(found, if_less(0.0, row(mode, x, head[arc])[0], small, 0.0))
    return bool(largest(found) > 0.0)
