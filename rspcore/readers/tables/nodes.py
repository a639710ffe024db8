"""Tables with a row for each node."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.assembly.columns import Columns, key, listing, plain_id
from rspcore.readers.assembly.node_columns import coordinates, describe_nodes
from rspcore.readers.assembly.reshape import noting
from rspcore.readers.formats import suffix_of
from rspcore.readers.graphs import tntp
from rspcore.readers.io.files import check_file, naming
from rspcore.readers.options import Options
from rspcore.readers.tables.grid import Row, read_grid
from rspcore.readers.tables.headers import NODE_IDS, heads_nodes, wkt_header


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


def take_ids(columns: Columns) -> list[str]:
    """The node ids, each given once. Their column is removed unless it is also the label."""
    name = columns.find(*NODE_IDS)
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


def with_node_table(network: Network, options: Options, *, add_nodes: bool) -> Network:
    """The network with the labels, coordinates and attributes of the table `options.nodes`."""
    path = Path(str(options.nodes)).expanduser()
    with naming(path.name):
        columns, notes = read_node_table(path, replace(options, layer=None))
        ids = take_ids(columns)
        positions = match_ids(network, ids)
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
