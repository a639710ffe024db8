"""Two settings, side by side or as one difference map."""

from dash import Dash, Output, html
from dash.development.base_component import Component

from dashboard.controls import captioned, figure, hint, place_row, signed, switch, tag, typed_box
from dashboard.frames import estimate_note
from dashboard.panels.beta import MEASURES
from dashboard.panels.chips import any_given
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import PLAN_B_FIELDS, PLAN_FIELDS, Item
from dashboard.work.names import noun
from dashboard.work.places import place_of
from dashboard.work.workspace import Workspace
from rspcore.doors.places import two_way_streets
from rspcore.doors.results import Comparison, ranking

TITLE = "Compare"
HELP = (
    "Set the slider’s setting, A, against another β, measure or plan. Totals differ between settings, so the "
    "difference is in each place’s share of the total, in percentage points."
)
SHOWS = "compare"

_MOVERS = 15
_PLANS = {"same": "Same", "today": "Today", "b": "Plan B"}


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
        network, together = whole.network, links and picture.view.directions == "together"
        comparison = whole.two_way() if together else whole
        shift, listed = comparison.links if links else comparison.nodes, comparison.listed(links)
        before, after = (ranking(scores.values(links), listed)[1] for scores in comparison.computations)
        movers = []
        for k in (k for k in shift.movers[:_MOVERS].tolist() if shift.change[k]):
            item = Item(links, int(two_way_streets(network).first[k]) if together else k)
            change = signed(shift.change[k], comparison.unit.change(100 * shift.change[k], short=True) + " pt")
            visit = ["visit", str(item), {"pick": place_of(network, item)}]
            detail = f"rank {before[k]:,} in A, {after[k]:,} in B"
            movers.append(place_row(None, picture.names(item)[0], detail, visit, change))
        correlation = "undefined" if shift.correlation is None else f"{shift.correlation:.3f}"
        return [
            figure(correlation, f"rank correlation of the {noun(network, links)}s (Spearman)"),
            hint(f"{comparison.summary()[0]} {estimate_note(*comparison.computations)}"),
        ], movers or [html.Li(hint("None: the two settings agree."))]
