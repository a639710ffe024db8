"""What can be taken away from a page: a result as a file, and the `rsp` command that writes the same."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from dashboard.view import View
from dashboard.work.critical import critical_task, judging
from dashboard.work.picture import Picture, measurable, named
from dashboard.work.plan_answer import answer_of
from dashboard.work.questions import Questions, effort
from dashboard.work.workspace import Lookup, Pending
from rspcore import InputError, Scores, Study, Trip
from rspcore.analysis import Answer, Comparison, Effect
from rspcore.exports import export_bytes
from rspcore.exports.basemap import tile_template
from rspcore.progress import Monitor
from rspcore.results.colours import DEFAULT_PALETTE
from rspcore.results.scores import Result
from rspcore.results.sweep import Sweep
from rspcore.settings import text_of
from rspcore.study.reporting import Report

PICTURES = (".png", ".svg", ".pdf")
WEB_PAGE = ".html"
REPORT, CROPPED_REPORT = "report", "cropped report"
_NOTHING_YET = "There is nothing on the map yet; download it when the map is ready."
_KINDS = ((Trip, "trip"), (Effect, "plan"), (Comparison, "comparison"))


class Download(NamedTuple):
    """`content(monitor, notify)` makes the file, and `command` writes the same bytes."""

    name: str
    command: str
    content: Callable[[Monitor, Callable[[str], None]], bytes]


def file_name(study: Study, what: str, suffix: str) -> str:
    return re.sub(r"[^\w.]+", "-", f"{study.network.name.split('.')[0]} {what}".lower()).strip("-") + suffix


def command_of(study: Study, question: str | Result, **flags: Any) -> str:
    try:
        return study.command(question, **flags)
    except InputError:
        return ""  # The server was given a network that was made in Python.


def download_of(
    what: str, suffix: str, view: View, shown: View | None, window: Sequence[float] | None, lookup: Lookup
) -> Download:
    """`what` is "picture" for what the map shows, "ranking" for its table, "sweep", "bottlenecks", "critical",
    or a report.

    The map may lag behind `view`: it is `shown` that is downloaded. `window` is the part of it that is in sight.
    """
    if what in (REPORT, CROPPED_REPORT):
        return _report(suffix, view, shown, window if what == CROPPED_REPORT else None, lookup)
    result: Result
    flags, opening, slider = dict[str, Any](), dict[str, Any](), None
    called = view.name_of(view.plan)
    if what in ("sweep", "bottlenecks"):
        questions, sweep = whole_sweep(view, lookup)
        result = Sweep([scores.named(called) for scores in sweep])
        if what == "bottlenecks":
            found = lookup.get(questions.bottlenecks(sweep, view.max_detour))
            result = replace(found, sweep=tuple(result.computations))
        study, rows, stem = named(questions.study, called), "nodes", what + _estimate(sweep)
    elif what == "critical":
        ranked = lookup.get(critical_task(view, lookup))
        study, result = named(judging(view, lookup), called), replace(ranked, scores=ranked.scores.named(called))
        stem = f"beta {text_of(view.beta)} {'candidate' if view.find == 'candidates' else 'critical'}"
        rows = "streets" if view.find == "streets" else "links"
    elif shown is None:
        raise InputError(_NOTHING_YET)
    else:
        picture, rows = Picture.of(shown, lookup), view.rows
        study, result = picture.study, picture.result if what == "picture" else picture.parts[0]
        kind = next((word for each, word in _KINDS if isinstance(result, each)), "under plan" if study.plan else "")
        stem = f"beta {text_of(result.computations[0].beta)} {kind}{_estimate(result.computations)}"
        flags["against"] = picture.other if isinstance(result, Effect | Comparison) else None
        # On a web page scores get a slider, and the effect of a plan stays as it is on the screen.
        if suffix == WEB_PAGE and not isinstance(result, Trip | Comparison) and study.counting.model is None:
            if picture.other is None:
                questions, sweep = whole_sweep(shown, lookup)
                slider, opening = partial(_with_stop, questions, sweep, shown), {"beta": shown.beta}
                samples = None if any(scores.exact for scores in sweep) else sweep[0].samples
                flags, stem = {"samples": samples, "seed": None, "no_comparison": False}, "map" + _estimate(sweep)
            elif not picture.other.plan:
                flags = {"vs_today": True}
    choices = _choices(what, suffix, view, result, rows, window, lookup)
    rows = "streets" if choices.get("streets") else "links" if choices["links"] else "nodes"
    name, is_map = file_name(study, f"{study.measure} {stem} {rows}", suffix), suffix in (*PICTURES, WEB_PAGE)
    flags |= {key: value for key, value in choices.items() if key != "tiles"}
    if tiles := choices.get("tiles"):
        flags |= {"basemap": True} if tiles == tile_template(None) else {"tile_url": tiles}
    # A map's command names its file; any other prints CSV.
    command = command_of(study, result, **flags, output=name if is_map else None)

    def content(monitor: Monitor, notify: Callable[[str], None]) -> bytes:
        whole, options = slider(monitor) if slider else result, {} if is_map else {"command": command}
        return export_bytes(whole, suffix, options=options, notify=notify, **choices, **opening)

    return Download(name, command, content)


def _report(suffix: str, view: View, shown: View | None, window: Sequence[float] | None, lookup: Lookup) -> Download:
    """Of the plans if there are any, whichever tool is open, unless the map shows a trip or a comparison."""
    if shown is None:
        raise InputError(_NOTHING_YET)
    found: Answer | Result | None = None
    if not (shown.show == "compare" or (shown.show == "trip" and all(shown.trip))):
        shown = replace(shown, show="plan", against="today")
    picture = Picture.of(shown, lookup)
    other = picture.other if isinstance(picture.result, Comparison) else None
    if shown.show == "plan" and (found := answer_of(picture, lookup)) and shown.plan_b and shown.plan_b != shown.plan:
        name = shown.name_of(shown.plan_b) or (None if shown.plan else "Plan B")
        other = named(measurable(replace(shown, plan=shown.plan_b), lookup).study, name)
    # A model's results do not say whether they are still rough, so neither the report nor its command could.
    if picture.study.counting.model is not None and not all(state.done for state in lookup.states):
        raise Pending
    choices = _choices(REPORT, suffix, view, picture.result, "nodes", window, lookup)
    name = file_name(picture.study, f"{picture.study.plan_name or ''} report", suffix)
    report = partial(Report, picture.study, name, None, other, found or picture.result, **choices)
    return Download(name, report().command, lambda _, notify: report(notify=notify).content())


def _choices(
    what: str, suffix: str, view: View, result: Result, rows: str, window: Sequence[float] | None, lookup: Lookup
) -> dict[str, Any]:
    streets = rows == "streets" and not isinstance(result, Comparison)
    choices: dict[str, Any] = {"links": rows != "nodes" and not streets, "streets": streets}
    if suffix in (*PICTURES, WEB_PAGE) and what == "picture":
        # On a map, what is coloured on screen decides; in a table, what is listed.
        choices = {"links": view.colour != "nodes", "both": view.colour == "both"}
    if what == REPORT:
        choices = {}  # It lists streets, or the nodes of a graph, whatever the screen does.
    if suffix != ".csv":
        choices |= {"palette": view.palette} if view.palette != DEFAULT_PALETTE else {}
        choices |= {"scale": view.scale} if view.scale != "value" else {}
    if suffix in (*PICTURES, WEB_PAGE):
        network = lookup.loaded(view).network
        basemap = view.picture_basemap == "on" and network.geographic and (suffix != WEB_PAGE or what == REPORT)
        choices |= {
            "title": view.title or None,
            "view": tuple(window) if window else None,
            "directions": view.directions == "each" and network.directed,
            "side_by_side": isinstance(result, Comparison) and view.versus_as == "side",
            "tiles": (basemap and lookup.workspace.tile_url) or None,
        }
    return choices


def whole_sweep(view: View, lookup: Lookup) -> tuple[Questions, tuple[Scores, ...]]:
    questions, stops = measurable(view, lookup), lookup.loaded(view).stops
    if len(sweep := lookup.get(questions.sweep(stops))) < len(stops):
        raise Pending
    return questions, sweep


def _with_stop(questions: Questions, sweep: Sequence[Scores], view: View, monitor: Monitor) -> Sweep:
    beta, stops = view.beta, {scores.beta: scores for scores in sweep}
    stops[beta] = stops.get(beta) or questions.study.scores(beta, **effort(monitor, questions.sweep_samples(beta)))
    return Sweep(stops[each].named(view.name_of(view.plan)) for each in sorted(stops))


def _estimate(results: Sequence[Scores]) -> str:
    return "" if all(scores.exact for scores in results) else " estimate"
