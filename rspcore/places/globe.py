"""Distances on the globe."""

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.shapes import Shapes

#: The mean radius in metres, as in osmnx, so that street lengths agree with it.
EARTH_RADIUS = 6_371_009.0


def are_degrees(points: Floats) -> bool:
    return bool((np.abs(points) <= (180, 90)).all())


def in_box(points: Floats, box: tuple[float, float, float, float]) -> Mask:
    inside: Mask = np.logical_and.reduce((points >= box[:2]) & (points <= box[2:]), axis=1)
    return inside


def on_sphere(points: Floats) -> Floats:
    """(lon, lat) rows as (x, y, z) in metres, where nearest in space is nearest on the ground."""
    lon, lat = np.radians(points).T
    across = EARTH_RADIUS * np.cos(lat)
    return np.column_stack([across * np.cos(lon), across * np.sin(lon), EARTH_RADIUS * np.sin(lat)])


def nearest_among(points: Floats, among: Floats) -> tuple[Floats, Ints]:
    """For each point, the metres to the nearest of `among`, and its position. Both are rows from `on_sphere`."""
    from scipy.spatial import KDTree

    metres, positions = KDTree(among).query(points)
    return metres, positions


def great_circle_lengths(shapes: Shapes) -> Floats:
    lon, lat = np.radians(shapes.points).T
    h = np.sin(np.diff(lat) / 2) ** 2 + np.cos(lat[:-1]) * np.cos(lat[1:]) * np.sin(np.diff(lon) / 2) ** 2
    return _summed(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(h, 1))), shapes)


def ellipsoid_lengths(shapes: Shapes) -> Floats:
    """Lengths in metres on WGS 84, as a GIS measures them."""
    from pyproj import Geod

    return _summed(np.array(Geod(ellps="WGS84").line_lengths(*shapes.points.T)), shapes)


def _summed(steps: Floats, shapes: Shapes) -> Floats:
    steps = np.append(steps, 0.0)
    steps[shapes.offsets[1:] - 1] = 0  # from the end of one line to the start of the next
    return np.add.reduceat(steps, shapes.offsets[:-1])
