"""A report's map, with its legend and its caption."""

from collections.abc import Sequence

import numpy as np

from rspcore.analysis import Answer
from rspcore.exports import titles
from rspcore.exports.canvas import canvas, drawable, saved
from rspcore.exports.chart import Badge, basemap_under, chart, end_badges
from rspcore.exports.count_marks import sites_in_view
from rspcore.exports.framing import frame, is_cropped, widen
from rspcore.exports.report.document import Image, Map
from rspcore.exports.report.listing import Place
from rspcore.exports.report.material import Material
from rspcore.exports.scenes import ListedScene, chosen_view
from rspcore.exports.sheet import Column, Sheet
from rspcore.places.links import two_way_streets
from rspcore.results.maps.geometry import Drawing
from rspcore.results.maps.style import KEYS

# In inches. A tall map is narrower than the page, and also gets the height that its legend would take.
_ACROSS, _LOWEST, _GUTTER, _CAPTION = 6.7, 3.4, 0.08, 0.26
_NARROW, _LEGEND_HEIGHT = 4.4, 0.95
_LEGEND, _SIDE_LEGEND, _DPI = 3.7, 2.4, 200


def figure(
    material: Material, scenes: Sequence[ListedScene], places: Sequence[Sequence[Place]], highest: float
) -> tuple[Map, str]:
    """The scenes in one frame, each with badges for its places; and the credit for the basemap."""
    view = chosen_view(material.results[0], material.look)
    drawings = [Drawing(scene.whole, view) for scene in scenes]
    badges = [
        [Badge.at(drawing, str(place.number), place.position, place.is_link) for place in listed]
        + end_badges(drawing, material.results[0])
        for drawing, listed in zip(drawings, places, strict=True)
    ]
    first, count = drawings[0], len(scenes)
    if view is None:
        frame(first, material.results, [badge.spot for each in badges for badge in each])
    columns, across, down = _grid(count, first.aspect, highest)
    widen(first, across / down)
    tiles, credit = basemap_under(first, material.look, across)
    caption, pictures = _caption(material, scenes, first, numbered=any(places)), []
    for scene, drawing, own in zip(scenes, drawings, badges, strict=True):
        drawing.low, drawing.high = first.low, first.high
        with canvas(across, down) as page:
            chart(page.add_axes((0, 0, 1, 1)), drawing, scene, tiles, own)
            pictures.append(Image(saved(page, "svg", _DPI).decode(), caption, scene.caption if count > 1 else ""))
    share = across / _ACROSS if count == 1 else 1.0
    legend = _legend(material, scenes, first, _SIDE_LEGEND if share < 1 else _LEGEND)
    return Map(pictures, legend, caption, columns, share), credit


def _grid(count: int, aspect: float, highest: float) -> tuple[int, float, float]:
    """How many maps stand in a row, and the width and the height of each."""
    # Even so it may come out a little smaller, which is better than blank on both its sides.
    if count == 1 and aspect * highest < 1.15 * _NARROW:
        return 1, _NARROW, min(_NARROW / aspect, highest + _LEGEND_HEIGHT)
    if count == 1:
        return 1, _ACROSS, float(np.clip(_ACROSS / aspect, _LOWEST, highest))
    beside, above = (_ACROSS + _GUTTER) / count - _GUTTER, highest / count - _CAPTION
    if above > beside / aspect:
        return 1, _ACROSS, above
    return count, beside, float(np.clip(beside / aspect, beside, highest - _CAPTION))


def _legend(material: Material, scenes: Sequence[ListedScene], drawing: Drawing, width: float) -> list[Image]:
    bars, keys = Column(width), Column(width)
    own_scales = len(scenes) > 1 and not isinstance(material.found, Answer)
    for scene in scenes if own_scales else scenes[:1]:
        bars.bars(scene, f", {scene.caption.partition(':')[0]}" if own_scales else "")
    names = [key for key in KEYS if any(key in each.keys for each in scenes)]
    keys.gap(0.05)
    for key in names:
        keys.key(key, scenes[0].colours.style)
    labels = [KEYS[key].label for key in names]
    if sites_in_view(drawing, counts := material.scores.matched):
        labels.append(keys.count_key(counts))
    legend = scenes[0].legends[scenes[0].kinds[-1]]
    scale = f"{legend.title}: {', '.join(text for _, text in legend.ticks)}"
    return [
        _image(column, words) for column, words in ((bars, scale), (keys, "; ".join(labels))) if column.height > 0.1
    ]


def _image(column: Column, words: str) -> Image:
    with canvas(column.width + 0.04, column.height) as page:
        column.draw(Sheet(page), 0.01, 0)
        return Image(saved(page, "svg", _DPI).decode(), drawable(words))


def _caption(material: Material, scenes: Sequence[ListedScene], drawing: Drawing, *, numbered: bool) -> str:
    result, network = material.results[0], material.today
    said = [f"{titles.subject(result, 'each plan' if len(material.results) > 1 else '')}."]
    if scenes[0].result.signed:
        said.append("Red is more and blue is less; the scale makes small changes show.")
    elif len(scenes) > 1:
        said.append("Each map has a scale of its own.")
    elif scenes[0].result.unit.passages:
        said.append("A trip that passes twice counts twice.")
    elif note := scenes[0].legends[scenes[0].kinds[-1]].note:
        said.append(f"{note}.")
    if two_way_streets(network).network is not None and "links" in scenes[0].kinds:
        said.append("Each direction is drawn apart." if material.look.directions else "Both directions are one line.")
    if numbered:
        said.append("Numbers in circles are the places listed below.")
    if is_cropped(drawing):
        said.append("The network goes on beyond the frame.")
    if network.report.attribution:
        said.append(f"Map data {network.report.attribution}.".replace("..", "."))
    return " ".join(said)
