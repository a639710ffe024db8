"""GeoJSON. Read as plain JSON, since GDAL would follow the addresses and paths that a file may name."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, as_cell
from rspcore.readers.gis.features import LINES, POINTS, POLYGONS, Features, Kinds, guessed_crs
from rspcore.readers.io import limits
from rspcore.readers.io.files import read_bytes
from rspcore.readers.io.text import decode
from rspcore.readers.options import Options

_UNREADABLE = (KeyError, TypeError, ValueError, IndexError, OverflowError, RecursionError, shapely.GEOSException)
_SEVERAL = {POINTS: shapely.multipoints, LINES: shapely.multilinestrings, POLYGONS: shapely.multipolygons}


def layer(path: Path, options: Options, kinds: Kinds) -> Features:
    """Geometries of other kinds are not looked at, and become None."""
    text, notes = decode(read_bytes(path, options.monitor), options.encoding)
    try:
        document = json.loads(text, parse_int=_whole)
    except json.JSONDecodeError as error:
        raise InputError(
            f"it is cut short or is not JSON (line {error.lineno}: {error.msg}); download or export it again."
        ) from None
    except RecursionError:
        raise InputError("it is nested too deeply to be GeoJSON; check what kind of file it is.") from None
    features = _features(document)
    geometries = np.full(len(features), None)
    with np.errstate(invalid="ignore"):
        for k, feature in enumerate(features):
            if k % 10_000 == 0:
                options.monitor.step("Reading the features", k / len(features))
            try:
                geometries[k] = _geometry(feature.get("geometry"), kinds)
            except _UNREADABLE:
                raise InputError(f"feature {k + 1} has coordinates that cannot be read; correct it.") from None
    metadata = stated if isinstance(stated := document.get("metadata"), dict) else {}
    crs = _stated_crs(document) or guessed_crs(geometries)
    return Features(geometries, _properties(features, options, kinds), crs, notes, metadata)


def _whole(digits: str) -> int | float:
    return int(digits) if len(digits) < 300 else math.inf


def _features(document: Any) -> list[dict[str, Any]]:
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "FeatureCollection":
        features = document.get("features")
    elif kind == "Feature":
        features = [document]
    else:
        features = [{"geometry": document}] if kind and {"coordinates", "geometries"} & set(document) else None
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise InputError("it is JSON but not GeoJSON; export it as a FeatureCollection.")
    return features


def _geometry(geometry: Any, kinds: Kinds) -> Any:
    if geometry is None:
        return None
    if geometry["type"] == "GeometryCollection":
        return shapely.GeometryCollection([_geometry(member, kinds) for member in geometry["geometries"]])
    kind = str(geometry["type"]).removeprefix("Multi")
    if kind not in kinds:
        return None
    if kind == geometry["type"]:
        return _single(kind, geometry["coordinates"]) if geometry["coordinates"] else None
    parts = [_single(kind, part) for part in geometry["coordinates"] if part]
    return _SEVERAL[kind](parts) if parts else None


def _single(kind: str, coordinates: Any) -> Any:
    if kind == POINTS:
        return shapely.points(_points([coordinates])[0])
    if kind == LINES:
        return shapely.linestrings(_points(coordinates * 2 if len(coordinates) == 1 else coordinates))
    return shapely.Polygon(_points(coordinates[0]), list(map(_points, coordinates[1:])))


def _points(points: Any) -> Floats:
    """Rows of (x, y), with a height if every point has one."""
    if not all(isinstance(point, list) for point in points):
        raise TypeError
    width = 3 if all(len(point) > 2 and isinstance(point[2], int | float) for point in points) else 2
    return np.array([point[:width] for point in points], dtype=np.float64).reshape(len(points), width)


def _properties(features: list[dict[str, Any]], options: Options, kinds: Kinds) -> Columns:
    rows = [row if isinstance(row := feature.get("properties"), dict) else {} for feature in features]
    if kinds == (LINES,) and not any(name.casefold() == "id" for name in {name for row in rows for name in row}):
        rows = [{"id": each["id"], **row} if "id" in each else row for each, row in zip(features, rows, strict=True)]
    names = dict.fromkeys(name for row in rows for name in row)
    limits.check_count(len(names) * len(rows), limits.MAX_CELLS, "property values")
    return Columns(
        {name: [as_cell(row.get(name)) for row in rows] for name in names},
        lambda k: f"feature {k + 1}",
        options.decimal,
    )


def _stated_crs(document: dict[str, Any]) -> str | None:
    """The `crs` member of GeoJSON's first specification, which QGIS and GDAL still write."""
    match document.get("crs"):
        case None:
            return None
        case {"properties": {"name": str(name)}}:
            return name
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
        case other:
            return str(other)
