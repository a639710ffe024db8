"""Where counts were made: by their own coordinates, by a file of sites, or by the ids of links or of their ends."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from rspcore.arrays import Ints
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.network import Network
from rspcore.places.finding import links_between
from rspcore.places.layout import METRES_A_DEGREE, link_shapes
from rspcore.readers.assembly.columns import Columns, as_cell, as_text, is_number, key, listing
from rspcore.readers.formats import gis_reader
from rspcore.readers.gis.features import LINES, POINTS, Features, Geometries, read_features
from rspcore.readers.gis.table import from_columns
from rspcore.readers.io.asking import Question
from rspcore.readers.io.files import check_file
from rspcore.readers.options import Options
from rspcore.readers.tables.grid import Row, read_grid
from rspcore.readers.tables.headers import (
    NODE_ENDS,
    NODE_IDS,
    axis_pairs,
    end_names,
    heads_links,
    heads_places,
    wkt_header,
)
from rspcore.readers.tables.link_ids import id_text, link_id_columns, links_with_ids, names_link_id
from rspcore.readers.tables.no_data import data_rows, is_coordinate
from rspcore.readers.tables.nodes import find_ids
from rspcore.readers.tables.places import Named, heads_named, named_columns, place_columns, without_places
from rspcore.readers.travel.count_labels import coded

ROLES = ("source", "target", "link", "site", "street")
#: A word such as "unknown", or a spreadsheet's error, where a coordinate should be.
_NO_PLACE = re.compile(r"\D*|#DIV/0!")
_NEAR_METRES, _SAMPLE = 50.0, 200


@dataclass
class Table:
    """The rows of a source, without the columns that place them. At most one of `ends` and `links` is given."""

    columns: Columns
    #: Each row's number among those under the header, from 0.
    numbers: Ints
    shapes: Geometries | None = None
    notes: list[str] = field(default_factory=list)
    ends: Sequence[tuple[str, str]] | None = None
    #: Each row's id of a link, and the links that have each id.
    links: tuple[Sequence[str], Mapping[str, tuple[int, ...]]] | None = None
    roles: Mapping[str, str] = field(default_factory=dict)

    @property
    def placed(self) -> bool:
        return any(each is not None for each in (self.shapes, self.ends, self.links))

    def take(self, rows: Sequence[int]) -> "Table":
        if len(rows) == len(self.numbers) and np.array_equal(rows, np.arange(len(rows))):
            return self
        return replace(
            self,
            columns=self.columns.take(rows),
            numbers=self.numbers[rows],
            shapes=None if self.shapes is None else self.shapes[rows],
            ends=self.ends and [self.ends[k] for k in rows],
            links=self.links and ([self.links[0][k] for k in rows], self.links[1]),
        )

    def places(self) -> Ints:
        """A number for each place, and −1 for a row that has none."""
        if self.ends is not None:
            keys: Sequence[Any] = [all(ends) and ends for ends in self.ends]
        elif self.links is not None:
            keys = self.links[0]
        else:
            assert self.shapes is not None
            # Most rows share their shape with others.
            ids = np.fromiter(map(id, self.shapes), np.int64)
            _, firsts, same = np.unique(ids, return_index=True, return_inverse=True)
            keys = shapely.to_wkb(self.shapes[firsts])[same].tolist()
        codes, distinct = coded(keys)
        return np.where(np.array(list(map(bool, distinct)))[codes], codes, -1)


def read_table(source: Any, options: Options, place: str | None, *, of_sites: bool = False) -> Table:
    """A file, a DataFrame or GeoDataFrame, or a mapping from (source, target) to a count, as it is."""
    if not isinstance(source, str | os.PathLike):
        return _from_python(source, options)
    check_file(path := Path(os.path.expanduser(source)))
    if gis_reader(path):
        features = read_features(path, options, (POINTS, LINES))
        return _table(features.columns, features.geometries, features.notes)

    def is_header(row: Row) -> bool:
        if heads_links(row) or axis_pairs(row) or heads_named(row, place):
            return True
        # A row of data may have a "Y" in it, and a sheet of counts an "id".
        if any(map(is_number, row)):
            return False
        return heads_places([cell for cell in row if not (of_sites and key(str(cell)) in NODE_IDS)]) or (
            not of_sites and _heads_counts(row)
        )

    grid = read_grid(path, options, is_header)
    header = grid.header if grid.header is not None else wkt_header(grid.rows)
    if header is None and (header := grid.likely_header()) is None:
        raise unplaced()
    return _table(grid.columns(header), None, grid.notes)


def _heads_counts(row: Row) -> bool:
    names = {key(cell) for cell in row if isinstance(cell, str)}
    return len(row) > 1 and "count" in names and bool(names & {"site", "siteid"} or any(map(names_link_id, names)))


def _table(columns: Columns, shapes: Geometries | None, notes: list[str]) -> Table:
    rows = len(next(iter(columns.cells.values()), ())) if shapes is None else len(shapes)
    if not rows:
        raise InputError("it has no rows; check that it is the right table.")
    return Table(columns, np.arange(rows), shapes, list(notes))


def _from_python(given: Any, options: Options) -> Table:
    roles = {}
    if isinstance(given, Mapping) and all(isinstance(pair, tuple) and len(pair) == 2 for pair in given):
        table = {"source": [u for u, _ in given], "target": [v for _, v in given], "count": list(given.values())}
        roles = {"source": "source", "target": "target"}
    elif hasattr(given, "columns"):
        if any(getattr(given.index, "names", ())) and not set(given.index.names) & set(given.columns):
            given = given.reset_index()
        blank = {name: given[name].isna().tolist() for name in given.columns}
        table = {
            str(name): [None if gap else each for gap, each in zip(blank[name], given[name].tolist(), strict=True)]
            for name in given.columns
        }
    else:
        raise InputError("it must be a file, a DataFrame, or a mapping from (source, target) to a count.")
    shapes = table.pop(str(getattr(given, "active_geometry_name", "")), None)
    columns = Columns({name: list(map(as_cell, cells)) for name, cells in table.items()}, lambda k: f"row {k + 1}", ".")
    if shapes is None:
        return replace(_table(columns, None, []), roles=roles)
    features = Features(given.geometry.to_numpy(), columns, given.crs and given.crs.to_wkt())
    return _table(columns, features.in_degrees(options.crs).geometries, [])


def with_places(network: Network, table: Table, options: Options, place: str | None) -> Table:
    """Coordinates come first, since other ids may look like the network's. The table may stay without places."""
    named = named_columns(table.columns, place, ROLES, "count_place")
    roles = {**table.roles, **named.roles}
    table = replace(table, roles=roles)
    if ("source" in roles) != ("target" in roles):
        raise InputError(f"{mention('count_place')} names one end of the links; name both, as in source=A,target=B.")
    if "link" in roles:
        return _by_link(network, table, roles["link"], stated=True) or table
    ends = [table.columns.require(name) for name in end_names(list(table.columns.cells)) or ()]
    ends = [roles["source"], roles["target"]] if "source" in roles else [] if named.place else ends
    ids = [] if named.place else link_id_columns(table.columns)
    try:
        table = _by_coordinates(table, options, named)
    except Question:
        if not (ends or ids):
            raise
    # What placed the rows is no id.
    left = table.columns.cells
    ends, ids = ends if all(name in left for name in ends) else [], [name for name in ids if name in left]
    table = replace(table, roles={role: name for role, name in roles.items() if name in left})
    if "source" in roles and ends:
        return _by_ends(network, table, ends)
    if table.shapes is not None and (network.geographic or not (ends or ids)):
        return _by_ends(network, table, ends) if ends and _lie_on_their_links(network, table, ends) else table
    by_link = next(filter(None, (_by_link(network, table, name) for name in ids)), None)
    if ends and not (by_link and (network.numbered or not _share_of_links(network, table, ends))):
        if network.numbered and not _share_of_links(network, table, ends):
            return table
        table = _by_ends(network, table, ends)
        _check_numbered(network, table, ends)
        return replace(table, columns=table.columns.without(*ids))
    return replace(by_link, columns=by_link.columns.without(*ends)) if by_link else table


