"""The trips that pass some links at least once.

Let Z′ have w = 0 on those links, and all other chances as they are. Of the trip s→t, the part
ρ = (z′_st / z′_tt) / (z_st / z_tt) avoids them. So the flows of the rest are those of Q on Z, less those of ρQ on Z′.
A trip whose ρ is 1 to within rounding is left out of both, where it would only add noise.
"""

from dataclasses import dataclass
from functools import cached_property, partial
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
    repeat,
    store,
    total,
)
from rspcore.engine.arithmetic.numbers import TINY, WIDE, Mode, at, inverse, row, times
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
        tally, (trips, avoided) = self.parts(flat), aligned(2, len(self.there) * LANES)
        for block in job:
            system.monitor.check()
            ends = self.targets.block(block)
            task = partial(self._add_block, system, demand, (around, shadow), ends, trips, avoided, tally)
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
            sources, there, sent, outer = self._every, self.there, demand.q, trips
            if self._all_rows:
                # The solves take every row, so the trips are written where they are needed.
                sent, outer, avoided = sent if demand.product else demand.block(targets.nodes, trips), y[0], other_y[0]
            else:
                sent, sources = trips, demand.rows(targets.nodes, trips)
                there = self.there[sources]
            leg = other_leg = self.whole.leg(system, solver, targets, Trips(sources, trips), x, arounds[0])
            if self.avoiding is not None:
                ends = targets._replace(nodes=self.there[targets.nodes])
                other_leg = self.avoiding.leg(other_system, other, ends, Trips(there, avoided), other_x, arounds[1])
            sums, starts, chosen = np.empty((8, LANES)), np.empty(len(sources)), np.empty((3, len(sources)), np.int64)
            counts = _sift(
                *(solver.mode, leg.starts, leg.x, leg.own, other_leg.starts, other_leg.x, other_leg.own),
                *(float(self.avoiding is not None), sources, there, self.inside, targets.weight, sent),
                *(self._all_rows, outer, trips, avoided, chosen, sums, starts),
            )
            if demand.local and sums[4].any() and not isinstance(solver.mode, WIDE):
                raise OutOfRange
            kind = int(self.inside[targets.nodes[0]])
            passes = (
                (tally.flows[kind], leg, outer, y),
                (tally.flows[kind + 1], leg, trips, y),
                (tally.avoiding, other_leg, avoided, other_y),
            )
            found = [
                (part, each.flows(Trips(rows[:count], block), arriving, out))
                for (part, each, block, out), rows, count, arriving in zip(
                    passes, chosen, counts, sums[5:], strict=True
                )
                if count
            ]
        for part, flows in found:
            part += flows
        if sent is demand.q:  # It counts a target's trip to itself, all of which avoids the links.
            sums[0] -= sent[targets.nodes]
        tally.sums[:] += sums[:2] @ targets.weight
        tally.passing[kind : kind + 2] += sums[2:4] @ targets.weight
        tally.starts[slice(None) if self._all_rows else sources] += starts
        np.add.at(tally.ends, targets.nodes, (sums[2] + sums[3]) * targets.weight)

    @cached_property
    def _all_rows(self) -> bool:
        return self.whole.work is not None and self.avoiding is not None and not self.demand.local

    @cached_property
    def _every(self) -> Ints:
        return np.arange(len(self.there))


@kernel
def _sift(
    mode: Mode,
    rows: Ints,
    x: Floats,
    own: Floats,
    other_rows: Ints,
    other_x: Floats,
    other_own: Floats,
    factor: float,
    sources: Ints,
    there: Ints,
    inside: Mask,
    weight: Floats,
    trips: Floats,
    divided: bool,
    outer: Floats,
    inner: Floats,
    avoided: Floats,
    chosen: Ints,
    sums: Floats,
    starts: Floats,
) -> tuple[int, int, int]:
    """Put the trips of which some part passes in `outer` or `inner`, by their source, and ρQ in `avoided`.

    `trips` is a block or a number for each node, and ρ is multiplied by `factor`. The rows of `chosen` list the sources
    that have any trips in those three, and their counts are returned. `starts` gets what passes from each source.
    `sums` gets by lane: all trips; those that are kept; what passes from outside, and from inside; the trips whose
    X is too small to divide by; and the sums of the three blocks. If `divided`, `outer` and `avoided` are over their X.
    """
    made = kept = from_outside = from_inside = lost = in_outer = in_inner = in_avoided = repeat(0.0)
    own_t, other_t = row(mode, own, 0), row(mode, other_own, 0)
    scale = factor * inverse(other_t[0])
    outers = inners = avoiders = 0
    for k in range(len(sources)):
        s, x_s = sources[k], row(mode, x, rows[k])
        sent = load(trips, s * LANES) if len(trips) > len(inside) else repeat(trips[s])
        lost = maximum(lost, if_less(x_s[0], TINY, sent, 0.0))
        sent = if_less(0.0, x_s[0], sent, 0.0)
        made = made + sent
        other_s, over_x = row(mode, other_x, other_rows[k]), inverse(x_s[0])
        ratio = at(mode, times(other_s, own_t), times(x_s, other_t)) * over_x * scale
        sent = if_less(ratio, 1.0 - FAINT, sent, 0.0)
        avoiding = if_less(0.0, sent, if_less(1e-18, ratio, sent * ratio, 0.0), 0.0)
        passing = sent - avoiding
        kept, starts[k] = kept + sent, total(passing * load(weight, 0))
        in_avoided = in_avoided + avoiding
        store(avoided, there[k] * LANES, if_less(0.0, avoiding, avoiding / other_s[0], 0.0) if divided else avoiding)
        if inside[s]:
            store(outer, s * LANES, repeat(0.0))
            store(inner, s * LANES, sent)
            in_inner, from_inside, chosen[1, inners] = in_inner + sent, from_inside + passing, s
            inners += starts[k] > 0
        else:
            store(outer, s * LANES, sent * over_x if divided else sent)
            in_outer, from_outside = in_outer + sent, from_outside + passing
            chosen[0, outers], chosen[2, avoiders] = s, there[k]
            outers += starts[k] > 0
            avoiders += starts[k] > 0 and largest(avoiding) > 0
    store(sums, 0, made)
    store(sums, LANES, kept)
    store(sums, 2 * LANES, from_outside)
    store(sums, 3 * LANES, from_inside)
    store(sums, 4 * LANES, lost)
    store(sums, 5 * LANES, in_outer)
    store(sums, 6 * LANES, in_inner)
    store(sums, 7 * LANES, in_avoided)
    return outers, inners, avoiders
