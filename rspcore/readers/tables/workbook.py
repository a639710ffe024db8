"""The rows of one sheet of an xlsx workbook, through openpyxl."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from rspcore.errors import InputError, RSPError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Cell, as_cell, listing, one_of
from rspcore.readers.io import limits
from rspcore.readers.io.files import DAMAGED, open_zip
from rspcore.readers.options import Options

Rows = list[tuple[int, list[Cell]]]


def read_sheet(path: Path, options: Options, is_header: Callable[[list[Cell]], bool]) -> tuple[Rows, list[str]]:
    """The numbered rows of the sheet that holds the table, and notes for the report."""
    with _sheets(path) as sheets:
        sheet = _choose(sheets, options, is_header)
        return list(_rows(sheet, options)), one_of("sheet", sheet.title, [each.title for each in sheets])


def sheet_heads(path: Path) -> list[list[Cell]]:
    with _sheets(path) as sheets:
        return [row for sheet in sheets for _, row in islice(_rows(sheet, Options()), 50)]


@contextmanager
def _sheets(path: Path) -> Iterator[list[Any]]:
    with open_zip(path, "an xlsx workbook"), path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, not values
        try:
            # openpyxl parses with defusedxml, which is a dependency for that reason.
            with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
                yield book.worksheets
        except RSPError:
            raise
        except Exception:  # openpyxl lets through whatever a damaged workbook makes its parts raise
            raise InputError(f"it is not an xlsx workbook, or {DAMAGED}") from None


def _choose(sheets: list[Any], options: Options, is_header: Callable[[list[Cell]], bool]) -> Any:
    if options.layer is not None:
        for sheet in sheets:
            if sheet.title.casefold() == options.layer.casefold():
                return sheet
        raise InputError(f"it has no sheet {options.layer!r}, only {listing(s.title for s in sheets)}.")
    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    heads = {sheet: [row for _, row in islice(_rows(sheet, options), 50)] for sheet in shown}
    candidates = [sheet for sheet, rows in heads.items() if any(map(is_header, rows))]
    candidates = candidates or [sheet for sheet, rows in heads.items() if any(len(row) > 1 for row in rows)]
    if len(candidates) > 1:
        raise InputError(
            f"any of the sheets {listing(sheet.title for sheet in candidates)} could be the table; "
            f"choose one with {mention('layer')}, or save it by itself."
        )
    return (candidates or shown)[0]


def _rows(sheet: Any, options: Options) -> Iterator[tuple[int, list[Cell]]]:
    sheet.reset_dimensions()  # some programs state a wrong size, and rows beyond it would be lost
    count = 0
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        if number % 1000 == 0:
            options.monitor.step("Reading the rows")
        count += max(len(cells), 1)
        limits.check_count(count, limits.MAX_CELLS, "cells")
        row = [_value(cell) for cell in cells]
        if any(cell != "" for cell in row):
            yield number, row


def _value(cell: Any) -> Cell:
    value = cell.value
    if type(value) not in (int, float) or not float(value).is_integer():
        return as_cell(value)
    # A whole number may be an id: keep every digit, and the leading zeros that the sheet shows.
    padded = re.fullmatch("0+", cell.number_format or "")
    return f"{int(value):0{len(padded[0]) if padded else 1}d}"
