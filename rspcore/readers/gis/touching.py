"""Where the lines of a drawing touch, nearly touch or cross, and joining them there."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.progress import Monitor
from rspcore.readers.assembly.connectivity import groups
from rspcore.readers.gis.drawing import Drawing, level_with
from rspcore.readers.io import limits

_BATCH = 2000


class Touches(NamedTuple):
    """Vertex `end` is `metres` from `segment`, whose nearest point lies a fraction `along` it."""

    end: Ints
    segment: Ints
    along: Floats
    metres: Floats
    to_tail: Floats
    to_head: Floats

    def take(self, which: Ints | Mask) -> "Touches":
        return Touches(*(column[which] for column in self))  # type: ignore[arg-type]


def touches(drawing: Drawing, ends: Ints, radius: float, monitor: Monitor) -> Iterator[Touches]:
    """The segments within so many metres of these vertices, and at their level, for some vertices at a time."""
    scales = drawing.scale(ends) if len(ends) else np.empty((0, 2))
    for start in range(0, len(ends), _BATCH):
        monitor.step("Joining the lines", start / len(ends))
        batch, scale = ends[start : start + _BATCH], scales[start : start + _BATCH]
        xy, reach = drawing.xy[batch], min(radius, 1e8) / scale
        # A diagonal has the same bounds as its box, and is quicker to make.
        k, segment = drawing.tree.query(shapely.linestrings(np.stack([xy - reach, xy + reach], axis=1)))
        tail, head = ((drawing.xy[each[segment]] - xy[k]) * scale[k] for each in (drawing.tails, drawing.heads))
        run = head - tail
        squared = (run * run).sum(axis=1)
        along = np.clip(np.divide(-(tail * run).sum(axis=1), squared, out=np.zeros(len(k)), where=squared > 0), 0, 1)
        metres = np.hypot(*(tail + along[:, None] * run).T)
        found = Touches(batch[k], segment, along, metres, np.hypot(*tail.T), np.hypot(*head.T))
        level = level_with(drawing.height[found.end], drawing.between(drawing.height, segment, along))
        yield found.take((metres <= radius) & level)


def misses(drawing: Drawing, near: Touches, radius: float) -> tuple[Touches, Ints]:
    """What lies near an end but is not joined to it within the radius, and a number for each end's separate finds.

    So a street that is drawn in steps shorter than the radius does not shrink to a point.
    """
    tails, heads = drawing.tails[near.segment], drawing.heads[near.segment]
    suspect = np.isin(near.end, near.end[(tails != near.end) & (heads != near.end)])
    near, tails, heads = near.take(suspect), tails[suspect], heads[suspect]
    count, inside = len(near.end), np.append(near.to_tail, near.to_head) <= radius
    keys = near.end * len(drawing.xy) + np.stack([tails, heads, near.end])
    tail, head, own = np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
    group = groups(4 * count, np.tile(np.arange(count), 2)[inside], count + np.append(tail, head)[inside])
    apart = group[:count] != group[count + own]
    return near.take(apart), group[:count][apart]


def least(group: Ints, *values: Floats | Ints) -> Ints:
    """The position of the least value in each group. Later values settle ties."""
    order = np.lexsort((*values[::-1], group))
    return np.asarray(order[np.diff(group[order], prepend=-1) != 0])


def snapped(drawing: Drawing, radius: float, monitor: Monitor) -> tuple[Drawing, int]:
    """Each end joined to the junctions, ends and lines within the radius; and how many ends were."""
    ends = np.flatnonzero(drawing.is_end)
    joins: list[tuple[Ints, Ints, Ints, Floats]] = []
    seen = 0
    for near in touches(drawing, ends, radius, monitor):
        if (seen := seen + len(near.end)) > limits.MAX_TOUCHES * len(drawing.segments) + 10**6:
            raise InputError(
                f"too many of its lines lie within {radius:g} m of each other. Use a smaller {mention('snap')}."
            )
        near, group = misses(drawing, near, radius)
        node, metres = _nearest_node(drawing, near, radius)
        # A node within reach is better than a new one beside it.
        best = least(group, np.where(node >= 0, metres, 2 * radius + near.metres), node)
        joins.append((near.end[best], node[best], near.segment[best], near.along[best]))
    end, node, segment, along = map(np.concatenate, zip(*joins, strict=True))
    # Where several junctions of one street are near the same end, only the one that it chose goes to meet it.
    n = len(drawing.xy)
    kept = (node < 0) | (drawing.degree[end] == 1) | ~drawing.is_end[node] | np.isin(end * n + node, node * n + end)
    end, node, segment, along = end[kept], node[kept], segment[kept], along[kept]
    new = node < 0
    node[new] = n + np.arange(new.sum())
    return drawing.joined(segment[new], along[new], end, node), len(np.unique(end))


def _nearest_node(drawing: Drawing, near: Touches, radius: float) -> tuple[Ints, Floats]:
    """The nearer end of each segment that is a node within the radius, or −1; and the metres to it."""
    nodes = np.stack([drawing.tails[near.segment], drawing.heads[near.segment]])
    metres = np.stack([near.to_tail, near.to_head])
    usable = drawing.is_node[nodes] & level_with(drawing.height[nodes], drawing.height[near.end])
    metres[~usable | (metres > radius)] = np.inf
    nearer = np.where((metres[0] < metres[1]) | ((metres[0] == metres[1]) & (nodes[0] < nodes[1])), *nodes)
    return np.where(np.isfinite(metres).any(axis=0), nearer, -1), metres.min(axis=0)


def crossings(drawing: Drawing, segments: Ints) -> tuple[Ints, Floats]:
    """Where these segments cross others at their height: a column of two segments, and of the fraction along each."""
    k, other = drawing.tree.query(drawing.tree.geometries[segments])
    pair = np.stack([segments[k], other])
    tails, heads = drawing.tails[pair], drawing.heads[pair]
    meeting = (tails[0] == tails[1]) | (heads[0] == heads[1]) | (tails == heads[::-1]).any(axis=0)
    start, run = drawing.xy[tails], drawing.xy[heads] - drawing.xy[tails]
    with np.errstate(all="ignore"):
        along = np.stack([_cross(start[1] - start[0], run[1]), _cross(start[1] - start[0], run[0])]) / _cross(*run)
        within = (np.abs(along - 0.5) <= 0.5 + 1e-9).all(axis=0) & ~meeting
    pair, along = pair[:, within], np.clip(along[:, within], 0, 1)
    heights = (drawing.between(drawing.height, *each) for each in zip(pair, along, strict=True))
    level = level_with(*heights)
    return pair[:, level], along[:, level]


def _cross(first: Floats, second: Floats) -> Floats:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def crossed(drawing: Drawing, storey: Ints, monitor: Monitor) -> tuple[Drawing, int]:
    """The lines joined where they cross others of their `storey`, and how many junctions that made."""
    pairs, fractions, count = [np.empty((2, 0), np.int64)], [np.empty((2, 0))], 0
    for start in range(0, len(drawing.segments), _BATCH):
        monitor.step("Joining the crossings", start / len(drawing.segments))
        pair, along = crossings(drawing, np.arange(start, min(start + _BATCH, len(drawing.segments))))
        kept = (pair[0] < pair[1]) & np.equal(*storey[drawing.line[drawing.segments[pair]]])
        pairs.append(pair[:, kept])
        fractions.append(along[:, kept])
        limits.check_count(count := count + pairs[-1].shape[1], limits.MAX_NODES, "crossings")
    new = len(drawing.xy) + np.arange(count)
    joined = drawing.joined(np.hstack(pairs).ravel(), np.hstack(fractions).ravel(), new, new + count)
    return joined, int((joined.degree > 2).sum() - (drawing.degree > 2).sum())
