"""What can be taken away from a page: a result as a file, and the `rsp` command that writes the same."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dashboard.view import View
from dashboard.work.critical import critical_task, question_of
from dashboard.work.picture import Picture, measurable
from dashboard.work.questions import Questions, effort
from dashboard.work.workspace import Lookup, Pending
from rspcore import InputError, Scores, Study, Trip
from rspcore.analysis import Comparison, Effect
from rspcore.exports import export_bytes
from rspcore.exports.basemap import tile_template
from rspcore.progress import Monitor
from rspcore.results.colours import DEFAULT_PALETTE
from rspcore.results.result import Result
from rspcore.results.sweep import Sweep
from rspcore.settings import text_of

PICTURES = (".png", ".svg", ".pdf")
WEB_PAGE = ".html"


@dataclass(frozen=True)
class Download:
    """`result` is made only when the file is. `flags` are the question's own, and `choices` the export's."""

    study: Study
    question: str
    flags: dict[str, Any]
    stem: str
    result: Callable[[Monitor], Result]
    against: Study | None = None
    suffix: str = ".csv"
    choices: dict[str, Any] = field(default_factory=dict)

    @property
    def name(self) -> str:
        rows = "streets" if self.choices.get("streets") else "links" if self.choices.get("links") else "nodes"
        stem = f"{self.study.network.name.split('.')[0]} {self.study.measure} {self.stem} {rows}"
        return re.sub(r"[^\w.]+", "-", stem.lower()).strip("-") + self.suffix

    @property
    def command(self) -> str:
        """A map's command names its file; any other prints CSV."""
        flags = {name: value for name, value in self.choices.items() if name not in ("tiles", "beta")}
        if tiles := self.choices.get("tiles"):
            flags |= {"basemap": True} if tiles == tile_template(None) else {"tile_url": tiles}
        flags["output"] = self.name if self.suffix in (*PICTURES, WEB_PAGE) else None
        try:
            return self.study.command(self.question, against=self.against, **self.flags, **flags)
        except InputError:
            return ""  # The server was given a network that was made in Python.

    def content(self, monitor: Monitor, notify: Callable[[str], None]) -> bytes:
        result = self.result(monitor)
        monitor.step("Preparing the file")
        options = {} if self.suffix in (*PICTURES, WEB_PAGE) else {"command": self.command}
        return export_bytes(result, self.suffix, options=options, notify=notify, **self.choices)


def download_of(
    what: str, suffix: str, view: View, shown: View | None, window: Sequence[float] | None, lookup: Lookup
) -> Download:
    """`what` is "picture" for what the map shows, "ranking" for its table, "sweep", "bottlenecks" or "critical".

    The map may lag behind `view`: it is `shown` that is downloaded. `window` is the part of it that is in sight.
    """
    if what in ("sweep", "bottlenecks"):
        download, rows = _of_sweep(what, view, lookup), "nodes"
    elif what == "critical":
        download, rows = _of_critical(view, lookup), "streets" if view.find == "streets" else "links"
    elif shown is None:
        raise InputError("There is nothing on the map yet; download it when the map is ready.")
    else:
        picture, rows = Picture.of(shown, lookup), view.rows
        download = _of_picture(picture, whole=what == "picture")
        if suffix == WEB_PAGE and download.question == "rank" and picture.study.counting.model is None:
            download = _as_web_page(download, picture, lookup)
    streets = rows == "streets" and download.question in ("rank", "trip", "critical")
    choices: dict[str, Any] = {"links": rows != "nodes" and not streets, "streets": streets}
    if suffix in (*PICTURES, WEB_PAGE) and what == "picture":
        # On a map, what is coloured on screen decides; in a table, what is listed.
        choices = {"links": view.colour != "nodes", "both": view.colour == "both"}
    if suffix != ".csv":
        choices |= {"palette": view.palette} if view.palette != DEFAULT_PALETTE else {}
        choices |= {"scale": view.scale} if view.scale != "value" else {}
    if suffix in (*PICTURES, WEB_PAGE):
        network = download.study.network
        basemap = view.picture_basemap == "on" and network.geographic and suffix != WEB_PAGE
        choices |= {
            "title": view.title or None,
            "view": tuple(window) if window else None,
            "directions": view.directions == "each" and network.directed,
            "side_by_side": download.question == "compare" and view.versus_as == "side",
            "tiles": (basemap and lookup.workspace.tile_url) or None,
        }
    return replace(download, suffix=suffix, choices=download.choices | choices)


