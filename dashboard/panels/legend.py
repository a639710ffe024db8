"""The legend, whose finer points unfold, and the choices of how the map looks."""

from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, captioned, switch, tag
from dashboard.panels import via
from rspcore.results.colours import PALETTES

_PALETTE_NAMES = {"heat": "Heat", "glow": "Glow, on dark", "viridis": "Viridis", "blue-red": "Blue to red"}


def layout() -> Component:
    mend = button("Use their own network", ["edit", "own_streets"], "", id="legend-mend", hidden=True)
    setting = [html.Span(id="legend-subtitle"), html.Span(id="legend-travellers")]
    scale = html.Div(
        [
            html.Strong(id="legend-title"),
            html.Div(setting, className="setting"),
            html.Span(id="legend-caption"),
            html.Div(id="legend-ticks"),
            html.Span(id="legend-hint"),
            html.Div([html.Span(id="legend-mismatch"), " ", mend], className="mismatch"),
            html.Span(id="legend-caveat"),
            html.Span(id="legend-note"),
            button(None, ["unfold", "legend-more"], "", id="legend-brief"),
            html.Span(id="legend-trust"),
            via.layout(),
            html.Ul(id="legend-keys"),
        ],
        id="legend",
        hidden=True,
    )
    counts = html.Div([html.Strong(id="counts-key-title"), html.Ul(id="counts-keys")], id="counts-key", hidden=True)
    more = button("Details", ["unfold", "legend-more"], "unfolds", id="legend-more", aria_expanded="false")
    body = html.Div([scale, counts], className="legend-body")
    return tag(html.Section, [body, more, _looks()], "legend card", aria_label="Legend")


def _looks() -> Component:
    palettes = {
        name: [
            html.Span(className="swatch", style={"background": f"linear-gradient(90deg, {','.join(stops)})"}),
            _PALETTE_NAMES.get(name, name),
        ]
        for name, stops in PALETTES.items()
    }
    choices = {
        "Colour": ("colour", {"both": "Both", "nodes": "Nodes", "links": "Links"}),
        "By": ("scale", {"value": "Value", "log": "Logarithm", "rank": "Rank"}),
    }
    basemap = captioned("Basemap", switch("basemap", "Basemap", {"on": "On", "off": "Off"}))
    names = switch("street_names", "Street names", {"on": "When zoomed in", "off": "Off"})
    directions = switch("directions", "Directions", {"together": "Together", "each": "Each way"})
    options = [
        *(captioned(caption, switch(field, caption, values)) for caption, (field, values) in choices.items()),
        html.Div(captioned("Directions", directions), className="directed-only"),
        captioned("Palette", switch("palette", "Palette", palettes, "palettes")),
        html.Div(basemap, className="with-tiles"),
        html.Div(captioned("Street names", names), className="geographic-only"),
    ]
    summary = html.Summary("Map style", className="unfolds")
    return html.Details([summary, html.Div(options, className="stack")], id="looks")
