"""The jobs of the turn walk: blocks of targets, whose passages are tallied by state."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import LANES, aligned, load, pair_sums, repeat, total
from rspcore.engine.graphs.arc_graph import ArcGraph, Groups
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.simple.local import local_jobs
from rspcore.engine.simple.surroundings import Surroundings
from rspcore.engine.solving.solve import Solver
from rspcore.engine.solving.system import System
from rspcore.engine.trips.demand import Demand
from rspcore.engine.trips.sampling import Ends
from rspcore.engine.turns.arrivals import Arrivals
from rspcore.engine.turns.block import Trips, TurnBlock

T = TypeVar("T")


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

    @property
    def local(self) -> bool:
        """Whether a block may keep to the states near its trips."""
        return self.demand.local and self.endpoints

    def attempt(self, system: System, task: Callable[[Solver], T]) -> T:
        return system.attempt(task, near=self.local and self.demand.is_near(system.beta))

    def jobs(self, structure: Structure) -> list[range]:
        if self.local:
            return local_jobs(len(self.targets.nodes), structure.n)
        blocks, size = len(self.targets.nodes), 4 if structure.entries < 1e6 else 1
        return [range(first, min(first + size, blocks)) for first in range(0, blocks, size)]

    def blocks_held(self, structure: Structure) -> int:
        return 2 if self.endpoints else 3

    def parts(self, structure: Structure, flat: Floats) -> Tally:
        return Tally(*np.split(flat, np.cumsum(self._sizes(structure))[:-1]))

    def run(self, system: System, job: range) -> Floats:
        graph, flat = system.structure, np.zeros(sum(self._sizes(system.structure)))
        assert isinstance(graph, ArcGraph)
        tally, trips, around = self.parts(graph, flat), aligned(len(self.demand.q) * LANES), None
        if self.local:
            around = Surroundings(graph, system.beta, self.demand, self.targets.nodes[job].ravel(), graph.at_nodes)
        for block in job:
            system.monitor.check()
            targets = self.targets.block(block)
            sources = (around.demand if around else self.demand).rows(targets.nodes, trips)
            self.attempt(system, partial(self._add_block, system, around, targets, Trips(sources, trips), tally))
        if self.local:
            system.drop_huge_blocks()
        return flat

    def _sizes(self, structure: Structure) -> list[int]:
        groups = 0 if self.groups is None else len(self.groups.start) - 1
        return [3, structure.n, 0 if self.endpoints else len(self.demand.q), groups]

    def _add_block(
        self, system: System, around: Surroundings | None, targets: Ends, trips: Trips, tally: Tally, solver: Solver
    ) -> None:
        arrivals = system.derived(Arrivals, solver)
        with system.blocks(solver, self.blocks_held(system.structure)) as (x, y, *spare):
            # Where the factors are grounded, walkers go everywhere.
            block = TurnBlock(solver, arrivals, targets.nodes, trips, x, None if solver.grounded else around)
            made, turned = block.passages(y)
            logs = block.log_likelihoods() if self.entropy else np.zeros(LANES)
            tally.sums[:] += np.array([made, turned, logs]) @ targets.weight
            add_totals(block.patch.rows, y, targets.weight, tally.passages)
            if not self.endpoints:
                own = block.own_visits(*spare)
                tally.own[trips.sources] += np.einsum("st,t->s", own, targets.weight)
                y[0].reshape(-1, LANES)[block.graph.start[trips.sources]] = -own
            if self.groups is not None:
                _add_variances(self.groups, block.patch.marked, y, targets.contrast, tally.variances)


@kernel
def add_totals(rows: Ints, passages: Floats, weight: Floats, tally: Floats) -> None:
    for i in rows:
        tally[i] += total(load(passages, i * LANES) * load(weight, 0))


@kernel
def _add_variances(groups: Groups, marked: Mask, passages: Floats, contrast: Floats, variances: Floats) -> None:
    for k in range(len(variances)):
        flows = repeat(0.0)
        for p in range(groups.start[k], groups.start[k + 1]):
            if marked[groups.members[p]]:
                flows = flows + load(passages, groups.members[p] * LANES)
        differences = pair_sums(flows * load(contrast, 0))
        variances[k] += total(differences * differences)
