"""The trips that two networks both allow, and what they cost on each."""

from dataclasses import dataclass, replace

import numpy as np

from rspcore.analysis.reach import Reach
from rspcore.arrays import Floats
from rspcore.measures import Travel, compute
from rspcore.results.scores import Scores
from rspcore.settings import Effort


@dataclass(frozen=True, eq=False, kw_only=True)
class CommonTrips:
    """`pairs` counts the ordered pairs with a path before, `pairs_cut` those that lose it, a closed junction's own
    trips included, and `pairs_joined` those that gain one; all are weighted by the trip weights.

    The two mean costs cover the same trips, those that are possible both before and after: otherwise cutting off a
    far suburb would seem to shorten everyone's journey. They are None if there is no such trip, and in an estimate
    they cover the trips to `sampled_targets` destinations.
    """

    pairs: float
    pairs_cut: float
    pairs_joined: float
    mean_cost_before: float | None
    mean_cost_after: float | None
    sampled_targets: int | None
    weighted: bool


def common_trips(before: Scores, after: Scores, travel: Travel, effort: Effort) -> CommonTrips:
    """Both are scores of networks as they are travelled, for the same `travel`."""
    sources, targets = travel.weights(before.network)
    reach = Reach((before.network, after.network), sources, effort.monitor)
    # A mean needs the exact number of trips behind its total, so an estimate takes all trips to a few places.
    reachable = targets * (reach.kept > 0)
    measured = _sample(reachable, before.samples, effort.seed)

    def total_cost(k: int, scores: Scores) -> float:
        network = scores.network
        if scores.measure == "simple" and scores.exact and measured is reachable and not reach.only[k].any():
            return float(scores.links @ network.cost)
        groups = (replace(travel, sources=sources * left, targets=measured * to) for left, to in reach.groups(k))
        exactly = replace(effort, samples=None)
        return sum(
            float(compute(network, scores.beta, "simple", each, exactly).links @ network.cost) for each in groups
        )

    trips = float(reach.kept @ measured)
    return CommonTrips(
        pairs=float((reach.kept + reach.only[0]) @ targets),
        pairs_cut=float(reach.only[0] @ targets),
        pairs_joined=float(reach.only[1] @ targets),
        mean_cost_before=total_cost(0, before) / trips if trips else None,
        mean_cost_after=total_cost(1, after) / trips if trips else None,
        sampled_targets=None if measured is reachable else int(np.count_nonzero(measured)),
        weighted=not np.isin([sources, targets], (0, 1)).all(),
    )


def _sample(targets: Floats, count: int | None, seed: int) -> Floats:
    """The target weights with all but `count` of the positive ones set to 0."""
    positive = np.flatnonzero(targets)
    if count is None or count >= len(positive):
        return targets
    chosen = np.random.default_rng(seed).choice(positive, count, replace=False)
    return np.where(np.isin(np.arange(len(targets)), chosen), targets, 0.0)
