"""The quick kernel of net betweenness: all trips from a panel of source blocks to one block of targets.

Take an edge from i to j. Let ρ_t = w_ij X_jt / X_it be the chance of leaving i by it on the way to t, and
σ_s = z_sj w_ji / z_si the chance of having come by it on the way from s. The signed flow of a trip is then

    F_st = X_it (z_si (ρ_t − σ_s) / X_st − R_t)        R_t = z_ti (ρ_t − σ_t) / X_tt

where R is 0 on undirected networks. One transposed solve gives Σ F for all edges, however large the panel. And
Σ |F| = ±Σ F + 2 Σ max(0, ∓F), so only trips that go against the majority are visited one by one. They are found
without computing F: as z_ti / X_tt ≤ z_si / X_st, it has the sign of x − σ_s for some x between ρ_t and σ_t.
"""

from typing import Any

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import inline, kernel
from rspcore.engine.arithmetic.lanes import (
    LANES,
    PART,
    aligned,
    bit_count,
    if_less,
    largest,
    load,
    load_like,
    lowest_bit,
    maximum,
    minimum,
    repeat,
    repeat_part,
    store,
    total,
    where_less,
)
from rspcore.engine.arithmetic.numbers import (
    Mode,
    at,
    fetch_row,
    inverse,
    normal,
    one,
    plain,
    planes,
    plus,
    read,
    row,
    scaled,
    times,
    write,
    zero,
)
from rspcore.engine.graphs.ordering import Pattern
from rspcore.engine.graphs.structure import Edges
from rspcore.engine.net.minority import BATCH, Batch, Sources, Trips, add_minorities, fetch, new_batch
from rspcore.engine.solving.solve import Solver, clear_path, own_lanes, push_up
from rspcore.engine.solving.system import System
from rspcore.engine.trips.sampling import Ends

#: Passages a trip that are too few to matter.
_NEGLIGIBLE = 2.0**-70
#: Chances that differ only by rounding, as behind a bridge, count as equal.
_ROUNDING = 4e-15
#: Tails come in order and heads do not, so the rows of a head are asked for this many edges early.
_AHEAD = 4


class Panel:
    """At most `LANES` blocks of sources, solved once. The solver is neither grounded nor at the limit."""

    def __init__(self, system: System, solver: Solver, edges: Edges, sources: Ends) -> None:
        self._system, self._solver, self._edges, self._weight = system, solver, edges, sources.weight
        mode, n, count = solver.mode, solver.structure.n, len(sources.nodes)
        # The ranges are read a whole row at a time, past the last block.
        ranges = np.zeros((2, len(edges.tail) * count + LANES))
        self._sources = Sources(sources.nodes, aligned(planes(mode), n * count * LANES), *ranges)
        self._m, self._x_st = aligned(2, planes(mode), count * LANES * LANES)
        self._batch = new_batch(mode)
        with system.blocks(solver, 1) as (z,):
            for b, nodes in enumerate(sources.nodes):
                system.monitor.check()
                self._sources.z.reshape(-1, n, count, LANES)[:, :, b] = solver.rows(nodes, z).reshape(-1, n, LANES)
                _find_ranges(mode, edges, solver.arcs, z, b, self._sources)

    def add(self, targets: Ends, factors: Floats, demand: Floats, tally: Floats) -> None:
        """Add each edge's net flow. A source block counts `factors` times; `demand` is as `Terms.trips`."""
        solver, sources = self._solver, self._sources
        mode, structure = solver.mode, solver.structure
        with self._system.blocks(solver, 2 + structure.directed) as (x, y, *spare):
            solver.towards(targets.nodes, x)
            z_t = solver.rows(targets.nodes, spare[0]) if spare else np.empty((0, 0))
            sums = np.zeros(LANES), np.zeros(len(factors), np.int64)
            x_tt = own_lanes(x, targets.nodes)
            trips = Trips(x, z_t, np.vstack([1 / x_tt[:1], -x_tt[1:]]), self._m, self._x_st, *sums)
            weight, touched = self._weight * factors[:, None], np.zeros(structure.n, bool)
            _weigh(mode, sources.nodes, weight, targets.nodes.astype(float), targets.weight, demand, trips)
            _inject(mode, structure.pattern, solver.upper, sources.nodes, trips.m, touched, y)
            solver.descend(solver.lower, touched, y)
            _add_flows(mode, self._edges, solver.arcs, sources, trips, y, self._batch, tally)


@inline
def _chance(mode: Mode, w: Any, far: Any, near: Any) -> Any:
    """w · far / near, a chance; 0 where `near` is 0."""
    return at(mode, times(w, far), near) * inverse(near[0])


@inline
def _range(present: Any, low: Any, high: Any) -> Any:
    """The least of `low` and the greatest of `high`, over the lanes where `present` is not 0."""
    return -largest(if_less(0.0, present, 0.0 - low, -2.0)), largest(if_less(0.0, present, high, -1.0))


@kernel
def _find_ranges(mode: Mode, edges: Edges, arcs: Floats, z: Floats, b: int, sources: Sources) -> None:
    for k in range(len(edges.tail)):
        if edges.back[k] >= 0:
            z_i, cell = row(mode, z, edges.tail[k]), k * len(sources.nodes) + b
            sigma = _chance(mode, one(mode, arcs, edges.back[k]), row(mode, z, edges.head[k]), z_i)
            sources.least[cell], sources.most[cell] = _range(z_i[0], sigma, sigma)


