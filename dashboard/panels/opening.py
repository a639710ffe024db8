"""The dialog that opens a network, says what the last load did, and reads a source again in another way."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component

from dashboard.controls import button, captioned, hint, icon, icon_button, tag, tell_page, text_box
from dashboard.view import View
from dashboard.work.workspace import Needs, OtherNetwork, Pending, Workspace
from rspcore import readers
from rspcore.errors import RSPError
from rspcore.readers.io.limits import MAX_UPLOAD_BYTES
from rspcore.readers.options import NO_COLUMN

_STREETS = {"all": "All streets and paths", "drive": "Driving", "walk": "Walking", "bike": "Cycling"}
_PICKERS: dict[str, tuple[str, dict[str, str]]] = {
    "cost": ("Cost, or length", {}),
    "weight": ("Weight, or strength", {}),
    "directed": ("Direction", {"yes": "Directed, obey one-way", "no": "Undirected"}),
    "network": ("Streets", _STREETS),
    "keep_all": ("Islands", {"no": "Leave out, in grey", "yes": "Keep all"}),
}
_RARE = {
    "layer": ("Layer or sheet", ""),
    "crs": ("Reference system", "EPSG:3067"),
    "encoding": ("Text encoding", "cp1252"),
    "decimal": ("Decimal mark", ". or ,"),
    "crop": ("Crop to", "W,S,E,N"),
}
_OPTIONS = (*_PICKERS, *_RARE)


def header() -> Component:
    words = [html.H1("Loading…", id="network-name"), html.Small(id="network-size")]
    return html.Header(
        [
            html.Span(className="logo"),
            html.Div(words, className="words"),
            button("Open", ["showCurrent"], id="open-button", aria_haspopup="dialog", title="Open another network"),
        ],
        className="brand card",
    )


def layout() -> Component:
    top = [html.H2("Open a network", id="open-title"), icon_button("close", "Close", ["closeDialog"])]
    columns = [
        html.Div([*_file(), *_place(), *_examples()], className="stack"),
        html.Div([html.H3("On the map now"), html.Ul(id="load-report"), *_reading()], className="stack aside"),
    ]
    body = [
        html.Div(top, className="row spread"),
        tag(html.Div, id="open-status", role="status"),
        html.Div(columns, className="columns"),
        dcc.Store(id="draft"),
    ]
    return tag(html.Dialog, html.Div(body, className="sheet"), id="open-dialog", aria_labelledby="open-title")


def _file() -> list[Component]:
    kinds = "OpenStreetMap extract, CSV, Excel, GraphML, GEXF, GeoJSON, GeoPackage or zipped shapefile"
    words = [
        html.Strong("Drop a file anywhere, or choose one"),
        html.Small(f"{kinds}, up to {MAX_UPLOAD_BYTES // 10**6} MB"),
    ]
    return [button([icon("upload"), html.Span(words, className="words")], ["chooseFile", "network"], "dropzone")]


def _place() -> list[Component]:
    streets = dcc.Dropdown(_STREETS, "all", id="place-network", clearable=False, searchable=False)
    return [
        html.H3("Download streets from OpenStreetMap"),
        html.Div(
            [
                text_box("place", "A place, or latitude, longitude", "Delft, Netherlands"),
                text_box("radius", "Radius of a point, m", "1500"),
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
        for name, each in readers.EXAMPLES.items()
    ]
    return [html.H3("Examples"), html.Div(cards, className="examples")]


def _reading() -> list[Component]:
    pickers = [
        tag(
            html.Div,
            captioned(
                _flagged(caption, name),
                dcc.Dropdown(options, id=f"read-{name}", placeholder="Automatic", searchable=False),
            ),
            role="group",
            aria_label=caption,
        )
        for name, (caption, options) in _PICKERS.items()
    ]
    rare = [text_box(f"read-{name}", _flagged(caption, name), example) for name, (caption, example) in _RARE.items()]
    nodes = button(
        "Add a node table",
        ["chooseFile", "nodes"],
        data_drop="nodes",
        title="Labels, coordinates and attributes by node id",
    )
    return [
        html.H3(id="reading-title"),
        html.Div(pickers, className="options"),
        html.Details([html.Summary("More options"), html.Div(rare, className="options")]),
        html.Div(
            [html.Button("Read again", id="reread-button", className="button primary"), nodes],
            className="buttons",
        ),
    ]


def _flagged(caption: str, name: str) -> list[Any]:
    """The readers' messages name options by their flags."""
    return [caption, html.Code("--bbox" if name == "crop" else f"--{name.replace('_', '-')}")]


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Input("place-button", "n_clicks"),
        Input("place", "n_submit"),
        Input("radius", "n_submit"),
        Input("view-button", "n_clicks"),
        *(State(name, "value") for name in ("place", "radius", "place-network")),
    )
    def download_streets(*values: Any) -> None:
        place, radius, network = ((value or "").strip() for value in values[-3:])
        if ctx.triggered_id == "view-button":
            tell_page("openVisible", network)
        elif not place:
            tell_page("status", "open", {"kind": "error", "text": "Type a place, such as Delft, Netherlands."})
        elif "," in place and not any(map(str.isalpha, place)):
            tell_page("open", {"point": place, "radius": radius or "1500", "network": network})
        else:
            tell_page("open", {"place": place, "network": network})

    @app.callback(Input("reread-button", "n_clicks"), *(State(f"read-{name}", "value") for name in _OPTIONS))
    def read_again(_clicks: int, *values: str | None) -> None:
        tell_page("reread", {name: (value or "").strip() for name, value in zip(_OPTIONS, values, strict=True)})

    @app.callback(
        Output("load-report", "children"),
        Output("reading-title", "children"),
        *(Output(f"read-{name}", "value") for name in _OPTIONS),
        Input("draft", "data"),
    )
    def describe(draft: Mapping[str, Any]) -> list[Any]:
        report: list[Any] = [hint("Nothing yet.")]
        with suppress(Pending, OtherNetwork, RSPError):
            if draft["shown"]:
                report = [html.Li(line) for line in Needs(workspace).site(View.parse(draft["shown"])).network.summary()]
        source = View.parse(draft["source"]).source
        name = source.place or "the download"
        with suppress(RSPError):
            name = Path(workspace.origin(source)[0] or name).name
        chosen = asdict(source)
        return [
            report,
            f"How to read {name}",
            *(chosen[key] or ("" if key in _RARE else None) for key in _OPTIONS),
        ]

    # On its own, since finding the columns may mean reading a large file.
    @app.callback(Output("read-cost", "options"), Output("read-weight", "options"), Input("draft", "data"))
    def offer_columns(draft: Mapping[str, Any]) -> list[dict[str, str]]:
        source = View.parse(draft["source"]).source
        columns = ["length", "time"]
        with suppress(RSPError):
            origin, _ = workspace.origin(source)
            if origin is not None:
                columns = []
                columns = readers.link_columns(origin, layer=source.layer or None, encoding=source.encoding or None)
        chosen = [name for name in (source.cost, source.weight) if name]
        return [{**{name: name for name in (*columns, *chosen)}, NO_COLUMN: "None"}] * 2
