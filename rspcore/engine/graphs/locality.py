"""An order of the nodes in which every stretch is a compact neighbourhood. It needs no coordinates."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from rspcore.arrays import Floats, Ints

_LANDMARKS = 12


def compact_order(graph: Any, component: Ints) -> Ints:
    """Halve the network again and again, each part along the landmark distance that varies most in it."""
    n = graph.shape[0]
    distances = _landmark_distances(graph, component)
    order = np.argsort(component, kind="stable")
    starts = np.flatnonzero(np.diff(component[order], prepend=-1))
    while (sizes := np.diff(starts, append=n)).max() > 2:
        part = np.repeat(np.arange(len(starts)), sizes)
        centred = distances[order]
        centred -= (np.add.reduceat(centred, starts) / sizes[:, None])[part]
        variation = np.add.reduceat(centred**2, starts)
        key = centred[np.arange(n), variation.argmax(axis=1)[part]]
        key /= 4 * np.sqrt(variation.max(axis=1))[part] + 1e-300
        order = order[np.argsort(part + key, kind="stable")]
        starts = np.union1d(starts, starts + sizes // 2)
    return order


def _landmark_distances(graph: Any, component: Ints) -> Floats:
    """Distances from far-flung landmarks, picked in every component at once."""
    graph = graph / max(graph.data.max(), 1e-300)
    graph.data += 1e-9
    graph = graph.maximum(graph.T)
    nearest = np.zeros(graph.shape[0])
    columns: list[Floats] = []
    for _ in range(_LANDMARKS):
        farthest = np.zeros(component.max() + 1)
        np.maximum.at(farthest, component, nearest)
        candidates = np.flatnonzero(nearest == farthest[component])
        landmarks = candidates[np.unique(component[candidates], return_index=True)[1]]
        columns.append(dijkstra(graph, indices=landmarks, min_only=True))
        nearest = np.minimum(nearest, columns[-1]) if len(columns) > 1 else columns[0]
    return np.stack(columns, axis=1)
