"""The charts of a fit: counted against predicted, and the fit against β."""

import math
from typing import Any

import numpy as np

from dashboard.figures import GRID, INK, LINE_COLOURS, PLAIN_LAYOUT, Figure, inert
from dashboard.work.count_marks import count_name, miss_text, residual_key
from rspcore.counts.fitting import TestedModel
from rspcore.results.units import plain_number
from rspcore.settings import text_of


def agreement_figure(tested: TestedModel, picked: str) -> Figure:
    """On square-root axes, which spread the quiet streets and still have a 0. A point carries its count's number.

    The band is the median interval.
    """
    counts, predicted = tested.counts, tested.held_out.value
    pairs = list(zip(counts.used, predicted.tolist(), strict=True))
    most = 1.08 * float(max(counts.values.max(), predicted.max()))
    along = np.linspace(0, math.sqrt(most), 40)
    low, high = (along * math.sqrt(np.median(end / predicted)) for end in tested.held_out[1:])
    band = {"x": [*along, *along[::-1]], "y": [*low, *high[::-1]], "fill": "toself", "fillcolor": "#eceffb"}
    points = {
        "mode": "markers",
        **{"x": np.sqrt(predicted).tolist(), "y": np.sqrt(counts.values).tolist()},
        "customdata": [match.number for match in counts.used],
        "text": [
            f"{inert(count_name(match, counts.simulated)[:40])}<br>{miss_text(match.count, p).replace('; ', ';<br>')}"
            for match, p in pairs
        ],
        "hovertemplate": "%{text}<extra></extra>",
        "marker": {
            "color": [residual_key(match.count, p).colour for match, p in pairs],
            **{"size": 8 if len(pairs) < 200 else 6, "line": {"color": "#fff", "width": 0.5}},
        },
    }
    chosen = [(math.sqrt(p), math.sqrt(match.count)) for match, p in pairs if str(match.number) == picked]
    ring = {"mode": "markers", "marker": {"symbol": "circle-open", "size": 16, "color": INK, "line": {"width": 2.5}}}
    backdrop = [
        {**band, "mode": "none"},
        {
            "x": along[[0, -1]].tolist(),
            "y": along[[0, -1]].tolist(),
            "mode": "lines",
            "line": {"color": INK, "width": 1},
        },
    ]
    ticks = _round_ticks(most)
    axis = {**GRID, "range": [-0.02 * along[-1], along[-1]], "tickangle": 0}
    axis |= {"tickvals": [*map(math.sqrt, ticks)], "ticktext": [*map(plain_number, ticks)]}
    return {
        "data": [
            *({**trace, "hoverinfo": "skip"} for trace in backdrop),
            points,
            {**ring, "x": [x for x, _ in chosen], "y": [y for _, y in chosen], "hoverinfo": "skip"},
        ],
        "layout": {
            **PLAIN_LAYOUT,
            "xaxis": {**axis, **_title("Predicted without the count")},
            "yaxis": {**axis, **_title("Simulated count" if counts.simulated else "Counted")},
        },
    }


def beta_figure(tested: TestedModel, unit: str) -> Figure:
    """The error that the search lowers, at each β that it tried."""
    fits, colour = tested.by_beta, LINE_COLOURS[0]
    labels = [text_of(each.walk.beta).replace("inf", "∞") for each in fits]
    trace = {
        **{"mode": "lines+markers", "x": list(range(len(fits))), "y": [each.error for each in fits]},
        "text": [
            f"β = {label}<br>R² {each.r2:.2f}, Spearman {each.spearman:.2f}"
            for label, each in zip(labels, fits, strict=True)
        ],
        "hovertemplate": "%{text}<extra></extra>",
        "line": {"color": colour, "width": 1.5},
        "marker": {
            "color": [colour if each.about_as_good else "#fff" for each in fits],
            **{"size": 8, "line": {"color": colour, "width": 1.5}},
        },
    }
    ticks = list(range(len(fits)))[::-2]
    betas = {"tickvals": ticks, "ticktext": [labels[k] for k in ticks], "tickangle": 0}
    return {
        "data": [trace],
        "layout": {
            **PLAIN_LAYOUT,
            "xaxis": {**GRID, **betas, **_title(f"β, /{inert(unit)}" if unit else "β")},
            "yaxis": {**GRID, **_title("Error in √count")},
        },
    }


def _title(text: str) -> dict[str, Any]:
    return {"title": {"text": text, "standoff": 4}}


def _round_ticks(most: float) -> list[float]:
    """Round values that lie well apart on a square-root axis."""
    top = math.floor(math.log10(most))
    ticks = [math.inf]
    for value in (step * 10.0**power for power in range(top, top - 3, -1) for step in (5, 2, 1)):
        room = min(math.sqrt(ticks[-1]) - math.sqrt(value), math.sqrt(value))
        ticks += [value] if value <= 0.9 * most and room >= 0.15 * math.sqrt(most) else []
    return [*ticks[1:], 0.0]
