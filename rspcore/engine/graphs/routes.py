"""Banned routes of three or more arcs, as banned turns between copies of those arcs.

A walker who has gone part of the way along such a route is on a copy of the last arc, which remembers that part.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from rspcore.arrays import Ints

Route = tuple[int, ...]


def unfolded(tail: Ints, head: Ints, turns: Ints, routes: Sequence[Route]) -> tuple[Ints, Ints]:
    """The arc that each arc or copy stands for, the copies last, and the banned turns among them all."""
    count = len(tail)
    beginnings = sorted({route[:end] for route in routes for end in range(2, len(route))})
    number = {part: count + k for k, part in enumerate(beginnings)}
    arc = np.append(np.arange(count), [part[-1] for part in beginnings]).astype(np.int64)
    if not beginnings:
        return arc, turns
    forbidden = {*routes, *map(tuple, turns.tolist())}
    banned = turns.tolist()
    nodes = np.unique([tail[arc[count:]], head[arc[count:]]])
    entering, leaving = _at(nodes, head[arc]), _at(nodes, tail[arc])
    for node, ways_in in entering.items():
        for way_in in ways_in:
            behind = beginnings[way_in - count] if way_in >= count else (way_in,)
            for way_out in leaving[node]:
                gone = (*behind, int(arc[way_out]))
                endings = [gone[start:] for start in range(len(gone) - 1)]
                remembered = next((number[part] for part in endings if part in number), gone[-1])
                if way_out != remembered or not forbidden.isdisjoint(endings):
                    banned.append([way_in, way_out])
    return arc, np.array(banned, dtype=np.int64).reshape(-1, 2)


def _at(nodes: Ints, ends: Ints) -> defaultdict[int, list[int]]:
    arcs = defaultdict(list)
    for k in np.flatnonzero(np.isin(ends, nodes)).tolist():
        arcs[int(ends[k])].append(k)
    return arcs
