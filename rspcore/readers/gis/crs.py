"""Coordinates from other reference systems."""

import re

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.places.globe import are_degrees
from rspcore.readers.assembly.columns import listing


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
