"""The first screen's offer of three things to try. assets/js/tries.js shows it and puts it away."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, icon, icon_button, tag


def layout() -> Component:
    closing = {"tool": "plan", "show": "plan", "edit": "close"}
    counting = {"tool": "counts", "show": "scores", "step": "counts"}
    following = {"tool": "trip", "show": "trip"}
    of_streets = [
        _try("plan", "Close a street", "and see where its traffic goes", "tryTool", closing | {"extent": "street"}),
        _try("counts", "Give counts", "and predict the other streets", "tryTool", counting),
    ]
    # Hardly anyone has counts of a graph that is not streets.
    of_graphs = [
        _try("plan", "Close a link", "and see where its flow goes", "tryTool", closing | {"extent": "block"}),
        _try("trip", "Follow a trip", "between two nodes you pick", "tryTool", following),
    ]
    parts = [
        html.Span("Try", className="caption"),
        _try("slider", "Drag β", "from wandering to direct routes", "trySlider"),
        html.Div(of_streets, className="of-streets"),
        html.Div(of_graphs, className="of-graphs"),
        icon_button("close", "Put these suggestions away", ["offerTries", False]),
    ]
    return tag(html.Section, parts, "card", id="tries", hidden=True, aria_label="Things to try")


def _try(sign: str, task: str, outcome: str, *action: Any) -> Component:
    words = html.Span([html.Strong(task), html.Small(outcome)], className="words")
    return button([icon(sign), words], action, "try", aria_label=task)
