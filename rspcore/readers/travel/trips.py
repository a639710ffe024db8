"""Trip tables: how many trips go from each node to each other."""

import os
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np
from scipy import sparse

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.assembly.columns import Columns, is_number, key, listing
from rspcore.readers.assembly.node_columns import LATITUDES, LONGITUDES, coordinates
from rspcore.readers.graphs import tntp
from rspcore.readers.io.files import check_file, naming
from rspcore.readers.options import Options
from rspcore.readers.tables.grid import Grid, Row, read_grid
from rspcore.readers.tables.headers import end_names
from rspcore.readers.tables.matrix import labelled_entries
from rspcore.readers.tables.nodes import find_ids
from rspcore.readers.travel.amounts import amount, amount_columns, amounts
from rspcore.readers.travel.placing import nearest_nodes, too_far
from rspcore.report import counted

_ENDS = (
    *[("origin", "destination"), ("origin", "dest"), ("orig", "dest"), ("o", "d"), ("from", "to"), ("start", "end")],
    *[("source", "target"), ("src", "dst"), ("pickup", "dropoff"), ("home", "work")],
    *[("startstation", "endstation"), ("origins", "destinations")],
)
_ID_ENDINGS = ("nodeid", "node", "", "id", "zoneid", "zone", "taz")
_AMOUNTS = ("trips", "trip", "flow", "flows", "demand", "volume", "count", "weight", "value")
_NOUN = "a number of trips"


@dataclass
class _Trips:
    """A row's ends as positions in the network, or −1 for a place outside it."""

    origins: Ints
    destinations: Ints
    values: Floats
    how: str


def read_trip_table(
    network: Network, path: str | os.PathLike[str], *, encoding: str | None = None, decimal: str | None = None
) -> tuple[sparse.csr_array, str]:
    """The trips from each node (row) to each other node (column), and a sentence on how they were read.

    The file lists origin, destination and trips, by node id or by the longitude and latitude of each end; or it
    is a square matrix with ids, or a TNTP trips file. Rows for the same pair add up.
    """
    file = Path(path).expanduser()
    options = Options(encoding=encoding, decimal=decimal, crs=network.report.options.get("crs"))
    with naming(file.name):
        check_file(file)
        if tntp.holds_trips(file, options):
            trips = _from_tntp(network, *tntp.read_trips(file, options))
        else:
            trips = _from_grid(network, read_grid(file, options, _heads_trips), options.crs)
        table, note = _summed(trips, network.n_nodes)
    return table, f"{file.name}: {note}"


def _from_tntp(network: Network, columns: Columns, stated: float | None) -> _Trips:
    trips = _by_id(network, columns, ("origin", "destination"), "trips")
    trips.how = "zones are the nodes of the same numbers"
    if stated and abs(trips.values.sum() - stated) > stated / 1000:
        trips.how += f"; the file states {amount(stated)} trips but lists {amount(trips.values.sum())}"
    return trips


def _heads_trips(row: Row) -> bool:
    return bool(_id_names(row) or _place_names(row))


def _id_names(row: Row) -> tuple[str, str] | None:
    names = {key(cell) for cell in row if isinstance(cell, str)}
    pairs = ((a + ending, b + ending) for ending in _ID_ENDINGS for a, b in _ENDS)
    return next((pair for pair in pairs if names.issuperset(pair)), None) or end_names(row)


def _place_names(row: Row) -> list[dict[str, str]] | None:
    """For each end, the columns that hold its "lon" and "lat", or its "x" and "y"."""
    names = {key(cell): cell for cell in row if isinstance(cell, str)}
    if len(names) < 4:
        return None
    for axes, ends in product([*product(LONGITUDES, LATITUDES), ("x", "y")], (*_ENDS, ("1", "2"))):
        found = [{axis: names.get(end + axis) or names.get(axis + end, "") for axis in axes} for end in ends]
        if all(name for end in found for name in end.values()):
            return found
    return None


def _from_grid(network: Network, grid: Grid, crs: str | None) -> _Trips:
    if entries := labelled_entries(grid):
        return _by_id(network, entries, ("row", "column"), "value")
    if grid.header is None:
        return _by_id(network, _without_header(grid), ("1", "2"), "3")
    columns, header = grid.columns(grid.header), grid.rows[grid.header]
    ids = [columns.require(name) for name in _id_names(header) or ()]
    places = _place_names(header) or []
    name = _amount_column(columns.without(*ids, *(name for end in places for name in end.values())))
    # Beside coordinates, an id may be a station's or a zone's, and only look like a node's.
    on_map = places and network.geographic and (crs or "x" not in places[0])
    if ids and (not on_map or "node" in key(ids[0])):
        return _by_id(network, columns, (ids[0], ids[1]), name)
    return _by_place(network, columns, places, name, crs)


