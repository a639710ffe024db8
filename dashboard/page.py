"""The page: the map, what floats over it, and the rail of tools with their panels."""

import json
from importlib import import_module
from typing import Any
from urllib.parse import urlsplit

from dash import Dash, Input, dcc, html
from dash.development.base_component import Component

from dashboard import view
from dashboard.controls import button, group, icon, icon_button, tag
from dashboard.panels import beta, chips, legend, opening, tries
from dashboard.panels import map as map_panel
from dashboard.work.fit_tasks import FIT_FIELDS
from dashboard.work.model import OWN_FIELDS
from dashboard.work.workspace import Workspace
from rspcore.exports.basemap import may_be_stored
from rspcore.readers.io.limits import MAX_UPLOAD_BYTES
from rspcore.settings import STUDY_SETTINGS

TITLE = "RSP betweenness"

#: A tool is a module of `panels` with TITLE, HELP, `layout` and `register`, and an icon of its name. It may say what
#: the map SHOWS when it opens, and by conditions on the view whether a click WANTS "nodes" only or "links" first.
_TOOLS: dict[str, Any] = {name: import_module(f"dashboard.panels.{name}") for name in view.TOOLS}
#: The rail's groups: what the user is there to do, and the tools for it.
_TASKS = {
    "Explore": ("ranking", "sweep", "bottlenecks", "trip"),
    "Refine": ("travellers", "counts"),
    "What if": ("plan", "compare"),
    "Share": ("export",),
}


def build(app: Dash, workspace: Workspace) -> None:
    settings = {
        "title": TITLE,
        "defaults": view.DEFAULTS,
        "separator": view.SEPARATOR,
        "fields": {
            "source": view.SOURCE_FIELDS,
            "origin": view.ORIGIN_FIELDS,
            "look": ("scale", "palette", "basemap", "street_names", "directions"),
            "study": (*STUDY_SETTINGS, "fitted", "aside"),
            "fit": FIT_FIELDS,
            "model": OWN_FIELDS,
            "plan": view.PLAN_FIELDS,
            "planB": view.PLAN_B_FIELDS,
            "repeated": view.REPEATED,
        },
        "tools": {
            name: {"shows": _shows(name), "wants": list(getattr(tool, "WANTS", {}).items())}
            for name, tool in _TOOLS.items()
        },
        "tileUrl": workspace.tile_url,
        "uploadLimit": MAX_UPLOAD_BYTES,
    }
    cards = [opening.header(), legend.layout(), chips.layout(), tries.layout()]
    corner = html.Div([*cards, tag(html.Div, id="status", role="status")], className="corner")
    stage = [html.Div([corner, map_panel.layout(_tile_credit(workspace.tile_url))], className="scene"), beta.layout()]
    app.layout = html.Div(
        [
            html.Main(stage, className="stage"),
            _rail(),
            *(_panel(name, tool) for name, tool in _TOOLS.items()),
            opening.layout(),
            dcc.Store(id="settings", data=settings),
            dcc.Store(id="command"),
            dcc.Store(id="filling"),
        ],
        id="page",
        className="" if may_be_stored(workspace.tile_url) else "live-tiles",
    )
    script = json.dumps(app.get_asset_url("js/main.js"))
    app.clientside_callback(
        f"async settings => {{ (await import({script})).start(settings) }}",
        Input("settings", "data"),
        prevent_initial_call=False,
    )
    app.clientside_callback("command => { rsp(...command.action) }", Input("command", "data"))
    app.clientside_callback("filling => { rsp('fill', filling.texts) }", Input("filling", "data"))
    for part in (map_panel, opening, *_TOOLS.values()):
        part.register(app, workspace)


def _shows(name: str) -> str | None:
    return getattr(_TOOLS[name], "SHOWS", None)


def _rail() -> Component:
    groups = [
        group(task, [tag(html.Span, task, "caption", aria_hidden="true"), *map(_tool_button, names)], "task")
        for task, names in _TASKS.items()
    ]
    return tag(html.Nav, groups, "rail", aria_label="Tools")


def _tool_button(name: str) -> Component:
    label = [icon(name), name.title()]
    return button(label, ["tool", name, _shows(name)], "tool", id=f"tool-{name}", data_pressed=f"tool={name}")


def _panel(name: str, tool: Any) -> Component:
    about = {"id": f"help-{name}-button", "aria_expanded": "false", "aria_controls": f"help-{name}"}
    ask = icon_button("help", "What is this?", ["help", name], **about)
    explanation = html.P(tool.HELP, id=f"help-{name}", className="help", hidden=True)
    heading = [
        html.H2(tool.TITLE, className="grow"),
        ask,
        icon_button("close", "Close the panel", ["change", {"tool": "none"}]),
    ]
    return tag(
        html.Aside,
        [html.Div(heading, className="row heading"), explanation, *tool.layout(), dcc.Store(id=f"{name}-state")],
        "panel",
        id=f"panel-{name}",
        data_when=f"tool={name}",
        hidden=name != view.DEFAULTS["tool"],
        aria_label=tool.TITLE,
    )


def _tile_credit(tile_url: str) -> list[Any]:
    host = urlsplit(tile_url).hostname or ""
    osm = html.A("© OpenStreetMap contributors", href="https://www.openstreetmap.org/copyright", target="_blank")
    return ["Basemap ", osm] if host.endswith("openstreetmap.org") else [f"Basemap from {host}"]
