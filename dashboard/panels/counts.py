"""From counted streets to an estimate for every street, in three steps; and where to count next."""

import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.controls import button, choice_list, entry, hint, icon, search_box, switch, tag
from dashboard.panels import counts_file, counts_fit, counts_match, counts_sites
from dashboard.panels.finder import finder, register_finder
from dashboard.panels.state import PageState, panel_callback
from dashboard.panels.travel_files import column_choices, question
from dashboard.view import TRAVEL_ASKING, View
from dashboard.wording import caption
from dashboard.work.count_marks import count_sources
from dashboard.work.count_reading import reading_of
from dashboard.work.distances import Distances
from dashboard.work.fit_tasks import kept_fit
from dashboard.work.model import WALK_FIELDS
from dashboard.work.proposals import proposed
from dashboard.work.travel_reading import asked_file
from dashboard.work.workspace import Lookup, Pending, Workspace
from rspcore import InputError
from rspcore.report import counted
from rspcore.settings.counting import SIMULATED
from rspcore.settings.kinds import number

T = TypeVar("T")

TITLE = "Counts"
HELP = (
    "Fit the model to links that you have counted, and it predicts every other link in the same unit. It is "
    "judged on counts that it has not seen, so you learn how far to trust it. Ten counts are the least; thirty or "
    "more, on quiet links as well as busy ones, are better."
)
SHOWS = "scores"
WANTS = {"": "links"}

_STEPS = {"counts": "1 Counts", "match": "2 Match", "fit": "3 Fit", "sites": "Where next"}
_FIXED = ("beta", *WALK_FIELDS)
_TYPED = ("count_unit", *counts_file.BOXES)
_PARTS = ("file", "sites", "gateways", "matched", "picked", "list", "blend", "verdict", "chart", "results", "proposed")


def layout() -> list[Component]:
    steps = {"counts": _counts_step(), "match": _match_step(), "fit": _fit_step(), "sites": _sites_step()}
    return [
        switch("step", "Step", _STEPS),
        *(_when(f"step={name}", parts) for name, parts in steps.items()),
        dcc.Store(id="counts-drawn"),
    ]


def _when(condition: str, parts: list[Any]) -> Component:
    return tag(html.Div, parts, "stack", data_when=condition, hidden=True)


def _part(name: str) -> Component:
    return html.Div(id=f"counts-{name}", className="stack")


def _next(label: str, step: str) -> Component:
    return html.Div(button(label, ["change", {"step": step}], "button primary"), className="buttons")


def _counts_step() -> list[Component]:
    unit = [
        entry(
            "What was counted", ["count_reading", "count_unit"], id="count_unit", placeholder="such as vehicles a day"
        ),
        counts_file.reading_switch("hourly", "The counts are for", {"": "Any period", "yes": "One hour"}),
    ]
    sites = tag(html.Div, _part("sites"), data_drop="count_sites")
    reading = [html.Summary("How to read the file"), html.Div([sites, *counts_file.reading_boxes()], className="stack")]
    gateways = tag(html.Section, _part("gateways"), "side", data_drop="gateways", aria_label="Gateways")

    def when_read(parts: list[Any]) -> Component:
        return _when("asking=", [_when("counts!=", parts)])

    return [
        _part("file"),
        _when(f"counts!={SIMULATED}|asking!=", [html.Details(reading, id="counts-reading")]),
        when_read([_when(f"counts!={SIMULATED}", unit), gateways, _next("Check the match", "match")]),
    ]


def _match_step() -> list[Component]:
    picked = tag(
        html.Section,
        [_part("picked"), finder("counts", "Or find the link by its street’s name")],
        "side stack",
        **{"id": "counts-card", "data_when": "count!=", "hidden": True, "aria_label": "The picked count"},
    )
    listing = [search_box("counts-search", "Search the counts"), html.Ul(id="counts-list", className="places")]
    return [_part("matched"), _when("counts!=", [_next("Go on", "fit"), picked, html.Div(listing, className="stack")])]


def _fit_step() -> list[Component]:
    boxes = [entry(caption(name), ["fix", name], id=f"fix_{name}", placeholder="searched") for name in _FIXED]
    asking = [
        html.H3("Search, or fix"),
        html.Div(boxes, className="details"),
        _part("blend"),
        html.Div(button("Fit", ["fitCounts"], "button primary", id="counts-fit"), className="buttons"),
    ]
    fit = tag(html.Section, asking, "side stack", data_when="counts!=", hidden=True, aria_label="The search")
    opening = html.Div(button([icon("upload"), "Open a saved model"], ["chooseFile", "model"]), className="buttons")
    return [_part("verdict"), _part("chart"), _part("results"), fit, opening]


def _sites_step() -> list[Component]:
    about = "Where to count: the links whose counts would teach a fit most, beside any counts that you have."
    return [hint(about), entry("How many sites", ["sites"], id="counts-number"), _part("proposed")]


