"""The scores of the trips that pass a place."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Self

import numpy as np

from rspcore.arrays import Floats
from rspcore.places.links import two_way_streets
from rspcore.places.passed import Place
from rspcore.results.change import length_noun, own_change
from rspcore.results.maps.passing import end_signs, place_links
from rspcore.results.quantity import Quantity, capital
from rspcore.results.scores import Scores
from rspcore.results.stretches import stretches
from rspcore.results.tables import Columns, Table, best_first
from rspcore.results.units import Unit
from rspcore.results.wording import beta_phrase, cost_phrase, percent_text

#: An area's kinds of trips, by their columns.
KINDS = {"through": "through traffic", "in_out": "traffic in or out", "local": "local traffic"}
#: How many places a sentence names.
_NAMED = 3


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Via(Scores):
    """`trips` are all that are made, and `passing` those that pass the place. `starts` and `ends` count these by node.

    For an area, `kinds` has the trips that are "through", "in_out" and "local", and `kind_nodes` and `kind_links`
    their flows. `nodes` and `links` hold what `shown` names.
    """

    place: Place
    shown: str = "all"
    passing: float
    #: What all that pass pay for links, at today's costs.
    length: float
    starts: Floats
    ends: Floats
    kinds: Mapping[str, float]
    kind_nodes: Mapping[str, Floats]
    kind_links: Mapping[str, Floats]
    #: With a fitted model: the unit of its counts, which all the numbers are then in, and how far to rely on them.
    counted: str = ""
    caveats: tuple[str, ...] = ()

    @property
    def share(self) -> float:
        """The part of all trips that passes."""
        return min(self.passing / self.trips, 1.0) if self.passing else 0.0

    @property
    def mean_length(self) -> float:
        """Of the trips that pass, in the unit of the costs and without corners. NaN if there are none."""
        return self.length / self.passing if self.passing else math.nan

    @property
    def quantity(self) -> Quantity:
        flow, name = super().quantity, self.place.name
        unit = Unit(noun=self.counted, least=1.0, rough=True) if self.counted else flow.unit
        title = f"Trips that pass {name}"
        if self.shown in KINDS:
            title = f"{capital(KINDS[self.shown])} of {name}"
        elif self.shown != "all":
            title += f", and where they {self.shown.removesuffix('s')}"
        return replace(flow, name=title[0].lower() + title[1:], unit=unit, title=title, legend=unit.name or "score")

    def beside(self, links: bool) -> Columns:
        if not links:
            return {"starts": self.starts, "ends": self.ends, **self.kind_nodes}
        return {**self.kind_links, **({"in_area": self.in_area.astype(np.int64)} if self.kinds else {})}

    @property
    def in_area(self) -> np.ndarray:
        """The links that have both ends in the area."""
        return np.asarray(self.place.inside[self.network.source] & self.place.inside[self.network.target])

    def street_table(self, top: int | None = None) -> Table:
        return self.with_kinds(super().street_table(top))

    def with_kinds(self, streets: Table) -> Table:
        """A table of streets with the split of each one's busiest block, and whether any of it is in the area."""
        if not self.kinds:
            return streets
        assert streets.groups is not None
        flows = {kind: self.both_ways(each)[streets.positions].tolist() for kind, each in self.kind_links.items()}
        in_area = self.in_area
        return streets.with_columns(flows | {"in_area": [int(in_area[group].any()) for group in streets.groups]})

    def two_way(self) -> Self:
        first = two_way_streets(self.network).first
        if (paired := super().two_way()) is self:
            return self
        place = self.place._replace(links=self.both_ways(self.place.links.astype(np.float64))[first] > 0)
        return replace(
            paired,
            place=place,
            kind_links={kind: self.both_ways(each)[first] for kind, each in self.kind_links.items()},
        )

    def passing_marks(self) -> dict[str, list[Any]]:
        """The ends are those of all who pass, so they are not shown with one kind of traffic."""
        ends = {name: getattr(self, name) for name in ("starts", "ends") if self.shown in ("all", name)}
        return {"via": place_links(self.network, self.place), **end_signs(self.network, ends)}

    def setting(self) -> str:
        return f"{self.quantity.name}, at {beta_phrase(self.network, self.beta)}"

    def reading(self, position: int, links: bool) -> str:
        words, value = super().reading(position, links), float(self.values(links)[position])
        if not links and self.shown in ("starts", "ends") and words != "closed":
            return f"{self.unit.amount(value)} {self.shown.removesuffix('s')} here"
        return words

    def summary(self, *, links: bool = False) -> list[str]:
        return [*self.findings(), *self.caveats, *self.notes]

    def findings(self) -> list[str]:
        """How many pass, how far they go, and for an area who they are and which streets the through traffic takes."""
        if not self.passing:
            return [self._nobody()]
        noun, mean = length_noun(self.network), cost_phrase(self.network, self.mean_length)
        noun = noun if self.network.cost_unit else "length"
        many = f"{percent_text(self.share)} of all {'modelled ' if self.counted else ''}trips"
        if self.counted or self.in_trips:
            many = f"{self.unit.amount(self.passing)}, or {many},"
        found = [f"{capital(many)} pass {self.place.name}. Their mean {noun} is {mean}."]
        if self.kinds:
            through, in_out, local = (percent_text(each / self.passing) for each in self.kinds.values())
            found.append(f"Of these, {through} go through the area, {in_out} go in or out, and {local} are local.")
            found += self._rat_runs()
        return found

    def change_from(self, before: "Via") -> list[str]:
        """What a plan does to these trips."""
        if not (self.passing or before.passing):
            return [f"Nobody passes {self.place.name}, before or after."]
        parts = [(f"Traffic that passes {self.place.name}", before.passing, self.passing)]
        parts += [(f"{capital(KINDS[kind])} here", before.kinds[kind], now) for kind, now in self.kinds.items()]
        found = [f"{what} {_moves(before.unit, was, now)}." for what, was, now in parts if was or now]
        if self.passing and before.passing:
            lengths = (cost_phrase(self.network, each.mean_length) for each in (before, self))
            noun = length_noun(self.network) if self.network.cost_unit else "length"
            found.append("The mean {} of the trips that pass is {} before and {} after.".format(noun, *lengths))
        return found

    def _nobody(self) -> str:
        start, links = f"Nobody passes {self.place.name}", self.place.links
        if not links.any():
            return f"{start}: no link of this network is there."
        if self.changes and self.changes.closed[links].all():
            return f"{start}: the plan closes it."
        remedy = "a smaller β, or other trips" if self.beta else "other trips"
        return f"{start} at {beta_phrase(self.network, self.beta)}, or too few to compute; try {remedy}."

    def _rat_runs(self) -> list[str]:
        through, every = (
            self.both_ways(self.kind_links["through"]),
            self.both_ways(np.sum([*self.kind_links.values()], axis=0)),
        )
        first = two_way_streets(self.network).first
        listed = first[(self.in_area & (through > 0))[first]]
        named = [
            f"{each.name.phrase} ({percent_text(through[each.position] / every[each.position])} of its traffic)"
            for each in islice(stretches(self.network, listed[best_first(through[listed])], True, through), _NAMED)
        ]
        return [f"Most through traffic in the area is on {'; '.join(named)}."] if named else []


def _moves(unit: Unit, before: float, after: float) -> str:
    """For example "falls by 70 %, from 3 to 0.9 % of trips"."""
    lead, flows = own_change(unit, before, after)
    if not flows.startswith("from"):
        return f"stays {'almost ' if lead.startswith('almost') else ''}the same, {flows}"
    by = f" by {percent_text(abs(after / before - 1))}" if lead != "new" else ""
    return f"{'rises' if after > before else 'falls'}{by}, {flows}"
