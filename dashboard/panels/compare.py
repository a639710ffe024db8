"""Two settings, side by side or as one difference map."""

from dash import Dash, Output, html
from dash.development.base_component import Component

from dashboard.controls import captioned, figure, hint, place_row, rows_switch, signed, switch, typed_box
from dashboard.frames import estimate_note
from dashboard.panels.beta import MEASURES
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import Item
from dashboard.work.workspace import Workspace
from rspcore.analysis import compare
from rspcore.results.tables import ranks

TITLE = "Compare"

_MOVERS = 15


def layout() -> list[Component]:
    betas = switch("versus_beta", "β of B", {"same": "Same", "0": "Random walk", "inf": "Shortest"})
    return [
        hint("A follows the slider. Choose B here."),
        captioned(
            "β of B",
            html.Div([betas, typed_box("versus_beta", html.Span("β of B", className="unseen"))], className="row"),
        ),
        captioned("Measure of B", switch("versus_measure", "Measure of B", {"same": "Same", **MEASURES})),
        captioned("Show", switch("versus_as", "Show", {"side": "Side by side", "difference": "Difference"})),
        html.Div(id="compare-summary", className="stack"),
        html.Div([html.H3("Biggest movers"), rows_switch()], className="row spread"),
        html.Ul(id="compare-movers", className="places"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    outputs = Output("compare-summary", "children"), Output("compare-movers", "children")

    @panel_callback(app, workspace, "compare-state", *outputs)
    def show(state: PageState) -> tuple[list[Component], list[Component]]:
        picture, links = state.picture, state.view.rows == "links"
        if picture is None or picture.versus is None:
            return [], []
        site, comparison = picture.study.site, compare(picture.scores, picture.versus)
        shift = comparison.links if links else comparison.nodes
        before, after = (ranks(scores.links if links else scores.nodes) for scores in picture.results)
        movers = [
            place_row(
                None,
                site.name(Item(links, k)),
                f"rank {before[k]:,} in A, {after[k]:,} in B",
                ["visit", str(Item(links, k)), {"picked": str(Item(links, k))}],
                signed(100 * shift.change[k], " pt"),
            )
            for k in shift.movers[:_MOVERS].tolist()
            if shift.change[k]
        ]
        correlation = "undefined" if shift.correlation is None else f"{shift.correlation:.3f}"
        return [
            figure(correlation, f"rank correlation of the {site.noun[links]}s (Spearman)"),
            hint(f"{comparison.summary()[0]} {estimate_note(*picture.results)}"),
        ], movers or [hint("None: the two settings agree.")]
