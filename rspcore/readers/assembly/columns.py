"""Named columns of cells, and reading numbers from them as people write them."""

import contextlib
import json
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.io.text import clean

#: Text as it was written, or a number where the format has real numbers. A blank is "".
Cell = str | float

#: How many unused columns or layers a report names.
NAMED = 60
_MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-"})
_SPACING = re.compile(r"(?<=\d)[ \xa0\u202f\u2009'’](?=\d{3}(?!\d))")
_WHOLE = re.compile(r"(-?(?:0|[1-9]\d*))[.,]00?")
_WRITTEN = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
NAME_THE_MARK = f"name the decimal mark with {mention('decimal')} '.' or {mention('decimal')} ','."


def key(name: str) -> str:
    """A column name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def as_cell(value: object) -> Cell:
    """A typed value of a file. Whole numbers become text, which keeps every digit of a long id, and lists JSON."""
    if isinstance(value, float):
        return "" if math.isnan(value) else value
    if isinstance(value, dict | list):
        value = json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)
    return "" if value is None else clean(str(value)).encode(errors="replace").decode()


def as_text(cell: Cell) -> str:
    """A cell as an id or a label. A spreadsheet's 7.0 is "7"."""
    return cell if isinstance(cell, str) else repr(float(cell)).removesuffix(".0")


def plain_id(text: str) -> str:
    """The id "7" for "7.0", as pandas writes the ids of a column that once had a gap. "007" stays as it is."""
    return whole[1] if (whole := _WHOLE.fullmatch(text)) else text


def is_missing(cell: Cell) -> bool:
    return cell.casefold() in _MISSING if isinstance(cell, str) else math.isnan(cell)


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_WRITTEN["."].fullmatch(cell) or _possible_marks(_tidy(cell)))


def listing(names: Iterable[object], most: int = 8) -> str:
    """Names from a file, quoted and shortened to fit a one-line message."""
    shown = [repr(name if len(str(name)) <= 40 else f"{str(name)[:40]}…") for name in names]
    return ", ".join(shown[:most] + (["…"] if len(shown) > most else [])) or "none"


def one_of(noun: str, chosen: str, names: Iterable[str]) -> list[str]:
    """A note on which layer or sheet was read, if there are others."""
    others = [name for name in names if name != chosen]
    return [f"Read the {noun} {listing([chosen])}, and not {listing(others, NAMED)}."] if others else []


@dataclass
class Columns:
    """Columns of equal length. `where(k)` names entry k in a message, such as "row 7".

    `decimal` is the decimal mark where the format or the user fixes it. Otherwise the values
    settle it, helped by the `separator` of the file. `nameless` columns had no header.
    """

    cells: dict[str, Sequence[Cell]] = field(default_factory=dict)
    where: Callable[[int], str] = lambda k: f"entry {k + 1}"
    decimal: str | None = None
    separator: str = ""
    nameless: tuple[str, ...] = ()
    #: The decimal mark that columns which were taken out showed, such as the coordinates.
    beside: str = ""

    def find(self, *wanted: str) -> str | None:
        """The column that has the first of these names, ignoring case and punctuation."""
        for name in wanted:
            if name in self.cells:
                return name
            matches = [each for each in self.cells if key(each) == key(name)]
            if len(matches) > 1:
                raise InputError(f"the columns {listing(matches)} have the same name; rename one.")
            if matches:
                return matches[0]
        return None

    def require(self, name: str) -> str:
        found = self.find(name)
        if found is None:
            raise InputError(f"it has no column {name!r}; its columns of numbers: {listing(self.numeric())}.")
        return found

    def text(self, name: str) -> list[str]:
        return list(map(as_text, self.cells[name]))

    def take(self, entries: Sequence[int | None]) -> "Columns":
        """These entries in this order, with blanks for None."""
        cells = {name: ["" if k is None else each[k] for k in entries] for name, each in self.cells.items()}
        return replace(self, cells=dict(cells), where=lambda k: self.where(entries[k] or 0))

    def without(self, *names: str | None) -> "Columns":
        return replace(self, cells={name: cells for name, cells in self.cells.items() if name not in names})

    def filled(self) -> list[str]:
        """The columns that have any value."""
        return [name for name, cells in self.cells.items() if not all(map(is_missing, cells))]

    def numeric(self) -> list[str]:
        """The columns that hold some numbers and no words."""
        return [
            name
            for name, cells in self.cells.items()
            if all(is_number(cell) or is_missing(cell) for cell in cells) and not all(map(is_missing, cells))
        ]

    def numbers(self, name: str, bound: float = math.inf) -> Floats:
        """A column as numbers, with NaN for a gap. A `bound` under 1,000 rules out thousands separators."""
        cells = self.cells[name]
        mark = self.decimal or self._decimal_mark(name, bound)
        if mark == ".":
            with contextlib.suppress(ValueError):
                return np.array(cells, dtype=np.float64)
        values = np.full(len(cells), np.nan)
        for k, cell in enumerate(cells):
            if not isinstance(cell, str):
                values[k] = cell
            elif _WRITTEN[mark].fullmatch(text := _tidy(cell)):
                values[k] = float(text.replace("," if mark == "." else ".", "").replace(",", "."))
            elif not is_missing(cell):
                problem = f"a number with the decimal mark {mark!r}" if is_number(cell) else "a number"
                raise InputError(
                    f"{self.where(k)} has {listing([cell])} for {name!r}, which is not {problem}; correct it."
                )
        return values

    def _decimal_mark(self, name: str, bound: float) -> str:
        cells = self.cells[name]
        if mark := evident_mark(cells):
            return mark
        doubtful = [k for k, cell in enumerate(cells) if _has_mark(cell) and is_number(cell)]
        if not doubtful:
            return "."
        # Only values like 1,234 or 1.234 are left.
        value = str(cells[doubtful[0]])
        own = "," if "," in value else "."
        if bound < 1000:
            return own
        if len(others := {self.beside, *(evident_mark(self.cells[other]) for other in self.numeric())} - {""}) == 1:
            return others.pop()
        # Files have semicolons because the comma is their decimal mark. There a point is in doubt if it comes
        # and goes as a thousands separator would.
        if self.separator == ";":
            certain = own == "," or all(_has_mark(cell) or is_missing(cell) for cell in cells)
        else:
            certain = own == "."
        if not certain:
            raise InputError(
                f"{self.where(doubtful[0])} has {value!r} for {name!r}, which may be a decimal or thousands; "
                f"{NAME_THE_MARK}"
            )
        return own


def _has_mark(cell: Cell) -> bool:
    return isinstance(cell, str) and ("." in cell or "," in cell)


def evident_mark(cells: Sequence[Cell]) -> str:
    """The decimal mark of the first value that can be read in only one way, or ""."""
    possible = (_possible_marks(_tidy(str(cell))) for cell in cells if _has_mark(cell))
    return next((marks[0] for marks in possible if len(marks) == 1), "")


def _tidy(text: str) -> str:
    return _SPACING.sub("", text).replace("−", "-").replace("．", ".")


def _possible_marks(text: str) -> list[str]:
    return [mark for mark, pattern in _WRITTEN.items() if pattern.fullmatch(text)]
