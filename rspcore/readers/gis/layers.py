"""GeoPackages and shapefiles, through GDAL."""

import shutil
import tempfile
import warnings
import zipfile
from pathlib import Path, PurePosixPath

import numpy as np
import pyogrio
import shapely

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, as_cell, listing
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.gis.lines import NOT_LINES, Features, to_draft
from rspcore.readers.io import limits
from rspcore.readers.io.files import DAMAGED, first_bytes, open_zip
from rspcore.readers.options import Options
from rspcore.shapes import Shapes

_SIDECARS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SHAPEFILE_LINES = (3, 13, 23)
_LINE_STRING = 1


def read(path: Path, options: Options) -> Draft:
    if path.suffix.lower() != ".zip":
        return to_draft(_features(path, options, options.layer), options)
    with tempfile.TemporaryDirectory() as folder:
        with open_zip(path, "a zip archive") as archive:
            name, unpacked = _unpack(archive, Path(folder), options.layer)
        features = _features(unpacked, options, None)
    features.notes.insert(0, f"Read the shapefile {listing([name])}.")
    return to_draft(features, options)


def _unpack(archive: zipfile.ZipFile, folder: Path, layer: str | None) -> tuple[str, Path]:
    """One shapefile, under a name of our own, so that no name in the archive reaches the file system."""
    members = {name.lower(): name for name in archive.namelist() if "__MACOSX" not in name}
    shapefiles = [name for lowered, name in members.items() if lowered.endswith(".shp")]
    if not shapefiles:
        raise InputError(f"it holds no shapefile, only {listing(members.values(), 4)}; unzip it first.")
    lines = {}
    for name in shapefiles:
        with archive.open(name) as member:
            if int.from_bytes(member.read(36)[32:], "little") in _SHAPEFILE_LINES:
                stem = PurePosixPath(name).stem
                lines[name[:-4] if stem in lines else stem] = name[:-4].lower()
    chosen = _choose(list(lines), layer)
    for suffix in _SIDECARS:
        if name := members.get(lines[chosen] + suffix, ""):
            with archive.open(name) as member, (folder / f"lines{suffix}").open("wb") as copy:
                shutil.copyfileobj(member, copy)
        elif suffix == ".shx":
            raise InputError(f"it lacks {listing([chosen + suffix])}; zip all the shapefile's files together.")
    return chosen, folder / "lines.shp"


def _choose(line_layers: list[str], wanted: str | None) -> str:
    matches = [name for name in line_layers if wanted is None or name.casefold() == wanted.casefold()]
    if len(matches) == 1:
        return matches[0]
    if not line_layers:
        raise InputError("it has no layer of lines; export the streets or links, not points or polygons.")
    raise InputError(f"its layers of lines are {listing(line_layers)}; choose one with --layer.")


def _check_kind(path: Path) -> None:
    """GDAL picks its driver by content, and some drivers open the paths and addresses that a file names."""
    start = first_bytes(path)
    if path.suffix.lower() == ".gpkg":
        if not (start.startswith(b"SQLite format 3\0") and start[68:70] == b"GP"):
            raise InputError("it is not a GeoPackage; check what kind of file it is.")
    elif path.suffix.lower() != ".shp" or not start.startswith(b"\0\0\x27\x0a"):
        raise InputError("it is not an unpacked GeoPackage or shapefile; check what kind of file it is.")
    elif 2 * int.from_bytes(start[24:28], "big") > path.stat().st_size:  # GDAL would skip the lost lines
        raise InputError(DAMAGED)
    limits.check_size(path.stat().st_size, path.stat().st_size, limits.MAX_LOADED_BYTES)


def _features(path: Path, options: Options, layer: str | None) -> Features:
    _check_kind(path)
    options.monitor.step("Reading the features")
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            layers = pyogrio.list_layers(path.resolve())
            layer = _choose([name for name, kind in layers if _may_hold_lines(kind)], layer)
            info = pyogrio.read_info(path.resolve(), layer=layer, force_feature_count=True)
            limits.check_count(info["features"], limits.MAX_LINKS, "features")
            about, _, blobs, fields = pyogrio.raw.read(
                path.resolve(),
                layer=layer,
                encoding=options.encoding if path.suffix.lower() == ".shp" else None,
                force_2d=True,
                datetime_as_string=True,
            )
            geometries = shapely.from_wkb(blobs, on_invalid="ignore")
    except InputError:
        raise
    except UnicodeError:
        raise InputError("its text is not in the encoding that it states; give the right --encoding.") from None
    except Exception:  # pyogrio raises more than its own errors on a damaged file
        raise InputError(DAMAGED) from None

    # Twice, for the multi-lines inside a collection.
    parts, owner = shapely.get_parts(geometries, return_index=True)
    parts, within = shapely.get_parts(parts, return_index=True)
    is_line = (shapely.get_type_id(parts) == _LINE_STRING) & ~shapely.is_empty(parts)
    parts, owner = parts[is_line], owner[within][is_line]
    cells = {name: list(map(as_cell, values.tolist())) for name, values in zip(about["fields"], fields, strict=True)}
    return Features(
        Shapes(np.append(0, np.cumsum(shapely.get_num_points(parts))), shapely.get_coordinates(parts)),
        owner,
        Columns(dict(cells), lambda k: f"feature {k + 1}", options.decimal),
        about["crs"],
        {NOT_LINES: len(geometries) - len(np.unique(owner))},
        [f"Read the layer {listing([layer])}."] if len(layers) > 1 else [],
        info["layer_metadata"] or {},
    )


def _may_hold_lines(kind: str | None) -> bool:
    return kind is not None and any(word in kind for word in ("LineString", "Unknown", "Collection"))
