"""Which columns of a file say how many, and their values."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Cell, Columns, as_text, is_missing, is_number, key, listing
from rspcore.readers.assembly.node_columns import LATITUDES, LONGITUDES
from rspcore.readers.io.asking import Question
from rspcore.readers.tables.headers import NODE_IDS, axis_pairs, words

_IDS = (*NODE_IDS, *LONGITUDES, *LATITUDES, "fid", "objectid", "stopid")
# A name that ends in one of these is a label, a time or a measure of something else, unless it is a rate.
_OTHER_THINGS = re.compile(
    r"\w*id(?<!aid)(?<![hb]eid)(?<!rid)(?<!valid)(?<!rapid)|\w*(?:code|duration|distance|nummer)|\w*year(?<!peryear)|"
    r"cd|nr|no|key|index|idx|fips|zip|plz|taz|zone|tract|ward|district|(?:tract|blkgrp|block)ce|(?:state|county)fp|"
    r"aland|awater|type|class|category|rank|version|status|flag|lanes?|direction|dir|"
    r"yr|jahr|aar|år|vuosi|année|annee|año|anno|jaar|month|week|weekday|day|date|hour|(?:travel|start|end)?time|"
    r"timestamp|period|minutes|seconds|dist|speed|leng|elevation|altitude|bearing"
)
_OTHER_STARTS = frozenset({"id", "code", "year", "duration", "distance", "speed", "shape", "unnamed", "identifiant"})
_RATES = frozenset({"per", "a", "an", "pro"})
# "trips_year" may be a year's trips.
_TOTALS = frozenset({"trips", "volume", "flow", "total", "visitors"})
_YEARS = range(1990, 2051)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def amount_columns(columns: Columns) -> list[str]:
    """The columns of numbers that could be amounts, by their names."""
    names = number_columns(columns)
    # Beside "night" or "weekend", these are amounts too.
    paired = {"day", "weekday"} if {"night", "weekend", "saturday"} & set(map(key, names)) else set()
    return [name for name in names if key(name) in paired or not _names_other_thing(name)]


def number_columns(columns: Columns) -> list[str]:
    """All that a user might choose."""
    axes = {name for pair in axis_pairs(columns.cells) for name in pair[:2]}
    names = (name for name in columns.cells if key(name) not in _IDS and name not in axes)
    return [name for name in names if _mostly_numbers(columns.cells[name])]


def _names_other_thing(name: str) -> bool:
    parts = [part for part in words(name) if not part.isdecimal()]
    if not parts or name.endswith("#"):
        return name.endswith("#")
    if _RATES & set(parts[:-1]) or (_TOTALS & set(parts) and parts[-1] in ("year", "month")):
        return False
    # "vehicles_day" and "AADT 24 hour" are amounts, but "count_year" and "survey_day" are not.
    if parts[-1] in ("day", "hour", "week") and len(words(name)) > 1:
        return parts[0] in ("start", "end", "survey", "departure", "arrival")
    return (
        parts[0] in _OTHER_STARTS
        or bool(_OTHER_THINGS.fullmatch(parts[-1]))
        or (parts[-2:-1] == ["time"] and len(parts[-1]) < 4)
    )


def _mostly_numbers(cells: Sequence[Cell]) -> bool:
    """One mistyped number must be an error, and not turn its column into text and every amount into 1."""
    given = {cell: times for cell, times in Counter(cells).items() if not is_missing(cell)}
    return 2 * sum(times for cell, times in given.items() if is_number(cell)) >= sum(given.values()) > 0


def choose_amount(
    columns: Columns, asked: str | None, usual: Sequence[str], noun: str, setting: str, *, optional: bool = True
) -> list[str]:
    """The columns to add up: those `asked` for, one with a `usual` name, or the only one that can be an amount.

    None means 1 for each row, if that is `optional`. `noun` is such as "the trips", and `setting` names the column.
    """
    if asked is not None:
        return [] if optional and asked == "none" and asked not in columns.cells else asked_columns(columns, asked)
    if named := columns.find(*usual):
        return [named]
    candidates = amount_columns(columns)
    if len(candidates) == 1 and not _looks_like_labels(columns.cells[candidates[0]]):
        return candidates
    if not candidates and optional:
        return []
    offered = candidates or number_columns(columns)
    none = ", or give 'none' for 1 each" if optional else ""
    if len(candidates) > 1:
        cause = f"any of the columns {listing(offered)} could hold {noun}; name one with {mention(setting)}"
        cause += f", or add some, as in A+B or A..D{none}."
    elif offered:
        cause = f"no column is plainly {noun}, and {listing(offered)} may be years or codes; "
        cause += f"name one with {mention(setting)}{none}."
    else:
        raise InputError(f"no column of numbers holds {noun}; check that it is the right file.")
    raise Question(cause, setting, {name: name for name in offered} | ({"1 each": "none"} if optional else {}))


def _looks_like_labels(cells: Sequence[Cell]) -> bool:
    """Years, or the numbers of the rows, under a name that is not known."""
    texts = [as_text(cell) for cell in cells if not is_missing(cell)]
    if len(texts) < 3 or not all(text.isdecimal() and len(text) < 10 for text in texts):
        return False
    values = list(map(int, texts))
    numbered = len(values) >= 10 and values[0] <= 1 and values == list(range(values[0], values[0] + len(values)))
    return numbered or (set(values) != {2000} and all(value in _YEARS for value in values))


def asked_columns(columns: Columns, asked: str) -> list[str]:
    """A column, several as in `A+B`, or a run of them as in `A..D`."""
    exact = next((name for name in columns.cells if name.casefold() == asked.casefold()), None)
    if exact is not None or not ("+" in asked or ".." in asked):
        return [columns.require(asked)]
    every, names = list(columns.cells), []
    parts = asked.split("+")
    while parts:
        # A name may have a plus of its own, as "age 65+" has.
        taken = next((n for n in range(len(parts), 1, -1) if _last_name("+".join(parts[:n])) in every), 1)
        part, parts = "+".join(parts[:taken]).strip(), parts[taken:]
        ends = [every.index(columns.require(end.strip())) for end in ([part] if part in every else part.split("..", 1))]
        names += every[min(ends) : max(ends) + 1]
    if twice := [name for name, times in Counter(names).items() if times > 1]:
        raise InputError(f"{listing([asked])} would add {listing(twice)} twice; name each column once.")
    return names


def _last_name(run: str) -> str:
    return re.sub(r"^[^+]*\.\.", "", run).strip()


def amount_values(
    columns: Columns, name: str, noun: str, missing: str | None = None, setting: str = "", limit: float = np.inf
) -> Floats:
    """A column with NaN for a blank. `missing` lists codes that mean blank, as in "-1,x", and `setting` gives it."""
    cells = columns.cells[name]
    codes = {code.strip().casefold().replace("−", "-") for code in (missing or "").split(",")} - {""}
    if codes:
        blank = {cell for cell in set(cells) if _spellings(cell) & codes}
        cells = ["" if cell in blank else cell for cell in cells]
        columns = replace(columns, cells={**columns.cells, name: cells})

    def refusal(cause: str, cell: Cell) -> InputError:
        if not setting or "," in as_text(cell):
            return InputError(cause)
        answer = ",".join([*sorted(codes), as_text(cell)])
        remedy = f" Use {mention(setting)}={answer} if it means that there is no value."
        return Question(cause + remedy, setting, {f"Read {as_text(cell)} as blank": answer})

    try:
        values = columns.numbers(name)
    except InputError as error:
        word = next((cell for cell in cells if not (is_number(cell) or is_missing(cell))), None)
        raise error if word is None or listing([word]) not in str(error) else refusal(error.marked, word) from None
    for k in np.flatnonzero((values < 0) | (values >= limit))[:1].tolist():
        fault = (
            "cannot be negative"
            if values[k] < 0
            else "cannot be so large"
            if np.isfinite(values[k])
            else "must be finite"
        )
        raise refusal(f"{columns.where(k)} has {values[k]:g} for {name!r}, but {noun} {fault}; correct it.", cells[k])
    return values


def _spellings(cell: Cell) -> set[str]:
    text = as_text(cell).casefold().replace("−", "-")
    return {text, re.sub(r"[.,]00?$", "", text)}


def has_doubtful_points(columns: Columns, name: str, values: Floats) -> str | None:
    """Of things that come whole, 1.250 may well be 1,250. The first such cell, if the file does not settle it."""
    texts = {cell for cell in set(columns.cells[name]) if isinstance(cell, str) and not is_missing(cell)}
    marked = {text for text in texts if "." in text}
    if columns.decimal or not marked or not all(map(_THOUSANDS.fullmatch, marked)):
        return None
    k, first = next((k, cell) for k, cell in enumerate(columns.cells[name]) if cell in marked)
    if values[k] < 1000 and (len(marked) < len(texts) or np.nanmedian(values) < 100):
        return f"{columns.where(k)} has {first!r} for {name!r}, which may be a decimal or thousands"
    return None


def amounts(
    columns: Columns,
    names: str | Sequence[str] | None,
    rows: int,
    noun: str = "a trip weight",
    missing: str | None = None,
    setting: str = "",
) -> tuple[Floats, str]:
    """The sum of some columns with 0 for a blank, or 1 for each row without any, and words for it."""
    if not names:
        others = [name for name in number_columns(columns) if _names_other_thing(name)]
        return np.ones(rows), "1 each" + (f" (not taken for amounts: {listing(others)})" if others else "")
    names = [names] if isinstance(names, str) else names
    values = np.array([amount_values(columns, name, noun, missing, setting) for name in names])
    with np.errstate(over="ignore"):
        if np.isinf(2 * np.nansum(values)):
            raise InputError(f"the values of {sum_text(names)} are too large to add up; scale them down.")
    blank = int(np.isnan(values).sum())
    return np.nansum(values, axis=0), sum_text(names) + (f" ({blank:,} blank, read as 0)" if blank else "")


def sum_text(names: Sequence[str]) -> str:
    shown = list(map(repr, names))
    return " + ".join(shown if len(shown) <= 4 else [shown[0], "…", shown[-1]])


def amount(value: float) -> str:
    """A total for a sentence."""
    return f"{value:,.0f}" if 1000 <= value < 1e15 else f"{value:.4g}"
