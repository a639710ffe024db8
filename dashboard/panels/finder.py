"""A search box that does what a click on the map does, for those who know the name or use no mouse."""

from collections.abc import Callable, Collection

import numpy as np
from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from dashboard.controls import hint, place_row, search_box, tag
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import Item, View
from dashboard.work.names import names, search
from dashboard.work.places import node_items, place_of
from dashboard.work.workspace import Workspace
from rspcore import Network
from rspcore.places.links import two_way_streets
from rspcore.places.streets import plain, streets_of

_MOST_MATCHES, _MOST_STREETS = 20, 4


def finder(tool: str, placeholder: str) -> Component:
    found = tag(html.Ul, None, "places found", id=f"{tool}-found", data_for="")
    return tag(html.Div, [search_box(f"{tool}-finder", placeholder), found], role="search")


def register_finder(
    app: Dash, workspace: Workspace, tool: str, kinds: Callable[[View], Collection[str]] = lambda _: ["nodes"]
) -> None:
    """`kinds` says which of "nodes" and "links" the tool takes in a view. With links come whole streets."""
    box = f"{tool}-finder"

    outputs = Output(f"{tool}-found", "children"), Output(f"{tool}-found", "data-for")

    @panel_callback(app, workspace, f"{tool}-state", *outputs, Input(box, "value"), watch=False)
    def suggest(state: PageState, text: str | None) -> tuple[list[Component], str]:
        if not (text and text.strip()):
            return [], ""
        network, wanted = state.loaded.network, kinds(state.view)
        found = _streets(network, text) if "links" in wanted else []
        found += [
            (*names(network, item, both_ways=True), place_of(network, item))
            for item in _matches(network, text.strip(), wanted)
        ]
        rows = [place_row(None, name, detail, ["takeFound", place, box]) for name, detail, place in found]
        # Enter takes the first match, and must know that the list is for what has been typed.
        return rows or [html.Li(hint("Nothing matches."))], text


def _matches(network: Network, text: str, kinds: Collection[str]) -> list[Item]:
    """The node with this very id comes first, since many others may contain it."""
    items = node_items(network, text) if "nodes" in kinds else []
    if "links" in kinds:
        first = two_way_streets(network).first
        items += [Item(True, k) for k in first[search(network, text, links=True)[first]][:_MOST_MATCHES].tolist()]
    if "nodes" in kinds:
        items += [Item(False, k) for k in search(network, text, links=False).nonzero()[0][:_MOST_MATCHES].tolist()]
    return list(dict.fromkeys(items))


def _streets(network: Network, text: str) -> list[tuple[str, str, str]]:
    streets = streets_of(network)
    blocks = np.bincount(streets.of_link[two_way_streets(network).first] + 1, minlength=len(streets.labels) + 1)[1:]
    found = [(label, count) for label, count in zip(streets.labels, blocks, strict=True) if plain(text) in plain(label)]
    longer = sorted((each for each in found if each[1] > 1), key=lambda each: len(each[0]))
    return [(label, f"all {count} links", f"street:{label}") for label, count in longer[:_MOST_STREETS]]
