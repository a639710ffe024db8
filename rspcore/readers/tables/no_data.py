"""Rows under a table that are plainly no data: totals and footnotes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Cell, Columns, as_text, is_missing, is_number, listing
from rspcore.readers.tables.grid import is_footnote
from rspcore.readers.tables.headers import is_wkt
from rspcore.readers.tables.places import pair_in

_TOTAL = re.compile(
    r"\W*(?:(?:(?:grand|sub|row|column|col)[ _-]?)?(?:totals?|sum)|summe|gesamt(?:summe|ergebnis)?|insgesamt|totaal|"
    r"totale|totalt|totaux|summa|suma|somme|i ?alt|yhteensä|razem|celkem|итого|всего|合計|合计|总计|Σ)(?:[\W_].*)?"
    r"|.*\S (?:sub)?totals?\W*|(?:average|mean|overall|ensemble)\W*"
    r"|all(?: (?:site|station|location|zone|area|node|mode|vehicle|classe|type|direction|lane|day|hour|year)s)?",
    re.I,
)
_MOST_LISTED = 5


def is_total(cell: Cell) -> bool:
    """Whether this labels a row or a column of totals."""
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(cell))


def is_coordinate(cell: Cell) -> bool:
    return not is_missing(cell) and (is_number(cell) or is_wkt(cell) or pair_in(cell) is not None)


def data_rows(
    columns: Columns, keys: Sequence[str], is_place: Callable[[Cell], bool] = is_coordinate
) -> tuple[list[int], list[str]]:
    """The rows to keep, and a note that lists the others.

    `keys` are the columns that say where a row is. One whose keys are all places is always kept, so a node or a
    filling station may be called "Total".
    """
    rows = len(columns.cells[keys[0]])
    doubtful: set[int] = set()
    for name in keys:
        if strange := {cell for cell in set(columns.cells[name]) if not is_place(cell)}:
            doubtful.update(k for k, cell in enumerate(columns.cells[name]) if cell in strange)
    labels = {k: label for k in sorted(doubtful) if (label := _label(columns, keys, k, is_place))}
    if summed := _summed_places(columns, keys, [k for k in range(rows) if k not in doubtful]):
        labels = dict(sorted((labels | summed).items()))
    if len(labels) == rows:
        raise InputError("it has only totals and notes under its header; check that it is the right file.")
    listed = [f"{columns.where(k)} ({listing([labels[k]])})" for k in list(labels)[:_MOST_LISTED]]
    more = f" and {len(labels) - _MOST_LISTED:,} more" if len(labels) > _MOST_LISTED else ""
    notes = [f"Left out as totals or notes: {', '.join(listed)}{more}."] if labels else []
    return [k for k in range(rows) if k not in labels], notes


def without_no_data(
    columns: Columns, keys: Sequence[str], is_place: Callable[[Cell], bool] = is_coordinate
) -> tuple[Columns, list[str]]:
    """The table of the `data_rows`, and the note."""
    kept, notes = data_rows(columns, keys, is_place)
    return columns.take(kept) if notes else columns, notes


def _summed_places(columns: Columns, keys: Sequence[str], rows: Sequence[int]) -> dict[int, str]:
    """A spreadsheet's last row may add up every column of numbers, the coordinates too."""
    label = next((cells[rows[-1]] for cells in columns.cells.values() if rows and is_total(cells[rows[-1]])), None)
    if label is None or len(rows) < 3:
        return {}
    try:
        places = [replace(columns, cells={name: columns.cells[name]}).take(rows).numbers(name) for name in keys]
    except InputError:
        return {}
    return {rows[-1]: as_text(label)} if all(np.isclose(each[-1], each[:-1].sum(), 1e-3) for each in places) else {}


def _label(columns: Columns, keys: Sequence[str], k: int, is_place: Callable[[Cell], bool]) -> str:
    """The words that show a row to be no data, or ""."""
    own = [columns.cells[name][k] for name in keys]
    filled = [cells[k] for cells in columns.cells.values() if not is_missing(cells[k])]
    unplaced = not any(map(is_place, own))
    for cell in filled if unplaced else [cell for cell in own if not is_place(cell)]:
        if is_total(cell):
            return as_text(cell)
    if not unplaced:
        return ""
    if not filled:
        return as_text(own[0]) or "-"
    # A sentence is a remark, though a comma may have cut it. A word or two may be an id.
    first = as_text(filled[0])
    remark = first.count(" ") > 1 and len(filled) < len(columns.cells) and not any(map(is_number, filled))
    return first if is_footnote(first) or remark else ""
