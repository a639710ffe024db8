"""Drawing one network, coloured, on one pair of axes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap

from rspcore.arrays import Floats, Ints, Mask
from rspcore.exports.basemap import Basemap
from rspcore.exports.frame import Drawing
from rspcore.exports.scenes import Layer
from rspcore.places.links import opposite_links
from rspcore.plans import Changes
from rspcore.results.geometry import broken, flat_shapes, middles
from rspcore.results.legend import DARK_GROUND, KEYS
from rspcore.shapes import Shapes

#: How the lines of each of `KEYS` are drawn, on a map and in its legend.
STROKES: dict[str, dict[str, Any]] = {
    "left_out": {"dashes": (3, 1.5)},
    "unlike": {"dashes": (1.2, 1.4)},
    "closed": {"lw": 1.6, "dashes": (1.6, 1.2), "zorder": 3},
    "added": {"lw": 7.5, "zorder": 0.9},
    "cost": {"lw": 7.5, "dashes": (0.35, 0.3), "zorder": 0.9},
}
# Lines of one colour are one path, which keeps a city's SVG small.
_BANDS = 63


class Pane:
    """A drawing on a pair of axes, which it fills. `dark` gives it a dark ground."""

    def __init__(self, drawing: Drawing, axes: Axes, *, dark: bool = False) -> None:
        self.drawing, self.axes, self.dark = drawing, axes, dark
        self.size = 72 * np.array(axes.get_window_extent().size) / axes.figure.dpi
        #: Points on the page for each unit of the drawing.
        self.scale = float((self.size / (drawing.high - drawing.low)).min())
        middle, half = (drawing.low + drawing.high) / 2, self.size / self.scale / 2
        self.low, self.high = middle - half, middle + half
        axes.set(xlim=(self.low[0], self.high[0]), ylim=(self.low[1], self.high[1]), xticks=[], yticks=[])
        axes.set_gid(f"map-{len(axes.figure.axes)}")
        axes.set_facecolor(DARK_GROUND if dark else "none")
        axes.spines[:].set_visible(False)
        # The distance in points between nodes if they were evenly spread, which sizes every mark.
        area = np.prod(drawing.high - drawing.low)
        self._spacing = self.scale * math.sqrt(area / max(1, len(drawing.shows(drawing.points))))
        dense = drawing.network.n_links > 5 * drawing.network.n_nodes
        self._thin = float(np.clip(self._spacing / 22, 0.2, 1.0)) / (3 if dense else 1)

    def colour(self, key: str) -> str:
        return KEYS[key].dark if self.dark else KEYS[key].light

    def lay(self, basemap: Basemap) -> None:
        """Put a basemap under everything, faded so that it does not compete with the colours."""
        tones = colour_map(["#6b7286", DARK_GROUND] if self.dark else ["#70757f", "#ffffff"])
        self.axes.imshow(basemap.greys, tones, vmin=0, vmax=255, extent=basemap.extent, aspect="auto", zorder=-1)

    def draw(self, layers: Sequence[Layer], hidden: Mask | None = None) -> None:
        """Draw the streets but the `hidden` ones, then each layer with its strongest on top."""
        network, lines = self.drawing.network, self.drawing.lines
        there, inside = np.ones(network.n_links, bool) if hidden is None else ~hidden, network.ranked(True)
        if network.backdrop is not None:
            style = {"lw": max(0.5, self._thin), "zorder": 0, **STROKES["left_out"]}
            self._stroke(flat_shapes(network, network.backdrop), self.colour("left_out"), **style)
        plain = there & inside
        for layer in (each for each in layers if each.links):
            plain &= np.isnan(layer.place)
        margin = lines.take(np.flatnonzero(there & ~inside))
        self._stroke(margin, self.colour("margin"), lw=1.3 * self._thin, zorder=0.5)
        self._stroke(lines.take(np.flatnonzero(plain)), self.colour("low"), lw=self._thin, zorder=1)
        for layer in layers:
            if layer.links:
                self._links(layer, there)
            else:
                self._nodes(layer, alone=len(layers) == 1)

    def _links(self, layer: Layer, there: Mask) -> None:
        shown = np.flatnonzero(np.isfinite(layer.place) & there)
        band = np.rint(layer.place[shown] * (_BANDS - 1))
        bands = [shown[band == each] for each in np.unique(band)]
        colours, paired = colour_map(layer.stops), opposite_links(self.drawing.network) >= 0
        for links in sorted(bands, key=lambda links: float(layer.emphasis[links].mean())):
            width = 0.25 + self._thin * 1.2 + layer.emphasis[links].mean() * min(4.5, 2.0 + self._spacing / 5)
            lines, colour = self.drawing.lines.take(links), colours(layer.place[links].mean())
            if self.drawing.directions:
                lines = _to_the_right(lines, paired[links] * (0.3 + width / 2) / self.scale)
                long = np.hypot(*(lines.points[lines.offsets[:-1]] - lines.points[lines.offsets[1:] - 1]).T)
                self._arrows(lines.take(np.flatnonzero(long * self.scale > 16)), 2.6 + 0.8 * width, color=colour, lw=0)
            dotted = np.zeros(len(links), bool) if layer.unlike is None else layer.unlike[links]
            self._stroke(lines.take(np.flatnonzero(~dotted)), colour, lw=width, zorder=1.5)
            self._stroke(lines.take(np.flatnonzero(dotted)), colour, lw=width, zorder=1.5, **STROKES["unlike"])

    def _nodes(self, layer: Layer, *, alone: bool) -> None:
        points, spacing = self.drawing.points, self._spacing
        order = np.argsort(layer.emphasis, kind="stable")
        order = order[np.isfinite(layer.place[order]) & self._touches(points, points)[order]]
        diameter = min(15.0, 0.8 + spacing * 0.26) * (1 + layer.emphasis[order] * (0.5 if spacing > 30 else 1.3))
        if not alone:
            diameter *= 0.35 + 0.5 * layer.emphasis[order]
        colours, edge = colour_map(layer.stops)(layer.place[order]), 0.5 if spacing > 30 else 0.0
        # A quiet node would be a pale speck on a busy street, so it lies under the links.
        quiet = layer.emphasis[order] < (0 if alone else 0.2)
        for part, zorder in ((quiet, 1.2), (~quiet, 2)):
            style: dict[str, Any] = {"edgecolors": "white", "linewidths": edge, "zorder": zorder}
            x, y = points[order[part]].T
            self.axes.scatter(x, y, s=diameter[part] ** 2, c=colours[part], **style)

    def mark_plan(self, changes: Changes | None) -> None:
        """Mark what is closed, added, one-way or dearer."""
        if changes is None:
            return
        network, lines, ground = self.drawing.network, self.drawing.lines, DARK_GROUND if self.dark else "white"
        closed, shut = np.flatnonzero(changes.closed), lines
        if self.drawing.directions:
            shut = _to_the_right(lines, (opposite_links(network) >= 0) * 1.5 / self.scale)
        self._stroke(shut.take(closed), self.colour("closed"), **STROKES["closed"])
        for key, marked in (("added", changes.added), ("cost", changes.factor != 1)):
            self._stroke(lines.take(np.flatnonzero(marked & ~changes.closed)), self.colour(key), **STROKES[key])
        one_way = lines.turned(changes.one_way < 0).take(np.flatnonzero(changes.one_way))
        one_way = one_way.take(self._apart(middles(one_way)))
        self._arrows(one_way, 5.0, facecolor=self.colour("one_way"), edgecolor=ground, lw=0.6, zorder=4)
        at_nodes = np.isin([network.source[closed], network.target[closed]], changes.closed_nodes).any(axis=0)
        spots = np.vstack([self.drawing.points[changes.closed_nodes], middles(shut.take(closed[~at_nodes]))])
        x, y = spots[self._apart(spots)].T
        self.axes.scatter(x, y, s=70, marker="X", c=self.colour("closed"), edgecolors=ground, lw=0.7, zorder=4)

    def _apart(self, spots: Floats) -> Ints:
        """As many of the spots as have room for a mark, or a street of short links would be one blot."""
        kept: list[int] = []
        for k in np.flatnonzero(self._touches(spots, spots)).tolist():
            if (np.hypot(*(spots[kept] - spots[k]).T) * self.scale > 20).all():
                kept.append(k)
        return np.array(kept, np.int64)

    def _arrows(self, lines: Shapes, size: float, **style: Any) -> None:
        before = (lines.offsets[:-1] + lines.offsets[1:] - 2) // 2
        start, end = (lines.points[before + step] @ (1, 1j) for step in (0, 1))
        heads = np.outer(np.exp(1j * np.angle(end - start)), [1, -0.8 + 0.75j, -0.8 - 0.75j]) * size / self.scale
        heads += ((start + end) / 2)[:, None]
        corners = np.stack([heads.real, heads.imag], axis=2)
        corners = corners[self._touches(corners[:, 0], corners[:, 0])]
        self.axes.add_collection(PolyCollection(list(corners), **{"zorder": 1.5, **style}), autolim=False)

    def _stroke(self, lines: Shapes, colour: Any, **style: Any) -> None:
        if len(lines):
            low, high = (end.reduceat(lines.points, lines.offsets[:-1]) for end in (np.minimum, np.maximum))
            x, y = broken(lines.take(np.flatnonzero(self._touches(low, high)))).T
            self.axes.plot(x, y, color=colour, solid_capstyle="round", scalex=False, scaley=False, **style)

    def _touches(self, low: Floats, high: Floats) -> Mask:
        return np.asarray(((high >= self.low) & (low <= self.high)).all(axis=1))


def _to_the_right(lines: Shapes, distance: Floats) -> Shapes:
    """Each line moved sideways by its distance."""
    points, sizes = lines.points @ (1, 1j), np.diff(lines.offsets)
    ahead, behind = np.arange(len(points)) + 1, np.arange(len(points)) - 1
    ahead[lines.offsets[1:] - 1] -= 1
    behind[lines.offsets[:-1]] += 1
    moved = points - 1j * np.exp(1j * np.angle(points[ahead] - points[behind])) * np.repeat(distance, sizes)
    return Shapes(lines.offsets, np.column_stack([moved.real, moved.imag]))


def colour_map(stops: Sequence[str]) -> Colormap:
    return LinearSegmentedColormap.from_list("stops", list(stops))
