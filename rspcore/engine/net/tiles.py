"""The general kernel of net betweenness: every edge's flows for one tile of sources and targets. See work.py."""

from typing import Any, NamedTuple

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import inline, kernel
from rspcore.engine.arithmetic.lanes import (
    FIELD,
    LANES,
    absolute,
    exponent_field,
    if_less,
    largest,
    load,
    load_like,
    pair_sums,
    repeat,
    store,
    total,
)
from rspcore.engine.arithmetic.numbers import FAR, Mode, at, inverse, is_limit, is_wide, one, row, times, zero
from rspcore.engine.graphs.structure import Edges

#: An edge is skipped where every trip of the tile visits one of its ends less than 2^−70 times.
_NEGLIGIBLE = -72.0
#: Where the tile's tables start in the scratch array. Each has a row for every source.
_INVERSE, _DRIFT, _FLOWS, _ROWS = (k * LANES * LANES for k in range(4))
_SOURCE_BOUND, _TARGET_BOUND, _RATIO, _BY_SOURCE = (_ROWS + k * LANES for k in range(4))
SCRATCH = _BY_SOURCE + LANES


class Side(NamedTuple):
    """A block of sources with their rows of Z, or of targets with X."""

    nodes: Ints
    weight: Floats
    contrast: Floats
    z: Floats
    peak: Floats  #: the largest `_magnitude` at each node
    member: Mask


class Terms(NamedTuple):
    """What the later terms of the formulas need of the targets."""

    directed: bool
    grounded: bool
    slack: Floats
    z_t: Floats  #: the targets' rows of Z if directed, and otherwise their columns
    z_tt: Floats
    x_tt: Floats
    v: Floats
    v_t: Floats
    trips: Floats  #: the demand's block, which multiplies the weights of the two sides; empty for a product


@inline
def _magnitude(mode: Mode, x: Any) -> Any:
    """A measure that adds under products: floor(log2 x), or minus the cost at β = ∞."""
    if is_limit(mode):
        return 0.0 - x[2]
    if is_wide(mode):
        return x[1]
    return if_less(0.0, x[0], exponent_field(x[0]) - FIELD, -FAR)


@kernel
def peaks(mode: Mode, z: Floats, peak: Floats) -> None:
    for i in range(len(peak)):
        peak[i] = largest(_magnitude(mode, row(mode, z, i)))


@inline
def _prepare(mode: Mode, sources: Side, targets: Side, terms: Terms, scratch: Floats) -> float:
    """Fill the tables that all edges share, and return the largest magnitude of 1/X_st.

    The bounds are such that the magnitude of 1/X_st is at most source_bound[s] + target_bound[t].
    """
    first = row(mode, targets.z, sources.nodes[0])
    target_bound = if_less(0.0, first[0], 0.0 - _magnitude(mode, first), 0.0)
    store(scratch, _TARGET_BOUND, target_bound)
    highest = -FAR
    for s in range(LANES):
        x_st = row(mode, targets.z, sources.nodes[s])
        trips = load(terms.trips, sources.nodes[s] * LANES) if len(terms.trips) else repeat(1.0)
        x_st = (if_less(0.0, trips, x_st[0], 0.0), x_st[1], x_st[2])
        size = if_less(0.0, x_st[0], 0.0 - _magnitude(mode, x_st), -FAR)
        highest = max(highest, largest(size))
        scratch[_SOURCE_BOUND + s] = largest(size - target_bound)
        store(scratch, _INVERSE + s * LANES, inverse(x_st[0]))
        for t in range(LANES):
            cell, source, target = s * LANES + t, sources.nodes[s], targets.nodes[t]
            if source == target:
                scratch[_INVERSE + cell] = 0.0
            scratch[_DRIFT + cell] = 0.0
            if terms.grounded and terms.v_t[0, t] > 0 and scratch[_INVERSE + cell] > 0:
                x_here, x_tt = one(mode, targets.z, source * LANES + t), one(mode, terms.x_tt, t)
                there = at(mode, one(mode, sources.z, target * LANES + s), x_here) * scratch[_INVERSE + cell]
                if terms.directed:
                    scratch[_DRIFT + cell] = there - at(mode, one(mode, terms.z_tt, t), x_tt) / x_tt[0]
                else:
                    scratch[_DRIFT + cell] = terms.slack[t] * there - 1.0
    return highest


@inline
def _is_negligible(mode: Mode, sources: Side, targets: Side, i: int, j: int, highest: float, scratch: Floats) -> bool:
    """Whether the tile's trips all but avoid i or j. Visits to i are at most z_si X_it / X_st."""
    floor = -1e-9 * highest if is_limit(mode) else _NEGLIGIBLE
    if min(sources.peak[i] + targets.peak[i], sources.peak[j] + targets.peak[j]) + highest < floor:
        return True
    if not (is_wide(mode) or is_limit(mode)):  # a sharper bound would cost more than it saves
        return False
    before = largest(_magnitude(mode, row(mode, sources.z, i)) + load(scratch, _SOURCE_BOUND))
    after = largest(_magnitude(mode, row(mode, targets.z, i)) + load(scratch, _TARGET_BOUND))
    return bool(before + after < floor)


