"""The Plotly figures, as pure functions."""

import html
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rspcore.results.colours import DIVERGING, PALETTES

Figure = dict[str, Any]

CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False}
#: Okabe and Ito's colours, which people with any colour vision can tell apart.
LINE_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#1c2333", "#8a8f9c")

_FONT = {"family": "Inter, system-ui, sans-serif", "size": 11, "color": "#596173"}
_CLEAR = "rgba(0,0,0,0)"
_BANDS = 13


def map_figure() -> Figure:
    """The map without its data: one trace each for the grey backdrop, a band of links and the nodes.

    The browser has the geometry, and fills these with what is in view.
    """
    trace = {"type": "scattergl", "hoverinfo": "skip"}
    axis = {"visible": False, "fixedrange": True, "type": "linear"}
    return {
        "data": [
            {**trace, "mode": "lines", "name": "backdrop", "line": {"color": "#8a90a070", "width": 0.8}},
            {**trace, "mode": "lines", "name": "links"},
            {
                **trace,
                "mode": "markers",
                "name": "nodes",
                "marker": {"opacity": 1, "line": {"color": "#7d8494"}},
            },
        ],
        "layout": {
            **{"xaxis": axis, "yaxis": axis, "margin": dict.fromkeys("lrtb", 0)},
            **{"paper_bgcolor": _CLEAR, "plot_bgcolor": _CLEAR},
            **{"showlegend": False, "hovermode": False, "dragmode": False},
        },
        "config": CONFIG,
    }


def map_style(palette: str | None, *, signed: bool = False, even: bool = False) -> dict[str, Any]:
    """The colour and the size for each of 256 levels. With no palette, the network is plain.

    `signed` levels have no change in their middle. `even` ones fill the range evenly, as ranks do, so only
    the very top is drawn large.
    """
    stops = ["#aab0bc"] * 2 if palette is None else DIVERGING if signed else PALETTES[palette]
    dark = palette == "glow" and not signed
    contrast = 4.0 if even else 1.0
    colours = _ramp(stops)
    plain = "#454b5e" if dark else "#b0b6c2"
    bands: list[dict[str, Any]] = []
    for place in np.linspace(0, 1, _BANDS):
        heat = abs(2 * place - 1) if signed else place
        bands.append(
            {
                "color": colours[round(255 * place)],
                "width": 1.1 + (5 if signed else 3.4) * heat**contrast,
                "heat": heat,
            }
        )
    if palette == "heat" or signed:
        # The palest colour would vanish into the ground, and the quiet streets are most of the map.
        quietest = min(bands, key=lambda band: band["heat"])
        quietest["color"] = _ramp([quietest["color"], plain])[170]
    return {
        "stops": stops,
        "ground": "dark" if dark else "light",
        "colours": colours,
        "contrast": contrast,
        "bands": bands,
        "bandOf": np.rint(np.linspace(0, _BANDS - 1, 256)).astype(int).tolist(),
        "plain": {"color": plain + "a0", "width": 1.0, "heat": 0},
        "diameters": {"both": (0 if signed else 2.2, 10.5), "nodes": (4, 13), "links": (0, 0)},
    }


def sweep_figure(
    stops: Sequence[str], lines: Sequence[tuple[str, Sequence[float]]], current: float, *, share: bool
) -> Figure:
    """Rank or share against β. `stops` label the slider's stops, and `current` is a place among them."""
    traces = [
        {
            **{"type": "scatter", "mode": "lines", "x": list(range(len(values))), "y": list(values)},
            **{"name": _inert(name), "text": list(stops), "meta": _inert(name)},
            "line": {"color": LINE_COLOURS[k % len(LINE_COLOURS)], "width": 2, "dash": _dash(k)},
            "hovertemplate": "%{meta}<br>"
            + ("%{y:.3~%} of the total" if share else "rank %{y:,}")
            + " at β = %{text}<extra></extra>",
        }
        for k, (name, values) in enumerate(lines)
    ]
    last = len(stops) - 1
    ticks = sorted({round(last * k / 4) for k in range(5)})
    grid: Mapping[str, Any] = {
        "gridcolor": "#eceef2",
        "zeroline": False,
        "fixedrange": True,
        "automargin": True,
    }
    ranks = {"type": "log", "autorange": "reversed", "dtick": 1, "tickformat": ",", "title": {"text": "Rank"}}
    shares = {"rangemode": "tozero", "tickformat": ".2~%", "title": {"text": "Share of the total"}}
    marker = {"type": "line", "x0": current, "x1": current, "yref": "paper", "y0": 0, "y1": 1}
    return {
        "data": traces,
        "layout": {
            "xaxis": {
                **grid,
                **{"range": [-0.3, last + 0.3], "title": {"text": "β", "standoff": 4}, "tickangle": 0},
                **{"tickvals": ticks, "ticktext": [stops[k] for k in ticks]},
            },
            "yaxis": {**grid, **(shares if share else ranks)},
            "shapes": [{**marker, "line": {"color": "#1c2333", "width": 1.5, "dash": "dot"}}],
            **{"margin": {"l": 8, "r": 8, "t": 6, "b": 8}, "font": _FONT, "showlegend": False},
            **{"hovermode": "closest", "paper_bgcolor": _CLEAR, "plot_bgcolor": _CLEAR},
        },
    }


def _dash(k: int) -> str:
    return "solid" if k < len(LINE_COLOURS) else "dash"


def _inert(text: str) -> str:
    """Plotly reads tags in its labels, and `%{…}` in its templates."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def _ramp(stops: Sequence[str]) -> list[str]:
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    places = np.linspace(0, len(stops) - 1, 256)
    mixed = np.column_stack([np.interp(places, np.arange(len(stops)), channel) for channel in channels])
    return ["#" + bytes(row).hex() for row in np.rint(mixed).astype(np.uint8)]
