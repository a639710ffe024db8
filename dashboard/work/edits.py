"""The changes to a view that take knowledge of the network. The browser asks for them by name.

Each is given the view and its study, and returns the parameters that change. The page takes them only if they state
a study that can be made, so a mistake loses nothing.
"""

import math
from collections.abc import Callable

from dashboard.view import View, joined, parse_number, several
from dashboard.wording import caption
from dashboard.work import count_edits, plan_edits, travel_reading, via
from dashboard.work.count_reading import READERS
from dashboard.work.critical import use_candidates
from dashboard.work.distances import Distances
from dashboard.work.fit_tasks import use_model
from dashboard.work.model import back_to_model
from dashboard.work.names import noun
from dashboard.work.places import items_of, street_of
from dashboard.work.plan_edits import Changes
from dashboard.work.proposals import set_number
from rspcore import InputError, Study
from rspcore.settings import kinds, text_of
from rspcore.study.modes import reading_for

#: The settings that a preset fills in, and the value that switches each off.
DETAILS = {"turn_cost": "none", "within": "inf", "decay": "inf"}


def take(view: View, study: Study, place: str) -> Changes:
    """Hand a place to the open tool."""
    kind, _, name = place.partition(":")
    if view.tool == "plan":
        return plan_edits.take(view, study, place)
    if view.tool == "counts" and (changes := count_edits.take(view, study, place)) is not None:
        return changes
    if view.tool == "sweep" and kind == "node":
        return {"follow": joined(each for each in (*view.follow, name) if (each == name) != (each in view.follow))}
    if view.tool == "trip" and kind == "node":
        return {} if name in view.trip else {"to" if view.trip[0] else "from": name}
    network = study.planned.network
    if kind == "link" and view.rows == "streets" and (items := items_of(network, place)):
        place = street_of(network, items[0].position)
    return {"pick": place, "rows": place.partition(":")[0] + "s"}


def choose_preset(view: View, study: Study, preset: str) -> Changes:
    """A preset comes with its own details, β and streets.

    It takes the place of a fitted model, which would be lost with its network: then the streets stay.
    """
    changes = {"preset": preset, **dict.fromkeys(DETAILS, ""), "aside": "yes" if view.travellers["model"] else ""}
    beta = Study(study.network, preset=preset or None).preset_beta
    if beta is None:
        return changes
    return {**changes, "beta": text_of(beta), **({} if view.travellers["model"] else _reading(study, preset))}


def own_streets(view: View, study: Study) -> Changes:
    """Read the source again for the travellers who are on it, keeping all that was said of them."""
    return _reading(study, preset) if (preset := study.travellers.preset) else {}


def _reading(study: Study, preset: str) -> Changes:
    return {name: text_of(value) for name, value in reading_for(study.network, preset).items()}


def set_detail(view: View, study: Study, name: str, typed: str) -> Changes:
    """An empty box means that there is no such limit or cost, whatever the preset or the model says."""
    if typed.strip().lower() in ("", "none"):
        return {name: DETAILS[name] if view.travellers["preset"] or study.counting.model else ""}
    return {name: text_of(Distances.of(study).read(typed, f"“{caption(name)}”", short=name == "turn_cost"))}


def set_max_detour(view: View, study: Study, typed: str) -> Changes:
    percent = parse_number(typed.replace("%", ""), "The largest detour") if typed.strip() else math.inf
    return {"max_detour": text_of(float(f"{percent / 100:.12g}"))}


def add_area(view: View, study: Study, name: str, corners: str) -> Changes:
    area = kinds.AREA.read(corners)
    try:
        Study(study.network, source_area=[area])
    except InputError:
        raise InputError(f"That area holds no {noun(study.network, False)}, so nothing was changed.") from None
    if name == "via":
        return via.ask(view, [corners])
    return {name: joined([*several(view.travellers[name]), corners])}


def set_texts(view: View, study: Study, *names_and_texts: str) -> Changes:
    return dict(zip(names_and_texts[::2], names_and_texts[1::2], strict=True))


EDITS: dict[str, Callable[..., Changes]] = {
    "take": take,
    "swap": plan_edits.swap,
    "amount": plan_edits.set_amount,
    "name": plan_edits.set_name,
    "preset": choose_preset,
    "own_streets": own_streets,
    "detail": set_detail,
    "max_detour": set_max_detour,
    "area": add_area,
    "via": via.use_pick,
    "set": set_texts,
    "simulate": count_edits.simulate,
    "put": count_edits.put,
    "uncorrect": count_edits.uncorrect,
    "fix": count_edits.fix,
    "learn": count_edits.learn_from,
    "sites": set_number,
    "model": back_to_model,
}
FILE_EDITS: dict[str, Callable[..., Changes]] = {
    **READERS,
    **travel_reading.READERS,
    "model": use_model,
    "candidates": use_candidates,
    "counts": count_edits.use_counts_or_model,
}
