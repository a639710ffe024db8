"""Passages of the turn walk, summed over all sources for a block of targets at a time. See arrivals.py.

    x = Z E_T λ      y = Zᵀ (Q / x at the starts, less μ on T)      passages = x y off T, and μ on T

As in simple.py, y is held as a double in units of x's inverse exponent.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from rspcore.arrays import Floats, Ints
from rspcore.engine.arc_graph import ArcGraph, Groups
from rspcore.engine.arrivals import Arrivals
from rspcore.engine.demand import Demand
from rspcore.engine.factor import overflow_error, trapped_error
from rspcore.engine.jit import kernel
from rspcore.engine.lanes import LANES, if_less, load, pair_sums, repeat, store, total
from rspcore.engine.numbers import LIMIT, WIDE, Mode, at, inverse, one, row, unpack
from rspcore.engine.ordering import Pattern
from rspcore.engine.sampling import Ends
from rspcore.engine.simple import _carried
from rspcore.engine.solve import OutOfRange, Solver
from rspcore.engine.structure import Structure
from rspcore.engine.system import System
from rspcore.engine.tree import with_ancestors

#: x must be 1 on T. What it is off by there bounds its relative error everywhere.
_WORST_ARRIVAL = 3e-10


class Tally(NamedTuple):
    """The parts of a job's one flat array."""

    sums: Floats  #: the trips made, the right angles turned, and Σ log x over the trips
    passages: Floats  #: by state
    own: Floats  #: by node, the visits of the trips that start there; empty where they count
    variances: Floats  #: by group of states


@dataclass(frozen=True, eq=False)
class TurnWork:
    """Jobs on an `ArcGraph`. `demand` and `targets` are in terms of the network's nodes."""

    demand: Demand
    targets: Ends
    endpoints: bool
    entropy: bool
    #: For a sample, the groups of states whose sums need a variance.
    groups: Groups | None

    def jobs(self, structure: Structure) -> list[range]:
        blocks, size = len(self.targets.nodes), 4 if structure.entries < 1e6 else 1
        return [range(first, min(first + size, blocks)) for first in range(0, blocks, size)]

    def blocks_held(self, structure: Structure) -> int:
        return 3 if self.endpoints else 4

    def parts(self, structure: Structure, flat: Floats) -> Tally:
        return Tally(*np.split(flat, np.cumsum(self._sizes(structure))[:-1]))

    def run(self, system: System, job: range) -> Floats:
        flat = np.zeros(sum(self._sizes(system.structure)))
        tally = self.parts(system.structure, flat)
        for block in job:
            system.attempt(partial(self._add_block, system, self.targets.block(block), tally))
        return flat

    def _sizes(self, structure: Structure) -> list[int]:
        groups = 0 if self.groups is None else len(self.groups.start) - 1
        return [3, structure.n, 0 if self.endpoints else len(self.demand.q), groups]

    def _add_block(self, system: System, targets: Ends, tally: Tally, solver: Solver) -> None:
        with system.blocks(solver, self.blocks_held(system.structure)) as (x, y, spare, *more):
            block = _Block(solver, system.derived(Arrivals, solver), targets.nodes, x, spare)
            graph, trips = block.graph, more[0][0] if more else spare[0]
            sources = self.demand.rows(targets.nodes, trips)
            made = _inject_all(graph, sources, trips, x, y)
            logs = block.log_likelihoods(sources, trips) if self.entropy else np.zeros(LANES)
            arriving = block.spread(y, made)
            own = None if self.endpoints else block.own_visits(sources, trips)
            turned = block.passages(y, arriving, made, targets.weight, tally.passages)
            tally.sums[:] += np.array([made, turned, logs]) @ targets.weight
            if own is not None:
                tally.own[sources] += own @ targets.weight
                y[0].reshape(-1, LANES)[graph.start[sources]] = -own
            if self.groups is not None:
                _add_variances(self.groups, y, targets.contrast, tally.variances)


