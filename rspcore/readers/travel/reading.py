"""How one file of weights, trips, zones or gateways is to be read, and its rows as they stand."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.messages import mention, mentioned, renamed
from rspcore.network import Network
from rspcore.readers.assembly.columns import NAME_THE_MARK, Columns, is_missing, listing
from rspcore.readers.formats import gis_reader
from rspcore.readers.gis.features import Geometries, Kinds, read_features
from rspcore.readers.gis.table import from_columns
from rspcore.readers.io.asking import Question
from rspcore.readers.io.files import check_file, naming
from rspcore.readers.options import Options
from rspcore.readers.tables.grid import Grid, Row, read_grid
from rspcore.readers.tables.headers import wkt_header
from rspcore.readers.tables.places import heads_named
from rspcore.readers.travel.amounts import amount_values, amounts, has_doubtful_points, number_columns
from rspcore.readers.travel.count_places import read_table
from rspcore.settings import STUDY_SETTINGS, TravellerSettings
from rspcore.settings.kinds import names_data

SKIP = "skip_unplaced"
_SAVE_ONE = "save the one to use in a file of its own"
_ONE_LAYER = re.compile(f"choose one with {mention('layer')}(, or save it by itself)?|{_SAVE_ONE}")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """`role` is the first word of the file's own settings, such as "od" or "source"."""

    role: str = "source"
    options: Options = field(default_factory=Options)
    column: str | None = None
    place: str | None = None
    missing: str | None = None
    skip: bool = False

    @classmethod
    def of(cls, network: Network, travellers: TravellerSettings, role: str) -> "Reading":
        """What the travellers leave open is as it was for the network's own file."""
        own = network.report.options
        column, place, layer = (getattr(travellers, f"{role}_{what}", None) for what in ("column", "place", "layer"))
        crs, decimal = travellers.travel_crs or own.get("crs"), travellers.travel_decimal or own.get("decimal")
        return cls(
            role=role,
            options=Options(encoding=own.get("encoding"), decimal=decimal, crs=crs, layer=layer),
            column=column,
            place=place,
            missing=travellers.travel_missing,
            skip=bool(travellers.skip_unplaced),
        )

    def setting(self, what: str) -> str:
        return f"{self.role}_{what}"

    @contextmanager
    def naming(self, name: str) -> Iterator[None]:
        """As `files.naming`, with this file's own settings where the shared readers name the network's.

        What a setting can put right becomes a question, so that a page keeps the file until it has been answered.
        """
        layer = self.setting("layer")
        try:
            with naming(name):
                yield
        except InputError as error:
            text = renamed(error, {"crs": mention("travel_crs"), "decimal": mention("travel_decimal")})
            remedy = f"name one with {mention(layer)}" if layer in STUDY_SETTINGS else _SAVE_ONE
            error.reword(_ONE_LAYER.sub(remedy, text))
            settings = mentioned(error)
            if isinstance(error, Question) or not any(each.split("_")[0] in (self.role, "travel") for each in settings):
                raise
            asked = Question(error.marked)
            if "travel_decimal" in settings:
                asked.offer("travel_decimal", {"1,234.5": ".", "1.234,5": ","})
            elif layer in settings:
                asked.offer(layer, {each: each for each in re.findall(r" '([^'…]+)'[,; ]", text.removeprefix(name))})
            raise asked from None

    def amounts(self, columns: Columns, names: Sequence[str], rows: int, noun: str) -> tuple[Floats, str]:
        """As `amounts`, with the codes for a blank."""
        found = amounts(columns, names, rows, noun, self.missing, "travel_missing")
        if not names and self.column is None:
            unused = [*number_columns(columns), *columns.without(*columns.filled()).cells]
            return found[0], "1 each" + (f" (not taken for amounts: {listing(unused)})" if unused else "")
        for name in names:
            # Models write fractions with three decimals, so only whole numbers beside them raise a doubt.
            whole = any(isinstance(cell, str) and cell.isdecimal() and cell.strip("0") for cell in columns.cells[name])
            values = found[0] if len(names) == 1 else amount_values(columns, name, noun, self.missing)
            if whole and not columns.beside and (doubt := has_doubtful_points(columns, name, values)):
                raise InputError(f"{doubt}; {NAME_THE_MARK}")
        return found

    def unplaced(self, cause: str) -> Question:
        return Question(f"{cause} Use {mention(SKIP)} to leave out such rows.", SKIP, {"Leave such rows out": "yes"})


@dataclass
class Rows:
    """`shapes` are in longitude and latitude. A table has none until its columns of places have been read."""

    columns: Columns
    shapes: Geometries | None = None
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(next(iter(self.columns.cells.values()), ()) if self.shapes is None else self.shapes)

    def take(self, kept: Sequence[int], notes: Sequence[str] = ()) -> "Rows":
        if len(kept) == len(self):
            return self
        return Rows(self.columns.take(kept), None if self.shapes is None else self.shapes[kept], [*self.notes, *notes])


def name_of(source: Any, otherwise: str) -> str:
    return Path(source).name if names_data(source) else otherwise


def opened(source: Any, reading: Reading, kinds: Kinds, is_header: Callable[[Row], bool]) -> Rows | Grid:
    """The rows of a GIS file or a DataFrame; or the cells of a table, whose header may yet have to be found."""
    if not names_data(source):
        table = read_table(source, reading.options, None)
        return Rows(table.columns, table.shapes)
    check_file(path := Path(os.path.expanduser(source)))
    if gis_reader(path):
        features = read_features(path, reading.options, kinds)
        return Rows(features.columns, features.geometries)
    grid = read_grid(path, reading.options, lambda row: is_header(row) or heads_named(row, reading.place))
    if grid.header is None:
        grid.header = wkt_header(grid.rows)
    return grid


def under_header(grid: Grid, header: int) -> Rows:
    columns = grid.columns(header)
    return Rows(columns, None, [note for note in grid.notes if note.startswith("Footnotes")])


def shapes_in(columns: Columns, names: Sequence[str], reading: Reading) -> tuple[Geometries, Columns]:
    """The places in these columns, with None for a gap, and the other columns."""
    features = from_columns(columns, reading.options.crs, names, gaps=True)
    assert features is not None
    if not (features.crs or reading.options.crs):
        cause = f"it does not say what {listing(names)} mean; name their system, as in {mention('crs')} EPSG:25832."
        raise Question(cause)
    return features.in_degrees(reading.options.crs).geometries, features.columns


def filled(columns: Columns, names: Sequence[str]) -> bool:
    return bool(names) and not all(map(is_missing, columns.cells[names[0]]))
