"""Tables with a row for each node."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.network import Network
from rspcore.places.globe import nearest_among, on_sphere
from rspcore.readers.assembly.columns import Columns, as_text, is_number, key, listing, plain_id
from rspcore.readers.assembly.node_columns import (
    EASTINGS,
    LATITUDES,
    LONGITUDES,
    NORTHINGS,
    coordinates,
    describe_nodes,
)
from rspcore.readers.assembly.reshape import noting
from rspcore.readers.formats import suffix_of
from rspcore.readers.graphs import tntp
from rspcore.readers.io.files import check_file, naming
from rspcore.readers.options import Options
from rspcore.readers.steps import replaceable
from rspcore.readers.tables.grid import Row, read_grid
from rspcore.readers.tables.headers import NODE_IDS, axis_pairs, heads_nodes, wkt_header
from rspcore.readers.tables.no_data import without_no_data
from rspcore.readers.tables.places import (
    heads_named,
    holds_wkt,
    named_columns,
    place_columns,
    points_in,
    without_places,
)

#: A node table's columns, with its places under the usual names; notes; and each row's id and node.
_Rows = tuple[Columns, list[str], list[str], list[int | None]]
_NEAR_METRES = 10.0


def read_node_table(
    path: Path, options: Options, is_header: Callable[[Row], bool] = heads_nodes
) -> tuple[Columns, list[str]]:
    """The columns under the header, and notes for the report."""
    if suffix_of(path) == ".tntp":
        check_file(path)
        return tntp.read_nodes(path, options), []
    grid = read_grid(path, options, is_header)
    if grid.header is None:
        grid.header = wkt_header(grid.rows)
    if grid.header is None:
        raise InputError(
            f"it has no header row with a column of node ids; call that column 'node'. "
            f"Row {grid.numbers[0]} has {listing(grid.rows[0])}."
        )
    return grid.columns(grid.header), grid.notes


def take_ids(columns: Columns, name: str | None = None) -> list[str]:
    """The node ids, each given once. Their column is removed unless it is also the label."""
    name = name or columns.find(*NODE_IDS)
    if name is None:
        raise InputError(f"none of its columns ({listing(columns.cells)}) holds node ids; call one 'node'.")
    ids = columns.text(name)
    seen: dict[str, int] = {}
    for k, node in enumerate(ids):
        if not node:
            raise InputError(f"{columns.where(k)} has no node id; fill it in or remove the row.")
        if seen.setdefault(node, k) != k:
            raise InputError(
                f"{columns.where(k)} repeats the node {listing([node])} of {columns.where(seen[node])}; "
                "list each node once."
            )
    if key(name) not in ("name", "label"):
        del columns.cells[name]
    return ids


def find_ids(network: Network, ids: Sequence[str]) -> list[int | None]:
    """The position in the network of each id, compared as text, in which 7.0 is 7."""
    index = {str(node): i for i, node in enumerate(network.nodes)}
    if unknown := set(ids) - set(index):
        plain = {plain_id(node): i for node, i in index.items()}
        index |= {node: plain[plain_id(node)] for node in unknown if plain_id(node) in plain}
    return [index.get(node) for node in ids]


def match_ids(network: Network, ids: Sequence[str]) -> list[int | None]:
    """As `find_ids`, but some id must be found."""
    positions = find_ids(network, ids)
    if all(position is None for position in positions):
        raise InputError(
            f"none of its ids ({listing(ids, 3)}) is in the network, whose ids are "
            f"{listing(network.nodes[:4], 3)}; write them alike."
        )
    return positions


def _node_rows(network: Network, path: Path, options: Options) -> _Rows:
    place = options.node_place
    columns, notes = read_node_table(
        path, replace(options, layer=None), lambda row: heads_nodes(row) or heads_named(row, place)
    )
    return matched_rows(network, columns, notes, path, options)


@replaceable
def matched_rows(network: Network, columns: Columns, notes: list[str], path: Path, options: Options) -> _Rows:
    named = named_columns(columns, options.node_place, ("node",), "node_place")
    name = named.roles.get("node") or columns.find(*NODE_IDS)
    if name is not None:
        known = {str(node) for node in network.nodes}
        for pair in axis_pairs(columns.cells)[:1]:
            known |= {node for node, x in zip(columns.text(name), columns.cells[pair.x], strict=True) if is_number(x)}
        columns, left_out = without_no_data(columns, [name], lambda cell: as_text(cell) in known)
        notes += left_out
    columns = _with_usual_axes(columns, named.place, options.crs)
    # Our own tables of nodes call them "node". Any other id was made without knowing how they would be numbered.
    if network.numbered and "node" not in named.roles and name != "node":
        if positions := _nodes_at(network, columns, options.crs):
            ids = [columns.where(k) for k in range(len(positions))]
            notes.append(f"Its rows were matched to the nodes within {_NEAR_METRES:g} m of their places.")
            return columns.without(None if key(name or "") in ("name", "label") else name), notes, ids, positions
        note = (
            f"{path.name} was not used: the nodes were numbered on reading the network, and no row has the coordinates "
            f"of one. Use {mention('node_place')} node={name or 'COLUMN'} if that column holds those numbers."
        )
        return columns, [note], [], []
    ids = take_ids(columns, name)
    return columns, notes, ids, match_ids(network, ids)


def _with_usual_axes(columns: Columns, named: Sequence[str], crs: str | None) -> Columns:
    """Without names, columns that only might be places stay as they are if they cannot be read as such."""
    axes = (LONGITUDES, LATITUDES, EASTINGS, NORTHINGS)
    lon, lat, x, y = (columns.find(*names) for names in axes)
    if not named and ((lon and lat) or (x and y)):
        return columns
    try:
        if not (names := named or place_columns(columns)):
            return columns
        if holds_wkt(columns, names):
            from rspcore.readers.gis.table import wkt_points  # It brings in the geometry library.

            points, geographic = wkt_points(columns, names[0], crs)
        else:
            points, geographic = points_in(columns, names, crs)
    except InputError:
        if named:
            raise
        return columns
    others = without_places(columns, names).without(lon, lat, x, y)
    cells = dict(zip(("lon", "lat") if geographic else ("x", "y"), points.T.tolist(), strict=True))
    return replace(others, cells={**others.cells, **cells})


def _nodes_at(network: Network, columns: Columns, crs: str | None) -> list[int | None]:
    """The node at each row's place. A node goes to the nearest row. Empty if no row has one."""
    _, points, _ = coordinates(columns, crs)
    if points is None or network.positions is None or not network.geographic:
        return []
    rows = np.flatnonzero((np.abs(points) <= (180, 90)).all(axis=1))
    if not len(rows):
        return []
    metres, nearest = nearest_among(on_sphere(points[rows]), on_sphere(network.positions))
    row_of = {int(nearest[k]): int(rows[k]) for k in np.argsort(-metres).tolist() if metres[k] <= _NEAR_METRES}
    node_of = {row: node for node, row in row_of.items()}
    return [node_of.get(row) for row in range(len(points))] if node_of else []