class _Block:
    """The trips to `LANES` targets. Making one fills x. Arrays by member run through the lanes in turn."""

    def __init__(self, solver: Solver, arrivals: Arrivals, targets: Ints, x: Floats, spare: Floats) -> None:
        assert isinstance(solver.structure, ArcGraph)
        self.solver, self.graph, self.arrivals = solver, solver.structure, arrivals
        self.targets, self.x, self.spare = targets, x, spare
        self.lanes, self.members = arrivals.ends.of(targets)
        self.states, self.in_t = arrivals.ends.members[self.members], ~arrivals.is_root[self.members]
        self.cells = self.states * LANES + self.lanes
        solver._checked(self.states, self.lanes, arrivals.weights.take(self.members, axis=1), x)

        at_ends, units = x[:, self.cells], arrivals.units[:, self.members]
        off = np.abs(unpack(solver.mode, at_ends[:, self.in_t]) - 1).max(initial=0.0)
        if not off <= _WORST_ARRIVAL:
            raise trapped_error(solver.beta, solver.diagonal.max()) if off < math.inf else overflow_error()
        #: From the units of y to those of the small systems.
        self.ratio = units[0] * np.exp2(units[1] - at_ends[1]) if isinstance(solver.mode, WIDE) else units[0]

        marked, found = np.zeros(self.graph.n, bool), np.empty(self.graph.n, np.int64)
        self.above = found[: with_ancestors(self.graph.pattern, self.graph.subtree_starts, self.states, marked, found)]
        self.rows = self.graph.descending

    def spread(self, y: Floats, made: Floats) -> Floats:
        """Turn the right side in y into y itself, and return μ. y⁰_T needs only the ancestors of T."""
        self._push(self.rows, y)
        self._pull(self.above, y, self.spare)
        stopped = self.arrivals.solved(self.targets, self.spare[0, self.cells] * self.ratio, transposed=True)
        _clear(self.above, self.spare)
        np.subtract.at(self.spare[0], self.cells, stopped / self.ratio)
        self._push(self.above, self.spare)
        _add_rows(self.above, self.spare, y)
        self._pull(self.rows, y, y)
        return stopped[self.in_t]

    def passages(self, y: Floats, arriving: Floats, made: Floats, weight: Floats, tally: Floats) -> Floats:
        """Turn y into passages and tally them. Returns the right angles turned on the way to each target."""
        graph, mode, lanes, cells = self.graph, self.solver.mode, self.lanes[self.in_t], self.cells[self.in_t]
        # Nobody goes on from a target, so all that these cells hold is rounding.
        lane, place = graph.leaving.of(self.targets)
        y[0, cells] = y[0, graph.leaving.members[place] * LANES + lane] = 0.0
        sums = np.empty((3, LANES))
        _follow_steps(mode, graph.arc_start, graph.head, self.solver.arcs, graph.angle, self.rows, self.x, y, sums)
        visits, steps, turned = sums
        # Inconsistent ties show as flow that misses its target, or that leaves a state by no step.
        if isinstance(mode, LIMIT) and not (
            np.all(np.abs(np.bincount(lanes, arriving, LANES) - made) <= 1e-10 * made)
            and abs(visits.sum() - steps.sum()) <= 1e-11 * visits.sum()
        ):
            raise OutOfRange
        y[0, cells] = arriving
        _add_totals(self.rows, y, weight, tally)
        return np.asarray(turned)

    def log_likelihoods(self, sources: Ints, trips: Floats) -> Floats:
        """Σ_s Q_st log x_s for each target."""
        numbers = self.x.reshape(len(self.x), -1, LANES)[:, self.graph.start[sources]]
        reached = numbers[0] > 0
        logs = np.log(numbers[0], where=reached, out=np.zeros(reached.shape))
        if isinstance(self.solver.mode, WIDE):
            logs += np.where(reached, numbers[1], 0.0) * math.log(2)
        return np.asarray(np.einsum("st,st->t", trips.reshape(-1, LANES)[sources], logs))

    def own_visits(self, sources: Ints, trips: Floats) -> Floats:
        """For each source and target, the visits of their trips to the source: one, and one for each return.

        Stopping at T takes one term from Z for each member, and each costs two solves.
        """
        graph, solver, x, spare = self.graph, self.solver, self.x, self.spare
        starts, (source, place) = graph.start[sources], graph.entering.of(sources)
        back, mantissas = graph.entering.members[place], x[0].reshape(-1, LANES)
        by_source = sp.csr_array((np.ones(len(back)), (source, np.arange(len(back)))), (len(sources), len(back)))
        visits = by_source @ (self.arrivals.from_start[back, None] * self._relative(x, back, starts[source]))
        rank = self.members - self.arrivals.ends.start[self.targets][self.lanes]
        for k in range(rank.max(initial=-1) + 1):
            now = rank == k
            solver.solve(self.states[now], self.lanes[now], self.arrivals.units.take(self.members[now], axis=1), spare)
            column = self._relative(spare, starts, starts)
            spare[0] = 0.0
            np.add.at(spare[0], self.cells, self.arrivals.solved(self.targets, 1.0 * now, transposed=True) / self.ratio)
            self._push(self.above, spare)
            self._pull(self.rows, spare, spare)
            visits -= column * (by_source @ (spare[0].reshape(-1, LANES)[back] * mantissas[back]))
        return np.asarray((visits + (mantissas[starts] > 0)) * trips.reshape(-1, LANES)[sources])

    def _relative(self, block: Floats, states: Ints, bases: Ints) -> Floats:
        out = np.empty((len(states), LANES))
        _divide(self.solver.mode, block, states, self.x, bases, out)
        return out

    def _push(self, rows: Ints, y: Floats) -> None:
        _push(self.solver.mode, self.graph.pattern, self.solver.upper, rows, self.x, y)

    def _pull(self, rows: Ints, pushed: Floats, y: Floats) -> None:
        solver = self.solver
        _pull(solver.mode, self.graph.pattern, solver.lower, solver.inverse_pivot, rows, self.x, pushed, y)


