"""What can be taken away from a page: a result, its name, and the `rsp` command that gives it again."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import rspcore
from dashboard.panels.state import PageState
from dashboard.work.picture import Picture
from dashboard.work.tasks import Study, node_positions
from dashboard.work.workspace import Pending
from rspcore import Network
from rspcore.analysis import compare, hidden_bottlenecks
from rspcore.places.finding import link_ids
from rspcore.results.result import Result
from rspcore.results.scores import Scores
from rspcore.results.sweep import Sweep
from rspcore.results.wording import setting_phrase
from rspcore.settings import text_of


@dataclass(frozen=True)
class Subject:
    """`result` is made only for a download. `weights` are the flags that say who travels."""

    result: Callable[[], Result]
    weights: dict[str, Any]
    title: str
    stem: str
    links: bool
    command: str


def subject(state: PageState, what: str) -> Subject:
    """`what` is "picture" for what the map shows, "ranking" for its table, "sweep" or "bottlenecks"."""
    if what in ("sweep", "bottlenecks"):
        if len(state.sweep) < len(state.site.stops):
            raise Pending
        sweep, measure, weights = state.sweep, state.view.measure, _weight_flags(state.study)
        command = command_for(state.site.network, what, measure=measure, samples=state.study.sweep_samples, **weights)
        stem = f"{measure} {what}{_estimate(sweep)}"
        return Subject(
            lambda: Sweep(sweep) if what == "sweep" else hidden_bottlenecks(sweep), weights, what, stem, False, command
        )
    if state.picture is None:
        raise Pending
    return _of_picture(state.picture, state.view.rows == "links", whole=what == "picture")


def _of_picture(picture: Picture, links: bool, *, whole: bool) -> Subject:
    view, scores = picture.view, picture.scores
    network, title = scores.network, setting_phrase(scores)
    flags: dict[str, Any] = {"beta": scores.beta, "measure": scores.measure, "links": links}
    result: Result = scores
    name, kind, weights = "rank", "", {} if picture.trip else _weight_flags(picture.study)
    if picture.trip:
        name, kind, title = "trip", "trip", f"one trip, {title}"
        flags["origin"], flags["destination"] = (
            network.nodes[end[0].position] for end in (view.origin, view.destination)
        )
    else:
        flags |= {**weights, "samples": scores.samples, "seed": scores.seed}
    if picture.closure is not None:
        result, kind, title = picture.closure, "closure", f"a closure, {title}"
        flags["closed_nodes"] = [network.nodes[i] for i in node_positions(view.closed)]
        flags["closed_links"] = [item.position for item in view.closed if item.is_link]
    elif picture.versus is not None and whole:
        result, name, kind = compare(scores, picture.versus), "compare", "comparison"
        title = f"{title} against {setting_phrase(picture.versus)}"
        flags |= {"vs_beta": picture.versus.beta, "vs_measure": picture.versus.measure}
        if picture.versus.samples != scores.samples:
            # One flag serves both sides, so the command gives what the two are being sharpened to.
            flags |= {"samples": None, "seed": None}
    stem = f"{scores.measure} beta {text_of(scores.beta)} {kind}{_estimate(picture.results)}"
    return Subject(lambda: result, weights, title, stem, links, command_for(network, name, **flags))


def command_for(network: Network, question: str, **flags: Any) -> str:
    closed = [*flags.pop("closed_nodes", ()), *(link_ids(network, k) for k in flags.pop("closed_links", ()))]
    areas = {name: flags.pop(name) for name in ("measure", "source_area", "target_area") if name in flags}
    return rspcore.Study(network, close=closed, **areas).command(question, **flags)


def _estimate(results: Iterable[Scores]) -> str:
    return "" if all(scores.exact for scores in results) else " estimate"


def _weight_flags(study: Study) -> dict[str, Any]:
    sides = {"source": study.sources, "target": study.targets}
    return {
        f"{side}_{flag}": value for side, weights in sides.items() if weights for flag, value in weights.flags.items()
    }
