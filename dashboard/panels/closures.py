"""What if it closes?"""

import numpy as np
from dash import Dash, Output, html
from dash.development.base_component import Component

from dashboard.controls import button, figure, hint, icon, icon_button, place_row, signed
from dashboard.frames import estimate_note
from dashboard.panels.finder import finder, register_finder
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import Item, joined
from dashboard.work.site import Site
from dashboard.work.workspace import Workspace
from rspcore.analysis import Effect
from rspcore.results.tables import best_first
from rspcore.results.wording import amount_text, beta_phrase, percent_text

TITLE = "What if it closes?"

_GAINERS = 8


def layout() -> list[Component]:
    buttons = [button([icon("undo"), "Undo"], ["undo"]), button("Reopen all", ["close", ""])]
    return [
        hint("Click streets or junctions on the map to close them. Red takes the flow that blue loses."),
        finder("closures", "Or find one by name"),
        html.Ul(id="closures-list", className="places"),
        html.Div(buttons, className="buttons"),
        html.Div(id="closures-results", className="stack"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    register_finder(app, workspace, "closures", links=True)
    outputs = Output("closures-list", "children"), Output("closures-results", "children")

    @panel_callback(app, workspace, "closures-state", *outputs)
    def show(state: PageState) -> tuple[list[Component], list[Component]]:
        site, closed, picture = state.site, state.view.closed, state.picture
        rows = [
            place_row(
                html.Span("×", className="badge"),
                *site.names(item),
                ["visit", str(item), {}],
                icon_button("close", "Reopen", ["close", joined(tuple(each for each in closed if each != item))]),
            )
            for item in closed
        ]
        if picture is None or picture.closure is None or picture.view.closed != closed:
            return rows, []
        return rows, _effects(site, picture.closure)


def _effects(site: Site, closure: Effect) -> list[Component]:
    change = closure.cost_change
    length = "–" if change is None else f"{'+' * (change > 0)}{'−' * (change < 0)}{percent_text(abs(change))}"
    gains = closure.link_change
    gainers = [Item(True, k) for k in best_first(gains)[: min(_GAINERS, np.count_nonzero(gains > 0))].tolist()]
    rows = [
        place_row(None, *site.names(item), ["visit", str(item), {"picked": str(item)}], signed(gains[item.position]))
        for item in gainers
    ]
    words = [
        f"At {beta_phrase(site.network, closure.after.beta)}:",
        *closure.summary(),
        estimate_note(closure.after),
    ]
    return [
        html.Div(
            [figure(length, "mean trip length"), figure(amount_text(closure.pairs_cut), "pairs cut off")],
            className="figures",
        ),
        hint(" ".join(words)),
        *([html.H3("Where the flow goes"), html.Ul(rows, className="places")] if rows else []),
    ]
