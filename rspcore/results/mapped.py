"""Values on a network, and how they read: all that a map needs of a result."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from rspcore.arrays import Floats, Mask
from rspcore.network import Network
from rspcore.plans import Changes
from rspcore.results.quantity import Quantity
from rspcore.results.units import Unit


class Mapped(ABC):
    #: Whether `values` are differences.
    signed = False

    @property
    @abstractmethod
    def computations(self) -> "Sequence[Mapped]":
        """Every set of scores that it rests on."""

    # Cached, because a dataclass can put a field in the place of such a property.
    @cached_property
    def network(self) -> Network:
        return self.computations[0].network

    @cached_property
    def changes(self) -> Changes | None:
        """What its plan did, if it has one."""
        return self.computations[0].changes

    @property
    def quantity(self) -> Quantity:
        """What `values` are, or are differences of."""
        return self.computations[0].quantity

    @property
    def subtracted(self) -> "Sequence[Mapped]":
        """The scores before and after, if `values` are their plain difference."""
        return ()

    @abstractmethod
    def values(self, links: bool) -> Floats:
        """What a map colours each node or link by; NaN for none."""

    @abstractmethod
    def two_way(self) -> Self:
        """The result with the two arcs of each two-way street as one link, as maps show it."""

    @abstractmethod
    def title(self) -> str:
        """What it is, in a few words."""

    def listed(self, links: bool) -> Mask:
        """Which nodes or links are ranked: not those in the margin, nor closed links."""
        return np.asarray(np.logical_or.reduce([scores.listed(links) for scores in self.computations]))

    def unlike(self) -> Mask | None:
        """The links that are unlike any that a fitted model has seen counted, if there are some."""
        return None

    def cut_off(self, links: bool = False) -> Mask:
        """The places that a plan cuts off, for a result that tells."""
        return np.zeros(self.network.n_links if links else self.network.n_nodes, bool)

    def passing_marks(self) -> dict[str, list[Any]]:
        """For the trips that pass a place: its links as "via", and the signs for their "starts" and "ends"."""
        return {}

    def coloured(self, links: bool) -> Mask:
        """Which a map colours. That what is closed loses everything is no news, so it stays off the scale."""
        shown = self.listed(links).copy()
        if self.changes and not links:
            shown[self.changes.closed_nodes] = False
        return np.asarray(shown & ~self.changes.closed if self.changes and links else shown)

    @property
    def unit(self) -> Unit:
        return self.quantity.unit

    def reading(self, position: int, links: bool) -> str:
        """The value of one node or link in words: "on 12 % of trips", "+3 % of trips", "closed"."""
        if self.changes and (self.changes.closed[position] if links else position in self.changes.closed_nodes):
            return "closed"
        if self.subtracted:
            return self.quantity.change_reading(*(float(each.values(links)[position]) for each in self.subtracted))
        value = float(self.values(links)[position])
        if np.isnan(value):
            return self.quantity.missing
        return self.unit.change(value) if self.signed else self.unit.phrase(value)

    def readings(self, links: bool) -> list[str]:
        """Every `reading`, and much sooner than one by one: values that round alike are worded once."""
        values, quantity, unit = self.values(links), self.quantity, self.unit
        distinct, which = np.unique(unit.rounded(values), return_inverse=True)
        word = unit.change if self.signed else unit.phrase
        texts = np.array([word(value) for value in distinct.tolist()], object)[which]
        if self.subtracted:
            before, after = (each.values(links).tolist() for each in self.subtracted)
            for k in np.flatnonzero(values).tolist():
                texts[k] = quantity.change_reading(before[k], after[k])
        else:
            texts[np.isnan(values)] = quantity.missing
        inside = self.network.ranked(links)
        # A score of 0 may have a reason of its own, as at the end of a trip.
        for k in np.flatnonzero(inside & (~self.coloured(links) | ((values == 0) & (not self.signed)))).tolist():
            texts[k] = self.reading(k, links)
        texts[~inside] = "in the margin, not ranked"
        return list(texts)
