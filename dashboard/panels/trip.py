"""One trip: the bundle of routes between two nodes."""

from dash import Dash, Output, html
from dash.development.base_component import Component

from dashboard.controls import button, figure, hint, icon_button, place_row
from dashboard.panels.finder import finder, register_finder
from dashboard.panels.state import PageState, panel_callback
from dashboard.work.names import name
from dashboard.work.places import node_items
from dashboard.work.workspace import Workspace
from rspcore import Network, Trip
from rspcore.results.change import length_noun, relative_change, signed_percent
from rspcore.results.wording import beta_phrase, cost_phrase, percent_text, unbroken

TITLE = "One trip"
HELP = (
    "The colours say how often one traveller passes each place between two points. Lower β and the routes fan out. "
    "The plan and the cost of corners hold here; weights and reach do not."
)
SHOWS = "trip"
WANTS = {"": "nodes"}


def layout() -> list[Component]:
    return [
        hint("Click an origin and a destination on the map."),
        html.Ul(id="trip-ends", className="places"),
        finder("trip", "Or find them by name"),
        html.Div(id="trip-results", className="stack"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    register_finder(app, workspace, "trip")

    @panel_callback(app, workspace, "trip-state", Output("trip-ends", "children"), Output("trip-results", "children"))
    def show(state: PageState) -> tuple[list[Component], list[Component]]:
        view, network = state.view, state.loaded.network
        origin, destination = view.trip
        ends = [_end(network, "A", "origin", "from", origin), _end(network, "B", "destination", "to", destination)]
        if not all(view.trip):
            return ends, []
        swapped = {"from": destination, "to": origin}
        buttons = [button("Swap", ["change", swapped]), button("New trip", ["change", dict.fromkeys(swapped, "")])]
        results: list[Component] = [html.Div(buttons, className="buttons")]
        picture = state.picture
        if (
            picture
            and isinstance(picture.result, Trip)
            and (picture.view.trip, picture.view.plan, picture.view.judging()) == (view.trip, view.plan, view.judging())
        ):
            results += _costs(picture.result)
        return ends, results


def _costs(trip: Trip) -> list[Component]:
    network = trip.network
    corners = ", with corners" if trip.turn_cost else ""
    costs = [
        figure(cost_phrase(network, trip.expected_cost), f"expected{corners}"),
        figure(cost_phrase(network, trip.shortest_cost), f"least{corners}" if corners else "shortest"),
    ]
    parts: list[Component] = [html.Div(costs, className="figures")]
    if trip.turn_cost and not trip.changes:
        parts.append(hint(f"Its {length_noun(network)} alone is {cost_phrase(network, trip.length)}."))
    if trip.shortest_cost:
        extra = round(trip.expected_cost / trip.shortest_cost - 1, 9)
        detour = percent_text(extra) if extra >= 1e-5 else "hardly" if extra > 0 else "no"
        setting = beta_phrase(network, trip.beta) + (", with the plan," if trip.changes else "")
        more = f"costs {detour} more than the least" if corners else f"is {detour} longer than its shortest route"
        parts.append(html.P(f"At {setting} this trip {more}{corners}."))
    return parts + _against_today(trip) if trip.changes else parts


def _against_today(trip: Trip) -> list[Component]:
    """Better or worse by what the traveller weighs, with the time or length beside it."""
    figures, noun = [], length_noun(trip.network)
    if trip.before is not None and trip.cost_change is not None:
        figures = [figure(signed_percent(trip.cost_change), "cost, with corners" if trip.turn_cost else noun)]
        if trip.turn_cost:
            figures.append(figure(signed_percent(relative_change(trip.before.length, trip.length)), f"{noun} alone"))
    said = [sentence for sentence in trip.summary() if sentence.startswith(("Against today", "Today"))]
    return [html.H3("What the plan changes"), html.Div(figures, className="figures"), html.P(unbroken(" ".join(said)))]


def _end(network: Network, letter: str, role: str, field: str, node: str) -> Component:
    badge = html.Span(letter, className="badge")
    if not (chosen := node_items(network, node)):
        return html.Li([badge, hint(f"No {role} yet")], className="vacant")
    clear = icon_button("close", f"Clear the {role}", ["change", {field: ""}])
    return place_row(badge, name(network, chosen[0]), role, ["visit", str(chosen[0]), {}], clear)
