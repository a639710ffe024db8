"""Expected visits and passages, summed over all sources for a block of targets at a time.

    X = Z E_T      R_st = Q_st / X_st, less Σ_s Q_st / X_tt at s = t      Y = Zᵀ R
    visits to i = X_it Y_it      passages over i→j = Y_it w_ij X_jt

Visits are ordinary doubles however small X is, so Y is held as a double in units of X's inverse exponent.
`sources` is Q_st / r_t: a flat block, or one number a node where it is the same for all targets.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import inline, kernel
from rspcore.engine.arithmetic.lanes import LANES, if_less, load, pair_sums, repeat, store, total
from rspcore.engine.arithmetic.numbers import LIMIT, WIDE, Mode, at, inverse, one, pack, row, times
from rspcore.engine.graphs.ordering import Pattern
from rspcore.engine.graphs.structure import Edges, Structure
from rspcore.engine.solving.solve import EACH_LANE, OutOfRange, Solver, own_lanes
from rspcore.engine.solving.system import System
from rspcore.engine.trips.demand import Demand
from rspcore.engine.trips.sampling import Ends

#: The tally has a column for each edge, then each node, then these two.
PAIRS, LOG_LIKELIHOOD = -2, -1


@dataclass(frozen=True, eq=False)
class SimpleWork:
    """Jobs whose tallies add up to the scores (row 0) and, if `sampled`, their variances (row 1)."""

    demand: Demand
    targets: Ends
    two_way: bool  #: add up opposite arcs, even on a directed network
    sampled: bool = False
    endpoints: bool = True
    entropy: bool = False
    damped: bool = False  #: apply the control variate of damped.py

    def edges(self, structure: Structure) -> Edges:
        return structure.two_way if self.two_way else structure.link_edges

    def jobs(self, structure: Structure) -> list[range]:
        blocks, size = len(self.targets.nodes), 4 if structure.entries < 1e6 else 1
        return [range(first, min(first + size, blocks)) for first in range(0, blocks, size)]

    def blocks_held(self, structure: Structure) -> int:
        return 2 + 2 * (not self.endpoints) + 2 * self.damped + (not self.demand.product)

    def new_tally(self, structure: Structure) -> Floats:
        return np.zeros((1 + self.sampled, len(self.edges(structure).tail) + structure.n + 2))

    def run(self, system: System, job: range) -> Floats:
        tally = self.new_tally(system.structure)
        for block in job:
            system.attempt(partial(self._add_block, system, self.targets.block(block), tally))
        if job.start == 0 and self._damps(system):
            tally[0, :PAIRS] -= system.damped(system.solver).known_part(self.edges(system.structure))
        return tally

    def _damps(self, system: System) -> bool:
        return self.damped and not system.solver.grounded

    def _add_block(self, system: System, targets: Ends, tally: Floats, solver: Solver) -> None:
        mode, nodes, product = solver.mode, targets.nodes, self.demand.product
        with system.blocks(solver, self.blocks_held(system.structure)) as (x, y, *spare):
            solver.towards(nodes, x)
            sources = self.demand.q if product else self.demand.block(nodes, spare[-1][0])
            arriving = spread(solver, nodes, sources, x, y)
            through = y if self.endpoints else _without_own_trips(solver, nodes, sources, x, y, *spare[:2])
            near_x = near_y = y[:0]
            if self._damps(system):
                near_x, near_y = _near(system.damped(solver), nodes, sources, x, *spare[-2:])
            add_flows(
                mode,
                self.edges(system.structure),
                solver.arcs,
                Block(x, y, through, near_x, near_y),
                targets,
                tally,
            )
            tally[0, PAIRS] += targets.weight @ (arriving - sources[nodes] if product else arriving)
            if self.entropy:
                weights, numbers = sources.reshape(system.structure.n, -1), x.reshape(len(x), -1, LANES)
                tally[0, LOG_LIKELIHOOD] += (
                    log_likelihoods(mode, weights, numbers, own_lanes(x, nodes)) @ targets.weight
                )


class Block(NamedTuple):
    x: Floats
    y: Floats
    through: Floats  #: Y as it counts for nodes
    near_x: Floats  #: X and Y of the damped walk in the units of x and y, or empty
    near_y: Floats


def _near(
    damped: Solver, targets: Ints, sources: Floats, x: Floats, near_x: Floats, near_y: Floats
) -> tuple[Floats, Floats]:
    mode = damped.mode
    damped.solve(targets, EACH_LANE, pack(mode, np.ones(LANES)), near_x)  # what underflows here does not matter
    _to_units_of(mode, x, near_x)
    _inject(mode, sources, x, near_y, np.empty(LANES))
    _solve_adjoint(mode, damped.structure.pattern, damped.upper, damped.lower, damped.inverse_pivot, x, near_y)
    return near_x, near_y


def spread(solver: Solver, targets: Ints, sources: Floats, x: Floats, y: Floats) -> Floats:
    """Fill y with Y, and return the weight of the sources that reach each target."""
    arriving = np.empty(LANES)
    _inject(solver.mode, sources, x, y, arriving)
    spread_injected(solver, targets, arriving, x, y)
    return arriving


def spread_injected(solver: Solver, targets: Ints, arriving: Floats, x: Floats, y: Floats) -> None:
    """The same where y already holds Q / X, and `arriving` the sums of Q."""
    stray = _absorb(solver, targets, arriving, x, y)
    if isinstance(solver.mode, LIMIT):
        structure = solver.structure
        check_ties(stray, arriving, *_balance(solver.mode, structure.arc_start, structure.head, solver.arcs, x, y))


def check_ties(stray: Floats, arriving: Floats, visits: float, leaving: float) -> None:
    """Inconsistent ties show as flow that misses its target, or that leaves a node by no arc."""
    if not (np.all(np.abs(stray) <= 1e-10 * arriving) and abs(visits - leaving) <= 1e-11 * visits):
        raise OutOfRange


def _absorb(solver: Solver, targets: Ints, arriving: Floats, x: Floats, y: Floats) -> Floats:
    """Finish R in y and solve for Y. Y_tt must be 0: it is made so, and what it was is returned."""
    own = targets * LANES + EACH_LANE
    y[0, own] -= arriving / x[0, own]
    _solve_adjoint(solver.mode, solver.structure.pattern, solver.upper, solver.lower, solver.inverse_pivot, x, y)
    if solver.grounded:
        # Grounding changes Y by a multiple of v, and Y_tt = 0 tells which.
        v_t = solver.ground.take(targets, axis=1)
        _remove_ground(solver.mode, solver.ground, v_t, own_lanes(x, targets), y[0, own], x, y)
    stray = y[0, own]
    y[0, own] = 0.0
    return np.asarray(stray)


def _without_own_trips(
    solver: Solver, targets: Ints, sources: Floats, x: Floats, y: Floats, through: Floats, columns: Floats
) -> Floats:
    """Y less, at each node, the part due to the trips that start there."""
    through[0] = 0.0
    _absorb(solver, targets, np.ones(LANES), x, through)
    columns = solver.columns(targets, columns) if solver.grounded else x
    v_t = solver.ground.take(targets, axis=1)
    _subtract_own(solver.mode, sources, solver.diagonal, solver.ground, v_t, columns, x, y, through)
    through[0, targets * LANES + EACH_LANE] = 0.0
    return through


def log_likelihoods(mode: Mode, sources: Floats, numbers: Floats, own: Floats) -> Floats:
    """Σ_s Q_st / r_t · log(z_st / z_tt) for each target, from X by (plane, source, lane) and X_tt."""
    reached = numbers[0] > 0
    logs = np.log(numbers[0] / own[0], where=reached, out=np.zeros(reached.shape))
    if isinstance(mode, WIDE):
        logs += np.where(reached, numbers[1] - own[1], 0.0) * math.log(2)
    return np.asarray(np.einsum("st,st->t", sources, logs))


@inline
def _carried(mode: Mode, w: Any, x_from: Any, x_to: Any, amount: Any) -> Any:
    """w · amount, changed from the units of Y at one node to those at the next."""
    return at(mode, times(w, (amount, x_to[1], x_to[2])), x_from)


@inline
def _sent(sources: Floats, x: Floats, s: int) -> Any:
    return load(sources, s * LANES) if len(sources) == x.shape[1] else repeat(sources[s])


@kernel
def _inject(mode: Mode, sources: Floats, x: Floats, y: Floats, arriving: Floats) -> None:
    weight = repeat(0.0)
    for s in range(x.shape[1] // LANES):
        m, sent = load(x, s * LANES), _sent(sources, x, s)
        store(y, s * LANES, if_less(0.0, m, sent / m, 0.0))
        weight = weight + if_less(0.0, m, sent, 0.0)
    store(arriving, 0, weight)


@inline
def pass_on(mode: Mode, pattern: Pattern, upper: Floats, i: int, x: Floats, y: Floats) -> None:
    """One row of (I − U)⁻ᵀ."""
    x_i, y_i = row(mode, x, i), load(y, i * LANES)
    for p in range(pattern.start[i], pattern.start[i + 1]):
        j = np.int64(pattern.later[p])
        store(y, j * LANES, load(y, j * LANES) + _carried(mode, one(mode, upper, p), x_i, row(mode, x, j), y_i))


@inline
def drawn_back(mode: Mode, pattern: Pattern, lower: Floats, i: int, y_i: Any, x: Floats, y: Floats) -> Any:
    """One row of (I − L)⁻ᵀ."""
    x_i = row(mode, x, i)
    for p in range(pattern.start[i + 1] - 1, pattern.start[i] - 1, -1):
        j = np.int64(pattern.later[p])
        y_i = y_i + _carried(mode, one(mode, lower, p), row(mode, x, j), x_i, load(y, j * LANES))
    return y_i


@kernel
def _solve_adjoint(
    mode: Mode, pattern: Pattern, upper: Floats, lower: Floats, inverse_pivot: Floats, x: Floats, y: Floats
) -> None:
    """(I − L)⁻ᵀ D⁻¹ (I − U)⁻ᵀ in place."""
    for i in range(len(inverse_pivot)):
        pass_on(mode, pattern, upper, i, x, y)
    for i in range(len(inverse_pivot) - 1, -1, -1):
        store(y, i * LANES, drawn_back(mode, pattern, lower, i, load(y, i * LANES) * inverse_pivot[i], x, y))


@kernel
def _remove_ground(mode: Mode, v: Floats, v_t: Floats, x_t: Floats, y_t: Floats, x: Floats, y: Floats) -> None:
    """Y_i −= v_i Y_t / v_t in the lanes whose target is in a grounded class."""
    level = times(row(mode, v_t, 0), row(mode, x_t, 0))
    amount = load(y_t, 0) * inverse(load(v_t, 0))
    for i in range(v.shape[1]):
        change = _carried(mode, one(mode, v, i), level, row(mode, x, i), amount)
        store(y, i * LANES, load(y, i * LANES) - if_less(0.0, level[0], change, 0.0))


@kernel
def _subtract_own(
    mode: Mode,
    sources: Floats,
    diagonal: Floats,
    v: Floats,
    v_t: Floats,
    columns: Floats,
    x: Floats,
    y: Floats,
    through: Floats,
) -> None:
    """Visits to i on the trip i→t are z_ii − v_i z_it / v_t + X_it · through_it, with Z the factored inverse."""
    level = row(mode, v_t, 0)
    for i in range(len(diagonal)):
        ground = at(mode, times(one(mode, v, i), row(mode, columns, i)), level) / level[0]
        own = (diagonal[i] - if_less(0.0, level[0], ground, 0.0)) * inverse(load(x, i * LANES))
        store(through, i * LANES, load(y, i * LANES) - _sent(sources, x, i) * (own + load(through, i * LANES)))


@kernel
def _to_units_of(mode: Mode, x: Floats, other: Floats) -> None:
    for i in range(x.shape[1] // LANES):
        store(other, i * LANES, at(mode, row(mode, other, i), row(mode, x, i)))


@inline
def _product(block: Block, y: Floats, i: int, j: int) -> Any:
    """Y_i X_j, with the control variate if there is one."""
    result = load(y, i * LANES) * load(block.x, j * LANES)
    if len(block.near_x):
        result = result + load(block.near_y, i * LANES) * load(block.x, j * LANES)
        result = result - load(block.y, i * LANES) * load(block.near_x, j * LANES)
    return result


@inline
def passages(mode: Mode, arcs: Floats, arc: int, x_i: Any, x_j: Any, y_i: Any) -> Any:
    return _carried(mode, one(mode, arcs, arc), x_i, x_j, y_i * x_j[0])


@inline
def edge_flows(mode: Mode, edges: Edges, arcs: Floats, block: Block, k: int, x_i: Any) -> Any:
    """The passages over edge k, given X at its tail."""
    i, j = edges.tail[k], edges.head[k]
    x_j = row(mode, block.x, j)
    flows = _carried(mode, one(mode, arcs, edges.forward[k]), x_i, x_j, _product(block, block.y, i, j))
    if edges.back[k] >= 0:
        flows = flows + _carried(mode, one(mode, arcs, edges.back[k]), x_j, x_i, _product(block, block.y, j, i))
    return flows


@inline
def record(tally: Floats, column: int, flows: Any, weight: Any, contrast: Floats) -> None:
    tally[0, column] += total(flows * weight)
    if len(tally) > 1:
        differences = pair_sums(flows * load(contrast, 0))
        tally[1, column] += total(differences * differences)


@kernel
def add_flows(mode: Mode, edges: Edges, arcs: Floats, block: Block, targets: Ends, tally: Floats) -> None:
    count, weight = len(edges.tail), load(targets.weight, 0)
    k = 0
    for i in range(block.x.shape[1] // LANES):
        x_i = row(mode, block.x, i)
        record(tally, count + i, _product(block, block.through, i, i), weight, targets.contrast)
        while k < count and edges.tail[k] == i:
            record(tally, k, edge_flows(mode, edges, arcs, block, k, x_i), weight, targets.contrast)
            k += 1


@kernel
def _balance(mode: Mode, arc_start: Ints, head: Ints, arcs: Floats, x: Floats, y: Floats) -> tuple[float, float]:
    """The sum of all visits and the sum of all passages."""
    visits = leaving = repeat(0.0)
    for i in range(len(arc_start) - 1):
        x_i, y_i = row(mode, x, i), load(y, i * LANES)
        visits = visits + x_i[0] * y_i
        for arc in range(arc_start[i], arc_start[i + 1]):
            leaving = leaving + passages(mode, arcs, arc, x_i, row(mode, x, head[arc]), y_i)
    return total(visits), total(leaving)
