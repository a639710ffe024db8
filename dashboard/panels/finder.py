"""A search box that does what a click on the map does, for those who know the name or use no mouse."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.controls import tag, tell_page
from dashboard.panels.state import PageState
from dashboard.view import Item
from dashboard.work.workspace import OtherNetwork, Pending, Workspace
from rspcore.errors import RSPError

_MOST_MATCHES = 30


def finder(tool: str, placeholder: str) -> Component:
    box = dcc.Dropdown(
        id=f"{tool}-finder",
        options=[],
        placeholder=placeholder,
        search_order="original",
        labels={"no_options_found": "Type a name or an id"},
    )
    return tag(html.Div, box, "finder", role="search", aria_label=placeholder)


def register_finder(app: Dash, workspace: Workspace, tool: str, *, links: bool = False) -> None:
    box = f"{tool}-finder"

    @app.callback(Output(box, "options"), Input(box, "search_value"), State(f"{tool}-state", "data"))
    def suggest(text: str | None, data: Mapping[str, Any] | None) -> Any:
        if not (text and data):
            return no_update
        try:
            site = PageState(workspace, data).site
        except (Pending, OtherNetwork, RSPError):
            tell_page("recover")
            return []
        found = [
            Item(kind, int(position))
            for kind in ([True, False] if links else [False])
            for position in site.search(text, links=kind).nonzero()[0][:_MOST_MATCHES]
        ]
        exact = [Item(False, k) for k, node in enumerate(site.network.nodes) if str(node) == text.strip()]
        return [
            {"label": " · ".join(filter(None, site.names(item))), "value": str(item), "search": text}
            for item in dict.fromkeys([*exact, *found])
        ]

    app.clientside_callback(
        "item => item ? (rsp('pickRow', item), null) : dash_clientside.no_update",
        Output(box, "value"),
        Input(box, "value"),
    )
