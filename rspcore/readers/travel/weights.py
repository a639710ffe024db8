"""How many trips start or end at each node: from an attribute, a table by id, or points and areas on the map."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.assembly.columns import Columns, listing
from rspcore.readers.assembly.node_columns import left_out_attribute
from rspcore.readers.gis.features import POINTS, POLYGONS, Features, Geometries
from rspcore.readers.travel.amounts import amount, choose_amount, number_columns
from rspcore.readers.travel.ids import Ids
from rspcore.readers.travel.placing import FRONT_METRES, nearest_nodes, share_areas, too_far
from rspcore.readers.travel.reading import Reading, name_of
from rspcore.readers.travel.row_places import placed_rows
from rspcore.readers.travel.zone_files import attribute_named
from rspcore.readers.travel.zones import Found
from rspcore.report import counted
from rspcore.settings.kinds import names_data

_NOUN = "a trip weight"


@dataclass(frozen=True, eq=False)
class NodeWeights:
    """A weight for each node, in the network's order, and what was done to get them.

    If they came from places on the map, `shapes` has those as shapely points and polygons in longitude and
    latitude, and `amounts` what each of them stands for. A file's `columns` of numbers include the `chosen` ones.
    """

    values: Floats
    note: str
    shapes: Geometries | None = None
    amounts: Floats | None = None
    columns: Sequence[str] = ()
    chosen: Sequence[str] = ()


def read_weights(source: Any, reading: Reading, ids: Ids) -> NodeWeights:
    """From a node attribute, or a file or DataFrame of ids, points or polygons. A node that is not in it gets 0."""
    network = ids.network
    if isinstance(source, str) and (name := attribute_named(network, source)):
        with reading.naming(f"Node attribute {name!r}"):
            columns = Columns({name: network.attributes[name].tolist()}, lambda i: f"node {network.nodes[i]!r}")
            return _result(reading.amounts(columns, [name], network.n_nodes, _NOUN)[0], f"The node attribute {name!r}")
    if names_data(source) and not os.path.exists(os.path.expanduser(source)):
        raise InputError(
            left_out_attribute(network.report.notes, os.fspath(source))
            or f"{os.fspath(source)!r} is neither a file nor a node attribute; "
            f"the network's attributes: {listing(network.attributes)}."
        )
    with reading.naming(name := name_of(source, "The DataFrame")):
        rows, found, texts = placed_rows(source, reading, ids)
        chosen = choose_amount(rows.columns, reading.column, ["weight"], "the weights", reading.setting("column"))
        values, what = reading.amounts(rows.columns, chosen, len(texts) or len(rows), _NOUN)
        if found is not None:
            weights = _by_id(found, texts, values, what)
        else:
            assert rows.shapes is not None
            weights = _by_place(network, Features(rows.shapes, rows.columns, None), values, what)
    note = " ".join([f"{name}: {weights.note}", *rows.notes])
    return replace(weights, note=note, columns=number_columns(rows.columns), chosen=chosen)


def _by_id(found: Found, ids: Sequence[str], values: Floats, what: str) -> NodeWeights:
    known = found.which >= 0
    outside = known & (found.shares.sum(axis=0) == 0)[found.which]
    note = f"weights are {what}, summed {found.how}"
    if not known.all():
        strangers = listing((ids[k] for k in np.flatnonzero(~known)[:4]), 3)
        note += f"; left out {counted(int((~known).sum()), 'row')} whose ids are not {found.among} ({strangers})"
        note += _part(values, ~known)
    if outside.any():
        note += f"; left out {counted(int(outside.sum()), 'row')} for zones outside the network{_part(values, outside)}"
    return _result(found.shares @ np.bincount(found.which[known], values[known], found.shares.shape[1]), note)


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
    note = f"shared by length among the links that {counted(int(covering.sum()), 'polygon')} cover"
    if fronting := int((~covering & ~far).sum()):
        note += f" and {fronting:,} front"
    if beyond.any():
        note += f"; counted in full {counted(int(beyond.sum()), 'polygon')} mostly beyond the network's edge"
        note += _part(values, beyond)
    if far.any():
        note += f"; left out {far.sum():,} of {len(far):,} polygons, more than {FRONT_METRES:g} m from any link"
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
