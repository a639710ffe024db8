"""The words beside a map: who travels, the plan and the findings."""

from collections.abc import Sequence
from dataclasses import replace

from rspcore.analysis import Comparison, Effect
from rspcore.counts.result import Fit
from rspcore.exports import doubts
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.exports.titles import place_title
from rspcore.places.links import two_way_streets
from rspcore.plans.changes import ALIKE
from rspcore.results.plan_words import changes_in_words, plan_phrase
from rspcore.results.scores import Result, Scores

_MOST_CHANGES = 8
METHOD = "Randomized Shortest Paths (Kivimäki et al., 2016), computed with rsp-dashboard."


def heading(contents: Contents, look: Look) -> str:
    return " ".join((look.title or "").split()) or place_title(contents.network)


def travellers(contents: Contents) -> str:
    phrases = list(dict.fromkeys(scores.travellers() for scores in contents.scores))
    return phrases[0] if len(phrases) == 1 else "A: {}. B: {}".format(*phrases)


def caveat(contents: Contents) -> str:
    """What the figures rest on, and every warning."""
    return " ".join(doubts.warnings_of(contents.result))


def plans(result: Result) -> list[str]:
    """Each plan by its name, with what it changes."""
    found = {"Plan": result.computations[-1]}
    if isinstance(result, Effect) and result.before.changes:
        found = {"Plan A": result.after, "Plan B": result.before}
    elif isinstance(result, Comparison) and changes_in_words(result.a) != changes_in_words(result.b):
        found = {"Plan a": result.a, "Plan b": result.b}
    listed = ((plan_phrase(scores, label), first_changes(scores, _MOST_CHANGES)) for label, scores in found.items())
    return [in_a_line(name, changes) for name, changes in listed if changes]


def in_a_line(name: str, changes: Sequence[str]) -> str:
    first, *others = changes
    return f"{name}: {'; '.join([first, *(each[0].lower() + each[1:] for each in others)])}."


def first_changes(scores: Scores, most: int) -> list[str]:
    changes = changes_in_words(scores)
    if len(changes) <= most + 1:
        return changes
    return [*changes[:most], f"{len(changes) - most:,} more changes, which the map marks"]


def findings(contents: Contents, look: Look) -> list[str]:
    """What the result says beyond its map, less the `caveat`."""
    result = contents.result
    if isinstance(result, Fit):
        # Its whole report is in the file's record.
        return [result.tables()[0].coverage]
    # A correlation is that of the links which the map draws.
    if isinstance(result, Comparison) and not look.directions:
        contents = replace(contents, result=result.two_way())
    said = {*doubts.remarks(result), *contents.trust()}
    return [finding.strip() for finding in contents.findings() if finding not in said]


def reading(contents: Contents, look: Look) -> list[str]:
    """How a plan was judged, and how the map shows two-way links."""
    found = [ALIKE] if any(each.changes is not None and each.changes.like_for_like for each in contents.scores) else []
    if two_way_streets(contents.network).network is not None and (look.both or contents.kinds[0] != "nodes"):
        found.append("Each direction is drawn apart." if look.directions else "Both directions are shown as one link.")
    return found


def inputs(contents: Contents) -> list[str]:
    """The fine print, a paragraph for each input."""
    network = contents.network
    return doubts.on_inputs(network.original or network, contents.scores[-1])


def notes(contents: Contents, look: Look) -> list[str]:
    """What a reader must know so as not to take the map for all trips on the open network."""
    return [*plans(contents.result), *findings(contents, look), *reading(contents, look), *inputs(contents)]
