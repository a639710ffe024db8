"""Labels, positions and numeric attributes among the columns that describe nodes."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import NAMED, Columns, listing
from rspcore.readers.gis.crs import to_degrees

LONGITUDES = ("lon", "longitude", "lng", "long")
LATITUDES = ("lat", "latitude")
EASTINGS, NORTHINGS = ("x", "xcoord", "easting"), ("y", "ycoord", "northing")


def describe_nodes(columns: Columns, crs: str | None, *, placed: bool = False) -> tuple[dict[str, Any], list[str]]:
    """Arguments for Network, and notes for the report. Nodes that are `placed` already need no coordinates."""
    described: dict[str, Any] = {}
    notes = []
    label = columns.find("label", "name", "title", "tooltip")
    if label is not None:
        described["labels"] = columns.text(label)
    names, points, geographic = coordinates(columns, crs)
    if points is not None and not placed:
        if unplaced := int(np.isnan(points).any(axis=1).sum()):
            notes.append(f"Nodes without coordinates: {unplaced:,}, so no node's coordinates are used.")
        else:
            described |= {"positions": points, "geographic": geographic}
            if not geographic:
                notes.append(
                    f"{names[0]!r} and {names[1]!r} were read as layout positions; for a map, call them lon and lat. "
                    f"Use {mention('crs')} if they are in a reference system, such as EPSG:4326 for degrees."
                )
    described["attributes"] = attributes = {}
    for name in (numeric := columns.numeric()):
        if name not in (label, *names):
            try:
                attributes[name] = columns.numbers(name)
            except InputError as error:
                notes.append(f"{_left_out(name)}{error.marked}")
    if texts := columns.without(label, *names, *numeric).filled():
        notes.append(f"Node columns of text that were not used: {listing(texts, NAMED)}.")
    return described, notes


def left_out_attribute(notes: Iterable[str], name: str) -> str | None:
    """The note that says why this attribute could not be read, if there is one."""
    return next((note for note in notes if note.casefold().startswith(_left_out(name).casefold())), None)


def _left_out(name: str) -> str:
    return f"The node attribute {name!r} was left out: "


def coordinates(columns: Columns, crs: str | None) -> tuple[tuple[str, ...], Floats | None, bool]:
    """The coordinate columns, their values with NaN for a gap, and whether those are now degrees.

    Only the names lon and lat, or a reference system, make degrees: any x and y may be a layout.
    """
    lon, lat, x, y = (columns.find(*names) for names in (LONGITUDES, LATITUDES, EASTINGS, NORTHINGS))
    if lon and lat:
        points = np.column_stack([columns.numbers(lon, 180), columns.numbers(lat, 90)])
        for k in np.flatnonzero((np.abs(points) > (180, 90)).any(axis=1))[:1].tolist():
            raise InputError(
                f"{columns.where(k)} has longitude {points[k, 0]:g} and latitude {points[k, 1]:g}, which is "
                f"not on the globe; swap the columns, or call them x and y and give {mention('crs')}."
            )
        return (lon, lat), points, True
    if not (x and y):
        return (), None, False
    points = np.column_stack([columns.numbers(x), columns.numbers(y)])
    placed = np.isfinite(points).all(axis=1)
    points[~placed] = np.nan
    if crs is not None:
        points[placed] = to_degrees(points[placed], crs)
    return (x, y), points, crs is not None
