"""What a plan does: where the flow goes, how the length of trips changes, and who is cut off or joined."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rspcore.analysis.common_trips import CommonTrips
from rspcore.analysis.comparison import settings_of_both
from rspcore.arrays import Floats, Ints, Mask
from rspcore.network import Network
from rspcore.plans import Changes
from rspcore.results.by_street import street_table
from rspcore.results.result import Result
from rspcore.results.scores import Scores
from rspcore.results.tables import Table, difference
from rspcore.results.wording import amount_text, cost_phrase, percent_text, setting_phrase


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Effect(CommonTrips, Result):
    """Scores under a plan (`after`) and today, or under another plan (`before`), on the same links."""

    before: Scores
    after: Scores

    signed = True
    __repr__ = Result.__repr__

    @property
    def network(self) -> Network:
        return self.after.network

    @property
    def settings(self) -> Mapping[str, Sequence[str]]:
        return settings_of_both(self.after, self.before)

    @property
    def changes(self) -> Changes:
        return self.after.changes or Changes.none(self.network.n_links)

    @property
    def computations(self) -> Sequence[Scores]:
        return [self.before, self.after]

    @property
    def closed_nodes(self) -> Ints:
        return self.changes.closed_nodes

    @property
    def closed_links(self) -> Ints:
        return np.flatnonzero(self.changes.closed)

    @property
    def node_change(self) -> Floats:
        return self.values(False)

    @property
    def link_change(self) -> Floats:
        return self.values(True)

    @property
    def cost_change(self) -> float | None:
        """The relative change in the mean cost of the trips that are still possible: 0.02 is 2 % longer."""
        if self.mean_cost_before is None or self.mean_cost_after is None:
            return None
        if not self.mean_cost_before:
            return math.inf if self.mean_cost_after else 0.0
        change = difference(np.array([self.mean_cost_before]), np.array([self.mean_cost_after]))
        return float(change[0]) / self.mean_cost_before

    def values(self, links: bool) -> Floats:
        return difference(self.before.values(links), self.after.values(links))

    def listed(self, links: bool) -> Mask:
        return self.network.ranked(links)

    def two_way(self) -> "Effect":
        return replace(self, before=self.before.two_way(), after=self.after.two_way())

    def title(self) -> str:
        against = "One plan against another" if self.before.changes else "A plan against today"
        return f"{against}: {setting_phrase(self.after)}"

    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """The ranked table under the plan, with the columns `before`, `change` and `closed` (0 or 1)."""
        before = self.before.values(links)
        closed = np.isin(np.arange(len(before)), self.closed_links if links else self.closed_nodes)
        extra = {"before": before, "change": self.values(links), "closed": closed.astype(np.int64)}
        return self.after.table(links=links, top=top, extra=extra, listed=self.listed(links))

    def street_table(self, top: int | None = None) -> Table:
        both_ways, stderr = self.after.both_ways, self.after.link_stderr
        return street_table(
            self.network,
            both_ways(self.after.links),
            self.listed(True),
            top,
            stderr=None if stderr is None else both_ways(stderr),
            before=both_ways(self.before.links),
            closed=self.changes.closed,
            prediction=self.after.prediction,
        )

    def summary(self, *, links: bool = False) -> list[str]:
        """The pairs cut off and, if the plan could join any, those joined; those that leave or enter the reach;
        the change in trip length; and who cannot travel under the plan.
        """
        notes = (f"Under the plan: {note}" for note in self.after.notes if note not in self.before.notes)
        trust = [] if self.after.prediction is None else [self.after.prediction.trust]
        return [self._cut(), *self._joined(), *self._reach(), self._length(), *notes, *trust]

    def _cut(self) -> str:
        if not self.pairs_cut:
            return "No pair is cut off."
        own = ", a closed node's own trips included" if len(self.closed_nodes) else ""
        return f"{self._part(self.pairs_cut)} are cut off{own}."

    def _part(self, pairs: float) -> str:
        if self.in_shares:
            return f"{percent_text(pairs / self.pairs)} of the trips"
        share = percent_text(pairs / self.pairs) + self._by_weight
        return f"{amount_text(pairs)} of {amount_text(self.pairs)} {self._noun} ({share})"

    def _gain(self, pairs: float, what: str) -> str:
        if self.in_shares and self.pairs:
            return f"New trips that {what} add {percent_text(pairs / self.pairs)} to all trips."
        return f"{amount_text(pairs)} {self._noun} {what}{self._by_weight}."

    @property
    def in_shares(self) -> bool:
        """Whether pairs are weighted by street length, which makes their number one of square metres."""
        settings = self.after.settings
        by_length = settings.get("ends", ["length" if "preset" in settings else "nodes"]) == ["length"]
        return (by_length or "model" in settings) and not self._in_trips

    @property
    def _in_trips(self) -> bool:
        return self.before.in_trips or self.before.prediction is not None

    @property
    def _noun(self) -> str:
        return "trips" if self._in_trips else "origin–destination pairs"

    @property
    def _by_weight(self) -> str:
        return ", by trip weight" if self.weighted and not self._in_trips else ""

    def _joined(self) -> list[str]:
        if self.pairs_joined:
            return [self._gain(self.pairs_joined, "are newly joined")]
        return ["No pair is newly joined."] if self.before.changes or self.changes.added.any() else []

    def _reach(self) -> Iterator[str]:
        if self.pairs_out_of_reach:
            yield f"{self._part(self.pairs_out_of_reach)} fall out of reach: they keep a route, but it is now too long."
        if self.pairs_into_reach:
            yield self._gain(self.pairs_into_reach, "come into reach")

    def _length(self) -> str:
        moved = self.pairs_out_of_reach or self.pairs_into_reach
        if self.mean_cost_before is None or self.mean_cost_after is None:
            if moved:
                return "No trip is within reach both before and after."
            return (
                "No trip is possible both before and after." if self.pairs_joined else "No trip is possible any more."
            )
        change = self.cost_change or 0.0
        before, after = (cost_phrase(self.network, c) for c in (self.mean_cost_before, self.mean_cost_after))
        verdict = f"stay as long, {after} on average"
        if change:
            way = "longer" if change > 0 else "shorter"
            verdict = f"get {percent_text(abs(change))} {way}, from {before} to {after} on average"
        if any(scores.changes and (scores.changes.factor != 1).any() for scores in self.computations):
            verdict += ", counting the multiplied costs"
        trips = "Trips that are still possible" if self.pairs_cut else "Trips"
        trips = "Trips that are possible both before and after" if self.pairs_joined else trips
        trips = "Trips that are within reach both before and after" if moved else trips
        sample = f" (estimate from {self.sampled_targets:,} destinations)" if self.sampled_targets else ""
        return f"{trips} {verdict}{sample}."
