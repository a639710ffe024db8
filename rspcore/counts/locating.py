"""Finding the street or the junction under a counting point, and the streets that a gate line crosses."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import shapely

from rspcore.arrays import Floats, Ints
from rspcore.counts.counts import Found
from rspcore.counts.street_names import names_junction, same_street
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.cross_sections import PARALLEL, StreetLines
from rspcore.places.finding import link_text
from rspcore.places.layout import layout
from rspcore.readers.travel.counts import CountRows
from rspcore.results.wording import link_name

#: In metres: how far a point may lie from its street, also where its name or its direction vouches for the street;
#: and how closely a line must follow a street to be along it.
FARTHEST, _VOUCHED, _ALONG = 30.0, 50.0, 5.0
# A second street is a rival unless it is this many times as far as the nearest, and this many metres more.
_RIVAL, _RIVAL_METRES = 1.5, 0.5
# A line that goes straight on for less is a crossing or a driveway, and gives way to a street this much farther off.
_STUB, _STUB_YIELDS = 40.0, 12.0
# A junction takes in the nodes this near to the point, or to its nearest fork.
_JUNCTION, _FORK = 25.0, 15.0
# Counts of one name that lie so far apart show which way their street runs.
_NAMESAKES = (60.0, 1500.0)
_ON_IT = 2.0
_ANOTHER_CITY = 2000.0
_AXES = ("north–south", "north-east to south-west", "east–west", "north-west to south-east")


class Hints(NamedTuple):
    """What a file says of a count's street. Bearings are by the compass, and NaN where unknown."""

    name: str = ""
    #: Which way the street runs, and which way those who were counted went.
    axis: float = math.nan
    bearing: float = math.nan
    #: Which way other counts of that name lie.
    namesakes: float = math.nan
    #: Whether it is named after two streets, or was added up from more than two directions.
    junction: bool = False


