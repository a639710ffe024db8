"""Adjacency matrices: the entry in row i and column j is the link from i to j."""

from collections.abc import Hashable, Sequence

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.readers import limits
from rspcore.readers.columns import Columns, as_text, is_missing, is_number, listing
from rspcore.readers.draft import Draft
from rspcore.readers.tables.grid import Grid, Row

_VALUE = "value"
_TITLE_ROWS = 20


def read_matrix(grid: Grid) -> Draft | None:
    """The matrix in a grid, or None if it holds none."""
    for top in range(min(_TITLE_ROWS, len(grid.rows) - 1)):
        if found := _labelled(grid.rows, top) or _unlabelled(grid.rows, top):
            return _from_rows(grid, *found)
    return None


def matrix_draft(nodes: Sequence[Hashable], source: Ints, target: Ints, entries: dict[str, Floats]) -> Draft:
    """A draft of the non-zero entries. Symmetric matrices are undirected, and give each link once."""
    forward, backward = np.lexsort((target, source)), np.lexsort((source, target))
    symmetric = np.array_equal(source[forward], target[backward]) and np.array_equal(
        target[forward], source[backward]
    )
    symmetric = symmetric and all(
        np.allclose(values[forward], values[backward], rtol=1e-12, atol=0) for values in entries.values()
    )
    kept = forward[source[forward] <= target[forward]] if symmetric else forward
    source, target = source[kept], target[kept]
    links = Columns(
        {name: values[kept].tolist() for name, values in entries.items()},
        lambda k: f"the entry from {nodes[source[k]]!r} to {nodes[target[k]]!r}",
        decimal=".",
    )
    note = (
        "The matrix is symmetric."
        if symmetric
        else "The matrix is not symmetric: links run from row to column."
    )
    return Draft(nodes=nodes, source=source, target=target, links=links, directed=not symmetric, notes=[note])


Found = tuple[list[str], list[str], list[Row]]


def _labelled(rows: list[Row], top: int) -> Found | None:
    """The same names along the top and down the side. R leaves out the corner cell."""
    size = len(rows) - top - 1
    if not 2 <= size <= len(rows[top]):
        return None
    margin = min(next(k for k, cell in enumerate(row) if cell != "") for row in rows[top + 1 :])
    across, corner = list(map(as_text, rows[top][-size:])), rows[top][:-size]
    down = [as_text(row[margin]) for row in rows[top + 1 :]]
    # A matrix of distances without names also repeats its first row in its first column.
    if len(corner) > margin + 1 or any(map(is_number, corner)) or sorted(across) != sorted(down):
        return None
    return down, across, [row[margin + 1 :] for row in rows[top + 1 :]]


def _unlabelled(rows: list[Row], top: int) -> Found | None:
    """A square of numbers, perhaps under a row of names."""
    size = len(rows) - top
    if len(rows[top]) != size or any(len(row) != size for row in rows[top:]):
        return None
    square = rows[top:]
    if not all(is_number(cell) for row in square for cell in row):
        return None
    # Up to four columns of numbers may as well be an edge list, which would not have this diagonal.
    if size <= 4 and any(as_text(row[k]).strip("0.,") for k, row in enumerate(square)):
        return None
    names = [str(k) for k in range(size)]
    if top and len(rows[top - 1]) == size:
        names = list(map(as_text, rows[top - 1]))
        if size <= 4 and any(name.casefold() in ("source", "from", "u") for name in names):
            return None
    return names, names, square


def _from_rows(grid: Grid, down: list[str], across: list[str], rows: list[Row]) -> Draft:
    n, numbers = len(down), grid.numbers[-len(down) :]
    limits.check_count(n * n, limits.MAX_CELLS, "cells")
    index = {node: i for i, node in enumerate(down)}
    if len(index) < n:
        twice = next(node for i, node in enumerate(down) if index[node] != i)
        raise InputError(f"the matrix names the node {listing([twice])} twice; give each node its own name.")
    for number, row in zip(numbers, rows, strict=True):
        if len(row) > n:
            raise InputError(f"row {number} has {len(row)} values for {n} nodes; a matrix must be square.")
    filled = [
        (i, j)
        for i, row in enumerate(rows)
        for j, cell in enumerate(row)
        if cell != "0" and not is_missing(cell)
    ]
    cells = [rows[i][j] for i, j in filled]
    values = Columns(
        {_VALUE: cells}, lambda k: f"row {numbers[filled[k][0]]}", grid.decimal, grid.separator
    ).numbers(_VALUE)
    source, column = np.array(filled, dtype=np.int64).reshape(-1, 2)[values != 0].T
    target = np.array([index[node] for node in across])[column]
    draft = matrix_draft(down, source, target, {_VALUE: values[values != 0]})
    draft.default_columns = (None, _VALUE)
    if draft.directed and ((source <= target).all() or (source >= target).all()):
        draft.notes.append("Only one triangle is filled in; if the links run both ways, use --no-directed.")
    return draft
