"""The nodes that matter only between the two limits."""

from dash import Dash, Output, html
from dash.development.base_component import Component

from dashboard.controls import hint, place_row, tell_page
from dashboard.panels.state import PageState, panel_callback
from dashboard.panels.sweep import progress_or_files
from dashboard.view import Item
from dashboard.work.site import Site
from dashboard.work.workspace import Workspace
from rspcore.analysis import hidden_bottlenecks
from rspcore.analysis.bottlenecks import Peaks
from rspcore.results.wording import beta_phrase
from rspcore.settings import text_of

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
        found = [Item(False, i) for i in bottlenecks.nodes.found[:_MARKED].tolist()]
        pins = [{"item": str(item), "kind": "pin", "label": k} for k, item in enumerate(found[:_NUMBERED], 1)]
        spots = [{"item": str(item), "kind": "spot"} for item in found[_NUMBERED:]]
        tell_page("pins", [*spots, *reversed(pins)])
        rows = [_row(site, bottlenecks.nodes, k, item) for k, item in enumerate(found[:_LISTED], 1)]
        parts: list[Component] = [html.P(bottlenecks.summary()[0]), html.Ul(rows, className="places")]
        if len(found) > _LISTED:
            parts.append(hint(f"The first {_LISTED} are listed and {len(found)} marked; files hold all."))
        return [*parts, *progress_or_files(state, "bottlenecks")]


def _row(site: Site, peaks: Peaks, number: int, item: Item) -> Component:
    i = item.position
    ends = f"#{peaks.rank_random_walk[i]:,.0f} and #{peaks.rank_shortest_paths[i]:,.0f} at the ends"
    detail = f"#{peaks.rank[i]:,.0f} at {beta_phrase(site.network, peaks.beta[i])}; {ends}"
    visit = ["visit", str(item), {"beta": text_of(peaks.beta[i]), "picked": str(item)}]
    return place_row(html.Span(number, className="badge pin"), site.name(item), detail, visit)
