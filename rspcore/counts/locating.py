"""Finding the street under a counting point, and the streets that a gate line crosses."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from rspcore.arrays import Floats
from rspcore.counts.matching import Found
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.finding import link_text
from rspcore.places.layout import METRES_A_DEGREE, layout, link_shapes
from rspcore.places.links import opposite_links
from rspcore.results.wording import link_name

#: In metres: how far a point may lie from its street, and how closely a line must follow one to be along it.
FARTHEST, _ALONG = 30.0, 5.0
# A second street is a rival unless it is this many times as far as the nearest, and this many metres more.
_RIVAL, _RIVAL_METRES = 1.5, 0.5
_ANOTHER_CITY = 2000.0


class Locator:
    """The network's streets in metres, each once: both arcs of a two-way street pass a counter."""

    def __init__(self, network: Network) -> None:
        if not network.geographic or not network.n_links:
            raise InputError(
                "The counts are places on a map, but the network has no longitudes and latitudes; "
                "give it a node table that has them, or give the counts by source and target."
            )
        self._network, self._opposite = network, opposite_links(network)
        self._centre = np.median(layout(network), axis=0)
        self._links = np.flatnonzero((self._opposite < 0) | (self._opposite > np.arange(network.n_links)))
        shapes = link_shapes(network).take(self._links)
        owner = np.repeat(np.arange(len(shapes)), np.diff(shapes.offsets))
        self._lines = shapely.linestrings(self._flat(shapes.points), indices=owner)
        self._tree = shapely.STRtree(self._lines)
        self._degree = np.bincount(np.append(network.source[self._links], network.target[self._links]))

    def locate(self, shapes: Sequence[Any]) -> list[Found]:
        flat = shapely.transform(np.array(shapes, object), self._flat)
        distances = self._tree.query_nearest(flat, return_distance=True)[1]
        if len(distances) and distances.min() > _ANOTHER_CITY:
            raise InputError(
                f"The nearest count is {distances.min() / 1000:,.0f} km from the network; check that the counts are "
                "for this place, and that longitude and latitude are not swapped."
            )
        return [self._one(shape) for shape in flat]

    def _flat(self, points: Floats) -> Floats:
        east, north = (points - self._centre).T
        across = ((east + 180) % 360 - 180) * math.cos(math.radians(self._centre[1]))
        return np.asarray(METRES_A_DEGREE * np.column_stack([across, north]))

    def _one(self, shape: Any) -> Found:
        if shape is None or shape.is_empty:
            return Found("far", (), "it has no position")
        if shapely.get_dimensions(shape) == 2:
            return Found("ambiguous", (), "it is an area, not a point or a line")
        if shape.length == 0:
            several = shapely.minimum_bounding_radius(shape) > 0
            return Found("ambiguous", (), "it is several points") if several else self._point(shape.centroid)
        # Published counts are often the street's own line, which would seem to cross every side street.
        middle = shapely.line_interpolate_point(shape, 0.5, normalized=True)
        if self._runs_along(shape, middle):
            found = self._point(middle)
            return found._replace(how="along") if found.how == "nearest" else found
        return self._gate(shape)

    def _runs_along(self, line: Any, middle: Any) -> bool:
        near = shapely.line_interpolate_point(line, np.linspace(0.05, 0.95, 10), normalized=True)
        distances = self._tree.query_nearest(near, return_distance=True, all_matches=False)[1]
        if np.mean(distances <= _ALONG) < 0.9:
            return False
        street = self._lines[self._tree.nearest(middle)]
        step = min(line.length / 2, 2.0)
        ends = shapely.line_interpolate_point(line, line.length / 2 + np.array([-step, step]))
        moved = np.ptp(shapely.line_locate_point(street, ends))
        return bool(moved > 0.85 * min(2 * step, street.length) and (line.length > 4 * _ALONG or distances.max() < 0.5))

    def _point(self, point: Any) -> Found:
        nearest = self._tree.nearest(point)
        metres = point.distance(self._lines[nearest])
        if metres > FARTHEST:
            return Found("far", self._arcs([nearest]), f"{metres:,.0f} m from {self._name(nearest)}")
        near = self._tree.query(point, "dwithin", _RIVAL * metres + _RIVAL_METRES).tolist()
        if rivals := [k for k in near if k != nearest and not self._continues(nearest, k)]:
            return self._ambiguous([nearest, *rivals], "as near to")
        return Found("nearest", self._arcs([nearest]), f"{metres:.0f} m from {self._name(nearest)}")

    def _gate(self, line: Any) -> Found:
        crossed = sorted(self._tree.query(line, "intersects").tolist())
        if not crossed:
            nearest = self._tree.nearest(line)
            away = f"{line.distance(self._lines[nearest]):,.0f} m from {self._name(nearest)}"
            return Found("far", self._arcs([nearest]), f"it crosses no street, and is {away}")
        spots = dict(zip(crossed, shapely.intersection(self._lines[crossed], line), strict=True))
        for a, b in combinations(list(spots), 2):
            # Through a node it touches both links, and everyone who passes would be counted twice.
            if a in spots and b in spots and self._shared(a, b) and spots[a].distance(spots[b]) < 1e-3:
                if not self._continues(a, b):
                    return self._ambiguous(crossed, "it passes through the junction of")
                del spots[b]
        return Found("gate", self._arcs(list(spots)), "across " + " and ".join(dict.fromkeys(map(self._name, spots))))

    def _shared(self, a: int, b: int) -> set[int]:
        first, second = ({self._network.source[k], self._network.target[k]} for k in self._links[[a, b]])
        return first & second

    def _continues(self, a: int, b: int) -> bool:
        """Whether the two are one stretch of street, with no junction between them."""
        return any(self._degree[node] == 2 for node in self._shared(a, b))

    def _ambiguous(self, streets: list[int], words: str) -> Found:
        names = (f"{self._name(k)} [{link_text(self._network, self._links[k])}]" for k in streets[:3])
        return Found("ambiguous", self._arcs(streets), f"{words} {' and '.join(names)}")

    def _arcs(self, streets: list[int]) -> tuple[int, ...]:
        links = self._links[streets]
        return tuple(sorted(set(np.append(links, self._opposite[links]).tolist()) - {-1}))

    def _name(self, street: int) -> str:
        return link_name(self._network, int(self._links[street]))
