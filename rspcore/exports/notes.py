"""The words beside a map: who travels, the plan and the findings."""

from dataclasses import replace

from rspcore.analysis import Comparison, Effect
from rspcore.counts.result import Fit
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.places.links import two_way_streets
from rspcore.plans.changes import ALIKE
from rspcore.results.scores import Scores, accuracy_phrase
from rspcore.settings import Plan, settings_of

METHOD = "Randomized Shortest Paths (Kivimäki et al., 2016), computed with rsp-dashboard."


def heading(contents: Contents, look: Look) -> str:
    return " ".join((look.title or "").split()) or contents.network.name or "Network"


def travellers(contents: Contents) -> str:
    phrases = list(dict.fromkeys(scores.travellers() for scores in contents.scores))
    return phrases[0] if len(phrases) == 1 else "A: {}. B: {}".format(*phrases)


def caveat(contents: Contents) -> str:
    """Empty if the result is neither an estimate nor a prediction."""
    accuracy = accuracy_phrase(*contents.scores)
    return " ".join([*contents.trust(), *([f"{accuracy[0].upper()}{accuracy[1:]}."] if accuracy != "exact" else [])])


def notes(contents: Contents, look: Look) -> list[str]:
    """What a reader must know so as not to take the map for all trips on the open network."""
    result = contents.result
    plans = {"Plan": result.computations[-1]}
    if isinstance(result, Effect):
        plans["The other plan"] = result.before
    elif isinstance(result, Comparison) and _plan(result.a) != _plan(result.b):
        plans = {"Plan a": result.a, "Plan b": result.b}
    found = [f"{label}: {plan}." for label, scores in plans.items() if (plan := _plan(scores))]
    found += [ALIKE] if any(each.changes is not None and each.changes.like_for_like for each in contents.scores) else []
    # A correlation is that of the links which the map draws.
    drawn = (
        replace(contents, result=result.two_way())
        if isinstance(result, Comparison) and not look.directions
        else contents
    )
    if isinstance(result, Fit):
        # Its verdict and warnings are in the caveat, and its whole report is in the file's record.
        found += [result.tables()[0].coverage, result.trips_description()[0]]
    else:
        found += [finding.strip() for finding in drawn.findings() if finding not in contents.trust()]
    if two_way_streets(contents.network).network is not None and (look.both or contents.kinds[0] != "nodes"):
        found.append("Each direction is drawn apart." if look.directions else "Both directions are shown as one link.")
    return [*found, contents.network.summary()[0].removeprefix("Kept ")]


def _plan(scores: Scores) -> str:
    stated = ((name, text) for name in settings_of(Plan) for text in scores.settings.get(name, ()))
    return "; ".join(f"{name.replace('_', ' ')} {text}" for name, text in stated)
