"""The scores of a measure, and the results that rest on such scores."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from rspcore.arrays import Floats, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.links import opposite_links, two_way_streets
from rspcore.plans import Changes
from rspcore.results.by_street import street_table
from rspcore.results.change import Carried
from rspcore.results.mapped import Mapped
from rspcore.results.prediction import Prediction
from rspcore.results.quantity import Quantity
from rspcore.results.tables import PERCENT, Columns, Table, ranked_table
from rspcore.results.units import Unit, trips_unit
from rspcore.results.wording import beta_phrase, node_name, percent_text, travellers_phrase
from rspcore.settings import MEASURES


class Result(Mapped):
    """What every result can do: give its table, its findings and its map, to a file or to a notebook."""

    #: Whether files hold the links, where they have room for one table, even if that was not asked for.
    of_links = False
    #: Whether a plot has a slider over its computations.
    slides = False

    @property
    @abstractmethod
    def computations(self) -> "Sequence[Scores]": ...

    @cached_property
    def settings(self) -> Mapping[str, Sequence[str]]:
        return self.computations[0].settings

    @abstractmethod
    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """The nodes or the links, best first."""

    def with_percent(self, table: Table) -> Table:
        """One of its tables, with the percentages that maps and lists show in the place of raw scores."""
        if self.unit.share and "score" in table.columns:
            return table.scaled("score", PERCENT, self.unit.factor)
        return table

    def street_table(self, top: int | None = None) -> Table:
        raise InputError("Only scores, trips and plans are ranked by street; ask for the links of this result.")

    def summary(self, *, links: bool = False) -> list[str]:
        """What the result says beyond its table, a sentence a line."""
        return []

    def travellers(self) -> str:
        """Who is travelling, in a line."""
        return travellers_phrase(self.network, self.settings)

    def to_pandas(self, *, links: bool = False, streets: bool = False, percent: bool = False) -> Any:
        """The table that the command prints, as a DataFrame: of the nodes, the links or the named streets."""
        from rspcore.results.notebook import data_frame

        links = links or not self.quantity.has(False)
        table = self.street_table() if streets else self.table(links=links)
        return data_frame(self.with_percent(table) if percent else table, self.network)

    def to_geopandas(self, *, links: bool = False, streets: bool = False, percent: bool = False) -> Any:
        """`to_pandas` with each row's point or line, in WGS 84, or in the layout of a network without geography."""
        from rspcore.results.notebook import geo_data_frame

        links = links or not self.quantity.has(False)
        table = self.street_table() if streets else self.table(links=links)
        return geo_data_frame(self.with_percent(table) if percent else table, self.network, links=links)

    def plot(self, *, links: bool = True, palette: str = "heat", scale: str = "value") -> Any:
        """A heat map of the links, or of the nodes, as a Plotly figure."""
        from rspcore.results.maps.plotting import heat_map

        trust = [each.prediction.trust for each in self.computations[:1] if each.prediction]
        subtitle, links = ". ".join(filter(None, [self.travellers(), *trust])), self.quantity.shown_on(links)
        stops = [(each.beta, each if self.slides else self) for each in self.computations[: None if self.slides else 1]]
        return heat_map(stops, subtitle, links=links, palette=palette, scale=scale)

    def __repr__(self) -> str:
        findings = "".join(f" {sentence}" for sentence in self.summary())
        return f"<{self.title()} on {self.network.name or 'a network'}.{findings}>"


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
    #: For pictures and reports: the study's `Counts` or its model's, and what reading its trips reported.
    matched: Any = None
    trip_notes: Sequence[str] = ()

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
        unit = replace(unit, rough=bool(counted) or not self.exact)
        return Quantity(
            f"{self.measure} betweenness",
            unit,
            flow=True,
            leading="busiest",
            over_directions="sum" if MEASURES[self.measure].adds_directions else "leading",
            title=f"{self.measure.capitalize()} RSP betweenness",
            legend=unit.name or "score",
        )

    def named(self, name: str | None) -> Self:
        """The same scores, with their plan under this name."""
        if not (name and self.changes):
            return self
        return replace(self, settings={**self.settings, "plan_name": [name]})

    def beside(self, links: bool) -> Columns:
        """More columns for the table, by node or by link."""
        return {}

    def values(self, links: bool) -> Floats:
        values = self.links if links else self.nodes
        if self.changes and self.quantity.lowest_first:  # The 0 of what is closed would rank first.
            values = values.copy()
            values[self.changes.closed if links else self.changes.closed_nodes] = np.nan
        return values

    def unlike(self) -> Mask | None:
        why = self.prediction.spread.unlike(self.network.n_links) if self.prediction and not self.changes else None
        return unlike if why is not None and (unlike := (why != "") & self.network.ranked(True)).any() else None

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
        return self.by_street(top, self.listed(True))

    def by_street(self, top: int | None, listed: Mask, plan: tuple[Floats, Mask] | None = None) -> Table:
        errors, values = self._errors_both_ways(), self.both_ways()
        return street_table(self.network, self.quantity, values, listed, top, errors, plan, self.prediction)

    def both_ways(self, values: Floats | None = None) -> Floats:
        """For each link, its value or one of these for both its directions together."""
        quantity, opposite = self.quantity, opposite_links(self.network)
        values = self.values(True) if values is None else values
        if quantity.over_directions == "sum":
            return values + np.where(opposite < 0, 0.0, values[opposite])
        # A direction that is closed, or has no value, leaves it to the other.
        known = np.where(self.changes.closed, np.nan, values) if self.changes else values
        back = np.where(opposite < 0, np.nan, known[opposite])
        low, high = np.fmin(known, back), np.fmax(known, back)
        both = (low + high) / 2 if quantity.over_directions == "mean" else low if quantity.lowest_first else high
        return np.where(np.isnan(both), values, both)

    def _errors_both_ways(self) -> Floats | None:
        """The errors of the two directions go together, so they combine as values do."""
        return None if self.link_stderr is None else self.both_ways(self.link_stderr)

    def two_way(self) -> Self:
        pairs, errors = two_way_streets(self.network), self._errors_both_ways()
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

    def setting(self) -> str:
        """For example "simple at β = 0.001 /m"."""
        return f"{self.measure} at {beta_phrase(self.network, self.beta)}"

    def summary(self, *, links: bool = False) -> list[str]:
        return list(self.notes)

    def __repr__(self) -> str:
        leaders = self.quantity.ranking(self.nodes, self.listed(False))[0][:3].tolist()
        names = "; ".join(f"{node_name(self.network, k)[:40]} ({self.reading(k, False)})" for k in leaders)
        end = "Lowest" if self.quantity.lowest_first else "Highest"
        return super().__repr__()[:-1] + (f" {end}: {names}." if names else "") + ">"


def typical_error(scores: Scores) -> float:
    """The median relative standard error of the top 1 % of nodes (at least ten); 0 for an exact result."""
    top = scores.quantity.ranking(scores.nodes, scores.listed(False))[0][: max(10, len(scores.nodes) // 100)]
    top = top[scores.nodes[top] > 0]
    if scores.node_stderr is None or not len(top):
        return 0.0
    return float(np.median(scores.node_stderr[top] / scores.nodes[top]))


def accuracy_phrase(*results: Scores) -> str:
    """For example "exact", or what the roughest of the estimates rests on and how good it is."""
    estimates = [scores for scores in results if not scores.exact]
    if not estimates:
        return "exact"
    roughest = max(estimates, key=typical_error)
    return (
        f"estimate from {roughest.samples:,} sampled nodes (seed {roughest.seed}); "
        f"typical standard error of the leading nodes {percent_text(typical_error(roughest))}"
    )
