"""From the line features of a GIS to nodes and links."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.places.globe import ellipsoid_lengths
from rspcore.readers.assembly.columns import Columns, is_missing, key, listing
from rspcore.readers.assembly.draft import LINK_LABELS, Draft, is_our_export, number_nodes
from rspcore.readers.assembly.pieces import cut, end_nodes, meeting_names
from rspcore.readers.gis.crs import to_degrees
from rspcore.readers.gis.features import LINES, Features
from rspcore.readers.options import NO_COLUMN, Options
from rspcore.readers.tables.headers import NODE_ENDS
from rspcore.shapes import Shapes

NOT_LINES = "features that are not lines"
_LENGTH = "length"
# Not T and F, which mean true and false in some files, and "to" and "from" in others.
_DIRECTIONS = {
    **dict.fromkeys(("yes", "true", "1", "ft"), 1),
    **dict.fromkeys(("-1", "reverse", "tf"), -1),
    **dict.fromkeys(("no", "false", "0", "b", "both", "reversible", "alternating"), 0),
}


@dataclass
class Lines:
    """Line `k` of `parts` belongs to feature `owner[k]`, whose properties are in `columns`."""

    parts: Shapes
    owner: Ints
    columns: Columns
    dropped: dict[str, int]
    notes: list[str]
    metadata: Mapping[str, object]


def to_draft(layer: Features, options: Options) -> Draft:
    options.monitor.step("Joining the lines")
    lines, owner = layer.parts(LINES)
    if not len(lines):
        raise InputError("it has no lines; choose a layer of streets or links, not of points or polygons.")
    crs = layer.system(options.crs or layer.crs)
    shapes = Shapes(np.append(0, np.cumsum(shapely.get_num_points(lines))), shapely.get_coordinates(lines))
    dropped = {NOT_LINES: len(layer.geometries) - len(np.unique(owner))}
    features = Lines(shapes, owner, layer.columns, dropped, layer.notes, layer.metadata)
    if not (options.directed or is_our_export(features.metadata)):
        _drop_return_lines(features, options)
    parts = Shapes(features.parts.offsets, to_degrees(features.parts.points, crs))
    draft, owner = _by_ids(parts, features) or _by_vertices(parts, features)
    draft.dropped = {what: count for what, count in features.dropped.items() if count}
    draft.notes[:0] = features.notes
    # In other files "cost" may be money, and "weight" a limit in tonnes.
    if draft.adopt(features.metadata) and "cost" in draft.links.cells:
        draft.default_columns = ("cost", draft.links.find("weight"))
    _measure(draft, owner, options)
    if name := draft.links.find(*LINK_LABELS):
        labels = meeting_names(range(len(draft.nodes)), draft.source, draft.target, draft.links.text(name))
        draft.node_columns.cells["label"] = labels
    if draft.directed is None:
        if options.directed:
            _obey_one_way(draft)
        else:
            draft.directed = False
    return draft


def _drop_return_lines(features: Lines, options: Options) -> None:
    """Files made for routing draw a two-way street once in each direction."""
    columns = features.columns
    chosen = [found for name in (options.cost, options.weight) if name and (found := columns.find(name))]
    values = [columns.cells[name] for name in chosen if key(name) != _LENGTH]
    waiting: Counter[tuple[object, ...]] = Counter()
    kept = []
    for k, feature in enumerate(features.owner.tolist()):
        line, own = features.parts[k], [cells[feature] for cells in values]
        if waiting[backwards := (line[::-1].tobytes(), *own)]:
            waiting[backwards] -= 1
        else:
            waiting[line.tobytes(), *own] += 1
            kept.append(k)
    features.dropped["lines that repeat another in the opposite direction"] = len(features.owner) - len(kept)
    features.parts, features.owner = features.parts.take(np.array(kept)), features.owner[kept]


def _by_vertices(parts: Shapes, features: Lines) -> tuple[Draft, Ints]:
    # Adding 0 turns -0.0 into 0.0. As complex numbers the points sort far faster than as rows.
    spots, vertex = np.unique((parts.points + 0.0) @ np.array([1, 1j]), return_inverse=True)
    positions = np.column_stack([spots.real, spots.imag])
    pieces = cut(vertex, np.repeat(np.arange(len(parts)), np.diff(parts.offsets)), positions)
    if not len(pieces.line):
        raise InputError("none of its lines has any length; repair the geometries.")
    features.dropped["lines of no length"] = len(parts) - len(np.unique(pieces.line))
    vertices, source, target = end_nodes(pieces.tail, pieces.head)
    owner = features.owner[pieces.line]
    draft = Draft(
        nodes=range(len(vertices)),
        source=source,
        target=target,
        links=features.columns.take(owner.tolist()),
        positions=positions[vertices],
        shapes=pieces.shapes,
        default_columns=(_LENGTH, None),
        notes=["Lines were joined where they share a vertex, and nodes numbered from west to east."],
    )
    return draft, owner


def _by_ids(parts: Shapes, features: Lines) -> tuple[Draft, Ints] | None:
    """Lines that are the links of a graph already: each names its two nodes, and each node has one place."""
    links = features.columns.take(features.owner.tolist())
    found = ((links.find(tail), links.find(head)) for tail, head in NODE_ENDS)
    ends = next(((tail, head) for tail, head in found if tail and head), None)
    if ends is None or len(np.unique(features.owner)) < len(parts):
        return None
    nodes, source, target = number_nodes(*map(links.text, ends))
    starts, stops = parts.points[parts.offsets[:-1]], parts.points[parts.offsets[1:] - 1]
    positions = np.empty((len(nodes), 2))
    positions[source], positions[target] = starts, stops
    if "" in nodes or not (np.array_equal(positions[source], starts) and np.array_equal(positions[target], stops)):
        return None
    # Ids that join no lines, where the drawing joins some, number something else.
    if len(np.unique(positions, axis=0)) < len(nodes) == 2 * len(parts):
        return None
    for name in ends:
        del links.cells[name]
    draft = Draft(
        nodes=nodes,
        source=source,
        target=target,
        links=links,
        positions=positions,
        shapes=parts,
        default_columns=(_LENGTH, None),
        notes=[f"Lines were joined by the node ids in {ends[0]!r} and {ends[1]!r}."],
    )
    return draft, features.owner


def _measure(draft: Draft, owner: Ints, options: Options) -> None:
    """Add the true lengths, and share a feature's own cost among its pieces in proportion to them."""
    assert draft.shapes is not None
    links, metres = draft.links, ellipsoid_lengths(draft.shapes)
    if stated := links.find(_LENGTH):
        links.cells[f"{stated} (file)"] = links.cells.pop(stated)
    if options.cost not in (None, NO_COLUMN) and (cost := links.find(str(options.cost))):
        whole = np.bincount(owner, metres)[owner]
        share: Floats = np.divide(metres, whole, out=np.ones(len(owner)), where=whole > 0)
        links.cells[cost] = (links.numbers(cost) * share).tolist()
    links.cells = {_LENGTH: metres.tolist(), **links.cells}
    draft.units[_LENGTH] = "m"
    draft.notes.append(f"{_LENGTH!r} was measured along each line on the WGS 84 ellipsoid.")


def _obey_one_way(draft: Draft) -> None:
    assert draft.shapes is not None
    name = draft.links.find("oneway")
    if name is None:
        draft.notes.append("There is no 'oneway' column, so each line runs only as it was drawn.")
        return
    values = ["no" if is_missing(value) else value for value in draft.links.text(name)]
    for k, value in enumerate(values):
        if value.casefold() not in _DIRECTIONS:
            raise InputError(f"{draft.links.where(k)} has {listing([value])} for {name!r}; write yes, no or -1 there.")
    direction = np.array([_DIRECTIONS[value.casefold()] for value in values])
    against = direction < 0
    draft.source, draft.target = np.where(against, [draft.target, draft.source], [draft.source, draft.target])
    draft.shapes = draft.shapes.turned(against)
    draft.two_way = direction == 0
    draft.notes.append(f"One-way lines are obeyed, from {name!r}.")
