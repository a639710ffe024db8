"""The map's surfaces, its buttons and its tooltip. The scripts in assets/js draw on them."""

from typing import Any

from dash import Dash, Input, Output, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.controls import icon_button, tag
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import Item
from dashboard.work.picture import Picture
from dashboard.work.workspace import Workspace
from rspcore.results.colours import short_number
from rspcore.results.scores import Scores
from rspcore.results.tables import ranks
from rspcore.results.wording import amount_text

_KEYS = "Map. Arrow keys pan, plus and minus zoom, and Enter picks what is in the middle."


def layout(tile_credit: Any) -> Component:
    panes = [
        tag(
            html.Div,
            [html.Div(className="tiles"), html.Div(className="plot"), html.Div(className="pane-title card")],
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
            dcc.Store(id="hovered"),
            dcc.Store(id="described"),
        ],
        className="map",
    )


def register(app: Dash, workspace: Workspace) -> None:
    @panel_callback(app, workspace, "hovered", Output("tooltip", "children"), Output("described", "data"))
    def describe(state: PageState) -> Any:
        item, picture = Item.parse(state.data["item"]), state.picture
        if picture is None or not picture.study.site.has(item):
            return no_update
        return _tooltip(picture, item), state.data["number"]

    app.clientside_callback("number => { rsp('reveal', number) }", Input("described", "data"))


def _tooltip(picture: Picture, item: Item) -> list[Component]:
    name, ids = picture.study.site.names(item)
    rows = {"Score": picture.scores}
    if picture.versus is not None:
        rows = {"A": picture.scores, "B": picture.versus}
    elif picture.closure is not None:
        rows = {"Before": picture.closure.before, "After": picture.closure.after}
    lines = [html.Div([html.Span(side), *_standing(scores, item)]) for side, scores in rows.items()]
    return [html.Strong(name), html.Small(ids), *lines]


def _standing(scores: Scores, item: Item) -> list[Component]:
    values, errors = (scores.links, scores.link_stderr) if item.is_link else (scores.nodes, scores.node_stderr)
    error = "" if errors is None or scores.exact else f" ± {short_number(errors[item.position], 2)}"
    rank = f"rank {ranks(values)[item.position]:,} of {len(values):,}"
    score = (short_number if error else amount_text)(values[item.position])
    return [html.B(score + error), html.Span(rank)]
