"""The places that matter only between the two limits; and, from `critical`, those whose closure harms most."""

import math
from typing import Any

from dash import Dash, Output, html
from dash.development.base_component import Component

from dashboard.controls import button, entry, hint, place_row, switch, tag, tell_page
from dashboard.panels import critical
from dashboard.panels.state import PageState, panel_callback
from dashboard.panels.sweep import progress_or_files
from dashboard.view import Item
from dashboard.work.names import noun
from dashboard.work.places import place_of
from dashboard.work.workspace import Workspace
from rspcore.analysis import Bottlenecks
from rspcore.places.links import is_streets
from rspcore.settings import text_of

TITLE = "Bottlenecks"
HELP = (
    "Hidden ones are places that neither shortest paths nor a random walk would pick, but that lead when people take "
    "modest detours. Neighbours count as one place. Click one to see the map at the β where it peaks. Links and "
    "Streets rank by the harm of closing each, and New links by what each would save; a click makes that plan."
)
SHOWS = "scores"
WANTS = {"": "nodes"}

_FINDS = {"hidden": "Hidden", "links": "Links", "streets": "Streets", "candidates": "New links"}
_LISTED, _NUMBERED, _MARKED = 30, 10, 100
_NEIGHBOURS = 4


def layout() -> list[Component]:
    bound = entry("Heed detours of up to, %", ["max_detour"], "amount", id="max-detour", placeholder="any")
    return [
        switch("find", "What to find", _FINDS),
        tag(html.Div, bound, data_when="find=hidden"),
        *critical.controls(),
        html.Div(id="bottlenecks-results", className="stack"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    outputs = Output("bottlenecks-results", "children"), Output("max-detour", "value")

    @panel_callback(app, workspace, "bottlenecks-state", *outputs)
    def show(state: PageState) -> tuple[list[Component], str]:
        most = state.questions.detour_bound(state.view.max_detour)
        bound = "" if math.isinf(most) else f"{100 * most:g}"
        if state.view.find != "hidden":
            return critical.results(state), bound
        if state.view.measure == "closeness":
            return [hint("Hidden bottlenecks need flows; choose Simple or Net under the map.")], bound
        if len(state.sweep) < len(state.loaded.stops):
            return progress_or_files(state, "bottlenecks"), bound
        found = state.swept(lambda: state.questions.bottlenecks(state.sweep, most))
        tell_page("pins", _pins(found) if found else [])
        if found is None:
            return [], bound
        places = found.nodes.found.tolist()
        rows = [_row(found, number, node) for number, node in enumerate(places[:_LISTED], 1)]
        parts: list[Component] = [*map(html.P, found.summary()), html.Ul(rows, className="places")]
        if not places and math.isfinite(most):
            parts.append(button("Heed any detour", ["change", {"max_detour": "inf"}]))
        if len(places) > _LISTED:
            parts.append(
                hint(f"The first {_LISTED} are listed and {min(len(places), _MARKED)} marked; files hold all.")
            )
        return [*parts, *progress_or_files(state, "bottlenecks")], bound


def _pins(bottlenecks: Bottlenecks) -> list[dict[str, Any]]:
    found = [str(Item(False, node)) for node in bottlenecks.nodes.found[:_MARKED].tolist()]
    pins = [{"item": item, "kind": "pin", "label": k} for k, item in enumerate(found[:_NUMBERED], 1)]
    if not is_streets(bottlenecks.network):
        found += [str(Item(False, node)) for each in bottlenecks.nodes.members.values() for node in each[1:].tolist()]
    return [*({"item": item, "kind": "spot"} for item in found[len(pins) : _MARKED]), *reversed(pins)]


def _row(bottlenecks: Bottlenecks, number: int, node: int) -> Component:
    peaks, network, item = bottlenecks.nodes, bottlenecks.network, Item(False, node)
    ends = f"#{peaks.rank_random_walk[node]:,.0f} and #{peaks.rank_shortest_paths[node]:,.0f} at the ends"
    others = peaks.members[node][1:].tolist()
    merged = f"; {len(others) + 1} {noun(network, False)}s" if others else ""
    # In a graph, neighbours are still different things.
    if others and not is_streets(network):
        names = [bottlenecks.name(each, False) for each in others[:_NEIGHBOURS]]
        more = f" and {len(others) - _NEIGHBOURS:,} more" if len(others) > _NEIGHBOURS else ""
        merged = f"; with {', '.join(names)}{more}"
    visit = ["visit", str(item), {"beta": text_of(peaks.beta[node]), "pick": place_of(network, item)}]
    detail = f"{bottlenecks.reading(node, False)}; {ends}{merged}"
    return place_row(html.Span(number, className="badge pin"), bottlenecks.name(node, False), detail, visit)
