"""Who travels: the weights of trips' origins and destinations."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.controls import button, hint, icon, tag, tell_page
from dashboard.panels.state import PageState, panel_callback
from dashboard.work.tasks import weights_task
from dashboard.work.workspace import Needs, Pending, Workspace
from rspcore.errors import RSPError

TITLE = "Who travels"

_SIDES = {"sources": "Trips start", "targets": "Trips end"}


def layout() -> list[Component]:
    return [
        hint("Weight the ends of trips by homes, jobs or stations. All tools but Trip follow them."),
        *(_side(field, heading) for field, heading in _SIDES.items()),
        hint(
            "A file is a table by node id, or points with lon and lat (CSV, Excel or GeoJSON), "
            "which count at the nearest node."
        ),
    ]


def _side(field: str, heading: str) -> Component:
    reset = button("Reset", ["change", {field: ""}], "button quiet", data_when=f"{field}!=", hidden=True)
    ways = [
        button([icon("lasso"), "Draw an area"], ["drawArea", field]),
        button("Visible area", ["addVisibleArea", field]),
        button([icon("upload"), "File"], ["chooseFile", field]),
    ]
    column = dcc.Input(
        id=f"{field}-column",
        type="text",
        placeholder="Column with the weights; then Enter",
        autoComplete="off",
    )
    return tag(
        html.Section,
        [
            html.Div([html.H3([html.Span(className=f"dot {field}"), heading]), reset], className="row spread"),
            html.P(id=f"{field}-note"),
            html.Label([html.Span("Column", className="unseen"), column], id=f"{field}-column-box", hidden=True),
            html.Div(ways, className="buttons"),
            html.Div(id=f"{field}-attributes", className="buttons"),
        ],
        "side stack",
        id=field,
        data_drop=field,
        aria_label=heading,
    )


def register(app: Dash, workspace: Workspace) -> None:
    for field in _SIDES:
        _register_side(app, workspace, field)


def _register_side(app: Dash, workspace: Workspace, field: str) -> None:
    outputs = (
        Output(f"{field}-note", "children"),
        Output(f"{field}-attributes", "children"),
        Output(f"{field}-column-box", "hidden"),
    )

    @panel_callback(app, workspace, "travellers-state", *outputs)
    def show(state: PageState) -> tuple[Any, ...]:
        site, spec = state.site, getattr(state.view, field)
        note: Any = f"At every {site.noun[False]} alike."
        if spec:
            try:
                note = Needs(workspace).get(weights_task(site, workspace.uploads, spec)).note
            except Pending:
                note = "Reading…"
            except RSPError as error:
                note = html.Span(str(error), className="problem")
        attributes = [
            button(f"By {name}", ["change", {field: f"attribute:{name}"}], "chip") for name in site.network.attributes
        ]
        return note, attributes, not spec.startswith("file:")

    @app.callback(
        Input(f"{field}-column", "n_submit"),
        State(f"{field}-column", "value"),
        State("travellers-state", "data"),
    )
    def choose_column(_submits: int, column: str | None, data: Any) -> None:
        file = data["view"][field].split(":")[:2]
        tell_page("change", {field: ":".join([*file, (column or "").strip()]).rstrip(":")})
