"""Two settings, side by side or as one difference map."""

from itertools import islice

import numpy as np
from dash import Dash, Output, html
from dash.development.base_component import Component

from dashboard.controls import captioned, figure, hint, place_row, signed, switch, tag, typed_box
from dashboard.frames import as_drawn, estimate_note
from dashboard.panels.beta import MEASURES
from dashboard.panels.chips import any_given, plan_name
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import PLAN_B_FIELDS, PLAN_FIELDS, Item
from dashboard.work.names import noun
from dashboard.work.picture import Picture
from dashboard.work.places import place_of
from dashboard.work.workspace import Workspace
from rspcore.analysis import Comparison
from rspcore.places.links import two_way_streets
from rspcore.results.stretches import stretches
from rspcore.results.tables import ranking

TITLE = "Compare"
HELP = (
    "Set the slider’s setting, A, against another β, measure or plan. Total flows differ between settings, so the "
    "difference is in each place’s share of the total, in percentage points. Closeness is subtracted as it is, and set "
    "against a flow by rank. Where only the plan differs, the colours and the unit are those of Plan."
)
SHOWS = "compare"

_MOVERS = 15
_PLANS = {"same": "Same", "today": "Today", "b": plan_name("Plan B", b=True)}


def layout() -> list[Component]:
    betas = switch("versus_beta", "β of B", {"same": "Same", "0": "Random walk", "inf": "Shortest"})
    # Whoever compares plans wants nothing else to differ, at least at first.
    plans = switch("versus_plan", "Plan of B", _PLANS, also={"versus_beta": "same"})
    rows = switch("rows", "What to list", {"nodes": "Nodes", "links": "Links"})
    return [
        hint("A follows the slider. Choose B here."),
        captioned(
            "β of B",
            html.Div([betas, typed_box("versus_beta", html.Span("β of B", className="unseen"))], className="row"),
        ),
        captioned("Measure of B", switch("versus_measure", "Measure of B", {"same": "Same", **MEASURES})),
        tag(html.Div, captioned("Plan of B", plans), data_when=any_given((*PLAN_FIELDS, *PLAN_B_FIELDS)), hidden=True),
        captioned("Show", switch("versus_as", "Show", {"side": "Side by side", "difference": "Difference"})),
        html.Div(id="compare-summary", className="stack"),
        html.Div([html.H3("Biggest movers"), rows], className="row spread"),
        html.Ul(id="compare-movers", className="places"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    outputs = Output("compare-summary", "children"), Output("compare-movers", "children")

    @panel_callback(app, workspace, "compare-state", *outputs)
    def show(state: PageState) -> tuple[list[Component], list[Component]]:
        picture, links = state.picture, state.view.rows != "nodes"
        if picture is None or not isinstance(whole := picture.result, Comparison):
            return [], []
        drawn, links = as_drawn(whole, picture.view), whole.quantity.shown_on(links)
        shifts = {noun(whole.network, False): drawn.nodes, _links_noun(drawn): drawn.links}
        said = [(kind, "undefined" if s.correlation is None else f"{s.correlation:.3f}") for kind, s in shifts.items()]
        # A picture gives the correlation of what it colours, which need not be what is listed here.
        (kind, correlation), (other, its_own) = said[::-1] if links else said
        beside = [f"That of the {other}s is {its_own}."] if whole.quantity.has(not links) else []
        words = *beside, whole.summary()[0], estimate_note(*whole.computations)
        return [
            figure(correlation, f"rank correlation of the {kind}s (Spearman)"),
            hint(" ".join(words)),
        ], _movers(picture, drawn if links else whole, links) or [html.Li(hint("None: the two settings agree."))]


def _links_noun(drawn: Comparison) -> str:
    return "link" if two_way_streets(drawn.network).network is None else "direction"


def _movers(picture: Picture, comparison: Comparison, links: bool) -> list[Component]:
    network, values, listed = picture.result.network, comparison.values(links), comparison.listed(links)
    quantity = comparison.quantity
    in_a, in_b = (scores.quantity.ranking(scores.values(links), listed)[1] for scores in comparison.computations)
    order, rows = ranking(np.abs(values), listed & (np.abs(values) > 0))[0], []
    for k, _, name in islice(stretches(comparison.network, order, links, values), _MOVERS):
        item = Item(links, k if comparison is picture.result else int(two_way_streets(network).first[k]))
        if comparison.subtracted:
            change, detail = quantity.change(*(float(each.values(links)[k]) for each in comparison.ends))
        else:
            change = f"{quantity.unit.change(values[k], short=True)} pt"
            detail = f"rank {in_a[k]:,} in A, {in_b[k]:,} in B"
        visit = ["visit", str(item), {"pick": place_of(network, item)}]
        # Without street names a link is called by its ends, and only the page knows whether it shows both ways.
        title = picture.names(item)[0] if " → " in str(name) else str(name)
        rows.append(place_row(None, title, quantity.unit.bare(detail), visit, signed(quantity.harm(values)[k], change)))
    if rows and comparison.subtracted:
        way = "From B to A" if comparison.backwards else "From A to B"
        rows.insert(0, html.Li(hint(", in ".join(filter(None, [way, quantity.unit.long_name])))))
    return rows
