"""A street from wall to wall: the carriageways, pavements and cycle tracks that run side by side."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
import shapely

from rspcore.arrays import Floats, Ints
from rspcore.network import Network
from rspcore.places.layout import in_metres, layout, link_shapes
from rspcore.places.links import two_way_streets
from rspcore.places.streets import plain
from rspcore.places.strokes import strokes

#: In metres: how far apart the parts of a street may lie; and two carriageways, where their name or their
#: directions show that they belong together.
_BESIDE, _CARRIAGEWAYS = 22.0, 45.0
#: The cosine of the widest angle between lines that run side by side.
PARALLEL = math.cos(math.radians(30))
# A cut keeps this many metres from a line's ends, where other streets branch off.
_FROM_ENDS = 8.0


class Cut(NamedTuple):
    """Places on lines, and the unit vectors along which the lines run there."""

    lines: Ints
    points: Floats
    directions: Floats


class StreetLines:
    """A geographic network on a plane, in metres. The two arcs of a two-way street are one line."""

    def __init__(self, network: Network) -> None:
        self.network, self.pairs = network, two_way_streets(network)
        self._centre = np.median(layout(network), axis=0)
        shapes = link_shapes(network).take(self.pairs.first)
        points, owner = self.flat(shapes.points), np.repeat(np.arange(len(shapes)), np.diff(shapes.offsets))
        self.lines = shapely.linestrings(points, indices=owner)
        self.lengths: Floats = shapely.length(self.lines)
        self.tree = shapely.STRtree(self.lines)
        kept = np.flatnonzero((owner[:-1] == owner[1:]) & np.diff(points, axis=0).any(axis=1))
        self._owner, self._segments = owner[kept], np.stack([points[kept], points[kept + 1]], axis=1)
        self._segment_tree = shapely.STRtree(shapely.linestrings(self._segments))
        self.labels = [plain(network.link_labels[k]) for k in self.pairs.first.tolist()]
        self._name = np.unique(["", *self.labels], return_inverse=True)[1][1:]
        self.one_way = (self.pairs.first == self.pairs.second) & network.directed

    @cached_property
    def stroke_lengths(self) -> Floats:
        """For each line, the metres for which one can go straight on along it."""
        stroke = strokes(self.network)[self.pairs.first]
        return np.asarray(np.bincount(stroke, self.lengths)[stroke])

    def flat(self, points: Floats) -> Floats:
        return in_metres(points, self._centre)

    def cut(self, lines: Ints, near: Any = None) -> Cut:
        """Where the lines pass the points in `near`, or else at their middles."""
        shapes, lengths = self.lines[lines], self.lengths[lines]
        along = lengths / 2 if near is None else shapely.line_locate_point(shapes, near)
        clear = np.minimum(_FROM_ENDS, lengths / 2)
        along = np.clip(along, clear, lengths - clear)
        behind, at, ahead = (
            shapely.get_coordinates(shapely.line_interpolate_point(shapes, along + step * clear)) for step in (-1, 0, 1)
        )
        return Cut(lines, at, (ahead - behind) / np.maximum(np.hypot(*(ahead - behind).T), 1e-9)[:, None])

    def beside(self, cut: Cut) -> tuple[Ints, Ints, Floats]:
        """Rows of a position in `cut`, a line of the street there, and −1 if it runs against the cut's, or else 1."""
        normals = cut.directions[:, ::-1] * (1, -1)
        gates = shapely.linestrings(np.stack([cut.points + s * _CARRIAGEWAYS * normals for s in (-1, 1)], axis=1))
        at, segment = self._segment_tree.query(gates)
        ends = self._segments[segment] - cut.points[at, None]
        along, across = (np.einsum("kej,kj->ek", ends, axes[at]) for axes in (cut.directions, normals))
        cosine = (along[1] - along[0]) / np.hypot(along[1] - along[0], across[1] - across[0])
        # A node that lies on the gate belongs to one side, or its two links would count everyone twice.
        kept = ((along[0] > 1e-6) != (along[1] > 1e-6)) & (np.abs(cosine) >= PARALLEL)
        at, line, along, across = at[kept], self._owner[segment[kept]], along[:, kept], across[:, kept]
        metres = np.abs(across[0] - along[0] * (across[1] - across[0]) / (along[1] - along[0]))
        sense, own = np.sign(cosine[kept]), cut.lines[at]

        # A pavement has no name of its own, and takes that of the nearest line with one.
        name, named = self._name[cut.lines], np.flatnonzero((self._name[line] > 0) & (metres <= _BESIDE))
        named = named[np.argsort(-metres[named])]
        lent = np.zeros(len(name), np.int64)
        lent[at[named]] = self._name[line[named]]
        ours, theirs = np.where(name > 0, name, lent)[at], self._name[line]
        carriageways = ((theirs > 0) & (theirs == ours)) | (self.one_way[own] & self.one_way[line] & (sense < 0))
        kept = ((theirs == 0) | (theirs == ours)) & (metres <= np.where(carriageways, _CARRIAGEWAYS, _BESIDE))

        at, line = np.append(np.arange(len(name)), at[kept]), np.append(cut.lines, line[kept])
        first = np.unique(at * len(self.lines) + line, return_index=True)[1]
        return at[first], line[first], np.append(np.ones(len(name)), sense[kept])[first]


def cross_sections(network: Network) -> Any:
    """A sparse array of links by links: a row has 1 for each link that a count halfway along that one would take in."""
    pairs = two_way_streets(network)
    count, links = len(pairs.first), np.arange(network.n_links)
    at = line = np.arange(count)
    if network.geographic:
        streets = StreetLines(network)
        at, line, _ = streets.beside(streets.cut(line))
    arcs = sp.csr_array((np.ones(len(links)), (links, pairs.of_link)), shape=(len(links), count))
    return sp.csr_array(arcs @ sp.csr_array((np.ones(len(at)), (at, line)), shape=(count, count)) @ arcs.T)
