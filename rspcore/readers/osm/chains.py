"""Joining pieces of street end to end, with osmnx, until only junctions and dead ends are left."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from rspcore.arrays import Ints, Mask
from rspcore.readers.assembly.pieces import Pieces
from rspcore.shapes import Shapes


@dataclass(frozen=True)
class Chains:
    """Chain k follows `piece[offsets[k]:offsets[k + 1]]`, each piece forwards or `backward`."""

    offsets: Ints
    piece: Ints
    backward: Mask

    def ends(self, pieces: Pieces) -> tuple[Ints, Ints]:
        tails, heads = pieces.tail[self.piece], pieces.head[self.piece]
        return (
            np.where(self.backward, heads, tails)[self.offsets[:-1]],
            np.where(self.backward, tails, heads)[self.offsets[1:] - 1],
        )

    def shapes(self, pieces: Pieces) -> Shapes:
        parts = pieces.shapes.take(self.piece).turned(self.backward)
        # A piece that continues a chain starts with the point that ended the piece before.
        repeats = np.delete(parts.offsets[:-1], self.offsets[:-1])
        starts = parts.offsets[self.offsets]
        return Shapes(starts - np.searchsorted(repeats, starts), np.delete(parts.points, repeats, axis=0))


def join(pieces: Pieces, two_way: Mask) -> Chains:
    """Every piece in exactly one chain. A ring that has no junction keeps its pieces apart."""
    degree = np.bincount(np.concatenate([pieces.tail, pieces.head]))
    # A networkx graph takes a kilobyte an edge, so osmnx sees only the pieces that may have to be joined.
    loose = np.flatnonzero((degree[pieces.tail] == 2) | (degree[pieces.head] == 2))
    joined: list[tuple[int, ...]] = []
    alone = np.ones(len(two_way), dtype=bool)
    for steps in sorted(_simplified(pieces, two_way, loose, degree), reverse=True):
        members = [max(step, ~step) for step in steps]
        if alone[members[0]]:  # a two-way chain comes once in each direction
            alone[members] = False
            joined.append(steps)
    steps_taken = np.concatenate([np.flatnonzero(alone), np.fromiter(chain(*joined), dtype=np.int64)])
    offsets = np.cumsum([0, *[1] * int(alone.sum()), *map(len, joined)])
    return Chains(offsets, np.maximum(steps_taken, ~steps_taken), steps_taken < 0)


def _simplified(pieces: Pieces, two_way: Mask, loose: Ints, degree: Ints) -> Iterator[tuple[int, ...]]:
    """The paths between junctions, as steps: k for piece k forwards, and ~k for it backwards."""
    if not len(loose):
        return
    import networkx as nx
    import osmnx

    graph = nx.MultiDiGraph()
    bends = np.diff(pieces.shapes.offsets) > 2
    for k, tail, head in zip(*(each.tolist() for each in (loose, pieces.tail[loose], pieces.head[loose])), strict=True):
        for step, start, stop in [(k, tail, head), (~k, head, tail)][: 1 + int(two_way[k])]:
            if bends[k]:  # one stand-in, with a negative id, for all the points along the piece
                graph.add_edge(start, ~k, steps=(step,))
                graph.add_edge(~k, stop, steps=())
            else:
                graph.add_edge(start, stop, steps=(step,))
    for node, data in graph.nodes(data=True):
        data.update(x=0.0, y=0.0)
        # Before 2.1.2, osmnx keeps every node that has this key, whatever its value.
        if node >= 0 and degree[node] != 2:
            data["junction"] = True
    simple = osmnx.simplify_graph(
        graph,
        node_attrs_include=["junction"],
        remove_rings=False,
        edge_attr_aggs={"steps": lambda parts: tuple(chain(*parts))},
    )
    yield from (steps for _, _, steps in simple.edges(data="steps") if len(steps) > 1)
