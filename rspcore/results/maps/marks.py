"""A scene as lines, dots and signs, from the bottom up, for Matplotlib and Plotly. assets/js/draw.js is its twin."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats, Ints, Mask
from rspcore.places.links import opposite_links
from rspcore.results.maps.geometry import Drawing, middles
from rspcore.results.maps.scene import Colours
from rspcore.shapes import Shapes

Look = dict[str, Any]


class Stroke(NamedTuple):
    lines: Shapes
    colour: str
    width: float
    dash: Sequence[float] = ()


class Dots(NamedTuple):
    """Those with an `edge` have it round them, `rim` wide."""

    points: Floats
    fills: Sequence[str]
    diameters: Floats
    edge: str
    rim: float


class Signs(NamedTuple):
    """One of the style's `signs` at each point. A heading is a complex number, whose size is the sign's."""

    points: Floats
    sign: str
    headings: NDArray[np.complex128]
    colour: str
    edge: str
    rim: float


Mark = Stroke | Dots | Signs


def key_marks(style: Look, name: str, length: float) -> Iterator[Mark]:
    """A key's sample for a legend, along a line from the origin."""
    key, line = style["keys"][name], Shapes.from_lines([[(0, 0), (length, 0)]])
    if key["width"]:
        yield from _cased(style, key, line, 2) if key["casing"] else [_keyed(key, line, 2)]
    if key["sign"]:
        yield _signs(style, key, middles(line), np.ones(1, complex))


