"""The trips that pass some links at least once.

Let Z′ have w = 0 on those links, and all other chances as they are. Of the trip s→t, the part
ρ = (z′_st / z′_tt) / (z_st / z_tt) avoids them. So the flows of the rest are those of Q on Z, less those of ρQ on Z′.
A trip whose ρ is 1 to within rounding is left out of both, where it would only add noise.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import (
    LANES,
    aligned,
    if_less,
    largest,
    load,
    maximum,
    minimum,
    repeat,
    store,
    total,
)
from rspcore.engine.arithmetic.numbers import TINY, WIDE, Mode, at, row, times
from rspcore.engine.graphs.arc_graph import ArcGraph
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.simple.local import LocalWork, local_jobs
from rspcore.engine.simple.surroundings import Shadow, Surroundings
from rspcore.engine.solving.solve import OutOfRange, Solver
from rspcore.engine.solving.system import System
from rspcore.engine.trips.demand import Demand
from rspcore.engine.trips.sampling import Ends
from rspcore.engine.turns.arrivals import Arrivals
from rspcore.engine.turns.block import Trips
from rspcore.engine.via.legs import PlainLeg, TurnLeg, flow_count

#: A smaller part of a trip than this cannot be told from rounding in ρ.
FAINT = 1e-13
#: Trips are of three kinds, by how many of their ends are inside.
KINDS = 3


class Tally(NamedTuple):
    """The parts of a job's one flat array."""

    sums: Floats  #: all trips that are made, and those of them of which some part passes
    passing: Floats  #: the trips that pass, by kind
    starts: Floats  #: the same by source
    ends: Floats  #: and by target
    avoiding: Floats  #: the flows on Z′
    flows: Floats  #: those on Z, a row for each kind


@dataclass(frozen=True, eq=False)
class Side:
    """Z or Z′: a structure or an `ArcGraph`. Only the paper's walker needs `work`, for its edges."""

    structure: Structure
    work: LocalWork | None

    def leg(
        self, system: System, solver: Solver, targets: Ends, trips: Trips, x: Floats, around: Surroundings | None
    ) -> PlainLeg | TurnLeg:
        around = None if solver.grounded else around  # Where the factors are grounded, walkers go everywhere.
        if self.work is None:
            return TurnLeg(solver, system.derived(Arrivals, solver), targets, trips, x, around)
        return PlainLeg(solver, self.work, targets, trips, x, around)

    def on_states(self, nodes: Mask) -> Mask:
        return self.structure.at_nodes(nodes) if isinstance(self.structure, ArcGraph) else nodes

    def like(self, solver: Solver, system: System) -> tuple[System, Solver]:
        """Our factors in the arithmetic of another's, since their numbers are to be divided."""
        ours = Solver(self.structure, solver.beta, solver.mode, system.monitor)
        return System(self.structure, system.beta, system.monitor), ours


