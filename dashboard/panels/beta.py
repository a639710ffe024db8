"""The dock under the map: who is moving, the measure, β, and what β means in detour."""

from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, icon, switch, tag, typed_box
from rspcore.settings import MEASURE
from rspcore.settings.presets import PRESETS

MEASURES = {name: name.title() for name in MEASURE.kind.choices}
_WHO = {"": "The paper’s walkers", **{name: preset.who.capitalize() for name, preset in PRESETS.items()}}

_MEANINGS = {
    "simple": "Every visit counts, even when trips double back.",
    "net": "What gets through: going back and forth cancels out.",
    "closeness": "How far everything is from here: 1 ÷ the mean trip.",
}


def layout() -> Component:
    meanings = [
        tag(html.P, text, "meaning", data_when=f"measure={name}", hidden=True) for name, text in _MEANINGS.items()
    ]
    totals = [
        typed_box(
            "detour",
            html.Span("Trips are", id="detour-subject"),
            html.Span("% longer than the shortest route", id="detour-than"),
        ),
        typed_box("entropy", html.Abbr("entropy", title="The paper's relative entropy J, averaged over trips")),
    ]
    play = button(icon("play"), ["play"], "play", id="play", aria_label="Play through β", title="Play through β")
    who = switch("who", "Who is moving", _WHO, edit="preset")
    model = button("Model", ["edit", "model"], "", data_pressed="who=model", data_when="model!=", hidden=True)
    who.children += [model]
    track = [html.Div(id="slider"), html.Div([html.Span("Random walk"), html.Span("Shortest paths")], className="ends")]
    return tag(
        html.Section,
        [
            html.Div([who, switch("measure", "Measure", MEASURES), *meanings], className="row choices"),
            html.Div(
                [play, html.Div(track, className="track"), typed_box("beta", "β", html.Span(id="beta-unit"))],
                className="row slider-row",
            ),
            html.Div(totals, id="totals"),
        ],
        "dock card",
        aria_label="Measure and β",
    )
