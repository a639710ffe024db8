"""A page measured in inches from its top left corner, and the column of legends and notes beside a map."""

import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from rspcore.counts.counts import Counts
from rspcore.exports.canvas import MUTED, RULE, drawable
from rspcore.exports.count_marks import diamonds
from rspcore.exports.furniture import colour_bar, key_sample
from rspcore.results.colours import Ticks
from rspcore.results.maps.scene import Scene
from rspcore.results.wording import unbroken


class Sheet:
    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self.width, self.height = figure.get_size_inches()

    def axes(self, left: float, top: float, across: float, down: float) -> Axes:
        box = left / self.width, 1 - (top + down) / self.height, across / self.width, down / self.height
        return self.figure.add_axes(box)

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        self.figure.text(x / self.width, 1 - y / self.height, text, **style)

    def rule(self, left: float, right: float, y: float) -> None:
        ends = [left / self.width, right / self.width], [1 - y / self.height] * 2
        self.figure.add_artist(Line2D(*ends, color=RULE, linewidth=0.6))

    def box(self, left: float, top: float, across: float, down: float) -> None:
        corner, size = (left / self.width, 1 - (top + down) / self.height), (across / self.width, down / self.height)
        self.figure.add_artist(Rectangle(corner, *size, fill=False, edgecolor=RULE, linewidth=0.6))


class Column:
    """Blocks one under another. They are drawn later, as the page must be tall enough for them."""

    def __init__(self, width: float) -> None:
        self.width, self.height = width, 0.0
        self._blocks: list[tuple[float, Callable[[Sheet, float, float], None]]] = []

    def draw(self, sheet: Sheet, left: float, top: float) -> None:
        for down, block in self._blocks:
            block(sheet, left, top + down)

    def _add(self, height: float, block: Callable[[Sheet, float, float], None]) -> None:
        self._blocks.append((self.height, block))
        self.height += height

    def gap(self, height: float) -> None:
        self.height += height

    def words(self, text: str, *, size: float = 8.5, lines: int | None = None, **style: Any) -> None:
        # A letter is about 0.56 of the font's size wide, and a bold one 0.66.
        letters = int(72 * self.width / size / (0.66 if "weight" in style else 0.56))
        for line in textwrap.wrap(unbroken(drawable(text)), letters, max_lines=lines, placeholder=" …"):
            self._line(line, size, {"color": MUTED, **style})

    def _line(self, line: str, size: float, style: dict[str, Any]) -> None:
        self._add(size / 52, lambda sheet, x, y: sheet.text(x, y + size / 72, line, size=size, **style))

    def bars(self, scene: Scene, more: str = "") -> None:
        """A colour bar for the links, the nodes or each, which says whose it is if there are both."""
        for kind in reversed(scene.kinds):
            if (legend := scene.legends[kind]).ticks:
                title = legend.title + (f", {kind}" if len(scene.kinds) > 1 else "") + more
                self._bar(
                    scene.bar(kind),
                    legend.ticks,
                    textwrap.shorten(drawable(title), round(13.5 * self.width), placeholder=" …"),
                )

    def _bar(self, bands: list[str], ticks: Ticks, title: str) -> None:
        def draw(sheet: Sheet, x: float, y: float) -> None:
            colour_bar(sheet.axes(x, y + 0.24, self.width, 0.13), bands, ticks, title)

        self._add(0.66, draw)

    def key(self, key: str, style: dict[str, Any]) -> None:
        def draw(sheet: Sheet, x: float, y: float) -> None:
            key_sample(sheet.axes(x, y, 0.42, 0.17), key, style)
            sheet.text(x + 0.52, y + 0.13, style["keys"][key]["label"], size=8.5)

        self._add(0.21, draw)

    def count_key(self, counts: Counts) -> str:
        """Add the key for counts, and return its label."""
        label = "Simulated count" if counts.simulated else "Count"
        if all(match.how == "junction" for match in counts.used):
            label += " of a whole junction"

        def draw(sheet: Sheet, x: float, y: float) -> None:
            diamonds(axes := sheet.axes(x, y, 0.42, 0.17), np.zeros((1, 2)))
            axes.set_axis_off()
            sheet.text(x + 0.52, y + 0.13, label, size=8.5)

        self._add(0.21, draw)
        return label

    def row(self, letter: str, name: str, figure: str, detail: str = "") -> None:
        lines = textwrap.wrap(name, 46 - len(figure), max_lines=3, placeholder="…") or [""]

        def draw(sheet: Sheet, x: float, y: float) -> None:
            sheet.rule(x, x + self.width, y)
            sheet.text(x + 0.03, y + 0.18, letter, size=8.5, weight="bold")
            for k, line in enumerate(lines):
                sheet.text(x + 0.28, y + 0.18 + 0.15 * k, line, size=8.5)
            sheet.text(x + self.width, y + 0.18, figure, size=8.5, color=MUTED, ha="right")
            if detail:
                sheet.text(x + 0.28, y + 0.17 + 0.15 * len(lines), drawable(detail), size=7.5, color=MUTED)

        self._add(0.12 + 0.15 * len(lines) + 0.13 * bool(detail), draw)
