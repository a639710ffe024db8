"""Rows of heat maps in the paper's colours."""

from collections.abc import Mapping

from rspcore.arrays import Floats
from rspcore.exports.canvas import canvas, saved
from rspcore.exports.furniture import colour_bar
from rspcore.exports.maps import Pane
from rspcore.network import Network
from rspcore.results.colours import Scale, legend_ticks, shade
from rspcore.results.maps.geometry import Drawing
from rspcore.results.maps.scene import node_colours
from rspcore.results.maps.style import map_style

WIDTH, DPI = 11.0, 170
_LEGEND = 0.85


def heat_maps(network: Network, panels: Mapping[str, Floats], columns: int, scale: Scale = "value") -> bytes:
    """A PNG with a titled map and legend for each set of node scores."""
    drawing, style = Drawing(network), map_style("blue-red", "nodes", even=scale != "value")
    rows = -(-len(panels) // columns)
    down = 0.92 * WIDTH / columns / drawing.aspect
    height = rows * (down + _LEGEND)
    with canvas(WIDTH, height) as figure:
        for k, (title, values) in enumerate(panels.items()):
            left, bottom = k % columns / columns, 1 - (k // columns + 1) / rows
            axes = figure.add_axes((left + 0.04 / columns, bottom + _LEGEND / height, 0.92 / columns, down / height))
            Pane(drawing, axes, node_colours(network, shade(values, scale), style))
            bar = figure.add_axes((left + 0.08 / columns, bottom + 0.42 / height, 0.84 / columns, 0.09 / height))
            colour_bar(bar, [band["fill"] for band in style["bands"][:-1]], legend_ticks(values, scale), title)
        return saved(figure, "png", DPI)
