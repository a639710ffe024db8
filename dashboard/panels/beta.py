"""The dock under the map: the measure, β, and what β means in detour."""

from dash import Dash, Input, dcc, html
from dash.development.base_component import Component

from dashboard.controls import button, icon, switch, tag, typed_box
from dashboard.work.workspace import Workspace

MEASURES = {"simple": "Simple", "net": "Net"}

_MEANINGS = {
    "simple": "How often trips pass through each place, counting every visit, even when they double back.",
    "net": "How much traffic really gets through each place: going back and forth cancels out.",
}


def layout() -> Component:
    meanings = [
        tag(html.P, text, "meaning", data_when=f"measure={name}", hidden=True) for name, text in _MEANINGS.items()
    ]
    slider = dcc.Slider(
        0, 1, 1, value=0, id="slider", marks=None, updatemode="drag", allow_direct_input=False, disabled=True
    )
    totals = [
        typed_box("detour", html.Span("Trips are", id="detour-subject"), "% longer than the shortest route"),
        typed_box("entropy", html.Abbr("entropy", title="The paper's relative entropy J, averaged over trips")),
    ]
    play = button(icon("play"), ["play"], "play", id="play", aria_label="Play through β", title="Play through β")
    track = [slider, html.Div([html.Span("Random walk"), html.Span("Shortest paths")], className="ends")]
    return tag(
        html.Section,
        [
            html.Div([switch("measure", "Measure", MEASURES), *meanings], className="row"),
            html.Div(
                [play, html.Div(track, className="track"), typed_box("beta", "β", html.Span(id="beta-unit"))],
                className="row slider-row",
            ),
            html.Div(totals, id="totals"),
        ],
        "dock card",
        aria_label="Measure and β",
    )


def register(app: Dash, _workspace: Workspace) -> None:
    # In the browser, so that the request for colours leaves without a round trip first.
    app.clientside_callback("index => { window.rsp?.('slide', index) }", Input("slider", "value"))
