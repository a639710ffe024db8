"""What a plan does: where the flow goes, how the cost of trips changes, and who is cut off or joined."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rspcore.analysis.comparison import settings_of_both
from rspcore.analysis.findings import Findings
from rspcore.arrays import Floats, Ints, Mask
from rspcore.network import Network
from rspcore.places.links import opposite_links, two_way_streets
from rspcore.places.streets import streets_of
from rspcore.results.by_street import leading_blocks, street_table
from rspcore.results.scores import Result, Scores
from rspcore.results.tables import Table, best_first, difference


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Effect(Findings):
    """Scores under a plan (`after`) and today, or under another plan (`before`), on the same links."""

    signed = True
    __repr__ = Result.__repr__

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
        against = "One plan against another" if self.before.changes else "A plan against today"
        return f"{against}: {self.after.setting()}"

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

    def movers(self, top: int | None = None, *, gaining: bool = True) -> list[int]:
        """The open links that gain the most, or lose the most, with both their directions together.

        A named street is listed once, by the link that changes most. The order is by the flow that moves, and not by
        its part of the link's own, in which the emptiest streets would lead.
        Where links have no values, these are nodes.
        """
        change, listed = np.nan_to_num(difference(*self._both_ways)), self.listed(True)
        if self.quantity.has(links=True):
            unnamed = listed & (streets_of(self.network).of_link < 0)
            first, opposite = two_way_streets(self.network).first, opposite_links(self.network)
            places = np.append(leading_blocks(self.network, np.abs(change), listed)[0], first[unnamed[first]])
            places = places[~(self.changes.closed & ((opposite < 0) | self.changes.closed[opposite]))[places]]
        else:
            places = np.flatnonzero(self.coloured(False))
        moved = change[places] * (1 if gaining else -1)
        order = best_first(moved)
        return [int(k) for k in places[order][moved[order] * self.unit.factor > self.unit.least][:top]]

    def street_change(self, link: int) -> tuple[str, str]:
        """Of both directions of a link together: "+121 %" and "from 0.47 to 1.03 % of trips"."""
        return self.quantity.change(*(float(values[link]) for values in self._both_ways))

    def street_reading(self, link: int) -> str:
        return ", ".join(self.street_change(link))

    @cached_property
    def _both_ways(self) -> tuple[Floats, Floats]:
        before, after = (
            each.both_ways() if self.quantity.has(True) else each.values(False) for each in self.computations
        )
        return before, after
