"""Taking results away: files, the page's address, and the commands that reproduce them."""

from typing import Any

from dash import Dash, Output, html
from dash.development.base_component import Component

from dashboard.controls import button, captioned, command_box, downloads, entry, hint, icon, rows_switch, switch
from dashboard.frames import estimate_note
from dashboard.panels.state import PageState, panel_callback
from dashboard.work.downloads import CROPPED_REPORT, PICTURES, REPORT, WEB_PAGE, download_of
from dashboard.work.workspace import Workspace
from rspcore.exports import suffixes_for

TITLE = "Export"
HELP = (
    "The report is for a client: the question, the map, the answer and how far to trust it. The other files hold what "
    "the map shows, and a picture is cropped as the map is. Web pages open with no server and no network."
)

_LIVE_TILES = (
    "Pictures have no basemap, since OpenStreetMap allows its tiles only on a live map. With --tile-url the server "
    "takes another provider’s."
)
_GROUPS = {"Table": (".csv", ".xlsx"), "For QGIS and Gephi": (".geojson", ".gpkg", ".graphml")}


def layout() -> list[Component]:
    basemap = captioned(
        "Basemap", switch("picture_basemap", "Basemap of the picture", {"off": "Without", "on": "With"})
    )
    as_page = button("As a web page", ["download", REPORT, WEB_PAGE])
    return [
        html.H3("A report for a client"),
        hint("Two or three pages: the question, the map, the answer, and how far to trust it."),
        html.Div([report_button("button primary"), as_page], id="export-report", className="buttons"),
        html.Div(id="export-cropped"),
        entry("Title", ["set", "title"], id="export-title", maxLength=160, placeholder="The question, in words"),
        html.Div([basemap, hint(_LIVE_TILES)], className="picture-basemap with-tiles geographic-only"),
        html.H3("The map alone"),
        html.Div(id="export-subject", className="stack"),
        html.Div(id="export-pictures", className="stack"),
        html.H3("Data"),
        rows_switch(),
        html.Div(id="export-files", className="stack"),
        captioned("This view", html.Div(button("Copy the address", ["copy"]), className="buttons")),
        hint("The whole sweep and the hidden bottlenecks are downloaded from their own panels."),
    ]


def report_button(css: str = "button") -> Component:
    return button([icon("export"), "Report (PDF)"], ["download", REPORT, ".pdf"], css)


def take_away(state: PageState, what: str) -> list[Component]:
    """The downloads and the command for the sweep or the bottlenecks."""
    return [captioned("Download", downloads(what, suffixes_for(state.loaded.network))), *_command(state, what, ".csv")]


def register(app: Dash, workspace: Workspace) -> None:
    outputs = (
        *(Output(f"export-{part}", "children") for part in ("subject", "pictures", "files", "cropped")),
        Output("export-title", "value"),
    )

    @panel_callback(app, workspace, "export-state", *outputs)
    def show(state: PageState) -> tuple[Any, ...]:
        network, title = state.loaded.network, state.view.title
        if state.picture is None:
            return [hint("There is nothing on the map yet.")], [], [], [], title
        result, possible = state.picture.result, suffixes_for(network)
        note = estimate_note(*result.computations)
        plan = ", with the plan" if bool(state.picture.study.plan) and not result.signed else ""
        words = [hint(f"On the map: {result.title()}{plan}."), *([html.P(note, className="estimate")] if note else [])]
        command = _command(state, "picture", ".png", "The PNG on the command line")
        pictures = [
            downloads("picture", (*PICTURES, WEB_PAGE)),
            *(html.Details([html.Summary("Its command"), each]) for each in command),
        ]
        files = [
            captioned(caption, downloads("picture", [suffix for suffix in suffixes if suffix in possible]))
            for caption, suffixes in _GROUPS.items()
        ]
        cropped = captioned("Or with the map cropped as it is now", downloads(CROPPED_REPORT, (".pdf", WEB_PAGE)))
        files += _command(state, "picture", ".csv")
        return words, pictures, files, cropped if state.data.get("window") else [], title


def _command(state: PageState, what: str, suffix: str, *caption: str) -> list[Component]:
    shown = state.picture.view if what == "picture" and state.picture else None
    command = download_of(what, suffix, state.view, shown, state.data.get("window"), state.lookup).command
    return [command_box(command, *caption)] if command else []