def register(app: Dash, workspace: Workspace) -> None:
    register_finder(app, workspace, "counts", lambda _: ["links"])
    boxes = [Output(name, "value") for name in (*_TYPED, *(f"fix_{name}" for name in _FIXED), "counts-number")]
    parts = [Output(f"counts-{name}", "children") for name in _PARTS]
    memory = Output("counts-drawn", "data"), Input("counts-search", "value"), State("counts-drawn", "data")

    @panel_callback(app, workspace, "counts-state", *boxes, *parts, Output("counts-reading", "open"), *memory)
    def show(state: PageState, search: str | None, drawn: dict[str, str] | None) -> tuple[Any, ...]:
        view, study, fitted = state.view, state.questions.study, _ready(kept_fit, state)
        sources, picked, drawn = _sources(state), view.texts["count"], drawn or {}
        fixed = [_fixed(state, name) for name in _FIXED]
        about = [
            view.check,
            view.travellers.pairs,
            view.texts["fitted"],
            view.texts["asked"],
            fixed,
            state.data.get("refused"),
        ]

        def part(name: str, step: str, draw: Callable[[], Any], *more: Any) -> Any:
            """Drawing a part again is slow, and takes the focus from it."""
            if view.step != step or drawn.get(name) == (now := json.dumps([about, *more])):
                return no_update
            drawn[name] = now
            return draw()

        sites = _ready(proposed, state) if view.step == "sites" else None
        asking, reading = view.texts["asking"], reading_of(view)
        return (
            view.travellers["count_unit"],
            # Rows that were chosen show as buttons, so their box is ready for more.
            *("" if name == "count_where" else reading[name] for name in counts_file.BOXES),
            *fixed,
            view.texts["sites"],
            part("file", "counts", lambda: counts_file.file_part(state, sources), bool(sources), asking),
            part("sites", "counts", lambda: counts_file.sites_part(state), asking),
            part("gateways", "counts", lambda: _gateways(state, sources), bool(sources), view.texts[TRAVEL_ASKING]),
            part("matched", "match", lambda: counts_match.summary(view, study)),
            part("picked", "match", lambda: counts_match.picked_card(view, study), picked),
            part("list", "match", lambda: counts_match.rows(study, search or ""), search),
            part("blend", "fit", lambda: counts_fit.blend(view) + counts_fit.attributes(view, study)),
            part("verdict", "fit", lambda: counts_fit.verdict(view, study, fitted), id(fitted)),
            part("chart", "fit", lambda: counts_fit.chart(view, fitted), id(fitted), picked),
            part("results", "fit", lambda: counts_fit.results(fitted), id(fitted)),
            part("proposed", "sites", lambda: counts_sites.sites(sites), id(sites)),
            # A question without answers to press is answered in the boxes.
            True if "question" in sources and not sources.get("answers") else no_update,
            drawn,
        )

    pick = "click => { if (click) rsp('pickCount', click.points[0].customdata, true) }"
    app.clientside_callback(pick, Input("counts-agreement", "clickData"))


def _ready(find: Callable[[View, Lookup], T | None], state: PageState) -> T | None:
    """The map asks for it, and reports what goes wrong."""
    with suppress(Pending, InputError):
        return find(state.view, state.lookup)
    return None


def _sources(state: PageState) -> dict[str, Any]:
    """These come with the shapes for the map, a moment later."""
    with suppress(Pending):
        return state.lookup.get(count_sources(state.view, state.lookup))
    return {}


def _fixed(state: PageState, name: str) -> str:
    text = state.view.texts[f"fix_{name}"]
    if name == "beta" or not 0 <= number(text) < float("inf"):
        return text.replace("inf", "∞" if name == "beta" else "any")
    return Distances.of(state.questions.study).text(number(text), short=name == "turn_cost")


def _gateways(state: PageState, sources: dict[str, Any]) -> list[Any]:
    given, uploads = state.view.travellers["gateways"], state.workspace.uploads
    choices = {"": "None", **{name: name for name in state.loaded.network.attributes}}
    choices |= {given: uploads.path(given).name} if uploads.is_token(given) else {}
    found = sources.get("gateways")
    words = "Where main roads leave the map. They add through traffic, which matters for vehicles."
    heading = html.H3("Gateways, if you have them")
    if asked_file(state.view) == "gateways":
        box = entry(caption("gateway_place"), ["file", "gateway_place"], placeholder="such as X,Y or node=ID")
        return [heading, *question(sources.get("gateway_question")), box]
    picker = choice_list("An attribute of the nodes, or a file", ["file", "gateways"], choices, given)
    return [
        heading,
        hint(f"{counted(len(found), 'gateway')}, ringed on the map." if found else words),
        *([html.P(sources.get("fault"), className="problem")] if "fault" in sources else []),
        *([picker] if len(choices) > 1 else []),
        *column_choices("gateway_column", sources.get("gateway_file", {})),
        html.Div(button([icon("upload"), "File of gateways"], ["chooseFile", "gateways"]), className="buttons"),
    ]
