"""What if it closes, opens, or runs one way?"""

import json
from typing import Any

from dash import Dash, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.controls import button, captioned, figure, hint, icon, place_row, signed, switch, tag
from dashboard.frames import estimate_note
from dashboard.panels.chips import any_given
from dashboard.panels.finder import finder, register_finder
from dashboard.panels.plan_rows import plan_rows
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import PLAN_B_FIELDS, PLAN_FIELDS, Item, View
from dashboard.wording import for_page
from dashboard.work.places import place_of
from dashboard.work.workspace import Workspace
from rspcore.analysis import CostEffect, Effect
from rspcore.results.wording import beta_phrase, unbroken

TITLE = "Plan"
HELP = (
    "Change the network and see where the flow goes: red gains what blue loses. The plan holds in every tool and "
    "download until you clear it. Keep it as plan B to set another against it. Like for like, only those whom the plan "
    "touches move. Let trips follow the plan to ask who would newly come."
)
SHOWS = "plan"
WANTS = {"edit=add": "nodes", "": "links"}

_GAINERS, _LOSERS = 8, 4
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
    extent = switch("extent", "What a click takes", {"block": "One link", "street": "Whole street"})
    undo = button([icon("undo"), "Undo"], ["undoPlan"], id="plan-undo")
    clear = button("Clear", ["change", dict.fromkeys((*PLAN_FIELDS, "link_from"), "")])
    keep = button("Keep as plan B", ["keepPlan"], data_when=any_given(PLAN_FIELDS), hidden=True)
    plan_b = [
        captioned("Set against", switch("against", "Set against", {"today": "Today", "b": "Plan B"})),
        html.P(id="plan-b", className="hint"),
        html.Div(
            [
                button("Swap with B", ["keepPlan", True]),
                button("Discard B", ["change", {**dict.fromkeys(PLAN_B_FIELDS, ""), "against": "today"}]),
            ],
            className="buttons",
        ),
    ]
    return [
        switch("edit", "What a click does", {name: label for name, (label, _) in _EDITS.items()}),
        *(tag(html.P, text, "hint", data_when=f"edit={name}", hidden=True) for name, (_, text) in _EDITS.items()),
        tag(html.Div, extent, data_when="edit!=add"),
        finder("plan", "Or find it by name"),
        html.H3(id="plan-count"),
        html.Ul(id="plan-list", className="places"),
        html.Div([undo, clear, keep], className="buttons"),
        tag(html.Div, plan_b, "side stack", data_when=any_given(PLAN_B_FIELDS), hidden=True),
        _judging(),
        html.Div(id="plan-results", className="stack"),
        dcc.Store(id="plan-listed"),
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

    @panel_callback(app, workspace, "plan-state", Output("plan-results", "children"), Output("plan-b", "children"))
    def show(state: PageState) -> tuple[list[Component], str]:
        view, picture = state.view, state.picture
        effect = picture.result if picture and _asked(picture.view) == _asked(view) else None
        return _effects(effect) if isinstance(effect, Effect) else [], _plan_b(view)


def _asked(view: View) -> tuple[Any, ...]:
    return view.plan, view.baseline().plan, view.like_for_like


def _plan_b(view: View) -> str:
    if view.plan_b == view.plan:
        return "Plan B is the same as this one so far, so this one is set against today."
    return "Swap the two to see or change plan B."


def _judging() -> Component:
    ways = [
        button(label, ["change", {"like_for_like": value}], "", data_pressed=f"alike={value}")
        for value, (label, _) in _JUDGING.items()
    ]
    parts = [
        tag(html.Div, ways, "switch", role="group", aria_label="How the plan is compared"),
        *(tag(html.P, text, "hint", data_when=f"alike={value}", hidden=True) for value, (_, text) in _JUDGING.items()),
    ]
    return tag(html.Div, parts, "stack", data_when=any_given(PLAN_FIELDS), hidden=True)


def _effects(effect: Effect) -> list[Component]:
    network, against = effect.network, "plan B" if effect.before.changes else "today"
    words = f"Against {against}, at {beta_phrase(network, effect.after.beta)}:", *effect.summary()
    # The legend has the warning, with a button for its remedy.
    sentences = [unbroken(for_page(sentence)) for sentence in words if "Warning: " not in sentence]
    parts = [
        html.Div([figure(unbroken(value), caption) for value, caption in effect.figures()], className="figures"),
        hint(" ".join([*sentences, estimate_note(effect.after)])),
    ]
    if isinstance(effect, CostEffect) and (places := effect.cut_off_places()[:_GAINERS]):
        rows = [
            place_row(None, name, "", ["visit", [str(Item(True, k)) for k in links.tolist()], {}])
            for name, links in places
        ]
        parts += [html.H3("Cut off from most trips"), html.Ul(rows, className="places")]
    order = html.Small("by the flow that moves" if effect.quantity.flow else "")
    for (gaining, _, heading), most, colour in zip(effect.quantity.moves(), (_GAINERS, _LOSERS), (1, -1), strict=True):
        if rows := [_mover(effect, link, str(name), colour) for link, _, name in effect.moved(most, gaining=gaining)]:
            title = html.Div([html.H3(heading), order], className="row spread")
            parts += [title, html.Ul(rows, className="places")]
    return parts


def _mover(effect: Effect, link: int, name: str, colour: int) -> Component:
    item, (lead, flows) = Item(effect.quantity.has(True), link), effect.street_change(link)
    visit = ["visit", str(item), {"pick": place_of(effect.network, item)}]
    return place_row(None, name, flows, visit, signed(colour, lead))
