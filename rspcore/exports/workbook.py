"""Excel workbooks."""

import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from rspcore.exports.contents import Contents
from rspcore.exports.text import typed_rows, xml_safe
from rspcore.results.link_columns import with_attributes
from rspcore.results.sweep import Sweep
from rspcore.results.tables import Cell

SHEET_ROWS = 1_048_575


def xlsx_bytes(contents: Contents) -> bytes:
    """Sheets "Nodes" and "Links", the chosen one first, and "About". A sweep has only the chosen one."""
    book = Workbook()
    book.remove(book.active)
    for kind in contents.kinds[: 1 if isinstance(contents.result, Sweep) else None]:
        table, name = contents.table(kind), kind.title()
        if kind == "links":
            table = with_attributes(table, contents.network)
        rows = [row.values() for row in typed_rows(table, contents.network)]
        for page, start in enumerate(range(0, len(rows) or 1, SHEET_ROWS), start=1):
            sheet = book.create_sheet(name if page == 1 else f"{name} {page}")
            _fill(sheet, table.columns, rows[start : start + SHEET_ROWS])
            sheet.auto_filter.ref = sheet.dimensions
    _fill(book.create_sheet("About"), ("setting", "value"), contents.record().items())
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill(sheet: Any, columns: Sequence[str], rows: Iterable[Iterable[Cell]]) -> None:
    sheet.freeze_panes = "A2"
    for column, name in enumerate(columns, start=1):
        _put(sheet.cell(1, column), name)
        sheet.cell(1, column).font = Font(bold=True)
        width = {"label": 45, "value": 110}.get(name, max(14, len(name) + 4))
        sheet.column_dimensions[get_column_letter(column)].width = width
    for number, row in enumerate(rows, start=2):
        for column, value in enumerate(row, start=1):
            _put(sheet.cell(number, column), value)


def _put(cell: Any, value: Cell) -> None:
    if isinstance(value, float):
        # Given a float, openpyxl would write 16 digits, one short of a double's. A sheet has no number for ∞.
        cell.value = repr(value)
        cell.data_type = "n" if math.isfinite(value) else "s"
    elif isinstance(value, str):
        if value:
            # Left to itself, openpyxl makes a formula of "=1+1" and an error value of "#N/A".
            cell.value = xml_safe(value)
            cell.data_type = "s"
            if value[0] in "=+-@":
                cell.quotePrefix = True
    else:
        cell.value = value
