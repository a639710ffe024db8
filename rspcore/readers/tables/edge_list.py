"""Edge lists in CSV, TSV or xlsx, and telling them from adjacency matrices."""

from collections import Counter
from pathlib import Path

import numpy as np

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, as_text, is_number, key, listing
from rspcore.readers.assembly.draft import Draft, number_nodes
from rspcore.readers.options import Options
from rspcore.readers.tables.grid import Grid, read_grid
from rspcore.readers.tables.headers import end_names, heads_links
from rspcore.readers.tables.matrix import read_matrix


def read(path: Path, options: Options) -> Draft:
    grid = read_grid(path, options, heads_links)
    # The matrix comes first, since its nodes may be called u and v.
    draft = read_matrix(grid) or _edge_list(grid)
    draft.notes += grid.notes
    return draft


def _edge_list(grid: Grid) -> Draft:
    header = grid.header
    if header is None:
        links, ends = _without_header(grid), ["1", "2"]
        notes = ["There is no header row, so the first two columns are the ends of the links."]
    else:
        links = grid.columns(header)
        ends = [links.require(name) for name in end_names(grid.rows[header]) or ()]
        notes = [] if key(ends[0]) == "source" else [f"Links run from {ends[0]!r} to {ends[1]!r}."]
    tails, heads = (_take_ends(links, name) for name in ends)
    nodes, source, target = number_nodes(tails, heads)
    draft = Draft(nodes=nodes, source=source, target=target, links=links, notes=notes)
    notes += _lookalikes(nodes)
    # Gephi writes each link's direction in a column.
    if kind := links.find("type"):
        kinds = [cell.casefold() for cell in links.text(kind)]
        if set(kinds) <= {"directed", "undirected"}:
            draft.declare(np.array(kinds) == "directed")
    return draft


def _take_ends(links: Columns, name: str) -> list[str]:
    ids = links.text(name)
    if "" in ids:
        raise InputError(f"{links.where(ids.index(''))} has no node for {name!r}; fill it in or remove the row.")
    del links.cells[name]
    return ids


def _lookalikes(nodes: list[str]) -> list[str]:
    """Typed lists often spell one node in two ways. Joining them would be a guess, so only say so."""
    seen: dict[str, str] = {}
    for node in nodes:
        other = seen.setdefault(" ".join(node.casefold().replace("’", "'").split()), node)
        if other != node:
            return [f"Ids that are spelled almost alike stay apart, such as {listing([other, node])}."]
    return []


def _without_header(grid: Grid) -> Columns:
    """The rows as links, if the first is plainly one and not a header in words that we do not know."""
    start = next((k for k, row in enumerate(grid.rows) if len(row) > 1), None)
    if start is None:
        raise InputError("it has only one column; a list of links needs two, headed source and target.")
    first = grid.rows[start]
    mentions = Counter(as_text(cell) for row in grid.rows[start:] for cell in row[:2])
    recurs = any(mentions[as_text(cell)] > 1 for cell in first[:2])
    below = grid.rows[start + 1 : start + 2] or [first]
    same_kinds = list(map(is_number, first[2:])) == list(map(is_number, below[0][2:]))
    if len(first) > 4 or not (same_kinds and (recurs or all(map(is_number, first[2:] or first)))):
        raise InputError(
            f"row {grid.numbers[start]} has {listing(first)}, which does not say where the ends of the links "
            "are; head those two columns source and target. A matrix must be square."
        )
    return grid.columns(start, header=False)
