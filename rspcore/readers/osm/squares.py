"""Ways across the squares that are mapped as areas.

Joining every entrance to every other would hold a random walker in the square. So entrances are joined nearest
first, by the shortest line that stays within it, and only where there is no way yet that is almost as short.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from rspcore.arrays import Floats, Ints, Mask
from rspcore.places.globe import on_sphere
from rspcore.readers.assembly.pieces import MISSING
from rspcore.readers.osm.attributes import FIRST_MADE_UP
from rspcore.readers.osm.ways import Ways, vertices

#: How much longer than the shortest line the way between two entrances may be: a factor, and metres more.
STRETCH, SLACK = 1.05, 15.0
# Lines of sight take the square of this many tests. Beyond it the outline is followed.
_MOST_CORNERS = 300


def cross(ways: Ways) -> None:
    """Add the crossings of `ways.squares` to `ways`."""
    ids, positions, vertex, line = ways.resolve()
    streets = _Streets(_steps(vertex, line[:-1] == line[1:]), positions)
    squares = [
        (name, [vertices(ids, np.array(ways.outlines.get(way, ()), dtype=np.int64)) for way in members])
        for members, name in sorted(ways.squares.items())
        if members
    ]
    corners = [np.setdiff1d(np.concatenate(rings), [MISSING]) for _, rings in squares]
    # An entrance is a corner that a square shares with a link or with another square.
    uses = np.bincount(np.concatenate([np.unique(streets.steps), *corners]), minlength=len(ids))
    is_entrance = (uses > 1) & ~np.isin(ids, list(ways.barriers))
    added: set[tuple[int, int]] = set()
    crossed = 0
    for (name, rings), own in zip(squares, corners, strict=True):
        ways.options.monitor.check()
        if is_entrance[own].sum() < 2:
            continue
        crossed += 1
        near = streets.near(positions[own])
        known = set(map(tuple, near.tolist()))
        for step in _crossings(rings, own, is_entrance[own], near, positions):
            if step not in known and step not in added:
                added.add(step)
                ways.add_way(FIRST_MADE_UP + len(added), ids[list(step)].tolist(), {"highway": "path", "name": name})
    if crossed:
        ways.notes.append(f"Squares that are crossed from entrance to entrance: {crossed:,}.")
    if crossed < len(ways.squares):
        ways.dropped["squares with fewer than two entrances"] += len(ways.squares) - crossed


class _Streets:
    """The steps from vertex to vertex of every street, from west to east."""

    def __init__(self, steps: Ints, positions: Floats) -> None:
        self.steps = steps[np.argsort(positions[steps[:, 0], 0])]
        self.lon, self.lat = np.ascontiguousarray(positions[self.steps[:, 0]].T)

    def near(self, points: Floats) -> Ints:
        """Those that start in or just around the box that holds these points."""
        (west, south), (east, north) = points.min(axis=0) - 1e-4, points.max(axis=0) + 1e-4
        band = slice(*np.searchsorted(self.lon, [west, east]))
        steps: Ints = self.steps[band][(self.lat[band] >= south) & (self.lat[band] <= north)]
        return steps


def _crossings(
    rings: list[Ints], corners: Ints, entrances: Mask, streets: Ints, positions: Floats
) -> Iterator[tuple[int, int]]:
    """The steps to add, each with its lower vertex first."""
    outline = np.concatenate([_steps(ring) for ring in rings])
    gates = corners[entrances]
    if len(gates) > _MOST_CORNERS:
        yield from map(tuple, outline.tolist())
        return
    free = np.concatenate([outline, _lines_of_sight(rings, corners, entrances, positions)])
    nodes, shortest, before = _distances(free, gates, positions)
    so_far = _distances(streets, gates, positions)[1]
    first, second = np.triu_indices(len(gates), 1)
    for k in np.argsort(shortest[first, second], kind="stable").tolist():
        a, b = first[k], second[k]
        if so_far[a, b] > STRETCH * shortest[a, b] + SLACK:
            path = [np.searchsorted(nodes, gates[b])]
            while before[a, path[-1]] >= 0:
                path.append(before[a, path[-1]])
            yield from ((min(step), max(step)) for step in pairwise(nodes[path].tolist()))
            through = so_far[:, [a]] + shortest[a, b] + so_far[[b]]
            so_far = np.minimum(so_far, np.minimum(through, through.T))


def _lines_of_sight(rings: list[Ints], corners: Ints, entrances: Mask, positions: Floats) -> Ints:
    """Pairs of corners that see each other. A square whose outline is not whole has none."""
    none = np.empty((0, 2), dtype=np.int64)
    if any(len(ring) < 2 or MISSING in ring for ring in rings):
        return none
    square = shapely.build_area(shapely.MultiLineString([positions[ring] for ring in rings]))
    if square.is_empty or not square.is_valid:
        return none
    # A shortest line bends only round corners that jut into the square.
    useful = entrances | shapely.contains_xy(square.convex_hull, positions[corners])
    points = corners[useful if useful.sum() <= _MOST_CORNERS else entrances]
    pairs: Ints = points[np.column_stack(np.triu_indices(len(points), 1))]
    shapely.prepare(square)
    seen: Ints = pairs[shapely.covers(square, shapely.linestrings(positions[pairs]))]
    return seen


def _distances(steps: Ints, gates: Ints, positions: Floats) -> tuple[Ints, Floats, Ints]:
    """The vertices of a graph, the metres between its gates, and each vertex's predecessor from each gate."""
    nodes = np.union1d(steps, gates)
    # A sparse matrix adds up repeated entries, and may take a length of 0 for no link.
    tail, head = np.searchsorted(nodes, np.unique(steps, axis=0)).astype(np.int32).T
    points = on_sphere(positions[nodes])
    metres = np.linalg.norm(points[tail] - points[head], axis=1) + 1e-9
    starts = np.searchsorted(nodes, gates)
    graph = csr_array((metres, (tail, head)), shape=(len(nodes), len(nodes)))
    distances, before = dijkstra(graph, directed=False, indices=starts, return_predecessors=True)
    return nodes, distances[:, starts], before


def _steps(vertex: Ints, joined: Mask | bool = True) -> Ints:
    """Pairs of successive vertices, the lower first."""
    steps = np.sort(np.column_stack([vertex[:-1], vertex[1:]]), axis=1)
    kept: Ints = steps[joined & (steps[:, 0] != MISSING) & (steps[:, 0] != steps[:, 1])]
    return kept
