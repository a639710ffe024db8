"""Solves that leave out the subtrees of the elimination tree which the trips all but avoid.

A row of X or Y depends only on the rows of its ancestors, and on the right-hand side below it. So both are exact on
a *patch*: the ends of the trips with their ancestors. Walkers can enter any other subtree only from the nodes in its
root's row of the pattern, whose visits are known by then. The patch grows downwards until those are negligible.
"""

from typing import Any

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import inline, kernel
from rspcore.engine.arithmetic.lanes import LANES, absolute, if_less, largest, load, repeat, store
from rspcore.engine.arithmetic.numbers import DEEPEST, FAR, Mode, is_limit, is_wide, one, plus, row, scaled, write, zero
from rspcore.engine.graphs.ordering import Pattern
from rspcore.engine.graphs.tree import parent, scratch, with_ancestors
from rspcore.engine.simple.blocks import drawn_back, pass_on
from rspcore.engine.solving.solve import OutOfRange, Solver, draw_down, push_up

#: A subtree is left out if the nodes around it are visited less often than this a trip.
NEGLIGIBLE = 1e-14


class Patch:
    """`rows` are its nodes, descending, and `marked` is their mask. Other rows of a block are never touched.

    `first` is the pattern's `subtree_starts`. `nodes` must hold every node at which a right-hand side is not 0.
    A given `marked` is empty. `thinned` is the solver less entries that do not matter, so its pattern is no tree.
    """

    def __init__(
        self, solver: Solver, first: Ints, nodes: Ints, marked: Mask | None = None, thinned: Solver | None = None
    ) -> None:
        self._whole, self._first, self.solver = solver, first, thinned or solver
        self._pattern = self.solver.structure.pattern
        self.marked: Mask = np.zeros(len(first), bool) if marked is None else marked
        found = scratch(len(first))[0]
        self.rows: Ints = found[: with_ancestors(solver.structure.pattern, first, nodes, self.marked, found)].copy()

    def solve(self, nodes: Ints, lanes: Ints, values: Floats, x: Floats) -> None:
        """As `Solver.solve`, for values of 0 or more. Far rows may underflow, so check those that are divided by."""
        solver = self.solver
        _forward(solver.mode, self._pattern, solver.lower, self.rows, nodes, lanes, values, x)
        if not _backward(solver.mode, self._pattern, solver.upper, solver.inverse_pivot, self.rows, x):
            raise OutOfRange

    def clear(self, y: Floats) -> None:
        _clear(self.rows, y)

    def solve_adjoint(self, x: Floats, y: Floats) -> None:
        """Replace y by Zᵀ y, in the units of X's inverse exponent."""
        self.adjoint_up(x, y)
        self.adjoint_down(x, y)

    def adjoint_up(self, x: Floats, y: Floats) -> None:
        """The first half of `solve_adjoint`: (I − U)⁻ᵀ."""
        _adjoint_up(self.solver.mode, self._pattern, self.solver.upper, self.rows, x, y)

    def adjoint_down(self, x: Floats, y: Floats) -> None:
        """The second half: (I − L)⁻ᵀ D⁻¹."""
        _adjoint_down(self.solver.mode, self._pattern, self.solver.lower, self.solver.inverse_pivot, self.rows, x, y)

    def grow(self, trips: Floats, x: Floats, y: Floats) -> None:
        """Extend the patch, X and Y as far as the visits X·Y matter, given the weight of the trips in each lane."""
        solver, (found, busy) = self._whole, scratch(len(self._first))
        factors = solver.mode, solver.structure.pattern, solver.upper, solver.lower
        count = _grow(*factors, self._first, trips, self.marked, busy, found, x, y)
        if count < 0:
            raise OutOfRange
        self.rows = found[:count].copy()


@inline
def _too_deep(mode: Mode, x: Any) -> bool:
    return bool(is_wide(mode) and largest(if_less(x[1], -DEEPEST, x[0], 0.0)) > 0.0)


@kernel
def _forward(
    mode: Mode, pattern: Pattern, lower: Floats, rows: Ints, nodes: Ints, lanes: Ints, values: Floats, x: Floats
) -> None:
    for i in rows:
        write(mode, x, i * LANES, zero(repeat(0.0)))
    for k in range(len(nodes)):
        cell = nodes[k] * LANES + lanes[k]
        write(mode, x, cell, plus(mode, one(mode, x, cell), one(mode, values, k)))
    for k in range(len(rows) - 1, -1, -1):
        # At β = ∞ a mantissa that has underflowed must still pass on its cost.
        if largest(if_less(row(mode, x, rows[k])[2], FAR, 1.0, 0.0) if is_limit(mode) else load(x, rows[k] * LANES)):
            push_up(mode, pattern, lower, rows[k], x)


@kernel
def _backward(mode: Mode, pattern: Pattern, upper: Floats, inverse_pivot: Floats, rows: Ints, x: Floats) -> bool:
    for i in rows:
        if _too_deep(mode, draw_down(mode, pattern, upper, i, scaled(row(mode, x, i), inverse_pivot[i]), x)):
            return False
    return True


@kernel
def _clear(rows: Ints, y: Floats) -> None:
    for i in rows:
        store(y, i * LANES, repeat(0.0))


@kernel
def _adjoint_up(mode: Mode, pattern: Pattern, upper: Floats, rows: Ints, x: Floats, y: Floats) -> None:
    for k in range(len(rows) - 1, -1, -1):
        pass_on(mode, pattern, upper, rows[k], x, y)


@kernel
def _adjoint_down(
    mode: Mode, pattern: Pattern, lower: Floats, inverse_pivot: Floats, rows: Ints, x: Floats, y: Floats
) -> None:
    for i in rows:
        store(y, i * LANES, drawn_back(mode, pattern, lower, i, load(y, i * LANES) * inverse_pivot[i], x, y))


@kernel
def _grow(
    mode: Mode,
    pattern: Pattern,
    upper: Floats,
    lower: Floats,
    first: Ints,
    trips: Floats,
    marked: Mask,
    busy: Floats,
    rows: Ints,
    x: Floats,
    y: Floats,
) -> int:
    """The number of rows, or −1 if an exponent is out of range."""
    weight = load(trips, 0)
    count, i = 0, len(first) - 1
    while i >= 0:
        if not marked[i] and marked[parent(pattern, i)]:
            around = 0.0
            for p in range(pattern.start[i], pattern.start[i + 1]):
                around += busy[pattern.later[p]]
            if around > NEGLIGIBLE:
                marked[i] = True
                if _too_deep(mode, draw_down(mode, pattern, upper, i, zero(weight), x)):
                    return -1
                store(y, i * LANES, drawn_back(mode, pattern, lower, i, repeat(0.0), x, y))
        if marked[i]:
            visits = absolute(load(x, i * LANES) * load(y, i * LANES))
            busy[i], rows[count] = largest(if_less(0.0, weight, visits / weight, 0.0)), i
            count += 1
        i = (i if marked[i] else first[i]) - 1
    return count
