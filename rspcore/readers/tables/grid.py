"""The cells of a delimited text file or a spreadsheet, and the table among them."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest
from pathlib import Path

from rspcore.errors import InputError
from rspcore.progress import Monitor
from rspcore.readers.assembly.columns import Cell, Columns, as_text, is_number, listing
from rspcore.readers.io import limits
from rspcore.readers.io.files import check_file, first_bytes, read_bytes
from rspcore.readers.io.text import clean, decode, first_text
from rspcore.readers.options import Options

Row = list[Cell]

# In order of preference: a comma is likelier than the others to stand inside a value.
_SEPARATORS = ("\t", ";", "|", ",", " ")
_HEAD_ROWS = 50
_COMMENT_SIGNS = ("#", "%", "`")
_SEPARATOR_LINE = re.compile(r'\s*"?sep=(.)"?[,;\t]*(?=[\r\n])', re.I)
_FOOTNOTE = re.compile(
    r"(?:(?:data )?sources?|notes?|nb|quelle|anmerkung(?:en)?|hinweis|fuente|fonte|bron|kilde|källa|lähde) ?:"
    r"|©|copyright |[*†‡]+ ?[^\W\d]+ |[(\[]?\w[)\]] [^\W\d]+ ",
    re.I,
)
_EXCEL_TEXT = re.compile(r'="(.*)"')


@dataclass
class Grid:
    """The rows that are not empty, without their trailing blanks, and each one's number in the file."""

    rows: list[Row]
    numbers: list[int]
    separator: str
    decimal: str | None
    notes: list[str] = field(default_factory=list)
    header: int | None = None

    def locate(self, is_header: Callable[[Row], bool]) -> None:
        """Find the `header`, and remove the comments, though not a header that is written as one."""
        header = None
        for k, row in enumerate(self.rows[:_HEAD_ROWS]):
            if self.separator == " ":
                row = row[row[0] in _COMMENT_SIGNS :]
                if any(len(below) != len(row) for below in self.rows[k + 1 : k + 2]):
                    continue  # "Trips from home to work" is only a title
            if is_header(row):
                header, self.rows[k] = k, row
                break
        kept = [k for k, row in enumerate(self.rows) if k == header or not _is_comment(row)]
        if len(kept) < len(self.rows):
            self.notes.append(f"Comment rows skipped: {len(self.rows) - len(kept):,}.")
            self.rows, self.numbers = [self.rows[k] for k in kept], [self.numbers[k] for k in kept]
        self.header = None if header is None else kept.index(header)

    def likely_header(self) -> int | None:
        """The `header`, or else the first row of words that is as wide as most rows."""
        if self.header is not None:
            return self.header
        head = self.rows[:_HEAD_ROWS]
        width = max(2, sorted(map(len, head))[len(head) // 2])
        full = next((k for k, row in enumerate(head) if len(row) >= width), None)
        return None if full is None or all(map(is_number, head[full])) else full

    def columns(self, start: int, *, header: bool = True) -> Columns:
        """The table that starts at this row. A column without a header is named by its number."""
        titles = self.rows[start] if header else []
        body = self._body(start + header, titles)
        if start:
            self.notes.append(f"Rows above the table skipped: {start:,}.")
        if not body:
            raise InputError("it has a header but no rows under it; check that it is the right file.")
        width = len(titles) or len(self.rows[start])
        limits.check_count(width * len(body), limits.MAX_CELLS, "cells")
        if remarks := {k for k in body if len(self.rows[k]) > width and is_footnote(self.rows[k][0])}:
            self.notes.append(f"Footnotes skipped: {len(remarks):,}, from row {self.numbers[min(remarks)]}.")
            body = [k for k in body if k not in remarks]
        for k in body:
            # In a spreadsheet this is a remark beside the table. In text it means that cells have shifted.
            if len(self.rows[k]) > width and self.separator:
                raise InputError(
                    f"row {self.numbers[k]} has {len(self.rows[k])} values where row {self.numbers[start]} "
                    f"has {width}; put quotes round values that contain {self.separator!r}."
                )
        table = Columns({}, lambda k: f"row {self.numbers[body[k]]}", self.decimal, self.separator)
        filled = list(islice(zip_longest(*(self.rows[k] for k in body), fillvalue=""), width))
        for number in range(width):
            cells = filled[number] if number < len(filled) else ("",) * len(body)
            name = as_text(titles[number]) if header else ""
            if name in table.cells and table.cells[name] != cells:
                raise InputError(f"two columns are called {listing([name])}; rename one.")
            table.cells[name or str(number + 1)] = cells
        table.nameless = () if header else tuple(table.cells)
        return table

    def _body(self, start: int, titles: Row) -> list[int]:
        """The rows without repeats of the header, which joined files have, unless its words are nodes too."""
        every = range(start, len(self.rows))
        body = [k for k in every if self.rows[k] != titles]
        if len(body) == len(every) or any(set(self.rows[k]) & (set(titles) - {""}) for k in body):
            return list(every)
        self.notes.append(f"Repeats of the header skipped: {len(every) - len(body):,}.")
        return body


def read_grid(path: Path, options: Options, is_header: Callable[[Row], bool], separator: str | None = None) -> Grid:
    """`is_header` helps to choose among separators, and among the sheets of a workbook."""
    check_file(path)
    if _is_workbook(path):
        from rspcore.readers.tables.workbook import read_sheet

        rows, notes = read_sheet(path, options, is_header)
        grid = _collect(rows, "", options)
    else:
        text, notes = decode(read_bytes(path, options.monitor), options.encoding)
        if re.match(r"\s*(<[?!]|<html|<osm|<graphml|<gexf|\{\s*\"|%PDF)", text, re.I):
            raise InputError("it is not a table; check what kind of file it is, and name it accordingly.")
        if stated := _SEPARATOR_LINE.match(text):
            text = text[stated.end() :]
        separator = stated[1] if stated and stated[1] in _SEPARATORS else separator or _separator(text, is_header)
        limits.check_count(max(text.count("\n"), text.count("\r")) - 1, limits.MAX_LINKS, "rows")
        limits.check_count(text.count(separator), limits.MAX_CELLS, "cells")
        grid = _collect(_split(text, separator), separator, options)
    grid.locate(is_header)
    if not grid.rows:
        raise InputError("it has no rows; check that it is the right file.")
    grid.notes += notes
    return grid


def first_rows(path: Path, is_header: Callable[[Row], bool]) -> list[Row]:
    """A quick and rough look at the top of a table, or of every sheet."""
    if _is_workbook(path):
        from rspcore.readers.tables.workbook import sheet_heads

        return sheet_heads(path)
    text = first_text(path, Monitor()).replace(" ;", "")  # as in TNTP
    separator = _separator(text, is_header)
    return [_split_line(line, separator) for line in text.splitlines() if line.strip()][:_HEAD_ROWS]


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx" or first_bytes(path).startswith(b"PK\x03\x04")


def _collect(rows: Iterable[tuple[int, Row]], separator: str, options: Options) -> Grid:
    grid = Grid([], [], separator, options.decimal)
    for count, (number, row) in enumerate(rows):
        if count % 20_000 == 0:
            options.monitor.step("Reading the rows")
        while row and row[-1] == "":
            row.pop()
        if row:
            grid.rows.append(row)
            grid.numbers.append(number)
    return grid


def is_footnote(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_FOOTNOTE.match(cell))


def _is_comment(row: Row) -> bool:
    """A hashtag may be a node, so the sign must be followed by a space or have the row to itself."""
    first = row[0]
    return isinstance(first, str) and first[:1] in _COMMENT_SIGNS and (len(row) == 1 or first[1:2] in ("", " "))


def _split(text: str, separator: str) -> Iterator[tuple[int, Row]]:
    lines: Iterable[str] = io.StringIO(text, newline=None)
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    csv.field_size_limit(max(csv.field_size_limit(), len(text) + 1))  # an area's WKT is one long value
    # The csv module lets an open quote swallow the rest of the file. Then it swallows this last line too.
    reader = csv.reader(chain(lines, ["\0"]), delimiter=separator, skipinitialspace=True)
    guarded = '="' in text
    number = 1
    try:
        for cells in reader:
            if cells == ["\0"]:
                return
            if cells and cells[-1].endswith("\0"):
                raise csv.Error
            row: Row = list(map(clean, cells))
            if guarded:  # Excel's ="007"
                row = [match[1] if (match := _EXCEL_TEXT.fullmatch(str(cell))) else cell for cell in row]
            yield number, row
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {number} has a quote that is never closed; correct it.") from None


def _separator(text: str, is_header: Callable[[Row], bool]) -> str:
    """The separator that shows a known header, or else the one that splits the most rows."""
    lines = [line for line in text[:1_000_000].splitlines() if line.strip()][:_HEAD_ROWS]
    split_rows = {}
    for separator in _SEPARATORS:
        rows = [_split_line(line, separator) for line in lines]
        rows = [row for row in rows if len(row) > 1]
        split_rows[separator] = sum(not _is_comment(row) for row in rows)
        if separator != " " and any(map(is_header, rows)):
            return separator
    best = max(_SEPARATORS[:-1], key=split_rows.__getitem__)
    return best if 2 * split_rows[best] >= split_rows[" "] else " "


def _split_line(line: str, separator: str) -> Row:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]
