"""An order of the nodes in which every stretch is a compact neighbourhood. It needs no coordinates."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from rspcore.arrays import Floats, Ints


def compact_order(graph: Any, component: Ints) -> Ints:
    """Halve the network again and again, each part along the landmark distance that varies most in it."""
    return _by_cuts(landmark_distances(graph, component), component, _middles)


def order_in_blocks(distances: Floats, component: Ints, weights: Floats, units: Sequence[int]) -> Ints:
    """The nodes that have weight, as in `compact_order`, but cut at multiples of each unit in turn.

    No block of such a size then straddles two neighbourhoods. Each unit is a multiple of the next.
    """

    def cuts(starts: Ints, sizes: Ints) -> Ints:
        found = starts
        for unit in reversed(units):
            nearest = (starts + (sizes + unit) // 2) // unit * unit
            found = np.where((starts < nearest) & (nearest < starts + sizes), nearest, found)
        return found

    nodes = np.flatnonzero(weights)
    return nodes[_by_cuts(distances[nodes], component[nodes], cuts)]


def _middles(starts: Ints, sizes: Ints) -> Ints:
    return starts + sizes // 2 if sizes.max() > 2 else starts


def _by_cuts(distances: Floats, component: Ints, cuts: Callable[[Ints, Ints], Ints]) -> Ints:
    """`cuts` says where to cut the parts with these starts and sizes; a part that is cut at its start stays whole."""
    n = len(component)
    order = np.argsort(component, kind="stable")
    starts = np.flatnonzero(np.diff(component[order], prepend=-1))
    while True:
        sizes = np.diff(starts, append=n)
        finer = np.union1d(starts, cuts(starts, sizes))
        if len(finer) == len(starts):
            return order
        part = np.repeat(np.arange(len(starts)), sizes)
        centred = distances[order]
        centred -= (np.add.reduceat(centred, starts) / sizes[:, None])[part]
        variation = np.add.reduceat(centred**2, starts)
        key = centred[np.arange(n), variation.argmax(axis=1)[part]]
        key /= 4 * np.sqrt(variation.max(axis=1))[part] + 1e-300
        order = order[np.argsort(part + key, kind="stable")]
        starts = finer


def landmark_distances(graph: Any, component: Ints, count: int = 12) -> Floats:
    """Distances from far-flung landmarks, picked in every component at once."""
    graph = graph / max(graph.data.max(), 1e-300)
    graph.data += 1e-9
    graph = graph.maximum(graph.T)
    nearest = np.zeros(graph.shape[0])
    columns: list[Floats] = []
    for _ in range(count):
        farthest = np.zeros(component.max() + 1)
        np.maximum.at(farthest, component, nearest)
        candidates = np.flatnonzero(nearest == farthest[component])
        landmarks = candidates[np.unique(component[candidates], return_index=True)[1]]
        columns.append(dijkstra(graph, indices=landmarks, min_only=True))
        nearest = np.minimum(nearest, columns[-1]) if len(columns) > 1 else columns[0]
    return np.stack(columns, axis=1)
