"""GeoPackages and shapefiles, through GDAL."""

import shutil
import tempfile
import warnings
import zipfile
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pyogrio
import shapely

from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Cell, Columns, as_cell, listing, one_of
from rspcore.readers.assembly.draft import is_our_export
from rspcore.readers.gis.features import LINES, POINTS, POLYGONS, Features, Kinds, in_words
from rspcore.readers.io import limits
from rspcore.readers.io.files import DAMAGED, first_bytes, open_zip
from rspcore.readers.options import Options

_SIDECARS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SHAPEFILE_TYPES = {POINTS: (1, 8, 11, 18, 21, 28), LINES: (3, 13, 23), POLYGONS: (5, 15, 25)}


def layer(path: Path, options: Options, kinds: Kinds) -> Features:
    if path.suffix.lower() != ".zip":
        _check_kind(path)
        if "!" not in str(path.resolve()):
            return _features(path, options, options.layer, kinds)
    with tempfile.TemporaryDirectory() as folder:
        if path.suffix.lower() != ".zip":
            return _features(_copy(path, Path(folder)), options, options.layer, kinds)
        with open_zip(path, "a zip archive") as archive:
            name, unpacked = _unpack(archive, Path(folder), options.layer, kinds)
            stems = [PurePosixPath(each).stem for each in _shapefiles(archive)]
        _check_kind(unpacked)
        features = _features(unpacked, options, None, kinds)
    features.notes[:0] = one_of("shapefile", name, stems) or [f"Read the shapefile {listing([name])}."]
    return features


def _copy(path: Path, folder: Path) -> Path:
    """pyogrio takes a "!" for the way into an archive, so such a file is read from a copy."""
    for each in path.parent.iterdir():
        if each == path or (each.stem == path.stem and each.suffix.lower() in (*_SIDECARS, ".gpkg-wal")):
            shutil.copyfile(each, folder / each.name.replace("!", "_"))
    return folder / path.name.replace("!", "_")


def _shapefiles(archive: zipfile.ZipFile) -> list[str]:
    return [name for name in archive.namelist() if name.lower().endswith(".shp") and "__MACOSX" not in name]


def _unpack(archive: zipfile.ZipFile, folder: Path, wanted: str | None, kinds: Kinds) -> tuple[str, Path]:
    """One shapefile, under a name of our own, so that no name in the archive reaches the file system."""
    members = {name.lower(): name for name in archive.namelist() if "__MACOSX" not in name}
    if not (shapefiles := _shapefiles(archive)):
        raise InputError(f"it holds no shapefile, only {listing(members.values(), 4)}; unzip it first.")
    fitting = {}
    for name in shapefiles:
        with archive.open(name) as member:
            code = int.from_bytes(member.read(36)[32:], "little")
        if any(code in _SHAPEFILE_TYPES[kind] for kind in kinds):
            stem = PurePosixPath(name).stem
            fitting[name[:-4] if stem in fitting else stem] = name[:-4].lower()
    chosen = _choose(list(fitting), wanted, kinds)
    for suffix in _SIDECARS:
        if name := members.get(fitting[chosen] + suffix, ""):
            with archive.open(name) as member, (folder / f"layer{suffix}").open("wb") as copy:
                shutil.copyfileobj(member, copy)
        elif suffix == ".shx":
            raise InputError(f"it lacks {listing([chosen + suffix])}; zip all the shapefile's files together.")
    return chosen, folder / "layer.shp"


def _choose(fitting: list[str], wanted: str | None, kinds: Kinds) -> str:
    matches = [name for name in fitting if wanted is None or name.casefold() == wanted.casefold()]
    if len(matches) == 1:
        return matches[0]
    if kinds != (LINES,):  # --layer is for the network's own file
        remedy = "save the one to use in a file of its own" if fitting else "check that it is the right file"
        raise InputError(f"its layers of {in_words(kinds)} are {listing(fitting)}; {remedy}.")
    if not fitting:
        raise InputError("it has no layer of lines; export the streets or links, not points or polygons.")
    raise InputError(f"its layers of lines are {listing(fitting)}; choose one with {mention('layer')}.")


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


def _features(path: Path, options: Options, wanted: str | None, kinds: Kinds) -> Features:
    options.monitor.step("Reading the features")
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            layers = pyogrio.list_layers(path.resolve())
            fitting = [name for name, stated in layers if _may_hold(stated, kinds)]
            if wanted is None and sorted(fitting) == ["links", "streets"]:  # an export of ours draws the links twice
                about = pyogrio.read_info(path.resolve(), layer="links")["layer_metadata"]
                wanted = "links" if is_our_export(about or {}) else None
            chosen = _choose(fitting, wanted, kinds)
            info = pyogrio.read_info(path.resolve(), layer=chosen, force_feature_count=True)
            limits.check_count(info["features"], limits.MAX_LINKS, "features")
            about, fids, blobs, fields = pyogrio.raw.read(
                path.resolve(),
                layer=chosen,
                encoding=options.encoding if path.suffix.lower() == ".shp" else None,
                datetime_as_string=True,
                return_fids=True,
            )
            columns = dict(zip(about["fields"], fields, strict=True))
            columns |= _long_integers(path, info, columns)
            geometries = shapely.from_wkb(blobs, on_invalid="ignore")
    except InputError:
        raise
    except UnicodeError:
        raise InputError(
            f"its text is not in the encoding that it states; give the right {mention('encoding')}."
        ) from None
    except Exception:  # pyogrio raises more than its own errors on a damaged file
        raise InputError(DAMAGED) from None

    # A GIS shows a GeoPackage's key as a column, and for many layers of streets it is the only id.
    if kinds == (LINES,) and info["fid_column"] and not is_our_export(info["layer_metadata"] or {}):
        columns = {info["fid_column"]: fids} | columns
    cells = {name: _cells(values) for name, values in columns.items()}
    return Features(
        geometries,
        Columns(dict(cells), lambda k: f"feature {k + 1}", options.decimal),
        about["crs"],
        one_of("layer", chosen, [name for name, _ in layers]),
        info["layer_metadata"] or {},
    )


def _cells(values: Any) -> list[Cell]:
    return list(map(str if values.dtype.kind in "iu" else as_cell, values.tolist()))


def _long_integers(path: Path, info: dict[str, Any], columns: dict[str, Any]) -> dict[str, Any]:
    """Whole numbers that have a gap come as floats. Those that are too long for that are read again, as text."""
    texts = {}
    for name, kind in zip(info["fields"], info["dtypes"], strict=True):
        if kind == "int64" and columns[name].dtype.kind == "f" and (np.abs(columns[name]) >= 1e15).any():
            column, table = ('"{}"'.format(each.replace('"', '""')) for each in (name, info["layer_name"]))
            order = " ORDER BY rowid" if info["fid_column"] else ""
            query = f"SELECT CAST({column} AS character(20)) AS digits FROM {table}{order}"
            texts[name] = pyogrio.raw.read(path.resolve(), sql=query, read_geometry=False)[3][0]
    return texts


def _may_hold(stated: str | None, kinds: Kinds) -> bool:
    return stated is not None and any(word in stated for word in (*kinds, "Unknown", "Collection"))
