"""A frame: a byte of colour for each node and link, and the legend that says what they stand for."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dashboard.figures import map_style
from dashboard.geometry import packed
from dashboard.view import View
from dashboard.work.picture import Picture
from rspcore.analysis import compare
from rspcore.arrays import Floats
from rspcore.results.colours import Ticks, change_ticks, legend_ticks, shade, shade_change
from rspcore.results.scores import Scores
from rspcore.results.wording import beta_phrase, percent_text, setting_phrase, typical_error

PLAIN = {"style": map_style(None), "layer": "both"}


def frame(picture: Picture) -> dict[str, Any]:
    view, scores = picture.view, picture.scores
    measure = f"{scores.measure.title()} RSP betweenness"
    subtitle = beta_phrase(scores.network, scores.beta)
    if picture.closure is not None:
        title = f"Change in {scores.measure} betweenness"
        drawn = _difference(picture, picture.closure.node_change, picture.closure.link_change)
    elif picture.versus is None:
        title = f"One trip: {'visits' if scores.measure == 'simple' else 'net flow'}" if picture.trip else measure
        drawn = _heat(picture, [scores])
    elif view.versus_as == "difference":
        shift = compare(scores, picture.versus)
        title, subtitle = "B − A, in % of the total score", "\n".join(_sides(picture.results))
        drawn = _difference(picture, 100 * shift.nodes.change, 100 * shift.links.change)
    else:
        # The totals differ by powers of ten between settings, so each side has its own scale.
        title, subtitle = "Two settings", "Each coloured on its own scale"
        drawn = _heat(picture, picture.results)
        for pane, side in zip(drawn["panes"], _sides(picture.results), strict=True):
            pane["title"] = side
    return {
        **drawn,
        "layer": view.colour,
        "title": title,
        "subtitle": subtitle,
        "note": estimate_note(*picture.results),
    }


def estimate_note(*results: Scores) -> str:
    """Empty if all the results are exact."""
    if all(scores.exact for scores in results):
        return ""
    return f"Estimate: about ±{percent_text(float(f'{max(map(typical_error, results)):.2g}'))} on the leaders"


def _sides(results: list[Scores]) -> list[str]:
    return [f"{side}: {setting_phrase(scores)}" for side, scores in zip("AB", results, strict=True)]


def _heat(picture: Picture, results: list[Scores]) -> dict[str, Any]:
    view, first = picture.view, results[0]

    def ticks(values: Floats) -> Ticks:
        return legend_ticks(values, view.scale) if len(results) == 1 else [(0, "each side’s lowest"), (1, "highest")]

    return {
        "panes": [_pane(shade(s.nodes, view.scale), shade(s.links, view.scale)) for s in results],
        "ticks": _rows(view, ticks, first.nodes, first.links),
        "style": map_style(view.palette, even=view.scale != "value"),
    }


def _difference(picture: Picture, nodes: Floats, links: Floats) -> dict[str, Any]:
    def ticks(change: Floats) -> Ticks:
        # There is room for the ends and the middle.
        return change_ticks(change)[::2]

    return {
        "panes": [_pane(shade_change(nodes), shade_change(links))],
        "ticks": _rows(picture.view, ticks, nodes, links),
        "style": map_style(picture.view.palette, signed=True),
        "signed": True,
    }


def _rows(view: View, ticks: Callable[[Floats], Ticks], nodes: Floats, links: Floats) -> dict[str, Ticks]:
    """Nodes and links each fill the palette, so each that is coloured has its own row of ticks."""
    kinds = {"nodes": nodes, "links": links}
    return {kind: ticks(values) for kind, values in kinds.items() if view.colour == kind or view.colour not in kinds}


def _pane(nodes: Floats, links: Floats) -> dict[str, str]:
    return {"nodes": packed(np.rint(255 * nodes), np.uint8), "links": packed(np.rint(255 * links), np.uint8)}
