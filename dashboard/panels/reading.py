"""The half of the Open dialog that says what the last load did, and reads a source again in another way."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from dash import Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.controls import button, captioned, group, hint, tell_page, text_box
from dashboard.description import report_of
from dashboard.view import LOAD_SETTINGS, ORIGIN_FIELDS, Stated, View
from dashboard.wording import caption
from dashboard.work.workspace import Lookup, OtherNetwork, Pending, Workspace
from rspcore import RSPError
from rspcore.readers import link_columns, place_matches
from rspcore.readers.options import NO_COLUMN

STREETS = {"all": "All streets and paths", "drive": "Driving", "walk": "Walking", "bike": "Cycling"}
_USUAL: dict[str, dict[str, str]] = {
    "cost": {},
    "weight": {},
    "directed": {"yes": "Directed, obey one-way", "no": "Undirected"},
    "network": STREETS,
    "keep_all": {"no": "Leave out, in grey", "yes": "Keep all"},
}
_REMARKS = {"cost": ", or length", "weight": ", or strength", "margin": ", m", "snap": ", m"}
_EXAMPLES = {"crs": "EPSG:3067", "encoding": "cp1252", "decimal": ". or ,", "crop": "W,S,E,N", "snap": "0.01"}
#: These have controls of their own. Any other load setting gets one under "More options".
_ELSEWHERE = (*ORIGIN_FIELDS, "radius", "nodes", "focus", "margin", *_USUAL)
_RARE = ("crop", *(name for name in LOAD_SETTINGS if name not in _ELSEWHERE))
_PICKERS = _USUAL | {name: {"yes": "Yes"} for name in _RARE[1:] if LOAD_SETTINGS[name].kind.switch}
_PICKERS["y_axis"] = {"up": "Upward", "down": "Downward"}
_OPTIONS = (*_USUAL, "margin", *_RARE)


def layout() -> list[Component]:
    focus = [
        button("The map’s view", ["focusOnView"], "button geographic-only"),
        button("A file of areas", ["chooseFile", "focus"], data_drop="focus"),
    ]
    nodes = button(
        "Add a node table", ["chooseFile", "nodes"], data_drop="nodes", title="Labels, coordinates and attributes by id"
    )
    return [
        html.H3("On the map now"),
        html.Div(id="load-report"),
        html.H3(id="reading-title"),
        html.Div([*map(_control, (*_USUAL, "margin"))], className="options"),
        captioned(
            f"{caption('focus')}: trips use everything, but only this is ranked", html.Div(focus, className="buttons")
        ),
        html.Details([html.Summary("More options"), html.Div([*map(_control, _RARE)], className="options")]),
        html.Div(
            [html.Button("Read again", id="reread-button", className="button primary"), nodes], className="buttons"
        ),
        html.Div(id="reading-extras", className="buttons"),
        html.Div(id="other-matches", className="stack"),
    ]


def _control(name: str) -> Component:
    label = caption(name) + _REMARKS.get(name, "")
    if name not in _PICKERS:
        return text_box(f"read-{name}", label, _EXAMPLES.get(name, ""))
    placeholder = "Automatic" if name in (*_USUAL, "y_axis") else "No"
    picker = dcc.Dropdown(_PICKERS[name], id=f"read-{name}", placeholder=placeholder, searchable=False)
    return group(label, captioned(label, picker))


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Input("reread-button", "n_clicks"), *(State(f"read-{name}", "value") for name in _OPTIONS))
    def read_again(_clicks: int, *values: str | None) -> None:
        tell_page("reread", {name: (value or "").strip() for name, value in zip(_OPTIONS, values, strict=True)})

    @app.callback(
        *(Output(name, "children") for name in ("load-report", "reading-title", "reading-extras")),
        *(Output(f"read-{name}", "value") for name in _OPTIONS),
        Input("draft", "data"),
    )
    def describe(draft: Mapping[str, Any]) -> list[Any]:
        report: Any = hint("Nothing yet.")
        with suppress(Pending, OtherNetwork, RSPError):
            if draft["shown"]:
                first, *rest = report_of(Lookup(workspace).loaded(View.parse(draft["shown"])).network)
                report = html.Details([html.Summary(first), html.Ul([*map(html.Li, rest)])]) if rest else html.P(first)
        source = View.parse(draft["source"]).source
        name, extras = source["place"] or "the download", []
        with suppress(RSPError):
            origin = workspace.origin(source)[0]
            name = Path(origin or name).name
            if origin is None and (source or (workspace.served and workspace.served.report.options)):
                extras.append(
                    button(caption("refresh"), ["refresh"], title="Fetch today’s streets, not the stored ones")
                )
        for field, label in (("nodes", "Remove the node table"), ("focus", "Remove the focus")):
            if source[field]:
                extras.append(button(label, ["reread", {field: "", **({"margin": ""} if field == "focus" else {})}]))
        values = (source[key] or (None if key in _PICKERS else "") for key in _OPTIONS)
        return [report, f"How to read {name}", extras, *values]

    # Each on its own, since finding the columns may mean reading a large file, and the matches asking a server.
    @app.callback(Output("read-cost", "options"), Output("read-weight", "options"), Input("draft", "data"))
    def offer_columns(draft: Mapping[str, Any]) -> list[dict[str, str]]:
        source = View.parse(draft["source"]).source
        columns = ["length", "time"]
        with suppress(RSPError):
            origin, _ = workspace.origin(source)
            if origin is not None:
                columns = []
                columns = link_columns(origin, layer=source["layer"] or None, encoding=source["encoding"] or None)
        chosen = [name for name in (source["cost"], source["weight"]) if name]
        return [{**{name: name for name in (*columns, *chosen)}, NO_COLUMN: "None"}] * 2

    @app.callback(Output("other-matches", "children"), Input("draft", "data"))
    def offer_matches(draft: Mapping[str, Any]) -> list[Component]:
        with suppress(RSPError):
            return _matches(workspace, View.parse(draft["source"]).source) if draft["settled"] else []
        return []


def _matches(workspace: Workspace, source: Stated) -> list[Component]:
    options = workspace.origin(source)[1] | dict(source.pairs)
    if not options.get("place"):
        return []
    matches = place_matches(options["place"], nominatim_url=options.get("nominatim_url"))
    chosen = options.get("boundary") or next((match.id for match in matches), "")
    others = [
        button(str(match), ["reopen", {"boundary": match.id}], "example") for match in matches if match.id != chosen
    ]
    return [html.H3(caption("boundary")), *others] if others else []
