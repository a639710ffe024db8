"""Who travels: how they move, how far they go, and where their trips start and end."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from dash import Dash, Output, html, no_update
from dash.development.base_component import Component

from dashboard.controls import button, choice_list, entry, hint, icon, tag, toggles
from dashboard.panels.chips import any_given
from dashboard.panels.state import PageState, panel_callback
from dashboard.panels.travel_files import (
    BOXES,
    answers_given,
    box_texts,
    column_choices,
    question,
    reading_boxes,
    row_choices,
)
from dashboard.view import TRAVEL_ASKING
from dashboard.wording import caption, for_page
from dashboard.work.distances import Distances
from dashboard.work.edits import DETAILS
from dashboard.work.marks import travel_files
from dashboard.work.names import noun
from dashboard.work.travel_reading import GROUPS, asked_file, waiting
from dashboard.work.via import NO_VIA
from dashboard.work.workspace import Pending, Workspace
from rspcore import InputError, Study
from rspcore.settings.travellers import READING_ALL, ZONES_ARE_NODES

TITLE = "Who travels"
HELP = (
    "Choose the paper’s walkers, pedestrians, cyclists or drivers under the map, and adjust them here; type 800 m or "
    "10 min. A file of weights is a table by id, or points or areas in a table or a GIS file. A trip table is a list "
    "of origins and destinations, a matrix, desire lines or an OMX file; if it names zones, give those too."
)
SHOWS = "scores"

Files = dict[str, dict[str, Any]]

_ENDS = {"source": "Trips start", "target": "Trips end"}
_WITHOUT = {"turn_cost": "may turn back", "within": "any length", "decay": "never"}


def layout() -> list[Component]:
    details = [
        html.Div(
            [entry(caption(name), ["detail", name], id=name, placeholder=_WITHOUT[name]), html.Small(id=f"{name}-note")]
        )
        for name in DETAILS
    ]
    reading = [
        html.Summary("How to read the files"),
        html.Div([html.Div(id="reading-note", className="stack"), *reading_boxes()], className="stack"),
    ]
    return [
        html.Div(details, className="details"),
        html.Div(id="travellers-choices", className="stack"),
        *(_end(end, heading) for end, heading in _ENDS.items()),
        _passing(),
        _section("od", "Trip table", GROUPS["od"], [_file_button("od")]),
        _section("zones", "Zones", GROUPS["zones"], [_file_button("zones")]),
        tag(html.Details, reading, id="travel-reading", data_when=any_given([*GROUPS, *READING_ALL, TRAVEL_ASKING])),
    ]


def _end(end: str, heading: str) -> Component:
    ways = [*_areas(end), _file_button(f"{end}_weights")]
    return _section(f"{end}s", heading, [*GROUPS[f"{end}_weights"], f"{end}_area"], ways)


def _areas(end: str) -> list[Component]:
    return [button([icon("lasso"), "Draw an area"], ["drawArea", end]), button("Visible area", ["addVisibleArea", end])]


def _passing() -> Component:
    reset = button("Reset", ["change", NO_VIA], "button quiet", data_when="via!=", hidden=True)
    parts = [
        html.Div([html.H3("Trips pass"), reset], className="row spread"),
        hint("Keep only the trips that pass an area, and see its through traffic. For a street, click it."),
        html.Div(_areas("via"), className="buttons"),
    ]
    return tag(html.Section, parts, "side stack", id="passes", aria_label="Trips pass")


def _file_button(name: str) -> Component:
    return button([icon("upload"), "File"], ["chooseFile", name])


def _section(name: str, heading: str, fields: Sequence[str], ways: list[Component]) -> Component:
    # Another file may need the zones, and will then ask.
    action = ["edit", "file", name, ""] if name == "zones" else ["change", dict.fromkeys([*fields, TRAVEL_ASKING], "")]
    reset = button("Reset", action, "button quiet", data_when=any_given(fields), hidden=True)
    dot = None if name in ("od", "zones") else html.Span(className=f"dot {name}")
    parts = [
        html.Div([html.H3([dot, heading]), reset], className="row spread"),
        html.Div(id=f"{name}-note", className="stack"),
        html.Div(ways, className="buttons"),
    ]
    return tag(html.Section, parts, "side stack", id=name, data_drop=fields[0], aria_label=heading)


def register(app: Dash, workspace: Workspace) -> None:
    outputs = (
        *(Output(name, "value") for name in (*DETAILS, *BOXES)),
        *(Output(f"{name}-note", "children") for name in (*DETAILS, "sources", "targets", "od", "zones", "reading")),
        Output("travel-reading", "open"),
        Output("travellers-choices", "children"),
    )

    @panel_callback(app, workspace, "travellers-state", *outputs)
    def show(state: PageState) -> tuple[Any, ...]:
        study = state.questions.study
        distances, costs = Distances.of(study), {name: getattr(study.travel, name) for name in DETAILS}
        files: Files = {}
        # What the files offer comes with their shapes for the map, a moment later.
        with suppress(Pending, InputError):
            files = state.lookup.get(travel_files(state.loaded, state.workspace.uploads, state.view))
        parts = {f"{end}_weights": _weights(state, end, files) for end in _ENDS}
        parts |= {"od": _table(state, files), "zones": _zones(state, files), "": answers_given(state.view)}
        asked = files.get("asked")
        if waiting(state.view) and (file := asked_file(state.view)) in parts:
            parts[file] = question(asked)
        return (
            *("" if cost is None else distances.text(cost, short=name == "turn_cost") for name, cost in costs.items()),
            *box_texts(state.view),
            *(distances.otherwise(cost) if cost else "" for cost in costs.values()),
            *parts.values(),
            True if asked and not asked["answers"] else no_update,
            [*_left_out(state), *_choices(study)],
        )


def _left_out(state: PageState) -> list[Component]:
    """What the scores on the map say of those who could not travel."""
    notes = state.picture.result.computations[0].notes if state.picture else ()
    return [html.P(for_page(note), className="estimate") for note in notes if not note.startswith("Warning: ")]


def _by_length(study: Study) -> bool:
    zoned = any(note.startswith("Zones: ") for note in study.trip_mix.notes) and study.travellers.od is not None
    return (study.travellers.ends or ("length" if study.travellers.preset or zoned else "nodes")) == "length"


def _choices(study: Study) -> list[Component]:
    def choice(label: str, name: str, values: dict[str, str], chosen: str) -> list[Component]:
        return toggles(label, "set", [(text, name, value, value == chosen) for value, text in values.items()], "switch")

    ends = {"length": "By street length", "nodes": f"Once a {noun(study.network, False)}"}
    sending = {"": "Both ends’ weights", "yes": "The origin’s weight"}
    return [
        *choice("Trips start and end", "ends", ends, "length" if _by_length(study) else "nodes"),
        *choice("The number of trips follows", "per_source", sending, "yes" if study.travel.per_source else ""),
    ]


def _notes(study: Study, start: str) -> list[Component]:
    return [html.P(for_page(note).removeprefix(start)) for note in study.trip_mix.notes if note.startswith(start)]


def _table(state: PageState, files: Files) -> list[Component]:
    file, study = files.get("od", {}), state.questions.study
    matrices = str(study.travellers.od).lower().endswith(".omx")
    notes = _notes(study, "Trip table: ") or [hint("Or say exactly who goes where.")]
    return [*notes, *column_choices("od_column", file, each=not matrices), *row_choices(state.view, file)]


def _zones(state: PageState, files: Files) -> list[Component]:
    given, study = state.view.travellers, state.questions.study
    usual = "If a file names zones: their polygons or centres, or a table of nodes and their zones."
    parts = _notes(study, "Zones: ") or [hint("The ids are the network’s nodes." if given["zones"] else usual)]
    if file := files.get("zones"):
        names = {"": "As the table’s ids suggest"} | {name: name for name in file["columns"]}
        if len(names) > 2:
            parts.append(choice_list(caption("zone_column"), ["file", "zone_column"], names, given["zone_column"]))
        if any(shape["shape"] == "dot" for shape in file["shapes"]):
            ways = {"": "As their places suggest", "streets": "The links around it", "node": "Its nearest node"}
            parts.append(choice_list("A point stands for", ["file", "zone_points"], ways, given["zone_points"]))
    elif not state.workspace.uploads.is_token(given["zones"]) and (given["zones"] or study.network.attributes):
        choices = {"": "As the table suggests", ZONES_ARE_NODES: "The ids are nodes"}
        choices |= {name: f"The nodes’ {name}" for name in study.network.attributes}
        parts.append(choice_list("Without a file", ["file", "zones"], choices, given["zones"]))
    return parts


def _weights(state: PageState, end: str, files: Files) -> list[Component]:
    study, stated, uploads = state.questions.study, state.view.travellers, state.workspace.uploads
    field, network = f"{end}_weights", study.network
    notes = [
        for_page(note).removeprefix(f"{end.title()} weights: ").replace(f"The {end} area", "The area")
        for note in study.trip_mix.notes
        if note.startswith((f"{end.title()} weights: ", f"The {end} area"))
    ]
    usual = "Along every link, by its length." if _by_length(study) else f"At every {noun(network, False)} alike."
    usual = usual if study.travellers.od is None else "Where the trip table says."
    parts: list[Component] = [html.P(" ".join(notes) or usual)]
    if uploads.is_token(stated[field]):
        parts += column_choices(f"{end}_column", files.get(field, {}))
    elif network.attributes:
        choices = {"": "None", **{name: name for name in network.attributes}}
        parts.append(choice_list("By an attribute of the nodes", ["file", field], choices, stated[field]))
    return parts
