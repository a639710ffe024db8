"""Counted traffic as people have it: points, gate lines, or a table by the ids at the ends of links."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, as_cell, is_missing, listing
from rspcore.readers.formats import gis_reader
from rspcore.readers.gis.features import LINES, POINTS, Features, read_features
from rspcore.readers.gis.table import from_columns
from rspcore.readers.io.files import check_file, naming
from rspcore.readers.options import Options
from rspcore.readers.tables.grid import read_grid
from rspcore.readers.tables.headers import end_names, heads_links, heads_places
from rspcore.readers.travel.amounts import amount_columns

_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_SITES = ("site", "site_id", "station", "station_id", "count_point_id")
_NAMES = ("name", "gate", "label", "id")


@dataclass(frozen=True, eq=False)
class CountRows:
    """An entry for each row. A blank count is NaN. There are `ends`, or shapely `shapes` in WGS 84, or both."""

    values: Floats
    column: str
    names: Sequence[str]
    sites: Sequence[str]
    ends: Sequence[tuple[str, str]] | None
    shapes: Sequence[Any] | None
    notes: tuple[str, ...] = ()
    simulated: bool = False
    #: The name of the counted street, or of those that meet at a counted junction; "" or () where the file has none.
    streets: Sequence[str] = ()
    #: The compass bearing of a count of one direction only; NaN or () for both.
    bearings: Sequence[float] = ()


def read_counts(source: Any, column: str | None, options: Options) -> CountRows:
    """`source` is a path, a DataFrame or GeoDataFrame, or a mapping from (source, target) to a count."""
    if not isinstance(source, str | os.PathLike):
        with naming("counts"):
            return _rows(*_from_python(source, options), column, options)
    path = Path(os.path.expanduser(source))
    with naming(path.name):
        return _rows(*_from_file(path, options), column, options)


def count_choices(file: str | os.PathLike[str], options: Options) -> list[str]:
    """The columns of a file that could hold the counts."""
    path = Path(os.path.expanduser(file))
    with naming(path.name):
        columns, features, _ = _from_file(path, options)
        return count_columns(_placed(columns, features, options)[0])


def count_columns(columns: Columns) -> list[str]:
    """The columns that could hold the counts."""
    taken = {*(columns.find(name) for name in (*_SITES, *_NAMES)), *_end_columns(columns)}
    return [name for name in amount_columns(columns) if name not in taken]


def _from_file(path: Path, options: Options) -> tuple[Columns, Features | None, list[str]]:
    check_file(path)
    if gis_reader(path):
        features = read_features(path, options, (POINTS, LINES))
        return features.columns, features, features.notes
    grid = read_grid(path, options, lambda row: heads_links(row) or heads_places(row))
    if grid.header is None:
        raise _unplaced()
    return grid.columns(grid.header), None, grid.notes


def _placed(columns: Columns, features: Features | None, options: Options) -> tuple[Columns, Features | None]:
    """A table may have its places in columns."""
    if features is None and (features := from_columns(columns, options.crs)) is not None:
        features = features.in_degrees(options.crs)
        columns = features.columns
    return columns, features


def _from_python(given: Any, options: Options) -> tuple[Columns, Features | None, list[str]]:
    if isinstance(given, Mapping) and all(isinstance(pair, tuple) and len(pair) == 2 for pair in given):
        table = {"source": [u for u, _ in given], "target": [v for _, v in given], "count": list(given.values())}
    elif hasattr(given, "columns"):
        table = {str(name): given[name].tolist() for name in given.columns}
    else:
        raise InputError("it must be a file, a DataFrame, or a mapping from (source, target) to a count.")
    shapes = table.pop(str(getattr(given, "active_geometry_name", "")), None)
    columns = Columns({name: list(map(as_cell, cells)) for name, cells in table.items()}, lambda k: f"row {k + 1}", ".")
    if shapes is None:
        return columns, None, []
    features = Features(given.geometry.to_numpy(), columns, given.crs and given.crs.to_wkt())
    return columns, features.in_degrees(options.crs), []


def _rows(
    columns: Columns, features: Features | None, notes: list[str], column: str | None, options: Options
) -> CountRows:
    columns, features = _placed(columns, features, options)
    ends = [columns.text(name) for name in _end_columns(columns)]
    if features is None and not ends:
        raise _unplaced()
    name = _count_column(columns, column)
    values = columns.numbers(name)
    _refuse_doubtful_points(columns, name, values)
    for k in np.flatnonzero((values < 0) | np.isinf(values))[:1].tolist():
        raise InputError(
            f"{columns.where(k)} has {values[k]:g} for {name!r}, but a count cannot be negative or infinite; "
            "correct it, or leave it blank if nothing was counted."
        )
    sites, names = (_texts(columns, wanted, len(values)) for wanted in (_SITES, (*_NAMES, *_SITES)))
    return CountRows(
        values=values,
        column=name,
        names=names,
        sites=sites,
        ends=list(zip(ends[0], ends[1], strict=True)) if ends else None,
        shapes=None if features is None else list(features.geometries),
        notes=(f"The counts are the column {name!r}.", *notes),
    )


def _refuse_doubtful_points(columns: Columns, name: str, values: Floats) -> None:
    """Counts are seldom given to three decimals, so 1.250 among whole numbers may well be 1,250."""
    texts = [cell for cell in columns.cells[name] if isinstance(cell, str) and not is_missing(cell)]
    marked = [text for text in texts if "." in text]
    if columns.decimal or not 0 < len(marked) < len(texts) or not all(map(_THOUSANDS.fullmatch, marked)):
        return
    if values[k := columns.cells[name].index(marked[0])] < 1000:
        raise InputError(
            f"{columns.where(k)} has {marked[0]!r} for {name!r}, which may be a decimal or thousands; "
            "name the decimal mark with --decimal '.' or --decimal ','."
        )


def _count_column(columns: Columns, asked: str | None) -> str:
    if asked is not None:
        return columns.require(asked)
    if named := columns.find("count", "counts"):
        return named
    if len(candidates := count_columns(columns)) != 1:
        found = f"any of the columns {listing(candidates)} could hold" if candidates else "no column of numbers holds"
        raise InputError(f"{found} the counts; call theirs 'count'. Use --count-column to name it instead.")
    return candidates[0]


def _end_columns(columns: Columns) -> list[str]:
    return [columns.require(name) for name in end_names(list(columns.cells)) or ()]


def _texts(columns: Columns, wanted: tuple[str, ...], rows: int) -> list[str]:
    name = columns.find(*wanted)
    return [""] * rows if name is None else ["" if is_missing(text) else text for text in columns.text(name)]


def _unplaced() -> InputError:
    return InputError(
        "it does not say where the counts were made; give it the columns 'lon' and 'lat', or 'source' and 'target'. "
        "Use --count-crs to read the columns 'x' and 'y'."
    )
