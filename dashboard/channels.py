"""The questions that a page can wait on, and their answers.

Each function looks its results up at once, under a lock, and returns a function that words the answer.
"""

import base64
import inspect
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from dashboard.description import description
from dashboard.frames import frame
from dashboard.view import SOURCE_FIELDS, Item, View, parse_number
from dashboard.wording import for_page
from dashboard.work.count_marks import count_marks
from dashboard.work.critical import critical_task, is_asked
from dashboard.work.downloads import download_of
from dashboard.work.edits import EDITS, FILE_EDITS
from dashboard.work.fit_tasks import fit_download, fit_of, kept_fit
from dashboard.work.jobs import Task
from dashboard.work.marks import marks_of, travel_files
from dashboard.work.opening import open_view
from dashboard.work.picture import ChoiceNeeded, Picture, measurable, picture_tasks
from dashboard.work.places import holds, items_of, place_of
from dashboard.work.plan_answer import both_plans
from dashboard.work.plan_edits import judged
from dashboard.work.proposals import proposed, sites_download
from dashboard.work.street_names import street_lines
from dashboard.work.studies import questions_of
from dashboard.work.workspace import Lookup
from rspcore import DownloadError, InputError
from rspcore.progress import Monitor
from rspcore.results.wording import amount_text, cost_phrase
from rspcore.settings import text_of

Answer = Callable[[], dict[str, Any]]
Question = Mapping[str, Any]

_STOPS_AHEAD = 4
_UNREADABLE = "The page sent a request that cannot be read; reload it."


def _open(view: View, question: Question, lookup: Lookup) -> Answer:
    if question.get("refresh"):
        lookup.get(lookup.workspace.refreshing(view.source, str(question["refresh"])))
    loaded, opened = open_view(view, _view(question, "earlier"), lookup)
    return lambda: description(loaded, opened)


def _picture(view: View, question: Question, lookup: Lookup) -> Answer:
    picture = Picture.of(view, lookup)
    return lambda: frame(picture)


def _totals(view: View, question: Question, lookup: Lookup) -> Answer:
    """The figures beside the slider. They are asked for after painting: the time to compute ahead."""
    stops, tasks_at = lookup.loaded(view).stops, picture_tasks(view, lookup)[2]
    here = sum(stop < view.beta for stop in stops)
    for k in sorted(range(len(stops)), key=lambda k: (abs(k - here), -k))[: 2 * _STOPS_AHEAD + 1]:
        lookup.ahead += tasks_at(stops[k])
    questions = questions_of(view, lookup)
    totals = lookup.get(questions.totals(view.beta))
    # Not "with the plan, trips …": those words begin the plan's answer, which has another figure.
    trips = ("all " if view.show == "trip" or view.via else "") + ("the plan’s routes" if view.plan else "trips")
    verb, than = "are", "% longer than the shortest route"
    if questions.study.travel.turn_cost:
        # A plan's own mean is of the trips that it leaves, and a second one beside it would only confuse.
        mean = f"average {cost_phrase(questions.study.network, totals.mean_length)} and "
        verb = ("" if view.plan else mean) + "cost"
        than = "% more than the least, with corners"
    return lambda: {
        "subject": f"{trips} {verb}{' about' if questions.large else ''}".capitalize(),
        "than": than,
        "detour": _figure(100 * totals.detour),
        "entropy": _figure(totals.entropy),
    }


def _figure(value: float | None) -> str:
    """Three digits, in a form that can be typed back."""
    if value is None:
        return ""
    return amount_text(float(f"{round(value, 6):.3g}") + 0.0).replace(",", "").replace("inf", "∞")


def _sweep(view: View, question: Question, lookup: Lookup) -> Answer:
    if view.tool == "bottlenecks" and view.find != "hidden":
        count = len(lookup.get(critical_task(view, lookup)).entries) if is_asked(view) else 0
        return lambda: {"count": count}
    if view.tool == "bottlenecks" and view.measure == "closeness":
        raise ChoiceNeeded(
            "A hidden bottleneck is a place that trips pass, and Closeness says only how far they go.",
            {"Use Simple": {"measure": "simple"}},
        )
    questions, stops = measurable(view, lookup), lookup.loaded(view).stops
    results = lookup.get(questions.sweep(stops))
    if view.tool == "bottlenecks" and len(results) == len(stops):
        lookup.get(questions.bottlenecks(results, view.max_detour))
    return lambda: {"count": len(results)}


def _both_plans(view: View, question: Question, lookup: Lookup) -> Answer:
    """Plan's table with a column for plan B. It is asked for after painting, so the map does not wait for it."""
    lookup.get(both_plans(view, lookup))
    return lambda: {"ready": True}


def _target(view: View, question: Question, lookup: Lookup) -> Answer:
    questions = questions_of(view, lookup)
    name = "detour" if "detour" in question else "entropy"
    if not isinstance(question.get(name), str):
        raise InputError("Give a detour or an entropy.")
    value = parse_number(question[name], f"The {name}")
    beta = lookup.get(questions.find_beta(name, value / 100 if name == "detour" else value))
    return lambda: {"beta": text_of(float(f"{beta:.5g}"))}


