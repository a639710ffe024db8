"""Rows of heat maps in the paper's colours."""

from collections.abc import Mapping

from rspcore.arrays import Floats
from rspcore.exports.canvas import canvas, saved
from rspcore.exports.frame import Drawing
from rspcore.exports.furniture import colour_bar
from rspcore.exports.maps import Pane
from rspcore.exports.scenes import Layer
from rspcore.network import Network
from rspcore.results.colours import PALETTES, Scale, legend_ticks, shade

WIDTH, DPI = 11.0, 170
_LEGEND = 0.85


def heat_maps(network: Network, panels: Mapping[str, Floats], columns: int, scale: Scale = "value") -> bytes:
    """A PNG with a titled map and legend for each set of node scores."""
    drawing, stops = Drawing(network), PALETTES["blue-red"]
    rows = -(-len(panels) // columns)
    down = 0.92 * WIDTH / columns / drawing.aspect
    height = rows * (down + _LEGEND)
    with canvas(WIDTH, height) as figure:
        for k, (title, values) in enumerate(panels.items()):
            left, bottom = k % columns / columns, 1 - (k // columns + 1) / rows
            place = shade(values, scale)
            axes = figure.add_axes((left + 0.04 / columns, bottom + _LEGEND / height, 0.92 / columns, down / height))
            Pane(drawing, axes).draw([Layer(False, stops, place, place * (1 if scale == "value" else 0.3))])
            bar = figure.add_axes((left + 0.08 / columns, bottom + 0.42 / height, 0.84 / columns, 0.09 / height))
            colour_bar(bar, stops, legend_ticks(values, scale), title)
        return saved(figure, "png", DPI)
