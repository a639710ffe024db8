"""Lines that name no nodes, cut into links where they meet."""

from functools import partial

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.assembly.pieces import Pieces, cut, end_nodes
from rspcore.readers.gis.crs import to_degrees
from rspcore.readers.gis.drawing import CLEARANCE, Drawing, by_level
from rspcore.readers.gis.gaps import find_gaps
from rspcore.readers.gis.levels import heights, storeys
from rspcore.readers.gis.parts import Lines
from rspcore.readers.gis.touching import crossed, snapped
from rspcore.readers.options import Options


def by_position(lines: Lines, options: Options, tidy: bool) -> tuple[Draft, Ints]:
    """The draft, and the feature that each link is a part of.

    Nodes are numbered as if only equal points were joined, so that an id names the same place at any snap.
    """
    # Adding 0 turns -0.0 into 0.0. As complex numbers the points sort far faster than as rows.
    spots, vertex = np.unique((lines.degrees.points + 0.0) @ np.array([1, 1j]), return_inverse=True)
    positions = np.column_stack([spots.real, spots.imag])
    line = np.repeat(np.arange(len(lines.owner)), np.diff(lines.degrees.offsets))
    pieces = _some(cut(vertex, line, positions))
    number = np.full(len(spots), -1)
    numbered = np.unique(np.append(pieces.tail, pieces.head))
    number[numbered] = np.arange(len(numbered))
    gaps, notes = None, ["Lines were joined where they share a vertex, and nodes numbered from west to east."]

    if tidy:
        drawing = _drawing(lines, vertex, line, number, options.snap > 0, notes)
        drawing = _join(drawing, lines, options, notes)
        if options.snap or options.join_crossings:
            positions, number = drawing.degrees, drawing.number
            pieces = _some(cut(drawing.vertex, drawing.line, positions, drawing.is_node))
        gaps, more = find_gaps(drawing, options.snap, not options.join_crossings, options.monitor)
        notes += more

    vertices, source, target = end_nodes(pieces.tail, pieces.head)
    ids = _distinct(number[vertices], len(numbered))
    order = np.argsort(ids)
    place = np.argsort(order)
    lines.dropped["lines of no length"] = len(lines.owner) - len(np.unique(pieces.line))
    owner = lines.owner[pieces.line]
    draft = Draft(
        nodes=ids[order].tolist(),
        source=place[source],
        target=place[target],
        links=lines.columns.take(owner.tolist()),
        positions=positions[vertices[order]],
        shapes=pieces.shapes,
        gaps=gaps,
        numbered=True,
        notes=notes,
    )
    return draft, owner


def _some(pieces: Pieces) -> Pieces:
    if not len(pieces.line):
        raise InputError("none of its lines has any length; repair the geometries.")
    return pieces


def _drawing(lines: Lines, spot: Ints, line: Ints, number: Ints, levelled: bool, notes: list[str]) -> Drawing:
    height: Floats = heights(lines) if levelled else np.full(len(spot), np.nan)
    vertex = spot if np.isnan(height).all() else by_level(spot, height)
    entry = np.empty(vertex.max() + 1, dtype=np.int64)
    entry[vertex] = np.arange(len(vertex))
    if stacked := int((np.bincount(spot[entry]) > 1).sum()):
        notes.append(
            f"Places where lines lie more than {CLEARANCE:g} m apart in height, or on other levels, and were not "
            f"joined: {stacked:,}. Use {mention('snap', '0')} to ignore heights."
        )
    return Drawing(
        vertex,
        line,
        lines.drawn[entry, :2],
        lines.degrees.points[entry] + 0.0,
        height[entry],
        number[spot[entry]],
        partial(to_degrees, crs=lines.crs),
    )


def _join(drawing: Drawing, lines: Lines, options: Options, notes: list[str]) -> Drawing:
    if options.snap:
        drawing, count = snapped(drawing, options.snap, options.monitor)
        if not len(drawing.segments):
            raise InputError(f"none of its lines is longer than {options.snap:g} m. Use a smaller {mention('snap')}.")
        if count:
            notes.append(f"Ends joined to an end or a line within {options.snap:g} m: {count:,}.")
    if options.join_crossings:
        drawing, count = crossed(drawing, storeys(lines), options.monitor)
        notes.append(f"Junctions made where lines cross: {count:,}.")
    return drawing


def _distinct(numbers: Ints, taken: int) -> Ints:
    """The numbers, with new ones for the nodes that have none or share one with a node below them."""
    new = np.ones(len(numbers), dtype=bool)
    new[np.unique(numbers, return_index=True)[1]] = False
    new |= numbers < 0
    return np.where(new, taken + np.cumsum(new) - 1, numbers)
