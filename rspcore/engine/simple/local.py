"""Simple betweenness where each block of targets has few sources: the sums of blocks.py, over a patch."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import LANES, if_less, largest, load, maximum, repeat, store, total
from rspcore.engine.arithmetic.numbers import LIMIT, TINY, Mode, pack, row, unpack
from rspcore.engine.graphs.structure import Edges, Structure
from rspcore.engine.simple.blocks import (
    LOG_LIKELIHOOD,
    PAIRS,
    Block,
    SimpleWork,
    check_ties,
    edge_flows,
    log_likelihoods,
    passages,
    record,
)
from rspcore.engine.simple.pruned import Patch
from rspcore.engine.simple.surroundings import Surroundings
from rspcore.engine.solving.solve import EACH_LANE, OutOfRange, Solver, own_lanes
from rspcore.engine.solving.system import System
from rspcore.engine.trips.sampling import Ends


def job_size(blocks: int, n: int) -> int:
    """In blocks: enough to outweigh what a job does for all n nodes, and yet so few that there are several jobs."""
    return max(1, min(max(16, n // 1000), max(128, n // 8000), blocks // 8))


def local_jobs(blocks: int, n: int) -> list[range]:
    size = job_size(blocks, n)
    return [range(first, min(first + size, blocks)) for first in range(0, blocks, size)]


@dataclass(frozen=True, eq=False, kw_only=True)
class LocalWork(SimpleWork):
    """For a demand that is no product, with endpoints."""

    edge_start: Ints  #: for each node, the first edge of which it is the tail; then the number of edges

    @classmethod
    def of(cls, work: SimpleWork, structure: Structure) -> "LocalWork":
        edge_start = np.append(0, np.bincount(work.edges(structure).tail, minlength=structure.n).cumsum())
        return cls(**vars(work), edge_start=edge_start)

    def jobs(self, structure: Structure) -> list[range]:
        return local_jobs(len(self.targets.nodes), structure.n)

    def run(self, system: System, job: range) -> Floats:
        structure, tally = system.structure, self.new_tally(system.structure)
        around = Surroundings(structure, system.beta, self.demand, self.targets.nodes[job].ravel())
        for block in job:
            system.monitor.check()
            task = partial(self._add_patch, system, around, self.targets.block(block), tally)
            system.attempt(task, near=self.demand.is_near(system.beta))
        system.drop_huge_blocks()
        return tally

    def _add_patch(self, system: System, around: Surroundings, targets: Ends, tally: Floats, solver: Solver) -> None:
        if solver.grounded:  # walkers go everywhere
            self._add_block(system, targets, tally, solver)
            return
        mode, nodes = solver.mode, targets.nodes
        with system.blocks(solver, 3) as (x, y, (trips, *_)):
            sources = around.demand.rows(nodes, trips)
            patch = solved_patch(solver, around, nodes, sources, trips, x)
            arriving = self.add_trips(solver, patch, targets, sources, trips, x, y, tally)
            tally[0, PAIRS] += targets.weight @ arriving
            if self.entropy:
                weights, numbers = trips.reshape(-1, LANES)[sources], x.reshape(len(x), -1, LANES)[:, sources]
                tally[0, LOG_LIKELIHOOD] += (
                    log_likelihoods(mode, weights, numbers, own_lanes(x, nodes)) @ targets.weight
                )

    def add_trips(
        self,
        solver: Solver,
        patch: Patch,
        targets: Ends,
        sources: Ints,
        trips: Floats,
        x: Floats,
        y: Floats,
        tally: Floats,
    ) -> Floats:
        """Add the flows of these trips to the tally, given X on their patch. Returns their weight for each target."""
        mode, structure = solver.mode, solver.structure
        arriving, stray = follow_walkers(patch, targets.nodes, sources, trips, x, y)
        if isinstance(mode, LIMIT):
            arcs = structure.arc_start, structure.head, solver.arcs
            check_ties(stray, arriving, *_balance(mode, *arcs, patch.rows, patch.marked, x, y))
        edges, block = self.edges(structure), Block(x, y, y, y[:0], y[:0])
        _add_flows(mode, edges, self.edge_start, solver.arcs, patch.rows, patch.marked, block, targets, tally)
        return arriving


def solved_patch(solver: Solver, around: Surroundings, targets: Ints, sources: Ints, trips: Floats, x: Floats) -> Patch:
    """Fill x at the ends of the trips and at their ancestors."""
    mode = solver.mode
    while True:
        patch = around.patch(solver, np.concatenate([targets, sources]))
        patch.solve(targets, EACH_LANE, pack(mode, np.ones(LANES)), x)
        if around.suffice(mode, sources, trips, sources, x, unpack(mode, own_lanes(x, targets)).max()):
            return patch


def follow_walkers(
    patch: Patch, targets: Ints, sources: Ints, trips: Floats, x: Floats, y: Floats
) -> tuple[Floats, Floats]:
    """Fill y, and grow the patch to where they go. Returns the trips to each target, and what Y_tt was off by."""
    patch.clear(y)
    arriving, own = np.empty(LANES), targets * LANES + EACH_LANE
    if not _inject(sources, trips, x, y, arriving):
        raise OutOfRange
    y[0, own] -= arriving / x[0, own]
    patch.solve_adjoint(x, y)
    stray, y[0, own] = y[0, own], 0.0
    patch.grow(arriving, x, y)
    return arriving, stray


@kernel
def _inject(sources: Ints, trips: Floats, x: Floats, y: Floats, arriving: Floats) -> bool:
    """False if the X of a trip is too small to divide by. Every trip has a path, so 0 is too small as well."""
    weight = lost = repeat(0.0)
    for s in sources:
        m, sent = load(x, s * LANES), load(trips, s * LANES)
        store(y, s * LANES, if_less(0.0, sent, sent / m, 0.0))
        weight, lost = weight + sent, maximum(lost, if_less(m, TINY, sent, 0.0))
    store(arriving, 0, weight)
    return bool(largest(lost) == 0.0)


@kernel
def _add_flows(
    mode: Mode,
    edges: Edges,
    edge_start: Ints,
    arcs: Floats,
    rows: Ints,
    marked: Mask,
    block: Block,
    targets: Ends,
    tally: Floats,
) -> None:
    count, weight = len(edges.tail), load(targets.weight, 0)
    for i in rows:
        x_i = row(mode, block.x, i)
        record(tally, count + i, x_i[0] * load(block.y, i * LANES), weight, targets.contrast)
        for k in range(edge_start[i], edge_start[i + 1]):
            if marked[edges.head[k]]:
                record(tally, k, edge_flows(mode, edges, arcs, block, k, x_i), weight, targets.contrast)


@kernel
def _balance(
    mode: Mode, arc_start: Ints, head: Ints, arcs: Floats, rows: Ints, marked: Mask, x: Floats, y: Floats
) -> tuple[float, float]:
    visits = leaving = repeat(0.0)
    for i in rows:
        x_i, y_i = row(mode, x, i), load(y, i * LANES)
        visits = visits + x_i[0] * y_i
        for arc in range(arc_start[i], arc_start[i + 1]):
            if marked[head[arc]]:
                leaving = leaving + passages(mode, arcs, arc, x_i, row(mode, x, head[arc]), y_i)
    return total(visits), total(leaving)
