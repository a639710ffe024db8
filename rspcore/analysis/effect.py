"""What a plan does: where the flow goes, how the cost of trips changes, and who is cut off or joined."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from rspcore.analysis.common_trips import CommonTrips
from rspcore.analysis.comparison import settings_of_both
from rspcore.arrays import Floats, Ints, Mask
from rspcore.measures.kept_trips import JOINED_IN_VAIN
from rspcore.network import Network
from rspcore.places.links import opposite_links, two_way_streets
from rspcore.plans import Changes
from rspcore.results.change import relative_change, verdict
from rspcore.results.plan_words import plan_phrase
from rspcore.results.scores import Result, Scores
from rspcore.results.stretches import Stretch, stretches
from rspcore.results.tables import PERCENT, Table, best_first, difference
from rspcore.results.wording import LEAST_CHANGE, amount_text, percent_text


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Effect(CommonTrips, Result):
    """Scores under a plan (`after`) and today, or under another plan (`before`), on the same links."""

    before: Scores
    after: Scores

    signed = True
    __repr__ = Result.__repr__

    @cached_property
    def changes(self) -> Changes:
        return self.after.changes or Changes.none(self.network.n_links)

    @property
    def computations(self) -> Sequence[Scores]:
        return [self.before, self.after]

    @property
    def closed_nodes(self) -> Ints:
        return self.changes.closed_nodes

    @property
    def cost_change(self) -> float | None:
        """The relative change in the mean cost, with corners, of the trips that are still made: 0.02 is 2 % more."""
        if self.mean_cost_before is None or self.mean_cost_after is None:
            return None
        return relative_change(self.mean_cost_before, self.mean_cost_after)

    @property
    def length_change(self) -> float | None:
        """The same without the cost of corners: in length, or in time."""
        if self.mean_length_before is None or self.mean_length_after is None:
            return None
        return relative_change(self.mean_length_before, self.mean_length_after)

    @cached_property
    def network(self) -> Network:
        return self.after.network

    @property
    def subtracted(self) -> Sequence[Scores]:
        return self.computations

    @cached_property
    def settings(self) -> Mapping[str, Sequence[str]]:
        return settings_of_both(self.after, self.before)

    @property
    def closed_links(self) -> Ints:
        return np.flatnonzero(self.changes.closed)

    @property
    def node_change(self) -> Floats:
        return self.values(False)

    @property
    def link_change(self) -> Floats:
        return self.values(True)

    def values(self, links: bool) -> Floats:
        return difference(self.before.values(links), self.after.values(links))

    def listed(self, links: bool) -> Mask:
        return self.network.ranked(links)

    def two_way(self) -> "Effect":
        return replace(self, before=self.before.two_way(), after=self.after.two_way())

    def title(self) -> str:
        if not self.before.changes:
            return f"{plan_phrase(self.after, 'A plan')} against today: {self.after.setting()}"
        ours, other = plan_phrase(self.after, "One plan"), plan_phrase(self.before, "another")
        return f"{ours} against {other}: {self.after.setting()}"

    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """The ranked table under the plan, with the columns `before`, `change` and `closed` (0 or 1)."""
        before = self.before.values(links)
        closed = np.isin(np.arange(len(before)), self.closed_links if links else self.closed_nodes)
        extra = {"before": before, "change": self.values(links), "closed": closed.astype(np.int64)}
        return self.after.table(links=links, top=top, extra=extra, listed=self.listed(links))

    def with_percent(self, table: Table) -> Table:
        """Shares are of the trips made before. `change_percent` is of the place's own flow, where it had some."""
        if not self.quantity.flow:
            return table
        if self.unit.share:
            table = table.scaled("score", PERCENT, self.unit.factor)
            table = table.scaled("before", f"{PERCENT}_before", self.unit.factor)
        ends = ("changed_before", "changed_after") if table.groups is not None else ("before", "score")
        pairs = zip(*map(table.column, ends), strict=True)
        least = self.unit.least / self.unit.factor
        changes = [100 * relative_change(was, now) if was and was >= least else None for was, now in pairs]
        return table.with_columns({"change_percent": changes})

    def street_table(self, top: int | None = None) -> Table:
        return self.after.by_street(top, self.listed(True), (self._both_ways[0], self.changes.closed))

    def moved(self, top: int | None = None, *, gaining: bool = True) -> list[Stretch]:
        """The open stretches that gain the most, or lose the most, with both their directions together.

        A road is listed once, by the link that changes most. The order is by the flow that moves, and not by its
        part of the link's own, in which the emptiest streets would lead. A quantity of nodes lists nodes.
        """
        change, links = np.nan_to_num(difference(*self._both_ways)), self.quantity.has(links=True)
        if links:
            first, opposite = two_way_streets(self.network).first, opposite_links(self.network)
            closed = self.changes.closed & ((opposite < 0) | self.changes.closed[opposite])
            places = first[(self.listed(True) & ~closed)[first]]
        else:
            places = np.flatnonzero(self.coloured(False))
        moved = change[places] * (1 if gaining else -1)
        order = best_first(moved)
        order = places[order][moved[order] * self.unit.factor > self.unit.least]
        return list(islice(stretches(self.network, order, links, change), top))

    def movers(self, top: int | None = None, *, gaining: bool = True) -> list[int]:
        """The link or node that stands for each of the `moved` stretches."""
        return [stretch.position for stretch in self.moved(top, gaining=gaining)]

    def street_change(self, link: int) -> tuple[str, str]:
        """Of both directions of a link together: "+121 %" and "from 0.47 to 1.03 % of trips"."""
        return self.quantity.change(*(float(values[link]) for values in self._both_ways))

    def street_reading(self, link: int) -> str:
        return ", ".join(self.street_change(link))

    @cached_property
    def _both_ways(self) -> list[Floats]:
        return [each.both_ways() if self.quantity.has(True) else each.values(False) for each in self.computations]

    @property
    def in_shares(self) -> bool:
        """Whether the number of pairs means nothing: weights by street length make it one of square metres."""
        settings = self.after.settings
        by_length = settings.get("ends", ["length" if "preset" in settings else "nodes"]) == ["length"]
        return self.before.prediction is not None or ((by_length or "model" in settings) and not self.before.in_trips)

    @property
    def _noun(self) -> str:
        return "trips" if self.before.in_trips else "origin–destination pairs"

    @property
    def _by_weight(self) -> str:
        return ", by trip weight" if self.weighted and not self.before.in_trips else ""

    @property
    def _may_join(self) -> bool:
        return bool(self.pairs_joined or self.before.changes or self.changes.added.any())

    @property
    def _moved(self) -> bool:
        return bool(self.pairs_out_of_reach or self.pairs_into_reach)

    @property
    def counts_corners(self) -> bool:
        # Closeness cannot tell a length from a cost with corners, and then gives none.
        lengthless = self.mean_cost_after is not None and self.mean_length_after is None
        return bool(self.before.turning or self.after.turning or lengthless)

    def summary(self, *, links: bool = False) -> list[str]:
        """The trips that are cut off, joined, gained or lost; the change in their cost; and who cannot travel."""
        people = self.after.carried.sentences(self.unit) if self.after.carried else []
        new = (note for note in self.after.notes if note not in (*self.before.notes, *people))
        notes = [f"Under the plan: {note}" for note in new]
        # An estimate is moved from today's, even where all else is set against another plan.
        notes += [f"Against today: {note}" for note in people[:-1]] + people[-1:] if self.before.changes else people
        lasting = (note for note in self.after.notes if note in self.before.notes)
        warnings = (note for note in lasting if note.startswith("Warning:") or "not predictions" in note)
        trips = *self._cut(), *self._joined(), *self._reach(), *self._in_all()
        return [*trips, self._length(), *self._paradox(), *notes, *self._caveats(), *warnings]

    def warnings(self) -> list[str]:
        """Those sentences of the `summary` without which its figures would mislead."""
        urgent = [*self._paradox(), *self._caveats()]
        marks = "Warning: ", JOINED_IN_VAIN, "No count has tested", "not predictions", "Left unbalanced"
        return [each for each in self.summary() if each in urgent or any(mark in each for mark in marks)]

    def _caveats(self) -> Sequence[str]:
        return [self.after.prediction.trust] if self.after.prediction else []

    def cut_off_amount(self) -> tuple[str, str]:
        """For example "3 %" and "of trips". With a model it is in the unit of the counts. The first is "" for none."""
        if (carried := self.after.carried) is not None and self.before.carried is None:
            people = carried.cut_off or self.unit.least / 2 * bool(self.pairs_cut)
            return self.unit.number(people) if people else "", self.unit.noun
        noun = f"of {self.trips_noun}" if self.in_shares else self.trips_noun
        return self.number(self.pairs_cut) if self.pairs_cut else "", noun

    @property
    def trips_noun(self) -> str:
        return "trips" if self.in_shares or self.before.in_trips else "pairs"

    def number(self, pairs: float) -> str:
        """So many of the `trips_noun`, or their share."""
        return percent_text(pairs / self.pairs) if pairs and self.pairs and self.in_shares else amount_text(pairs)

    def _part(self, pairs: float) -> str:
        whole = self.pairs
        if self.in_shares:
            return f"{percent_text(pairs / whole)} of the {'modelled ' if self.before.prediction else ''}trips"
        share = percent_text(pairs / whole) + self._by_weight
        return f"{amount_text(pairs)} of {amount_text(whole)} {self._noun} ({share})"

    def _gain(self, pairs: float, what: str) -> str:
        if self.in_shares and self.pairs:
            return f"New trips that {what} add {percent_text(pairs / self.pairs)} to all trips."
        return f"{amount_text(pairs)} {self._noun} {what}{self._by_weight}."

    def _cut(self) -> Iterator[str]:
        if self.pairs_cut:
            own = ", a closed node's own trips included" if len(self.closed_nodes) else ""
            yield f"{self._part(self.pairs_cut)} are cut off{own}."
        elif not (self.after.carried and self.after.carried.cut_off):
            yield "No trip is cut off." if self.before.prediction else "No pair is cut off."

    def _joined(self) -> Iterator[str]:
        if self.pairs_joined:
            yield self._gain(self.pairs_joined, "are newly joined")
        elif self._may_join and JOINED_IN_VAIN not in self.after.notes:
            yield "No pair is newly joined."

    def _reach(self) -> Iterator[str]:
        if self.pairs_out_of_reach:
            part = self._part(self.pairs_out_of_reach)
            yield f"{part} fall out of reach: they keep a route, but it is now too long."
        if self.pairs_into_reach:
            yield self._gain(self.pairs_into_reach, "come into reach")

    def _in_all(self) -> Iterator[str]:
        """The rest of the account, where trips also come and go between places that have some before and after."""
        gain = self.pairs_reweighted
        if not (gain and self.pairs):
            return
        amount = percent_text(abs(gain) / self.pairs) + " of all trips"
        if not self.in_shares:
            amount = f"{amount_text(abs(gain))} {self._noun} ({percent_text(abs(gain) / self.pairs)}{self._by_weight})"
        why = "as their least costs change"
        if "per_source" in self.after.settings:
            why = "as each source shares out its trips again"
        yield f"On balance the other pairs {'gain' if gain > 0 else 'lose'} {amount}, {why}."
        change = relative_change(self.pairs, self.pairs_after)
        more = f"{percent_text(abs(change))} {'more' if change > 0 else 'fewer'} trips"
        yield f"In all there are {more if change else 'as many trips as before'}."

    def _paradox(self) -> Iterator[str]:
        """A word on a plan that only hinders and yet saves, or the other way round."""
        changes = self.changes
        change, noise = self.cost_change or 0.0, max(LEAST_CHANGE, 2 * (self.cost_change_stderr or 0.0))
        hinders = (changes.closed | (changes.one_way != 0) | (changes.factor > 1)).any()
        eases = (changes.added | (changes.factor < 1)).any()
        if self.before.changes is None and change < -noise and not eases:
            yield "No route gets better: the saving is that of detours which travellers at this β no longer make."
        if self.before.changes is None and change > noise and not hinders:
            yield "No route gets worse: the rise is that of new detours which travellers at this β make."

    def _length(self) -> str:
        if self.mean_cost_before is None or self.mean_cost_after is None:
            if self._moved:
                return "No trip is within reach both before and after."
            return f"No trip is possible {'both before and after' if self.pairs_joined else 'any more'}."
        lengths = None
        if self.counts_corners and self.mean_length_before is not None and self.mean_length_after is not None:
            lengths = self.mean_length_before, self.mean_length_after
        costs = self.mean_cost_before, self.mean_cost_after
        words = verdict(self.network, costs, lengths, stderrs=(self.cost_change_stderr, self.length_change_stderr))
        if self.counts_corners and not lengths:
            words += ", counting corners as travellers do"
        if any(scores.changes and (scores.changes.factor != 1).any() for scores in self.computations):
            words += ", with the multiplied costs in both" if lengths else ", counting the multiplied costs"
        trips = "Trips that are still possible" if self.pairs_cut else "Trips"
        trips = "Trips that are possible both before and after" if self.pairs_joined else trips
        trips = "Trips that are within reach both before and after" if self._moved else trips
        if self.sampled_targets:
            error = "; ± is one standard error" if "±" in words else ""
            words += f" (estimate from {self.sampled_targets:,} destinations{error})"
        return f"{trips} {words}."
