"""MatrixMarket, through SciPy."""

import io
import re
import warnings
from pathlib import Path

import numpy as np
import scipy.io
from scipy import sparse

from rspcore.errors import InputError
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.io import limits
from rspcore.readers.io.files import DAMAGED, read_bytes
from rspcore.readers.io.text import clean, decode
from rspcore.readers.options import Options
from rspcore.readers.tables.matrix import VALUE, matrix_draft

# Network Repository's files have one per cent sign where the format has two.
_BANNER = re.compile(r"\s*%+ ?MatrixMarket +matrix +(coordinate|array) +(\w+) +([\w-]+)", re.I)
_SIZES = re.compile(r"(\d{1,12})\s+(\d{1,12})(?:\s+(\d{1,12}))?")
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"


def read(path: Path, options: Options) -> Draft:
    text = clean(decode(read_bytes(path, options.monitor), options.encoding)[0])
    if not (banner := _BANNER.match(text)):
        raise InputError("it does not begin with '%%MatrixMarket matrix'; check what kind of file it is.")
    layout, kind, symmetry = map(str.lower, banner.groups())
    if kind == "complex":
        raise InputError("its entries are complex numbers; save real weights.")
    lines = [(k, line) for k, whole in enumerate(text.splitlines(), 1) if (line := whole.strip()) and line[0] != "%"]
    n = _size(lines, dense=layout == "array")
    # SciPy reads as much of a value as it can, so that 1,5 would be 1.
    values = ([] if layout == "array" else [r"\d+"] * 2) + ([_NUMBER] if kind != "pattern" else [])
    entry = re.compile(r"\s+".join(values))
    for number, line in lines[1:]:
        if not entry.fullmatch(line):
            raise InputError(f"line {number} is not an entry of a {kind} matrix; correct it, or the first line.")
    head = f"%%MatrixMarket matrix {layout} {'pattern' if kind == 'pattern' else 'real'} {symmetry}"
    try:
        with warnings.catch_warnings(action="ignore"):
            found = scipy.io.mmread(io.BytesIO("\n".join([head, *(line for _, line in lines), ""]).encode()))
    except (ValueError, OverflowError, RuntimeError):
        raise InputError(DAMAGED) from None
    matrix = sparse.coo_array(found, dtype=np.float64)
    listed = matrix.nnz
    with np.errstate(all="ignore"):
        matrix.sum_duplicates()
    repeats = listed - matrix.nnz
    matrix.eliminate_zeros()
    entries = {} if kind == "pattern" else {VALUE: matrix.data}
    draft = matrix_draft(range(1, n + 1), matrix.row.astype(np.int64), matrix.col.astype(np.int64), entries)
    draft.default_columns = (None, VALUE if entries else None)
    draft.notes.append("Nodes are numbered from 1, as in the file.")
    if repeats:
        draft.notes.append(
            f"Entries that repeat another, and were {'added to' if entries else 'read as'} it: {repeats:,}."
        )
    return draft


def _size(lines: list[tuple[int, str]], *, dense: bool) -> int:
    """The number of nodes. SciPy makes room for as many entries as the file claims, so those are checked first."""
    sizes = _SIZES.fullmatch(lines[0][1]) if lines else None
    if sizes is None:
        raise InputError(DAMAGED)
    n, columns, entries = (int(size or 0) for size in sizes.groups())
    if n != columns:
        raise InputError(f"its matrix has {n:,} rows and {columns:,} columns; that of a network is square.")
    limits.check_count(n, limits.MAX_NODES, "nodes")
    limits.check_count(n * n if dense else entries, limits.MAX_CELLS if dense else limits.MAX_LINKS, "entries")
    if (n * (n - 1) // 2 if dense else entries) >= len(lines):
        raise InputError(DAMAGED)
    return n
