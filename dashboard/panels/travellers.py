"""Who travels: how they move, how far they go, and where their trips start and end."""

from contextlib import suppress
from typing import Any

from dash import Dash, Output, html
from dash.development.base_component import Component

from dashboard.controls import button, captioned, choice_list, entry, hint, icon, tag
from dashboard.panels.chips import any_given
from dashboard.panels.state import PageState, panel_callback
from dashboard.wording import caption, for_page
from dashboard.work.distances import Distances
from dashboard.work.edits import DETAILS
from dashboard.work.marks import weights_file
from dashboard.work.names import noun
from dashboard.work.workspace import Pending, Workspace
from rspcore import Study
from rspcore.doors.stating import NO_COLUMN

TITLE = "Who travels"
HELP = (
    "Choose the paper’s walkers, pedestrians or drivers under the map, and adjust them here; type 800 m or 10 min. "
    "A file of weights is a table by node id, or points or areas in a table or a GIS file. A trip table has origin, "
    "destination and trips, by id or by lon and lat."
)
SHOWS = "scores"

_ENDS = {"source": "Trips start", "target": "Trips end"}
_TABLE = "Trip table: "
_WITHOUT = {"turn_cost": "may turn back", "within": "any length", "decay": "never"}


def layout() -> list[Component]:
    details = [
        html.Div(
            [entry(caption(name), ["detail", name], id=name, placeholder=_WITHOUT[name]), html.Small(id=f"{name}-note")]
        )
        for name in DETAILS
    ]
    return [
        html.Div(details, className="details"),
        html.Div(id="travellers-choices", className="stack"),
        *(_end(end, heading) for end, heading in _ENDS.items()),
        _section("od", "Trip table", ["od"], [button([icon("upload"), "File"], ["chooseFile", "od"])], drop="od"),
    ]


def _end(end: str, heading: str) -> Component:
    ways = [
        button([icon("lasso"), "Draw an area"], ["drawArea", end]),
        button("Visible area", ["addVisibleArea", end]),
        button([icon("upload"), "File"], ["chooseFile", f"{end}_weights"]),
    ]
    fields = [f"{end}_{how}" for how in ("weights", "column", "area")]
    return _section(f"{end}s", heading, fields, ways, drop=fields[0])


def _section(name: str, heading: str, fields: list[str], ways: list[Component], *, drop: str) -> Component:
    reset = button(
        "Reset", ["change", dict.fromkeys(fields, "")], "button quiet", data_when=any_given(fields), hidden=True
    )
    dot = None if name == "od" else html.Span(className=f"dot {name}")
    parts = [
        html.Div([html.H3([dot, heading]), reset], className="row spread"),
        html.Div(id=f"{name}-note", className="stack"),
        html.Div(ways, className="buttons"),
    ]
    return tag(html.Section, parts, "side stack", id=name, data_drop=drop, aria_label=heading)


def register(app: Dash, workspace: Workspace) -> None:
    outputs = (
        *(Output(name, "value") for name in DETAILS),
        *(Output(f"{name}-note", "children") for name in (*DETAILS, "sources", "targets", "od")),
        Output("travellers-choices", "children"),
    )

    @panel_callback(app, workspace, "travellers-state", *outputs)
    def show(state: PageState) -> tuple[Any, ...]:
        study = state.questions.study
        distances, costs = Distances.of(study), {name: getattr(study.travel, name) for name in DETAILS}
        table = [html.P(for_page(note.removeprefix(_TABLE))) for note in study.traffic.notes if note.startswith(_TABLE)]
        return (
            *("" if cost is None else distances.text(cost, short=name == "turn_cost") for name, cost in costs.items()),
            *(distances.otherwise(cost) if cost else "" for cost in costs.values()),
            *(_weights(state, end) for end in _ENDS),
            table or hint("Or say exactly who goes where."),
            [*_left_out(state), *_choices(study)],
        )


def _left_out(state: PageState) -> list[Component]:
    """What the scores on the map say of those who could not travel."""
    notes = state.picture.result.computations[0].notes if state.picture else ()
    return [html.P(for_page(note), className="estimate") for note in notes]


def _by_length(study: Study) -> bool:
    return (study.travellers.ends or ("length" if study.travellers.preset else "nodes")) == "length"


def _choices(study: Study) -> list[Component]:
    def choice(label: str, name: str, values: dict[str, str], chosen: str) -> Component:
        buttons = [
            button(text, ["edit", "set", name, value], "", aria_pressed=str(value == chosen).lower())
            for value, text in values.items()
        ]
        return captioned(label, tag(html.Div, buttons, "switch", role="group", aria_label=label))

    ends = {"length": "By street length", "nodes": f"Once a {noun(study.network, False)}"}
    sending = {"": "Both ends’ weights", "yes": "The origin’s weight"}
    return [
        choice("Trips start and end", "ends", ends, "length" if _by_length(study) else "nodes"),
        choice("The number of trips follows", "per_source", sending, "yes" if study.travel.per_source else ""),
    ]


def _weights(state: PageState, end: str) -> list[Component]:
    study, stated, uploads = state.questions.study, state.view.travellers, state.workspace.uploads
    field, network = f"{end}_weights", study.network
    notes = [
        note.removeprefix(f"{end.title()} weights: ").replace(f"The {end} area", "The area")
        for note in study.traffic.notes
        if note.startswith((f"{end.title()} weights: ", f"The {end} area"))
    ]
    usual = "Along every street, by its length." if _by_length(study) else f"At every {noun(network, False)} alike."
    usual = usual if study.travellers.od is None else "Where the trip table says."
    parts: list[Component] = [html.P(for_page(" ".join(notes)) or usual)]
    if uploads.is_token(stated[field]):
        # The columns come with the shapes for the map, a moment later.
        with suppress(Pending):
            columns = state.lookup.get(weights_file(state.loaded, uploads, state.view, end))["columns"]
            choices = {**{name: name for name in columns}, NO_COLUMN: "1 each"}
            chosen = stated[f"{end}_column"] or next((c for c in columns if c.lower() == "weight"), next(iter(choices)))
            parts.append(choice_list("Column", ["set", f"{end}_column"], choices, chosen))
    elif network.attributes:
        choices = {"": "None", **{name: name for name in network.attributes}}
        parts.append(choice_list("By an attribute of the nodes", ["set", field], choices, stated[field]))
    return parts