def _edit(view: View, question: Question, lookup: Lookup) -> Answer:
    """`edit` is the name of one of `EDITS` and its arguments. For "take", the map gives an item, and a list a place."""
    edit = question.get("edit")
    if not (isinstance(edit, list) and edit and all(map(_is_text, edit))):
        raise InputError(_UNREADABLE)
    (name, *arguments), study = edit, questions_of(view, lookup).study
    network = study.network
    clicked = name == "take" and len(arguments) == 1 and ":" not in str(arguments[0])
    item = Item.parse(str(arguments[0])) if clicked else None
    if item and not holds(network, item):
        # Added links follow today's, in the order of the picture that was clicked.
        network = Picture.of(_view(question, "shown") or view, lookup).result.network

    def work(monitor: Monitor) -> tuple[dict[str, str], list[Item]]:
        if name in ("file", "count_reading") and len(arguments) == 2:
            monitor.step("Reading the file")
            if use := FILE_EDITS.get(arguments[0]):
                return use(view, study, lookup.workspace.uploads, arguments[1]), []
            raise InputError(_UNREADABLE)
        if item and not holds(network, item):
            raise InputError("That place is no longer on the map.")
        given = [place_of(network, item)] if item else arguments
        try:
            inspect.signature(EDITS[name]).bind(view, study, *given)
        except (KeyError, TypeError):
            raise InputError(_UNREADABLE) from None
        return EDITS[name](view, study, *given), items_of(study.planned.network, given[0]) if name == "take" else []

    changes, items = lookup.get(Task.once(("edit", view, study, json.dumps(edit), network), work, None))
    reading = {name: text for name, text in changes.items() if name in SOURCE_FIELDS}
    changes = {name: text for name, text in judged(view, changes).items() if name not in reading}
    questions_of(view.changed(changes), lookup)
    answer: dict[str, Any] = {"changes": changes, "items": [*map(str, items)]}
    if reading:
        try:
            lookup.get(lookup.workspace.loading(view.changed(reading).source))
        except (InputError, DownloadError) as error:
            answer["warning"] = f"The network stays as it was. {for_page(error)}"
        else:
            # A β that the edit sets is the preset's, which the other network will have of its own.
            answer["reread"] = changes | reading | {"beta": ""} if "beta" in changes else changes | reading
    return lambda: answer


def _is_text(value: Any) -> bool:
    return isinstance(value, str) or (isinstance(value, list) and all(isinstance(each, str) for each in value))


def _marks(view: View, question: Question, lookup: Lookup) -> Answer:
    network = questions_of(view, lookup).study.planned.network
    return lambda: marks_of(view, network)


def _overlays(view: View, question: Question, lookup: Lookup) -> Answer:
    files = {}
    # The map reports a file that cannot be read.
    with suppress(InputError):
        files = lookup.get(travel_files(lookup.loaded(view), lookup.workspace.uploads, view))
    layers = {"source": "source_weights", "target": "target_weights", "zones": "zones"}
    return lambda: {layer: files.get(name, {}).get("shapes", []) for layer, name in layers.items()}


def _streets(view: View, question: Question, lookup: Lookup) -> Answer:
    lines = lookup.get(street_lines(lookup.loaded(view)))
    return lambda: lines


def _fit(view: View, question: Question, lookup: Lookup) -> Answer:
    answer = fit_of(view, lookup)
    return lambda: answer


def _download(view: View, question: Question, lookup: Lookup) -> Answer:
    what, suffix, window = (question.get(name) for name in ("what", "suffix", "window"))
    boxed = isinstance(window, list) and all(isinstance(side, int | float) for side in window)
    if not (isinstance(what, str) and isinstance(suffix, str) and (window is None or boxed)):
        raise InputError(_UNREADABLE)
    if what in ("fit", "counts", "model"):
        download = fit_download(what, suffix, kept_fit(view, lookup))
    elif what == "sites":
        download = sites_download(suffix, proposed(view, lookup))
    else:
        download = download_of(what, suffix, view, _view(question, "shown"), window, lookup)

    def work(monitor: Monitor) -> dict[str, Any]:
        notes: list[str] = []
        monitor.step("Preparing the file")
        content = base64.b64encode(download.content(monitor, notes.append)).decode()
        return {"name": download.name, "content": content, "command": download.command, "notes": notes}

    file = lookup.get(Task.once(("download", question["tab"], question["turn"]), work, None))
    return lambda: file


def _view(question: Question, name: str) -> View | None:
    return View.parse(question[name]) if question.get(name) else None


CHANNELS: dict[str, Callable[[View, Question, Lookup], Answer]] = {
    "open": _open,
    "open-default": _open,
    "picture": _picture,
    "totals": _totals,
    "sweep": _sweep,
    "answer": _both_plans,
    "target": _target,
    "edit": _edit,
    "marks": _marks,
    "overlays": _overlays,
    "streets": _streets,
    "counts": lambda view, _, lookup: count_marks(view, lookup),
    "fit": _fit,
    "download": _download,
}
