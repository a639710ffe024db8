"""From the parameters of an address to the study that they state."""

from collections.abc import Hashable
from dataclasses import fields
from typing import Any

from dashboard.view import Stated, View, several
from dashboard.work.jobs import Task
from dashboard.work.loaded import Loaded
from dashboard.work.model import checked_model, in_force
from dashboard.work.questions import Questions
from dashboard.work.uploads import Uploads
from dashboard.work.via import passing
from dashboard.work.workspace import Lookup, without_paths
from rspcore import InputError, Network, Study
from rspcore.progress import Monitor
from rspcore.settings import STUDY_SETTINGS, Upload
from rspcore.settings.counting import SIMULATED
from rspcore.settings.travellers import ZONES_ARE_NODES
from rspcore.study.memory import network_bytes

#: What may stand in the place of a file.
_WORDS = {("counts", SIMULATED), ("zones", ZONES_ARE_NODES)}


def questions_of(view: View, lookup: Lookup) -> Questions:
    """The travellers are a step of their own, so that their files are not read again for every plan."""
    task = travelling(lookup.loaded(view), in_force(view), lookup.workspace.uploads)
    study = lookup.get(task)
    if view.plan:
        task = _planning(study, view, task.key)
        study = lookup.get(task)
    return Questions(passing(study.replace(measure=view.measure, **view.judging()), view), task.key)


def travelling(loaded: Loaded, travellers: Stated, uploads: Uploads) -> Task[Study]:
    def work(monitor: Monitor) -> Study:
        monitor.step("Reading who travels")
        return Study(loaded.network, **keywords(travellers, loaded.network, uploads))

    return Task.once(("travellers", loaded.key, loaded.network, travellers), work, _travel_bytes, loaded.key)


def keywords(stated: Stated, network: Network, uploads: Uploads) -> dict[str, Any]:
    """A setting that may name a file takes the token of an upload, and never a path."""

    def value(name: str, text: str) -> Any:
        if name == "model":
            return checked_model(text)
        # The reader of weights looks for an attribute first, and would take any other text for a path.
        attribute = name.endswith(("_weights", "gateways", "zones")) and text in network.attributes
        if not STUDY_SETTINGS[name].kind.file or attribute or (name, text) in _WORDS:
            return without_paths(name, text)
        if not uploads.is_token(text):
            raise InputError(f"{text[:60]!r} is neither an uploaded file nor an attribute of this network's nodes.")
        return Upload(uploads.path(text))

    return {
        name: [value(name, each) for each in several(text)] if STUDY_SETTINGS[name].repeated else value(name, text)
        for name, text in stated.pairs
    }


def plan_keywords(plan: Stated) -> dict[str, Any]:
    return {name: several(text) for name, text in plan.pairs}


def _planning(today: Study, view: View, owner: Hashable) -> Task[Study]:
    def size(study: Study) -> int:
        plans = (study.planned, *(study.planned.correction or ()))
        return sum(network_bytes(each.travelled) for each in plans if each.travelled is not study.network)

    key = ("plan", owner, view.plan, view.like_for_like)
    return Task.once(key, lambda _: today.replace(**plan_keywords(view.plan), **view.judging()), size, owner)


def _travel_bytes(study: Study) -> int:
    values = [getattr(part, each.name) for part in study.trip_mix.parts for each in fields(part)]
    return 2000 + sum(getattr(value, "nbytes", 0) + 12 * getattr(value, "nnz", 0) for value in values)
