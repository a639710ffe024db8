"""Simpler ways to estimate a count, which the model must beat to be worth having."""

import math
from collections.abc import Callable

import numpy as np

from rspcore.arrays import Floats, Mask
from rspcore.counts.attributes import kinds_of
from rspcore.counts.blend import best_blend, solve
from rspcore.counts.flows_at_counts import FlowsAtCounts
from rspcore.counts.model import Walk
from rspcore.measures import TripSet

#: What a report calls the model and each rival.
RIVALS = {
    "model": "this model",
    "nearest": "the nearest counts",
    "classes": "the means by class",
    "trips": "modelled trips alone",
    "ordinary": "ordinary betweenness",
    "mean": "the plain mean",
}
_ORDINARY_SAMPLES = 1024

#: From the rows that it may learn from to its predictions for the others.
Rival = Callable[[Mask], Floats]


def rivals(at_counts: FlowsAtCounts, walk: Walk, places: Floats, classes: str | None) -> dict[str, Rival]:
    """`walk` must have been chosen without the counts. `places` are theirs, in metres."""
    counts, values = at_counts.counts, at_counts.counts.values
    flows = at_counts.flows(walk, walk)
    samples = min(at_counts.effort.samples or _ORDINARY_SAMPLES, _ORDINARY_SAMPLES)
    shortest = np.column_stack([at_counts.constant, at_counts.past_counts(math.inf, TripSet(), samples)])

    def trips(rows: Mask) -> Floats:
        sites = len(np.unique(counts.sites[rows]))
        return np.asarray(flows[~rows] @ best_blend(flows[rows], values[rows], sites, at_counts.forms).coefficients)

    found: dict[str, Rival] = {"nearest": lambda rows: inverse_distance(places[~rows], places[rows], values[rows])}
    if classes is not None:
        # A count of several links is of the commonest class among them, which is seldom their pavements'.
        of_link = kinds_of(counts.network.link_attributes[classes])
        of_count = [np.unique(of_link[list(match.links)]) for match in counts.used]
        often = np.bincount(np.concatenate(of_count))
        kind = np.array([each[often[each].argmax()] for each in of_count])
        found["classes"] = lambda rows: _class_means(kind[~rows], kind[rows], values[rows])
    return found | {
        "trips": trips,
        "ordinary": lambda rows: shortest[~rows] @ solve(shortest[rows], values[rows]),
        "mean": lambda rows: np.full((~rows).sum(), values[rows].mean()),
    }


def inverse_distance(wanted: Floats, places: Floats, values: Floats) -> Floats:
    """The mean of the values, weighted by one over the square of their distance."""
    from scipy.spatial.distance import cdist

    weights = 1 / (cdist(wanted, places, "sqeuclidean") + 1.0)
    return np.asarray(weights @ values / weights.sum(axis=1))


def _class_means(wanted: Floats, kinds: Floats, values: Floats) -> Floats:
    means = {kind: values[kinds == kind].mean() for kind in np.unique(kinds).tolist()}
    return np.array([means.get(kind, values.mean()) for kind in wanted.tolist()])
