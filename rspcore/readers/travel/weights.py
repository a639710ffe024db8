"""How many trips start or end at each node: from an attribute, a table by node id, or points on the map."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.globe import on_sphere
from rspcore.readers.assembly.columns import Cell, Columns, is_missing, is_number, key, listing
from rspcore.readers.assembly.node_columns import LATITUDES, LONGITUDES, coordinates
from rspcore.readers.formats import suffix_of
from rspcore.readers.gis import geojson
from rspcore.readers.gis.crs import to_degrees
from rspcore.readers.io.files import check_file, naming
from rspcore.readers.options import NO_COLUMN, Options
from rspcore.readers.tables.headers import NODE_IDS
from rspcore.readers.tables.nodes import match_ids, read_node_table

#: A point farther than this from every node lies outside the network, unless links are longer still.
REACH_METRES = 1000.0
_NOT_AMOUNTS = (*NODE_IDS, *LONGITUDES, *LATITUDES, "fid", "objectid", "stopid")


@dataclass(frozen=True, eq=False)
class NodeWeights:
    """A weight for each node, in the network's order, and what was done to get them."""

    values: Floats
    note: str


def read_node_weights(
    network: Network,
    spec: str | os.PathLike[str],
    *,
    column: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> NodeWeights:
    """Source or target weights. A node that is not mentioned gets 0.

    `spec` is the name of a node attribute, or a file: a table with node ids, or points (a table with lon and
    lat, or GeoJSON), each of which goes to its nearest node. `column` holds the weights; it is needed when a
    file has several columns of numbers. Without any, or with "none", each row counts 1.
    """
    if isinstance(spec, str):
        for name in (spec, *(name for name in network.attributes if key(name) == key(spec))):
            if name in network.attributes:
                with naming(f"Node attribute {name!r}"):
                    return _from_attribute(network, name)
    path = Path(os.path.expanduser(spec))
    if not os.path.exists(path):
        raise InputError(
            f"{os.fspath(spec)!r} is neither a file nor a node attribute; "
            f"the network's attributes: {listing(network.attributes)}."
        )
    with naming(path.name):
        weights = _from_file(network, path, column, Options(encoding=encoding, decimal=decimal))
    return NodeWeights(weights.values, f"{path.name}: {weights.note}")


def _from_attribute(network: Network, name: str) -> NodeWeights:
    columns = Columns({name: network.attributes[name].tolist()}, lambda i: f"node {network.nodes[i]!r}")
    values, _ = _amounts(columns, name)
    return _result(values, f"The node attribute {name!r}")


def _from_file(network: Network, path: Path, column: str | None, options: Options) -> NodeWeights:
    check_file(path)
    if suffix_of(path) in (".geojson", ".json"):
        features = geojson.read_features(path, options, "Point")
        if not len(features.parts) or features.crs is None:
            raise InputError("it has no points in longitude and latitude; export points in WGS 84.")
        values, what = _amounts(features.columns, _column(features.columns, column, ()), features.owner[-1] + 1)
        shares = values[features.owner] / np.bincount(features.owner)[features.owner]
        if others := sum(features.dropped.values()):
            what += f" (left out {others:,} features that are not points)"
        return _snap(network, to_degrees(features.parts.points, features.crs), shares, what)

    columns, _ = read_node_table(path, options)
    names, points, geographic = coordinates(columns, None)
    ids = columns.find(*NODE_IDS)
    rows = len(next(iter(columns.cells.values())))
    values, what = _amounts(columns, _column(columns, column, (*names, ids)), rows)
    # Points often have an "id" or a "name" of their own, which may look like a node's.
    if ids is not None and (not geographic or (key(ids) in ("node", "nodeid"))):
        return _by_id(network, columns.text(ids), values, what)
    if points is None or not geographic:
        raise InputError("it has neither node ids nor points; give it a column 'node', or 'lon' and 'lat'.")
    for k in np.flatnonzero(np.isnan(points).any(axis=1))[:1].tolist():
        raise InputError(f"{columns.where(k)} has no coordinates; fill them in or remove the row.")
    return _snap(network, points, values, what)


def _column(columns: Columns, asked: str | None, taken: tuple[str | None, ...]) -> str | None:
    if asked is not None:
        return None if asked == NO_COLUMN and asked not in columns.cells else columns.require(asked)
    if named := columns.find("weight"):
        return named
    others = [name for name in columns.cells if name not in taken and key(name) not in _NOT_AMOUNTS]
    candidates = [name for name in others if _is_mostly_numbers(columns.cells[name])]
    if len(candidates) > 1:
        raise InputError(f"any of the columns {listing(candidates)} could hold the weights; name one.")
    return candidates[0] if candidates else None


def _is_mostly_numbers(cells: Sequence[Cell]) -> bool:
    """One mistyped number must be an error, and not turn its column into text and every weight into 1."""
    given = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(map(is_number, given)) >= len(given) > 0


def _amounts(columns: Columns, name: str | None, rows: int = 0) -> tuple[Floats, str]:
    if name is None:
        return np.ones(rows), "1 each"
    values = columns.numbers(name)
    for k in np.flatnonzero((values < 0) | np.isinf(values))[:1].tolist():
        raise InputError(
            f"{columns.where(k)} has {values[k]:g} for {name!r}, but a trip weight must be a finite number "
            "of 0 or more; correct it."
        )
    blank = int(np.isnan(values).sum())
    return np.nan_to_num(values), f"{name!r}" + (f" ({blank:,} blank, read as 0)" if blank else "")


def _by_id(network: Network, ids: list[str], values: Floats, what: str) -> NodeWeights:
    positions = np.array([-1 if i is None else i for i in match_ids(network, ids)])
    known = positions >= 0
    note = f"weights are {what}, summed by node id"
    if not known.all():
        strangers = [node for node, found in zip(ids, known, strict=True) if not found]
        note += f"; left out {len(strangers):,} rows whose ids are not in the network ({listing(strangers, 3)})"
    return _result(_sums(network, positions[known], values[known]), note)


def _snap(network: Network, points: Floats, values: Floats, what: str) -> NodeWeights:
    from scipy.spatial import KDTree

    if network.positions is None or not network.geographic:
        raise InputError("it holds points, but the network is not on a map; give weights by node id.")
    nodes = on_sphere(network.positions)
    distances, nearest = KDTree(nodes).query(on_sphere(points))
    spans = np.linalg.norm(nodes[network.source] - nodes[network.target], axis=1)
    reach = np.full(network.n_nodes, REACH_METRES)
    for ends in (network.source, network.target):
        np.maximum.at(reach, ends, spans)
    near = distances <= reach[nearest]
    if not near.any():
        raise InputError(
            f"its nearest point is {distances.min() / 1000:,.1f} km from the network; "
            "check that longitude and latitude are not swapped."
        )
    note = f"weights are {what}, summed at the nearest node (at most {distances[near].max():,.0f} m away)"
    if not near.all():
        note += f"; left out {(~near).sum():,} of {len(near):,} points, far outside the network"
    return _result(_sums(network, nearest[near], values[near]), note)


def _sums(network: Network, positions: Ints, values: Floats) -> Floats:
    return np.bincount(positions, values, network.n_nodes).astype(np.float64)


def _result(values: Floats, note: str) -> NodeWeights:
    if np.isinf(values).any():
        raise InputError("the weights are too large to add up; scale them down.")
    if not values.any():
        raise InputError("every weight in the network is 0, so nobody travels; give some node a weight.")
    return NodeWeights(values, f"{note}; {np.count_nonzero(values):,} of {len(values):,} nodes have a weight.")