@dataclass(frozen=True, eq=False)
class ViaWork:
    """`avoiding` is None where no link is left. The targets of one block are all inside, or all outside."""

    demand: Demand
    targets: Ends
    inside: Mask
    whole: Side
    avoiding: Side | None
    #: For each node, its number in `avoiding`.
    there: Ints

    def jobs(self, structure: Structure) -> list[range]:
        blocks, size = len(self.targets.nodes), 4 if structure.entries < 1e6 else 1
        if self.demand.local:
            return local_jobs(blocks, structure.n)
        return [range(first, min(first + size, blocks)) for first in range(0, blocks, size)]

    def blocks_held(self, structure: Structure) -> int:
        return 6

    def parts(self, flat: Floats) -> Tally:
        *first, flows = np.split(flat, np.cumsum(self._sizes())[:-1])
        return Tally(*first, flows.reshape(KINDS, -1))  # type: ignore[call-arg]

    def run(self, system: System, job: range) -> Floats:
        flat, demand, around, shadow = np.zeros(sum(self._sizes())), self.demand, None, None
        if demand.local:
            targets = self.targets.nodes[job].ravel()
            around = Surroundings(system.structure, system.beta, demand, targets, self.whole.on_states)
            demand = around.demand
            if (side := self.avoiding) is not None:
                back = np.empty_like(self.there)
                back[self.there] = np.arange(len(back))
                shadow = Shadow(around, side.structure, lambda nodes: side.on_states(nodes[back]))
        trips, avoided = aligned(2, len(self.there) * LANES)
        for block in job:
            system.monitor.check()
            ends = self.targets.block(block)
            task = partial(self._add_block, system, demand, (around, shadow), ends, trips, avoided, self.parts(flat))
            system.attempt(task, near=demand.is_near(system.beta))
        system.drop_huge_blocks()
        return flat

    def _sizes(self) -> list[int]:
        n, avoiding = len(self.there), 0 if self.avoiding is None else flow_count(self.avoiding.structure)
        return [2, KINDS, n, n, avoiding, KINDS * flow_count(self.whole.structure)]

    def _add_block(
        self,
        system: System,
        demand: Demand,
        arounds: tuple[Surroundings | None, Surroundings | None],
        targets: Ends,
        trips: Floats,
        avoided: Floats,
        tally: Tally,
        solver: Solver,
    ) -> None:
        """Nothing is tallied before the last step that can ask for wider arithmetic."""
        other_system, other = system, solver
        if self.avoiding is not None:
            other_system, other = system.derived(self.avoiding.like, solver, system)
        with system.blocks(solver, 2) as (x, y), other_system.blocks(other, 2) as (other_x, other_y):
            sources = demand.rows(targets.nodes, trips)
            there, ends = self.there[sources], targets._replace(nodes=self.there[targets.nodes])
            leg = other_leg = self.whole.leg(system, solver, targets, Trips(sources, trips), x, arounds[0])
            if self.avoiding is not None:
                other_leg = self.avoiding.leg(other_system, other, ends, Trips(there, avoided), other_x, arounds[1])
            sums, by_source = np.empty((5, LANES)), np.empty((2, len(sources)))
            numbers = (Numbers(each.starts, each.x, each.own) for each in (leg, other_leg))
            rows = sources, there, self.inside, float(self.avoiding is not None), targets.weight
            _sift(solver.mode, *numbers, *rows, trips, avoided, sums, by_source)
            if sums[4].any() and demand.local and not isinstance(solver.mode, WIDE):
                raise OutOfRange
            starts, some_avoid = by_source
            kind, found = int(self.inside[targets.nodes[0]]), []
            for more in (0, 1):
                if len(chosen := sources[(starts > 0) & (self.inside[sources] == more)]):
                    found.append((tally.flows[kind + more], leg.flows(Trips(chosen, trips), y)))
            if len(chosen := there[(starts > 0) & (some_avoid > 0)]):
                found.append((tally.avoiding, other_leg.flows(Trips(chosen, avoided), other_y)))
        for part, flows in found:
            part += flows
        tally.sums[:] += sums[:2] @ targets.weight
        tally.passing[kind : kind + 2] += sums[2:4] @ targets.weight
        tally.starts[sources] += starts
        np.add.at(tally.ends, targets.nodes, (sums[2] + sums[3]) * targets.weight)


class Numbers(NamedTuple):
    starts: Ints
    x: Floats
    own: Floats


@kernel
def _sift(
    mode: Mode,
    whole: Numbers,
    other: Numbers,
    sources: Ints,
    there: Ints,
    inside: Mask,
    counts: float,
    weight: Floats,
    trips: Floats,
    avoided: Floats,
    sums: Floats,
    by_source: Floats,
) -> None:
    """Keep in `trips` those of which some part passes, and put ρQ in `avoided`. ρ is multiplied by `counts`.

    `sums` gets by lane: all trips; those that are kept; what passes from outside, and from inside; and the trips whose
    X is too small to divide by. `by_source` gets what passes, and the most that is avoided.
    """
    made = kept = outer = inner = lost = repeat(0.0)
    own, other_own = row(mode, whole.own, 0), row(mode, other.own, 0)
    for k in range(len(sources)):
        s, x = sources[k], row(mode, whole.x, whole.starts[k])
        sent = load(trips, s * LANES)
        lost = maximum(lost, if_less(x[0], TINY, sent, 0.0))
        sent = if_less(0.0, x[0], sent, 0.0)
        level = times(x, other_own)
        ratio = at(mode, times(row(mode, other.x, other.starts[k]), own), level) / level[0] * counts
        ratio = minimum(if_less(0.0, sent, ratio, 0.0), 1.0)
        made = made + sent
        sent = if_less(ratio, 1.0 - FAINT, sent, 0.0)
        avoiding = if_less(1e-18, ratio, sent * ratio, 0.0)
        passing = sent - avoiding
        store(trips, s * LANES, sent)
        store(avoided, there[k] * LANES, avoiding)
        kept = kept + sent
        if inside[s]:
            inner = inner + passing
        else:
            outer = outer + passing
        by_source[0, k], by_source[1, k] = total(passing * load(weight, 0)), largest(avoiding)
    store(sums, 0, made)
    store(sums, LANES, kept)
    store(sums, 2 * LANES, outer)
    store(sums, 3 * LANES, inner)
    store(sums, 4 * LANES, lost)
