"""The jobs of closeness: blocks of targets, whose trips and costs are tallied by source."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import LANES, if_less, load, pair_sums, store, total
from rspcore.engine.arithmetic.numbers import FAR, LIMIT, Mode, is_limit, row
from rspcore.engine.closeness.costs import Overrun, plain_costs, turning_costs, whole_patch
from rspcore.engine.graphs.arc_graph import ArcGraph
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.simple.dense import dense_inverse
from rspcore.engine.simple.local import follow_walkers, local_jobs, solved_patch
from rspcore.engine.simple.surroundings import Surroundings
from rspcore.engine.solving.solve import Solver
from rspcore.engine.solving.system import System
from rspcore.engine.solving.walk import cost_unit, paid_costs
from rspcore.engine.trips.demand import Demand
from rspcore.engine.trips.sampling import Ends
from rspcore.engine.turns.arrivals import Arrivals
from rspcore.engine.turns.block import Trips, TurnBlock
from rspcore.progress import Monitor

STAGE = "Computing closeness"
#: The rows of a tally, which has a column for each source: its trips, their cost, and the size of what was subtracted
#: to find that. A sample adds the squared weights of the trips, and the covariances of the first two rows.
TRIPS, COST, SIZE, SQUARES, TRIPS_TRIPS, TRIPS_COST, COST_COST = range(7)

#: At β = ∞ x holds the costs itself.
_NO_OVERRUN = Overrun(np.zeros(LANES), np.zeros(LANES))


@dataclass(frozen=True, eq=False)
class CostWork:
    """On a network's `Structure`, or on its `ArcGraph`. Costs are tallied in that structure's `cost_unit`."""

    demand: Demand
    targets: Ends
    sampled: bool

    def jobs(self, structure: Structure) -> list[range]:
        if self.demand.local:
            return local_jobs(len(self.targets.nodes), structure.n)
        blocks, size = len(self.targets.nodes), 4 if structure.entries < 1e6 else 1
        return [range(first, min(first + size, blocks)) for first in range(0, blocks, size)]

    def blocks_held(self, structure: Structure) -> int:
        return 4

    def run(self, system: System, job: range) -> Floats:
        structure, demand, n = system.structure, self.demand, len(self.demand.q)
        tally, around = np.zeros((COST_COST + 1 if self.sampled else SIZE + 1, n)), None
        starts = structure.start if isinstance(structure, ArcGraph) else np.arange(n)
        if demand.local:
            on_states = [structure.at_nodes] if isinstance(structure, ArcGraph) else []
            around = Surroundings(structure, system.beta, demand, self.targets.nodes[job].ravel(), *on_states)
            demand = around.demand

        def add(targets: Ends, solver: Solver) -> None:
            with system.blocks(solver, 4) as (x, g, (weights, *_), (made, *_)):
                sources = demand.rows(targets.nodes, weights)
                # Where the factors are grounded, walkers go everywhere.
                near = None if solver.grounded else around
                if near is not None:
                    # The patch must hold the walks of every trip, however little it weighs beside the others.
                    _mark(sources, weights, made)
                overrun = _solve(system, solver, near, targets.nodes, Trips(sources, made), x, g)
                _add_costs(solver.mode, sources, starts, weights, x, g, overrun, targets, tally)

        for block in job:
            system.monitor.check()
            system.attempt(partial(add, self.targets.block(block)), near=demand.is_near(system.beta))
        if demand.local:
            system.drop_huge_blocks()
        return tally


def _solve(
    system: System, solver: Solver, around: Surroundings | None, targets: Ints, trips: Trips, x: Floats, g: Floats
) -> Overrun:
    """Fill x and g. On a patch, g first holds the y of simple betweenness, which tells how far the patch must reach."""
    least = isinstance(solver.mode, LIMIT)
    if isinstance(system.structure, ArcGraph):
        block = TurnBlock(solver, system.derived(Arrivals, solver), targets, trips, x, around)
        if least:
            return _NO_OVERRUN
        if around is not None:
            block.follow_walkers(g)
        return turning_costs(block, system.derived(_arc_costs, solver), g)
    if around is None:
        solver.towards(targets, x)
        patch = system.derived(whole_patch, solver)
    else:
        patch = solved_patch(solver, around, targets, *trips, x)
        if not least:
            follow_walkers(patch, targets, *trips, x, g)
    return _NO_OVERRUN if least else plain_costs(system, patch, targets, system.derived(_arc_costs, solver), x, g)


def _arc_costs(solver: Solver) -> Floats:
    return paid_costs(solver.structure, solver.beta) / cost_unit(solver.structure)


def dense_tally(structure: Structure, beta: float, demand: Demand, monitor: Monitor) -> Floats | None:
    """The whole tally of a product of weights, from Z (C∘W) Z; None as for `dense_inverse`."""
    if (found := dense_inverse(structure, beta, monitor, STAGE)) is None:
        return None
    (w, z), q, r = found, demand.q, demand.r
    monitor.step(STAGE, 1 / 3)
    costs = structure.graph(w * paid_costs(structure, beta) / cost_unit(structure)).toarray() @ z
    monitor.step(STAGE, 2 / 3)
    costs = z @ costs
    costs /= z
    overrun = costs.diagonal().copy()
    costs -= overrun
    others = np.append(0.0, np.cumsum(r[:-1])) + np.append(np.cumsum(r[:0:-1])[::-1], 0.0)
    return np.asarray(q * np.array([others, costs @ r, np.maximum(overrun @ r - overrun * r, 0.0)]))


@kernel
def _mark(sources: Ints, weights: Floats, made: Floats) -> None:
    for s in sources:
        store(made, s * LANES, if_less(0.0, load(weights, s * LANES), 1.0, 0.0))


@kernel
def _add_costs(
    mode: Mode,
    sources: Ints,
    starts: Ints,
    weights: Floats,
    x: Floats,
    g: Floats,
    overrun: Overrun,
    targets: Ends,
    tally: Floats,
) -> None:
    for s in sources:
        m, _, least = row(mode, x, starts[s])
        trips = load(weights, s * LANES)
        trips = if_less(least, FAR, trips, 0.0) if is_limit(mode) else if_less(0.0, m, trips, 0.0)
        each = least if is_limit(mode) else load(g, starts[s] * LANES) / m - load(overrun.left, 0)
        paid, weight = if_less(0.0, trips, trips * each, 0.0), load(targets.weight, 0)
        weighed = trips * weight
        tally[TRIPS, s] += total(weighed)
        tally[COST, s] += total(paid * weight)
        tally[SIZE, s] += total(weighed * load(overrun.size, 0))
        if len(tally) > SQUARES:
            contrast = load(targets.contrast, 0)
            more, dearer = pair_sums(trips * contrast), pair_sums(paid * contrast)
            tally[SQUARES, s] += total(weighed * weighed)
            tally[TRIPS_TRIPS, s] += total(more * more)
            tally[TRIPS_COST, s] += total(more * dearer)
            tally[COST_COST, s] += total(dearer * dearer)
