"""Putting a list of links on the map by its column of WKT, as in GMNS and osmnx's tables."""

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.places.globe import on_sphere
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.gis.parts import Lines
from rspcore.readers.gis.table import from_wkt
from rspcore.shapes import Shapes

#: Models draw each carriageway and pavement to one side of the node. This many metres off is another place.
_ASTRAY = 100.0


def add_courses(draft: Draft, name: str, crs: str | None) -> None:
    """Give the draft positions and shapes, or raise an error that says why not. Its links stay as they are."""
    lines = Lines.of(from_wkt(draft.links, name), crs)
    link, first = np.unique(lines.owner, return_index=True)
    # The parts of one link follow each other.
    drawn = Shapes(np.append(lines.degrees.offsets[first], len(lines.degrees.points)), lines.degrees.points)
    ends = np.stack([draft.source[link], draft.target[link]])
    drawn = drawn.turned(_backwards(ends, on_sphere(drawn.points[_tips(drawn).ravel()]).reshape(2, -1, 3)))
    tips = drawn.points[_tips(drawn)]
    positions = np.full((len(draft.nodes), 2), np.nan)
    positions[ends.T.ravel()[::-1]] = tips.transpose(1, 0, 2).reshape(-1, 2)[::-1]
    if unplaced := int(np.isnan(positions[:, 0]).sum()):
        raise InputError(f"no line reaches {unplaced:,} of the nodes.")
    missed = np.linalg.norm(on_sphere(positions[ends.ravel()]) - on_sphere(tips.reshape(-1, 2)), axis=1)
    if np.mean(missed > _ASTRAY) > 0.05:
        raise InputError("the lines do not meet at the nodes that they name.")
    drawn.points[_tips(drawn)] = positions[ends]
    straight = Shapes.straight(positions[draft.source], positions[draft.target])
    chosen = np.arange(len(straight))
    chosen[link] = len(straight) + np.arange(len(link))
    draft.positions, draft.shapes = positions, straight.followed_by(drawn).take(chosen)
    draft.used.append(name)
    draft.notes.append(f"The map is drawn from {name!r}, read as {lines.crs}.")


def _tips(shapes: Shapes) -> Ints:
    return np.stack([shapes.offsets[:-1], shapes.offsets[1:] - 1])


def _backwards(ends: Ints, tips: Floats) -> Mask:
    """Which lines are drawn from their target: those whose tips then lie nearer to the links that they meet."""
    low, high = np.sort(ends, axis=0)
    pair, node = np.tile(low * (high.max() + 1) + high, 2), ends.ravel()
    order = np.lexsort((pair, node))
    first, last = order[np.searchsorted(node[order], node)], order[np.searchsorted(node[order], node, "right") - 1]
    other = np.where(pair[first] != pair, first, last)
    meets = (pair[other] != pair).reshape(ends.shape)
    # By the link's own tip, its end, and the link: the distance to the nearer tip of a neighbour at that end.
    neighbours = tips[:, other.reshape(ends.shape) % len(low)]
    apart = np.linalg.norm(tips[:, None, None] - neighbours, axis=-1).min(axis=1) * meets
    backwards: Mask = apart[1, 0] + apart[0, 1] < apart[0, 0] + apart[1, 1]
    return backwards
