"""Finding the nodes and links of one reading of a source in another: by id, or on the ground where ids changed."""

from functools import cached_property
from typing import Any

import numpy as np

from rspcore.arrays import Floats
from rspcore.network import Network
from rspcore.places.finding import links_between, node_with_id
from rspcore.places.layout import METRES_A_DEGREE, link_shapes
from rspcore.settings.kinds import number

# Reading a map again moves no point further than this many metres, or than the gaps that it joins.
_NEAR = 0.5


class Matching:
    """From positions in `old` to positions in `new`."""

    def __init__(self, old: Network, new: Network) -> None:
        self.old, self.new = old, new
        self._placed = old.positions is not None and new.positions is not None and old.geographic == new.geographic
        snaps = [float(network.report.options.get("snap", 0)) for network in (old, new)]
        self._reach = max(_NEAR, *snaps) if old.geographic else max(1e-9, *snaps)

    def node(self, node: int) -> int | None:
        same = self._with_id(node)
        if not self._placed or self.old is self.new:
            return same
        before, after = self._points
        if same is not None and (np.hypot(*(after[same] - before[node])) <= self._reach or self._moved):
            return same
        nearest, distance = self.nearest(node)
        return nearest if distance <= self._reach else None

    def nearest(self, node: int) -> tuple[int, float]:
        """The nearest new node, and how far it is."""
        before, after = self._points
        distances = np.hypot(*(after - before[node]).T)
        return int(distances.argmin()), float(distances.min())

    def passing(self, node: int) -> list[int]:
        """The new links that lie on a link of the node's and pass through it, and not over or under it."""
        import shapely

        old, spot = self.old, shapely.Point(self._points[0][node])
        own = np.flatnonzero((old.source == node) | (old.target == node)).tolist()
        along = sorted({k for link in own for k, _ in self._along(link, node)})
        return [k for k in along if self._lines.geometries[k].distance(spot) <= self._reach]

    def arcs(self, link: int, tail: int) -> list[tuple[int, int]]:
        """The new links on the course of an old one, in either direction, each with its end that is nearer `tail`."""
        old, new = self.old, self.new
        head = int(old.source[link] + old.target[link] - tail)
        start, end = self.node(tail), self.node(head)
        on_ground = self._placed and old.shapes is not None and new.shapes is not None and not self._moved
        if start is None or end is None or start == end:
            return self._along(link, tail) if on_ground else []
        was = links_between(old, int(old.source[link]), int(old.target[link]))
        now = [links_between(new, start, end), *([links_between(new, end, start)] if new.directed else [])]
        if on_ground and (not any(now) or max(map(len, (was, *now))) > 1 or old.directed != new.directed):
            return self._along(link, tail) or [(each[0], start) for each in now if len(each) == len(was) == 1]
        if max(map(len, (was, *now))) > 1 and not all(len(each) in (0, len(was)) for each in now):
            # Parallel links have come or gone, and only their costs tell them apart.
            return [(k, start) for each in now for k in each if new.cost[k] == old.cost[link]][: len(now)]
        return [(each[was.index(link)], start) for each in now if each]

    def _with_id(self, node: int) -> int | None:
        name = self.old.nodes[node]
        found = node_with_id(self.new, name)
        # An earlier reading kept 2 and 2.0 apart.
        if found is None and number(name).is_integer():
            return node_with_id(self.new, int(number(name)))
        return found

    def _flat(self, points: Floats) -> Floats:
        if not self.old.geographic or self.old.positions is None:
            return points
        return np.asarray(points * (np.cos(np.radians(self.old.positions[0, 1])), 1) * METRES_A_DEGREE)

    @cached_property
    def _points(self) -> tuple[Floats, Floats]:
        return self._flat(np.asarray(self.old.positions)), self._flat(np.asarray(self.new.positions))

    @cached_property
    def _moved(self) -> bool:
        """Whether the same nodes now lie elsewhere, as with another reference system or node table."""
        if self.old.nodes != self.new.nodes:
            return False
        before, after = self._points
        return bool(np.median(np.hypot(*(after - before).T)) > self._reach)

    @cached_property
    def _lines(self) -> Any:
        import shapely

        shapes = link_shapes(self.new)
        owners = np.repeat(np.arange(len(shapes)), np.diff(shapes.offsets))
        return shapely.STRtree(shapely.linestrings(self._flat(shapes.points), indices=owners))

    def _along(self, link: int, tail: int) -> list[tuple[int, int]]:
        """The pieces that a link has been cut into, or the longer link that it has become part of."""
        import shapely

        course = self._flat(link_shapes(self.old)[link])
        line = shapely.LineString(course if tail == self.old.source[link] else course[::-1])
        corridor, found = line.buffer(self._reach), []
        for k in sorted(self._lines.query(corridor).tolist()):
            other = self._lines.geometries[k]
            if corridor.covers(other):
                short, long = other, line
            elif other.buffer(self._reach).covers(line):
                short, long = line, other
            else:
                continue
            first, last = (long.project(short.interpolate(part, normalized=True)) for part in (0.25, 0.75))
            # A stub that merely meets the line makes no way along it.
            if abs(last - first) > short.length / 4:
                found.append((k, int(self.new.source[k] if first < last else self.new.target[k])))
        return found
