"""What every result can do: give its table, its findings and its map, to a file or to a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from rspcore.arrays import Floats, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.plans import Changes
from rspcore.results.quantity import Quantity
from rspcore.results.tables import Table
from rspcore.results.units import Unit
from rspcore.results.wording import travellers_phrase

if TYPE_CHECKING:
    from rspcore.results.scores import Scores


class Result(ABC):
    """`settings` are the study's, each as the texts of its flag. `changes` is what its plan did, if it has one."""

    #: Whether `values` are differences.
    signed = False
    #: Whether files hold the links, where they have room for one table, even if that was not asked for.
    of_links = False

    @property
    @abstractmethod
    def computations(self) -> "Sequence[Scores]":
        """Every set of scores that the result rests on."""

    # Cached, because a dataclass can put a field in the place of such a property.
    @cached_property
    def network(self) -> Network:
        return self.computations[0].network

    @cached_property
    def settings(self) -> Mapping[str, Sequence[str]]:
        return self.computations[0].settings

    @cached_property
    def changes(self) -> Changes | None:
        return self.computations[0].changes

    @property
    def subtracted(self) -> "Sequence[Scores]":
        """The scores before and after, if `values` are their plain difference."""
        return ()

    @abstractmethod
    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """The nodes or the links, best first."""

    @abstractmethod
    def values(self, links: bool) -> Floats:
        """What a map colours each node or link by; NaN for none."""

    @abstractmethod
    def two_way(self) -> Self:
        """The result with the two arcs of each two-way street as one link, as maps show it."""

    @abstractmethod
    def title(self) -> str:
        """What it is, in a few words."""

    def street_table(self, top: int | None = None) -> Table:
        raise InputError("Only scores, trips and plans are ranked by street; ask for the links of this result.")

    def summary(self, *, links: bool = False) -> list[str]:
        """What the result says beyond its table, a sentence a line."""
        return []

    def listed(self, links: bool) -> Mask:
        """Which nodes or links are ranked: not those in the margin, nor closed links."""
        return np.asarray(np.logical_or.reduce([scores.listed(links) for scores in self.computations]))

    def coloured(self, links: bool) -> Mask:
        """Which a map colours. That what is closed loses everything is no news, so it stays off the scale."""
        shown = self.listed(links).copy()
        if self.changes and not links:
            shown[self.changes.closed_nodes] = False
        return np.asarray(shown & ~self.changes.closed if self.changes and links else shown)

    @property
    def quantity(self) -> Quantity:
        """What `values` are, or are differences of."""
        return self.computations[0].quantity

    @property
    def unit(self) -> Unit:
        return self.quantity.unit

    def travellers(self) -> str:
        """Who is travelling, in a line."""
        return travellers_phrase(self)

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

    def to_pandas(self, *, links: bool = False, streets: bool = False) -> Any:
        """The table that the command prints, as a DataFrame: of the nodes, the links or the named streets."""
        from rspcore.results.notebook import data_frame

        return data_frame(self.street_table() if streets else self.table(links=links), self.network)

    def to_geopandas(self, *, links: bool = False, streets: bool = False) -> Any:
        """`to_pandas` with each row's point or line, in WGS 84, or in the layout of a network without geography."""
        from rspcore.results.notebook import geo_data_frame

        table = self.street_table() if streets else self.table(links=links)
        return geo_data_frame(table, self.network, links=links)

    def plot(self, *, links: bool = True, palette: str = "heat", scale: str = "value") -> Any:
        """A heat map of the links, or of the nodes, as a Plotly figure."""
        from rspcore.results.maps.plotting import heat_map

        return heat_map([self], links=links, palette=palette, scale=scale)

    def __repr__(self) -> str:
        findings = "".join(f" {sentence}" for sentence in self.summary())
        return f"<{self.title()} on {self.network.name or 'a network'}.{findings}>"
