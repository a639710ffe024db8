"""Least costs to a block of targets: the engine's own elimination and solves, with min for + and + for ×."""

import copy
import math
import sys

import numpy as np
from scipy.sparse.csgraph import dijkstra

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import LANES, largest, load, minimum, repeat, store
from rspcore.engine.graphs.ordering import Pattern
from rspcore.engine.graphs.paths import Paths
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.graphs.tree import cut_out, no_marks, parent, scratch, subtree_starts, with_ancestors
from rspcore.engine.solving.factor import stretches
from rspcore.engine.solving.walk import TIE
from rspcore.progress import Monitor


def limit_of(within: float | None) -> float:
    """The greatest cost that is tied with `within`. It is finite, so a pair without a path is always beyond it."""
    return min(sys.float_info.max, math.inf if within is None else within * TIE)


def grid_for(structure: Structure, within: float | None) -> float:
    """A unit in whose multiples every sum up to `within` is exact, so that s→t and t→s agree; 0 for no rounding."""
    if within is None or structure.directed or not 1e-290 < within < float(structure.arc_cost.sum()):
        return 0.0
    return 2.0 ** (math.frexp(within * TIE)[1] - 53)


class Distances:
    """For each entry of the pattern, the least cost by way of earlier nodes: `up` to the later node, `down` from it."""

    def __init__(self, structure: Structure, grid: float, monitor: Monitor) -> None:
        self.pattern, self.grid = structure.pattern, grid
        self.first = subtree_starts(self.pattern)
        cost = structure.arc_cost - np.fmod(structure.arc_cost, grid) if grid else structure.arc_cost
        self._directed = structure.directed
        self._forward = structure.graph(structure.arc_cost)
        self._backward = self._forward.T.tocsr() if structure.directed else self._forward
        self.up = np.empty(structure.entries)
        self.down = np.empty(structure.entries) if structure.directed else self.up
        work, cursor = np.full(structure.n, math.inf), self.pattern.start.copy()
        arcs = structure.arc_start, structure.head, cost
        for first, last in stretches(structure):
            monitor.check()
            _eliminate(self.pattern, *arcs, structure.directed, first, last, work, cursor, self.up, self.down)

    def on_walks(self, targets: Ints, limit: float, length: float) -> Mask:
        """At least the nodes on any walk, of this length or less, to a target from within the limit of one."""
        if not self._directed:
            return self._to_nearest(targets, (length + limit) / 2) < math.inf
        onward = self._to_nearest(targets, length)
        return self._between(np.flatnonzero(onward <= limit * TIE), onward, length)

    def _between(self, sources: Ints, onward: Floats, length: float) -> Mask:
        return np.asarray(dijkstra(self._forward, indices=sources, min_only=True, limit=length) + onward <= length)

    def _to_nearest(self, targets: Ints, limit: float) -> Floats:
        return np.asarray(dijkstra(self._backward, indices=targets, min_only=True, limit=limit))

    def only_to(self, targets: Ints, limit: float) -> "Distances":
        """The same for these targets and this limit, from the entries that can matter."""
        part = copy.copy(self)
        part.pattern, part.first, entries = cut_out(self.pattern, self._to_nearest(targets, limit * TIE) < math.inf)
        part.up, part.down = self.up[entries], self.down[entries]
        return part

    def towards(self, targets: Ints, limit: float, out: Floats) -> Ints:
        """The nodes within `limit` of some target, descending. Their rows of `out` get the costs, exact up to it."""
        found, nearest = scratch(len(self.first))
        with no_marks(self.first) as marked:
            above = found[: with_ancestors(self.pattern, self.first, targets, marked, found)]
            _ascend(self.pattern, self.down, targets, above, limit, out)
            return found[: _descend(self.pattern, self.first, self.up, limit, marked, nearest, found, out)].copy()