@kernel
def _weigh(mode: Mode, sources: Ints, weight: Floats, targets: Floats, r: Floats, demand: Floats, trips: Trips) -> None:
    ends, arriving = load(targets, 0), repeat(0.0)
    for b in range(len(sources)):
        for lane in range(LANES):
            s, cell = sources[b, lane], (b * LANES + lane) * LANES
            x_st, q = row(mode, trips.x, s), repeat(0.0)
            if weight[b, lane] > 0:
                q = weight[b, lane] * load(r, 0) * (load(demand, s * LANES) if len(demand) else repeat(1.0))
                q = if_less(0.0, minimum(x_st[0], (ends - s) * (ends - s)), q, 0.0)
            write(mode, trips.m, cell, normal(mode, (q * inverse(x_st[0]), 0.0 - x_st[1], x_st[2])))
            write(mode, trips.x_st, cell, x_st)
            arriving = arriving + q
            trips.going[b] |= np.int64(largest(q) > 0) << lane
    store(trips.arriving, 0, arriving)


@kernel
def _inject(mode: Mode, pattern: Pattern, upper: Floats, sources: Ints, m: Floats, touched: Mask, y: Floats) -> None:
    """The first half of the transposed solve for Y_it = Σ_s z_si m_st."""
    for k in range(sources.size):
        s = sources[k // LANES, k % LANES]
        clear_path(mode, pattern, s, touched, y)
        write(mode, y, s * LANES, plus(mode, row(mode, y, s), row(mode, m, k)))
    for i in range(len(touched)):
        if touched[i]:
            push_up(mode, pattern, upper, i, y)


@kernel
def _add_flows(
    mode: Mode, edges: Edges, arcs: Floats, sources: Sources, trips: Trips, y: Floats, batch: Batch, tally: Floats
) -> None:
    parts, blocks, size = LANES // PART, np.int64(0), 0
    floor, items = _NEGLIGIBLE * total(load(trips.arriving, 0)) / parts, parts * len(edges.tail)
    for b in range(len(sources.nodes)):
        blocks |= np.int64(trips.going[b] != 0) << b
    for item in range(items):
        k, first = item // parts, item % parts * PART
        if first == 0 and k + _AHEAD < len(edges.tail):
            fetch_row(mode, trips.x, edges.head[k + _AHEAD])
            fetch_row(mode, y, edges.head[k + _AHEAD])
        batch.edge[size], batch.first[size], batch.blocks[size] = k, first, blocks
        flow, contested = _majority(mode, edges, arcs, sources, trips, y, floor, batch, size)
        tally[k] += flow
        if contested:
            fetch(mode, sources, batch, size, lowest_bit(batch.blocks[size]))
            size += 1
        if size == BATCH or item == items - 1:
            add_minorities(mode, sources, trips, batch, size, tally)
            size = 0


@inline
def _majority(
    mode: Mode,
    edges: Edges,
    arcs: Floats,
    sources: Sources,
    trips: Trips,
    y: Floats,
    floor: float,
    batch: Batch,
    e: int,
) -> tuple[float, bool]:
    """Entry e's signed flow in the majority's direction, and whether there may be a minority. If so e is completed."""
    k, first, part, directed = batch.edge[e], batch.first[e], repeat_part(0.0), len(trips.z_t) > 0
    i, j = edges.tail[k] * LANES + first, edges.head[k] * LANES + first
    w_ij = one(mode, arcs, edges.forward[k])
    w_ji = one(mode, arcs, edges.back[k]) if edges.back[k] >= 0 else zero(0.0)
    x_i, x_j = read(mode, trips.x, i, part), read(mode, trips.x, j, part)
    there = total(plain(mode, times(times(read(mode, y, i, part), w_ij), x_j)))
    back = total(plain(mode, times(times(read(mode, y, j, part), w_ji), x_i)))
    signed, loops, arriving = there - back, part, load_like(trips.arriving, first, part)
    if directed:
        per_x_tt = read(mode, trips.per_x_tt, first, part)
        loops = plain(mode, times(times(times(read(mode, trips.z_t, i, part), per_x_tt), w_ij), x_j))
        loops = loops - plain(mode, times(times(times(read(mode, trips.z_t, j, part), per_x_tt), w_ji), x_i))
        signed -= total(loops * arriving)
    if min(there, back) <= floor:
        return abs(signed), False

    low = high = rho = _chance(mode, w_ij, x_j, x_i)
    if directed:
        sigma = _chance(mode, w_ji, read(mode, trips.z_t, j, part), read(mode, trips.z_t, i, part))
        sigma = if_less(_NEGLIGIBLE, maximum(loops, 0.0 - loops), sigma, rho)
        low, high = minimum(rho, sigma), maximum(rho, sigma)
    least, most = _range(minimum(x_i[0], arriving), low, high)
    least, most, ranges = least * (1 + _ROUNDING), most * (1 - _ROUNDING), k * len(sources.nodes)
    onward = where_less(load(sources.least, ranges), most) & batch.blocks[e]
    backward = where_less(least, load(sources.most, ranges)) & batch.blocks[e]
    if onward == 0 or backward == 0:
        return abs(signed), False

    sign, bound, blocks = (1.0, most, onward) if bit_count(onward) < bit_count(backward) else (-1.0, -least, backward)
    batch.tail[e], batch.head[e], batch.bound[e], batch.blocks[e] = edges.tail[k], edges.head[k], bound, blocks
    write(mode, batch.w_ji, e, scaled(w_ji, sign))
    store(batch.rho, e * PART, sign * rho)
    if directed:
        store(batch.loops, e * PART, sign * loops * inverse(x_i[0]))
    return -sign * signed, True
