"""The flows of a study's trips at one β, on the networks that a plan takes. Each network is solved once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from rspcore import analysis, measures
from rspcore.analysis import CommonTrips
from rspcore.analysis.correcting import corrected, corrected_totals, share_of_correction
from rspcore.measures import TripSet
from rspcore.measures.blending import pooled, summed
from rspcore.network import Network
from rspcore.plans import Planned
from rspcore.results.scores import Scores
from rspcore.results.totals import TripTotals
from rspcore.settings import Effort

# A correction's share follows from three sets of scores, which the totals would otherwise have to compute again.
_shares: WeakKeyDictionary[Planned, dict[tuple[Any, ...], float]] = WeakKeyDictionary()


def terms_of(planned: Planned) -> list[Planned]:
    """The plan, and then the two networks of its correction, if it has one."""
    return [planned, *(planned.correction or ())]


@dataclass(frozen=True, eq=False)
class Walks:
    """`options` are those of `measures.compute`. `known` has the scores of the `kinds`, by travelled network."""

    today: Network
    kinds: Sequence[TripSet]
    measure: str
    beta: float
    effort: Effort
    options: Mapping[str, Any] = field(default_factory=dict)
    known: dict[Network, Sequence[Scores]] = field(default_factory=dict)

    def travelled(self, planned: Planned) -> Scores:
        """All trips on the one network that is travelled, given on the plan's links."""
        return analysis.on_plan(summed(self.by_kind(planned.travelled)), planned)

    def scores(self, planned: Planned) -> Scores:
        """The same, corrected for the links that the plan adds."""
        own, *correction = map(self.travelled, terms_of(planned))
        if not correction:
            return own
        without, ghost = correction
        share = share_of_correction(own, without, ghost)
        if not self.options:
            _shares.setdefault(planned, {})[self._key] = share
        return corrected(own, without, ghost, share)

    def totals(self, planned: Planned, entropy: bool) -> TripTotals:
        share = self.share(planned)
        own, *correction = (
            pooled(
                [measures.trip_totals(network, self.beta, each, self.effort, entropy=entropy) for each in self.kinds]
            )
            for network in (term.travelled for term in terms_of(planned))
        )
        return corrected_totals(own, correction[0], correction[1], share) if correction else own

    def common_trips(
        self, before: Planned, after: Planned, shared_as: "Walks | None" = None, also: Sequence[Planned] = ()
    ) -> CommonTrips:
        """Where these are only some of the trips, `shared_as` has all, whose share of a correction holds.

        `also` may hold a third plan, to whose trips the means are then kept.
        """
        changed = np.unique(np.concatenate([each.changed_nodes for each in (before, after, *also)]))
        third = [each.travelled for each in also]

        def correction(planned: Planned, k: int) -> list[tuple[float, Scores]]:
            share, terms = (shared_as or self).share(planned), planned.correction or ()
            return [(sign * share, self.by_kind(term.travelled)[k]) for sign, term in zip((1, -1), terms, strict=False)]

        sides = zip(self.by_kind(before.travelled), self.by_kind(after.travelled), self.kinds, strict=True)
        return analysis.pooled_trips(
            [
                analysis.common_trips(*each, self.effort, (correction(before, k), correction(after, k)), changed, third)
                for k, each in enumerate(sides)
            ]
        )

    @property
    def _key(self) -> tuple[Any, ...]:
        return self.beta, self.measure, self.effort.samples, self.effort.seed, *(each.digest for each in self.kinds)

    def share(self, planned: Planned) -> float:
        """How much of the correction for the plan's new links is made."""
        if planned.correction is None:
            return 1.0
        if self._key not in _shares.get(planned, ()):
            self.scores(planned)
        return _shares[planned][self._key]

    def by_kind(self, network: Network) -> Sequence[Scores]:
        if network not in self.known:
            self.known[network] = [
                measures.compute(network, self.beta, self.measure, each, self._effort_for(each), **self.options)
                for each in self.kinds
            ]
        return self.known[network]

    def _effort_for(self, travel: TripSet) -> Effort:
        """A blend's short errands would be mostly noise in a sample. Today's network decides for all alike."""
        if len(self.kinds) == 1:
            return self.effort
        samples = measures.useful_samples(self.today, self.beta, self.measure, travel, self.effort.samples)
        return replace(self.effort, samples=samples)