class Locator:
    def __init__(self, network: Network) -> None:
        if not network.geographic or not network.n_links:
            raise InputError(
                "The counts are places on a map, but the network has no longitudes and latitudes; "
                "give it a node table that has them, or give the counts by source and target."
            )
        self._network, self._streets = network, StreetLines(network)
        self._lines, self._tree, self._links = self._streets.lines, self._streets.tree, self._streets.pairs.first
        self._ends = np.column_stack([network.source[self._links], network.target[self._links]])
        self._degree = np.bincount(self._ends.ravel(), minlength=network.n_nodes)
        self._names_agree = False

    def locate(self, rows: CountRows, count_at: str | None = None) -> list[Found]:
        """`count_at` says whether a point counts its "street" or its whole "junction". By default the file tells."""
        flat = shapely.transform(np.array(rows.shapes, object), self._streets.flat)
        distances = self._tree.query_nearest(flat, return_distance=True)[1]
        if len(distances) and distances.min() > _ANOTHER_CITY:
            raise InputError(
                f"The nearest count is {distances.min() / 1000:,.0f} km from the network; check that the counts are "
                "for this place, and that longitude and latitude are not swapped."
            )
        hints = _hints(rows, flat)
        points = [(shape, each) for shape, each in zip(flat, hints, strict=True) if _is_point(shape)]
        self._names_agree = _most(len(self._named(self._near(at), each.name)) > 0 for at, each in points if each.name)
        junctions = _most(each.junction and self._fork(at)[1] <= _JUNCTION for at, each in points)
        junctions = count_at == "junction" if count_at else junctions
        return [self._one(shape, each, junctions) for shape, each in zip(flat, hints, strict=True)]

    def _one(self, shape: Any, hints: Hints, junctions: bool) -> Found:
        if shape is None or shape.is_empty:
            return Found("far", (), "it has no position")
        if shapely.get_dimensions(shape) == 2:
            return Found("ambiguous", (), "it is an area, not a point or a line")
        if _is_point(shape):
            whole = self._junction(shape.centroid) if junctions else None
            return whole or self._point(shape.centroid, hints)
        if shape.length == 0:
            return Found("ambiguous", (), "it is several points")
        # Published counts are often the street's own line, which would seem to cross every side street.
        middle = shapely.line_interpolate_point(shape, 0.5, normalized=True)
        if not math.isnan(axis := self._axis_along(shape, middle)):
            found = self._point(middle, hints._replace(axis=axis))
            return found._replace(how="along") if found.how == "nearest" else found
        return self._gate(shape)

    def _axis_along(self, line: Any, middle: Any) -> float:
        """The line's bearing at its middle, if it follows a street. A long one may be drawn roughly."""
        long = line.length > 2 * _VOUCHED
        near = shapely.line_interpolate_point(line, np.linspace(0.05, 0.95, 10), normalized=True)
        distances = self._tree.query_nearest(near, return_distance=True, all_matches=False)[1]
        if np.mean(distances <= (3 * _ALONG if long else _ALONG)) < 0.9:
            return math.nan
        step = min(line.length / 2, 2.0)
        ends = shapely.line_interpolate_point(line, line.length / 2 + np.array([-step, step]))
        beside = self._tree.query(middle, "dwithin", 3 * _ALONG) if long else [self._tree.nearest(middle)]
        moved = np.ptp(shapely.line_locate_point(self._lines[beside][:, None], ends), axis=1)
        follows = (moved > 0.85 * np.minimum(2 * step, self._streets.lengths[beside])).any()
        if not (follows and (line.length > 4 * _ALONG or distances.max() < 0.5)):
            return math.nan
        return _bearing(np.diff(shapely.get_coordinates(ends), axis=0)[0])

    def _point(self, point: Any, hints: Hints) -> Found:
        near = self._near(point)
        named = self._named(near, hints.name)
        lines = named if len(named) else near
        metres = shapely.distance(point, self._lines[lines])
        directions = self._streets.cut(lines, point).directions
        if not len(named) and not math.isnan(hints.axis):
            # "Northbound" may be well off north, but is nearer to it than the crossing street is.
            fit = np.abs(directions @ _unit(hints.axis))
            kept = fit >= max(0.5, fit.max(initial=0) - 0.3)
            if len(lines) and not kept.any() and metres.min() <= _ON_IT:
                # Compass words can be a route's, which turns where it will.
                return self._point(point, hints._replace(axis=math.nan, bearing=math.nan))
            if len(lines) and not kept.any():
                runs = _AXES[round(hints.axis / 45) % 4]
                return self._far(point, f"its link runs {runs}, unlike any here; it is ")
        else:
            kept = metres <= (_VOUCHED if len(named) else FARTHEST)
        if not kept.any():
            return self._far(point)
        lines, metres, directions = lines[kept], metres[kept], directions[kept]
        close = metres <= metres.min() + _STUB_YIELDS
        for preferred in (np.abs(directions @ _unit(hints.namesakes)) >= PARALLEL, self._through[lines]):
            close = close & preferred if (close & preferred).any() else close
        lines, metres, directions = lines[close], metres[close], directions[close]

        best = int(metres.argmin())
        _, street, sense = self._streets.beside(self._streets.cut(lines[[best]], point))
        tied = (metres <= _RIVAL * metres[best] + _RIVAL_METRES) & ~np.isin(lines, street)
        parallel = np.abs(directions @ directions[best]) >= PARALLEL
        rivals = [k for k, same in zip(lines[tied], parallel[tied], strict=True) if not self._goes_on(street, k, same)]
        if rivals and not len(named):
            return self._ambiguous([lines[best], *lines[tied]], "as near to")
        detail = f"{metres[best]:.0f} m from {self._name(lines[best])}"
        if self._names_agree and hints.name and not len(named) and self._streets.labels[lines[best]]:
            if metres[best] > _ALONG:
                return Found("ambiguous", self._arcs(street), f"no street here is called {hints.name}; it is {detail}")
            detail += f", though the file calls it {hints.name}"
        if len(street) > 1:
            detail += f", with {len(street) - 1} more beside it"
        return Found("nearest", self._going(street, sense * (directions[best] @ _unit(hints.bearing))), detail)

    def _junction(self, point: Any) -> Found | None:
        """The links that lead out of it. None where there is no junction, as on a bridge or a path."""
        fork, metres = self._fork(point)
        if metres > FARTHEST:
            return None
        centres = shapely.get_coordinates(point)[0], self._nodes[fork]
        inside = np.logical_or(
            *(np.hypot(*(self._nodes - at).T) <= reach for at, reach in zip(centres, (_JUNCTION, _FORK), strict=True))
        )
        arms = np.flatnonzero(inside[self._ends].sum(axis=1) == 1)
        return Found("junction", self._arcs(arms), f"a junction of {len(arms)} links") if len(arms) > 1 else None

    def _gate(self, line: Any) -> Found:
        crossed = sorted(self._tree.query(line, "intersects").tolist())
        if not crossed:
            return self._far(line, "it crosses no link, and is ")
        spots = dict(zip(crossed, shapely.intersection(self._lines[crossed], line), strict=True))
        for a, b in combinations(list(spots), 2):
            # Through a node it touches both links, and everyone who passes would be counted twice.
            if a in spots and b in spots and self._shared([a], b) and spots[a].distance(spots[b]) < 1e-3:
                if not self._goes_on([a], b, False):
                    return self._ambiguous(crossed, "it passes through the junction of")
                del spots[b]
        return Found("gate", self._arcs(list(spots)), "across " + " and ".join(dict.fromkeys(map(self._name, spots))))

    @cached_property
    def _nodes(self) -> Floats:
        return self._streets.flat(layout(self._network))

    @cached_property
    def _through(self) -> Any:
        return self._streets.stroke_lengths >= _STUB

    def _fork(self, point: Any) -> tuple[int, float]:
        """The nearest node at which streets part, and the metres to it."""
        forks = [node for node in np.unique(self._ends[self._near(point)]).tolist() if self._degree[node] > 2]
        metres = np.hypot(*(self._nodes[forks] - shapely.get_coordinates(point)[0]).T)
        return (forks[metres.argmin()], float(metres.min())) if forks else (-1, math.inf)

    def _near(self, point: Any) -> Ints:
        return np.sort(self._tree.query(point, "dwithin", _VOUCHED))

    def _named(self, lines: Ints, name: str) -> Ints:
        return np.array([k for k in lines.tolist() if same_street(name, self._streets.labels[k])], np.int64)

    def _shared(self, lines: Sequence[int] | Ints, other: int) -> set[int]:
        return set(self._ends[lines].ravel().tolist()) & set(self._ends[other].tolist())

    def _goes_on(self, street: Sequence[int] | Ints, other: int, parallel: bool) -> bool:
        """Whether the other line is the same street a little farther on."""
        return any(parallel or self._degree[node] == 2 for node in self._shared(street, other))

    def _far(self, shape: Any, words: str = "") -> Found:
        nearest = self._tree.nearest(shape)
        away = f"{shape.distance(self._lines[nearest]):,.0f} m from {self._name(nearest)}"
        return Found("far", self._arcs([nearest]), words + away)

    def _ambiguous(self, lines: Sequence[int], words: str) -> Found:
        names = (f"{self._name(k)} [{link_text(self._network, self._links[k])}]" for k in lines[:3])
        return Found("ambiguous", self._arcs(lines), f"{words} {' and '.join(names)}")

    def _arcs(self, lines: Sequence[int] | Ints) -> tuple[int, ...]:
        return tuple(np.union1d(self._links[lines], self._streets.pairs.second[lines]).tolist())

    def _going(self, lines: Ints, onward: Floats) -> tuple[int, ...]:
        """The arcs that go the counted way, which is along a line where `onward` is above 0. All, if none does."""
        back = lines[(onward < 0) & ~self._streets.one_way[lines]]
        arcs = np.append(self._links[lines[onward > 0]], self._streets.pairs.second[back])
        return tuple(sorted(arcs.tolist())) if self._network.directed and len(arcs) else self._arcs(lines)

    def _name(self, line: int) -> str:
        return link_name(self._network, int(self._links[line]))


