"""The trips of a panel that cross an edge against the majority. panels.py has the formulas, and finds the edges.

Such edges wait in a batch, which is worked through one block of sources at a time. The block's trips then stay in
the nearest cache, and its rows of Z, which do not fit in any, can be fetched ahead.
"""

from typing import Any, NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import inline
from rspcore.engine.arithmetic.lanes import (
    LANES,
    PART,
    aligned,
    bit_count,
    load_like,
    lowest_bit,
    maximum,
    repeat_part,
    store,
    total,
    where_less,
)
from rspcore.engine.arithmetic.numbers import Mode, at, fetch_row, is_wide, one, plain, planes, read, row, times

#: Each entry of a batch is one bit of a whole number.
BATCH = 60
#: With more of a block's sources than this to visit, it is quicker to take them all than to pick.
_MOST = 24


class Sources(NamedTuple):
    nodes: Ints
    z: Floats  #: their rows of Z; all blocks of one node lie side by side
    least: Floats  #: for each edge and block, the least σ
    most: Floats


class Trips(NamedTuple):
    """The trips from a panel to a block of targets."""

    x: Floats
    z_t: Floats  #: the targets' rows of Z; empty on undirected networks
    per_x_tt: Floats  #: 1 / X_tt
    m: Floats  #: Q_st / X_st, a row for each source
    x_st: Floats
    arriving: Floats  #: Σ_s Q_st
    going: Ints  #: for each block, a bit for each source that has a trip


class Batch(NamedTuple):
    """An entry is an edge with `PART` of the targets. Its sign makes the minority's flows positive."""

    edge: Ints
    tail: Ints
    head: Ints
    first: Ints  #: the lane of the first of those targets
    blocks: Ints  #: a bit for each block that may hold sources of the minority
    w_ji: Floats  #: sign · w_ji
    bound: Floats  #: a source is in the minority for some target if sign · σ is below this
    rho: Floats  #: sign · ρ, `PART` for each entry
    loops: Floats  #: sign · R, likewise
    sums: Floats
    came: Floats  #: sign · σ z_si for one block, and then a 0


def new_batch(mode: Mode) -> Batch:
    vectors = aligned(4, BATCH * PART)
    vectors[:] = 0.0
    parts = [*np.zeros((5, BATCH), np.int64), np.zeros((planes(mode), BATCH)), np.zeros(BATCH), *vectors]
    return Batch._make(parts)


@inline
def fetch(mode: Mode, sources: Sources, batch: Batch, e: int, b: int) -> None:
    """Ask for block b's rows of Z at both ends of entry e's edge."""
    fetch_row(mode, sources.z, batch.tail[e] * len(sources.nodes) + b)
    fetch_row(mode, sources.z, batch.head[e] * len(sources.nodes) + b)


@inline
def add_minorities(mode: Mode, sources: Sources, trips: Trips, batch: Batch, size: int, tally: Floats) -> None:
    """Add twice the minority's flow for each of the first `size` entries."""
    count, nothing = len(sources.nodes), repeat_part(0.0)
    for e in range(size):
        store(batch.sums, e * PART, nothing)
    for b in range(count):
        left = np.int64(0)
        for e in range(size):
            left |= (batch.blocks[e] >> b & 1) << e
        while left:
            e = lowest_bit(left)
            left &= left - 1
            later = batch.blocks[e] >> (b + 1)
            # To ask for this block again costs less than a branch that the processor cannot foresee.
            fetch(mode, sources, batch, e, b + 1 + lowest_bit(later) if later else b)
            z_i, z_j = row(mode, sources.z, batch.tail[e] * count + b), row(mode, sources.z, batch.head[e] * count + b)
            came = at(mode, times(one(mode, batch.w_ji, e), z_j), z_i)
            store(batch.came, 0, came)
            lanes = where_less(came, batch.bound[e] * z_i[0]) & trips.going[b]
            against = _of_block(mode, sources, trips, batch, e, b, lanes)
            store(batch.sums, e * PART, load_like(batch.sums, e * PART, nothing) + against)
    for e in range(size):
        x_i = load_like(trips.x, batch.tail[e] * LANES + batch.first[e], nothing)
        tally[batch.edge[e]] += 2 * total(load_like(batch.sums, e * PART, nothing) * x_i)


@inline
def _of_block(mode: Mode, sources: Sources, trips: Trips, batch: Batch, e: int, b: int, lanes: int) -> Any:
    """The minority's flows to each of entry e's targets from block b, in which `lanes` marks those who may be in it.

    They still lack a factor that all blocks share: X_it, without its exponent.
    """
    # A 0 that the compiler cannot see makes `maximum` one instruction, where it would otherwise choose two.
    against, floor, directed = repeat_part(0.0), batch.came[LANES], len(trips.z_t) > 0
    rho, loops = load_like(batch.rho, e * PART, against), load_like(batch.loops, e * PART, against)
    i = batch.tail[e]
    x_i = read(mode, trips.x, i * LANES + batch.first[e], against)
    in_z, in_m = (i * len(sources.nodes) + b) * LANES, b * LANES * LANES + batch.first[e]
    if not (directed or is_wide(mode)) and bit_count(lanes) > _MOST:
        for lane in range(LANES):
            flow = load_like(sources.z, in_z + lane, 0.0) * rho - load_like(batch.came, lane, 0.0)
            against = against + maximum(flow, floor) * load_like(trips.m, in_m + lane * LANES, rho)
        return against
    while lanes:
        lane = lowest_bit(lanes)
        lanes &= lanes - 1
        cell = in_m + lane * LANES
        z_si, m = one(mode, sources.z, in_z + lane), read(mode, trips.m, cell, rho)
        flow = z_si[0] * rho - load_like(batch.came, lane, 0.0)
        if is_wide(mode):
            flow = plain(mode, (flow * m[0], z_si[1] + x_i[1] + m[1], m[2]))
            if directed:
                flow = flow - loops * plain(mode, times(m, read(mode, trips.x_st, cell, rho)))
            against = against + maximum(flow, floor)
        else:
            if directed:
                flow = flow - loops * load_like(trips.x_st, cell, rho)
            against = against + maximum(flow, floor) * m[0]
    return against
