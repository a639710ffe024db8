"""What the legend and the tooltip say of a fitted model's predictions."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dashboard.work.picture import Picture
from rspcore import Scores, Trip
from rspcore.counts.counts import Counts
from rspcore.counts.model import Model
from rspcore.places.links import opposite_links
from rspcore.report import counted
from rspcore.results.prediction import LEVEL, UNLIKE
from rspcore.results.via import Via
from rspcore.results.wording import amount_text, beta_phrase, percent_text

_MOST_COUNTS = 4


def model_words(picture: Picture) -> dict[str, Any]:
    """`model` is "astray" where the map has left it, "doubtful" or "warned". `moving`: its travellers are shown.

    `predicting`: the settings are the model's own, whichever tool is open.
    """
    if not picture.view.travellers["model"]:
        return {}
    trip_mix, scores = picture.study.trip_mix, picture.result.computations
    model, first = trip_mix.model, scores[0]
    words = {"model": "", "trust": "", "moving": model is not None}
    words["predicting"] = trip_mix.predicts(picture.view.beta, picture.view.measure)
    if isinstance(first, Trip):
        return words
    if model is not None and first.prediction is not None:
        other = " B is no prediction." if scores[-1].prediction is None else ""
        return words | {"model": _standing(model), "brief": _brief(model) + other, "trust": model.trust() + other}
    if model is not None and first.measure == "closeness":
        return words | {"trust": "Of the model’s trips. No count has tested how far they go."}
    if model is not None and isinstance(first, Via) and first.counted:
        brief = _brief(model, "No count has tested who passes.")
        return words | {"model": _standing(model), "brief": brief, "trust": " ".join(first.caveats)}
    if model is None:
        why = "the model was fitted with other travellers"
    elif not trip_mix.as_fitted:
        why = "the model has its own turn cost and reach"
    elif first.measure != "simple":
        why = "the model holds for Simple"
    else:
        why = f"the model holds at {beta_phrase(first.network, model.walk.beta)}"
    return words | {"model": "astray", "trust": f"These are no longer predictions: {why}."}


def _brief(model: Model, claim: str = "") -> str:
    """What stands for the trust text until the legend is unfolded. It counts the warnings that it leaves out."""
    counts, _, r2, beats_mean = model.record
    what = f"{counts:,} {'simulated ' if model.simulated else ''}counts"
    if not beats_mean:
        claim = f"Do not rely on this model: it does not beat the mean of the {what}. {claim}".strip()
    claim = claim or f"Fitted to {what}; R² is {r2:.2f} on unseen ones.".replace("-", "−")
    return f"{claim} Read {counted(len(model.warnings()), 'warning')}." if model.warnings() else claim


def _standing(model: Model) -> str:
    if not model.record.beats_mean:
        return "doubtful"
    return "warned" if model.warnings() else ""


def interval_text(scores: Scores, link: int) -> str:
    assert scores.prediction is not None
    spread = scores.prediction.spread.taking(np.array([link]))
    low, high = (scores.unit.number(end[0]) for end in spread.interval(scores.links[[link]]))
    text, unlike = f"{percent_text(LEVEL)} interval: {low} to {high}", spread.unlike(1)
    return f"{text}. Untested, as {UNLIKE[unlike[0]]}." if unlike is not None and unlike[0] else text


def counted_on(counts: Counts, link: int, *, together: bool) -> Iterator[tuple[str, int | None, str]]:
    """A caption for each count on a link, its arc if it is of one direction, and the count itself, never a share."""
    if link >= counts.network.n_links:
        return
    street = {link, int(opposite_links(counts.network)[link])} - {-1}
    wanted = street if together else {link}
    for match in [match for match in counts.used if wanted & {*match.links}][:_MOST_COUNTS]:
        arcs = street & {*match.links}
        caption = "Simulated count" if counts.simulated else "Counted"
        caption += ", both ways" if len(arcs) > len(wanted) else ""
        caption += ", with other links" if len(match.links) > len(arcs) else ""
        yield caption, min(arcs) if arcs < street else None, amount_text(match.count)