class Borrowed(Distances):
    """Another network's least costs, for a structure on the same nodes: `there` is the other's number of each of ours.

    Given our own `paths`, a pair that has none is infinitely far apart.
    """

    def __init__(self, theirs: Distances, there: Ints, structure: Structure, paths: Paths | None) -> None:
        self._theirs, self._there, self._back, self._paths = theirs, there, np.argsort(there), paths
        self.up, self.first = theirs.up, theirs.first
        self._forward = structure.graph(structure.arc_cost)
        self._backward = self._forward.T.tocsr() if structure.directed else self._forward

    def on_walks(self, targets: Ints, limit: float, length: float) -> Mask:
        near = self._theirs._to_nearest(self._there[targets], limit * TIE) < math.inf
        return self._between(self._back[near], self._to_nearest(targets, length), length)

    def only_to(self, targets: Ints, limit: float) -> Distances:
        part = copy.copy(self)
        part._theirs = self._theirs.only_to(self._there[targets], limit)
        part.up = part._theirs.up
        return part

    def towards(self, targets: Ints, limit: float, out: Floats) -> Ints:
        near = self._theirs.towards(self._there[targets], limit, out)
        ours = self._back[near]
        with no_marks(self.first) as waiting:
            _renumber(near, self._back, waiting, out)
        if self._paths is not None:
            self._paths.bar(ours, targets, out, math.inf)
        return ours


@kernel
def _renumber(rows: Ints, number: Ints, waiting: Mask, block: Floats) -> None:
    """Move each of the rows i to `number[i]`, in place. A row that is in the way is picked up and moved next."""
    for i in rows:
        waiting[i] = True
    for i in rows:
        moving, carried = waiting[i], load(block, i * LANES)
        waiting[i] = False
        while moving:
            i = number[i]
            moving, displaced = waiting[i], load(block, i * LANES)
            waiting[i] = False
            store(block, i * LANES, carried)
            carried = displaced


@kernel
def _eliminate(
    pattern: Pattern,
    arc_start: Ints,
    head: Ints,
    cost: Floats,
    directed: bool,
    first: int,
    last: int,
    work: Floats,
    cursor: Ints,
    up: Floats,
    down: Floats,
) -> None:
    start, later, run, earlier_start, earlier = pattern
    for i in range(first, last):
        for arc in range(arc_start[i], arc_start[i + 1]):
            work[head[arc]] = cost[arc]
        for k in earlier[earlier_start[i] : earlier_start[i + 1]]:
            # On an undirected network the cost to k is already known from k's own row, which halves the work.
            there, begin = (work[k], start[k]) if directed else (up[cursor[k]], cursor[k] + 1)
            down[cursor[k]], work[k] = there, math.inf
            cursor[k] += 1
            tail = start[k + 1] - (start[k + 1] - max(run[k], begin)) // LANES * LANES
            for p in range(begin, tail):
                work[later[p]] = min(work[later[p]], there + up[p])
            for p in range(tail, start[k + 1], LANES):
                store(work, later[p], minimum(load(work, later[p]), there + load(up, p)))
        work[i] = math.inf
        for p in range(start[i], start[i + 1]):
            up[p], work[later[p]] = work[later[p]], math.inf


@kernel
def _ascend(pattern: Pattern, down: Floats, targets: Ints, above: Ints, limit: float, d: Floats) -> None:
    """The least costs from the targets' ancestors by ways that only descend."""
    for i in above:
        store(d, i * LANES, repeat(math.inf))
    for lane in range(LANES):
        d[targets[lane] * LANES + lane] = 0.0
    for k in range(len(above) - 1, -1, -1):
        i = above[k]
        d_i = load(d, i * LANES)
        if -largest(0.0 - d_i) <= limit:
            for p in range(pattern.start[i], pattern.start[i + 1]):
                j = np.int64(pattern.later[p])
                store(d, j * LANES, minimum(load(d, j * LANES), down[p] + d_i))


@kernel
def _descend(
    pattern: Pattern, first: Ints, up: Floats, limit: float, marked: Mask, nearest: Floats, found: Ints, d: Floats
) -> int:
    """Every way out of a subtree without a target leads through its root's row, so it is left out if that is far."""
    start, later = pattern.start, pattern.later
    count, i = 0, len(first) - 1
    while i >= 0:
        needed = marked[i]
        if not needed and marked[parent(pattern, i)]:
            p = start[i]
            while p < start[i + 1] and not needed:
                needed = nearest[later[p]] <= limit
                p += 1
        if needed:
            d_i = load(d, i * LANES) if marked[i] else repeat(math.inf)
            for p in range(start[i + 1] - 1, start[i] - 1, -1):
                d_i = minimum(d_i, up[p] + load(d, np.int64(later[p]) * LANES))
            store(d, i * LANES, d_i)
            marked[i], nearest[i], found[count] = True, -largest(0.0 - d_i), i
            count += nearest[i] <= limit
        i = (i if needed else first[i]) - 1
    return count
