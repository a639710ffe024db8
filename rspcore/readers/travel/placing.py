"""From places on the map to the nodes of a network."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
import shapely
from scipy.spatial import KDTree

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.globe import EARTH_RADIUS, nearest_among, on_sphere
from rspcore.places.layout import link_shapes
from rspcore.places.links import two_way_streets
from rspcore.readers.gis.features import Geometries

#: A point farther than this from every node lies outside the network, unless links are longer still.
REACH_METRES = 1000.0
#: A polygon farther than this from every street fronts none.
FRONT_METRES = 200.0
#: A polygon fronts the nearest street, and whatever lies no more than this farther off.
_FRONT_DEPTH = 10.0
#: A boundary drawn along a street misses it by rounding, now on one side and now on the other.
_ALONG = 0.25
#: A zone that is known only by its centre reaches as far as so many of its neighbours lie, on average.
_NEIGHBOURS = 4


def nearest_nodes(network: Network, points: Floats) -> tuple[Ints, Floats, Mask]:
    """For each (lon, lat): the nearest node, the metres to it, and whether that is within reach."""
    nodes = on_sphere(_positions(network, "points"))
    distances, nearest = nearest_among(on_sphere(points), nodes)
    spans = np.linalg.norm(nodes[network.source] - nodes[network.target], axis=1)
    reach = np.full(network.n_nodes, REACH_METRES)
    for ends in (network.source, network.target):
        np.maximum.at(reach, ends, spans)
    return nearest, distances, distances <= reach[nearest]


def too_far(what: str, metres: float) -> InputError:
    return InputError(
        f"its nearest {what} is {metres / 1000:,.1f} km from the network; "
        "check that longitude and latitude are not swapped."
    )


def _positions(network: Network, what: str) -> Floats:
    if network.positions is None or not network.geographic or not network.n_nodes:
        raise InputError(f"it holds {what}, but the network is not on a map; name the nodes by their ids.")
    return network.positions


class Shared(NamedTuple):
    """The amount at each node; and for each area, the metres to the nearest street, which are 0 if it covers one,
    and whether most of it lies beyond the network's outline."""

    values: Floats
    distances: Floats
    beyond: Mask


class _Stretches(NamedTuple):
    """The pieces of street that areas cover or front: each one's area, link, metres, and how far along it lies."""

    owner: Ints
    link: Ints
    metres: Floats
    along: Floats


def share_areas(network: Network, areas: Geometries, amounts: Floats) -> Shared:
    """Share each amount among the streets that its area covers, by length, or else among those that it fronts.

    A stretch of street passes its share to the two ends of its link, more of it to the nearer one.
    """
    streets = _Streets(network)
    (owner, link, metres, along), distances, beyond = streets.of(streets.flattened(areas))
    shares = amounts[owner] * (metres / np.bincount(owner, metres)[owner])
    ends = np.append(network.source[link], network.target[link])
    values = np.bincount(ends, np.append(shares * (1 - along), shares * along), network.n_nodes)
    return Shared(values.astype(np.float64), distances, beyond)


def nodes_of_areas(network: Network, areas: Geometries, zone: Ints) -> tuple[Ints, Ints, Floats, Mask]:
    """Nodes, their zones and their metres of street there; and which areas lie mostly beyond the network's outline.

    Area k is part of `zone[k]`. A zone's streets count at those of their ends that lie in it. Only a zone without
    such a node takes the ends of the links that it covers or fronts.
    """
    streets, n = _Streets(network), network.n_nodes
    areas = streets.flattened(areas)
    (owner, link, metres, along), distances, beyond = streets.of(areas)
    spots = shapely.STRtree(shapely.points(streets.flat(_positions(network, "polygons"))))
    area, node = spots.query(areas, "dwithin", _ALONG)
    ends, zones = np.stack([network.source[link], network.target[link]]), zone[owner]
    inside = np.isin(zones * n + ends, zone[area] * n + node)
    parts = np.where(inside[0] == inside[1], [1 - along, along], inside)
    rank = np.where(inside.any(axis=0), 2, distances[owner] == 0)
    best = np.zeros(zone.max() + 1, np.int64)
    np.maximum.at(best, zones, rank)
    return ends.ravel(), np.tile(zones, 2), (parts * metres * (rank == best[zones])).ravel(), beyond


def nodes_of_centres(network: Network, points: Floats) -> tuple[Ints, Ints]:
    """Nodes, and the point that is nearest to each.

    The zones may cover only part of the map, so none reaches farther than its neighbours lie. A point that is
    nearest to no node has its own nearest one, if that is within reach.
    """
    nearest, _, near = nearest_nodes(network, points)
    spots, spot = np.unique(on_sphere(points), axis=0, return_inverse=True)
    tree = KDTree(spots)
    others = list(range(2, min(len(spots), 1 + _NEIGHBOURS) + 1))
    reach = tree.query(spots, others)[0].mean(axis=1) if others else np.full(1, REACH_METRES)
    metres, owner = tree.query(on_sphere(_positions(network, "points")))
    nodes = np.flatnonzero(metres <= reach[owner])
    cells = sp.csr_array((np.ones(len(nodes)), (owner[nodes], nodes)), shape=(len(spots), network.n_nodes))
    found = sp.coo_array(cells[spot.ravel()])
    empty = np.flatnonzero(near & (np.bincount(found.row, minlength=len(points)) == 0))
    return np.append(found.col, nearest[empty]), np.append(found.row, empty)