def with_node_table(network: Network, options: Options, *, add_nodes: bool) -> Network:
    """The network with the labels, coordinates and attributes of the table `options.nodes`."""
    path = Path(str(options.nodes)).expanduser()
    with naming(path.name):
        columns, notes, ids, positions = _node_rows(network, path, options)
        if not ids:
            return noting(network, *notes)
        row_of = {position: k for k, position in enumerate(positions)}
        strangers = [k for k, position in enumerate(positions) if position is None]
        # A node that only the table knows has no place on a map that the network brought along.
        added = strangers if add_nodes and network.positions is None else []
        rows = [row_of.get(i) for i in range(network.n_nodes)] + added
        placed = network.shapes is not None
        described, more_notes = describe_nodes(columns.take(rows), options.crs, placed=placed)
        if placed and (names := coordinates(columns, None)[0]):
            more_notes.append(f"The nodes stay at the ends of their lines, so {listing(names)} were not used.")

    own_labels = [*network.labels, *[""] * len(added)]
    described["labels"] = [a or b for a, b in zip(described.get("labels", own_labels), own_labels, strict=True)]
    own = {name: np.append(values, [np.nan] * len(added)) for name, values in network.attributes.items()}
    described["attributes"] = own | described["attributes"]
    report = network.report.dropping("rows of the node table that match no node", len(strangers) - len(added))
    summary = f"{path.name} describes {len(rows) - rows.count(None):,} of {len(rows):,} nodes"
    return noting(
        network.replace(nodes=[*network.nodes, *(ids[k] for k in added)], report=report, **described),
        f"{summary}, {len(added):,} of them without links." if added else f"{summary}.",
        *notes,
        *more_notes,
    )