def _by_coordinates(table: Table, options: Options, named: Named) -> Table:
    if table.shapes is not None and not named.place:
        return table
    if not (names := named.place or place_columns(table.columns, "count_place")):
        return table
    rows, notes = data_rows(table.columns, names, is_coordinate)
    table = table.take(rows)
    # A year of rows has only as many places as sites.
    codes, _ = coded(zip(*(table.columns.cells[name] for name in names), strict=True))
    places = table.columns.take(np.unique(codes, return_index=True)[1].tolist())
    for name in names:
        places.cells[name] = ["" if _NO_PLACE.fullmatch(as_text(cell)) else cell for cell in places.cells[name]]
    features = from_columns(places, options.crs, names, gaps=True)
    assert features is not None
    if not (features.crs or options.crs):
        raise Question(
            f"it does not say what {listing(names)} mean; name their system, as in {mention('count_crs')} EPSG:25832.",
            "count_crs",
        )
    others = without_places(table.columns, names)
    if shapely.is_missing(features.geometries).all():
        return replace(table, columns=others)
    if features.crs != "EPSG:4326" or len(names) == 1:
        features = features.in_degrees(options.crs)
    return replace(table, columns=others, shapes=features.geometries[codes], notes=[*table.notes, *notes])


def _by_ends(network: Network, table: Table, ends: Sequence[str]) -> Table:
    texts = list({text for name in ends for text in table.columns.text(name)})
    known = {text for text, node in zip(texts, find_ids(network, texts), strict=True) if node is not None}
    rows, notes = data_rows(table.columns, ends, lambda cell: as_text(cell) in known)
    table = table.take(rows)
    pairs = list(zip(*map(table.columns.text, ends), strict=True))
    return replace(table, columns=table.columns.without(*ends), ends=pairs, notes=[*table.notes, *notes])


