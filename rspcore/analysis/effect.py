"""What a plan does: where the flow goes, how the cost of trips changes, and who is cut off or joined."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rspcore.analysis.common_trips import CommonTrips
from rspcore.analysis.comparison import settings_of_both
from rspcore.analysis.findings import Findings
from rspcore.arrays import Floats, Ints, Mask
from rspcore.network import Network
from rspcore.places.links import opposite_links, two_way_streets
from rspcore.places.streets import streets_of
from rspcore.plans import Changes
from rspcore.results.by_street import leading_blocks, street_table
from rspcore.results.change import own_change, relative_change
from rspcore.results.result import Result
from rspcore.results.scores import Scores
from rspcore.results.tables import Table, best_first, difference
from rspcore.results.units import Unit
from rspcore.results.wording import setting_phrase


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
        before, after = self._both_ways
        return street_table(
            self.network,
            self.after.quantity,
            after,
            self.listed(True),
            top,
            stderr=self.after.errors_both_ways(),
            before=before,
            closed=self.changes.closed,
            prediction=self.after.prediction,
        )

    def summary(self, *, links: bool = False) -> list[str]:
        """The trips that are cut off, newly joined, or otherwise gained or lost; the change in their cost; and who
        cannot travel under the plan.
        """
        return Findings(self).sentences()

    def figures(self) -> list[tuple[str, str]]:
        """The chief numbers, each with its caption. The first is the verdict: the change in what travellers weigh."""
        return Findings(self).figures()

    def reading(self, position: int, links: bool) -> str:
        """For example "+121 %, from 0.47 to 1.03 % of trips"."""
        if self.changes.closed[position] if links else position in self.closed_nodes:
            return "closed"
        before, after = (float(scores.values(links)[position]) for scores in self.computations)
        return _in_words(self.unit, before, after)

    def readings(self, links: bool) -> list[str]:
        texts, unit = super().readings(links), self.unit
        change, (before, after) = self.values(links), (scores.values(links) for scores in self.computations)
        for k in np.flatnonzero(self.coloured(links) & (change != 0)).tolist():
            texts[k] = _in_words(unit, float(before[k]), float(after[k]))
        return texts

    def movers(self, top: int | None = None, *, gaining: bool = True) -> list[int]:
        """The open links that gain the most, or lose the most, with both their directions together.

        A named street is listed once, by the block that changes most. The order is by the flow that moves, and not by
        its part of the link's own, in which the emptiest streets would lead.
        """
        change, listed = difference(*self._both_ways), self.listed(True)
        unnamed = listed & (streets_of(self.network).of_link < 0)
        first = two_way_streets(self.network).first
        links = np.append(leading_blocks(self.network, np.abs(change), listed)[0], first[unnamed[first]])
        closed, opposite = self.changes.closed, opposite_links(self.network)
        shut = closed & ((opposite < 0) | closed[opposite])
        moved = change[links] * (1 if gaining else -1) * ~shut[links]
        order = best_first(moved)
        return [int(link) for link in links[order][moved[order] * self.unit.factor > self.unit.least][:top]]

    def street_change(self, link: int) -> tuple[str, str]:
        """Of both directions of a link together: "+121 %" and "from 0.47 to 1.03 % of trips"."""
        return own_change(self.unit, *(float(values[link]) for values in self._both_ways))

    def street_reading(self, link: int) -> str:
        return ", ".join(self.street_change(link))

    @property
    def in_shares(self) -> bool:
        """Whether the number of pairs means nothing: weights by street length make it one of square metres."""
        settings = self.after.settings
        by_length = settings.get("ends", ["length" if "preset" in settings else "nodes"]) == ["length"]
        return self.before.prediction is not None or ((by_length or "model" in settings) and not self.before.in_trips)

    @cached_property
    def _both_ways(self) -> tuple[Floats, Floats]:
        return self.before.both_ways(), self.after.both_ways()


def _in_words(unit: Unit, before: float, after: float) -> str:
    lead, flows = own_change(unit, before, after)
    return f"{lead}, {flows}" if flows.startswith("from") else lead
