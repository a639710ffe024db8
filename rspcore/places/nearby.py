"""Which streets are near a point, and which run beside a link."""

import math
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.network import Network
from rspcore.places.globe import on_sphere
from rspcore.places.layout import layout, link_shapes
from rspcore.places.streets import plain

#: In metres: a pavement, or the other carriageway, is no farther off than this.
BESIDE = 25.0
#: In metres. A street farther off than this is not near.
NEAR = 400.0
_PARALLEL = math.cos(math.radians(30))
# A segment is found by points this many metres apart. A ferry gets no more of them than a long block.
_STEP, _MOST_STEPS = 40.0, 50
_AT_ONCE = 50_000


class Found(NamedTuple):
    """A row for each point asked about, nearest first. Where nothing more is in reach, the metres are infinite."""

    links: Ints
    metres: Floats
    #: From the nearest spot on the link to the point, and along the link there.
    away: Floats
    along: Floats


class Lines:
    """Some links of a geographic network, to be searched. Points are rows from `on_sphere`."""

    def __init__(self, network: Network, links: Ints) -> None:
        from scipy.spatial import KDTree

        shapes = link_shapes(network).take(links)
        points, owner = on_sphere(shapes.points), np.repeat(links, np.diff(shapes.offsets))
        first = np.flatnonzero(owner[1:] == owner[:-1])
        self._link, self._start, self._step = owner[first], points[first], points[first + 1] - points[first]
        counts = np.clip(np.ceil(np.linalg.norm(self._step, axis=1) / _STEP), 1, _MOST_STEPS).astype(np.int64)
        self._segment = segment = np.repeat(np.arange(len(first)), counts)
        part = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment] + 0.5) / counts[segment]
        samples = self._start[segment] + part[:, None] * self._step[segment]
        self._tree: Any = KDTree(samples, balanced_tree=False, compact_nodes=False)

    def near(self, points: Floats, count: int, within: float) -> Found:
        """There must be some links. One of them may be found several times."""
        reach, sample = self._tree.query(points, range(1, count + 1), distance_upper_bound=within + _STEP / 2)
        segment = self._segment[np.where(np.isfinite(reach), sample, 0)]
        step, offset = self._step[segment], points[:, None] - self._start[segment]
        part = np.clip((offset * step).sum(axis=2) / np.maximum((step * step).sum(axis=2), 1e-12), 0, 1)
        away = offset - part[..., None] * step
        metres = np.linalg.norm(away, axis=2)
        metres[~np.isfinite(reach) | (metres > within)] = np.inf
        at = np.arange(len(points))[:, None], np.argsort(metres, axis=1, kind="stable")
        return Found(self._link[segment][at], metres[at], away[at], step[at])

    def nearest(self, points: Floats, within: float) -> Ints:
        """The link that is nearest to each point, or −1."""
        links = np.full(len(points), -1)
        for start in range(0, len(points) if len(self._link) else 0, _AT_ONCE):
            found = self.near(points[start : start + _AT_ONCE], 4, within)
            links[start : start + _AT_ONCE] = np.where(np.isfinite(found.metres[:, 0]), found.links[:, 0], -1)
        return links

    def beside(self, network: Network, links: Ints, group: Ints | None = None) -> Ints:
        """For each of `links`, the nearest of these that runs beside its middle, or −1; never one of its `group`."""
        result = np.full(len(links), -1)
        for start in range(0, len(links) if len(self._link) else 0, _AT_ONCE):
            some = links[start : start + _AT_ONCE]
            middle, heading = _halfway(network, some)
            found = self.near(middle, 8, BESIDE)
            along = _unit(found.along)
            fits = np.isfinite(found.metres) & (np.abs((along * heading[:, None]).sum(axis=2)) > _PARALLEL)
            # What goes on from the end of a link is in line with it, and not beside it.
            fits &= np.abs((along * found.away).sum(axis=2)) <= 0.5 * found.metres + 1
            if group is not None:
                fits &= group[found.links] != group[some, None]
            first = found.links[np.arange(len(some)), fits.argmax(axis=1)]
            result[start : start + _AT_ONCE] = np.where(fits.any(axis=1), first, -1)
        return result


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9))


def _halfway(network: Network, links: Ints) -> tuple[Floats, Floats]:
    """The point halfway along each link, and the direction from one of its ends to the other."""
    shapes = link_shapes(network).take(links)
    points, first, last = on_sphere(shapes.points), shapes.offsets[:-1], shapes.offsets[1:] - 1
    gone = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    middle = np.column_stack([np.interp((gone[first] + gone[last]) / 2, gone, axis) for axis in points.T])
    return middle, _unit(points[last] - points[first])


def is_new(label: str) -> bool:
    """Whether this is what a plan calls a link that it adds, which gives only ids."""
    return label.startswith("New link ") and " – " in label


def distinct_names(network: Network) -> tuple[list[str], Ints]:
    """The distinct names of links, however they are spelt, and each link's position among them, or −1."""
    spelt = {label: "" if is_new(label) else plain(label) for label in dict.fromkeys(network.link_labels)}
    first = {key: label for label, key in reversed(spelt.items()) if key}
    number = {key: k for k, key in enumerate(first)}
    return list(first.values()), np.array([number.get(spelt[label], -1) for label in network.link_labels], np.int64)


class Gazetteer:
    """The street names of a geographic network. `of_link` is each link's position in `names`, or −1."""

    def __init__(self, network: Network) -> None:
        self.names, self.of_link = distinct_names(network)
        self.points = on_sphere(layout(network))
        self._named = np.flatnonzero(self.of_link >= 0)
        self._ends = network.source, network.target
        self.lines = Lines(network, self._named)

    @cached_property
    def _arms(self) -> tuple[Ints, Ints, Ints]:
        """Named links by node: where each node's start, the links, and their far ends."""
        source, target = (ends[self._named] for ends in self._ends)
        node = np.append(source, target)
        order = np.argsort(node, kind="stable")
        starts = np.searchsorted(node[order], np.arange(len(self.points) + 1))
        return starts, np.tile(self._named, 2)[order], np.append(target, source)[order]

    def arms(self, node: int) -> list[tuple[str, int]]:
        """The name and the far end of each named link at a node."""
        starts, links, far = self._arms
        here = slice(starts[node], starts[node + 1])
        return [(self.names[self.of_link[k]], end) for k, end in zip(links[here], far[here].tolist(), strict=True)]

    def around(self, point: Floats, within: float = NEAR) -> dict[str, float]:
        """The names near a point with their distances, nearest first."""
        names: dict[str, float] = {}
        if self.names:
            found = self.lines.near(point[None], 100, within)
            for name, metres in zip(self.of_link[found.links[0]].tolist(), found.metres[0].tolist(), strict=True):
                if metres <= within:
                    names.setdefault(self.names[name], metres)
        return names


_gazetteers: WeakKeyDictionary[Network, Gazetteer] = WeakKeyDictionary()


def gazetteer(network: Network) -> Gazetteer:
    if network not in _gazetteers:
        _gazetteers[network] = Gazetteer(network)
    return _gazetteers[network]
