"""What if it closes, opens, or runs one way?"""

import json
from collections.abc import Iterable
from typing import Any

from dash import Dash, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.controls import button, captioned, entry, icon, switch, tag
from dashboard.panels.chips import any_given, plan_name
from dashboard.panels.finder import finder, register_finder
from dashboard.panels.plan_answer import answer_parts, mover_parts
from dashboard.panels.plan_rows import plan_rows
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import PLAN_B_FIELDS, PLAN_FIELDS, View
from dashboard.work.plan_answer import answer_of
from dashboard.work.workspace import Pending, Workspace
from rspcore import RSPError
from rspcore.analysis import Answer, Effect
from rspcore.results.plan_words import changes_in_words
from rspcore.settings import kinds

TITLE = "Plan"
HELP = (
    "Change the network and see where the flow goes: red gains what blue loses. The plan holds in every tool and "
    "download until you clear it. Keep it as plan B to set another beside it. Like for like, only those whom the plan "
    "touches move. Let trips follow the plan to ask who would newly come."
)
SHOWS = "plan"
WANTS = {"edit=add": "nodes", "": "links"}

_MOST_OF_B = 4
_JUDGING = {
    "yes": ("Like for like", "The same trips before and after."),
    "no": ("Trips follow the plan", "Who goes where changes with the network, so untouched links change too."),
}
_EDITS = {
    "close": ("Close", "Click a link or a junction to close it, and again to reopen it."),
    "add": ("Add link", "Click the two junctions that a new link should join."),
    "one_way": ("One-way", "Click a link to make it one-way; the list can turn it round."),
    "cost_factor": ("Cost ×", "Click a link to double its cost, then type any factor."),
}
_KINDS = {"close": ("nodes", "links"), "add": ("nodes",)}


def layout() -> list[Component]:
    either = any_given((*PLAN_FIELDS, *PLAN_B_FIELDS))
    against = switch("against", "Set against", {"today": "Today", "b": plan_name("Plan B", b=True)})
    clear = button("Clear", ["change", dict.fromkeys((*PLAN_FIELDS, "plan_name", "link_from"), "")])
    keep = button("Keep as plan B", ["keepPlan"], title="Then change this plan, to set the two side by side")
    return [
        tag(html.Div, None, "stack", id="plan-results", data_when=either, hidden=True),
        _only(PLAN_FIELDS, [_name_box("Plan’s name", "plan_name", "plan-name")]),
        _only(PLAN_B_FIELDS, [captioned(["On the map and below, set ", plan_name("plan A"), " against"], against)]),
        tag(html.Div, None, "stack", id="plan-movers", data_when=either, hidden=True),
        _tools(),
        *(tag(html.P, text, "hint", data_when=f"edit={name}", hidden=True) for name, (_, text) in _EDITS.items()),
        finder("plan", "Or find it by name"),
        html.H3(id="plan-count"),
        html.Ul(id="plan-list", className="places"),
        _only(PLAN_FIELDS, [_buttons(clear, keep)]),
        _only(PLAN_B_FIELDS, _plan_b(), "side stack"),
        _only(PLAN_FIELDS, _judging()),
        dcc.Store(id="plan-listed"),
    ]


def _only(fields: Iterable[str], parts: list[Component], css: str = "stack") -> Component:
    return tag(html.Div, parts, css, data_when=any_given(fields), hidden=True)


def _buttons(*buttons: Component) -> Component:
    return html.Div(list(buttons), className="buttons")


def _name_box(label: str, field: str, box: str) -> Component:
    return entry(
        label, ["name", field], "naming", id=box, maxLength=kinds.LONGEST_NAME, placeholder="For tables and reports"
    )


def _tools() -> Component:
    """They stay in sight, however long the answer above them is."""
    extent = switch("extent", "What a click takes", {"block": "One link", "street": "Whole street"})
    undo = button([icon("undo"), "Undo"], ["undoPlan"], id="plan-undo")
    edits = switch("edit", "What a click does", {name: label for name, (label, _) in _EDITS.items()})
    row = html.Div([tag(html.Div, extent, "grow", data_when="edit!=add"), undo], className="row")
    return html.Div([edits, row], id="plan-tools", className="stack")


def _plan_b() -> list[Component]:
    discard = ["change", {**dict.fromkeys((*PLAN_B_FIELDS, "vs_plan_name"), ""), "against": "today"}]
    return [
        _name_box("Plan B’s name", "vs_plan_name", "plan-b-name"),
        html.P(id="plan-b", className="hint"),
        _buttons(
            button("Swap the plans", ["keepPlan", True]), button(["Discard ", plan_name("plan B", b=True)], discard)
        ),
    ]


def _judging() -> list[Component]:
    ways = [
        button(label, ["change", {"like_for_like": value}], "", data_pressed=f"alike={value}")
        for value, (label, _) in _JUDGING.items()
    ]
    return [
        tag(html.Div, ways, "switch", role="group", aria_label="How the plan is compared"),
        *(tag(html.P, text, "hint", data_when=f"alike={value}", hidden=True) for value, (_, text) in _JUDGING.items()),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    register_finder(app, workspace, "plan", lambda view: _KINDS.get(view.edit, ("links",)))

    @panel_callback(
        app,
        workspace,
        "plan-state",
        Output("plan-list", "children"),
        Output("plan-count", "children"),
        Output("plan-listed", "data"),
        State("plan-listed", "data"),
    )
    def list_changes(state: PageState, listed: str | None) -> Any:
        # Drawing the list again would take the focus from its boxes.
        listing = json.dumps([state.view.check, state.view.plan.pairs, state.data.get("refused")])
        return no_update if listing == listed else (*plan_rows(state.questions.study), listing)

    outputs = (Output(f"plan-{name}", "children") for name in ("results", "movers", "b"))

    @panel_callback(app, workspace, "plan-state", *outputs, Output("plan-results", "className"))
    def show(state: PageState) -> tuple[Any, ...]:
        view, picture = state.view, state.picture
        if not (view.plan or view.plan_b):
            return [], [], "", "stack"
        # The last answer stays, faded, until the next has come: otherwise every click would move all that is below it.
        if picture is None or _asked(picture.view) != _asked(view):
            return no_update, no_update, no_update, "stack outdated"
        effect = picture.result if isinstance(picture.result, Effect) else None
        movers = mover_parts(effect) if effect and view.plan else []
        try:
            answer = answer_of(picture, state.lookup)
        except Pending:
            return no_update, movers, _about_b(view, None), "stack outdated"
        except RSPError:
            answer = None  # A notice has said why.
        return answer_parts(answer) if answer else [], movers, _about_b(view, answer), "stack"


def _asked(view: View) -> tuple[Any, ...]:
    return view.plan, view.plan_b, view.against, view.like_for_like


def _about_b(view: View, answer: Answer | None) -> str:
    if view.plan_b == view.plan:
        return "It is the same as this plan so far. Change this one to see the two side by side."
    changes = changes_in_words(answer.effects[-1].after) if answer and view.plan_b else []
    more = [f"And {len(changes) - _MOST_OF_B:,} more"] if len(changes) > _MOST_OF_B else []
    return " ".join(f"{each}." for each in [*changes[:_MOST_OF_B], *more])
