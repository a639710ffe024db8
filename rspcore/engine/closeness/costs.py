"""The expected cost of every trip to a block of targets: one more solve, with C∘W applied to X.

    b = (C∘W) x      (I − W) g = b, but g = 0 where trips end      the trip from s costs g_s / x_s

Z b lets walkers go on past their target. Each walk takes off what they then pay in its own way, below. g is held as
a double in units of x's exponent, so it may be negative on the way, and does not underflow where x does not.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import inline, kernel
from rspcore.engine.arithmetic.lanes import LANES, load, repeat, store
from rspcore.engine.arithmetic.numbers import Mode, at, one, row, times, unpack
from rspcore.engine.graphs.ordering import Pattern
from rspcore.engine.graphs.tree import subtree_starts
from rspcore.engine.simple.pruned import Patch
from rspcore.engine.solving.solve import EACH_LANE, Solver
from rspcore.engine.solving.system import System
from rspcore.engine.turns.block import TurnBlock


class Overrun(NamedTuple):
    """By lane, what walkers would pay after their target."""

    left: Floats  #: the part that is still in every g / x
    size: Floats  #: all that is taken off, which sets the rounding error


def plain_costs(system: System, patch: Patch, targets: Ints, cost: Floats, x: Floats, g: Floats) -> Overrun:
    """Fill g for the paper's walker, up to a multiple of x.

    In a grounded class, b is first balanced at the target so that it is 0 against the root's row v. The factors'
    inverse then solves the true system, and nothing is divided by the slack.
    """
    solver, own = patch.solver, targets * LANES + EACH_LANE
    _pay(patch, cost, own, x, g)
    _up(patch, x, g)
    size = np.zeros(LANES)
    if solver.grounded:
        roots = np.where(solver.structure.root[targets] < 0, targets, solver.structure.root[targets])
        at_root = roots * LANES + EACH_LANE

        def balance() -> Floats:
            size[:] = g[0, own] / x[0, own]
            # v·b is g at the root, where x is v_t.
            excess = np.where(solver.slack[roots] < 1, g[0, at_root] / x[0, at_root], 0.0)
            return np.asarray(excess * x[0, own] / unpack(solver.mode, x[:, own]))

        first = system.derived(_subtree_starts, solver)
        _take_off(Patch(solver, first, np.append(targets, roots)), own, balance, x, g)
    _down(patch, x, g)
    left = g[0, own] / x[0, own]
    return Overrun(left, size + np.abs(left))


def turning_costs(block: TurnBlock, cost: Floats, g: Floats) -> Overrun:
    """Fill g for the turn walk: Z b, less Z E_T ν with Z_TT ν = (Z b)_T. arrivals.py has that small system."""
    x, size = block.x, np.zeros(LANES)

    def stop() -> Floats:
        beyond = g[0, block.cells] / block.ratio
        np.maximum.at(size, block.lanes[block.in_t], beyond[block.in_t])
        return np.asarray(block.arrivals.solved(block.targets, beyond) * block.ratio)

    _pay(block.patch, cost, block.cells[block.in_t], x, g)
    _up(block.patch, x, g)
    _take_off(block.above, block.cells, stop, x, g)
    _down(block.patch, x, g)
    return Overrun(np.zeros(LANES), size)


def whole_patch(solver: Solver) -> Patch:
    return Patch(solver, _subtree_starts(solver), np.arange(solver.structure.n))


def _subtree_starts(solver: Solver) -> Ints:
    return subtree_starts(solver.structure.pattern)


def _take_off(above: Patch, cells: Ints, amounts: Callable[[], Floats], x: Floats, g: Floats) -> None:
    """Halfway through the solve, lessen b in these cells, whose ancestors are `above`. `amounts` sees Z b there."""
    by_row = g[0].reshape(-1, LANES)
    held = by_row[above.rows]
    _down(above, x, g)
    with np.errstate(all="ignore"):  # an overflow shows in the result
        taken = amounts()
        above.clear(g)
        np.subtract.at(g[0], cells, taken)
        _up(above, x, g)
        by_row[above.rows] += held


def _pay(patch: Patch, cost: Floats, ends: Ints, x: Floats, g: Floats) -> None:
    """Fill g with b. Nobody goes on from the cells `ends`."""
    solver = patch.solver
    steps = solver.structure.arc_start, solver.structure.head, solver.arcs, cost
    _first_steps(solver.mode, *steps, patch.rows, patch.marked, x, g)
    g[0, ends] = 0.0


def _up(patch: Patch, x: Floats, g: Floats) -> None:
    solver = patch.solver
    _forward(solver.mode, solver.structure.pattern, solver.lower, patch.rows, x, g)


def _down(patch: Patch, x: Floats, g: Floats) -> None:
    solver = patch.solver
    _backward(solver.mode, solver.structure.pattern, solver.upper, solver.inverse_pivot, patch.rows, x, g)


@inline
def _drawn(mode: Mode, w: Any, amount: Any, x_from: Any, x_to: Any) -> Any:
    """w · amount, changed from the units of x at one node to those at a node that leads to it."""
    return at(mode, times(w, (amount, x_from[1], x_from[2])), x_to)


@kernel
def _first_steps(
    mode: Mode, arc_start: Ints, head: Ints, arcs: Floats, cost: Floats, rows: Ints, marked: Mask, x: Floats, g: Floats
) -> None:
    for i in rows:
        x_i, paid = row(mode, x, i), repeat(0.0)
        for arc in range(arc_start[i], arc_start[i + 1]):
            if marked[head[arc]]:
                x_j = row(mode, x, head[arc])
                paid = paid + _drawn(mode, one(mode, arcs, arc), x_j[0] * cost[arc], x_j, x_i)
        store(g, i * LANES, paid)


@kernel
def _forward(mode: Mode, pattern: Pattern, lower: Floats, rows: Ints, x: Floats, g: Floats) -> None:
    """(I − L)⁻¹ in place."""
    for k in range(len(rows) - 1, -1, -1):
        i = rows[k]
        x_i, g_i = row(mode, x, i), load(g, i * LANES)
        for p in range(pattern.start[i], pattern.start[i + 1]):
            j = np.int64(pattern.later[p])
            store(g, j * LANES, load(g, j * LANES) + _drawn(mode, one(mode, lower, p), g_i, x_i, row(mode, x, j)))


@kernel
def _backward(
    mode: Mode, pattern: Pattern, upper: Floats, inverse_pivot: Floats, rows: Ints, x: Floats, g: Floats
) -> None:
    """(I − U)⁻¹ D⁻¹ in place."""
    for i in rows:
        x_i, g_i = row(mode, x, i), load(g, i * LANES) * inverse_pivot[i]
        for p in range(pattern.start[i + 1] - 1, pattern.start[i] - 1, -1):
            j = np.int64(pattern.later[p])
            g_i = g_i + _drawn(mode, one(mode, upper, p), load(g, j * LANES), row(mode, x, j), x_i)
        store(g, i * LANES, g_i)
