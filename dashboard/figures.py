"""The chart, as a Plotly figure. Dash loads Plotly when a chart is first shown."""

import html
import math
from collections.abc import Sequence
from typing import Any

Figure = dict[str, Any]

CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False}
#: Okabe and Ito's colours, which people with any colour vision can tell apart.
LINE_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#1c2333", "#8a8f9c")

_FONT = {"family": "Inter, system-ui, sans-serif", "size": 11, "color": "#596173"}
_CLEAR = "rgba(0,0,0,0)"
INK = "#1c2333"
GRID = {"gridcolor": "#eceef2", "zeroline": False, "fixedrange": True, "automargin": True}
PLAIN_LAYOUT = {
    **{"margin": {"l": 8, "r": 8, "t": 6, "b": 8}, "font": _FONT, "showlegend": False},
    **{"hovermode": "closest", "paper_bgcolor": _CLEAR, "plot_bgcolor": _CLEAR},
}


def sweep_figure(
    stops: Sequence[str], lines: Sequence[tuple[str, Sequence[float]]], current: float, *, share: bool
) -> Figure:
    """Rank or share against β. `stops` label the slider's stops, and `current` is a place among them."""
    traces = [
        {
            **{"type": "scatter", "mode": "lines", "x": list(range(len(values))), "y": list(values)},
            **{"name": inert(name), "text": list(stops), "meta": inert(name)},
            "line": {"color": LINE_COLOURS[k % len(LINE_COLOURS)], "width": 2, "dash": _dash(k)},
            "hovertemplate": "%{meta}<br>"
            + ("%{y:.3~%} of the total" if share else "rank %{y:,}")
            + " at β = %{text}<extra></extra>",
        }
        for k, (name, values) in enumerate(lines)
    ]
    last = len(stops) - 1
    ticks = sorted({round(last * k / 4) for k in range(5)})
    lowest = max((rank for _, values in lines for rank in values), default=1)
    shares = {"rangemode": "tozero", "tickformat": ".2~%", "title": {"text": "Share of the total"}}
    marker = {"type": "line", "x0": current, "x1": current, "yref": "paper", "y0": 0, "y1": 1}
    return {
        "data": traces,
        "layout": {
            "xaxis": {
                **GRID,
                **{"range": [-0.3, last + 0.3], "title": {"text": "β", "standoff": 4}, "tickangle": 0},
                **{"tickvals": ticks, "ticktext": [stops[k] for k in ticks]},
            },
            "yaxis": {**GRID, **(shares if share else _rank_axis(lowest))},
            "shapes": [{**marker, "line": {"color": INK, "width": 1.5, "dash": "dot"}}],
            **PLAIN_LAYOUT,
        },
    }


def _rank_axis(lowest: float) -> Figure:
    """Whole ranks at every size, from 1 at the top. Left to itself, a short log axis has one tick, or fractions."""
    lowest = max(lowest, 3)
    steps = range(1, 10) if lowest <= 6 else (1, 2, 3, 5) if lowest < 50 else (1, 3) if lowest < 3000 else (1,)
    ticks = [step * 10**power for power in range(len(str(int(lowest)))) for step in steps]
    span = math.log10(lowest)
    return {
        **{"type": "log", "range": [1.05 * span, -0.05 * span], "tickformat": ",", "title": {"text": "Rank"}},
        "tickvals": [tick for tick in ticks if tick <= lowest],
    }


def _dash(k: int) -> str:
    return "solid" if k < len(LINE_COLOURS) else "dash"


def inert(text: str) -> str:
    """Plotly reads tags in its labels, and `%{…}` in its templates."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")
