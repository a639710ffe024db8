"""Taking results away: files, the page's address, and the command that reproduces them."""

import re
from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, dcc, html, no_update
from dash.dcc.express import send_bytes
from dash.development.base_component import Component

from dashboard.controls import button, captioned, command_box, downloads, hint, rows_switch, tell_page
from dashboard.frames import estimate_note
from dashboard.panels.state import PageState, panel_callback
from dashboard.panels.subjects import subject
from dashboard.work.workspace import OtherNetwork, Pending, Workspace
from rspcore.errors import RSPError
from rspcore.exports import export_bytes, suffixes_for

TITLE = "Export"

_GROUPS = {
    "Table": (".csv", ".xlsx"),
    "For QGIS and Gephi": (".geojson", ".gpkg", ".graphml"),
    "Map with its legend": (".png",),
}


def layout() -> list[Component]:
    return [
        html.Div(id="export-subject", className="stack"),
        rows_switch(),
        html.Div(id="export-files", className="stack"),
        captioned("This view", html.Div(button("Copy the link", ["copy"]), className="buttons")),
        hint("The whole sweep and the hidden bottlenecks are downloaded from their own panels."),
    ]


def stores() -> list[Component]:
    return [dcc.Store(id="download-request"), dcc.Download(id="download")]


def take_away(state: PageState, what: str) -> list[Component]:
    """The downloads and the command for the sweep or the bottlenecks."""
    files = downloads(what, suffixes_for(state.site.network))
    return [captioned("Download", files), command_box(subject(state, what).command)]


def register(app: Dash, workspace: Workspace) -> None:
    outputs = Output("export-subject", "children"), Output("export-files", "children")

    @panel_callback(app, workspace, "export-state", *outputs)
    def show(state: PageState) -> tuple[list[Component], list[Component]]:
        if state.picture is None:
            return [hint("There is nothing on the map yet.")], []
        shown, possible = subject(state, "picture"), suffixes_for(state.site.network)
        note = estimate_note(*state.picture.results)
        groups = [
            captioned(caption, downloads("picture", [suffix for suffix in suffixes if suffix in possible]))
            for caption, suffixes in _GROUPS.items()
        ]
        words = [
            hint(f"What the map shows: {shown.title}."),
            *([html.P(note, className="estimate")] if note else []),
        ]
        return words, [*groups, command_box(shown.command)]

    @app.callback(Output("download", "data"), Input("download-request", "data"))
    def download(request: Mapping[str, Any]) -> Any:
        try:
            file = _file(PageState(workspace, request), request["what"], request["suffix"], request["window"])
        except (Pending, OtherNetwork):
            text = "That result is still being computed; download it when the map is ready."
            tell_page("recover", {"kind": "error", "text": text})
        except RSPError as error:
            tell_page("status", "download", {"kind": "error", "text": str(error)})
        else:
            tell_page("status", "download")
            return file
        return no_update


def _file(state: PageState, what: str, suffix: str, window: Any) -> Any:
    chosen, view = subject(state, what), state.view
    # On a map, what is coloured on screen decides; in a table, what is listed.
    links = view.colour != "nodes" if suffix == ".png" and what == "picture" else chosen.links
    content = export_bytes(
        chosen.result(),
        suffix,
        links=links,
        options={"command": chosen.command, **chosen.weights},
        palette=view.palette,
        scale=view.scale,
        view=tuple(window) if window else None,
    )
    stem = f"{state.site.network.name.split('.')[0]} {chosen.stem} {'links' if links else 'nodes'}"
    return send_bytes(content, re.sub(r"[^\w.]+", "-", stem.lower()).strip("-") + suffix)
