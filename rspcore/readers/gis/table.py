"""Tables whose rows are features: with a column of WKT, or with the coordinates of points."""

import re
from pathlib import Path

import numpy as np
import shapely

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, is_missing, listing
from rspcore.readers.assembly.node_columns import coordinates
from rspcore.readers.gis.features import Features, Kinds, guessed_crs
from rspcore.readers.options import Options
from rspcore.readers.tables.grid import read_grid
from rspcore.readers.tables.headers import heads_places, wkt_column, wkt_header

_SRID = re.compile(r"SRID=(\d+);", re.I)
# GEOS reads collections by recursion, and deep nesting overflows its stack.
_MOST_COLLECTIONS = 20


def layer(path: Path, options: Options, _kinds: Kinds) -> Features:
    grid = read_grid(path, options, heads_places)
    header = wkt_header(grid.rows) if grid.header is None else grid.header
    features = None if header is None else from_columns(grid.columns(header), options.crs)
    if features is None:
        raise InputError("it does not say where its rows are; give it the columns 'lon' and 'lat', or 'WKT'.")
    features.notes += grid.notes
    return features


def from_columns(columns: Columns, crs: str | None) -> Features | None:
    """The rows as features, without the columns that place them; None if none do. `crs` is that of x and y."""
    if name := wkt_column(columns):
        return from_wkt(columns, name)
    names, points, geographic = coordinates(columns, crs)
    if points is None or not geographic:
        return None
    for k in np.flatnonzero(np.isnan(points).any(axis=1))[:1].tolist():
        raise InputError(f"{columns.where(k)} has no coordinates; fill them in or remove the row.")
    return Features(shapely.points(points), columns.without(*names), "EPSG:4326")


def from_wkt(columns: Columns, name: str) -> Features:
    texts = columns.text(name)
    stated = next((found for text in texts if (found := _SRID.match(text))), None)
    plain = [_SRID.sub("", text) for text in texts] if stated else texts
    safe = np.array([text if text.upper().count("COLLECTION") <= _MOST_COLLECTIONS else "" for text in plain], object)
    try:
        with np.errstate(all="ignore"):
            geometries = shapely.from_wkt(safe, on_invalid="ignore")
    except NotImplementedError:
        raise InputError(f"its column {name!r} has curves; export them as straight segments.") from None
    for k in np.flatnonzero(shapely.is_missing(geometries)).tolist():
        if not is_missing(texts[k]):
            raise InputError(
                f"{columns.where(k)} has {listing([texts[k]])} for {name!r}, which is not a whole WKT geometry; "
                "correct it. A spreadsheet cuts long ones short."
            )
    return Features(geometries, columns.without(name), f"EPSG:{stated[1]}" if stated else guessed_crs(geometries))
