"""Links or streets ranked by the harm of closing each, or candidate links by what each would save."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.links import two_way_streets
from rspcore.places.naming import Name, name_of
from rspcore.places.nearby import is_new
from rspcore.plans import Changes
from rspcore.report import counted
from rspcore.results.change import signed_percent
from rspcore.results.quantity import Quantity
from rspcore.results.scores import Result, Scores
from rspcore.results.stretches import ByRoad
from rspcore.results.tables import PERCENT, Cell, Table, plain_id, ranks
from rspcore.results.units import Unit, plain_number
from rspcore.results.wording import beta_phrase
from rspcore.settings import text_of

Kind = Literal["link", "street", "candidate"]

_NAMES = {"extra_cost": "extra cost", "cut_off": "cut off", "saving": "saving"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Entry:
    """One thing to close or to add. The figures are those of the plan that does so, and NaN where they are not known.

    `plan` holds the values for the setting `close`, or for `add`. `screen` is the rough figure that chose the leaders.
    """

    label: str
    links: Ints
    plan: tuple[Hashable, ...]
    exact: bool = False
    extra_cost: float = math.nan
    cost_change: float = math.nan
    cut_off: float = math.nan
    joined: float = math.nan
    screen: float = math.nan

    @property
    def saving(self) -> float:
        return 0.0 - self.extra_cost


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Critical(Result):
    """`entries` are in the table's order. The first `ranked` have a rank, by the figure that `by` names.

    `scores` are the flows from which every plan starts. `network` is theirs, followed by any candidates.
    """

    scores: Scores
    network: Network = field()
    changes: Changes | None = field()
    kind: Kind
    by: str
    entries: tuple[Entry, ...]
    ranked: int
    #: The weight of all trips, and what they cost together.
    trips: float
    cost: float
    #: The flags of the command that asks the same.
    asked: Mapping[str, Any]
    notes: tuple[str, ...] = ()

    @property
    def computations(self) -> Sequence[Scores]:
        return [self.scores]

    @property
    def leaders(self) -> tuple[Entry, ...]:
        return self.entries[: self.ranked]

    @property
    def setting(self) -> str:
        """The setting of a plan that an entry's `plan` is for."""
        return "add" if self.kind == "candidate" else "close"

    @cached_property
    def quantity(self) -> Quantity:
        unit = Unit(100 / (self.cost or 1.0), "the cost of all trips", share=True, least=0.001)
        return Quantity(
            _NAMES[self.by],
            replace(self._trips, passages=False) if self.by == "cut_off" else unit,
            places=("streets", "links") if self.kind == "street" else ("links",),
            column=self.by,
            missing="only screened",
            sparse=True,
            leaders="Largest savings" if self.kind == "candidate" else "Most harmful to close",
        )

    def values(self, links: bool) -> Floats:
        values = np.full(self.network.n_links if links else self.network.n_nodes, np.nan)
        for link, entry in self._by_link.items() if links else ():
            values[link] = getattr(entry, self.by)
        return values

    def listed(self, links: bool) -> Mask:
        return self.network.ranked(links)

    def coloured(self, links: bool) -> Mask:
        return self.values(links) > 0

    def by_road(self) -> dict[Entry, int]:
        """The leaders, less the links of a road that has a better one; and how many of those each stands for."""
        if self.kind != "link":
            return dict.fromkeys(self.leaders, 0)
        entries = {int(entry.links[0]): entry for entry in self.leaders}
        roads = ByRoad(self.network, np.array(list(entries), np.int64), True)
        return {entries[link]: len(roads.with_it(link)) - 1 for link in roads.firsts.tolist()}

    def name(self, entry: Entry) -> str:
        return str(self._name(entry))

    def _name(self, entry: Entry) -> Name:
        if self.kind == "link" or is_new(entry.label):
            return name_of(self.network, int(entry.links[0]), True)
        return Name(entry.label)

    def figures(self, entry: Entry) -> tuple[str, str]:
        """The figure that ranks it, and the other: "+1.2 % mean trip cost" and "cuts off 3 % of trips"."""
        cost = "no trip is left" if entry.exact else "only screened"
        if not math.isnan(entry.cost_change):
            cost = f"{signed_percent(entry.cost_change)} mean trip cost"
        elif self.kind == "candidate":
            cost = "no trip to compare"
        trips = f"cuts off {self._trips.amount(entry.cut_off)}" if entry.cut_off > 0 else ""
        trips = f"newly joins {self._trips.amount(entry.joined)}" if entry.joined > 0 else trips
        return (trips or "cuts off nobody", cost) if self.by == "cut_off" and entry.cut_off >= 0 else (cost, trips)

    def reading(self, position: int, links: bool) -> str:
        if links and position in self._by_link:
            return ", ".join(filter(None, self.figures(self._by_link[position])))
        return "closed" if links and self.changes and self.changes.closed[position] else "not ranked"

    def readings(self, links: bool) -> list[str]:
        return [self.reading(k, links) for k in range(self.network.n_links if links else self.network.n_nodes)]

    def two_way(self) -> "Critical":
        """Each direction is closed by itself, so a two-way link shows the worse of the two."""
        pairs = two_way_streets(self.network)
        if pairs.network is None:
            return self
        entries = tuple(replace(entry, links=pairs.of_link[entry.links]) for entry in self.entries)
        marks = self.changes and self.changes.paired(pairs.first, pairs.second)
        return replace(self, network=pairs.network, changes=marks, entries=entries)

    def title(self) -> str:
        what = "What each new link would save" if self.kind == "candidate" else f"The harm of closing each {self.kind}"
        return f"{what} at {beta_phrase(self.network, self.scores.beta)}"

    def table(self, *, links: bool = True, top: int | None = None) -> Table:
        """`rank,source,target,label` and the figures. Each link of a street has the street's, and nodes have none."""
        if not links:
            return Table(("rank", "node", "label", self.by), [], [])
        network, rows, positions = self.network, [], []
        for entry, rank in zip(self.entries[:top], self._ranks, strict=False):
            for link in entry.links[: None if self.kind == "street" else 1].tolist():
                ends = (plain_id(network.nodes[end[link]]) for end in (network.source, network.target))
                rows.append((rank, *ends, entry.label, *self._cells(entry)))
                positions.append(link)
        return Table(("rank", "source", "target", "label", *self._columns), rows, positions)

    def street_table(self, top: int | None = None) -> Table:
        """`rank,label` and the figures."""
        if self.kind != "street":
            raise InputError("These figures are of single links; ask the question again for whole streets.")
        entries = self.entries[:top]
        rows = [(rank, entry.label, *self._cells(entry)) for entry, rank in zip(entries, self._ranks, strict=False)]
        positions, groups = [int(entry.links[0]) for entry in entries], [entry.links for entry in entries]
        return Table(("rank", "label", *self._columns), rows, positions, groups)

    def with_percent(self, table: Table) -> Table:
        if "cost_change" in table.columns:
            table = table.scaled("cost_change", "cost_change_percent", 100)
        for name in ("cut_off", "joined"):
            if name in table.columns and self._trips.share:
                table = table.scaled(name, f"{PERCENT}_{name}", self._trips.factor)
        return table

    def to_pandas(self, *, links: bool = True, streets: bool = False, percent: bool = False) -> Any:
        return super().to_pandas(links=links, streets=streets or self.kind == "street", percent=percent)

    def to_geopandas(self, *, links: bool = True, streets: bool = False, percent: bool = False) -> Any:
        return super().to_geopandas(links=links, streets=streets or self.kind == "street", percent=percent)

    def summary(self, *, links: bool = True) -> list[str]:
        return [*self._findings(), *self.notes]

    def _findings(self) -> list[str]:
        best = max((entry for entry in self.entries if entry.exact), key=self._gain, default=None)
        if self.kind == "candidate":
            if best is None or best.saving <= 0:
                return [f"Of {counted(len(self.entries), 'candidate')}, none lowers the cost of today's trips."]
            return [f"Adding {self._name(best).phrase} saves most: {self._in_all(best)}."]
        found = []
        if best is not None and best.extra_cost > 0 and self.by == "extra_cost":
            found.append(f"Closing {self._name(best).phrase} costs most: {self._in_all(best)}.")
        elif self.by == "extra_cost":
            found.append("No closure that was computed makes the trips that are still possible cost more.")
        if cutting := [entry for entry in self.entries if entry.cut_off > 0]:
            worst = max(cutting, key=lambda entry: entry.cut_off)
            sure = not any(math.isnan(entry.cut_off) for entry in self.entries)
            among = "" if sure else " of those computed"
            found.append(
                f"Closing {self._name(worst).phrase} cuts off most{among}: {self._trips.amount(worst.cut_off)}."
            )
        elif all(entry.cut_off == 0 for entry in self.entries):
            found.append(f"No one {self.kind} cuts off any trip.")
        return found

    def _gain(self, entry: Entry) -> float:
        return entry.saving if self.kind == "candidate" else entry.extra_cost

    def _in_all(self, entry: Entry) -> str:
        """Weights that are not numbers of trips leave the total without a unit."""
        mean = f"{signed_percent(entry.cost_change)} on the mean cost of a trip"
        total = f"{plain_number(abs(entry.extra_cost))} {self.network.cost_unit}".rstrip()
        return f"{mean}, or {total} in all" if self.scores.in_trips and self.scores.prediction is None else mean

    @cached_property
    def _trips(self) -> Unit:
        if "model" in self.settings:
            return Unit(100 / self.trips, "the modelled trips", share=True, least=0.001)
        return self.scores.unit

    @cached_property
    def _by_link(self) -> dict[int, Entry]:
        return {link: entry for entry in reversed(self.entries) for link in entry.links.tolist()}

    @cached_property
    def _ranks(self) -> list[int | None]:
        ranked = ranks(np.array([getattr(entry, self.by) for entry in self.leaders])).tolist()
        return [*ranked, *[None] * (len(self.entries) - self.ranked)]

    @property
    def _figures(self) -> tuple[str, ...]:
        if self.kind == "candidate":
            return "saving", "joined", "cost_change"
        return "extra_cost", "cut_off", "cost_change", "exact", "screen"

    @property
    def _columns(self) -> tuple[str, ...]:
        return *self._figures, self.setting

    def _cells(self, entry: Entry) -> list[Cell]:
        figures = (int(entry.exact) if name == "exact" else getattr(entry, name) for name in self._figures)
        return [*(None if math.isnan(each) else each for each in figures), "; ".join(map(text_of, entry.plan))]
