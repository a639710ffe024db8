"""Which column of a file says how many, and its values."""

from collections.abc import Sequence

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Cell, Columns, is_missing, is_number, key
from rspcore.readers.assembly.node_columns import LATITUDES, LONGITUDES
from rspcore.readers.tables.headers import NODE_IDS

_NOT_AMOUNTS = (*NODE_IDS, *LONGITUDES, *LATITUDES, "fid", "objectid", "stopid")


def amount_columns(columns: Columns) -> list[str]:
    return [name for name, cells in columns.cells.items() if key(name) not in _NOT_AMOUNTS and _mostly_numbers(cells)]


def _mostly_numbers(cells: Sequence[Cell]) -> bool:
    """One mistyped number must be an error, and not turn its column into text and every amount into 1."""
    given = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(map(is_number, given)) >= len(given) > 0


def amounts(columns: Columns, name: str | None, rows: int, noun: str = "a trip weight") -> tuple[Floats, str]:
    """The values of a column, or 1 for each row without one, and words for them."""
    if name is None:
        return np.ones(rows), "1 each"
    values = columns.numbers(name)
    for k in np.flatnonzero((values < 0) | np.isinf(values))[:1].tolist():
        raise InputError(
            f"{columns.where(k)} has {values[k]:g} for {name!r}, but {noun} must be a finite number "
            "of 0 or more; correct it."
        )
    with np.errstate(over="ignore"):
        if np.isinf(2 * np.nansum(values)):
            raise InputError(f"the values of {name!r} are too large to add up; scale them down.")
    blank = int(np.isnan(values).sum())
    return np.nan_to_num(values), f"{name!r}" + (f" ({blank:,} blank, read as 0)" if blank else "")


def amount(value: float) -> str:
    """A total for a sentence."""
    return f"{value:,.0f}" if 1000 <= value < 1e15 else f"{value:.4g}"
