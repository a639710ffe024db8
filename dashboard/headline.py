"""One sentence that says what the map shows, to someone who has not read the paper."""

import math

from rspcore import Scores, Trip
from rspcore.analysis import Comparison, Effect
from rspcore.places.links import is_streets
from rspcore.results.plan_words import plan_phrase
from rspcore.results.scores import Result
from rspcore.results.via import Via
from rspcore.settings.presets import PRESETS

_CHOSEN_ENDS = {"source_weights", "source_area", "target_weights", "target_area"}


def headline(result: Result, layer: str, *, apart: bool) -> str:
    """`layer` is what is coloured, and `apart` whether a comparison is side by side."""
    if apart:
        return f"The two maps show {_both(result, layer)}: A on the left and B on the right, each on its own scale."
    if isinstance(result, Comparison):
        return f"The map shows {_difference(result, layer)}."
    if isinstance(result, Effect):
        return f"The map shows {_effect(result)}."
    scores = result.computations[-1]
    return f"The map shows{f', with {plan_phrase(scores)},' if scores.changes else ''} {_scores(scores, layer)}."


def _scores(scores: Scores, layer: str) -> str:
    if isinstance(scores, Trip):
        net = ", less its back-and-forth" if scores.measure == "net" else ""
        return f"where one trip from A to B is likely to go{net}, {_manner(scores)}"
    if scores.prediction:
        return "the traffic that a model fitted to counts predicts"
    if isinstance(scores, Via):
        return f"only the {scores.quantity.name}, when {_travel(scores)}"
    net = ", not counting back-and-forth," if scores.measure == "net" else ""
    return f"{_leaders(scores, layer)}{net} when {_travel(scores)}"


def _leaders(scores: Scores, layer: str) -> str:
    if scores.measure == "closeness":
        return f"which {_places(scores, 'nodes')} have the shortest trips"
    return f"which {_places(scores, layer)} are {scores.quantity.leading}"


def _both(result: Result, layer: str) -> str:
    a, b = (_leaders(scores, layer) for scores in result.computations)
    return f"{a} under two settings{_only(result.computations[0])}" if a == b else "two different measures"


def _only(scores: Scores) -> str:
    return f", counting only the {scores.quantity.name}" if isinstance(scores, Via) else ""


def _effect(effect: Effect) -> str:
    plan = plan_phrase(effect.after, "the plan" if effect.after.changes else "today’s network")
    against = plan_phrase(effect.before, "plan B") if effect.before.changes else "today"
    if not effect.quantity.flow:
        return f"from where {plan} makes trips costlier (red) or cheaper (blue) than {against}"
    traffic = "predicted traffic" if effect.after.prediction else "traffic"
    only = _only(effect.after)
    if effect.before.changes and not effect.after.changes:
        return f"where there is more {traffic} (red) or less (blue) today than with {against}{only}"
    return f"where {plan} brings more {traffic} (red) or less (blue) than {against}{only}"


def _difference(comparison: Comparison, layer: str) -> str:
    ours, other = "AB" if comparison.backwards else "BA"
    if not comparison.subtracted and comparison.column == "share_change":
        differ = "take a larger (red) or a smaller (blue) share of the traffic"
    elif not comparison.subtracted:
        differ = "rank higher (red) or lower (blue)"
    elif comparison.quantity.flow:
        differ = "are busier (red) or quieter (blue)"
    else:
        differ = "are worse off (red) or better off (blue)"
    return f"which {_places(comparison.a, layer)} {differ} in setting {ours} than in {other}{_only(comparison.a)}"


def _places(scores: Scores, layer: str) -> str:
    if is_streets(scores.network.original or scores.network):
        return "junctions" if layer == "nodes" else "streets"
    return "nodes and links" if layer == "both" else layer


def _travel(scores: Scores) -> str:
    """For example "simulated cyclists go to places within reach, not always by the easiest route"."""
    said = {name: texts[0] for name, texts in scores.settings.items() if texts}
    if "model" in said:
        return f"a fitted model’s travellers make their trips, {_manner(scores)}"
    who = PRESETS[said["preset"]].who if "preset" in said else "travellers" if _minds_corners(scores) else "walkers"
    if "od" in said:
        where = "make the trips of your table"
    elif said.keys() & _CHOSEN_ENDS:
        where = "go between the places you chose"
    elif "preset" in said or any(said.get(reach, "inf") != "inf" for reach in ("within", "decay")):
        where = "go to places within reach"
    else:
        where = "go from everywhere to everywhere"
    return f"simulated {who} {where}, {_manner(scores)}"


def _manner(scores: Scores) -> str:
    if scores.beta == 0:
        return "wandering wholly at random"
    best = "easiest" if _minds_corners(scores) else "quickest" if scores.network.cost_unit == "s" else "shortest"
    return f"{'' if math.isinf(scores.beta) else 'not '}always by the {best} route"


def _minds_corners(scores: Scores) -> bool:
    said = scores.settings
    return "none" not in (said.get("turn_cost") or said.get("preset") or said.get("model") or ["none"])
