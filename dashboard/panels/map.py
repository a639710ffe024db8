"""The map's surfaces, its buttons and its tooltip. The scripts in assets/js draw on them."""

from typing import Any

from dash import Dash, Input, Output, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.controls import icon_button, tag
from dashboard.panels.state import PageState, panel_callback
from dashboard.tooltip import tooltip
from dashboard.view import Item
from dashboard.work.workspace import Workspace

_KEYS = "Map. Arrow keys pan, plus and minus zoom, and Enter picks what is in the middle."


def layout(tile_credit: Any) -> Component:
    panes = [
        tag(
            html.Div,
            [
                html.Div(className="tiles"),
                html.Div([html.Canvas(), html.Canvas()], className="plot"),
                html.Div(className="pane-title card"),
            ],
            "pane",
            id=f"map-{side}",
            hidden=side == "b",
            tabIndex=0,
            role="application",
            aria_label=_KEYS,
        )
        for side in "ab"
    ]
    zoom = [
        icon_button("plus", "Zoom in", ["zoom", 1.8]),
        icon_button("minus", "Zoom out", ["zoom", 1 / 1.8]),
        icon_button("fit", "Show the whole network", ["fit"]),
    ]
    credits = [
        html.Span(id="attribution"),
        tag(html.Span, tile_credit, "tile-credit", data_when="basemap=on"),
    ]
    return html.Div(
        [
            html.Div(panes, className="panes"),
            html.Div(zoom, className="zoom card"),
            html.Div(credits, className="credits"),
            html.Div(id="scale", className="geographic-only"),
            html.Div(id="tooltip", role="tooltip", hidden=True),
            html.Div(id="shape-tip", role="tooltip", hidden=True),
            dcc.Store(id="hovered"),
            dcc.Store(id="described"),
        ],
        className="map",
    )


def register(app: Dash, workspace: Workspace) -> None:
    @panel_callback(app, workspace, "hovered", Output("tooltip", "children"), Output("described", "data"))
    def describe(state: PageState) -> Any:
        item, picture = Item.parse(state.data["item"]), state.picture
        if picture is None or not picture.has(item):
            return no_update
        return tooltip(picture, item), state.data["number"]

    app.clientside_callback("number => { rsp('reveal', number) }", Input("described", "data"))
