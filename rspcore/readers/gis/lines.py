"""From the line features of a GIS to nodes and links."""

from importlib import import_module
from pathlib import Path

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.places.globe import ellipsoid_lengths
from rspcore.readers.assembly.columns import Columns, key
from rspcore.readers.assembly.draft import Draft, is_our_export, joins_anew, number_nodes
from rspcore.readers.assembly.one_way import CLOSED, follow_columns, leave_two_way, obey
from rspcore.readers.assembly.osmnx_files import adopt_osmnx, is_osmnx_table
from rspcore.readers.formats import gis_reader
from rspcore.readers.gis.features import LINES, Features
from rspcore.readers.gis.joining import by_position
from rspcore.readers.gis.parts import Lines
from rspcore.readers.gis.street_layers import StreetLayer, street_layer
from rspcore.readers.options import NETWORK_TYPES, NO_COLUMN, Options
from rspcore.readers.steps import replaceable
from rspcore.readers.tables.headers import NODE_ENDS

_LENGTH = "length"


def read(path: Path, options: Options) -> Draft:
    return to_draft(import_module(str(gis_reader(path))).layer(path, options, (LINES,)), options)


def to_draft(features: Features, options: Options) -> Draft:
    options.monitor.step("Joining the lines")
    ours, tidy = is_our_export(features.metadata), needs_tidying(features)
    streets = street_layer(features, options)
    features = streets.features if streets else features
    lines = Lines.of(features, options.crs)
    if not (options.directed or ours):
        lines.drop_returns([name for name in _chosen(lines.columns, options) if key(name) != _LENGTH])
    notes = features.notes
    draft, owner = _by_ids(lines, options, tidy, notes) or by_position(lines, options, tidy)
    draft.dropped = {what: count for what, count in lines.dropped.items() if count}
    draft.notes[:0], draft.default_columns = notes, (_LENGTH, None)
    draft.used += lines.used
    draft.adopt(features.metadata)
    metres = measure(draft)
    _share_cost(draft, metres, owner, options)
    if is_osmnx_table(lines.columns):
        adopt_osmnx(draft)
    draft.name_junctions()
    if streets:
        _follow_rules(draft, streets, streets.ways(owner, metres), options)
    elif draft.directed is None:
        follow_columns(draft, options, drawn=True)
    if options.snap and tidy:
        _drop_duplicates(draft, options)
    return draft


@replaceable
def needs_tidying(features: Features) -> bool:
    """Whether the lines are snapped, kept apart by height, and counted once."""
    return not is_our_export(features.metadata)


def _follow_rules(draft: Draft, streets: StreetLayer, ways: Ints, options: Options) -> None:
    draft.dropped |= streets.dropped
    draft.attribution, draft.street_kinds, draft.has_directions = streets.attribution, NETWORK_TYPES, True
    draft.keep(ways != CLOSED, f"links that are not in the {options.network} network")
    if options.directed:
        obey(draft, ways[ways != CLOSED], streets.column, options, "lines")
    else:
        leave_two_way(draft, streets.column, options)


def _chosen(columns: Columns, options: Options) -> list[str]:
    return [found for name in (options.cost, options.weight) if name and (found := columns.find(name))]


def _by_ids(lines: Lines, options: Options, tidy: bool, notes: list[str]) -> tuple[Draft, Ints] | None:
    """Lines that are the links of a graph already: each names its two nodes, and each node has one place."""
    # In osmnx's undirected files u and v come in either order, and "from" and "to" as the line is drawn.
    names = ([("from", "to")] if is_osmnx_table(lines.columns) and tidy else []) + [*NODE_ENDS]
    found = ((lines.columns.find(tail), lines.columns.find(head)) for tail, head in names)
    ends = next(((tail, head) for tail, head in found if tail and head), None)
    if ends is None:
        return None
    links, parts = lines.columns.take(lines.owner.tolist()), lines.degrees
    nodes, source, target = number_nodes(*map(links.text, ends))
    starts, stops = parts.points[parts.offsets[:-1]], parts.points[parts.offsets[1:] - 1]
    positions = np.empty((len(nodes), 2))
    positions[source], positions[target] = starts, stops
    placed = np.array_equal(positions[source], starts) and np.array_equal(positions[target], stops)
    # Ids that join no lines, where the drawing joins some, number something else.
    idle = len(np.unique(positions, axis=0)) < len(nodes) == 2 * len(parts)
    if "" in nodes or idle or not placed or len(np.unique(lines.owner)) < len(parts):
        notes.append(f"The node ids in {ends[0]!r} and {ends[1]!r} do not agree with the drawing, and were not used.")
        return None
    if tidy and joins_anew(options):
        notes.append(f"The node ids in {ends[0]!r} and {ends[1]!r} were not used, since lines were to be joined anew.")
        return None
    draft = Draft(
        nodes=nodes,
        source=source,
        target=target,
        links=links.without(*ends),
        used=["u", "v"] if ends[0] == "from" else [],
        positions=positions,
        shapes=parts,
        notes=[f"Lines were joined by the node ids in {ends[0]!r} and {ends[1]!r}."],
    )
    return draft, lines.owner


def measure(draft: Draft) -> Floats:
    """Add the true lengths as the first column."""
    assert draft.shapes is not None
    metres = ellipsoid_lengths(draft.shapes)
    draft.work_out(_LENGTH, metres, offered=True)
    draft.units[_LENGTH] = "m"
    draft.notes.append(f"{_LENGTH!r} was measured along each line on the WGS 84 ellipsoid.")
    return metres


def _share_cost(draft: Draft, metres: Floats, owner: Ints, options: Options) -> None:
    """Share a feature's own cost among its pieces in proportion to their lengths."""
    links = draft.links
    if options.cost not in (None, NO_COLUMN) and (cost := links.find(str(options.cost))) and cost != _LENGTH:
        whole = np.bincount(owner, metres)[owner]
        share: Floats = np.divide(metres, whole, out=np.ones(len(owner)), where=whole > 0)
        if (share != 1).any():
            draft.work_out(cost, links.numbers(cost) * share)


def _drop_duplicates(draft: Draft, options: Options) -> None:
    """Links that take the same course in the same directions, with the same cost and weight, count once."""
    assert draft.shapes is not None
    low, high = np.sort([draft.source, draft.target], axis=0)
    _, pair, counts = np.unique(low * len(draft.nodes) + high, return_inverse=True, return_counts=True)
    values = [draft.links.numbers(name) for name in _chosen(draft.links, options) if name != _LENGTH]
    two_way = np.full(len(low), draft.directed is False) if draft.two_way is None else draft.two_way
    seen, kept = set(), np.ones(len(low), dtype=bool)
    for k in np.flatnonzero((counts[pair] > 1) & (low != high)).tolist():
        # In a directed network a line drawn back is the way back, and no repeat.
        backwards = not options.directed and draft.source[k] > draft.target[k]
        course = draft.shapes[k][:: -1 if backwards else 1].tobytes()
        link = (pair[k], two_way[k], course, *(f"{column[k]:.9g}" for column in values))
        kept[k] = link not in seen
        seen.add(link)
    draft.keep(kept, "lines that repeat another")