class _Streets:
    """The straight segments of the streets on a plane in metres. A two-way street is there once."""

    def __init__(self, network: Network) -> None:
        self._centre = np.median(_positions(network, "polygons"), axis=0)
        links = two_way_streets(network).first
        shapes = link_shapes(network).take(links)
        points, street = self.flat(shapes.points), np.repeat(np.arange(len(links)), np.diff(shapes.offsets))
        lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
        rows = np.flatnonzero((street[:-1] == street[1:]) & (lengths > 0))
        if not len(rows):
            raise InputError("it holds polygons, but no link has a length on the map; name the nodes by their ids.")
        self.starts, self.stops, self.lengths, street = points[rows], points[rows + 1], lengths[rows], street[rows]
        self.link = links[street]
        self._whole = np.bincount(street, self.lengths)[street]
        before = np.cumsum(self.lengths) - self.lengths
        self._before = before - before[np.searchsorted(street, street)]
        self.lines = shapely.linestrings(np.stack([self.starts, self.stops], axis=1))
        self.tree = shapely.STRtree(self.lines)

    def flattened(self, areas: Geometries) -> Geometries:
        return np.asarray(shapely.make_valid(shapely.transform(areas, self.flat), method="structure"))

    def of(self, areas: Geometries) -> tuple[_Stretches, Floats, Mask]:
        """The stretches of flattened areas, with the `distances` and `beyond` of `Shared`."""
        owner, segment, metres, middle = self.within(areas)
        apart = np.setdiff1d(np.arange(len(areas)), owner)
        distances = np.zeros(len(areas))
        distances[apart] = np.inf
        (found, _), gaps = self.tree.query_nearest(areas[apart], return_distance=True, all_matches=False)
        distances[apart[found]] = np.maximum(gaps, np.finfo(float).tiny)
        fronting = apart[distances[apart] <= FRONT_METRES]
        more = self.within(shapely.buffer(areas[fronting], distances[fronting] + _FRONT_DEPTH, quad_segs=4))
        owner = np.append(owner, fronting[more[0]])
        segment, metres, middle = np.append(segment, more[1]), np.append(metres, more[2]), np.append(middle, more[3])
        outline = shapely.buffer(shapely.convex_hull(shapely.multipoints(self.starts)), FRONT_METRES)
        shapely.prepare(outline)
        beyond = ~shapely.contains(outline, areas) & (distances <= FRONT_METRES)
        beyond[beyond] = 2 * shapely.area(shapely.intersection(areas[beyond], outline)) < shapely.area(areas[beyond])
        return _Stretches(owner, self.link[segment], metres, self.along(segment, middle)), distances, beyond

    def flat(self, points: Floats) -> Floats:
        """Mercator's projection, true to scale at the centre. Lengths near each other keep their ratio anywhere."""
        east = (points[:, 0] - self._centre[0] + 180) % 360 - 180
        north = np.arcsinh(np.tan(np.radians(np.clip(points[:, 1], -89.9, 89.9))))
        scale: float = EARTH_RADIUS * np.cos(np.radians(self._centre[1]))
        return np.asarray(scale * np.column_stack([np.radians(east), north]))

    def within(self, areas: Geometries) -> tuple[Ints, Ints, Floats, Floats]:
        """Each stretch inside an area: the area, the segment, its metres, and the metres along to its middle."""
        shapely.prepare(areas)
        area, segment = self.tree.query(areas, "dwithin", _ALONG)
        metres = self.lengths[segment]
        middle = metres / 2
        cut = np.flatnonzero(~shapely.contains_properly(areas[area], self.lines[segment]))
        rims = shapely.boundary(areas)
        shapely.prepare(rims)
        starts, stops = self.starts[segment[cut]], self.stops[segment[cut]]
        hugging = [
            shapely.dwithin(rims[area[cut]], shapely.points(spots), _ALONG)
            for spots in (starts, stops, (starts + stops) / 2)
        ]
        cut = cut[~np.all(hugging, axis=0)]
        inside = shapely.intersection(self.lines[segment[cut]], areas[area[cut]])
        metres[cut] = shapely.length(inside)
        middle[cut] = shapely.distance(shapely.centroid(inside), shapely.points(self.starts[segment[cut]]))
        # A corner that a street only grazes does not take the whole amount.
        kept = (metres > 0) & (np.bincount(area, metres)[area] > _ALONG)
        return area[kept], segment[kept], metres[kept], middle[kept]

    def along(self, segment: Ints, metres: Floats) -> Floats:
        """How far along its link a spot is, from 0 to 1."""
        return np.asarray(np.clip((self._before[segment] + metres) / self._whole[segment], 0, 1))
