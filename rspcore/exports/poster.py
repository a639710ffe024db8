"""The map as a page in PNG, SVG or PDF: title, legend, leading places, scale and attribution."""

import math
import warnings
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import DownloadError
from rspcore.exports import notes
from rspcore.exports.basemap import Basemap, basemap, tile_template
from rspcore.exports.canvas import INK, canvas, drawable, saved
from rspcore.exports.contents import Contents
from rspcore.exports.furniture import call_out, scale_bar
from rspcore.exports.look import Look
from rspcore.exports.maps import Pane
from rspcore.exports.scenes import Leader, ListedScene, drawing_of, each_name_once, scenes, trip_ends
from rspcore.exports.sheet import Column, Sheet
from rspcore.results.maps.geometry import Drawing, middles
from rspcore.results.maps.style import KEYS

# In inches.
_MARGIN, _SIDE, _BODY, _GUTTER = 0.5, 3.7, 8.6, 0.3
_DPI = 200
# Tiles are made for screens, and their lettering would be too small at the page's own resolution.
_TILE_DPI = 130
# Letters, as numbers would be taken for ranks.
_LETTERS = "ABCDEFGHJK"
_WARNING = "#a3361b"


def picture_bytes(contents: Contents, look: Look, kind: str) -> bytes:
    """One map or several, and a column that explains them. The file holds the record."""
    shown = scenes(contents, look)
    drawing = drawing_of(contents, look)
    columns, across, down = _grid(len(shown), drawing.aspect)
    width = columns * (across + _GUTTER) + _SIDE + 2 * _MARGIN
    tiles, credit = _basemap(drawing, look, across, down)

    header, footer, side = _header(contents, look, width), Column(width - 2 * _MARGIN), Column(_SIDE)
    for line in (contents.network.report.attribution, credit, notes.METHOD):
        footer.words(line, size=8)
    marks = _explain(side, contents, look, drawing, shown)
    above, below = zip(*(_captions(scene, across, several=len(shown) > 1) for scene in shown), strict=True)
    head = max(each.height for each in above)
    row = head + down + max(each.height for each in below)
    top = _MARGIN + header.height
    bottom = top + max(math.ceil(len(shown) / columns) * row, side.height) + 0.15

    with canvas(width, bottom + footer.height + 0.4) as figure:
        sheet = Sheet(figure)
        header.draw(sheet, _MARGIN, _MARGIN - 0.15)
        side.draw(sheet, width - _MARGIN - _SIDE, top)
        sheet.rule(_MARGIN, width - _MARGIN, bottom)
        footer.draw(sheet, _MARGIN, bottom + 0.1)
        for k, scene in enumerate(shown):
            x, y = _MARGIN + (across + _GUTTER) * (k % columns), top + row * (k // columns)
            above[k].draw(sheet, x, y)
            below[k].draw(sheet, x, y + head + down)
            pane = Pane(drawing, sheet.axes(x, y + head, across, down), scene.colours)
            if tiles is not None:
                pane.lay(tiles)
            call_out(pane, marks)
            if not k:
                scale_bar(pane)
        return saved(figure, kind, _DPI, {"title": notes.heading(contents, look), **contents.record()})


def _grid(count: int, aspect: float) -> tuple[int, float, float]:
    """How many maps stand in a row, and the width and the height of each."""
    if count == 1:
        across = min(max(_BODY * aspect, 5.5), 10.0)
        return 1, across, min(max(across / aspect, 6.2), _BODY)
    aspect = min(max(aspect, 0.6), 1.8)
    columns = math.ceil(count / max(1, round(math.sqrt(count * aspect / 2)))) if count > 2 else 2
    across = max(3.0, 11.0 / columns)
    return columns, across, min(across / aspect, _BODY)


def _basemap(drawing: Drawing, look: Look, across: float, down: float) -> tuple[Basemap | None, str]:
    """The basemap and its credit, or none and the reason."""
    if not look.tiles or not tile_template(look.tiles):
        return None, ""
    reason = "This network has no longitudes and latitudes."
    if drawing.network.geographic:
        size = np.array([across, down])
        middle, half = (drawing.low + drawing.high) / 2, size * ((drawing.high - drawing.low) / size).max() / 2
        try:
            found = basemap(look.tiles, middle - half, middle + half, across * _TILE_DPI)
        except DownloadError as error:
            reason = f"{str(error).partition(';')[0].removesuffix('.')}."
        else:
            return found, found.credit
    (look.notify or warnings.warn)(f"The map has no basemap. {reason}")
    return None, "Drawn without a basemap, as none could be had."


def _header(contents: Contents, look: Look, width: float) -> Column:
    header = Column(width - 2 * _MARGIN)
    header.words(notes.heading(contents, look), size=20, lines=4, weight="bold", color=INK)
    header.words(contents.result.title(), size=12)
    header.words(notes.travellers(contents), size=10)
    header.words(notes.caveat(contents), size=9, lines=20, color=_WARNING)
    return header


def _captions(scene: ListedScene, across: float, *, several: bool) -> tuple[Column, Column]:
    """What stands over and under each of several maps. Each has a scale of its own."""
    above, below = Column(across), Column(across)
    if several:
        above.words(scene.caption, size=10.5, weight="bold", color=INK)
        below.bars(scene)
        below.gap(0.2)
    return above, below


def _explain(
    side: Column, contents: Contents, look: Look, drawing: Drawing, shown: Sequence[ListedScene]
) -> list[tuple[str, Floats]]:
    """Fill the column with the legend, the leaders and the notes; return the marks that the map needs for them."""
    scene, kind, said = shown[0], contents.kinds[0], notes.notes(contents, look)
    if len(shown) == 1:
        side.bars(scene)
    else:
        side.words("Each map has a scale of its own.")
    side.words(scene.legends[scene.kinds[-1]].note)
    side.gap(0.1)
    for key in (key for key in KEYS if any(key in each.keys for each in shown)):
        side.key(key, scene.colours.style)
    side.gap(0.15)

    marks = []
    if ends := trip_ends(contents.result):
        marks = list(zip("AB", drawing.points[ends], strict=True))
    elif len(shown) == 1:
        named = list(islice(_in_view(drawing, scene, kind), len(_LETTERS[: contents.top])))
        side.words(scene.heading(kind) if named else "", size=9.5, weight="bold", color=INK)
        for letter, (leader, spot) in zip(_LETTERS, named, strict=False):
            plain = f"{kind[:-1].capitalize()} {_ids(scene, leader.position, kind)}"
            side.row(letter, drawable(leader.name, instead=plain), leader.figure, leader.detail)
            marks.append((letter, spot))
        if [each.position for each, _ in named] != [each.position for each in islice(scene.leaders(kind), len(named))]:
            said.insert(0, "The list has each name on the map once, at its best.")
        side.gap(0.2)
    for note in said:
        side.words(note, lines=8)
        side.gap(0.07)
    return marks


def _in_view(drawing: Drawing, scene: ListedScene, kind: str) -> Iterator[tuple[Leader, Floats]]:
    """The leaders in view and their spots."""

    def spot(leader: Leader) -> Floats:
        if kind == "nodes":
            return np.asarray(drawing.points[leader.position])
        return np.asarray(middles(drawing.lines.take(scene.arcs(np.array([leader.position]))))[0])

    for leader in each_name_once(each for each in scene.leaders(kind) if len(drawing.shows(spot(each)[None]))):
        yield leader, spot(leader)


def _ids(scene: ListedScene, position: int, kind: str) -> str:
    network = scene.result.network
    ends = [position] if kind == "nodes" else [network.source[position], network.target[position]]
    return " – ".join(str(network.nodes[end]) for end in ends)
