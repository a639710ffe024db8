"""From polylines to links: cutting them where they meet, turning them, and naming their ends."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.shapes import Shapes

MISSING = -1


@dataclass(frozen=True)
class Pieces:
    """Piece k is the part of `line[k]` from vertex `tail[k]` to vertex `head[k]`."""

    line: Ints
    tail: Ints
    head: Ints
    shapes: Shapes


def cut(vertex: Ints, line: Ints, positions: Floats, nodes: Mask | None = None) -> Pieces:
    """Cut lines wherever they meet, and wherever a vertex is `MISSING`; a gap is never bridged.

    `vertex` runs along every line in turn, as rows of `positions`, and `line` says whose each entry is.
    `nodes` marks the vertices to cut at, if not all that are visited twice.
    """
    fresh = np.ones(len(vertex), dtype=bool)
    fresh[1:] = (vertex[1:] != vertex[:-1]) | (line[1:] != line[:-1])
    vertex, line = vertex[fresh], line[fresh]

    joined = (line[:-1] == line[1:]) & (vertex[:-1] != MISSING) & (vertex[1:] != MISSING)
    arrives, leaves = np.append(False, joined), np.append(joined, False)
    if not joined.any():
        nothing = np.empty(0, dtype=np.int64)
        return Pieces(nothing, nothing, nothing, Shapes.from_lines([]))
    if nodes is None:
        nodes = np.bincount(vertex[arrives | leaves], minlength=len(positions)) > 1
    stop = ~(arrives & leaves) | nodes[vertex]
    first, last = np.flatnonzero(stop & leaves), np.flatnonzero(stop & arrives)

    offsets = np.append(0, np.cumsum(last - first + 1))
    rows = np.repeat(first - offsets[:-1], np.diff(offsets)) + np.arange(offsets[-1])
    return Pieces(line[first], vertex[first], vertex[last], Shapes(offsets, positions[vertex[rows]]))


def end_nodes(tail: Ints, head: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct vertices at the ends of links, and each link's source and target among them."""
    vertices, ends = np.unique(np.concatenate([tail, head]), return_inverse=True)
    return vertices, ends[: len(tail)], ends[len(tail) :]


def meeting_names(nodes: Iterable[int], tail: Ints, head: Ints, names: Sequence[str]) -> list[str]:
    """For each node, the names of the links that meet there: "Mannerheimintie × Kaivokatu"."""
    meeting: dict[int, dict[str, None]] = {}
    for a, b, name in zip(tail.tolist(), head.tolist(), names, strict=True):
        if name:
            meeting.setdefault(a, {})[name] = meeting.setdefault(b, {})[name] = None
    return [" × ".join(meeting.get(node, ())) for node in nodes]
