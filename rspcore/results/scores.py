"""The result of a measure."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from rspcore.arrays import Floats, Mask
from rspcore.network import Network
from rspcore.places.links import opposite_links, two_way_streets
from rspcore.plans import Changes
from rspcore.results.by_street import street_table
from rspcore.results.change import Carried, relative_change, verdict
from rspcore.results.prediction import Prediction
from rspcore.results.quantity import Quantity
from rspcore.results.result import Result
from rspcore.results.tables import Columns, Table, ranked_table
from rspcore.results.units import Unit, trips_unit
from rspcore.results.wording import beta_phrase, node_name, trip_sentence
from rspcore.settings import MEASURES


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Scores(Result):
    """Node and link scores, in the order of `network.nodes` and of its links.

    `samples` is None for an exact result. An estimate has the number of sampled nodes there, and a standard
    error for every score. Under a plan, `network` has the added links at its end, and closed links score 0.

    `trips` is the weight of all trips that are made, so a link's score over it is its passages a trip. `in_trips`
    is true where that weight is a number of real trips. `notes` are sentences on those who could not travel.
    """

    network: Network = field()
    measure: str
    beta: float
    nodes: Floats
    links: Floats
    samples: int | None = None
    seed: int | None = None
    node_stderr: Floats | None = None
    link_stderr: Floats | None = None
    settings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    changes: Changes | None = None
    trips: float = 0.0
    #: What all trips pay for corners.
    turning: float = 0.0
    in_trips: bool = False
    notes: tuple[str, ...] = ()
    #: Set where the scores are a fitted model's, and so in the unit of its counts.
    prediction: Prediction | None = None
    #: Set where those are under a plan.
    carried: Carried | None = None

    @property
    def exact(self) -> bool:
        return self.samples is None

    @property
    def computations(self) -> Sequence["Scores"]:
        return [self]

    @property
    def quantity(self) -> Quantity:
        """A flow. A result of another kind declares its own."""
        counted = self.prediction and Unit(noun=self.prediction.unit, least=1.0)
        unit = counted or trips_unit(self.trips, real=self.in_trips)
        return Quantity(
            f"{self.measure} betweenness",
            unit,
            flow=True,
            leading="busiest",
            over_directions="sum" if MEASURES[self.measure].adds_directions else "leading",
            title=f"{self.measure.capitalize()} RSP betweenness",
            legend=unit.name or "score",
        )

    def beside(self, links: bool) -> Columns:
        """More columns for the table, by node or by link."""
        return {}

    def values(self, links: bool) -> Floats:
        return self.links if links else self.nodes

    def errors(self, links: bool) -> Floats | None:
        return self.link_stderr if links else self.node_stderr

    def listed(self, links: bool) -> Mask:
        inside = self.network.ranked(links)
        return inside & ~self.changes.closed if links and self.changes else inside

    def table(
        self, *, links: bool = False, top: int | None = None, extra: Columns | None = None, listed: Mask | None = None
    ) -> Table:
        """`rank,node,label,score` and `lon,lat` where known, or `rank,source,target,label,score`; best first.

        An estimate adds `stderr`, and the `extra` columns come next. Where a plan does more than close links,
        the last column, `plan`, says what.
        """
        quantity, values, stderr = self.quantity, self.values(links), self.errors(links)
        quantity.check(links)
        last = {**({} if stderr is None else {"stderr": stderr}), **self.beside(links), **(extra or {})}
        if self.prediction is not None:
            closed = self.changes.closed if self.changes else None
            last |= self.prediction.columns(values, closed) if links else {"predicted": values}
        if links and self.changes and any(done := self.changes.describe()):
            last["plan"] = np.array(done, object)
        order, rank = quantity.ranking(values, self.listed(links) if listed is None else listed)
        return ranked_table(self.network, order[:top], rank, {quantity.column: values}, last, links=links)

    def street_table(self, top: int | None = None) -> Table:
        values, listed = self.both_ways(), self.listed(True)
        return street_table(
            self.network, self.quantity, values, listed, top, stderr=self.errors_both_ways(), prediction=self.prediction
        )

    def both_ways(self) -> Floats:
        """For each link, the value of both its directions together."""
        quantity, opposite, values = self.quantity, opposite_links(self.network), self.values(True)
        if quantity.over_directions == "sum":
            return values + np.where(opposite < 0, 0.0, values[opposite])
        # A direction that is closed, or has no value, leaves it to the other.
        known = np.where(self.changes.closed, np.nan, values) if self.changes else values
        back = np.where(opposite < 0, np.nan, known[opposite])
        low, high = np.fmin(known, back), np.fmax(known, back)
        both = (low + high) / 2 if quantity.over_directions == "mean" else low if quantity.lowest_first else high
        return np.where(np.isnan(both), values, both)

    def errors_both_ways(self) -> Floats | None:
        """The errors of the two directions go together, so they are added too, which errs on the high side."""
        if (errors := self.link_stderr) is None:
            return None
        opposite = opposite_links(self.network)
        back = np.where(opposite < 0, 0.0, errors[opposite])
        return errors + back if self.quantity.over_directions == "sum" else np.maximum(errors, back)

    def two_way(self) -> Self:
        pairs, errors = two_way_streets(self.network), self.errors_both_ways()
        if pairs.network is None:
            return self
        return replace(
            self,
            network=pairs.network,
            links=self.both_ways()[pairs.first],
            link_stderr=None if errors is None else errors[pairs.first],
            changes=self.changes and self.changes.paired(pairs.first, pairs.second),
            prediction=self.prediction and self.prediction.taking(pairs.first),
        )

    def title(self) -> str:
        estimate = "" if self.exact else " (estimate)"
        if self.prediction is not None:
            return f"Predicted {self.prediction.unit}{estimate}"
        return f"{self.quantity.heading()}{estimate} at {beta_phrase(self.network, self.beta)}"

    def summary(self, *, links: bool = False) -> list[str]:
        return list(self.notes)

    def __repr__(self) -> str:
        leaders = self.quantity.ranking(self.nodes, self.listed(False))[0][:3].tolist()
        names = "; ".join(f"{node_name(self.network, k)[:40]} ({self.reading(k, False)})" for k in leaders)
        end = "Lowest" if self.quantity.lowest_first else "Highest"
        return super().__repr__()[:-1] + (f" {end}: {names}." if names and not isinstance(self, Trip) else "") + ">"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Trip(Scores):
    """The scores of one trip, with its expected and its least cost."""

    origin: Hashable
    destination: Hashable
    expected_cost: float
    shortest_cost: float
    trips: float = 1.0
    turn_cost: float | None = None  #: of a right angle; both costs include it
    length: float = math.nan  #: the expected cost without turn costs
    before: "Trip | None" = None  #: under a plan, the same trip today, if it has a route

    @property
    def cost_change(self) -> float | None:
        """The relative change in the expected cost that the plan makes: 0.02 is 2 % more."""
        return None if self.before is None else relative_change(self.before.expected_cost, self.expected_cost)

    def title(self) -> str:
        return f"One trip at {beta_phrase(self.network, self.beta)}"

    def reading(self, position: int, links: bool) -> str:
        # Visits are counted on leaving a node, so the destination has none.
        arrived = not links and self.network.nodes[position] == self.destination
        return "the trip ends here" if arrived else super().reading(position, links)

    def summary(self, *, links: bool = False) -> list[str]:
        if self.before is None:
            return [trip_sentence(self), *self.notes, *(["Today it has no route."] if self.changes else [])]
        costs, lengths = (self.before.expected_cost, self.expected_cost), (self.before.length, self.length)
        words = verdict(self.network, costs, lengths if self.turn_cost else None, mean=False)
        return [trip_sentence(self), *self.notes, f"Against today it {words}."]
