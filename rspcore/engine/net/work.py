"""Net flows, summed over tiles of `LANES` sources by `LANES` targets. No n×n array is ever held.

With a = w_ij X_jt and b = w_ji X_it, the net flow over an edge on the trip s→t is the absolute value of

    (z_si a − z_sj b) / X_st  −  (z_ti a − z_tj b) / X_tt  −  (v_i a − v_j b) / v_t · (z_st / X_st − z_tt / X_tt)

where z is the factored inverse and the last term belongs to grounded classes only. On undirected networks the
later terms cancel but for a remainder, in which a' and b' are made of z instead of X and d is the slack:

    (z_si a − z_sj b) / X_st  −  (v_i a' − v_j b') / v_t · (d z_st / X_st − 1)

tiles.py evaluates this for every trip. panels.py is much quicker, and serves exact sums unless a class is grounded
or β is as good as infinite.
"""

from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine.arithmetic.lanes import LANES, PART, aligned
from rspcore.engine.arithmetic.numbers import LIMIT
from rspcore.engine.graphs.locality import landmark_distances, order_in_blocks
from rspcore.engine.graphs.structure import Edges, Structure
from rspcore.engine.net.panels import Panel
from rspcore.engine.net.tiles import SCRATCH, Side, Terms, add_tile, peaks
from rspcore.engine.simple import blocks as simple
from rspcore.engine.solving.solve import Solver, own_lanes
from rspcore.engine.solving.system import System
from rspcore.engine.trips.demand import Demand
from rspcore.engine.trips.sampling import Ends, every

_PANEL = 8
#: So many take less time than ordering their ends would.
_FEW_TRIPS = 1e5
_TILE_EDGES_A_JOB, _PANEL_EDGES_A_JOB = 2e6, 1e8
_SAMPLED_PANEL_BYTES, _PANEL_BYTES = 2**28, 2**29


class Job(NamedTuple):
    sources: range
    targets: range


