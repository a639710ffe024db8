"""The counts on a drawn map: a diamond for each, and as many of their figures as there is room for."""

from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from rspcore.arrays import Floats
from rspcore.counts.counts import Counts
from rspcore.exports.maps import Pane
from rspcore.places.layout import mercator
from rspcore.places.links import two_way_streets
from rspcore.results.maps.geometry import Drawing, middles
from rspcore.results.maps.style import DARK_GROUND
from rspcore.results.units import plain_number

_COLOUR, _ON_DARK = "#0b6b63", "#6fe0d2"
# More figures than this for each square inch would hide the streets.
_FIGURES = 0.6
_CROWDED = 150


def sites_in_view(drawing: Drawing, counts: Counts | None) -> list[tuple[Floats, list[float]]]:
    """Each place with its counts, the busiest first. The two directions of a link are one place."""
    if counts is None:
        return []
    on_link, of_link = defaultdict(list), two_way_streets(counts.network).of_link
    for match in counts.used:
        on_link[frozenset(of_link[list(match.links)].tolist())].append(match)
    sites = []
    for matches in on_link.values():
        shape, spot = matches[0].shape, middles(drawing.lines.take(np.array(matches[0].links[:1])))
        if shape is not None and not shape.is_empty and drawing.network.geographic:
            spot = mercator(np.array(shape.centroid.coords)[:, :2])
        if len(drawing.shows(spot)):
            sites.append((spot[0], [match.count for match in matches]))
    return sorted(sites, key=lambda site: -max(site[1]))


def diamonds(axes: Axes, spots: Floats, *, dark: bool = False, size: float = 16) -> None:
    style: dict[str, Any] = {"c": _ON_DARK if dark else _COLOUR, "edgecolors": DARK_GROUND if dark else "white"}
    axes.scatter(spots[:, 0], spots[:, 1], s=size, marker="D", linewidths=size / 28, zorder=4, **style)


def draw_counts(pane: Pane, sites: list[tuple[Floats, list[float]]]) -> None:
    """The figures keep clear of the texts that are on the map already."""
    if not sites:
        return
    axes, crowded = pane.axes, len(sites) > _CROWDED
    diamonds(axes, spots := np.array([spot for spot, _ in sites]), dark=pane.dark, size=4 if crowded else 16)
    signs = axes.transData.transform(pane.signs)
    if not crowded:
        pane.signs = np.vstack([pane.signs, spots])
    frame, point = axes.get_window_extent(), axes.figure.dpi / 72
    taken = [_box(text).padded(3 * point) for text in axes.texts]
    taken += [Bbox([sign, sign]).padded(6 * point) for sign in signs]
    room = len(taken) + round(_FIGURES * frame.width * frame.height / axes.figure.dpi**2)
    patch = {"facecolor": DARK_GROUND if pane.dark else "white", "alpha": 0.85, "linewidth": 0, "pad": 0.8}
    style: dict[str, Any] = {"size": 6.5, "weight": "bold", "color": _ON_DARK if pane.dark else _COLOUR, "bbox": patch}
    for spot, values in sites:
        if len(taken) >= room:
            break
        figures = " / ".join(f"{value:,.0f}" if value >= 10 else plain_number(value, 2) for value in values)
        x, y = axes.transData.transform(spot) + 3 * point
        box = Bbox.from_bounds(x, y, 4.6 * point * len(figures), 7 * point)
        if frame.contains(box.x1, box.y1) and not box.count_overlaps(taken):
            x, y = axes.transData.inverted().transform((x, y))
            axes.text(x, y, figures, zorder=5, **style)
            # In a crowd it must be plain which count a figure belongs to.
            diamonds(axes, spot[None], dark=pane.dark)
            taken.append(box.padded(8 * point))


def _box(text: Text) -> Bbox:
    """Without the line that leads from a badge to its spot."""
    text.get_window_extent()
    return Text.get_window_extent(text)
