"""In the legend: what is known of the trips that pass a place, and which of them the map shows."""

from dash import html
from dash.development.base_component import Component

from dashboard.controls import switch, tag

_OF_NODES = {"": "Flows", "starts": "Starts", "ends": "Ends"}
_OF_AN_AREA = {"through": "Through", "in-out": "In or out", "local": "Local"}


def layout() -> Component:
    parts = [
        html.P(id="legend-findings"),
        switch("via_show", "What to show of them", _OF_NODES),
        tag(
            html.Div, switch("via_show", "Which of the area’s traffic", _OF_AN_AREA), data_when="area=yes", hidden=True
        ),
    ]
    return tag(html.Div, parts, "stack", id="passing")
