"""In Bottlenecks: which links or streets the network cannot do without, and which new ones would help most."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, captioned, hint, icon, place_row, switch, tag, tell_page
from dashboard.panels.export import take_away
from dashboard.panels.state import PageState
from dashboard.wording import for_page
from dashboard.work.critical import critical_task, is_asked, making_plan
from rspcore.analysis import Critical
from rspcore.analysis.critical import Entry
from rspcore.places.layout import link_shapes
from rspcore.results.wording import beta_phrase, unbroken

_LISTED = 20
_COLOUR = "#08787f"
_FILE = "A table of the two ends of each link, by id or by longitude and latitude; or lines from a GIS."


def controls() -> list[Component]:
    closing = [
        captioned("Rank by", switch("harm", "Rank by", {"extra_cost": "Extra cost", "cut_off": "Trips cut off"})),
        captioned("Compute exactly", switch("tried", "Compute exactly", {"leaders": "The leaders", "all": "All"})),
    ]
    choose = button([icon("upload"), "File of candidates"], ["chooseFile", "candidates"])
    adding = [html.Div(choose, className="buttons"), hint(_FILE)]
    return [
        tag(html.Div, closing, "stack", data_when="find=links|find=streets", hidden=True),
        tag(html.Div, adding, "stack", data_when="find=candidates", data_drop="candidates", hidden=True),
    ]


def results(state: PageState) -> list[Component]:
    view = state.view
    found = state.swept(lambda: critical_task(view, state.lookup)) if is_asked(view) else None
    if found is None:
        return []
    others = found.by_road()
    listed = [entry for entry in [*others][:_LISTED] if found.by != "cut_off" or entry.cut_off > 0]
    rows, lines, dots = [], list[dict[str, Any]](), list[dict[str, Any]]()
    for number, entry in enumerate(listed, 1):
        more = f"{others[entry]} more on this road" if others[entry] else ""
        name, detail = found.name(entry), unbroken("; ".join(filter(None, [*found.figures(entry), more])))
        courses = _courses(found, entry)
        action = ["makePlan", _corners(courses), making_plan(view, found.setting, entry.plan)]
        rows.append(place_row(html.Span(number, className="badge pin"), name, detail, action))
        look = {"colour": _COLOUR, "title": f"{name}\n{detail}", "action": action}
        lines += [{"shape": "line", "at": course, "colour": _COLOUR} for course in courses]
        dots.append(
            {"shape": "dot", "at": _middle(courses[len(courses) // 2]), "size": 19, "label": str(number), **look}
        )
    tell_page("critical", [*lines, *reversed(dots)])
    verb = "add" if found.kind == "candidate" else "close"
    words = [unbroken(for_page(sentence)) for sentence in found.summary()]
    return [
        *(html.P(sentence, className="estimate") for sentence in words if sentence.startswith("Warning:")),
        html.P(" ".join(sentence for sentence in words if not sentence.startswith("Warning:"))),
        hint(unbroken(f"Like for like, at {beta_phrase(found.network, view.beta)}. Click one to {verb} it in Plan.")),
        html.Ul(rows, className="places"),
        *take_away(state, "critical"),
    ]


def _courses(found: Critical, entry: Entry) -> list[list[float]]:
    shapes = link_shapes(found.network)
    return [shapes[link].ravel().tolist() for link in entry.links.tolist()]


def _corners(courses: list[list[float]]) -> list[float]:
    xs, ys = ([each for course in courses for each in course[axis::2]] for axis in (0, 1))
    return [min(xs), min(ys), max(xs), max(ys)]


def _middle(course: list[float]) -> list[float]:
    """Of the middle segment."""
    start = (len(course) // 2 - 2) // 2 * 2
    return [(course[start + axis] + course[start + 2 + axis]) / 2 for axis in (0, 1)]
