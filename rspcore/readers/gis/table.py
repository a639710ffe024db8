"""Tables whose rows are features: with a column of WKT, or with the coordinates of points."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, is_missing, listing
from rspcore.readers.gis.features import Features, Kinds, guessed_crs
from rspcore.readers.options import Options
from rspcore.readers.tables.grid import read_grid
from rspcore.readers.tables.headers import heads_places, wkt_header
from rspcore.readers.tables.no_data import without_no_data
from rspcore.readers.tables.places import holds_wkt, place_columns, points_in, without_places

_SRID = re.compile(r"SRID=(\d+);", re.I)
# GEOS reads collections by recursion, and deep nesting overflows its stack.
_MOST_COLLECTIONS = 20


def layer(path: Path, options: Options, _kinds: Kinds) -> Features:
    grid = read_grid(path, options, heads_places)
    header = wkt_header(grid.rows) if grid.header is None else grid.header
    columns = Columns() if header is None else grid.columns(header)
    if not (names := place_columns(columns)):
        raise InputError("it does not say where its rows are; give it the columns 'lon' and 'lat', or 'WKT'.")
    columns, notes = without_no_data(columns, names)
    features = from_columns(columns, options.crs, names)
    assert features is not None
    features.notes += [*grid.notes, *notes]
    return features


def from_columns(
    columns: Columns, crs: str | None, names: Sequence[str] = (), *, gaps: bool = False
) -> Features | None:
    """The rows as features, without the columns that place them: `names`, or those that are found. None if none do.

    `crs` is that of x and y; without it they are degrees if they fit. With `gaps`, a row may lack its point.
    """
    if not (names := names or place_columns(columns)):
        return None
    if holds_wkt(columns, names):
        return from_wkt(columns, names[0])
    points, geographic = points_in(columns, names, crs)
    unplaced = np.isnan(points).any(axis=1)
    if unplaced.any() and not gaps:
        raise InputError(f"{columns.where(int(unplaced.argmax()))} has no coordinates; fill them in or remove the row.")
    geometries = np.full(len(points), None, object)
    geometries[~unplaced] = shapely.points(points[~unplaced])
    return Features(geometries, without_places(columns, names), "EPSG:4326" if geographic else guessed_crs(geometries))


def wkt_points(columns: Columns, name: str, crs: str | None) -> tuple[Floats, bool]:
    """As `points_in`, for a column of WKT points."""
    features = from_wkt(columns, name)
    if shapely.get_type_id(features.geometries).max() != 0:
        raise InputError(f"its column {name!r} holds other things than points; give one point for each row.")
    if geographic := bool(features.crs or crs):
        features = features.in_degrees(crs)
    return shapely.bounds(features.geometries)[:, :2], geographic


def from_wkt(columns: Columns, name: str) -> Features:
    texts = columns.text(name)
    stated = next((found for text in texts if (found := _SRID.match(text))), None)
    plain = [_SRID.sub("", text) for text in texts] if stated else texts
    safe = np.array([text if text.upper().count("COLLECTION") <= _MOST_COLLECTIONS else "" for text in plain], object)
    try:
        with np.errstate(all="ignore"):
            geometries = shapely.from_wkt(safe, on_invalid="ignore")
    except NotImplementedError:
        raise InputError(f"its column {name!r} has curves; export them as straight lines.") from None
    for k in np.flatnonzero(shapely.is_missing(geometries)).tolist():
        if not is_missing(texts[k]):
            raise InputError(
                f"{columns.where(k)} has {listing([texts[k]])} for {name!r}, which is not a whole WKT geometry; "
                "correct it. A spreadsheet cuts long ones short."
            )
    return Features(geometries, columns.without(name), f"EPSG:{stated[1]}" if stated else guessed_crs(geometries))
