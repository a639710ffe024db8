"""The trips that two networks both allow, and what they cost on each."""

from dataclasses import dataclass, replace

import numpy as np

from rspcore.analysis.reach import Reach
from rspcore.arrays import Floats
from rspcore.measures import Lost, Overlap, Travel, compute
from rspcore.results.scores import Scores
from rspcore.settings import Effort


@dataclass(frozen=True, eq=False, kw_only=True)
class CommonTrips:
    """`pairs` counts the ordered pairs with a path before, `pairs_cut` those that lose it, a closed junction's own
    trips included, and `pairs_joined` those that gain one; all are weighted by the trip weights.
    `pairs_out_of_reach` keep a path that has become too long, and `pairs_into_reach` had one that was.

    The two mean costs cover the same trips, those that are made both before and after, as weighted before: otherwise
    cutting off a far suburb would seem to shorten everyone's journey. They are None if there is no such trip, and in
    an estimate they cover the trips to `sampled_targets` destinations.
    """

    pairs: float
    pairs_cut: float
    pairs_joined: float
    mean_cost_before: float | None
    mean_cost_after: float | None
    sampled_targets: int | None
    weighted: bool
    pairs_out_of_reach: float = 0.0
    pairs_into_reach: float = 0.0


def common_trips(before: Scores, after: Scores, travel: Travel, effort: Effort) -> CommonTrips:
    """Both are scores of networks as they are travelled, for the same `travel`."""
    bans = travel.meets_bans(before.network) or travel.meets_bans(after.network)
    if bans or travel.per_source or not travel.everywhere:
        return _of_chosen_trips(before, after, travel, effort, bans)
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


def _of_chosen_trips(before: Scores, after: Scores, travel: Travel, effort: Effort, bans: bool) -> CommonTrips:
    """Where the plan also changes who goes where."""
    networks, (sources, targets) = (before.network, after.network), travel.weights(before.network)
    overlap = Overlap(networks, travel, effort)
    # Without a limit, a trip can only go with its path, and that is far quicker to rule out than to count.
    unlimited = travel.within is None and not bans
    reach = Reach(networks, sources, effort.monitor) if unlimited else None
    lost, gained = (overlap.lost(k) if reach is None or reach.only[k].any() else Lost() for k in (0, 1))
    possible = overlap.targets()
    measured = _sample(possible, before.samples, effort.seed)

    def mean_cost(k: int, scores: Scores) -> float | None:
        if not possible.any():
            return None
        if k or any(lost) or scores.measure != "simple" or not scores.exact:
            common = overlap.common(k, measured > 0)
            scores = compute(scores.network, scores.beta, "simple", common, replace(effort, samples=None))
        return float(scores.links @ scores.network.cost) / scores.trips if scores.trips else None

    return CommonTrips(
        pairs=before.trips if before.exact else overlap.total(0),
        pairs_cut=lost.no_path,
        pairs_joined=gained.no_path,
        pairs_out_of_reach=lost.out_of_reach,
        pairs_into_reach=gained.out_of_reach,
        mean_cost_before=mean_cost(0, before),
        mean_cost_after=mean_cost(1, after),
        sampled_targets=None if measured is possible else int(np.count_nonzero(measured)),
        weighted=travel.in_trips or travel.decay is not None or not np.isin([sources, targets], (0, 1)).all(),
    )


def _sample(targets: Floats, count: int | None, seed: int) -> Floats:
    """The target weights with all but `count` of the positive ones set to 0."""
    positive = np.flatnonzero(targets)
    if count is None or count >= len(positive):
        return targets
    chosen = np.random.default_rng(seed).choice(positive, count, replace=False)
    return np.where(np.isin(np.arange(len(targets)), chosen), targets, 0.0)