def whole_sweep(view: View, lookup: Lookup) -> tuple[Questions, tuple[Scores, ...]]:
    questions, stops = measurable(view, lookup), lookup.loaded(view).stops
    if len(sweep := lookup.get(questions.sweep(stops))) < len(stops):
        raise Pending
    return questions, sweep


def _of_sweep(what: str, view: View, lookup: Lookup) -> Download:
    questions, sweep = whole_sweep(view, lookup)
    flags: dict[str, Any] = {"samples": _samples(sweep)}
    result: Result = Sweep(sweep)
    if what == "bottlenecks":
        result = lookup.get(questions.bottlenecks(sweep, view.max_detour))
        flags |= {"max_detour": view.max_detour if view.max_detour < float("inf") else None, "merge": True}
    return Download(questions.study, what, flags, what + _estimate(sweep), lambda _: result)


def _of_critical(view: View, lookup: Lookup) -> Download:
    (study, wanted), found = question_of(view, lookup), lookup.get(critical_task(view, lookup))
    flags = {"beta": view.beta} | {name: value for name, value in wanted.items() if name != "streets"}
    stem = f"beta {text_of(view.beta)} {'candidate' if view.find == 'candidates' else 'critical'}"
    return Download(study, "critical", flags, stem, lambda _: found)


def _of_picture(picture: Picture, *, whole: bool) -> Download:
    result: Result = picture.result if whole else picture.parts[0]
    scores = result.after if isinstance(result, Effect) else result.computations[0]
    flags: dict[str, Any] = {"beta": scores.beta, "samples": scores.samples, "seed": scores.seed}
    question, kind, against = "rank", "", None
    if isinstance(result, Trip):
        question = kind = "trip"
        flags = {"beta": scores.beta, "origin": result.origin, "destination": result.destination}
    elif isinstance(result, Effect):
        kind, against = "plan", picture.other
    elif isinstance(result, Comparison):
        question, kind, against = "compare", "comparison", picture.other
        flags["vs_beta"] = result.b.beta
        if result.b.samples != scores.samples:
            # One flag serves both sides, so the command gives what the two are being sharpened to.
            flags |= {"samples": None, "seed": None}
    elif picture.study.plan:
        kind, flags["no_comparison"] = "under plan", True
    stem = f"beta {text_of(scores.beta)} {kind}{_estimate(result.computations)}"
    return Download(picture.study, question, flags, stem, lambda _: result, against)


def _as_web_page(download: Download, picture: Picture, lookup: Lookup) -> Download:
    """Scores get a slider. The effect of a plan stays as it is on the screen."""
    if picture.other is not None:
        return (
            download
            if picture.other.plan
            else replace(download, against=None, flags=download.flags | {"vs_today": True})
        )
    questions, sweep = whole_sweep(picture.view, lookup)
    beta = picture.view.beta

    def result(monitor: Monitor) -> Sweep:
        stops = {scores.beta: scores for scores in sweep}
        stops[beta] = stops.get(beta) or questions.study.scores(beta, **effort(monitor, questions.sweep_samples(beta)))
        return Sweep(stops[each] for each in sorted(stops))

    flags = {"beta": beta, "samples": _samples(sweep)}
    return Download(questions.study, "rank", flags, "map" + _estimate(sweep), result, choices={"beta": beta})


def _samples(sweep: Sequence[Scores]) -> int | None:
    """One flag serves every β, so the command for a sweep that is partly exact gives all of it exactly."""
    return None if any(scores.exact for scores in sweep) else sweep[0].samples


def _estimate(results: Sequence[Scores]) -> str:
    return "" if all(scores.exact for scores in results) else " estimate"
