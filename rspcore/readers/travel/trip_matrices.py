"""Trip tables with the origins down the side and the destinations along the top."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Cell, Columns, as_text, is_missing, is_number, key, listing
from rspcore.readers.io import limits
from rspcore.readers.tables.grid import Grid, Row, is_footnote
from rspcore.readers.tables.headers import words
from rspcore.readers.tables.no_data import is_total
from rspcore.readers.travel.count_labels import coded

_CORNER = re.compile(
    r"orig(in)?s?|dest(ination)?s?|from|to|o|d|od|source|target|von|nach|quelle|ziel|zones?|taz|nodes?|station|stop|"
    r"district|area|id|no|nr|code|name|unnamed|matrix|\d+"
)
_OF_LISTS = re.compile(r"trips?|flows?|demand|volume|count|weight|value|n|(dest|target).*")
_HEAD_ROWS = 50


class Matrix(NamedTuple):
    """The entries that are not 0. `ends` has their rows and their columns, as positions among the `ids`.

    `values` reads the entries that are kept, and gives words for them. `choices` are the matrices of the file.
    """

    ids: list[str]
    ends: Ints
    values: Callable[[Ints], tuple[Floats, str]]
    where: Callable[[int], str]
    corner: str = ""
    choices: tuple[str, ...] = ()
    chosen: tuple[str, ...] = ()
    #: The names of the columns that hold only words.
    remarks: frozenset[str] = frozenset()


def find_matrix(grid: Grid, read: Callable[[Columns], Floats]) -> Matrix | None:
    """The matrix in a grid, of any shape, or None. `read` makes numbers of the column "trips"."""
    rows = grid.rows
    if grid.header is not None and len(rows) > len(rows[grid.header]) + _HEAD_ROWS:
        return None
    widths = [len(row) * (not is_footnote(row[0])) for row in rows]
    top = widths.index(widest := max(widths))
    # Titles are narrower than the table, whose header may lack its corner.
    for k in ([top - 1] if top > 0 and widths[top - 1] == widest - 1 > 1 else []) + [top]:
        body = [j for j in range(k + 1, len(rows)) if len(rows[j]) > 1 and not is_footnote(rows[j][0])]
        if body and (head := _head(rows[k], [rows[j] for j in body], grid.header is not None)):
            return _entries(grid, k, body, *head, read)
    return None


def _head(top: Row, body: list[Row], listed: bool) -> tuple[int, Row] | None:
    """The column of the origins, and the header with a cell for each column; or None if it heads no matrix."""
    margin = min(next(k for k, cell in enumerate(row) if cell != "") for row in body)
    down = {as_text(row[margin]).casefold() for row in body}
    if len(top) == max(map(len, body)) - 1 and as_text(top[0]).casefold() in down - {""} and not margin:
        top = ["", *top]  # as R writes it
    if len(top) <= margin + 1 or is_number(top[margin]):
        return None
    corner, across = as_text(top[margin]), [as_text(cell) for cell in top[margin + 1 :] if cell != ""]
    under = (zip(top[margin + 1 :], row[margin + 1 :], strict=False) for row in body[:_HEAD_ROWS] if row[margin] != "")
    cells = [cell for row in under for title, cell in row if title != "" and not is_missing(cell)]
    named = [each for each in across if not is_total(each)]
    shared = sum(each.casefold() in down for each in named)
    if listed:  # the header of a list, unless the nodes are called u and v
        return (margin, top) if 2 * shared >= len(named) and shared > 1 and all(map(is_number, cells)) else None
    marked = all(map(_CORNER.fullmatch, words(corner))) and not any(_OF_LISTS.fullmatch(key(each)) for each in across)
    # Words above a column of numbers head a list.
    marked &= not corner or bool(shared) or any(map(is_number, named)) or not any(map(is_number, down))
    if 2 * sum(map(is_number, cells)) <= len(cells) > 0 or corner.casefold() in down - {""}:
        return None
    return (margin, top) if named and (marked or (2 * shared >= len(named) and shared > 1)) else None


def _entries(
    grid: Grid, header: int, body: list[int], margin: int, top: Row, read: Callable[[Columns], Floats]
) -> Matrix:
    rows = [grid.rows[k] for k in body]
    width = max(map(len, rows))
    limits.check_count(width * len(rows), limits.MAX_CELLS, "cells")
    if width > len(top) + 1:
        number = grid.numbers[body[next(k for k, row in enumerate(rows) if len(row) == width)]]
        raise InputError(f"row {number} has {width} values under a header of {len(top)}; give each column a name.")
    # The zones' names may stand beside their ids, and under them.
    first = margin + 1
    while first < width - 1 and _are_words([row[first] for row in rows if len(row) > first]):
        first += 1
    skipped = int(_are_words(rows[0][first:]) and len(rows) > 1)
    rows, body = rows[skipped:], body[skipped:]
    down, across = [as_text(row[margin]) for row in rows], [as_text(cell) for cell in [*top, ""][first:width]]
    by_case = {name.casefold(): name for name in down}
    across = [name if name in down else by_case.get(name.casefold(), name) for name in across]
    for names in (down, across):
        if twice := [name for name, times in Counter(names).items() if times > 1 and name and not is_total(name)]:
            raise InputError(f"the matrix names {listing(twice[:1])} twice on one side; keep one matrix in a file.")
    at = [[j for j, cell in enumerate(row[first:]) if cell != "0" and not is_missing(cell)] for row in rows]
    row_of = np.repeat(np.arange(len(rows)), list(map(len, at)))
    cells = [row[first + j] for row, filled in zip(rows, at, strict=True) for j in filled]
    codes, ids = coded([*down, *across])
    ends = np.stack([codes[row_of], codes[len(down) + np.array([j for each in at for j in each], np.int64)]])

    def where(k: int) -> str:
        return f"under {listing([ids[ends[1, k]]])}, row {grid.numbers[body[row_of[k]]]}"

    def values(kept: Ints) -> tuple[Floats, str]:
        own = [cells[k] for k in kept.tolist()]
        columns = Columns({"trips": own}, lambda k: where(kept[k]), grid.decimal, grid.separator)
        return read(columns), "the entries, from " + ("column to row" if turned else "row to column")

    corner = as_text(top[margin])
    turned = _destinations_down(corner, grid.rows[header + 1])
    columns = ((row[j] for row in rows if len(row) > j) for j in range(first, width))
    remarks = frozenset(name for name, own in zip(across, columns, strict=True) if not any(map(is_number, own)))
    return Matrix(ids, ends[::-1] if turned else ends, values, where, corner, remarks=remarks)


def _are_words(cells: list[Cell]) -> bool:
    given = [cell for cell in cells if not is_missing(cell)]
    return len(given) > 1 and not any(map(is_number, given)) and len(set(given)) > 1


def _destinations_down(corner: str, under: Row) -> bool:
    """As the corners "to\\from" and "destination" say. pandas may write "destination" with "origin" under it."""
    start, end = (re.search(each, corner.replace("_", " "), re.I) for each in (r"orig|\bfrom\b", r"dest|\bto\b"))
    return bool(end and (end.start() < start.start() if start else len(under) > 1))
