"""Where the rows of a file of weights, gateways or zones are: on the map, or at ids."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Columns, as_text, listing
from rspcore.readers.formats import suffix_of
from rspcore.readers.gis.features import POINTS, POLYGONS
from rspcore.readers.io.asking import Question
from rspcore.readers.tables.grid import Grid, Row
from rspcore.readers.tables.headers import NODE_IDS, heads_places
from rspcore.readers.tables.no_data import data_rows
from rspcore.readers.tables.nodes import read_node_table
from rspcore.readers.tables.places import named_columns, place_columns
from rspcore.readers.travel.count_labels import coded
from rspcore.readers.travel.ids import LINK, NODE, ZONE, Ids, is_our_number, kind_named
from rspcore.readers.travel.placing import nearest_nodes, too_far
from rspcore.readers.travel.reading import Reading, Rows, filled, opened, shapes_in, under_header
from rspcore.readers.travel.zones import Found
from rspcore.report import counted
from rspcore.settings.kinds import names_data


class Placed(NamedTuple):
    """The rows have shapes, or else `found` has an index for each of them, which the `ids` gave."""

    rows: Rows
    found: Found | None = None
    ids: Sequence[str] = ()


def placed_rows(source: Any, reading: Reading, ids: Ids, *, by_zone: bool = True) -> Placed:
    """Coordinates come first, since other ids may look like the network's."""
    rows, setting = _rows(source, reading), reading.setting("place")
    named = named_columns(rows.columns, reading.place, (NODE, *([ZONE, LINK] if by_zone else [])), setting)
    if named.roles:
        (kind, column), *more = named.roles.items()
        if more or named.place:
            raise InputError(f"{mention(setting)} gives several ways to place a row; keep one.")
        return _by_id(rows, column, ids, reading, kind)
    title = None if named.place else _id_column(rows.columns, ids, by_zone)
    if rows.shapes is not None and not named.place:
        return Placed(rows) if ids.network.geographic or title is None else _by_id(rows, title, ids, reading)
    names = named.place or place_columns(rows.columns, setting)
    if title is not None and not (filled(rows.columns, names) and ids.network.geographic):
        return _by_id(replace(rows, columns=rows.columns.without(*names)), title, ids, reading)
    if not names:
        raise Question(
            "it does not say where its rows are; give it a column 'node', or 'lon' and 'lat'. "
            f"Use {mention(setting)} to name other columns. Its columns: {listing(rows.columns.cells, 20)}."
        )
    if title is not None and _names_nodes(rows, title, names, ids, reading):
        return _by_id(replace(rows, columns=rows.columns.without(*names)), title, ids, reading, NODE)
    try:
        on_map = _on_map(rows, names, reading)
        if title is not None and len(names) == 2:
            _, metres, near = nearest_nodes(ids.network, shapely.get_coordinates(on_map.shapes))
            if not near.any():
                raise too_far("point", metres.min())
    except InputError as error:
        answered = isinstance(error, Question) and error.answers
        if title is None or answered or ids.nodes(rows.columns.text(title)).which.max() < 0:
            raise
        cause = f"{error.marked} Use {mention(setting)} 'node={title}' if {title!r} has the network's node ids."
        raise Question(cause, setting, {f"{title} has the node ids": f"node={title}"}) from None
    return Placed(on_map)


def _rows(source: Any, reading: Reading) -> Rows:
    if names_data(source) and suffix_of(path := Path(os.path.expanduser(source))) == ".tntp":
        return Rows(read_node_table(path, reading.options)[0])
    grid = opened(source, reading, (POINTS, POLYGONS), _heads_rows)
    if not isinstance(grid, Grid):
        return grid
    if (header := grid.likely_header()) is None:
        raise InputError(
            f"it has no header row; call its columns 'node', or 'lon' and 'lat'. "
            f"Row {grid.numbers[0]} has {listing(grid.rows[0])}."
        )
    return under_header(grid, header)


def _heads_rows(row: Row) -> bool:
    """A title may speak of zones too, but in a sentence."""
    titles = [cell for cell in row if isinstance(cell, str) and cell.count(" ") < 2 and not cell[-1:].isdigit()]
    return heads_places(row) or (len(row) > 1 and any(map(kind_named, titles)))


