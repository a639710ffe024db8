"""The page: the map, what floats over it, and the rail of tools with their panels."""

import json
from typing import Any
from urllib.parse import urlsplit

from dash import Dash, Input, dcc, html
from dash.development.base_component import Component

from dashboard.controls import button, icon, icon_button, tag
from dashboard.panels import (
    beta,
    bottlenecks,
    closures,
    compare,
    export,
    legend,
    opening,
    ranking,
    sweep,
    travellers,
    trip,
)
from dashboard.panels import map as map_panel
from dashboard.view import DEFAULTS, SOURCE_FIELDS
from dashboard.work.workspace import Workspace
from rspcore.readers.io.limits import MAX_UPLOAD_BYTES

TITLE = "RSP betweenness"

_TOOLS = {
    **{"ranking": ranking, "sweep": sweep, "bottlenecks": bottlenecks, "compare": compare},
    **{"trip": trip, "travellers": travellers, "closures": closures, "export": export},
}


def build(app: Dash, workspace: Workspace, tile_url: str) -> None:
    settings = {
        "title": TITLE,
        "defaults": DEFAULTS,
        "sourceFields": SOURCE_FIELDS,
        "lookFields": ("scale", "palette", "basemap", "directions"),
        "tileUrl": tile_url,
        "uploadLimit": MAX_UPLOAD_BYTES,
    }
    stage = [
        html.Div([opening.header(), legend.layout()], className="corner"),
        beta.layout(),
        map_panel.layout(_tile_credit(tile_url)),
        tag(html.Div, id="status", role="status"),
    ]
    app.layout = html.Div(
        [
            html.Main(stage, className="stage"),
            _rail(),
            *(_panel(name, tool) for name, tool in _TOOLS.items()),
            opening.layout(),
            *export.stores(),
            dcc.Store(id="settings", data=settings),
            dcc.Store(id="command"),
        ],
        id="page",
    )
    script = json.dumps(app.get_asset_url("js/main.js"))
    app.clientside_callback(
        f"async settings => {{ (await import({script})).start(settings) }}",
        Input("settings", "data"),
        prevent_initial_call=False,
    )
    app.clientside_callback("command => { rsp(...command.action) }", Input("command", "data"))
    for part in (map_panel, beta, opening, *_TOOLS.values()):
        part.register(app, workspace)


def _rail() -> Component:
    buttons = [
        button([icon(name), name.title()], ["tool", name], "tool", id=f"tool-{name}", data_pressed=f"tool={name}")
        for name in _TOOLS
    ]
    return tag(html.Nav, buttons, "rail", aria_label="Tools")


def _panel(name: str, tool: Any) -> Component:
    heading = [html.H2(tool.TITLE), icon_button("close", "Close the panel", ["change", {"tool": "none"}])]
    return tag(
        html.Aside,
        [html.Div(heading, className="row spread"), *tool.layout(), dcc.Store(id=f"{name}-state")],
        "panel",
        id=f"panel-{name}",
        data_when=f"tool={name}",
        hidden=name != DEFAULTS["tool"],
        aria_label=tool.TITLE,
    )


def _tile_credit(tile_url: str) -> list[Any]:
    host = urlsplit(tile_url).hostname or ""
    osm = html.A("© OpenStreetMap contributors", href="https://www.openstreetmap.org/copyright", target="_blank")
    return ["Basemap ", osm] if host.endswith("openstreetmap.org") else [f"Basemap from {host}"]