def _links_of(network: Network, pairs: Sequence[tuple[str, str]]) -> list[Sequence[int]]:
    nodes = find_ids(network, [end for pair in pairs for end in pair])
    return [
        () if tail is None or head is None else links_between(network, tail, head) or links_between(network, head, tail)
        for tail, head in zip(nodes[::2], nodes[1::2], strict=True)
    ]


def _share_of_links(network: Network, table: Table, ends: Sequence[str]) -> float:
    pairs = table.ends or list(zip(*map(table.columns.text, ends), strict=True))
    return float(np.mean(list(map(bool, _links_of(network, list(dict.fromkeys(pairs))[:_SAMPLE])))))


def _lie_on_their_links(network: Network, table: Table, ends: Sequence[str]) -> bool:
    """Then the ids are the network's, and say more than the places do: the direction."""
    assert table.shapes is not None
    if network.numbered and (key(ends[0]), key(ends[1])) not in NODE_ENDS:
        return False
    rows = np.flatnonzero(~shapely.is_missing(table.shapes))
    rows = rows[:: len(rows) // _SAMPLE + 1].tolist()
    tails, heads = map(table.columns.text, ends)
    lines = link_shapes(network)
    near = [
        any(
            table.shapes[k].distance(shapely.LineString(lines[link])) * METRES_A_DEGREE < _NEAR_METRES for link in links
        )
        for k, links in zip(rows, _links_of(network, [(tails[k], heads[k]) for k in rows]), strict=True)
    ]
    return sum(near) >= 0.8 * len(near)


def _check_numbered(network: Network, table: Table, ends: Sequence[str]) -> None:
    """Our own tables of links have `source` and `target`, and every row of theirs is a link."""
    if network.numbered and not (list(ends) == ["source", "target"] and _share_of_links(network, table, ends) >= 0.9):
        stated = f"source={ends[0]},target={ends[1]}"
        raise Question(
            f"{listing(ends)} may be any ids, while the network's nodes were numbered on reading it; give the counts "
            f"coordinates. Use {mention('count_place')} '{stated}' if they are those numbers.",
            "count_place",
            {"They are this network's numbers": stated},
        )


def _by_link(network: Network, table: Table, name: str, *, stated: bool = False) -> Table | None:
    attribute, best = links_with_ids(network, table.columns, name, stated)
    if not best:
        return None
    rows, notes = data_rows(table.columns, [name], lambda cell: id_text(cell) in best)
    table = table.take(rows)
    notes.append(f"{name!r} was matched to the links' {attribute!r}.")
    ids = list(map(id_text, table.columns.cells[name])), best
    return replace(table, columns=table.columns.without(name), links=ids, notes=[*table.notes, *notes])


def unplaced(columns: Columns | None = None) -> Question:
    has = f" Its columns: {listing(columns.cells, 20)}." if columns else ""
    return Question(
        "it does not say where the counts were made; give it the columns 'lon' and 'lat', or 'source' and 'target'. "
        f"Use {mention('count_place')} to name other columns, or {mention('count_sites')} "
        f"for a file of the sites' places.{has}"
    )
