"""Edge lists in CSV, TSV or xlsx, and telling them from adjacency matrices and from tables of lines."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, as_text, is_number, key, listing
from rspcore.readers.assembly.costs import names_cost_or_weight
from rspcore.readers.assembly.draft import Draft, joins_anew, number_nodes
from rspcore.readers.assembly.one_way import follow_columns
from rspcore.readers.assembly.osmnx_files import adopt_osmnx, is_osmnx_table
from rspcore.readers.io.text import first_text
from rspcore.readers.options import Options
from rspcore.readers.steps import replaceable
from rspcore.readers.tables import dialects, gmns
from rspcore.readers.tables.grid import Grid, read_grid
from rspcore.readers.tables.headers import NODE_ENDS, end_names, heads_links, letter_ends, wkt_column, wkt_header
from rspcore.readers.tables.ids import lookalikes, whole_ids
from rspcore.readers.tables.matrix import read_matrix

#: KONECT's words for a third column that holds strengths, or how many times a link occurs.
_STRENGTHS = ("posweighted", "positive", "multiposweighted")


@replaceable
def read(path: Path, options: Options) -> Draft:
    start = first_text(path, options.monitor)
    if dialects.has_dictionaries(start):
        return draft_of(*dialects.read_dictionaries(path, options), options)
    stated = dialects.preamble(start)
    # KONECT mixes spaces and tabs.
    grid = read_grid(path, options, heads_links, " " if stated and stated.weights else None)
    if grid.header is None and (header := wkt_header(grid.rows)) is not None:
        draft = _lines(grid.columns(header), options)
    else:
        # The matrix comes first, since its nodes may be called u and v.
        draft = (None if stated else read_matrix(grid)) or _edge_list(path, grid, stated, options)
    draft.notes += grid.notes
    return draft


def _edge_list(path: Path, grid: Grid, stated: dialects.Preamble | None, options: Options) -> Draft:
    table, ends, notes = table_of(grid)
    config = gmns.config_beside(path, options) if tuple(map(key, ends)) == gmns.ENDS else None
    if config is not None:
        options = replace(options, crs=options.crs or config.crs)
    shapes = wkt_column(table)
    # Beside lines, "from" and "to" may be cross streets or house numbers.
    vague = bool(shapes) and tuple(map(key, ends)) not in NODE_ENDS
    if shapes and (joins_anew(options) or (vague and any("" in table.cells[name] for name in ends))):
        return _lines(table, options)
    tails, heads = (end_ids(table, name) for name in ends)
    if stated and stated.two_mode:
        heads = [f"R{node}" for node in heads]
        notes.append("The two columns number two kinds of node, so those of the second are called R1, R2, …")
    draft = draft_of(tails, heads, table.without(*ends), options, shapes, tuple(map(key, ends)))
    if vague and draft.shapes is None:
        with suppress(InputError):
            return _lines(table, options)
    draft.notes[:0] = notes
    if config is not None:
        gmns.apply(draft, config, options)
    if is_osmnx_table(table):
        adopt_osmnx(draft)
    if stated and draft.directed is None:
        draft.directed = stated.directed
        draft.notes.append(f"The file calls itself {'' if stated.directed else 'un'}directed: {stated.words!r}.")
    if stated and stated.weights in (*_STRENGTHS, "unweighted"):
        draft.default_columns = (None, draft.links.find("3") if stated.weights in _STRENGTHS else None)
        draft.links.nameless = ()
    return draft


def draft_of(
    tails: list[str],
    heads: list[str],
    links: Columns,
    options: Options,
    shapes: str | None = None,
    ends: tuple[str, ...] = (),
) -> Draft:
    tails, heads, notes = whole_ids(tails, heads)
    nodes, source, target = number_nodes(tails, heads)
    draft = Draft(nodes=nodes, source=source, target=target, links=links, notes=notes + lookalikes(nodes))
    if shapes:
        _draw(draft, shapes, options, ends)
    # Gephi writes each link's direction in a column.
    if kind := links.find("type"):
        kinds = [cell.casefold() for cell in links.text(kind)]
        if set(kinds) <= {"directed", "undirected"}:
            draft.declare(np.array(kinds) == "directed")
            draft.used.append(kind)
    if draft.directed is None:
        follow_columns(draft, options, drawn=False, ends=ends)
    return draft


def _draw(draft: Draft, name: str, options: Options, ends: tuple[str, ...]) -> None:
    from rspcore.readers.gis.lines import measure
    from rspcore.readers.gis.wkt_links import add_courses

    draft.kept_as[name] = None
    try:
        add_courses(draft, name, options.crs)
    except InputError as error:
        draft.notes.append(f"No map was drawn from {name!r}: {error.marked}")
        return
    if not (names_cost_or_weight(draft.links) or (ends == gmns.ENDS and gmns.has_lengths(draft))):
        measure(draft)


def _lines(table: Columns, options: Options) -> Draft:
    from rspcore.readers.gis.lines import to_draft
    from rspcore.readers.gis.table import from_wkt

    name = wkt_column(table)
    if name is None:
        raise InputError("its column of WKT begins with something else; correct the first value.")
    features = from_wkt(table, name)
    features.notes.append(f"The lines are in {name!r}, read as {options.crs or features.crs}.")
    return to_draft(features, options)


def table_of(grid: Grid) -> tuple[Columns, list[str], list[str]]:
    """The columns, the two that hold the ends, and notes."""
    header = grid.header
    if header is None:
        start = next((k for k, row in enumerate(grid.rows) if len(row) > 1), None)
        if start is None:
            raise InputError("it has only one column; a list of links needs two, headed source and target.")
        if _is_a_link(grid, start):
            note = "There is no header row, so the first two columns are the ends of the links."
            return grid.columns(start, header=False), ["1", "2"], [note]
        header = next((k for k, row in enumerate(grid.rows[: start + 5]) if letter_ends(row)), None)
        if header is None or any(set(grid.rows[header]) & set(row) - {""} for row in grid.rows[header + 1 :]):
            raise InputError(
                f"row {grid.numbers[start]} has {listing(grid.rows[start])}, which does not say where the ends of the "
                "links are; head those two columns source and target. A matrix must be square."
            )
    table, row = grid.columns(header), grid.rows[header]
    ends = [table.require(name) for name in end_names(row) or letter_ends(row) or ()]
    return table, ends, [] if key(ends[0]) == "source" else [f"Links run from {ends[0]!r} to {ends[1]!r}."]


def end_ids(links: Columns, name: str) -> list[str]:
    ids = links.text(name)
    if "" in ids:
        raise InputError(f"{links.where(ids.index(''))} has no node for {name!r}; fill it in or remove the row.")
    return ids


def _is_a_link(grid: Grid, start: int) -> bool:
    """Whether the first row is plainly a link, and not a header in words that we do not know."""
    first = grid.rows[start]
    mentions = Counter(as_text(cell) for row in grid.rows[start:] for cell in row[:2])
    recurs = any(mentions[as_text(cell)] > 1 for cell in first[:2])
    below = grid.rows[start + 1 : start + 2] or [first]
    same_kinds = list(map(is_number, first[2:])) == list(map(is_number, below[0][2:]))
    return len(first) <= 4 and same_kinds and (recurs or all(map(is_number, first[2:] or first)))
