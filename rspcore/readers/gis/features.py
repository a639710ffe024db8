"""The features of a GIS file of any format: a geometry and a row of properties each."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

from rspcore.arrays import Ints
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Columns
from rspcore.readers.formats import gis_reader
from rspcore.readers.gis.crs import to_degrees
from rspcore.readers.io import limits
from rspcore.readers.io.files import check_file
from rspcore.readers.options import Options

Geometries = NDArray[np.object_]
Kinds = tuple[str, ...]

POINTS, LINES, POLYGONS = "Point", "LineString", "Polygon"
_TYPE_IDS = {POINTS: 0, LINES: 1, POLYGONS: 3}
_NOUNS = {POINTS: "points", LINES: "lines", POLYGONS: "polygons"}


@dataclass
class Features:
    """Feature k is `geometries[k]`, or None if it has none, and entry k of `columns`."""

    geometries: Geometries
    columns: Columns
    crs: str | None
    notes: list[str] = field(default_factory=list)
    metadata: Mapping[str, object] = field(default_factory=dict)

    def parts(self, *kinds: str) -> tuple[Geometries, Ints]:
        """The single points, lines or polygons, wherever they stand, and the feature that owns each."""
        parts, owner = self.geometries, np.arange(len(self.geometries))
        while (shapely.get_type_id(parts) > _TYPE_IDS[POLYGONS]).any():
            parts, within = shapely.get_parts(parts, return_index=True)
            owner = owner[within]
        wanted = np.isin(shapely.get_type_id(parts), [_TYPE_IDS[kind] for kind in kinds]) & ~shapely.is_empty(parts)
        return parts[wanted], owner[wanted]

    def system(self, crs: str | None) -> str:
        """The reference system to read the coordinates in, once they are known to be readable."""
        limits.check_count(
            int(shapely.get_num_coordinates(self.geometries).sum()), limits.MAX_VERTICES, "points along its lines"
        )
        if crs is None:
            raise InputError(
                f"it does not say what its coordinates mean; name their system, as in {mention('crs')} EPSG:3067."
            )
        if not np.isfinite(shapely.get_coordinates(self.geometries)).all():
            raise InputError("some of its coordinates are not numbers; repair the geometries.")
        return crs

    def in_degrees(self, fallback: str | None) -> "Features":
        """In longitude and latitude on WGS 84, without heights. `fallback` serves if the file names no system."""
        crs = self.system(self.crs or fallback)
        moved = shapely.transform(self.geometries, lambda points: to_degrees(points, crs))
        return replace(self, geometries=moved, crs="EPSG:4326")


def read_features(path: Path, options: Options, kinds: Kinds = (POINTS, LINES, POLYGONS)) -> Features:
    """The features of a GIS file, or of a table with a WKT column or coordinates, in WGS 84.

    `kinds` chooses among the layers, and at least one feature is of them. `options.crs` serves only where the
    file names no system. Errors speak of the file as "it": call this within `naming`.
    """
    check_file(path)
    features: Features = import_module(gis_reader(path) or "rspcore.readers.gis.table").layer(path, options, kinds)
    if not len(features.parts(*kinds)[0]):
        raise InputError(f"it has no {in_words(kinds)}; check that it is the right file.")
    return features.in_degrees(options.crs)


def in_words(kinds: Kinds) -> str:
    return " or ".join(_NOUNS[kind] for kind in kinds)


def guessed_crs(geometries: Geometries) -> str | None:
    """Where a format has no place for a reference system, coordinates that fit are degrees."""
    points = shapely.get_coordinates(geometries)
    return None if (np.isfinite(points) & (np.abs(points) > (180, 90))).any() else "EPSG:4326"
