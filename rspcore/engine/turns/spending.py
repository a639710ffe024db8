"""What the trips to each of a few targets cost, target by target, for either walk. A sample needs it for its error."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import LANES, aligned, repeat, store
from rspcore.engine.arithmetic.numbers import Mode, row
from rspcore.engine.graphs.arc_graph import ArcGraph
from rspcore.engine.graphs.structure import Edges, Structure
from rspcore.engine.simple.blocks import Block, edge_flows, spread
from rspcore.engine.solving.solve import Solver
from rspcore.engine.solving.system import System
from rspcore.engine.trips.demand import Demand
from rspcore.engine.turns.arrivals import Arrivals
from rspcore.engine.turns.block import Trips, TurnBlock


@dataclass(frozen=True, eq=False)
class SpendingWork:
    """The tally holds, by block and lane, the trips made, what they pay for links, and the right angles they turn.

    All three are over r_t. `cost` is that of a passage over each of `link_edges`, or into each state of an `ArcGraph`.
    """

    demand: Demand
    targets: Ints  #: of shape (blocks, LANES)
    cost: Floats

    def jobs(self, structure: Structure) -> list[int]:
        return list(range(len(self.targets)))

    def blocks_held(self, structure: Structure) -> int:
        return 3

    def run(self, system: System, job: int) -> Floats:
        tally = np.zeros((3, *self.targets.shape))
        task = self._turning if isinstance(system.structure, ArcGraph) else self._plain
        tally[:, job] = system.attempt(partial(task, system, self.targets[job], aligned(len(self.demand.q) * LANES)))
        return tally

    def _plain(self, system: System, targets: Ints, trips: Floats, solver: Solver) -> Floats:
        sums, edges = np.zeros((3, LANES)), system.structure.link_edges
        with system.blocks(solver, 2) as (x, y):
            solver.towards(targets, x)
            sums[0] = spread(solver, targets, self.demand.block(targets, trips), x, y)
            _add_up(solver.mode, edges, solver.arcs, self.cost, Block(x, y, y, y[:0], y[:0]), sums[1])
        return sums

    def _turning(self, system: System, targets: Ints, trips: Floats, solver: Solver) -> Floats:
        wanted = Trips(self.demand.rows(targets, trips), trips)
        with system.blocks(solver, 2) as (x, y):
            made, turned = TurnBlock(solver, system.derived(Arrivals, solver), targets, wanted, x, None).passages(y)
            return np.array([made, np.einsum("i,it->t", self.cost, y[0].reshape(-1, LANES)), turned])


@kernel
def _add_up(mode: Mode, edges: Edges, arcs: Floats, cost: Floats, block: Block, out: Floats) -> None:
    spent = repeat(0.0)
    for k in range(len(cost)):
        spent = spent + edge_flows(mode, edges, arcs, block, k, row(mode, block.x, edges.tail[k])) * cost[k]
    store(out, 0, spent)
