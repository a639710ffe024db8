"""Drawing one network, coloured, on one pair of axes."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patheffects import withStroke

from rspcore.exports.basemap import Basemap
from rspcore.results.maps.geometry import Drawing, broken
from rspcore.results.maps.marks import Dots, Mark, Marks, Signs, Stroke
from rspcore.results.maps.scene import Colours
from rspcore.results.maps.style import DARK_GROUND, SIGNS

#: In points.
PIXEL = 0.75


class Pane:
    """A drawing in its colours on a pair of axes, which it fills."""

    def __init__(self, drawing: Drawing, axes: Axes, colours: Colours) -> None:
        self.drawing, self.axes, self.style = drawing, axes, colours.style
        self.dark = colours.style["ground"] == "dark"
        size = 72 / PIXEL * np.array(axes.get_window_extent().size) / axes.figure.dpi
        scale = float((size / (drawing.high - drawing.low)).min())
        middle, half = (drawing.low + drawing.high) / 2, size / scale / 2
        self.low, self.high = middle - half, middle + half
        axes.set(xlim=(self.low[0], self.high[0]), ylim=(self.low[1], self.high[1]))
        axes.set_gid(f"map-{len(axes.figure.axes)}")
        marks = list(Marks(drawing, colours, scale, self.low, self.high))
        draw(axes, marks, scale, dark=self.dark)
        #: Pixels a unit.
        self.scale = scale
        # The small arrows of one-way streets have a thinner rim than the signs of a key.
        signs = [mark.points for mark in marks if isinstance(mark, Signs) and mark.rim == self.style["rim"]]
        #: Where the plan's signs stand.
        self.signs = np.vstack(signs)

    def lay(self, basemap: Basemap) -> None:
        """Put a basemap under everything, faded so that it does not compete with the colours."""
        tones = LinearSegmentedColormap.from_list("", ["#6b7286", DARK_GROUND] if self.dark else ["#70757f", "#ffffff"])
        self.axes.imshow(basemap.greys, tones, vmin=0, vmax=255, extent=basemap.extent, aspect="auto", zorder=-1)


def draw(axes: Axes, marks: Iterable[Mark], scale: float, *, dark: bool) -> None:
    """Each mark over the one before, on bare axes of `scale` pixels a unit. One path a colour keeps an SVG small."""
    axes.set(xticks=[], yticks=[], facecolor=DARK_GROUND if dark else "none", autoscale_on=False)
    axes.spines[:].set_visible(False)
    for mark in (each for each in marks if len(each[0])):
        if isinstance(mark, Stroke):
            # Matplotlib measures dashes in widths of the line.
            dashes = [part / mark.width for part in mark.dash] or (None, None)
            style: dict[str, Any] = {"lw": PIXEL * mark.width, "dashes": dashes, "solid_capstyle": "round"}
            axes.plot(*broken(mark.lines).T, color=mark.colour, zorder=2, **style)
        elif isinstance(mark, Dots):
            style = {"edgecolors": mark.edge or "none", "linewidths": PIXEL * mark.rim, "zorder": 2}
            x, y = mark.points.T
            axes.scatter(x, y, s=(PIXEL * mark.diameters) ** 2, c=mark.fills, **style)
        else:
            corners = np.outer(mark.headings, np.reshape(SIGNS[mark.sign], (-1, 2)) @ (1, -1j)) / scale
            figures = mark.points[:, None] + np.stack([corners.real, corners.imag], axis=2)
            halo = withStroke(linewidth=2 * PIXEL * mark.rim, foreground=mark.edge, joinstyle="round")
            axes.add_collection(PolyCollection(list(figures), color=mark.colour, lw=0, path_effects=[halo], zorder=2))
