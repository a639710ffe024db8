"""The nodes that matter only between the two limits."""

from dash import Dash, Output, html
from dash.development.base_component import Component

from dashboard.controls import hint, place_row, tell_page
from dashboard.panels.state import PageState, panel_callback
from dashboard.panels.sweep import progress_or_files
from dashboard.view import Item
from dashboard.work.workspace import Workspace
from rspcore.analysis import hidden_bottlenecks
from rspcore.analysis.wording import beta_phrase
from rspcore.tables import beta_text

TITLE = "Hidden bottlenecks"

_LISTED, _NUMBERED, _MARKED = 30, 10, 100


def layout() -> list[Component]:
    return [
        hint("Places that both classic measures miss. Click one to see the map at the β where it peaks."),
        html.Div(id="bottlenecks-results", className="stack"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    @panel_callback(app, workspace, "bottlenecks-state", Output("bottlenecks-results", "children"))
    def show(state: PageState) -> list[Component]:
        site = state.site
        if len(state.sweep) < len(site.stops):
            return progress_or_files(state, "bottlenecks")
        bottlenecks = hidden_bottlenecks(state.sweep)
        peaks = bottlenecks.nodes
        found = [Item(False, i) for i in peaks.found[:_MARKED].tolist()]
        marks = [
            {
                "item": str(item),
                "kind": "pin" if k < _NUMBERED else "spot",
                "label": str(k + 1) * (k < _NUMBERED),
            }
            for k, item in enumerate(found)
        ]
        tell_page("pins", marks[::-1])

        def row(k: int, item: Item) -> Component:
            i = item.position
            best, walk, shortest = (
                f"#{rank[i]:,.0f}" for rank in (peaks.rank, peaks.rank_random_walk, peaks.rank_shortest_paths)
            )
            detail = f"{best} at {beta_phrase(site.network, peaks.beta[i])}; {walk} and {shortest} at the ends"
            there = {"beta": beta_text(peaks.beta[i]), "picked": str(item)}
            return place_row(
                html.Span(k + 1, className="badge pin"), site.name(item), detail, ["visit", str(item), there]
            )

        more = [hint(f"The first {_LISTED} are listed and {len(found)} marked; files hold all.")] * (
            len(found) > _LISTED
        )
        return [
            html.P(bottlenecks.summary()[0]),
            html.Ul([row(k, item) for k, item in enumerate(found[:_LISTED])], className="places"),
            *more,
            *progress_or_files(state, "bottlenecks"),
        ]
