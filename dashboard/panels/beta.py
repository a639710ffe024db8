"""The dock under the map: who is moving, the measure, β, and what β means in detour. The rest unfolds."""

from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, icon, switch, tag, typed_box
from rspcore.settings import MEASURE
from rspcore.settings.presets import PRESETS

MEASURES = {name: name.title() for name in MEASURE.kind.choices}
_WHO = {"": "The paper’s walkers", **{name: preset.who.capitalize() for name, preset in PRESETS.items()}}

_MEANINGS = {
    "simple": "Simple counts every visit, even when trips double back.",
    "net": "Net counts what gets through: going back and forth cancels out.",
    "closeness": "Closeness is how near everything is: 1 ÷ the mean trip.",
}
_BETA = "β is how strongly travellers prefer short routes. Type a β, a detour or an entropy, and the others follow."


def layout() -> Component:
    meanings = [tag(html.Span, text, data_when=f"measure={name}", hidden=True) for name, text in _MEANINGS.items()]
    detour = typed_box(
        "detour",
        html.Span("Trips are", id="detour-subject"),
        html.Span("% longer than the shortest route", id="detour-than"),
    )
    entropy = typed_box("entropy", html.Abbr("Entropy", title="The paper's relative entropy J, averaged over trips"))
    more = button("Finer points", ["unfold", "finer"], "unfolds", id="finer", aria_expanded="false")
    play = button(icon("play"), ["play"], "play", id="play", aria_label="Play through β", title="Play through β")
    who = switch("who", "Who is moving", _WHO, edit="preset")
    model = button("Model", ["edit", "model"], "", data_pressed="who=model", data_when="model!=", hidden=True)
    who.children += [model]
    under = [html.Span("Random walk"), html.Div(detour, id="totals"), html.Span("Shortest paths")]
    track = html.Div([html.Div(id="slider"), html.Div(under, className="ends")], className="track")
    rows = [
        html.Div([switch("measure", "Measure", MEASURES), html.Div(who, id="who"), more], className="row choices"),
        html.Div([play, track, typed_box("beta", "β", html.Span(id="beta-unit"))], className="row slider-row"),
        html.Div([html.P([*meanings, f" {_BETA}"], className="hint grow"), entropy], className="row finer"),
    ]
    return tag(html.Section, rows, "dock", aria_label="Measure and β")
