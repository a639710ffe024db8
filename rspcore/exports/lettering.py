"""Street names on a drawn map."""

import math
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import Stroke
from matplotlib.text import Annotation, Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox

from rspcore.exports.canvas import drawable
from rspcore.exports.maps import PIXEL, Pane
from rspcore.places.nearby import distinct_names
from rspcore.results.maps.baselines import RULES, Baselines, baselines
from rspcore.results.maps.lettering import Points, Room, place_names

# In pixels. A page cannot be zoomed out of a crowd of names, so they keep farther apart than on a screen.
_GAP = 14
# In pixels: how finely streets are followed, and from how far off a name may be taken for another street's.
_DOTTED, _FAR_ASIDE = 3, 12


def street_names(pane: Pane, avoid: Iterable[Bbox] = (), first: Iterable[int] = (), size: float = 7.0) -> list[Text]:
    """Write the names that fit, `size` points high, and first those of the streets of the links `first`.

    Call it last: it keeps clear of the plan's signs, of the texts on the axes, and of `avoid`, in display units.
    """
    axes, network = pane.axes, pane.drawing.network
    found = baselines(network)
    if not found.names:
        return []
    font = FontProperties(size=size)

    @cache
    def width_of(name: str) -> float:
        if not drawable(name, instead=""):
            return math.inf
        return float(text_to_path.get_text_width_height_descent(name, font, ismath=False)[0] / PIXEL)

    of_link = distinct_names(network.original or network)[1]
    wanted = [int(of_link[link]) for link in first if link < len(of_link)]
    style: dict[str, Any] = {"size": size, "ha": "center", "va": "center_baseline", "rotation_mode": "anchor"}
    halo = Stroke(linewidth=0.33 * size, foreground=pane.style["halo"], joinstyle="round")
    room, strays = _room(pane, avoid), _nearer_another(pane, found)
    placed = place_names(found, pane.low, pane.scale, room, width_of, size / PIXEL, wanted, _GAP, strays)
    texts = []
    for name, at, angle in placed:
        x, y = pane.low + np.array([at.real, at.imag]) / pane.scale
        # An outline turns text into shapes, so the halo is a copy underneath.
        axes.text(x, y, name, rotation=angle, color=pane.style["halo"], path_effects=[halo], zorder=3, **style)
        texts.append(axes.text(x, y, name, rotation=angle, color=RULES["ink"][pane.style["ground"]], zorder=4, **style))
    return texts


def _nearer_another(pane: Pane, found: Baselines) -> Callable[[Points, float], bool]:
    """Whether a name would lie along another street, and be read as that one's. On paper nobody can zoom in."""
    from scipy.spatial import KDTree

    points, offsets = (found.lines.points - pane.low) * pane.scale, found.lines.offsets
    first = np.setdiff1d(np.arange(len(points)), offsets[1:] - 1)
    starts, ends = points[first], points[first + 1]
    size = (pane.high - pane.low) * pane.scale
    seen = ((np.maximum(starts, ends) >= 0) & (np.minimum(starts, ends) <= size)).all(axis=1)
    starts, steps = starts[seen], (ends - starts)[seen]
    counts = np.ceil(np.hypot(*steps.T) / _DOTTED).astype(np.int64).clip(1, 1000)
    segment = np.repeat(np.arange(len(counts)), counts)
    parts = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]) / counts[segment]
    dots = KDTree(starts[segment] + steps[segment] * parts[:, None])

    def strays(spots: Points, away: float) -> bool:
        if away < _FAR_ASIDE:
            return False
        # Side streets come near some of its letters, and only a street alongside comes near nearly all.
        return bool(np.percentile(dots.query(np.column_stack([spots.real, spots.imag]))[0], 85) < 0.7 * away)

    return strays


def _room(pane: Pane, avoid: Iterable[Bbox]) -> Room:
    axes, room = pane.axes, Room(*(pane.high - pane.low) * pane.scale)
    pixels, corner = 72 / PIXEL / axes.figure.dpi, axes.get_window_extent().p0
    room.take_round(((pane.signs - pane.low) * pane.scale @ (1, 1j)).tolist(), RULES["sign"])

    def in_frame(points: Any) -> Any:
        return (points - corner) * pixels @ (1, 1j)

    for box in avoid:
        room.take(in_frame(box.min), in_frame(box.max))
    for text in axes.texts:
        whole = text.get_window_extent()
        # That of an annotation includes its arrow, and asking for it has put the text in its place.
        box = (Text.get_window_extent(text) if isinstance(text, Annotation) else whole).padded(5 / pixels)
        room.take(in_frame(box.min), in_frame(box.max))
        if isinstance(text, Annotation) and text.arrow_patch and text.xycoords == "data":
            ends = in_frame(np.array([axes.transData.transform(text.xy), box.get_points().mean(axis=0)]))
            room.take_round(np.linspace(ends[0], ends[1], 30).tolist(), 2)
    return room