def _inject_all(graph: ArcGraph, sources: Ints, trips: Floats, x: Floats, y: Floats) -> Floats:
    made = np.empty(LANES)
    _clear(graph.descending, y)
    _inject(sources, graph.start, trips, x, y, made)
    return made


@kernel
def _inject(sources: Ints, start: Ints, trips: Floats, x: Floats, y: Floats, made: Floats) -> None:
    weight = repeat(0.0)
    for s in sources:
        m, q = load(x, start[s] * LANES), load(trips, s * LANES)
        store(y, start[s] * LANES, if_less(0.0, m, q / m, 0.0))
        weight = weight + if_less(0.0, m, q, 0.0)
    store(made, 0, weight)


@kernel
def _clear(rows: Ints, y: Floats) -> None:
    for i in rows:
        store(y, i * LANES, repeat(0.0))


@kernel
def _add_rows(rows: Ints, more: Floats, y: Floats) -> None:
    for i in rows:
        store(y, i * LANES, load(y, i * LANES) + load(more, i * LANES))


@kernel
def _push(mode: Mode, pattern: Pattern, upper: Floats, rows: Ints, x: Floats, y: Floats) -> None:
    """(I − U)⁻ᵀ in place. `rows` descend, and hold the ancestors of each."""
    start, later = pattern.start, pattern.later
    for k in range(len(rows) - 1, -1, -1):
        i = rows[k]
        x_i, y_i = row(mode, x, i), load(y, i * LANES)
        for p in range(start[i], start[i + 1]):
            j = np.int64(later[p])
            store(y, j * LANES, load(y, j * LANES) + _carried(mode, one(mode, upper, p), x_i, row(mode, x, j), y_i))


@kernel
def _pull(
    mode: Mode, pattern: Pattern, lower: Floats, inverse_pivot: Floats, rows: Ints, x: Floats, pushed: Floats, y: Floats
) -> None:
    """y = (I − L)⁻ᵀ D⁻¹ `pushed`, in those rows."""
    start, later = pattern.start, pattern.later
    for i in rows:
        x_i, y_i = row(mode, x, i), load(pushed, i * LANES) * inverse_pivot[i]
        for p in range(start[i + 1] - 1, start[i] - 1, -1):
            j = np.int64(later[p])
            y_i = y_i + _carried(mode, one(mode, lower, p), row(mode, x, j), x_i, load(y, j * LANES))
        store(y, i * LANES, y_i)


@kernel
def _follow_steps(
    mode: Mode, arc_start: Ints, head: Ints, arcs: Floats, angle: Floats, rows: Ints, x: Floats, y: Floats, sums: Floats
) -> None:
    """Replace y by x y. `sums` gets its total, that of the flows over all steps, and that of the angles in them."""
    visits = steps = turned = repeat(0.0)
    for i in rows:
        x_i, y_i = row(mode, x, i), load(y, i * LANES)
        for arc in range(arc_start[i], arc_start[i + 1]):
            x_j = row(mode, x, head[arc])
            flow = _carried(mode, one(mode, arcs, arc), x_i, x_j, y_i * x_j[0])
            steps, turned = steps + flow, turned + flow * angle[arc]
        store(y, i * LANES, x_i[0] * y_i)
        visits = visits + x_i[0] * y_i
    store(sums, 0, visits)
    store(sums, LANES, steps)
    store(sums, 2 * LANES, turned)


@kernel
def _add_totals(rows: Ints, passages: Floats, weight: Floats, tally: Floats) -> None:
    for i in rows:
        tally[i] += total(load(passages, i * LANES) * load(weight, 0))


@kernel
def _add_variances(groups: Groups, passages: Floats, contrast: Floats, variances: Floats) -> None:
    for k in range(len(variances)):
        flows = repeat(0.0)
        for p in range(groups.start[k], groups.start[k + 1]):
            flows = flows + load(passages, groups.members[p] * LANES)
        differences = pair_sums(flows * load(contrast, 0))
        variances[k] += total(differences * differences)


@kernel
def _divide(mode: Mode, block: Floats, states: Ints, x: Floats, bases: Ints, out: Floats) -> None:
    for k in range(len(states)):
        base = row(mode, x, bases[k])
        store(out, k * LANES, at(mode, row(mode, block, states[k]), base) * inverse(base[0]))
