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
from dashboard.work.names import names
from dashboard.work.places import place_of
from dashboard.work.workspace import Workspace
from rspcore.doors.places import two_way_streets
from rspcore.doors.results import Effect, amount_text, beta_phrase, percent_text, ranking

TITLE = "Plan"
HELP = (
    "Change the network and see where the flow goes: red gains what blue loses. The plan holds in every tool and "
    "download until you clear it. Keep it as plan B to set another against it."
)
SHOWS = "plan"
WANTS = {"edit=add": "nodes", "": "links"}

_GAINERS = 8
_EDITS = {
    "close": ("Close", "Click a street or a junction to close it, and again to reopen it."),
    "add": ("Add link", "Click the two junctions that a new link should join."),
    "one_way": ("One-way", "Click a street to make it one-way; the list can turn it round."),
    "cost_factor": ("Cost ×", "Click a street to double its cost, then type any factor."),
}
_KINDS = {"close": ("nodes", "links"), "add": ("nodes",)}


def layout() -> list[Component]:
    extent = switch("extent", "What a click takes", {"block": "One segment", "street": "Whole street"})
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
        current = picture and (picture.view.plan, picture.view.baseline().plan) == (view.plan, view.baseline().plan)
        effect = picture.result if picture and current else None
        return _effects(effect) if isinstance(effect, Effect) else [], _plan_b(view)


def _plan_b(view: View) -> str:
    if view.plan_b == view.plan:
        return "Plan B is the same as this one so far, so this one is set against today."
    return "Swap the two to see or change plan B."


def _effects(effect: Effect) -> list[Component]:
    change, network = effect.cost_change, effect.network
    length = "–" if change is None else f"{'+' * (change > 0)}{'−' * (change < 0)}{percent_text(abs(change))}"
    figures = [figure(length, "mean trip length"), figure(_pairs(effect, effect.pairs_cut), "pairs cut off")]
    if effect.pairs_joined or effect.before.changes or effect.changes.added.any():
        figures.append(figure(_pairs(effect, effect.pairs_joined), "pairs newly joined"))
    against = "plan B" if effect.before.changes else "today"
    words = f"Against {against}, at {beta_phrase(network, effect.after.beta)}:", *effect.summary()
    parts = [html.Div(figures, className="figures"), hint(" ".join([*words, estimate_note(effect.after)]))]
    first, gains = two_way_streets(network).first, effect.two_way().link_change
    rows = []
    for k in ranking(gains, effect.listed(True)[first] & (gains > 0))[0][:_GAINERS].tolist():
        item = Item(True, int(first[k]))
        visit = ["visit", str(item), {"pick": place_of(network, item)}]
        gain = signed(gains[k], effect.unit.change(gains[k], short=True))
        rows.append(place_row(None, *names(network, item, both_ways=True), visit, gain))
    heading = html.Div(
        [html.H3("Where the flow goes"), html.Small(effect.unit.caption(change=True))], className="row spread"
    )
    return parts + [heading, html.Ul(rows, className="places")] * bool(rows)


def _pairs(effect: Effect, weight: float) -> str:
    """Street lengths multiply to a number that means nothing, so those are given as a share."""
    if weight and effect.pairs and effect.in_shares:
        return percent_text(weight / effect.pairs)
    return amount_text(weight)
