"""Results as Plotly heat maps, for notebooks."""

import html
import textwrap
from collections.abc import Sequence
from itertools import compress
from typing import Any, cast

import numpy as np
import plotly.graph_objects as go

from rspcore.results.colours import Scale
from rspcore.results.mapped import Mapped
from rspcore.results.maps.geometry import Drawing, broken, middles
from rspcore.results.maps.marks import Dots, Mark, Marks, Stroke, key_marks
from rspcore.results.maps.scene import Scene
from rspcore.results.maps.style import KEYS, SIGNS
from rspcore.results.wording import drawn_names
from rspcore.settings import text_of

# The marks are sized for a map of about this width and height, as Plotly keeps them the same at every zoom.
_ROOM = (800, 500)
_LETTERS_A_LINE = 110
_SYMBOLS = {"cross": "x", "arrow": "triangle-up"}


def heat_map(stops: Sequence[tuple[float, Mapped]], subtitle: str, *, links: bool, palette: str, scale: str) -> Any:
    """The map of one result, or of each β of a sweep with a slider."""
    first = stops[0][1]
    scenes = [Scene(each, "links" if links else "nodes", palette, cast(Scale, scale)) for _, each in stops]
    drawing, style = Drawing(first.network), scenes[0].colours.style
    pixels = float((_ROOM / (drawing.high - drawing.low)).min())
    marks = [list(Marks(drawing, scene.colours, pixels, drawing.low, drawing.high)) for scene in scenes]
    # The frames of a slider must have the same traces.
    used = [any(len(mark[0]) for mark in alike) for alike in zip(*marks, strict=True)]
    keys = [_key(style, name) for name in KEYS if any(name in scene.keys for scene in scenes)]
    frames = [
        [*map(_trace, compress(each, used)), *keys, _hover(scene, drawing)]
        for scene, each in zip(scenes, marks, strict=True)
    ]
    ink = style["keys"]["closed"]["colour"]
    lines = [_inert(line) for line in textwrap.wrap(subtitle, _LETTERS_A_LINE)]
    figure = go.Figure(frames[0]).update_layout(
        title={"text": _inert(first.title()), "subtitle": {"text": "<br>".join(lines)}, "y": 0.96, "yanchor": "top"},
        template="plotly_white",
        plot_bgcolor=style["halo"],
        showlegend=bool(keys),
        legend={"orientation": "h", "x": 0, "y": 0, "yanchor": "bottom", "bgcolor": style["halo"], "font_color": ink},
        xaxis={"visible": False},
        yaxis={"visible": False, "scaleanchor": "x"},
        margin={"l": 10, "r": 10, "t": 54 + 16 * len(lines), "b": 30},
        height=600,
    )
    if credit := first.network.report.attribution:
        place = {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "xanchor": "right", "yanchor": "top"}
        figure.add_annotation(text=_inert(credit), showarrow=False, font_size=10, **place)
    return _with_slider(figure, stops, frames) if len(stops) > 1 else figure


def _with_slider(figure: Any, sweep: Sequence[tuple[float, Mapped]], frames: Sequence[list[Any]]) -> Any:
    figure.frames = [
        go.Frame(data=traces, name=str(k), layout={"title.text": _inert(each.title())})
        for k, ((_, each), traces) in enumerate(zip(sweep, frames, strict=True))
    ]
    at_once = {"mode": "immediate", "frame": {"duration": 0}, "transition": {"duration": 0}}
    steps = [
        {"label": text_of(beta).replace("inf", "∞"), "method": "animate", "args": [[str(k)], at_once]}
        for k, (beta, _) in enumerate(sweep)
    ]
    return figure.update_layout(sliders=[{"steps": steps, "currentvalue": {"prefix": "β = "}}])


def _trace(mark: Mark) -> Any:
    if isinstance(mark, Stroke):
        x, y = broken(mark.lines).T
        dash = ",".join(f"{part:.3g}px" for part in mark.dash) or "solid"
        # Plotly takes no opacity in a colour of hexadecimal digits.
        line = {"color": mark.colour[:7], "width": mark.width, "dash": dash}
        opacity = int(mark.colour[7:] or "ff", 16) / 255
        return go.Scatter(x=x, y=y, mode="lines", line=line, opacity=opacity, hoverinfo="skip", showlegend=False)
    marker: dict[str, Any] = {"opacity": 1, "line": {"color": mark.edge or None, "width": mark.rim if mark.edge else 0}}
    if isinstance(mark, Dots):
        marker |= {"color": mark.fills, "size": mark.diameters}
    else:
        angle, size = 90 - np.angle(mark.headings, deg=True), 2 * max(SIGNS[mark.sign]) * np.abs(mark.headings)
        marker |= {"color": mark.colour, "symbol": _SYMBOLS[mark.sign], "angle": angle, "size": size}
    x, y = mark.points.T
    return go.Scatter(x=x, y=y, mode="markers", marker=marker, hoverinfo="skip", showlegend=False)


def _key(style: dict[str, Any], name: str) -> Any:
    """An entry of the legend, which draws nothing on the map."""
    line, *over = map(_trace, key_marks(style, name, 1))
    if KEYS[name].sign:
        line.update(mode="lines+markers", marker=over[0].marker)
    return line.update(x=[None], y=[None], name=KEYS[name].label, showlegend=True)


def _hover(scene: Scene, drawing: Drawing) -> Any:
    """Unseen markers carry the hover text and the colour bar. A link's is at its middle."""
    (kind,) = scene.kinds
    legend, bar, links = scene.legends[kind], scene.bar(kind), kind == "links"
    shown, readings = np.flatnonzero(np.isfinite(legend.place)), scene.result.readings(links)
    x, y = (middles(drawing.lines.take(scene.arcs(shown))) if links else drawing.points[shown]).T
    edges = np.clip((np.arange(len(bar) + 1) - 0.5) / (len(bar) - 1), 0, 1)
    ticks = {"tickvals": [at for at, _ in legend.ticks], "ticktext": [_inert(text) for _, text in legend.ticks]}
    marker = {
        "color": legend.place[shown],
        "colorscale": [(edge, colour) for k, colour in enumerate(bar) for edge in edges[k : k + 2]],
        **{"cmin": 0, "cmax": 1, "opacity": 0},
        "colorbar": {**ticks, "thickness": 12, "title": {"text": _inert(legend.title), "side": "right"}},
    }
    names = drawn_names(scene.result.network, scene.whole, links)
    text = [f"{_inert(names[k])}<br>{_inert(readings[k])}" for k in shown.tolist()]
    return go.Scatter(x=x, y=y, mode="markers", marker=marker, hovertext=text, hoverinfo="text", showlegend=False)


def _inert(text: str) -> str:
    """Plotly reads its texts as a kind of HTML, in which it does not decode quotes."""
    return html.escape(text, quote=False)
