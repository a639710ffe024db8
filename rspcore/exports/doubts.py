"""Every warning that goes with a result, and the fine print on its inputs, for a reader who cannot change them."""

import re
from collections import Counter
from collections.abc import Iterable

from rspcore.analysis import Critical, Effect
from rspcore.counts.counts import LEFT_OUT, Counts
from rspcore.exports.loading import is_routine, retold
from rspcore.exports.titles import is_estimate
from rspcore.messages import worded
from rspcore.network import Network
from rspcore.report import counted
from rspcore.results.quantity import capital
from rspcore.results.scores import Result, Scores, accuracy_phrase
from rspcore.results.via import Via

MODELLED = "These are modelled trips, not counted ones, and no count has tested them."
SIMULATED = "The counts are simulated, not real, so these figures only show the method."
UNUSED = "The counts on the map are for comparison only: no model was fitted to them."
_PIECES = "with no trips between them"
# A sentence or a clause that offers a flag. It goes by the words, since a model's file keeps no mentions.
_ADVICE = re.compile(r"(^|(?<=\.) )Use -{2}[a-z].*?\.(?= |$)|; -{2}[a-z].*?(?=\.( |$))|, so read the weight[^.]*")


def warnings_of(result: Result) -> list[str]:
    """First what the figures rest on. A model's verdict and warnings are one entry."""
    scores, counts = result.computations[-1], result.computations[-1].matched
    found = [] if any(map(is_estimate, result.computations)) else [MODELLED]
    found += [SIMULATED] if counts and counts.simulated else []
    found += [UNUSED] if counts and "model" not in scores.settings else []
    found += [each.prediction.trust for each in result.computations if each.prediction]
    found += remarks(result)
    if (accuracy := accuracy_phrase(*result.computations)) != "exact":
        found.append(f"{capital(accuracy)}.")
    found += counts.busier_left_out() if counts else []
    found += [note for note in result.network.report.notes if _PIECES in note]
    return for_reader(found)


def remarks(result: Result) -> list[str]:
    """The sentences of a result's summary that are no findings."""
    if isinstance(result, Effect):
        new = (each for each in result.summary() if each.startswith("Under the plan: "))
        shared = (each for each in result.before.notes if each in result.after.notes)
        found = [*result.warnings(), *shared, *new]
    else:
        found = [note for each in result.computations for note in each.notes]
    found += [note for each in result.computations if isinstance(each, Via) for note in each.caveats]
    return [*found, *(result.notes if isinstance(result, Critical) else ())]


def on_inputs(today: Network, scores: Scores) -> list[str]:
    """All that reading the network, the trips and the counts reported: a paragraph for each."""
    parts = {
        "About the network": _on_loading(today),
        # A preset's values belong to the method.
        "About the trips": for_reader(note for note in scores.trip_notes if not note.startswith("Preset ")),
        "About the counts": _on_counts(scores.matched) if scores.matched else [],
    }
    return [f"{what}. {' '.join(said)}" for what, said in parts.items() if said]


def _on_loading(network: Network) -> list[str]:
    return [retold(for_reader(note for note in network.summary() if not is_routine(note) and _PIECES not in note))]


def _on_counts(counts: Counts) -> list[str]:
    """How many were used, why the others were not, and all that reading them reported."""
    left = Counter(match.how for match in counts.matches if not match.used)
    used = f"{len(counts.used):,} of {counted(len(counts.matches), 'count')} were placed on the network."
    reasons = "; ".join(f"{LEFT_OUT[how].lower()} ({left[how]:,})" for how in LEFT_OUT if left[how])
    return [used, *([f"The others: {reasons}."] if reasons else []), *for_reader(counts.notes)]


def for_reader(notes: Iterable[str]) -> list[str]:
    """Each once, without the advice on settings, which whoever made the file has had already."""
    texts = (_ADVICE.sub("", worded(note, _without_advice)).strip().removeprefix("Warning: ") for note in notes)
    return list(dict.fromkeys(capital(text) for text in texts if text))


def _without_advice(setting: str, _: str, words: str) -> str:
    return "" if setting.startswith("advice") else words
