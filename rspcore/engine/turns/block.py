"""The turn walk's trips to a block of targets. arrivals.py has the small systems that give λ and μ.

    x = Z E_T λ      y = Zᵀ (Q / x at the starts, less μ on T)      passages = x y off T, and μ on T

As in simple/blocks.py, y is held as a double in units of x's inverse exponent.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import LANES, if_less, largest, load, maximum, repeat, store
from rspcore.engine.arithmetic.numbers import LIMIT, TINY, WIDE, Mode, at, inverse, pack, row, unpack
from rspcore.engine.graphs.arc_graph import ArcGraph
from rspcore.engine.simple.blocks import check_ties, log_likelihoods, passages
from rspcore.engine.simple.pruned import Patch
from rspcore.engine.simple.surroundings import Surroundings
from rspcore.engine.solving.factor import overflow_error, trapped_error
from rspcore.engine.solving.solve import OutOfRange, Solver
from rspcore.engine.turns.arrivals import Arrivals

#: x must be 1 on T. What it is off by there bounds its relative error everywhere.
_WORST_ARRIVAL = 3e-10


class Trips(NamedTuple):
    """What `Demand.rows` gives."""

    sources: Ints
    block: Floats


class TurnBlock:
    """Making one fills x. Arrays by member run through the lanes in turn.

    Given surroundings, x and y are worked out only on `patch`, which grows to where the walkers go.
    """

    def __init__(
        self, solver: Solver, arrivals: Arrivals, targets: Ints, trips: Trips, x: Floats, around: Surroundings | None
    ) -> None:
        graph = solver.structure
        assert isinstance(graph, ArcGraph)
        self.solver, self.graph, self.arrivals, self.local = solver, graph, arrivals, around is not None
        self.targets, (self.sources, self.trips), self.x = targets, trips, x
        self.lanes, self.members = arrivals.ends.of(targets)
        self.states, self.in_t = arrivals.ends.members[self.members], ~arrivals.is_root[self.members]
        self.cells = self.states * LANES + self.lanes
        self.patch, self.above = self._solve(around)

        at_ends, units = x[:, self.cells], arrivals.units[:, self.members]
        off = np.abs(unpack(solver.mode, at_ends[:, self.in_t]) - 1).max(initial=0.0)
        if not off <= _WORST_ARRIVAL:
            raise trapped_error(solver.beta, solver.diagonal.max()) if off < math.inf else overflow_error()
        #: From the units of y to those of the small systems.
        self.ratio = units[0] * np.exp2(units[1] - at_ends[1]) if isinstance(solver.mode, WIDE) else units[0]

    def follow_walkers(self, y: Floats) -> tuple[Floats, Floats]:
        """Fill y, and grow a patch to where they go. Returns the trips to each target, and those by each state of T."""
        patch, x, made = self.patch, self.x, np.empty(LANES)
        patch.clear(y)
        divisible = _inject(self.sources, self.graph.start, self.trips, x, y, made)
        # On a patch nothing else tells underflow from a trip that banned turns prevent; a wide 0 is a true one.
        if not divisible and self.local and not isinstance(self.solver.mode, WIDE):
            raise OutOfRange
        patch.adjoint_up(x, y)
        arriving = self._stop(y)[self.in_t]
        patch.adjoint_down(x, y)
        if self.local:
            patch.grow(made, x, y)
        return made, arriving

    def passages(self, y: Floats) -> tuple[Floats, Floats]:
        """Fill y with the passages. Returns, for each target, the trips made and the right angles that they turn."""
        graph, mode, patch, x = self.graph, self.solver.mode, self.patch, self.x
        (made, arriving), sums = self.follow_walkers(y), np.empty((3, LANES))

        # Nobody goes on from a target, so all that these cells hold is rounding.
        (lanes, places), cells = graph.leaving.of(self.targets), self.cells[self.in_t]
        y[0, cells] = y[0, graph.leaving.members[places] * LANES + lanes] = 0.0
        steps = graph.arc_start, graph.head, self.solver.arcs, graph.angle
        _follow_steps(mode, *steps, patch.rows, patch.marked, x, y, sums)
        if isinstance(mode, LIMIT):
            check_ties(np.bincount(self.lanes[self.in_t], arriving, LANES) - made, made, sums[0].sum(), sums[1].sum())
        y[0, cells] = arriving
        return made, sums[2]

    def log_likelihoods(self) -> Floats:
        """Σ_s Q_st log x_s for each target."""
        mode, numbers = self.solver.mode, self.x.reshape(len(self.x), -1, LANES)[:, self.graph.start[self.sources]]
        return log_likelihoods(mode, self.trips.reshape(-1, LANES)[self.sources], numbers, pack(mode, np.ones(LANES)))

    def own_visits(self, spare: Floats) -> Floats:
        """For each source and target, the visits of their trips to the source: one, and one for each return.

        Stopping at T takes one term from Z for each member, and each costs two solves.
        """
        graph, arrivals, x = self.graph, self.arrivals, self.x
        starts, (source, places) = graph.start[self.sources], graph.entering.of(self.sources)
        back, mantissas = graph.entering.members[places], x[0].reshape(-1, LANES)
        by_source = sp.csr_array((np.ones(len(back)), (source, np.arange(len(back)))), (len(starts), len(back)))
        visits = by_source @ (arrivals.from_start[back, None] * self._over_x(x, back, starts[source]))
        rank = self.members - arrivals.ends.start[self.targets][self.lanes]
        for k in range(rank.max(initial=-1) + 1):
            now = rank == k
            self.solver.solve(self.states[now], self.lanes[now], arrivals.units.take(self.members[now], axis=1), spare)
            column = self._over_x(spare, starts, starts)
            spare[0] = 0.0
            self._send(arrivals.solved(self.targets, 1.0 * now, transposed=True), spare)
            self.patch.adjoint_down(x, spare)
            visits -= column * (by_source @ (spare[0].reshape(-1, LANES)[back] * mantissas[back]))
        return np.asarray((visits + (mantissas[starts] > 0)) * self.trips.reshape(-1, LANES)[self.sources])

    def _solve(self, around: Surroundings | None) -> tuple[Patch, Patch]:
        """Fill x. Returns the states where it is known, and the ancestors of T."""
        solver, graph, starts = self.solver, self.graph, self.graph.start[self.sources]
        right_side = self.states, self.lanes, self.arrivals.weights.take(self.members, axis=1)
        if around is None:
            solver.checked(*right_side, self.x)
            first = graph.subtree_starts
            return Patch(solver, first, np.arange(graph.n)), Patch(solver, first, self.states)
        while True:
            patch = around.patch(solver, np.concatenate([self.states, starts]))
            patch.solve(*right_side, self.x)
            if around.suffice(solver.mode, self.sources, self.trips, starts, self.x, 1.0):
                return patch, around.patch(solver, self.states, second=True)

    def _stop(self, y: Floats) -> Floats:
        """Halfway through the solve for y, find μ and take it off. Both touch only the ancestors of T."""
        above, held = self.above, np.empty((len(self.above.rows), LANES))
        _hold(above.rows, y, held)
        above.adjoint_down(self.x, y)
        stopped = self.arrivals.solved(self.targets, y[0, self.cells] * self.ratio, transposed=True)
        above.clear(y)
        self._send(-stopped, y)
        _add_back(above.rows, held, y)
        return stopped

    def _send(self, amounts: Floats, y: Floats) -> None:
        """The first half of the solve for walkers who set out from the members."""
        np.add.at(y[0], self.cells, amounts / self.ratio)
        self.above.adjoint_up(self.x, y)

    def _over_x(self, block: Floats, states: Ints, bases: Ints) -> Floats:
        out = np.empty((len(states), LANES))
        _divide(self.solver.mode, block, states, self.x, bases, out)
        return out


@kernel
def _inject(sources: Ints, start: Ints, trips: Floats, x: Floats, y: Floats, made: Floats) -> bool:
    """False if the x of some trip is 0 or all but."""
    weight = lost = repeat(0.0)
    for s in sources:
        m, sent = load(x, start[s] * LANES), load(trips, s * LANES)
        store(y, start[s] * LANES, if_less(0.0, m, sent / m, 0.0))
        weight, lost = weight + if_less(0.0, m, sent, 0.0), maximum(lost, if_less(m, TINY, sent, 0.0))
    store(made, 0, weight)
    return bool(largest(lost) == 0.0)


@kernel
def _hold(rows: Ints, y: Floats, held: Floats) -> None:
    for k in range(len(rows)):
        store(held, k * LANES, load(y, rows[k] * LANES))


@kernel
def _add_back(rows: Ints, held: Floats, y: Floats) -> None:
    for k in range(len(rows)):
        store(y, rows[k] * LANES, load(y, rows[k] * LANES) + load(held, k * LANES))


@kernel
def _follow_steps(
    mode: Mode,
    arc_start: Ints,
    head: Ints,
    arcs: Floats,
    angle: Floats,
    rows: Ints,
    marked: Mask,
    x: Floats,
    y: Floats,
    sums: Floats,
) -> None:
    """Replace y by x y. `sums` gets its total, that of the flows over all steps, and that of the angles in them."""
    visits = steps = turned = repeat(0.0)
    for i in rows:
        x_i, y_i = row(mode, x, i), load(y, i * LANES)
        for arc in range(arc_start[i], arc_start[i + 1]):
            if marked[head[arc]]:
                flow = passages(mode, arcs, arc, x_i, row(mode, x, head[arc]), y_i)
                steps, turned = steps + flow, turned + flow * angle[arc]
        store(y, i * LANES, x_i[0] * y_i)
        visits = visits + x_i[0] * y_i
    store(sums, 0, visits)
    store(sums, LANES, steps)
    store(sums, 2 * LANES, turned)


@kernel
def _divide(mode: Mode, block: Floats, states: Ints, x: Floats, bases: Ints, out: Floats) -> None:
    for k in range(len(states)):
        base = row(mode, x, bases[k])
        store(out, k * LANES, at(mode, row(mode, block, states[k]), base) * inverse(base[0]))
