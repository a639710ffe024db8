"""Which pairs have a path. The searches run between strongly connected parts, of which there are usually few."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import breadth_first_order, connected_components

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.structure import Structure
from rspcore.progress import Monitor


def strong_parts(structure: Structure) -> Ints:
    """The strongly connected component of each node."""
    if not structure.directed:
        return structure.component
    graph = structure.graph(np.ones(len(structure.tail)))
    return np.asarray(connected_components(graph, connection="strong")[1], np.int64)


def reachable_weight(structure: Structure, weights: Floats, monitor: Monitor) -> Floats:
    """For each node, the weight of the other nodes that it can reach."""
    part = strong_parts(structure)
    whole = np.bincount(part, weights)
    # Taking a node that outweighs the rest of its part from the sum would leave only rounding.
    heavy = weights > 0.75 * whole[part]
    others = np.where(heavy, np.bincount(part, weights * ~heavy)[part], whole[part] - weights)
    beyond = np.zeros(len(whole))
    for each, downstream in _searches(structure, part, np.arange(len(whole)), monitor):
        beyond[each] = whole[downstream].sum()
    return np.asarray(others + beyond[part])


def has_path(structure: Structure, sources: Ints, targets: Ints, monitor: Monitor) -> Mask:
    """For each pair."""
    part = strong_parts(structure)
    found = part[sources] == part[targets]
    apart = np.flatnonzero(~found)
    apart = apart[np.argsort(part[sources[apart]], kind="stable")]
    starts = part[sources[apart]]
    for each, downstream in _searches(structure, part, starts, monitor):
        pairs = apart[np.searchsorted(starts, each) : np.searchsorted(starts, each, side="right")]
        found[pairs] = np.isin(part[targets[pairs]], downstream)
    return np.asarray(found)


def _searches(structure: Structure, part: Ints, starts: Ints, monitor: Monitor) -> Iterator[tuple[int, Ints]]:
    """Each of these parts that an arc leaves, with the other parts that it reaches."""
    tail, head = part[structure.tail], part[structure.head]
    tail, head = tail[tail != head], head[tail != head]
    graph = sp.csr_array((np.ones(len(tail)), (tail, head)), shape=(int(part.max()) + 1,) * 2)
    for each in np.intersect1d(starts, tail).tolist():
        monitor.check()
        yield each, breadth_first_order(graph, each, return_predecessors=False)[1:]
