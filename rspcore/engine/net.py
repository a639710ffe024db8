"""Net flows, summed over tiles of `LANES` sources by `LANES` targets. No n×n array is ever held.

With a = w_ij X_jt and b = w_ji X_it, the net flow over an edge on the trip s→t is the absolute value of

    (z_si a − z_sj b) / X_st  −  (z_ti a − z_tj b) / X_tt  −  (v_i a − v_j b) / v_t · (z_st / X_st − z_tt / X_tt)

where z is the factored inverse and the last term belongs to grounded classes only. On undirected networks the
later terms cancel but for a remainder, in which a' and b' are made of z instead of X and d is the slack:

    (z_si a − z_sj b) / X_st  −  (v_i a' − v_j b') / v_t · (d z_st / X_st − 1)
"""

from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine import simple
from rspcore.engine.demand import Demand
from rspcore.engine.lanes import LANES, aligned
from rspcore.engine.numbers import LIMIT, Plain
from rspcore.engine.sampling import Ends
from rspcore.engine.solve import Solver, own_lanes
from rspcore.engine.structure import Edges, Structure
from rspcore.engine.system import System
from rspcore.engine.tiles import SCRATCH, Side, Terms, add_quick_tile, add_tile, peaks, ratio_ranges

_PANEL = 8
_TILE_EDGES_A_JOB = 2e6
_SAMPLED_PANEL_BYTES = 2**28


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

    def jobs(self, structure: Structure) -> list[Job]:
        panel, rows, columns = self._panel(structure), len(self.sources.nodes), len(self.targets.nodes)
        stride = int(np.clip(_TILE_EDGES_A_JOB / panel / len(self.edges.tail), panel, 4 * panel))
        return [
            Job(range(s, min(s + panel, rows)), range(t, min(t + stride, columns)))
            for s in range(0, rows, panel)
            for t in range(s if self.mirrored else 0, columns, stride)
        ]

    def blocks_held(self, structure: Structure) -> int:
        return self._panel(structure) + 3

    def run(self, system: System, job: Job) -> Floats:
        tally = np.zeros((len(self.edges.tail) + system.structure.n, 1 + LANES * self.sampled))
        with ExitStack() as stack:
            panels: dict[Solver, dict[int, Side]] = {}

            trips = aligned(0 if self.demand.product else system.structure.n * LANES)

            def add(t: int, wanted: list[int], solver: Solver) -> None:
                if solver not in panels:
                    blocks = stack.enter_context(system.blocks(solver, len(job.sources)))
                    panels[solver] = {
                        s: self._side(solver, s, z, of_sources=True) for s, z in zip(job.sources, blocks, strict=True)
                    }
                self._add_tiles(system, solver, {s: panels[solver][s] for s in wanted}, t, trips, tally)

            for t in job.targets:
                system.monitor.check()
                if wanted := self._with_trips(job.sources, t, trips):
                    system.attempt(partial(add, t, wanted))
        return tally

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
        room = _SAMPLED_PANEL_BYTES // (16 * LANES * structure.n) if self.sampled else _PANEL
        return max(1, min(_PANEL, room, len(self.sources.nodes)))

    def _add_tiles(
        self, system: System, solver: Solver, panel: dict[int, Side], t: int, trips: Floats, tally: Floats
    ) -> None:
        structure, nodes = system.structure, self.targets.nodes[t]
        with system.blocks(solver, 2) as (x, other):
            targets = self._side(solver, t, x, of_sources=False)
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
            common = (solver.mode, self.edges, solver.arcs)
            scratch = aligned(SCRATCH)
            for s, sources in panel.items():
                times = 2.0 if self.mirrored and s < t else 1.0
                if self._is_quick(solver):
                    add_quick_tile(
                        *common, sources, targets, terms, times, other, np.zeros(structure.n, bool), scratch, tally
                    )
                else:
                    shares = np.empty((0, 2)) if self.shares is None else self.shares
                    add_tile(*common, sources, targets, terms, times, shares, scratch, tally)

    def _is_quick(self, solver: Solver) -> bool:
        special = solver.structure.directed or solver.grounded or self.sampled or self.shares is not None
        return isinstance(solver.mode, Plain) and not special

    def _side(self, solver: Solver, block: int, out: Floats, *, of_sources: bool) -> Side:
        ends = (self.sources if of_sources else self.targets).block(block)
        if of_sources and not self.demand.product:  # the demand's block holds the sources' own weights already
            own = self.demand.q[ends.nodes]
            ends = Ends(ends.nodes, ends.weight / own, ends.contrast / own)
        z = solver.rows(ends.nodes, out) if of_sources else solver.towards(ends.nodes, out)
        peak, member = np.empty(solver.structure.n), np.zeros(solver.structure.n, bool)
        peaks(solver.mode, z, peak)
        member[ends.nodes] = True
        ratios = np.empty((len(self.edges.tail) * self._is_quick(solver), 2))
        if len(ratios):
            ratio_ranges(self.edges, solver.arcs, z, of_sources, ratios)
        return Side(*ends, z, peak, member, ratios)
