"""The map as a PNG page: title, legend, leading places, scale and attribution."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rspcore.arrays import Floats
from rspcore.exports.canvas import INK, MUTED, RULE, canvas, drawable, png
from rspcore.exports.contents import Contents
from rspcore.exports.maps import Drawing, View, call_out, colour_bar
from rspcore.exports.scenes import Scene, scene
from rspcore.network import Network
from rspcore.places.layout import layout
from rspcore.results.colours import Scale
from rspcore.results.result import Result
from rspcore.results.scores import Scores, Trip
from rspcore.results.sweep import Sweep
from rspcore.results.wording import accuracy_phrase, beta_phrase, link_name, unbroken
from rspcore.settings import Plan, settings_of

# Lengths are in inches, measured from the top left corner of the page.
_MARGIN, _HEADER, _FOOTER, _SIDE, _BODY = 0.5, 1.4, 0.75, 3.7, 8.6
_DPI = 200
# Letters, as numbers would be taken for ranks.
_KEYS = "ABCDEFGHJK"
_WARNING = "#a3361b"


def png_bytes(contents: Contents, palette: str, scale: Scale, view: View | None) -> bytes:
    """One map with a side panel or, for a sweep, a small map for each β. The file holds the record."""
    record = {name.encode("ascii", "replace").decode()[:79]: text for name, text in contents.record().items()}
    contents = replace(contents, result=contents.result.two_way(), links=contents.links or contents.streets)
    drawing = Drawing(contents.network, view or _trip_view(contents.result))
    if isinstance(contents.result, Sweep):
        return _sweep_page(contents, drawing, palette, scale, record)
    shown = scene(contents.result, links=contents.links, palette=palette, scale=scale)
    across = min(max(_BODY * drawing.aspect, 5.5), 10.0)
    down = min(max(across / drawing.aspect, 6.2), _BODY)
    with canvas(across + _SIDE + 2.7 * _MARGIN, _HEADER + down + _FOOTER) as figure:
        _frame(figure, contents, shown.title)
        axes = _axes(figure, _MARGIN, _HEADER, across, down)
        drawing.draw(axes, shown.layer)
        drawing.scale_bar(axes)
        drawing.mark_plan(axes, contents.result.changes)
        call_out(axes, _side_panel(figure, contents, drawing, shown))
        return png(figure, _DPI, record)


def _trip_view(result: Result) -> View | None:
    """A frame round the places where a trip goes, which in a large city would otherwise be a speck."""
    if not isinstance(result, Trip) or not result.network.geographic:
        return None
    network = result.network
    points = layout(network)
    ends = [network.position_of(result.origin), network.position_of(result.destination)]
    used = np.concatenate([points[ends], points[result.nodes > 0.01 * result.nodes.max()]])
    margin = 0.25 * np.ptp(used, axis=0).max()
    if not 0 < 2 * np.ptp(used, axis=0).max() < np.ptp(points, axis=0).max():
        return None
    (west, south), (east, north) = used.min(axis=0) - margin, used.max(axis=0) + margin
    return west, south, east, north


def _sweep_page(contents: Contents, drawing: Drawing, palette: str, scale: Scale, record: dict[str, str]) -> bytes:
    sweep: Sequence[Scores] = contents.scores
    aspect = min(max(drawing.aspect, 0.6), 1.8)
    rows = max(1, round(math.sqrt(len(sweep) * aspect / 2)))
    columns = math.ceil(len(sweep) / rows)
    across = max(2.6, 10.0 / columns)
    down = min(across / aspect, _BODY) + 0.9
    with canvas(columns * across + 2 * _MARGIN, _HEADER + rows * down + _FOOTER) as figure:
        _frame(figure, contents, contents.result.title())
        for k, scores in enumerate(sweep):
            shown = scene(scores, links=contents.links, palette=palette, scale=scale)
            left, top = _MARGIN + across * (k % columns), _HEADER + down * (k // columns)
            axes = _axes(figure, left, top, across, down - 0.9)
            drawing.draw(axes, shown.layer)
            drawing.mark_plan(axes, scores.changes)
            bar = _axes(figure, left + 0.15, top + down - 0.6, across - 0.3, 0.09)
            ends = shown.ticks[:1] + shown.ticks[1:][-1:]
            colour_bar(bar, shown.layer.stops, ends, beta_phrase(drawing.network, scores.beta))
        _text(figure, figure.get_figwidth() - _MARGIN, 1.02, shown.legend, color=MUTED, ha="right")
        return png(figure, _DPI, record)


def _frame(figure: Figure, contents: Contents, subtitle: str) -> None:
    """The heading and the footer."""
    network, (width, height) = contents.network, figure.get_size_inches()
    title = _clipped(drawable(network.name or "Network"), int(5.5 * (width - 2 * _MARGIN)))
    _text(figure, _MARGIN, 0.7, title, size=20, weight="bold")
    _text(figure, _MARGIN, 1.02, subtitle, size=12.5, color=MUTED)
    if not all(scores.exact for scores in contents.scores):
        accuracy = accuracy_phrase(*contents.scores)
        _text(figure, _MARGIN, 1.27, f"{accuracy[0].upper()}{accuracy[1:]}.", size=9, color=_WARNING)
    _rule(figure, _MARGIN, width - _MARGIN, height - 0.62)
    method = "Randomized Shortest Paths betweenness (Kivimäki et al., 2016), computed with rsp-dashboard."
    credit = drawable(network.report.attribution)
    for line, text in enumerate([credit, method] if credit else [method]):
        _text(figure, _MARGIN, height - 0.42 + 0.17 * line, text, size=8, color=MUTED)


def _side_panel(figure: Figure, contents: Contents, drawing: Drawing, shown: Scene) -> list[tuple[str, Floats]]:
    """Draw the legend, the list of leaders and the findings; return the marks that the map needs for them."""
    right = figure.get_figwidth() - _MARGIN
    left, y = right - _SIDE, _HEADER + 0.35
    if shown.ticks:
        colour_bar(_axes(figure, left, y, _SIDE, 0.16), shown.layer.stops, shown.ticks, shown.legend)
        y += 0.8

    marks, notes = [], [*contents.findings(), *_conditions(contents)]
    if isinstance(contents.result, Trip):
        ends = {"A": contents.result.origin, "B": contents.result.destination}
        marks = [(letter, drawing.points[drawing.network.position_of(node)]) for letter, node in ends.items()]
    else:
        named = list(islice(_named(drawing, shown), len(_KEYS[: contents.top])))
        for key, (name, position, spot) in zip(_KEYS, named, strict=False):
            if not marks:
                _text(figure, left, y, shown.heading, size=9.5, weight="bold")
                y += 0.1
            value = shown.figure(position)
            _rule(figure, left, right, y)
            _text(figure, left + 0.03, y + 0.19, key, size=8.5, weight="bold")
            _text(figure, left + 0.28, y + 0.19, _clipped(name, 47 - len(value)), size=8.5)
            _text(figure, right, y + 0.19, value, size=8.5, color=MUTED, ha="right")
            marks.append((key, spot))
            y += 0.29
        y += 0.3
        if [position for _, position, _ in named] != shown.leaders[: len(named)].tolist():
            notes.append("The list has each name on the map once, at its best.")

    for note in [*notes, drawing.network.summary()[0].removeprefix("Kept ")]:
        for line in textwrap.wrap(unbroken(drawable(note)), 56, max_lines=4, placeholder=" …"):
            _text(figure, left, y, line, size=8.5, color=MUTED)
            y += 0.17
        y += 0.08
    return marks


def _conditions(contents: Contents) -> list[str]:
    """What a reader must know so as not to take the map for all trips on the open network."""
    record, changes = contents.record(), contents.result.changes
    notes = [f"{name.replace('_', ' ').capitalize()}: {record[name]}." for name in settings_of(Plan) if name in record]
    if changes is not None:
        marked = {
            "✖ marks what is closed.": changes.closed,
            "An arrow marks the one direction left open.": changes.one_way,
            "A dashed outline marks an added link.": changes.added,
            "A dotted outline marks a changed cost.": changes.factor != 1,
        }
        notes += [note for note, links in marked.items() if links.any()]
    if any(name.startswith(("source_", "target_")) for name in record):
        notes.append("Trips are weighted by their origins or destinations.")
    return notes


def _named(drawing: Drawing, shown: Scene) -> Iterator[tuple[str, int, Floats]]:
    """The name, position and spot of the leaders in view, each name once, or one road would be all."""
    seen = set()
    for position in shown.leaders.tolist():
        spot = drawing.anchor(position, links=shown.layer.links)
        name = _name(drawing.network, position, shown.layer.links)
        if name not in seen and len(drawing.shows(spot[None])):
            seen.add(name)
            yield name, position, spot


def _name(network: Network, position: int, links: bool) -> str:
    if not links:
        plain = f"Node {network.nodes[position]}" if network.geographic else str(network.nodes[position])
        return drawable(network.labels[position] or plain, instead=plain)
    start, end = network.source[position], network.target[position]
    plain = f"{network.nodes[start]} {'→' if network.directed else '–'} {network.nodes[end]}"
    nearby = network.labels[start] or network.labels[end]
    if nearby and network.geographic and not network.link_labels[position]:
        return drawable(f"Unnamed link, {nearby}", instead=plain)
    return drawable(link_name(network, position), instead=plain)


def _clipped(text: str, letters: int) -> str:
    return text if len(text) <= letters else text[: letters - 1].rstrip() + "…"


def _axes(figure: Figure, left: float, top: float, across: float, down: float) -> Axes:
    width, height = figure.get_size_inches()
    return figure.add_axes((left / width, 1 - (top + down) / height, across / width, down / height))


def _text(
    figure: Figure,
    x: float,
    y: float,
    text: str,
    *,
    size: float = 10,
    weight: str = "normal",
    color: str = INK,
    ha: str = "left",
) -> None:
    width, height = figure.get_size_inches()
    figure.text(x / width, 1 - y / height, text, size=size, weight=weight, color=color, ha=ha)


def _rule(figure: Figure, left: float, right: float, y: float) -> None:
    width, height = figure.get_size_inches()
    figure.add_artist(Line2D([left / width, right / width], [1 - y / height] * 2, color=RULE, linewidth=0.6))
