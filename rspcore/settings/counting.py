"""Counted traffic, and a model that was fitted to it. `rspcore.counts` works with them."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from rspcore.errors import InputError
from rspcore.settings import kinds
from rspcore.settings.declaring import Checked, Kind, setting, text_of

#: Given in place of a file, this makes up counts to try the fit on.
SIMULATED = "simulated"
#: The settings that say which counts there are, and where.
READING_COUNTS = frozenset(
    {"counts", "count_column", "count_where", "count_rows", "count_missing", "count_sites", "count_place"}
    | {"count_decimal", "count_layer", "count_crs", "count_match", "count_at"}
)
#: A column's name or a unit that speaks of one hour.
HOURLY = re.compile(r"(?<!\d)(?<!\d[ _-])hour(?!s)|(?<![a-z])[vpb]ph(?![a-z])|(?<!\d)1[ _-]?hour", re.I)


def _by_column(metavar: str) -> Kind:
    """Text, or from Python an item of a mapping from a column to a value or to several."""

    def read(value: Any) -> str:
        if isinstance(value, tuple) and len(value) == 2:
            column, values = value
            several = isinstance(values, Iterable) and not isinstance(values, str)
            return f"{column}={text_of(list(values) if several else values)}"
        return str(kinds.text(metavar).read(value))

    return Kind(read, metavar)


def _model(value: Any) -> Any:
    if not kinds.names_data(value):
        raise InputError(f"{value!r} must be the name of a model's file")
    return value


@dataclass(frozen=True, eq=False, kw_only=True)
class Counting(Checked):
    counts: Any = setting(
        kinds.data("FILE"),
        f"points, gate lines across links, or a table by source,target; or '{SIMULATED}' to try it",
    )
    count_column: str | None = setting(
        kinds.text("COLUMN"),
        "their column, or some to add: A+B, or A..D (default: 'count', or the only one of amounts)",
    )
    count_where: tuple[str, ...] = setting(
        _by_column("COLUMN=VALUES"), "use only these rows, as in Mode=Bike or year=2021..2024", repeated=True
    )
    count_rows: tuple[str, ...] = setting(
        _by_column("[COLUMN=]HOW"), "'add' a site's rows or take their 'mean', where that cannot be told", repeated=True
    )
    count_missing: str | None = setting(
        kinds.text("CODES"), "values that mean 'not counted', as in --count-missing=-1,0"
    )
    count_sites: Any = setting(kinds.data("FILE"), "a second file, with the place of each site")
    count_place: str | None = setting(
        kinds.text("COLUMNS"), "the columns that place them: X,Y; one of WKT or 'lat, lon'; link=ID; source=A,target=B"
    )
    count_decimal: str | None = setting(
        kinds.choice(".", ",", metavar="MARK"), "'.' or ',', where 1.234 could be either"
    )
    count_layer: str | None = setting(kinds.text("NAME"), "their layer or sheet, where the file has several")
    count_crs: str | None = setting(kinds.text("CRS"), "their coordinate system, where the file does not say")
    count_unit: str | None = setting(kinds.text("WORDS"), "what was counted, such as 'people an hour'")
    hourly: bool = setting(kinds.SWITCH, "the counts are for one hour, so report the share with GEH < 5", False)
    count_at: str | None = setting(
        kinds.choice("street", "junction"),
        "whether a point counts its link or a whole junction (default: by its name)",
    )
    count_match: tuple[Hashable, ...] = setting(
        kinds.place("N=WHAT"), "put the Nth count on a link (A,B), on several (A,B+C,D), or on 'none'", repeated=True
    )
    gateways: Any = setting(kinds.data("WHAT"), "where through traffic enters and leaves: a node attribute, or a file")
    gateway_column: str | None = setting(kinds.text("COLUMN"), "the column of their sizes, where the file has several")
    gateway_place: str | None = setting(
        kinds.text("COLUMNS"), "the columns that place them: X,Y; one of WKT or 'lat, lon'; node=ID"
    )
    learn_from: tuple[str, ...] = setting(
        kinds.text("ATTRIBUTE"),
        "a link attribute for a fit to learn from, or 'none' (default: it picks)",
        repeated=True,
    )
    model: Any = setting(
        Kind(_model, "MODEL"), "a model that `rsp fit` saved or named, which gives scores in the counts' unit"
    )
