"""What goes on and beside a drawn map: its scale, its badges, its colour bar and the samples of its key."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.transforms import Bbox

from rspcore.arrays import Floats
from rspcore.exports.canvas import INK, MUTED
from rspcore.exports.maps import PIXEL, Pane, draw
from rspcore.places.layout import METRES_A_DEGREE, lon_lat
from rspcore.results.colours import Ticks
from rspcore.results.maps.marks import key_marks
from rspcore.results.maps.style import DARK_GROUND


def scale_bar(pane: Pane) -> None:
    """A bar of a round length in the lower left corner, on a geographic map of a region or less."""
    (left, bottom), (right, top), axes = pane.low, pane.high, pane.axes
    if not pane.drawing.network.geographic or top - bottom > 10:
        return
    latitude = lon_lat(np.array([[0.0, (bottom + top) / 2]]))[0, 1]
    across = (right - left) * METRES_A_DEGREE * math.cos(math.radians(latitude))
    power = 10 ** math.floor(math.log10(across / 5))
    metres = max(step * power for step in (1, 2, 5) if step * power <= across / 5)
    end, ink = 0.015 + metres / across, "white" if pane.dark else MUTED
    style: dict[str, Any] = {"transform": axes.transAxes, "color": ink, "zorder": 5}
    axes.plot([0.015, 0.015, end, end], [0.022, 0.014, 0.014, 0.022], linewidth=1, **style)
    text = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
    # An outline would turn the text into shapes.
    patch = {"facecolor": DARK_GROUND if pane.dark else "white", "alpha": 0.75, "linewidth": 0, "pad": 1}
    axes.text((0.015 + end) / 2, 0.022, text, ha="center", va="bottom", size=8.5, bbox=patch, **style)


def key_sample(axes: Axes, key: str, style: dict[str, Any]) -> None:
    """Fill the axes with a sample of one of the style's keys."""
    across, down = 72 / PIXEL * np.array(axes.get_window_extent().size) / axes.figure.dpi
    axes.set(xlim=(-0.15 * across, 0.85 * across), ylim=(-down / 2, down / 2))
    draw(axes, key_marks(style, key, 0.7 * across), 1.0, dark=style["ground"] == "dark")


def call_out(pane: Pane, marks: Sequence[tuple[str, Floats]]) -> None:
    """Point at each spot from a small badge with its text, placed clear of the spots and the other badges."""
    if not marks:
        return
    axes, to_points = pane.axes, 72 / pane.axes.figure.dpi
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
            arrowprops={
                "arrowstyle": "-",
                "color": pane.style["keys"]["closed"]["colour"],
                "linewidth": 0.6,
                "shrinkA": 0,
                "shrinkB": 2,
            },
            zorder=6,
        )


def colour_bar(axes: Axes, bands: Sequence[str], ticks: Ticks, title: str) -> None:
    """Fill the axes with a legend for the colours of the bands."""
    half = 0.5 / (len(bands) - 1)
    axes.imshow(
        to_rgba_array(list(bands))[None], aspect="auto", interpolation="nearest", extent=(-half, 1 + half, 0, 1)
    )
    axes.set(xlim=(0, 1), yticks=[])
    axes.set_xticks([place for place, _ in ticks], [text for _, text in ticks], size=8.5)
    axes.tick_params(length=2.5)
    axes.spines[:].set_visible(False)
    axes.set_title(title, loc="left", size=9.5, weight="bold")
    bar, marks, taken = axes.get_window_extent(), axes.xaxis.get_major_ticks(), list[Bbox]()
    # Where there is no room for all, the ends and the zero are those that stay.
    for k in sorted(range(len(ticks)), key=lambda k: (0 < k < len(ticks) - 1, ticks[k][1] != "0", -k)):
        label, at_an_end = marks[k].label1, k in (0, len(ticks) - 1)
        for side in ("center", "left", "right") if at_an_end else ("center",):
            label.set_horizontalalignment(side)
            box = label.get_window_extent()
            padded = box.padded(2.5 * axes.figure.dpi / 72)
            if bar.x0 - 1 <= box.x0 and box.x1 <= bar.x1 + 1 and not padded.count_overlaps(taken):
                taken.append(padded)
                break
        else:
            label.set_visible(False)
            marks[k].tick1line.set_visible(False)
