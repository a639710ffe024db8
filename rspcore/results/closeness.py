"""How far everything is from each place: 1 ÷ the mean expected cost of the trips that start there."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from rspcore.arrays import Floats, Mask
from rspcore.network import Network
from rspcore.places.streets import streets_of
from rspcore.results.quantity import Quantity
from rspcore.results.scores import Scores
from rspcore.results.tables import Columns, Table, cells
from rspcore.results.units import Unit, plain_number

NO_TRIPS = "no trip starts here"
WITH_REACH = (
    "With a reach, closeness is the mean over near trips only. A place that reaches little can score high, and one "
    "that reaches much scores no higher, so read the weight that it reaches beside it."
)
#: For a unit of cost, the larger one in which closeness is a handy number, and how many times larger that is.
_HANDY = {"m": ("km", 1000.0), "s": ("hour", 3600.0)}


@dataclass(frozen=True)
class Nearness(Unit):
    """A closeness, which is read as the cost that it stands for."""

    cost: Unit = field(default_factory=Unit)

    def rounded(self, scores: Floats) -> Floats:
        return inverse(self.cost.rounded(inverse(scores)))

    def phrase(self, score: float) -> str:
        return f"mean trip cost {self.cost.amount(1 / score if score else 0.0)}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Closeness(Scores):
    """`nodes` is 1 ÷ `mean_cost`, and 0 where no trip starts or all are free. A link has the mean cost of its ends.

    The new arrays are by node. `mean_cost` counts corners, and is NaN where no trip starts. `sent` is the weight of a
    node's trips, and `reached` that of their destinations; for a table or a model, the two are the same.
    """

    mean_cost: Floats
    sent: Floats
    reached: Floats
    cost_stderr: Floats | None = None

    def with_costs(self, mean_cost: Floats, cost_stderr: Floats | None, **fields: Any) -> Self:
        """With the scores that follow from these."""
        on_links = over_ends(self.network, mean_cost)
        nodes, links = inverse(mean_cost), inverse(on_links)
        if self.changes:
            links[self.changes.closed] = 0.0
        fields |= {"node_stderr": None, "link_stderr": None}
        if cost_stderr is not None:
            errors = over_ends(self.network, np.where(np.isnan(mean_cost), np.nan, cost_stderr))
            fields |= {"node_stderr": cost_stderr * nodes**2, "link_stderr": np.nan_to_num(errors) * links**2}
        return replace(self, mean_cost=mean_cost, cost_stderr=cost_stderr, nodes=nodes, links=links, **fields)

    @property
    def spent(self) -> Floats:
        """What all of a node's trips cost."""
        return np.nan_to_num(self.mean_cost) * self.sent

    @property
    def quantity(self) -> Quantity:
        larger, factor = _HANDY.get(self.network.cost_unit, (self.network.cost_unit, 1.0))
        unit = Nearness(factor, larger and f"per {larger}", cost=Unit(noun=self.network.cost_unit))
        return Quantity(
            "closeness",
            unit,
            leading="closest",
            over_street="mean",
            over_directions="mean",
            rise="better",
            missing=NO_TRIPS,
            title="RSP closeness",
            note="Near trips only, so a dead end can beat the centre" if WITH_REACH in self.notes else "",
            legend="1 ÷ mean trip" + (f" in {'hours' if larger == 'hour' else larger}" if larger else " cost"),
        )

    def costs(self, links: bool) -> Floats:
        return over_ends(self.network, self.mean_cost) if links else self.mean_cost

    def coloured(self, links: bool) -> Mask:
        return np.asarray(super().coloured(links) & (self.costs(links) > 0))

    def reading(self, position: int, links: bool) -> str:
        ends = [self.network.source[position], self.network.target[position]] if links else [position]
        text = super().reading(position, links)
        return NO_TRIPS if text != "closed" and np.isnan(self.mean_cost[ends]).all() else text

    def details(self, position: int, links: bool) -> str:
        """What a `reading` leaves out: the weight that is reached and, for an estimate, the error of the cost."""
        ends = [self.network.source[position], self.network.target[position]] if links else [position]
        text = f"reaches a weight of {plain_number(float(self.reached[ends].mean()))}"
        if self.cost_stderr is not None and (error := float(self.cost_stderr[ends].mean())):
            text += f" · cost ± {plain_number(error, 2)} {self.network.cost_unit}".rstrip()
        return text

    def beside(self, links: bool) -> Columns:
        reached = over_ends(self.network, self.reached) if links else self.reached
        return {"mean_cost": self.costs(links), "reached": reached}

    def street_table(self, top: int | None = None) -> Table:
        """A street has the mean by length of its links' `mean_cost` and `reached`, and the score of that cost."""
        by_street = np.append(inverse(street_means(self.network, self.costs(True))), 0.0)
        evenly = replace(self, links=by_street[streets_of(self.network).of_link])
        return with_street_means(Scores.street_table(evenly, top), self.network, self.beside(True))


def pooled_closeness(parts: Sequence[Closeness], together: Closeness) -> Closeness:
    """The mean over several kinds of trips. `together` has their summed notes and totals."""
    sent = np.sum([part.sent for part in parts], axis=0)
    errors = [part.cost_stderr * part.sent for part in parts if part.cost_stderr is not None]
    stderr = np.nan_to_num(mean_of(np.sum(errors, axis=0), sent)) if errors else None
    spent = np.sum([part.spent for part in parts], axis=0)
    return together.with_costs(mean_of(spent, sent), stderr, sent=sent, reached=sent)


def mean_of(total: Floats, weight: Floats) -> Floats:
    """NaN where there is no weight."""
    return np.asarray(np.divide(total, weight, out=np.full(len(total), np.nan), where=weight > 0))


def inverse(values: Floats) -> Floats:
    """0 for 0 and for NaN."""
    return np.asarray(np.divide(1.0, values, out=np.zeros(len(values)), where=np.abs(values) > 1e-300))


def over_ends(network: Network, by_node: Floats) -> Floats:
    """For each link, the mean of its two ends, or the value of the one that has any."""
    first, second = by_node[network.source], by_node[network.target]
    return np.asarray(np.fmin(first, second) / 2 + np.fmax(first, second) / 2)


def street_means(network: Network, values: Floats) -> Floats:
    """For each named street, the mean by length over its links that have a value."""
    streets = streets_of(network)
    known = (streets.of_link >= 0) & ~np.isnan(values) & network.ranked(True)
    street, count = streets.of_link[known], len(streets.labels)
    lengths = np.where(np.bincount(street, streets.lengths[known], count)[street] > 0, streets.lengths[known], 1.0)
    total, length = (np.bincount(street, each, count).astype(np.float64) for each in (values[known] * lengths, lengths))
    return mean_of(total, length)


def with_street_means(table: Table, network: Network, by_link: Columns) -> Table:
    street = streets_of(network).of_link[table.positions]
    return table.with_columns({name: cells(street_means(network, each)[street]) for name, each in by_link.items()})
