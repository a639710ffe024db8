"""Drawing one network, coloured, on one pair of axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap
from matplotlib.markers import MarkerStyle
from matplotlib.patheffects import withStroke

from rspcore.arrays import Floats, Ints
from rspcore.exports.canvas import INK, MUTED
from rspcore.network import Network
from rspcore.places.layout import METRES_A_DEGREE, flat_layout, link_shapes, lon_lat, mercator
from rspcore.plans import Changes
from rspcore.results.colours import Ticks
from rspcore.shapes import Shapes

View = tuple[float, float, float, float]

_STREET, _LEFT_OUT = "#c3c8d1", "#e6e8ec"
_HALO = [withStroke(linewidth=2.5, foreground="white")]


@dataclass(frozen=True, eq=False)
class Layer:
    """The colour of each node, or of each link: its place from 0 to 1 among `stops`, or NaN for none.

    `emphasis`, also from 0 to 1, sets how large each is drawn and which lies on top.
    """

    links: bool
    stops: Sequence[str]
    place: Floats
    emphasis: Floats


class Drawing:
    """A network's geometry on the page, within a frame of (left, bottom, right, top)."""

    def __init__(self, network: Network, view: View | None = None) -> None:
        self.network = network
        self.points = flat_layout(network)
        self.lines = self._flat(link_shapes(network))
        self.backdrop = [] if network.backdrop is None else self._flat(network.backdrop)
        if view is None:
            everything = np.concatenate([self.points if len(self.points) else np.zeros((1, 2)), *self.lines])
            low, high = everything.min(axis=0), everything.max(axis=0)
            margin = 0.05 * ((high - low).max() or 1.0)
            low, high = low - margin, high + margin
        else:
            corners = np.sort(np.reshape(view, (2, 2)).astype(np.float64), axis=0)
            low, high = mercator(corners) if network.geographic else corners
        self.low, self.high = low, high

    @property
    def aspect(self) -> float:
        """Width over height."""
        width, height = self.high - self.low
        return float(width / height)

    def shows(self, points: Floats) -> Ints:
        """The positions of the points that lie in the frame."""
        return np.flatnonzero(((points >= self.low) & (points <= self.high)).all(axis=1))

    def anchor(self, position: int, *, links: bool) -> Floats:
        """Where to point at a node or a link."""
        if not links:
            return np.asarray(self.points[position])
        line = self.lines[position]
        return np.asarray((line[(len(line) - 1) // 2] + line[len(line) // 2]) / 2)

    def draw(self, axes: Axes, layer: Layer) -> None:
        """Draw the streets, then the layer with its strongest on top."""
        inches = np.array(axes.get_window_extent().size) / axes.figure.dpi
        scale = (inches / (self.high - self.low)).min()
        middle, half = (self.low + self.high) / 2, inches / scale / 2
        axes.set(xlim=(middle[0] - half[0], middle[0] + half[0]), ylim=(middle[1] - half[1], middle[1] + half[1]))
        axes.set_axis_off()
        # The distance in points between nodes if they were evenly spread, which sizes every mark.
        spacing = 72 * scale * math.sqrt(np.prod(self.high - self.low) / max(1, len(self.shows(self.points))))
        thin = float(np.clip(spacing / 22, 0.2, 1.0))
        if self.network.n_links > 5 * self.network.n_nodes:
            thin /= 3
        axes.add_collection(LineCollection(self.backdrop, colors=_LEFT_OUT, linewidths=thin, zorder=0))
        axes.add_collection(LineCollection(self.lines, colors=_STREET, linewidths=thin, zorder=1))

        order = np.argsort(layer.emphasis, kind="stable")
        order = order[np.isfinite(layer.place[order])]
        colours, emphasis = colour_map(layer.stops)(layer.place[order]), layer.emphasis[order]
        if layer.links:
            widths = 0.25 + thin * 1.2 + emphasis * min(4.5, 2.0 + spacing / 5)
            lines = [self.lines[k] for k in order]
            axes.add_collection(LineCollection(lines, colors=colours, linewidths=widths, capstyle="round"))
        else:
            diameter = min(15.0, 0.8 + spacing * 0.26) * (1 + emphasis * (0.5 if spacing > 30 else 1.3))
            edge = 0.5 if spacing > 30 else 0.0
            x, y = self.points[order].T
            axes.scatter(x, y, s=diameter**2, c=colours, edgecolors="white", linewidths=edge, zorder=2)

    def mark_plan(self, axes: Axes, changes: Changes | None) -> None:
        """Mark what is closed, added, one-way or dearer."""
        if changes is None:
            return
        self._cross_out(axes, changes.closed_nodes, np.flatnonzero(changes.closed))
        for marked, dashes in ((changes.added, (0, (1.2, 0.6))), (changes.factor != 1, (0, (0.3, 0.5)))):
            lines = [self.lines[k] for k in np.flatnonzero(marked & ~changes.closed)]
            axes.add_collection(LineCollection(lines, colors=INK, linewidths=6.5, linestyles=dashes, zorder=0.5))
        for k in np.flatnonzero(changes.one_way).tolist():
            line = self.lines[k][:: changes.one_way[k]]
            middle = (len(line) - 1) // 2
            east, north = line[middle + 1] - line[middle]
            arrow = MarkerStyle(">").rotated(rad=math.atan2(north, east))
            x, y = self.anchor(k, links=True)
            axes.scatter(x, y, s=45, marker=arrow, c=INK, edgecolors="white", lw=0.6, zorder=4)

    def _cross_out(self, axes: Axes, nodes: Ints, links: Ints) -> None:
        """Mark what is closed."""
        axes.add_collection(LineCollection([self.lines[k] for k in links], colors=INK, linewidths=1.5, zorder=3))
        at_nodes = np.isin(self.network.source[links], nodes) | np.isin(self.network.target[links], nodes)
        spots = [*self.points[nodes], *(self.anchor(k, links=True) for k in links[~at_nodes])]
        x, y = np.reshape(spots, (-1, 2)).T
        size = 90 if len(spots) < 10 else 30
        axes.scatter(x, y, s=size, marker="X", c=INK, edgecolors="white", linewidths=0.7, zorder=4)

    def scale_bar(self, axes: Axes) -> None:
        """A bar of a round length in the lower left corner, on a geographic map of a region or less."""
        (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
        if not self.network.geographic or top - bottom > 10:
            return
        latitude = lon_lat(np.array([[0.0, (bottom + top) / 2]]))[0, 1]
        across = (right - left) * METRES_A_DEGREE * math.cos(math.radians(latitude))
        power = 10 ** math.floor(math.log10(across / 5))
        metres = max(step * power for step in (1, 2, 5) if step * power <= across / 5)
        end = 0.01 + metres / across
        style: dict[str, Any] = {"transform": axes.transAxes, "path_effects": _HALO, "zorder": 5}
        axes.plot([0.01, 0.01, end, end], [0.018, 0.01, 0.01, 0.018], color=MUTED, linewidth=1, **style)
        text = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
        axes.text((0.01 + end) / 2, 0.018, text, ha="center", va="bottom", color=MUTED, size=8.5, **style)

    def _flat(self, shapes: Shapes) -> list[Floats]:
        points = mercator(shapes.points) if self.network.geographic else shapes.points
        return np.split(points, shapes.offsets[1:-1]) if len(shapes) else []


def call_out(axes: Axes, marks: Sequence[tuple[str, Floats]]) -> None:
    """Point at each spot from a small badge with its text, placed clear of the spots and the other badges."""
    if not marks:
        return
    to_points = 72 / axes.figure.dpi
    spots = axes.transData.transform(np.array([spot for _, spot in marks])) * to_points
    low, high = axes.get_window_extent().get_points() * to_points
    offsets = np.outer([20, 34, 48, 62], np.exp(2j * np.pi * (np.arange(16) + 2) / 16)).ravel()
    offsets = np.column_stack([offsets.real, offsets.imag])
    taken = spots
    for (text, spot), at in zip(marks, spots, strict=True):
        room = np.linalg.norm((at + offsets)[:, None] - taken, axis=2).min(axis=1)
        inside = ((at + offsets > low + 8) & (at + offsets < high - 8)).all(axis=1)
        offset = offsets[np.argmax(np.minimum(room, 18) * inside)]
        taken = np.vstack([taken, at + offset])
        axes.annotate(
            text,
            tuple(spot),
            xytext=tuple(offset),
            textcoords="offset points",
            ha="center",
            va="center",
            size=7.5,
            weight="bold",
            bbox={"boxstyle": "circle,pad=0.28", "facecolor": "white", "edgecolor": INK, "linewidth": 0.7},
            arrowprops={"arrowstyle": "-", "color": INK, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 2},
            zorder=6,
        )


def colour_bar(axes: Axes, stops: Sequence[str], ticks: Ticks, title: str) -> None:
    """Fill the axes with a legend for the stops."""
    axes.imshow(np.linspace(0, 1, 256)[None], cmap=colour_map(stops), aspect="auto", extent=(0, 1, 0, 1))
    axes.set_yticks([])
    axes.set_xticks([place for place, _ in ticks], [text for _, text in ticks], size=8.5)
    axes.tick_params(length=2.5)
    axes.spines[:].set_visible(False)
    for (place, _), label in zip(ticks, axes.get_xticklabels(), strict=True):
        label.set_horizontalalignment("left" if place == 0 else "right" if place == 1 else "center")
    axes.set_title(title, loc="left", size=9.5, weight="bold")


def colour_map(stops: Sequence[str]) -> Colormap:
    return LinearSegmentedColormap.from_list("stops", list(stops))