def _hints(rows: CountRows, shapes: Any) -> list[Hints]:
    unknown = [math.nan] * len(shapes)
    names = np.array(list(rows.streets) or [""] * len(shapes), object)
    bearings, axes = (np.array(list(each) or unknown) for each in (rows.bearings, rows.axes))
    centres = shapely.bounds(shapes).reshape(-1, 2, 2).mean(axis=1)
    namesakes = np.array(unknown)
    for name in set(names) - {""}:
        same = np.flatnonzero(names == name)
        for k in same.tolist():
            apart = centres[same] - centres[k]
            metres = np.hypot(*apart.T)
            if (usable := (metres >= _NAMESAKES[0]) & (metres <= _NAMESAKES[1])).any():
                namesakes[k] = _bearing(apart[usable][metres[usable].argmin()])
    ways = rows.directions or [()] * len(shapes)
    junctions = [names_junction(name) or len(each) > 2 for name, each in zip(names, ways, strict=True)]
    return list(map(Hints, names, np.where(np.isnan(axes), bearings, axes), bearings, namesakes, junctions))


def _is_point(shape: Any) -> bool:
    return shape is not None and not shape.is_empty and shapely.minimum_bounding_radius(shape) == 0


def _most(truths: Iterable[bool]) -> bool:
    found = list(truths)
    return 2 * sum(found) > len(found)


def _unit(bearing: float) -> Floats:
    return np.array([math.sin(math.radians(bearing)), math.cos(math.radians(bearing))])


def _bearing(vector: Floats) -> float:
    return math.degrees(math.atan2(vector[0], vector[1]))
