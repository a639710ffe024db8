"""Edge lists in CSV, TSV or xlsx, and telling them from adjacency matrices."""

from collections import Counter
from pathlib import Path

import numpy as np

from rspcore.errors import InputError
from rspcore.readers.columns import Columns, as_text, is_number, key, listing
from rspcore.readers.draft import Draft, number_nodes
from rspcore.readers.options import Options
from rspcore.readers.tables.grid import Grid, Row, read_grid
from rspcore.readers.tables.matrix import read_matrix

#: Names of a link's ends that can only mean nodes, in order of preference.
NODE_ENDS = (
    *[("source", "target"), ("sourceid", "targetid"), ("u", "v"), ("fromnode", "tonode"), ("fromid", "toid")],
    *[("fromnodeid", "tonodeid"), ("anode", "bnode"), ("nodea", "nodeb"), ("node1", "node2")],
    *[("initnode", "termnode"), ("startnode", "endnode"), ("sourcenode", "targetnode")],
)
_ENDS = (
    *NODE_ENDS,
    *[("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("origin", "destination")],
    *[("source", "destination"), ("start", "end"), ("tail", "head"), ("id1", "id2")],
)


def read(path: Path, options: Options) -> Draft:
    grid = read_grid(path, options, _is_header)
    # The matrix comes first, since its nodes may be called u and v.
    draft = read_matrix(grid) or _edge_list(grid)
    draft.notes += grid.notes
    return draft


def _end_names(row: Row) -> tuple[str, str] | None:
    names = {key(cell) for cell in row if isinstance(cell, str)}
    return next((pair for pair in _ENDS if names.issuperset(pair)), None)


def _is_header(row: Row) -> bool:
    return _end_names(row) is not None


def _edge_list(grid: Grid) -> Draft:
    header = grid.find_header(_is_header)
    if header is None:
        links, ends = _without_header(grid), ["1", "2"]
        notes = ["There is no header row, so the first two columns are the ends of the links."]
    else:
        _uncomment(grid, header)
        links = grid.columns(header)
        ends = [links.require(name) for name in _end_names(grid.rows[header]) or ()]
        notes = [] if key(ends[0]) == "source" else [f"Links run from {ends[0]!r} to {ends[1]!r}."]
    tails, heads = (_take_ends(links, name) for name in ends)
    nodes, source, target = number_nodes(tails, heads)
    draft = Draft(nodes=nodes, source=source, target=target, links=links, notes=notes)
    # Gephi writes each link's direction in a column.
    if kind := links.find("type"):
        kinds = [cell.casefold() for cell in links.text(kind)]
        if set(kinds) <= {"directed", "undirected"}:
            draft.declare(np.array(kinds) == "directed")
    return draft


def _uncomment(grid: Grid, header: int) -> None:
    """In "# source target" the sign is not a column."""
    if grid.separator == " " and grid.rows[header][0] in ("#", "%"):
        del grid.rows[header][0]


def _take_ends(links: Columns, name: str) -> list[str]:
    ids = links.text(name)
    if "" in ids:
        raise InputError(
            f"{links.where(ids.index(''))} has no node for {name!r}; fill it in or remove the row."
        )
    del links.cells[name]
    return ids


def _without_header(grid: Grid) -> Columns:
    """The rows as links, if the first is plainly one and not a header in words that we do not know."""
    start = next((k for k, row in enumerate(grid.rows) if len(row) > 1 and not _is_comment(row)), None)
    if start is None:
        raise InputError("it has only one column; a list of links needs two, headed source and target.")
    first = grid.rows[start]
    mentions = Counter(as_text(cell) for row in grid.rows[start:] for cell in row[:2])
    recurs = any(mentions[as_text(cell)] > 1 for cell in first[:2])
    below = grid.rows[start + 1 : start + 2] or [first]
    same_kinds = list(map(is_number, first[2:])) == list(map(is_number, below[0][2:]))
    if len(first) > 4 or not (same_kinds and (recurs or any(map(is_number, first)))):
        raise InputError(
            f"row {grid.numbers[start]} has {listing(first)}, which does not say where the ends of the links "
            "are; head those two columns source and target. A matrix must be square."
        )
    return grid.columns(start, header=False)


def _is_comment(row: Row) -> bool:
    return as_text(row[0]) in ("#", "%") or as_text(row[0]).startswith(("# ", "% "))
