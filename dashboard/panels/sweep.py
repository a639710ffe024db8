"""Rank or share against β, for the leading nodes and those that the user picks."""

from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from dashboard.controls import button, hint, icon, icon_button, place_row, switch, tag
from dashboard.figures import CONFIG, LINE_COLOURS, sweep_figure
from dashboard.frames import estimate_note
from dashboard.panels.export import take_away
from dashboard.panels.finder import finder, register_finder
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import Item, joined
from dashboard.work.names import name
from dashboard.work.places import node_items, place_of
from dashboard.work.workspace import Workspace
from rspcore import Network, Scores
from rspcore.arrays import Ints
from rspcore.results.stretches import ByRoad
from rspcore.results.tables import shares
from rspcore.settings import text_of

TITLE = "Sweep"
HELP = (
    "Each line follows one node from the random walk, on the left, to shortest paths. A place that leads all along "
    "matters however well people know their way. Click a line to go to that β."
)
SHOWS = "scores"
WANTS = {"": "nodes"}

_LEADERS = 5
# The chart is redrawn for every β that arrives; ranking all of them each time would be quadratic.
_ranks: WeakKeyDictionary[Scores, Ints] = WeakKeyDictionary()


def layout() -> list[Component]:
    charts = switch("chart", "Chart", {"rank": "Rank", "share": "Share"})
    return [
        hint("Click a node on the map to follow it beside the leaders."),
        html.Div(
            [
                tag(html.Div, charts, data_when="measure!=closeness"),
                button([icon("play"), "Play"], ["play"]),
            ],
            className="row spread",
        ),
        html.Div(id="sweep-frame", className="chart"),
        html.Ul(id="sweep-lines", className="places"),
        finder("sweep", "Follow another node"),
        html.Div(id="sweep-results", className="stack"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    register_finder(app, workspace, "sweep")
    outputs = (
        Output("sweep-frame", "children"),
        Output("sweep-lines", "children"),
        Output("sweep-results", "children"),
    )

    @panel_callback(app, workspace, "sweep-state", *outputs)
    def show(state: PageState) -> tuple[Any, ...]:
        view, loaded, sweep = state.view, state.loaded, state.sweep
        network, ranked = loaded.network, [_ranked(scores) for scores in sweep]
        inside, chosen = network.ranked(False), [item.position for item in node_items(network, *view.follow)]
        followed = list(dict.fromkeys([*leaders(network, ranked), *chosen]))
        # Closeness is no flow, so it has no total to take a share of.
        share = view.chart == "share" and view.measure != "closeness"
        series = [shares(scores.nodes * inside) for scores in sweep] if share else ranked
        lines = [
            (name(network, Item(False, i)), [float(each[i]) for each in series] * int(inside[i])) for i in followed
        ]
        stops = [text_of(stop).replace("inf", "∞") for stop in loaded.stops]
        figure = sweep_figure(stops, lines, _place(loaded.stops, view.beta), share=share)

        rows = []
        for k, i in enumerate(followed):
            item, node = Item(False, i), str(network.nodes[i])
            best = min(range(len(ranked)), key=lambda stop: ranked[stop][i], default=None)
            detail = "" if best is None else f"best rank {ranked[best][i]:,}, at β = {stops[best]}"
            dot = html.Span(className="dot", style={"background": LINE_COLOURS[k % len(LINE_COLOURS)]})
            others = {"follow": joined(each for each in view.follow if each != node)}
            drop = icon_button("close", "Stop following", ["change", others]) if i in chosen else None
            visit = ["visit", str(item), {"pick": place_of(network, item)}]
            rows.append(place_row(dot, lines[k][0], detail if inside[i] else "in the margin, not ranked", visit, drop))
        # Made here and not in the layout, where even a hidden chart would slow every start.
        chart = dcc.Graph(id="sweep-chart", figure=figure, config=CONFIG, responsive=True, style={"height": "100%"})
        return chart, rows, progress_or_files(state, "sweep")

    app.clientside_callback("click => { rsp('slide', click.points[0].x) }", Input("sweep-chart", "clickData"))


def progress_or_files(state: PageState, what: str) -> list[Component]:
    """How far the sweep is, and once it is whole, its downloads."""
    done, total = len(state.sweep), len(state.loaded.stops)
    if done < total:
        return [hint(f"{done} of {total} values of β computed.")]
    note = estimate_note(*state.sweep)
    return [*([html.P(note, className="estimate")] if note else []), *take_away(state, what)]


def _ranked(scores: Scores) -> Ints:
    """The margin comes last."""
    if scores not in _ranks:
        rank = scores.quantity.ranking(scores.nodes, scores.listed(False))[1]
        _ranks[scores] = np.where(rank > 0, rank, len(rank)).astype(np.int32)
    return _ranks[scores]


def leaders(network: Network, ranked: Sequence[Ints]) -> list[int]:
    """The nodes that lead at the most values of β; runners-up fill the places that are left. A road has one."""
    if not ranked:
        return []
    # Of nodes tied for the lead only one counts, or a tie at one end would crowd out the real leaders.
    leads = np.bincount([int(rank.argmin()) for rank in ranked], minlength=len(ranked[0]))
    prominence = sum((1 / rank for rank in ranked), np.zeros(len(leads)))
    return [int(i) for i in ByRoad(network, np.lexsort((-prominence, -leads)), False).firsts[:_LEADERS]]


def _place(stops: Sequence[float], beta: float) -> float:
    """Where a β lies on the chart's axis, on which the stops are evenly spaced."""
    if beta in stops:
        return stops.index(beta)
    inner = [(np.log(stop), k) for k, stop in enumerate(stops) if 0 < stop < np.inf]
    return float(np.interp(np.log(max(beta, 1e-300)), *np.transpose(inner)))
