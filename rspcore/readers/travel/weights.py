"""How many trips start or end at each node: from an attribute, a table by node id, or points and areas on the map."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.assembly.columns import Columns, key, listing
from rspcore.readers.assembly.node_columns import coordinates, left_out_attribute
from rspcore.readers.formats import gis_reader
from rspcore.readers.gis.features import POINTS, POLYGONS, Features, Geometries, read_features
from rspcore.readers.gis.table import from_columns
from rspcore.readers.io.files import naming
from rspcore.readers.options import NO_COLUMN, Options
from rspcore.readers.tables.headers import NODE_IDS, heads_places, wkt_column
from rspcore.readers.tables.nodes import match_ids, read_node_table
from rspcore.readers.travel.amounts import amount, amount_columns, amounts
from rspcore.readers.travel.placing import FRONT_METRES, nearest_nodes, share_areas, too_far
from rspcore.report import counted


@dataclass(frozen=True, eq=False)
class NodeWeights:
    """A weight for each node, in the network's order, and what was done to get them.

    If they came from places on the map, `shapes` has those as shapely points and polygons in longitude and
    latitude, and `amounts` what each of them stands for.
    """

    values: Floats
    note: str
    shapes: Geometries | None = None
    amounts: Floats | None = None


def read_node_weights(
    network: Network,
    spec: str | os.PathLike[str],
    *,
    column: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> NodeWeights:
    """Source or target weights. A node that is not mentioned gets 0.

    `spec` is the name of a node attribute, or a file: a table with node ids, or points and polygons in a table
    or a GIS file. A point goes to its nearest node, and a polygon to the streets that it covers or fronts.
    `column` holds the weights; it is needed when a file has several columns of numbers. Without any, or with
    "none", each row counts 1. A file that names no reference system is in the one given for the network.
    """
    if isinstance(spec, str):
        for name in (spec, *(name for name in network.attributes if key(name) == key(spec))):
            if name in network.attributes:
                with naming(f"Node attribute {name!r}"):
                    return _from_attribute(network, name)
    path = Path(os.path.expanduser(spec))
    if not os.path.exists(path):
        raise InputError(
            left_out_attribute(network.report.notes, os.fspath(spec))
            or f"{os.fspath(spec)!r} is neither a file nor a node attribute; "
            f"the network's attributes: {listing(network.attributes)}."
        )
    with naming(path.name):
        columns, places = _read(network, path, encoding, decimal)
        rows = len(places.geometries if isinstance(places, Features) else places)
        values, what = amounts(columns, _column(columns, column), rows)
        if isinstance(places, Features):
            weights = _by_place(network, places, values, what)
        else:
            weights = _by_id(network, places, values, what)
    return replace(weights, note=f"{path.name}: {weights.note}")


def weight_columns(
    network: Network, path: str | os.PathLike[str], *, encoding: str | None = None, decimal: str | None = None
) -> list[str]:
    """The columns of a file that could hold its weights."""
    with naming(Path(path).name):
        return amount_columns(_read(network, Path(path).expanduser(), encoding, decimal)[0])


def _from_attribute(network: Network, name: str) -> NodeWeights:
    columns = Columns({name: network.attributes[name].tolist()}, lambda i: f"node {network.nodes[i]!r}")
    return _result(amounts(columns, name, network.n_nodes)[0], f"The node attribute {name!r}")


def _read(
    network: Network, path: Path, encoding: str | None, decimal: str | None
) -> tuple[Columns, Features | list[str]]:
    """What the rows say, and where they are: on the map, or at the nodes with these ids."""
    options = Options(encoding=encoding, decimal=decimal, crs=network.report.options.get("crs"))
    if gis_reader(path):
        features = read_features(path, options, (POINTS, POLYGONS))
        return features.columns, features
    columns, _ = read_node_table(path, options, heads_places)
    names, _, geographic = coordinates(columns, None)
    ids = columns.find(*NODE_IDS)
    # Places often have an "id" or a "name" of their own, which may look like a node's.
    if ids is not None and (key(ids) in ("node", "nodeid") or not (geographic or wkt_column(columns))):
        return columns.without(*names), columns.text(ids)
    if (placed := from_columns(columns, options.crs)) is None:
        raise InputError("it has neither node ids nor points; give it a column 'node', or 'lon' and 'lat'.")
    return placed.columns.without(*names), placed.in_degrees(options.crs)


def _column(columns: Columns, asked: str | None) -> str | None:
    if asked is not None:
        return None if asked == NO_COLUMN and asked not in columns.cells else columns.require(asked)
    if named := columns.find("weight"):
        return named
    candidates = amount_columns(columns)
    if len(candidates) > 1:
        raise InputError(f"any of the columns {listing(candidates)} could hold the weights; name one.")
    return candidates[0] if candidates else None


def _by_id(network: Network, ids: list[str], values: Floats, what: str) -> NodeWeights:
    positions = np.array([-1 if i is None else i for i in match_ids(network, ids)])
    known = positions >= 0
    note = f"weights are {what}, summed by node id"
    if not known.all():
        strangers = [node for node, found in zip(ids, known, strict=True) if not found]
        note += f"; left out {len(strangers):,} rows whose ids are not in the network ({listing(strangers, 3)})"
    return _result(_sums(network, positions[known], values[known]), note)


def _by_place(network: Network, features: Features, values: Floats, what: str) -> NodeWeights:
    polygons, polygon_owner = features.parts(POLYGONS)
    points, point_owner = features.parts(POINTS)
    # A point that comes with a polygon only stands for it.
    alone = ~np.isin(point_owner, polygon_owner)
    points, point_owner = points[alone], point_owner[alone]
    shares = values[point_owner] / np.bincount(point_owner)[point_owner]
    owners, group = np.unique(polygon_owner, return_inverse=True)
    areas = shapely.multipolygons(polygons, indices=group) if len(polygons) else polygons
    if not len(points) + len(areas):
        raise InputError("it has no points or polygons; check that it is the right file.")
    if others := len(values) - len(np.union1d(point_owner, owners)):
        what += f" (left out {others:,} features that are not points or polygons)"
    found = [
        place(network, shapes, each)
        for place, shapes, each in ((_from_points, points, shares), (_from_areas, areas, values[owners]))
        if len(shapes)
    ]
    how = "; ".join(words for _, words in found)
    weights = _result(np.sum([sums for sums, _ in found], axis=0), f"weights are {what}, {how}")
    return replace(weights, shapes=np.append(points, areas), amounts=np.append(shares, values[owners]))


def _from_points(network: Network, points: Geometries, values: Floats) -> tuple[Floats, str]:
    nearest, distances, near = nearest_nodes(network, shapely.get_coordinates(points))
    if not near.any():
        raise too_far("point", distances.min())
    note = f"summed at the nearest node (at most {distances[near].max():,.0f} m away)"
    if not near.all():
        note += f"; left out {(~near).sum():,} of {len(near):,} points, far outside the network"
        note += _part(values, ~near)
    return _sums(network, nearest[near], values[near]), note


def _from_areas(network: Network, areas: Geometries, values: Floats) -> tuple[Floats, str]:
    sums, distances, beyond = share_areas(network, areas, values)
    covering, far = distances == 0, distances > FRONT_METRES
    if far.all():
        raise too_far("polygon", distances.min())
    note = f"shared by length among the streets that {counted(int(covering.sum()), 'polygon')} cover"
    if fronting := int((~covering & ~far).sum()):
        note += f" and {fronting:,} front"
    if beyond.any():
        note += f"; counted in full {counted(int(beyond.sum()), 'polygon')} mostly beyond the network's edge"
        note += _part(values, beyond)
    if far.any():
        note += f"; left out {far.sum():,} of {len(far):,} polygons, more than {FRONT_METRES:g} m from any street"
        note += _part(values, far)
    return sums, note


def _part(values: Floats, which: Mask) -> str:
    return f" ({amount(values[which].sum())} of {amount(values.sum())} in weight)"


def _sums(network: Network, positions: Ints, values: Floats) -> Floats:
    return np.bincount(positions, values, network.n_nodes).astype(np.float64)


def _result(values: Floats, note: str) -> NodeWeights:
    if not values.any():
        raise InputError("every weight in the network is 0, so nobody travels; give some node a weight.")
    return NodeWeights(values, f"{note}; {np.count_nonzero(values):,} of {len(values):,} nodes have a weight.")
