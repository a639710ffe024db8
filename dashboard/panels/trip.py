"""One trip: the bundle of routes between two nodes."""

from dash import Dash, Output, html
from dash.development.base_component import Component

from dashboard.controls import button, figure, hint, icon_button, place_row
from dashboard.panels.finder import finder, register_finder
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import Item, joined
from dashboard.work.site import Site
from dashboard.work.workspace import Workspace
from rspcore.results.wording import beta_phrase, cost_phrase, percent_text

TITLE = "One trip"


def layout() -> list[Component]:
    return [
        hint("Click an origin and a destination on the map, then lower β and watch the routes fan out."),
        html.Ul(id="trip-ends", className="places"),
        finder("trip", "Or find them by name"),
        html.Div(id="trip-results", className="stack"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    register_finder(app, workspace, "trip")

    @panel_callback(app, workspace, "trip-state", Output("trip-ends", "children"), Output("trip-results", "children"))
    def show(state: PageState) -> tuple[list[Component], list[Component]]:
        view, site = state.view, state.site
        ends = [_end(site, "A", "origin", view.origin), _end(site, "B", "destination", view.destination)]
        if not (view.origin and view.destination):
            return ends, []
        swapped = {"origin": joined(view.destination), "destination": joined(view.origin)}
        buttons = [
            button("Swap", ["change", swapped]),
            button("New trip", ["change", dict.fromkeys(swapped, "")]),
        ]
        results: list[Component] = [html.Div(buttons, className="buttons")]
        picture = state.picture
        if (
            picture
            and (trip := picture.trip)
            and (picture.view.origin, picture.view.destination) == (view.origin, view.destination)
        ):
            costs = [
                figure(cost_phrase(site.network, trip.expected_cost), "expected"),
                figure(cost_phrase(site.network, trip.shortest_cost), "shortest"),
            ]
            results.append(html.Div(costs, className="figures"))
            if trip.shortest_cost:
                detour = percent_text(max(round(trip.expected_cost / trip.shortest_cost - 1, 9), 0))
                results.append(
                    html.P(
                        f"At {beta_phrase(site.network, trip.beta)} this trip is {detour} longer "
                        "than its shortest route."
                    )
                )
        return ends, results


def _end(site: Site, letter: str, field: str, chosen: tuple[Item, ...]) -> Component:
    badge = html.Span(letter, className="badge")
    if not chosen:
        return html.Li([badge, hint(f"No {field} yet")], className="vacant")
    clear = icon_button("close", f"Clear the {field}", ["change", {field: ""}])
    return place_row(badge, site.name(chosen[0]), field, ["visit", str(chosen[0]), {}], clear)
