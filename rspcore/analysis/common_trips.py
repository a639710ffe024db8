"""The trips that two networks both allow, and what they cost on each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rspcore.analysis.destinations import Destinations
from rspcore.analysis.reach import Reach
from rspcore.arrays import Floats, Ints
from rspcore.measures import Lost, Overlap, TripSet, compute, spending
from rspcore.measures.no_through import split, split_travel
from rspcore.measures.overlap import at_closures
from rspcore.network import Network
from rspcore.results.scores import Scores
from rspcore.results.tables import difference
from rspcore.settings import Effort

#: Scores of other networks, which are added to a plan's own with these weights.
Correction = Sequence[tuple[float, Scores]]


@dataclass(frozen=True, eq=False, kw_only=True)
class CommonTrips:
    """`pairs` counts the ordered pairs with a path before, `pairs_cut` those that lose it, a closed junction's own
    trips included, and `pairs_joined` those that gain one; all are weighted by the trip weights.
    `pairs_out_of_reach` keep a path that has become too long, and `pairs_into_reach` had one that was.
    `pairs_reweighted` is what the other pairs gain on balance, where their weight depends on the network.
    `pairs_cut_at_closure` are those of `pairs_cut` that start or end at a link that is closed, either way.

    The means cover the same trips, those that are made both before and after, as weighted before: otherwise cutting
    off a far suburb would seem to shorten everyone's journey. A cost counts the corners, and a length does not. They
    are None if there is no such trip. An estimate takes the trips to `sampled_targets` destinations, and has
    standard errors for the relative changes in both.
    """

    pairs: float
    pairs_cut: float
    pairs_joined: float
    pairs_out_of_reach: float = 0.0
    pairs_into_reach: float = 0.0
    pairs_reweighted: float = 0.0
    pairs_cut_at_closure: float = 0.0
    mean_cost_before: float | None = None
    mean_cost_after: float | None = None
    mean_length_before: float | None = None
    mean_length_after: float | None = None
    sampled_targets: int | None = None
    cost_change_stderr: float | None = None
    length_change_stderr: float | None = None
    weighted: bool

    @property
    def pairs_after(self) -> float:
        gained = self.pairs_joined + self.pairs_into_reach + self.pairs_reweighted
        return max(self.pairs - self.pairs_cut - self.pairs_out_of_reach + gained, 0.0)


def common_trips(
    before: Scores,
    after: Scores,
    travel: TripSet,
    effort: Effort,
    corrections: tuple[Correction, Correction] = ((), ()),
    changed: Ints | None = None,
    also: Sequence[Network] = (),
) -> CommonTrips:
    """All scores are of networks as they are travelled, for the same `travel`. `changed` nodes guide a sample.

    `also` may hold a third network. The means then cover the trips that it has too, and only the means are of use.
    """
    sides = [[(1.0, before), *corrections[0]], [(1.0, after), *corrections[1]]]
    pairs = pairs_of(before, after, travel, effort, also)
    if not pairs.targets.any():
        return pairs.counted
    sample = Destinations.draw(split(before.network), pairs.targets, changed, before.samples or after.samples, effort)

    def totals(k: int, scores: Scores) -> Floats:
        """The trips, their cost and their length: in all, or for each sampled destination."""
        network, beta = split(scores.network), scores.beta
        if sample is not None:
            parts = [spending(network, beta, each, sample.nodes, effort) for each in pairs.travels(k, network)]
            return np.asarray(np.sum(parts, axis=0)[:, sample.nodes])
        known = [scores]
        if not (pairs.all_of(k) and scores.measure == "simple" and scores.exact):
            exactly = replace(effort, samples=None)
            known = [compute(network, beta, "simple", each, exactly) for each in pairs.travels(k, network)]
        length = sum(float(each.links @ each.network.cost) for each in known)
        return np.array([sum(each.trips for each in known), length + sum(each.turning for each in known), length])

    was, now = (np.sum([weight * totals(k, scores) for weight, scores in sides[k]], axis=0) for k in (0, 1))
    stderrs: list[float | None] = [None, None]
    if sample is not None:
        stderrs = [sample.ratio_error(now[row], was[row]) for row in (1, 2)]
        was, now = was @ sample.weights, now @ sample.weights
    if not (was[0] > 0 and now[0] > 0):
        return pairs.counted
    return replace(
        pairs.counted,
        mean_cost_before=float(was[1] / was[0]),
        mean_cost_after=float(now[1] / now[0]),
        mean_length_before=float(was[2] / was[0]),
        mean_length_after=float(now[2] / now[0]),
        sampled_targets=None if sample is None else len(sample.nodes),
        cost_change_stderr=stderrs[0],
        length_change_stderr=stderrs[1],
    )


def pairs_of(
    before: Scores, after: Scores, travel: TripSet, effort: Effort, also: Sequence[Network] = ()
) -> "_AllPairs | _ChosenPairs":
    """Which trips the two have in common."""
    networks = before.network, after.network, *also
    simple = travel.everywhere and not (travel.per_source or len(before.network.no_through))
    simple &= not any(map(travel.meets_bans, networks))
    return _AllPairs(networks, travel, effort) if simple else _ChosenPairs(before, after, also, travel, effort)


class _AllPairs:
    """Everyone goes everywhere, so a trip is made if it has a path. Sides are 0 for before and 1 for after."""

    def __init__(self, networks: Sequence[Network], travel: TripSet, effort: Effort) -> None:
        self._travel, (self._sources, targets) = travel, travel.weights(networks[0])
        self._reach = reach = Reach(networks, self._sources, effort.monitor)
        #: The weight of each node as the end of common trips.
        self.targets: Floats = targets * (reach.kept > 0)
        cut = elsewhere = float(reach.only[0] @ targets)
        if cut:
            away = ~at_closures(*networks[:2])
            elsewhere = float(Reach(networks, self._sources * away, effort.monitor).only[0] @ (targets * away))
        self.counted = CommonTrips(
            pairs=float((reach.kept + reach.only[0]) @ targets),
            pairs_cut=cut,
            pairs_cut_at_closure=cut - elsewhere,
            pairs_joined=float(reach.only[1] @ targets),
            weighted=not np.isin([self._sources, targets], (0, 1)).all(),
        )

    def all_of(self, k: int) -> bool:
        """Whether the common trips are just those of side k."""
        return not self._reach.only[k].any()

    def travels(self, k: int, network: Network) -> Iterator[TripSet]:
        """The common trips, each once, for one of side k's networks."""
        for left, to in self._reach.groups(k):
            yield replace(self._travel, sources=self._sources * left, targets=self.targets * to)