def _without_header(grid: Grid) -> Columns:
    start = next((k for k, row in enumerate(grid.rows) if len(row) > 1), 0)
    first = grid.rows[start]
    if len(first) != 3 or not is_number(first[2]):
        raise InputError(
            f"row {grid.numbers[start]} has {listing(first)}, which does not say where the trips go; head the "
            "columns origin, destination and trips, or origin_lon, origin_lat, destination_lon, destination_lat "
            "and trips. A matrix needs the same node ids along the top and down the side."
        )
    return grid.columns(start, header=False)


def _amount_column(others: Columns) -> str | None:
    if named := others.find(*_AMOUNTS):
        return named
    candidates = amount_columns(others)
    if len(candidates) > 1:
        raise InputError(f"any of the columns {listing(candidates)} could hold the trips; call one 'trips'.")
    return candidates[0] if candidates else None


def _by_id(network: Network, columns: Columns, ends: tuple[str, str], name: str | None) -> _Trips:
    tails, heads = map(columns.text, ends)
    values, what = amounts(columns, name, len(tails), _NOUN)
    ids = [node for pair in zip(tails, heads, strict=True) for node in pair]
    positions = find_ids(network, ids)
    if None in positions:
        k = positions.index(None)
        if not ids[k]:
            raise InputError(f"{columns.where(k // 2)} has no node for {ends[k % 2]!r}; fill it in or remove the row.")
        unknown = len({node for node, position in zip(ids, positions, strict=True) if position is None})
        raise InputError(
            f"{columns.where(k // 2)} names the node {listing([ids[k]])}, which is not in the network "
            f"({counted(unknown, 'unknown id')} in all). The network's ids are {listing(network.nodes[:4], 3)}; "
            "write them alike, remove those rows, or give each end by its longitude and latitude."
        )
    found = np.array(positions, dtype=np.int64)
    return _Trips(found[::2], found[1::2], values, f"trips are {what}, by node id")


def _by_place(
    network: Network, columns: Columns, places: list[dict[str, str]], name: str | None, crs: str | None
) -> _Trips:
    ends = []
    for axes in places:
        own = replace(columns, cells={axis: columns.cells[column] for axis, column in axes.items()})
        _, points, geographic = coordinates(own, crs)
        if points is None or not geographic:
            raise InputError(f"it does not say what {listing(axes.values())} mean; give longitude and latitude.")
        for k in np.flatnonzero(np.isnan(points).any(axis=1))[:1].tolist():
            raise InputError(f"{columns.where(k)} has no coordinates; fill them in or remove the row.")
        ends.append(points)
    values, what = amounts(columns, name, len(ends[0]), _NOUN)
    nearest, distances, near = nearest_nodes(network, np.concatenate(ends))
    if not near.any():
        raise too_far("point", distances.min())
    origins, destinations = np.where(near, nearest, -1).reshape(2, -1)
    how = f"trips are {what}, between the nearest nodes (at most {distances[near].max():,.0f} m away)"
    return _Trips(origins, destinations, values, how)


def _summed(trips: _Trips, n: int) -> tuple[sparse.csr_array, str]:
    outside = (trips.origins < 0) | (trips.destinations < 0)
    staying = (trips.origins == trips.destinations) & ~outside
    left_out = "".join(
        f"; left out {amount(total)} {why}"
        for rows, why in ((staying, "from a node to itself"), (outside, "with an end far outside the network"))
        if (total := trips.values[rows].sum())
    )
    kept = ~(staying | outside) & (trips.values > 0)
    if not kept.any():
        raise InputError(f"it has no trip between two nodes of the network{left_out}; check that it is the right file.")
    table = sparse.coo_array(
        (trips.values[kept], (trips.origins[kept], trips.destinations[kept])), shape=(n, n)
    ).tocsr()
    note = f"{trips.how}; {amount(table.sum())} trips between {counted(table.nnz, 'pair')} of nodes"
    if repeats := int(kept.sum()) - table.nnz:
        note += f"; added {counted(repeats, 'row')} to an earlier one for the same pair"
    return table, f"{note}{left_out}."
