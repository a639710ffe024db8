"""Results as Plotly heat maps, for notebooks."""

import html
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from rspcore.arrays import Mask
from rspcore.places.layout import flat_layout, link_shapes
from rspcore.results import colours
from rspcore.results.geometry import broken, flat_shapes, middles
from rspcore.results.legend import KEYS, colouring, keys_of, marked_links
from rspcore.results.result import Result
from rspcore.results.scores import Scores
from rspcore.results.wording import drawn_name, travellers_phrase
from rspcore.settings import text_of
from rspcore.shapes import Shapes

# A Plotly line has one colour, so links are drawn in this many bands.
_BANDS = 16
_UNDER = {"margin": {"width": 1}, "added": {"width": 9}, "cost": {"width": 9, "dash": "3px,3px"}}
_OVER = {"closed": {"width": 2.5, "dash": "4px,3px"}}


def heat_map(result: Result, *, links: bool, palette: str, scale: str) -> Any:
    figure = go.Figure(_traces(result, links, palette, scale))
    trust = [each.prediction.trust for each in result.computations[:1] if each.prediction]
    subtitle = ". ".join([travellers_phrase(result), *trust])
    figure.update_layout(
        title={"text": _inert(result.title()), "subtitle": {"text": _inert(subtitle)}},
        template="plotly_white",
        showlegend=bool(keys_of(result)),
        legend={"orientation": "h", "x": 0, "y": 0, "yanchor": "bottom"},
        xaxis={"visible": False},
        yaxis={"visible": False, "scaleanchor": "x"},
        margin={"l": 10, "r": 10, "t": 70, "b": 30},
        height=600,
    )
    if credit := result.network.report.attribution:
        place = {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "xanchor": "right", "yanchor": "top"}
        figure.add_annotation(text=_inert(credit), showarrow=False, font_size=10, **place)
    return figure


def heat_maps(sweep: Sequence[Scores], *, links: bool, palette: str, scale: str) -> Any:
    figure = heat_map(sweep[0], links=links, palette=palette, scale=scale)
    figure.frames = [
        go.Frame(data=_traces(each, links, palette, scale), name=str(k), layout={"title.text": _inert(each.title())})
        for k, each in enumerate(sweep)
    ]
    at_once = {"mode": "immediate", "frame": {"duration": 0}, "transition": {"duration": 0}}
    steps = [
        {"label": text_of(scores.beta).replace("inf", "∞"), "method": "animate", "args": [[str(k)], at_once]}
        for k, scores in enumerate(sweep)
    ]
    return figure.update_layout(sliders=[{"steps": steps, "currentvalue": {"prefix": "β = "}}])


def _traces(whole: Result, links: bool, palette: str, scale: str) -> list[Any]:
    result = whole.two_way()
    network, marked = result.network, marked_links(result)
    shapes, legend = flat_shapes(network, link_shapes(network)), colouring(result, links, cast(colours.Scale, scale))
    stops = colours.DIVERGING if result.signed else colours.palette_stops(palette)
    coloured = np.isfinite(legend.place)

    def strength(place: Any) -> Any:
        return np.abs(2 * place - 1) if result.signed else place

    def keyed(styles: dict[str, Any]) -> list[Any]:
        return [_lines(shapes, marked[k], k, color=KEYS[k].light, **styles[k]) for k in styles if k in marked]

    traces = keyed(_UNDER)
    if network.backdrop is not None and len(network.backdrop):
        left_out, every = flat_shapes(network, network.backdrop), np.ones(len(network.backdrop), bool)
        traces.insert(0, _lines(left_out, every, "left_out", color=KEYS["left_out"].light, width=1, dash="4px,2px"))
    plain = result.coloured(True) & ~coloured if links else result.coloured(True)
    traces.append(_lines(shapes, plain, color=KEYS["low"].light, width=0.7))
    if links:
        band, centres = np.minimum(legend.place * _BANDS, _BANDS - 1) // 1, (np.arange(_BANDS) + 0.5) / _BANDS
        tints = sample_colorscale(stops, centres)
        for k in np.argsort(strength(centres), kind="stable").tolist():
            traces.append(_lines(shapes, band == k, color=tints[k], width=1 + 3.5 * strength(centres[k])))
    traces += keyed(_OVER)
    if result.changes and "one_way" in marked:
        traces.append(_arrows(shapes.turned(result.changes.one_way < 0).take(np.flatnonzero(marked["one_way"]))))

    # Markers carry the hover text and the legend. A link's is unseen, at its middle.
    shown = np.flatnonzero(coloured)
    shown = shown[np.argsort(strength(legend.place[shown]), kind="stable")]
    x, y = (middles(shapes) if links else flat_layout(network))[shown].T
    ticks = {"tickvals": [at for at, _ in legend.ticks], "ticktext": [_inert(text) for _, text in legend.ticks]}
    marker = {
        "color": legend.place[shown],
        "colorscale": list(stops),
        "cmin": 0,
        "cmax": 1,
        "size": 0.1 if links else 6 + 8 * strength(legend.place[shown]),
        "line": {"width": 0 if links else 0.5, "color": KEYS["low"].light},
        "opacity": 1,
        "colorbar": {**ticks, "thickness": 12, "title": {"text": _inert(legend.title), "side": "right"}},
    }
    readings = result.readings(links)
    names = (drawn_name(network, whole.network, k, links) for k in shown.tolist())
    text = [f"{_inert(name)}<br>{_inert(readings[k])}" for name, k in zip(names, shown.tolist(), strict=True)]
    hover = go.Scatter(x=x, y=y, mode="markers", marker=marker, hovertext=text, hoverinfo="text", showlegend=False)
    return [*traces, hover]


def _lines(shapes: Shapes, which: Mask, key: str = "", **style: Any) -> Any:
    x, y = broken(shapes.take(np.flatnonzero(which))).T
    name = KEYS[key].label if key else None
    return go.Scatter(x=x, y=y, mode="lines", line=style, hoverinfo="skip", name=name, showlegend=bool(key))


def _arrows(shapes: Shapes) -> Any:
    east, north = (shapes.points[shapes.offsets[1:] - 1] - shapes.points[shapes.offsets[:-1]]).T
    key, (x, y) = KEYS["one_way"], middles(shapes).T
    marker = {"symbol": "triangle-up", "angle": np.degrees(np.arctan2(east, north)), "size": 10, "color": key.light}
    return go.Scatter(x=x, y=y, mode="markers", marker=marker, hoverinfo="skip", name=key.label)


def _inert(text: str) -> str:
    """Plotly reads its texts as a kind of HTML, in which it does not decode quotes."""
    return html.escape(text, quote=False)