class Marks:
    """What lies between the corners `low` and `high`, at `scale` pixels a unit.

    Scenes of one style give the same series of marks, of which many are empty.
    """

    def __init__(self, drawing: Drawing, colours: Colours, scale: float, low: Floats, high: Floats) -> None:
        self.drawing, self.colours, self.style, self.scale = drawing, colours, colours.style, scale
        self.low, self.high = low, high
        reached = [size for size in drawing.sizes if size.spacing <= drawing.spacing * scale]
        self.size = (reached or drawing.sizes[:1])[-1]
        self.opposite = opposite_links(drawing.network)

    def __iter__(self) -> Iterator[Mark]:
        colours, keys, lines, backdrop = self.colours, self.style["keys"], self.drawing.lines, self.drawing.backdrop
        every, inside = np.arange(len(lines)), self.drawing.network.ranked(True)
        shown = self._in_sight(lines) & (colours.each | (self.opposite < 0) | (self.opposite > every))
        shown &= ~np.isin(every, [*self._planned("absent"), *self._planned("closed")])
        band = np.array(self.style["bandOf"])[colours.links]
        looks = [(look, band == k) for k, look in enumerate(self.style["bands"])]
        looks = [(self.style["plain"], inside)] if colours.layer == "nodes" else looks
        groups = [(keys["margin"], np.flatnonzero(shown & ~inside))]
        groups += [(look, np.flatnonzero(shown & inside & of)) for look, of in sorted(looks, key=_heat)]

        yield _keyed(keys["left_out"], backdrop.take(np.flatnonzero(self._in_sight(backdrop))))
        for name in ("via", "cut_off", "added", "cost"):
            for look, links in groups:
                cased = lines.take(np.intersect1d(links, self._planned(name)))
                yield from _cased(self.style, keys[name], cased, self.size.width(look))
        unlike = np.zeros(len(lines), bool) if colours.unlike is None else colours.unlike
        for look, links in groups:
            width = self.size.width(look)
            yield Stroke(self._aside(links[~unlike[links]], width), look["colour"], width)
            yield _keyed(keys["unlike"] | {"colour": look["colour"]}, self._aside(links[unlike[links]], width), width)
        pointed = shown & self.drawing.network.directed & (colours.each | (self.opposite < 0))
        pointed &= colours.each or pointed.sum() <= self.style["arrows"]["few"]
        yield from (self._arrows(links[pointed[links]], look) for look, links in groups)
        yield self._dots()
        for name in ("starts", "ends"):
            nodes, sizes = np.reshape(colours.plan.get(name, ()), (-1, 2)).T
            yield _signs(self.style, keys[name], self.drawing.points[nodes.astype(np.int64)], sizes.astype(complex))
        yield from self._over()

    def _planned(self, name: str) -> Ints:
        return np.array(self.colours.plan.get(name, ()), np.int64)

    def _in_sight(self, lines: Shapes) -> Mask:
        if not len(lines):
            return np.zeros(0, bool)
        return self._touches(*(end.reduceat(lines.points, lines.offsets[:-1]) for end in (np.minimum, np.maximum)))

    def _touches(self, low: Floats, high: Floats) -> Mask:
        return np.asarray(((high >= self.low) & (low <= self.high)).all(axis=1))

    def _aside(self, links: Ints, width: float) -> Shapes:
        """Their lines, moved to the right where both ways of a street are drawn."""
        lines = self.drawing.lines.take(links)
        if not self.colours.each:
            return lines
        distance = (self.opposite[links] >= 0) * (width / 2 + self.size.gap) / self.scale
        points = lines.points @ (1, 1j)
        ahead, behind = np.arange(len(points)) + 1, np.arange(len(points)) - 1
        ahead[lines.offsets[1:] - 1] -= 1
        behind[lines.offsets[:-1]] += 1
        points -= 1j * _unit(points[ahead] - points[behind]) * np.repeat(distance, np.diff(lines.offsets))
        return Shapes(lines.offsets, np.column_stack([points.real, points.imag]))

    def _arrows(self, links: Ints, look: Look) -> Signs:
        arrows, width = self.style["arrows"], self.size.width(look)
        lines, size = self._aside(links, width), arrows["size"] + arrows["growth"] * width
        long = np.hypot(*(lines.points[lines.offsets[:-1]] - lines.points[lines.offsets[1:] - 1]).T) * self.scale
        kept, headings = long > arrows["shortest"], size * _headings(lines)
        # The two arrows of a street each go a little their own way, or they would make a star.
        ahead = (self.opposite[links] >= 0) * headings * arrows["ahead"] / self.scale
        points = middles(lines) + np.column_stack([ahead.real, ahead.imag])
        return Signs(points[kept], "arrow", headings[kept], look["colour"], self.style["halo"], arrows["edge"])

    def _dots(self) -> Dots:
        points, bands, dots = self.drawing.points, self.style["bands"], self.style["dots"]
        band = np.array(self.style["bandOf"])[self.colours.nodes]
        diameters = np.array([each["diameters"][self.size.roomy] for each in bands])[band] * self.size.dot
        shown = self._touches(points, points) & self.drawing.network.ranked(False) & (diameters >= dots["smallest"])
        order = np.argsort(np.array([each["heat"] for each in bands])[band], kind="stable")
        order = order[shown[order]]
        edge = dots["edge"] if self.size.roomy and bands[-1]["diameters"][1] else ""
        return Dots(points[order], [bands[k]["fill"] for k in band[order]], diameters[order], edge, dots["width"])

    def _over(self) -> Iterator[Mark]:
        lines, closed, one_way = self.drawing.lines, self.style["keys"]["closed"], self.style["keys"]["one_way"]
        yield _keyed(closed, self._aside(self._planned("closed"), self.size.thinnest))
        nodes = self.drawing.points[self._planned("closedNodes")]
        spots = np.vstack([nodes, middles(lines.take(self._planned("crossed")))])
        kept = np.union1d(np.arange(len(nodes)), self._apart(spots, closed))
        yield _signs(self.style, closed, spots[kept], np.ones(len(kept), complex))
        links, ways = self._planned("one_way").reshape(-1, 2).T
        kept = self._apart(spots := middles(lines.take(links)), one_way)
        yield _signs(self.style, one_way, spots[kept], (ways * _headings(lines.take(links)))[kept])

    def _apart(self, spots: Floats, key: Look) -> Ints:
        """The first spot in each square, or a street of short links would be one blot of signs."""
        return np.unique((spots - self.low) * self.scale // key["apart"], axis=0, return_index=True)[1]


def _heat(group: tuple[Look, Mask]) -> float:
    return float(group[0]["heat"])


def _keyed(key: Look, lines: Shapes, width: float = 0) -> Stroke:
    width = width or key["width"]
    return Stroke(lines, key["colour"], width, [part + key["stretch"] * width for part in key["dash"]])


def _cased(style: Look, key: Look, lines: Shapes, width: float) -> list[Stroke]:
    return [_keyed(key, lines, width + key["width"]), Stroke(lines, style["halo"], width + style["rim"])]


def _signs(style: Look, key: Look, points: Floats, headings: NDArray[np.complex128]) -> Signs:
    return Signs(points, key["sign"], headings, key["colour"], style["halo"], style["rim"])


def _headings(lines: Shapes) -> NDArray[np.complex128]:
    """At their `middles`."""
    before = (lines.offsets[:-1] + lines.offsets[1:] - 2) // 2
    return _unit((lines.points[before + 1] - lines.points[before]) @ (1, 1j))


def _unit(steps: NDArray[np.complex128]) -> NDArray[np.complex128]:
    return np.asarray(np.exp(1j * np.angle(steps)))