class _ChosenPairs:
    """As `_AllPairs`, where it takes more than a path to make a trip."""

    def __init__(self, before: Scores, after: Scores, also: Sequence[Network], travel: TripSet, effort: Effort) -> None:
        weighted = travel.in_trips or travel.decay is not None
        weighted |= not np.isin(travel.weights(before.network), (0, 1)).all()
        self._travel = split_travel(before.network, travel)
        networks = [split(each) for each in (before.network, after.network, *also)]
        self._overlap = overlap = Overlap(networks, self._travel, effort)
        self._narrowed = bool(also)
        self._only: tuple[Lost, Lost] = overlap.lost(0), overlap.lost(1)
        self.targets: Floats = overlap.targets()
        self.counted = counted = CommonTrips(
            pairs=before.trips if before.exact else overlap.total(0),
            pairs_cut=self._only[0].no_path,
            pairs_cut_at_closure=self._only[0].at_closure,
            pairs_joined=self._only[1].no_path,
            pairs_out_of_reach=self._only[0].out_of_reach,
            pairs_into_reach=self._only[1].out_of_reach,
            weighted=bool(weighted),
        )
        if overlap.reweighs:
            then = (after.trips if after.exact else overlap.total(1)) + self._only[0].total
            gain = difference(np.array([counted.pairs + self._only[1].total]), np.array([then]))
            self.counted = replace(counted, pairs_reweighted=float(gain[0]))

    def all_of(self, k: int) -> bool:
        return not (self._narrowed or any(self._only[k]) or (k and self._overlap.reweighs))

    def travels(self, k: int, network: Network) -> Iterator[TripSet]:
        yield self._travel if self.all_of(k) else self._overlap.common(network)
