"""Distances on the globe, and coordinates from other reference systems."""

import re

import numpy as np

from rspcore.arrays import Floats, Mask
from rspcore.errors import InputError
from rspcore.readers.columns import listing
from rspcore.readers.options import Box
from rspcore.shapes import Shapes

#: The mean radius in metres, as in osmnx, so that street lengths agree with it.
EARTH_RADIUS = 6_371_009.0


def are_degrees(points: Floats) -> bool:
    return bool((np.abs(points) <= (180, 90)).all())


def in_box(points: Floats, box: Box) -> Mask:
    inside: Mask = np.logical_and.reduce((points >= box[:2]) & (points <= box[2:]), axis=1)
    return inside


def on_sphere(points: Floats) -> Floats:
    """(lon, lat) rows as (x, y, z) in metres, where nearest in space is nearest on the ground."""
    lon, lat = np.radians(points).T
    across = EARTH_RADIUS * np.cos(lat)
    return np.column_stack([across * np.cos(lon), across * np.sin(lon), EARTH_RADIUS * np.sin(lat)])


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


def to_degrees(points: Floats, crs: str) -> Floats:
    """(x, y) rows in the given reference system as (lon, lat) in WGS 84."""
    if code := re.fullmatch(r"(?:\+init=|urn:ogc:def:crs:)?epsg:(?:[\d.]*:)?(\d+)", crs.strip(), re.I):
        crs = f"EPSG:{code[1]}"
    if crs != "EPSG:4326":
        points = _transformed(points, crs)
    if not are_degrees(points):
        raise InputError(
            f"its coordinates do not fit the reference system {listing([crs])}; "
            "name the right one, as in --crs EPSG:3067."
        )
    return points


def _transformed(points: Floats, crs: str) -> Floats:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    unknown = InputError(
        f"the reference system {listing([crs])} is not understood; give its code, as in --crs EPSG:3067."
    )
    # A definition comes from the file, and these parts of one would make PROJ open other files.
    if re.search(r"(init|grids|file)\s*=|PARAMETERFILE|PROJ4_GRIDS", crs.replace("+nadgrids=@null", ""), re.I):
        raise unknown
    try:
        transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        return np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))
    except (ProjError, UnicodeError):
        raise unknown from None
