"""A search box that does what a click on the map does, for those who know the name or use no mouse."""

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from dashboard.controls import hint, place_row, search_box, tag
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import Item, joined
from dashboard.work.site import Site
from dashboard.work.workspace import Workspace

_MOST_MATCHES, _MOST_STREETS = 20, 3


def finder(tool: str, placeholder: str) -> Component:
    found = html.Ul(id=f"{tool}-found", className="places found")
    return tag(html.Div, [search_box(f"{tool}-finder", placeholder), found], role="search")


def register_finder(app: Dash, workspace: Workspace, tool: str, *, links: bool = False) -> None:
    box = f"{tool}-finder"

    @panel_callback(
        app, workspace, f"{tool}-state", Output(f"{tool}-found", "children"), Input(box, "value"), watch=False
    )
    def suggest(state: PageState, text: str | None) -> list[Component]:
        if not (text and text.strip()):
            return []
        site = state.site
        rows = [
            place_row(None, *site.names(item), ["pickFound", str(item), box])
            for item in _matches(site, text.strip(), links=links)
        ]
        if links:
            rows[:0] = [
                place_row(None, label, f"all {len(parts)} segments", ["pickFound", joined(parts), box])
                for label, parts in _whole_streets(site, text).items()
            ]
        return rows or [html.Li(hint("Nothing matches."))]


def _matches(site: Site, text: str, *, links: bool) -> list[Item]:
    """The node with this very id comes first, since many others may contain it."""
    exact = [Item(False, k) for k, node in enumerate(site.network.nodes) if str(node) == text]
    others = [
        Item(kind, int(position))
        for kind in ([True, False] if links else [False])
        for position in site.search(text, links=kind).nonzero()[0][:_MOST_MATCHES]
    ]
    return list(dict.fromkeys([*exact, *others]))


def _whole_streets(site: Site, text: str) -> dict[str, tuple[Item, ...]]:
    """The links that share each name with `text` in it."""
    streets: dict[str, list[Item]] = {}
    wanted = text.strip().casefold()
    for position, label in enumerate(site.network.link_labels):
        if wanted in label.casefold():
            streets.setdefault(label, []).append(Item(True, position))
    several = sorted((label for label, parts in streets.items() if len(parts) > 1), key=len)
    return {label: tuple(streets[label]) for label in several[:_MOST_STREETS]}