@inline
def _difference(mode: Mode, z_i: Any, a: Any, z_j: Any, b: Any, level: Any) -> Any:
    return at(mode, times(z_i, a), level) - at(mode, times(z_j, b), level)


@inline
def _crossing(mode: Mode, edges: Edges, arcs: Floats, k: int, columns: Floats) -> Any:
    """a and b of the formulas, for edge k."""
    a = times(one(mode, arcs, edges.forward[k]), row(mode, columns, edges.head[k]))
    if edges.back[k] < 0:
        return a, zero(a[0])
    return a, times(one(mode, arcs, edges.back[k]), row(mode, columns, edges.tail[k]))


@inline
def _fill_flows(
    mode: Mode,
    edges: Edges,
    arcs: Floats,
    k: int,
    sources: Side,
    targets: Side,
    terms: Terms,
    scratch: Floats,
) -> None:
    i, j = edges.tail[k], edges.head[k]
    a, b = _crossing(mode, edges, arcs, k, targets.z)
    returning = grounding = repeat(0.0)
    if terms.directed:
        x_tt = row(mode, terms.x_tt, 0)
        returning = _difference(mode, row(mode, terms.z_t, i), a, row(mode, terms.z_t, j), b, x_tt) / x_tt[0]
    if terms.grounded:
        v_t = row(mode, terms.v_t, 0)
        a_v, b_v = (a, b) if terms.directed else _crossing(mode, edges, arcs, k, terms.z_t)
        grounding = _difference(mode, one(mode, terms.v, i), a_v, one(mode, terms.v, j), b_v, v_t) / v_t[0]
        grounding = if_less(0.0, v_t[0], grounding, 0.0)
    for s in range(LANES):
        z_i, z_j = one(mode, sources.z, i * LANES + s), one(mode, sources.z, j * LANES + s)
        scale = load(scratch, _INVERSE + s * LANES)
        flow = _difference(mode, z_i, a, z_j, b, row(mode, targets.z, sources.nodes[s])) * scale
        if terms.directed or terms.grounded:
            flow = if_less(0.0, scale, flow - returning - grounding * load(scratch, _DRIFT + s * LANES), 0.0)
        if len(terms.trips):
            flow = flow * load(terms.trips, sources.nodes[s] * LANES)
        store(scratch, _FLOWS + s * LANES, absolute(flow))


@inline
def _record(sources: Side, targets: Side, only: int, factor: float, scratch: Floats, tally: Floats, k: int) -> None:
    """Add the tile's flows to row k: all of them, or, if `only` is a node, the trips that start or end there."""
    ending = repeat(1.0)
    if only >= 0:
        for t in range(LANES):
            scratch[_RATIO + t] = targets.nodes[t] == only
        ending = load(scratch, _RATIO)
    sampled = tally.shape[1] > 1
    weight, by_target = load(targets.weight, 0), repeat(0.0)
    for s in range(LANES):
        flows = load(scratch, _FLOWS + s * LANES)
        if only >= 0 and sources.nodes[s] != only:
            flows = flows * ending
        by_target = by_target + sources.weight[s] * flows
        if sampled:
            scratch[_BY_SOURCE + s] = total(flows * weight)
    tally[k, 0] += factor * total(by_target * weight)
    if sampled:
        cell = k * tally.shape[1] + 1
        contrasts = factor * pair_sums(by_target * load(targets.contrast, 0))
        store(tally, cell, load_like(tally, cell, contrasts) + contrasts)
        cell += LANES // 2
        contrasts = factor * pair_sums(load(scratch, _BY_SOURCE) * load(sources.contrast, 0))
        store(tally, cell, load_like(tally, cell, contrasts) + contrasts)


@kernel
def add_tile(
    mode: Mode,
    edges: Edges,
    arcs: Floats,
    sources: Side,
    targets: Side,
    terms: Terms,
    factor: float,
    shares: Floats,
    scratch: Floats,
    tally: Floats,
) -> None:
    """Add `factor` times the tile's net flows to the tally."""
    highest = _prepare(mode, sources, targets, terms, scratch)
    count = len(edges.tail)
    for k in range(count):
        i, j = edges.tail[k], edges.head[k]
        if not terms.grounded and _is_negligible(mode, sources, targets, i, j, highest, scratch):
            continue
        _fill_flows(mode, edges, arcs, k, sources, targets, terms, scratch)
        _record(sources, targets, -1, factor, scratch, tally, k)
        for end in range(2 if len(shares) else 0):
            node = j if end else i
            if sources.member[node] or targets.member[node]:
                _record(sources, targets, node, factor * shares[k, end], scratch, tally, count + node)
