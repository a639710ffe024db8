"""Adjacency matrices: the entry in row i and column j is the link from i to j."""

from collections.abc import Hashable, Sequence

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, as_text, is_missing, is_number, listing
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.io import limits
from rspcore.readers.options import DIRECTION
from rspcore.readers.tables.grid import Grid, Row

VALUE = "value"

#: The names down the side, the names along the top, and the entries.
Found = tuple[list[str], list[str], list[Row]]


def read_matrix(grid: Grid) -> Draft | None:
    """The matrix in a grid, or None if it holds none."""
    found = _find(grid)
    if found is None:
        return None
    down, source, target, entries = _entries(grid, *found)
    values = entries.numbers(VALUE)
    source, target = source[values != 0], target[values != 0]
    draft = matrix_draft(down, source, target, {VALUE: values[values != 0]})
    draft.default_columns = (None, VALUE)
    if draft.directed and ((source <= target).all() or (source >= target).all()):
        draft.notes.append(f"Only one triangle is filled in. Use {DIRECTION[False]} if the links run both ways.")
    return draft


def _find(grid: Grid) -> Found | None:
    rows = grid.rows
    if grid.header is not None:  # the header of an edge list, unless the nodes are called u and v
        return _labelled(rows, grid.header)
    # Titles are narrower than the table, whose header may lack its corner cell.
    widest = max(map(len, rows))
    top = next(k for k, row in enumerate(rows) if len(row) == widest)
    found = _labelled(rows, top) or (_labelled(rows, top - 1) if top else None)
    if found is None:
        found = _unlabelled(rows[top:])
    if found is None and rows[top][0] == "":
        _explain_mismatch(rows[top:])
    return found


def matrix_draft(nodes: Sequence[Hashable], source: Ints, target: Ints, entries: dict[str, Floats]) -> Draft:
    """A draft of the non-zero entries. Symmetric matrices are undirected, and give each link once."""
    forward, backward = np.lexsort((target, source)), np.lexsort((source, target))
    symmetric = np.array_equal(source[forward], target[backward]) and np.array_equal(target[forward], source[backward])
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
    note = "The matrix is symmetric." if symmetric else "The matrix is not symmetric: links run from row to column."
    return Draft(nodes=nodes, source=source, target=target, links=links, directed=not symmetric, notes=[note])


def _labelled(rows: list[Row], top: int) -> Found | None:
    """The same names along the top and down the side. R leaves out the corner cell."""
    body = rows[top + 1 :]
    size = len(body)
    if not 2 <= size <= len(rows[top]):
        return None
    margin = min(next(k for k, cell in enumerate(row) if cell != "") for row in body)
    across, corner = list(map(as_text, rows[top][-size:])), rows[top][:-size]
    down = [as_text(row[margin]) for row in body]
    # Distances without names also repeat the first row in the first column, and so may a short edge list.
    if len(corner) > margin + 1 or any(map(is_number, corner)):
        return None
    if not corner and any(len(row) <= size for row in body):
        return None
    exact, by_case = set(down), {name.casefold(): name for name in down}
    across = [name if name in exact else by_case.get(name.casefold(), name) for name in across]
    return (down, across, [row[margin + 1 :] for row in body]) if sorted(across) == sorted(down) else None


def _unlabelled(rows: list[Row]) -> Found | None:
    """A square of numbers, perhaps under a row of names."""
    size = len(rows[0])
    square = rows[-size:]
    if size < 2 or len(rows) not in (size, size + 1) or any(len(row) != size for row in rows):
        return None
    if not all(is_number(cell) for row in square for cell in row):
        return None
    names = list(map(as_text, rows[0])) if len(rows) > size else [str(k) for k in range(size)]
    # Up to four columns of numbers may as well be an edge list, which would not have this diagonal.
    if size <= 4 and any(as_text(row[k]).strip("0.,") for k, row in enumerate(square)):
        return None
    return None if "" in names else (names, names, square)


def _explain_mismatch(rows: list[Row]) -> None:
    """An empty corner cell is the mark of a matrix. Say what is wrong if its names partly match."""
    across, down = set(map(as_text, rows[0][1:])), {as_text(row[0]) for row in rows[1:]}
    if (across & down) - {""}:
        raise InputError(
            f"it looks like a matrix, but its rows and columns differ ({listing(sorted(across ^ down), 4)} "
            "on one side only); give each node one row and one column."
        )


def _entries(grid: Grid, down: list[str], across: list[str], rows: list[Row]) -> tuple[list[str], Ints, Ints, Columns]:
    """The nodes, and the row, the column and the value of each entry that is filled in."""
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
        (i, j) for i, row in enumerate(rows) for j, cell in enumerate(row) if cell != "0" and not is_missing(cell)
    ]
    cells = [rows[i][j] for i, j in filled]
    entries = Columns({VALUE: cells}, lambda k: f"row {numbers[filled[k][0]]}", grid.decimal, grid.separator)
    source, column = np.array(filled, dtype=np.int64).reshape(-1, 2).T
    return down, source, np.array([index[node] for node in across])[column], entries
