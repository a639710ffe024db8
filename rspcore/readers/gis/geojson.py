"""GeoJSON. Read as plain JSON, since GDAL would follow the addresses and paths that a file may name."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.places.globe import are_degrees
from rspcore.readers.assembly.columns import Columns, as_cell
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.gis.lines import NOT_LINES, Features, to_draft
from rspcore.readers.io import limits
from rspcore.readers.io.files import read_bytes
from rspcore.readers.io.text import decode
from rspcore.readers.options import Options
from rspcore.shapes import Shapes


def read(path: Path, options: Options) -> Draft:
    return to_draft(read_features(path, options, "LineString"), options)


def read_features(path: Path, options: Options, kind: str) -> Features:
    """The geometries of one kind, "LineString" or "Point", wherever they stand, and their properties."""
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
    parts, owner = [], []
    for k, feature in enumerate(features):
        if k % 10_000 == 0:
            options.monitor.step("Reading the features", k / len(features))
        try:
            for part in _parts(feature.get("geometry"), kind):
                parts.append(part)
                owner.append(k)
        except (KeyError, TypeError, ValueError, IndexError, OverflowError, RecursionError):
            raise InputError(f"feature {k + 1} has coordinates that cannot be read; correct it.") from None

    shapes = Shapes.from_lines(parts)
    metadata = stated if isinstance(stated := document.get("metadata"), dict) else {}
    dropped = {NOT_LINES: len(features) - len(set(owner))}
    crs = _stated_crs(document) or (
        "EPSG:4326" if are_degrees(shapes.points[np.isfinite(shapes.points).all(axis=1)]) else None
    )
    return Features(
        shapes, np.array(owner, dtype=np.int64), _properties(features, options), crs, dropped, notes, metadata
    )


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


def _parts(geometry: Any, kind: str) -> Iterator[Floats]:
    if geometry is None:
        return
    if geometry["type"] == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member, kind)
    elif geometry["type"] in (kind, f"Multi{kind}"):
        for part in [geometry["coordinates"]] if geometry["type"] == kind else geometry["coordinates"]:
            if part:
                points = [part] if kind == "Point" else part
                if not all(isinstance(point, list) for point in points):
                    raise TypeError
                yield np.array([(point[0], point[1]) for point in points], dtype=np.float64)


def _properties(features: list[dict[str, Any]], options: Options) -> Columns:
    rows = [row if isinstance(row := feature.get("properties"), dict) else {} for feature in features]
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
