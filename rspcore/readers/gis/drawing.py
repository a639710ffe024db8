"""Lines as runs of numbered vertices, which can be joined at and between their vertices."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from rspcore.arrays import Floats, Ints, Mask
from rspcore.places.globe import on_sphere
from rspcore.readers.assembly.connectivity import groups

#: Lines farther apart in height than this many metres pass over each other.
CLEARANCE = 2.0
#: Cuts in a segment that are closer than this many metres differ only by rounding.
_SAME_CUT = 0.001


@dataclass(frozen=True, eq=False)
class Drawing:
    """`vertex` runs along every line in turn, and `line` says whose each entry is.

    Each vertex has coordinates `xy` as in the file, where segments are straight; `degrees`; a `height`, or NaN;
    and a `number`, which is its id should it become a node, or −1.
    """

    vertex: Ints
    line: Ints
    xy: Floats
    degrees: Floats
    height: Floats
    number: Ints
    to_degrees: Callable[[Floats], Floats]

    @cached_property
    def segments(self) -> Ints:
        """The entry at which each segment starts."""
        return np.flatnonzero((self.line[:-1] == self.line[1:]) & (self.vertex[:-1] != self.vertex[1:]))

    @cached_property
    def tails(self) -> Ints:
        return self.vertex[self.segments]

    @cached_property
    def heads(self) -> Ints:
        return self.vertex[self.segments + 1]

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(np.stack([self.xy[self.tails], self.xy[self.heads]], axis=1)))

    @cached_property
    def degree(self) -> Ints:
        """How many other vertices each is joined to, however many lines run between them."""
        n = len(self.xy)
        low, high = np.minimum(self.tails, self.heads), np.maximum(self.tails, self.heads)
        pairs = np.sort(low * n + high)
        return np.bincount(np.concatenate(np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], n)), minlength=n)

    @cached_property
    def is_end(self) -> Mask:
        line, ends = self.line[self.segments], np.zeros(len(self.xy), dtype=bool)
        ends[self.tails[np.diff(line, prepend=-1) != 0]] = ends[self.heads[np.diff(line, append=-1) != 0]] = True
        return ends

    @cached_property
    def is_node(self) -> Mask:
        nodes: Mask = self.is_end | ((self.degree != 2) & (self.degree > 0))
        return nodes

    def between(self, values: Floats, segment: Ints, along: Floats) -> Floats:
        """A value of the vertices at a fraction of the way along some segments."""
        start, stop = values[self.tails[segment]], values[self.heads[segment]]
        return np.asarray(start + (along * (stop - start).T).T)

    def scale(self, vertices: Ints) -> Floats:
        """The metres in a unit of x and of y, around each of these vertices."""
        xy = self.xy[vertices]
        step = 1e-7 * max(np.abs(self.xy).max(), 1)
        steps = np.where(xy > 0, -step, step)  # towards 0, so as to stay on the globe
        moved = on_sphere(self.to_degrees(np.concatenate([xy + steps * (1, 0), xy + steps * (0, 1)])))
        metres = np.linalg.norm(moved.reshape(2, -1, 3) - on_sphere(self.degrees[vertices]), axis=2)
        return np.asarray(np.maximum(metres.T / step, 1e-9))

    def joined(self, segment: Ints, along: Floats, first: Ints, second: Ints) -> "Drawing":
        """With new vertices along these segments, numbered after the others, and `first` made one with `second`."""
        if not len(first):
            return self
        n, order = len(self.xy), np.lexsort((along, segment))
        twins = self._twins(segment[order], along[order], n + order)
        group = groups(n + len(segment), np.append(first, twins[0]), np.append(second, twins[1]))
        # Ends come to the line that they touch, and do not bend it.
        firmness = np.append(np.where(self.is_end, np.minimum(self.degree, 98), 100), np.full(len(segment), 99))
        ranked = np.lexsort((-firmness, group))
        leader = ranked[np.diff(group[ranked], prepend=-1) != 0]
        # The vertex that stays keeps its number. If it has none, it inherits one.
        number = np.append(self.number, np.full(len(segment), -1))
        numbered = ranked[number[ranked] >= 0]
        heirs, earliest = np.unique(group[numbered], return_index=True)
        number[leader[heirs]] = number[numbered[earliest]]
        xy, after = self.between(self.xy, segment, along), self.segments[segment[order]] + 1
        return Drawing(
            leader[group][np.insert(self.vertex, after, n + order)],
            np.insert(self.line, after, self.line[after]),
            np.concatenate([self.xy, xy]),
            np.concatenate([self.degrees, self.to_degrees(xy) if len(xy) else xy]),
            np.append(self.height, self.between(self.height, segment, along)),
            number,
            self.to_degrees,
        )

    def _twins(self, segment: Ints, along: Floats, new: Ints) -> tuple[Ints, Ints]:
        """Pairs of vertices at one spot, among the new ones, which are in order, and their segments' ends."""
        tails, heads = self.tails[segment], self.heads[segment]
        metres = np.linalg.norm(on_sphere(self.degrees[tails]) - on_sphere(self.degrees[heads]), axis=1)
        at_tail = along * metres < _SAME_CUT
        at_head = ((1 - along) * metres < _SAME_CUT) & ~at_tail
        repeats = (np.diff(segment) == 0) & (np.diff(along) * metres[1:] < _SAME_CUT)
        return (
            np.concatenate([new[at_tail], new[at_head], new[1:][repeats]]),
            np.concatenate([tails[at_tail], heads[at_head], new[:-1][repeats]]),
        )


def by_level(spot: Ints, heights: Floats) -> Ints:
    """Number the points so that they are the same only at one spot and one level. No height means the lowest."""
    order = np.lexsort((np.nan_to_num(heights, nan=-np.inf), spot))
    with np.errstate(all="ignore"):
        fresh = (np.diff(spot[order]) != 0) | (np.diff(heights[order]) > CLEARANCE)
    vertex = np.empty_like(spot)
    vertex[order] = np.append(0, np.cumsum(fresh))
    return vertex


def level_with(first: Floats, second: Floats) -> Mask:
    return ~(np.abs(first - second) > CLEARANCE)
