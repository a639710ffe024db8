"""The map as a page in PNG, SVG or PDF: title, legend, leading places, scale and attribution."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from rspcore.analysis import Answer, Effect
from rspcore.counts.result import Fit
from rspcore.exports import notes, titles
from rspcore.exports.canvas import INK, canvas, drawable, saved
from rspcore.exports.chart import Badge, basemap_under, chart, end_badges
from rspcore.exports.contents import Contents
from rspcore.exports.count_marks import sites_in_view
from rspcore.exports.framing import frame, is_cropped, widen
from rspcore.exports.landmarks import by_landmarks
from rspcore.exports.look import Look
from rspcore.exports.scenes import Leader, ListedScene, chosen_view, scenes, trip_ends
from rspcore.exports.sheet import Column, Sheet
from rspcore.results.maps.geometry import Drawing
from rspcore.results.maps.style import KEYS
from rspcore.results.scores import Result
from rspcore.results.wording import beta_phrase

# In inches.
_MARGIN, _SIDE, _BODY, _GUTTER = 0.5, 3.7, 8.6, 0.3
_DPI = 200
# Letters, as numbers would be taken for ranks.
_LETTERS = "ABCDEFGHJK"
_WARNING = "#a3361b"


def picture_bytes(contents: Contents, look: Look, kind: str) -> bytes:
    """One map or several, and a column that explains them. The file holds the record."""
    shown, view = scenes(contents, look), chosen_view(contents.result, look)
    drawing = Drawing(contents.network, view)
    listed = _listed(contents, drawing, shown)
    if view is None:
        frame(drawing, [contents.result], [badge.spot for _, badge in listed])
    columns, across, down = _grid(len(shown), drawing.aspect)
    width = columns * (across + _GUTTER) + _SIDE + 2 * _MARGIN
    widen(drawing, across / down)

    header, footer, side = _header(contents, look, width), Column(width - 2 * _MARGIN), Column(_SIDE)
    badges = [*end_badges(drawing, contents.result), *(badge for _, badge in listed)]
    _explain(side, contents, look, drawing, shown, listed)
    if len(shown) == 1 and side.height > down:
        widen(drawing, across / (down := min(side.height, 1.5 * across)))
    tiles, credit = basemap_under(drawing, look, across)
    cropped = "The network goes on beyond the frame." if is_cropped(drawing) else ""
    footer.words(" ".join([*notes.reading(contents, look), cropped]), size=7.5)
    for line in (*notes.inputs(contents), _method(contents), contents.network.report.attribution, credit):
        footer.words(line, size=7.5)
    above, below = zip(*(_captions(scene, across, several=len(shown) > 1) for scene in shown), strict=True)
    head = max(each.height for each in above)
    row = head + down + max(each.height for each in below)
    top = _MARGIN + header.height
    bottom = top + max(math.ceil(len(shown) / columns) * row, side.height) + 0.15

    with canvas(width, bottom + footer.height + 0.4) as figure:
        sheet = Sheet(figure)
        header.draw(sheet, _MARGIN, _MARGIN - 0.15)
        side.draw(sheet, width - _MARGIN - _SIDE, top)
        footer.draw(sheet, _MARGIN, bottom)
        for k, scene in enumerate(shown):
            x, y = _MARGIN + (across + _GUTTER) * (k % columns), top + row * (k // columns)
            above[k].draw(sheet, x, y)
            below[k].draw(sheet, x, y + head + down)
            sheet.box(x, y + head, across, down)
            chart(sheet.axes(x, y + head, across, down), drawing, scene, tiles, badges)
        return saved(figure, kind, _DPI, {"title": _title(contents, look), **contents.record()})


def _grid(count: int, aspect: float) -> tuple[int, float, float]:
    """How many maps stand in a row, and the width and the height of each."""
    if count == 1:
        across = min(max(_BODY * aspect, 6.5), 10.0)
        return 1, across, min(max(across / aspect, 4.5), _BODY)
    aspect = min(max(aspect, 0.6), 1.8)
    columns = math.ceil(count / max(1, round(math.sqrt(count * aspect / 2)))) if count > 2 else 2
    across = max(3.0, 11.0 / columns)
    return columns, across, min(across / aspect, _BODY)


def _title(contents: Contents, look: Look) -> str:
    return " ".join((look.title or "").split()) or titles.question(contents.result, links=contents.kinds[0] != "nodes")


def _header(contents: Contents, look: Look, width: float) -> Column:
    header, result = Column(width - 2 * _MARGIN), contents.result
    header.words(_title(contents, look), size=18, weight="bold", color=INK)
    header.words(titles.subject(result), size=12)
    header.gap(0.06)
    for line in (*notes.plans(result), _headline(result)):
        header.words(line, size=10.5, color=INK)
    header.gap(0.04)
    header.words(notes.caveat(contents), size=9, color=_WARNING)
    return header


def _headline(result: Result) -> str:
    against_today = isinstance(result, Effect) and result.after.changes and not result.before.changes
    return Answer.of(result).headline if isinstance(result, Effect) and against_today else ""


def _method(contents: Contents) -> str:
    result = contents.result
    setting = f"{result.title()}."
    if isinstance(result, Fit):
        setting = result.trips_description()[0]
    elif isinstance(result, Effect):
        setting = f"{result.after.quantity.heading()} at {beta_phrase(result.network, result.after.beta)}."
    return f"Method: {notes.travellers(contents)}. {setting} {notes.METHOD}"


def _captions(scene: ListedScene, across: float, *, several: bool) -> tuple[Column, Column]:
    """What stands over and under each of several maps. Each has a scale of its own."""
    above, below = Column(across), Column(across)
    if several:
        above.words(scene.caption, size=10.5, weight="bold", color=INK)
        below.bars(scene)
        below.gap(0.2)
    return above, below


def _listed(contents: Contents, drawing: Drawing, shown: Sequence[ListedScene]) -> list[tuple[Leader, Badge]]:
    """The leaders in view and their spots. A trip has its ends marked instead, and several maps have no list."""
    scene, kind = shown[0], contents.kinds[0]
    if len(shown) > 1 or trip_ends(contents.result):
        return []

    def badge(leader: Leader, letter: str = "") -> Badge:
        position = leader.position if kind == "nodes" else int(scene.arcs(np.array([leader.position]))[0])
        return Badge.at(drawing, letter, position, kind != "nodes")

    in_view: Iterator[Leader] = (each for each in scene.leaders(kind) if len(drawing.shows(badge(each).spot[None])))
    in_view = by_landmarks(scene.result, in_view, kind != "nodes")
    return [(each, badge(each, letter)) for letter, each in zip(_LETTERS[: contents.top], in_view, strict=False)]


def _explain(
    side: Column,
    contents: Contents,
    look: Look,
    drawing: Drawing,
    shown: Sequence[ListedScene],
    listed: Sequence[tuple[Leader, Badge]],
) -> None:
    """Fill the column with the legend, the leaders and the findings."""
    scene, kind = shown[0], contents.kinds[0]
    if len(shown) == 1:
        side.bars(scene)
    else:
        side.words("Each map has a scale of its own.")
    side.words(scene.legends[scene.kinds[-1]].note)
    side.gap(0.1)
    for key in (key for key in KEYS if any(key in each.keys for each in shown)):
        side.key(key, scene.colours.style)
    if sites_in_view(drawing, counts := contents.scores[-1].matched):
        side.count_key(counts)
    side.gap(0.15)

    side.words(scene.heading(kind) if listed else "", size=9.5, weight="bold", color=INK)
    for leader, badge in listed:
        ids = titles.ids_of(scene.result.network, leader.position, kind != "nodes")
        side.row(badge.text, drawable(leader.name, instead=ids), leader.figure, leader.detail)
    side.gap(0.2 if listed else 0)
    for note in notes.findings(contents, look):
        side.words(note)
        side.gap(0.07)