@dataclass(frozen=True, eq=False)
class NetWork:
    """Jobs whose tallies add up to a row for each edge, and then one for each node's own trips.

    Column 0 is the sum. If `sampled`, `LANES` more columns hold contrasts whose squares add up to its variance.
    A node's row takes `shares[k]` of the flow on edge k, for its tail and head; without shares it stays 0.
    A job solves for a panel of source blocks once and streams target blocks past it. Tiles without a trip
    are left out.
    """

    edges: Edges
    demand: Demand
    sources: Ends
    targets: Ends
    mirrored: bool = False  #: s→t and t→s have the same flows and weight, so half of the tiles suffice
    sampled: bool = False
    shares: Floats | None = None

    @classmethod
    def exact(cls, structure: Structure, edges: Edges, demand: Demand, shares: Floats | None = None) -> "NetWork":
        """For all trips. The closer a block's nodes lie, the fewer of its trips cross an edge against the majority."""
        mirrored = not structure.directed and demand.symmetric
        sources, targets = (every(np.arange(structure.n), weights) for weights in (demand.q, demand.r))
        work = cls(edges, demand, sources, targets, mirrored, shares=shares)
        if sources.nodes.size * targets.nodes.size <= _FEW_TRIPS:
            return work
        distances = landmark_distances(structure.graph(structure.arc_cost), structure.component)
        units = work._panel(structure) * LANES, LANES, PART

        def in_blocks(weights: Floats) -> Ends:
            return every(order_in_blocks(distances, structure.component, weights, units), weights)

        sources = in_blocks(demand.q)
        return replace(work, sources=sources, targets=sources if mirrored else in_blocks(demand.r))

    def jobs(self, structure: Structure) -> list[Job]:
        panel, rows, columns = self._panel(structure), len(self.sources.nodes), len(self.targets.nodes)
        budget, longest = (_TILE_EDGES_A_JOB, 4) if self._itemised else (_PANEL_EDGES_A_JOB, 8)
        stride = int(np.clip(budget / panel / len(self.edges.tail), panel, longest * panel))
        return [
            Job(range(s, min(s + panel, rows)), range(t, min(t + stride, columns)))
            for s in range(0, rows, panel)
            for t in range(s if self.mirrored else 0, columns, stride)
        ]

    def blocks_held(self, structure: Structure) -> int:
        return self._panel(structure) + 4

    def run(self, system: System, job: Job) -> Floats:
        tally = np.zeros((len(self.edges.tail) + system.structure.n, 1 + LANES * self.sampled))
        with ExitStack() as stack:
            panels: dict[Solver, Panel] = {}
            sides: dict[Solver, dict[int, Side]] = {}
            sources = self._sources(slice(job.sources.start, job.sources.stop))
            trips = aligned(0 if self.demand.product else system.structure.n * LANES)

            def add(t: int, wanted: dict[int, float], solver: Solver) -> None:
                if not (self._itemised or solver.grounded or isinstance(solver.mode, LIMIT)):
                    if solver not in panels:
                        panels[solver] = Panel(system, solver, self.edges, sources)
                    times = np.array([wanted.get(s, 0.0) for s in job.sources])
                    panels[solver].add(self.targets.block(t), times, trips, tally[:, 0])
                    return
                if solver not in sides:
                    blocks = stack.enter_context(system.blocks(solver, len(job.sources)))
                    sides[solver] = {
                        s: _side(solver, self._sources(s), solver.rows(self.sources.nodes[s], z))
                        for s, z in zip(job.sources, blocks, strict=True)
                    }
                tiles = [(sides[solver][s], times) for s, times in wanted.items()]
                self._add_tiles(system, solver, tiles, t, trips, tally)

            for t in job.targets:
                system.monitor.check()
                wanted = {s: 1.0 + (self.mirrored and s < t) for s in self._with_trips(job.sources, t, trips)}
                if wanted:
                    system.attempt(partial(add, t, wanted))
        return tally

    @property
    def _itemised(self) -> bool:
        """Whether more is wanted than each edge's sum, which is all that a `Panel` gives."""
        return self.sampled or self.shares is not None

    def _with_trips(self, panel: range, t: int, trips: Floats) -> list[int]:
        """The source blocks whose tile with target block t is needed. Their rows of `trips` are filled."""
        wanted = [s for s in panel if not (self.mirrored and s > t)]
        if self.demand.product:
            return wanted
        going = np.zeros(len(self.demand.q), bool)
        going[self.demand.rows(self.targets.nodes[t], trips)] = True
        nodes = self.sources.nodes[wanted]
        trips.reshape(-1, LANES)[nodes[~going[nodes]]] = 0.0
        return [s for s in wanted if going[self.sources.nodes[s]].any()]

    def _panel(self, structure: Structure) -> int:
        blocks = len(self.sources.nodes)
        # A larger panel needs fewer solves, but more of its trips cross an edge against the majority.
        best = _PANEL if self._itemised else min(LANES, round(blocks**0.5))
        room = (_SAMPLED_PANEL_BYTES if self.sampled else _PANEL_BYTES) // (16 * LANES * structure.n)
        return max(1, min(best, room, blocks))

    def _sources(self, blocks: int | slice) -> Ends:
        nodes, weight, contrast = self.sources.block(blocks)
        own = 1.0 if self.demand.product else self.demand.q[nodes]  # the demand's block holds these already
        return Ends(nodes, weight / own, contrast / own)

    def _add_tiles(
        self, system: System, solver: Solver, tiles: list[tuple[Side, float]], t: int, trips: Floats, tally: Floats
    ) -> None:
        structure, nodes = system.structure, self.targets.nodes[t]
        with system.blocks(solver, 2) as (x, other):
            targets = _side(solver, self.targets.block(t), solver.towards(nodes, x))
            if isinstance(solver.mode, LIMIT):
                simple.spread(solver, nodes, np.ones(structure.n), x, other)  # for its check that ties are consistent
            z_t = x
            if structure.directed or solver.grounded:
                z_t = (solver.rows if structure.directed else solver.columns)(nodes, other)
            terms = Terms(
                *(structure.directed, solver.grounded, solver.slack[structure.root[nodes]]),
                *(z_t, own_lanes(z_t, nodes), own_lanes(x, nodes)),
                *(solver.ground, solver.ground.take(nodes, axis=1), trips),
            )
            scratch, shares = aligned(SCRATCH), np.empty((0, 2)) if self.shares is None else self.shares
            for sources, times in tiles:
                add_tile(solver.mode, self.edges, solver.arcs, sources, targets, terms, times, shares, scratch, tally)


def _side(solver: Solver, ends: Ends, z: Floats) -> Side:
    peak, member = np.empty(solver.structure.n), np.zeros(solver.structure.n, bool)
    peaks(solver.mode, z, peak)
    member[ends.nodes] = True
    return Side(*ends, z, peak, member)
