"""Coordinates from other reference systems."""

import re
from functools import lru_cache
from typing import Any

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.places.globe import are_degrees
from rspcore.readers.assembly.columns import listing


def to_degrees(points: Floats, crs: str) -> Floats:
    """(x, y) rows in the given reference system as (lon, lat) in WGS 84."""
    crs = _spelled(crs)
    if crs != "EPSG:4326":
        points = _transformed(points, crs)
    if not are_degrees(points):
        raise InputError(
            f"its coordinates do not fit the reference system {listing([crs])}; "
            f"name the right one, as in {mention('crs')} EPSG:3067."
        )
    return points


def metres_per_unit(crs: str) -> float:
    """The unit of heights in a system that `to_degrees` has taken: its own, or that of its map, or the metre."""
    if crs == "EPSG:4326":
        return 1.0
    from pyproj import CRS

    system = CRS.from_user_input(_spelled(crs))
    axis = system.axis_info[-1]
    return float(axis.unit_conversion_factor) if system.is_projected or axis.direction == "up" else 1.0


def _spelled(crs: str) -> str:
    code = re.fullmatch(r"(?:\+init=|urn:ogc:def:crs:)?epsg:(?:[\d.]*:)?(\d+)", crs.strip(), re.I)
    return f"EPSG:{code[1]}" if code else crs


@lru_cache(maxsize=8)
def _transformer(crs: str) -> Any:
    from pyproj import Transformer

    return Transformer.from_crs(crs, "EPSG:4326", always_xy=True)


def check_definition(crs: str) -> None:
    """A definition comes from the file, and these parts of one would make PROJ open other files."""
    pattern = r"(init|grids|file)\s*=|PARAMETERFILE|PROJ4_GRIDS|difference file"
    if re.search(pattern, crs.replace("+nadgrids=@null", ""), re.I):
        raise _unknown(crs)


def _unknown(crs: str) -> InputError:
    return InputError(
        f"the reference system {listing([crs])} is not understood; give its code, as in {mention('crs')} EPSG:3067."
    )


def _transformed(points: Floats, crs: str) -> Floats:
    from pyproj.exceptions import ProjError

    check_definition(crs)
    try:
        # pyproj takes an array of one for a number, which NumPy warns about.
        return np.column_stack(_transformer(crs).transform(*(points.T if len(points) > 1 else points.T.tolist())))
    except (ProjError, UnicodeError):
        raise _unknown(crs) from None
