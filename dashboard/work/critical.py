"""The closures that would harm most and the new links that would save most, for the Bottlenecks tool."""

from typing import Any

from dashboard.view import View, joined, several
from dashboard.work.jobs import Task
from dashboard.work.questions import effort
from dashboard.work.studies import questions_of
from dashboard.work.uploads import Uploads
from dashboard.work.workspace import Lookup
from rspcore import Study
from rspcore.analysis import Critical
from rspcore.progress import Monitor
from rspcore.settings import Upload, text_of

_BYTES_AN_ENTRY = 700


def is_asked(view: View) -> bool:
    waiting = view.find == "candidates" and not view.texts["candidates"]
    return view.tool == "bottlenecks" and view.find != "hidden" and not waiting


def judging(view: View, lookup: Lookup) -> Study:
    """The page's study, less what has no part in the cost of all trips, like for like."""
    return questions_of(view, lookup).study.replace(measure=None, like_for_like=None, via=None, via_show=None)


def critical_task(view: View, lookup: Lookup) -> Task[Critical]:
    study = judging(view, lookup)
    wanted: dict[str, Any] = {"streets": view.find == "streets", "by": view.harm, "exact": view.tried == "all"}
    if view.find == "candidates":
        wanted = {"candidates": Upload(lookup.workspace.uploads.path(view.texts["candidates"]))}

    def work(monitor: Monitor) -> Critical:
        return study.critical(view.beta, **wanted, **effort(monitor))

    key = "critical", study, view.beta, *wanted.items()
    return Task.once(key, work, lambda found: _BYTES_AN_ENTRY * found.network.n_links, questions_of(view, lookup).owner)


def use_candidates(view: View, study: Study, uploads: Uploads, token: str) -> dict[str, str]:
    uploads.path(token)
    return {"candidates": token, "find": "candidates"}


def making_plan(view: View, setting: str, values: tuple[Any, ...]) -> dict[str, str]:
    """The changes that open Plan on one more closure or link. A plan so far becomes plan B, unless there is one."""
    texts = joined([*several(view.plan[setting]), *map(text_of, values)])
    changes = {setting: texts, "like_for_like": "yes", "tool": "plan", "show": "plan", "against": "today"}
    if view.plan and view.plan_b.pairs in ((), view.plan.pairs):
        changes |= {f"vs_{name}": text for name, text in view.plan.pairs} | {"against": "b"}
        changes |= {"plan_name": "", "vs_plan_name": view.name_of(view.plan) or view.texts["vs_plan_name"]}
    return changes
