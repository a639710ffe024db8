"""One block of targets for either walk, in two steps: X first, and then the flows of whichever trips are chosen."""

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.arithmetic.numbers import pack
from rspcore.engine.graphs.arc_graph import ArcGraph
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.simple.blocks import Block, add_flows, spread_injected
from rspcore.engine.simple.local import LocalWork, solved_patch
from rspcore.engine.simple.surroundings import Surroundings
from rspcore.engine.solving.solve import Solver, own_lanes
from rspcore.engine.trips.sampling import Ends
from rspcore.engine.turns.arrivals import Arrivals
from rspcore.engine.turns.block import Trips, TurnBlock
from rspcore.engine.turns.work import add_totals


def flow_count(structure: Structure) -> int:
    """The length of a leg's flows: the states and the right angles turned, or the columns of `SimpleWork`'s tally."""
    return structure.n + 1 if isinstance(structure, ArcGraph) else len(structure.link_edges.tail) + structure.n + 2


class PlainLeg:
    """The paper's walker. Making one fills x, which is `own` at the targets; `starts` are the rows of the sources."""

    def __init__(
        self, solver: Solver, work: LocalWork, targets: Ends, trips: Trips, x: Floats, around: Surroundings | None
    ) -> None:
        self._solver, self._work, self._targets, self.x, self.starts = solver, work, targets, x, trips.sources
        self._patch = None if around is None else solved_patch(solver, around, targets.nodes, *trips, x)
        if around is None:
            solver.towards(targets.nodes, x)
        self.own = own_lanes(x, targets.nodes)

    def flows(self, trips: Trips, arriving: Floats, y: Floats) -> Floats:
        """For some of the sources that it was made with, whose trips to each target add up to `arriving`.

        Without a patch the trips may be y itself, which then holds Q / X in every row.
        """
        solver, targets, x = self._solver, self._targets, self.x
        tally = self._work.new_tally(solver.structure)
        if self._patch is None:
            if not np.may_share_memory(trips.block, y):
                y[0] = 0.0
                sent, base = (each.reshape(-1, LANES)[trips.sources] for each in (trips.block, x[0]))
                y[0].reshape(-1, LANES)[trips.sources] = np.divide(sent, base, out=sent, where=sent > 0)
            spread_injected(solver, targets.nodes, arriving, x, y)
            block = Block(x, y, y, y[:0], y[:0])
            add_flows(solver.mode, solver.structure.link_edges, solver.arcs, block, targets, tally)
        else:
            self._work.add_trips(solver, self._patch, targets, *trips, x, y, tally)
        return np.asarray(tally[0])


class TurnLeg:
    """The same for the turn walk."""

    def __init__(
        self, solver: Solver, arrivals: Arrivals, targets: Ends, trips: Trips, x: Floats, around: Surroundings | None
    ) -> None:
        self._block, self._weight = TurnBlock(solver, arrivals, targets.nodes, trips, x, around), targets.weight
        self.x, self.starts, self.own = x, self._block.graph.start[trips.sources], pack(solver.mode, np.ones(LANES))

    def flows(self, trips: Trips, arriving: Floats, y: Floats) -> Floats:
        block, tally = self._block, np.zeros(flow_count(self._block.graph))
        block.sources, block.trips = trips
        tally[-1] = block.passages(y)[1] @ self._weight
        add_totals(block.patch.rows, y, self._weight, tally)
        return tally
