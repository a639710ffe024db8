"""The dialog that opens a network."""

from typing import Any

from dash import Dash, Input, State, ctx, dcc, html
from dash.development.base_component import Component

from dashboard.controls import button, icon, icon_button, tag, tell_page, text_box
from dashboard.panels import reading
from dashboard.work.workspace import Workspace
from rspcore.readers import EXAMPLES, SUFFIXES
from rspcore.readers.io.limits import MAX_UPLOAD_BYTES


def header() -> Component:
    words = [html.H1("Loading…", id="network-name"), html.Small(id="network-size")]
    return html.Header(
        [
            html.Span(className="logo"),
            html.Div(words, className="words"),
            icon_button("help", "Things to try", ["offerTries"], id="tries-button", aria_expanded="false"),
            button("Open", ["showCurrent"], id="open-button", aria_haspopup="dialog", title="Open another network"),
            html.P(id="legend-headline"),
        ],
        className="brand card",
    )


def layout() -> Component:
    top = [html.H2("Open a network", id="open-title"), icon_button("close", "Close", ["closeDialog"])]
    columns = [
        html.Div([*_file(), *_place(), *_examples()], className="stack"),
        html.Div(reading.layout(), className="stack aside"),
    ]
    body = [
        html.Div(top, className="row spread"),
        tag(html.Div, id="open-status", role="status"),
        html.Div(columns, className="columns"),
        dcc.Store(id="draft"),
    ]
    return tag(html.Dialog, html.Div(body, className="sheet"), id="open-dialog", aria_labelledby="open-title")


def _file() -> list[Component]:
    kinds = "An OpenStreetMap extract, GIS lines, a graph file, or a table of links with its node table"
    words = [
        html.Strong("Drop a file anywhere, or choose one"),
        html.Small(f"{kinds}, up to {MAX_UPLOAD_BYTES // 10**6} MB"),
        html.Small(" ".join(SUFFIXES), className="suffixes"),
    ]
    return [button([icon("upload"), html.Span(words, className="words")], ["chooseFile", "network"], "dropzone")]


def _place() -> list[Component]:
    streets = dcc.Dropdown(reading.STREETS, "all", id="place-network", clearable=False, searchable=False)
    return [
        html.H3("Download streets from OpenStreetMap"),
        html.Div(
            [
                text_box("place", "A place, or latitude, longitude", "Delft, Netherlands"),
                text_box("radius", "Radius of a point, m", "1500"),
                text_box("margin", "Margin around it, m", "none"),
            ],
            className="place-form",
        ),
        html.Div(
            [
                tag(html.Div, streets, role="group", aria_label="Which streets"),
                html.Button("Download", id="place-button", className="button primary"),
                html.Button("Use the map’s view", id="view-button", className="button geographic-only"),
            ],
            className="row place-buttons",
        ),
    ]


def _examples() -> list[Component]:
    cards = [
        button(
            [
                html.Strong([each.title, each.needs_download and html.Em("download")]),
                html.Small(each.description),
            ],
            ["open", {"example": name}],
            "example",
        )
        for name, each in EXAMPLES.items()
    ]
    return [html.H3("Examples"), html.Div(cards, className="examples")]


def register(app: Dash, workspace: Workspace) -> None:
    reading.register(app, workspace)

    @app.callback(
        Input("place-button", "n_clicks"),
        Input("place", "n_submit"),
        Input("radius", "n_submit"),
        Input("margin", "n_submit"),
        Input("view-button", "n_clicks"),
        *(State(name, "value") for name in ("place", "radius", "margin", "place-network")),
    )
    def download_streets(*values: Any) -> None:
        place, radius, margin, network = ((value or "").strip() for value in values[-4:])
        options = {"network": network, "margin": margin}
        if ctx.triggered_id == "view-button":
            tell_page("openVisible", options)
        elif not place:
            tell_page("status", "open", {"kind": "error", "text": "Type a place, such as Delft, Netherlands."})
        elif "," in place and not any(map(str.isalpha, place)):
            tell_page("open", {"point": place, "radius": radius or "1500", **options})
        else:
            tell_page("open", {"place": place, **options})