def _id_column(columns: Columns, ids: Ids, by_zone: bool) -> str | None:
    """A column called `id` may only number the rows, so one that says what its ids are comes first."""

    def of_kind(kind: str) -> str | None:
        return next((name for name in columns.cells if kind_named(name) == kind and (by_zone or kind == NODE)), None)

    zoning = ids.zoning if ids.given else None
    has_zones = zoning or ids.node_table or any(kind_named(name) == ZONE for name in ids.network.attributes)
    link = of_kind(LINK) if any(kind_named(name) == LINK for name in ids.network.link_attributes) else None
    joining = next((name for name in columns.cells if zoning and zoning.columns.find(name)), None)
    named = [columns.find("node", "nodeid"), link, of_kind(ZONE) if has_zones else None]
    return next(filter(None, [*named, columns.find(*NODE_IDS), *map(of_kind, (NODE, ZONE, LINK)), joining]), None)


def _names_nodes(rows: Rows, title: str, names: Sequence[str], ids: Ids, reading: Reading) -> bool:
    """Whether a column beside coordinates has this network's nodes, which then say more than the places do."""
    network = ids.network
    if kind_named(title) != NODE or (network.numbered and not is_our_number(title)):
        return False
    try:
        on_map = _on_map(rows, names, replace(reading, skip=True))
    except InputError:
        return True
    assert on_map.shapes is not None
    return ids.lie_at(on_map.columns.text(title), on_map.shapes)


def _on_map(rows: Rows, names: Sequence[str], reading: Reading) -> Rows:
    rows = rows.take(*data_rows(rows.columns, names))
    shapes, columns = shapes_in(rows.columns, names, reading)
    rows, gaps = Rows(columns, shapes, rows.notes), np.flatnonzero(shapely.is_missing(shapes))
    if len(gaps) == len(shapes):
        raise InputError(f"{columns.where(0)} has no coordinates, nor has any other; fill them in.")
    if not len(gaps):
        return rows
    # A feature may lack its geometry, and is then counted with those of other kinds.
    if len(names) == 2 and not reading.skip:
        raise reading.unplaced(f"{columns.where(int(gaps[0]))} has no coordinates; fill them in.")
    note = f"Left out for having no place: {counted(len(gaps), 'row')}, from {columns.where(int(gaps[0]))}."
    return rows.take(np.flatnonzero(~shapely.is_missing(shapes)).tolist(), [note])


def _by_id(rows: Rows, title: str, ids: Ids, reading: Reading, stated: str | None = None) -> Placed:
    distinct = list(dict.fromkeys(rows.columns.text(title)))
    found = _meaning(distinct, title, ids, reading, stated)
    index = dict(zip(distinct, found.which.tolist(), strict=True))
    if max(index.values()) < 0:
        raise InputError(
            f"none of its ids ({listing(distinct, 3)}) is {found.among}, whose ids are {found.like}; write them alike."
        )
    rows = rows.take(*data_rows(rows.columns, [title], lambda cell: index[as_text(cell)] >= 0))
    codes, own = coded(texts := rows.columns.text(title))
    found = found._replace(which=np.array([index[each] for each in own])[codes])
    return Placed(Rows(rows.columns.without(title), None, rows.notes), found, texts)


def _meaning(texts: Sequence[str], title: str, ids: Ids, reading: Reading, stated: str | None) -> Found:
    kind = stated or kind_named(title)
    if stated == NODE:
        return ids.nodes(texts)
    if kind == LINK:
        return ids.links(texts, title)
    zoning = ids.zoning if ids.given and kind is None else None
    if zoning and (own := zoning.columns.find(title)) and zoning.share_of(texts, own):
        kind = ZONE
    if kind == ZONE and (found := ids.zones(texts, title, named=True)):
        return found
    if stated:
        raise InputError(f"nothing says where the zones in {title!r} are; give them with {mention('zones')}.")
    return ids.guessed_nodes(texts, [title], reading.setting("place"), f"node={title}")
