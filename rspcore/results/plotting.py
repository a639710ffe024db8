"""Results as Plotly heat maps, for notebooks."""

import html
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from rspcore.arrays import Floats, Ints
from rspcore.places.layout import flat_layout, link_shapes, mercator
from rspcore.results import colours
from rspcore.results.result import Result
from rspcore.results.scores import Scores
from rspcore.results.wording import amount_text, link_name, node_name
from rspcore.settings import text_of
from rspcore.shapes import Shapes

# A Plotly line has one colour, so links are drawn in this many bands.
_BANDS = 16
_GREY, _INK = "#d5d8de", "#1c2230"


def heat_map(result: Result, *, links: bool, palette: str, scale: str) -> Any:
    figure = go.Figure(_traces(result, links, palette, scale))
    figure.update_layout(
        title=html.escape(result.title(), quote=False),
        template="plotly_white",
        showlegend=False,
        xaxis={"visible": False},
        yaxis={"visible": False, "scaleanchor": "x"},
        margin={"l": 10, "r": 10, "t": 50, "b": 30},
    )
    if credit := result.network.report.attribution:
        place = {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "xanchor": "right", "yanchor": "top"}
        figure.add_annotation(text=html.escape(credit, quote=False), showarrow=False, font_size=10, **place)
    return figure


def heat_maps(sweep: Sequence[Scores], *, links: bool, palette: str, scale: str) -> Any:
    figure = heat_map(sweep[0], links=links, palette=palette, scale=scale)
    figure.frames = [
        go.Frame(data=_traces(scores, links, palette, scale), name=str(k), layout={"title": scores.title()})
        for k, scores in enumerate(sweep)
    ]
    at_once = {"mode": "immediate", "frame": {"duration": 0}, "transition": {"duration": 0}}
    steps = [
        {"label": text_of(scores.beta), "method": "animate", "args": [[str(k)], at_once]}
        for k, scores in enumerate(sweep)
    ]
    return figure.update_layout(sliders=[{"steps": steps, "currentvalue": {"prefix": "β = "}}])


def _traces(result: Result, links: bool, palette: str, scale: str) -> list[Any]:
    network, values = result.network, result.values(links)
    shapes = link_shapes(network)
    shapes = Shapes(shapes.offsets, mercator(shapes.points)) if network.geographic else shapes
    shown = np.flatnonzero(result.listed(links) & np.isfinite(values))
    shown = shown[np.argsort(np.abs(values[shown]), kind="stable")]
    if result.signed:
        stops, place, ticks = (
            colours.DIVERGING,
            colours.shade_change(values[shown]),
            colours.change_ticks(values[shown]),
        )
    else:
        how = cast(colours.Scale, scale)
        stops, place = colours.palette_stops(palette), colours.shade(values[shown], how)
        ticks = colours.legend_ticks(values[shown], how)
    strength = np.abs(2 * place - 1) if result.signed else place

    traces = [_lines(shapes, np.arange(network.n_links), color=_GREY, width=0.7)]
    if links:
        band, middles = np.minimum(place * _BANDS, _BANDS - 1).astype(int), (np.arange(_BANDS) + 0.5) / _BANDS
        weights, tints = np.abs(2 * middles - 1) if result.signed else middles, sample_colorscale(stops, middles)
        for k in np.argsort(weights, kind="stable").tolist():
            traces.append(_lines(shapes, shown[band == k], color=tints[k], width=1 + 3.5 * weights[k]))
    if changes := result.changes:
        altered = changes.added | (changes.one_way != 0) | (changes.factor != 1)
        traces.append(_lines(shapes, np.flatnonzero(changes.closed), color=_INK, width=3, dash="dot"))
        traces.append(_lines(shapes, np.flatnonzero(altered), color=_INK, width=1, dash="dash"))

    # Markers carry the hover text and the legend. A link's is unseen, at its middle.
    x, y = (_middles(shapes) if links else flat_layout(network))[shown].T
    name = link_name if links else node_name
    marker = {
        "color": place,
        "colorscale": list(stops),
        "cmin": 0,
        "cmax": 1,
        "size": 0.1 if links else 4 + 8 * strength,
        "colorbar": {"tickvals": [at for at, _ in ticks], "ticktext": [text for _, text in ticks], "thickness": 12},
    }
    text = [f"{html.escape(name(network, k), quote=False)}<br>{amount_text(values[k])}" for k in shown.tolist()]
    return [*traces, go.Scatter(x=x, y=y, mode="markers", marker=marker, hovertext=text, hoverinfo="text")]


def _lines(shapes: Shapes, which: Ints, **style: Any) -> Any:
    chosen = shapes.take(which)
    x, y = np.insert(chosen.points, chosen.offsets[1:], np.nan, axis=0).T
    return go.Scatter(x=x, y=y, mode="lines", line=style, hoverinfo="skip")


def _middles(shapes: Shapes) -> Floats:
    first, last = shapes.offsets[:-1], shapes.offsets[1:] - 1
    return np.asarray((shapes.points[(first + last) // 2] + shapes.points[(first + last + 1) // 2]) / 2)
