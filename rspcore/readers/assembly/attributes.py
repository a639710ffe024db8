"""What a source says of its links, as `Network.link_attributes` holds it."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Cell, Columns, as_text, is_missing, plain_id

Attributes = dict[str, NDArray[Any]]

#: A word, or digits that a float would change: leading zeros, or more than it holds.
_NO_NUMBER = re.compile(r"[^\d\s.,eE+\-−'’]|^[+-]?0\d|^[+-]?\d{16,}$", re.M)
_WHOLE = re.compile(r"0|[1-9][0-9]{0,14}").fullmatch
_NAMES_AN_ID = re.compile(r"(id|ids|code|ref|key|no|nr|number)$|^id", re.I)


def attributes_of(columns: Columns) -> Attributes:
    """Each column as numbers if that loses nothing, and otherwise as the texts that were written."""
    found: Attributes = {}
    for name, cells in columns.cells.items():
        kinds = set(map(type, cells))
        numbers = _numbers(columns, name) if str in kinds else np.array(cells, dtype=np.float64)
        if numbers is not None and not np.isinf(numbers).any():
            found[name] = numbers
        else:
            found[name] = np.array(cells if kinds == {str} else list(map(as_text, cells)), dtype=object)
    return found


def _numbers(columns: Columns, name: str) -> Floats | None:
    cells = columns.cells[name]
    # Whole numbers without a gap, as most ids are, need no closer look.
    if all(isinstance(cell, str) and _WHOLE(cell) for cell in set(cells)):
        return np.array(cells, dtype=np.float64)
    distinct: list[Cell] = [cell for cell in dict.fromkeys(cells) if not is_missing(cell)]
    written = "\n".join(cell for cell in distinct if isinstance(cell, str))
    if not distinct or _NO_NUMBER.search(written):
        return None
    try:
        values = replace(columns, cells=columns.cells | {name: distinct}).numbers(name).tolist()
    except InputError:
        return None
    # As ids, 12E3 is not 12000, and 1.10 is not 1.1.
    changed = (plain_id(as_text(cell)) != as_text(value) for cell, value in zip(distinct, values, strict=True))
    if _NAMES_AN_ID.search(name) and re.search(r"[^\d\n-]", written) and any(changed):
        return None
    value_of = dict(zip(distinct, values, strict=True))
    return np.array([value_of.get(cell, np.nan) for cell in cells], dtype=np.float64)
