"""What a result measures. Tables, rankings, legends, maps and comparisons read this, and assume nothing else."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.results.change import own_change
from rspcore.results.tables import ranking
from rspcore.results.units import Unit

#: How several values make one: the one that ranks first, their total, or their mean.
Adding = Literal["leading", "sum", "mean"]


@dataclass(frozen=True)
class Quantity:
    """`name` is as in a sentence: "mean cost". NaN stands for a place that has no value."""

    name: str
    unit: Unit
    #: Whether it is an amount of traffic: the lowest are hardly used, and two settings are compared by shares.
    flow: bool = False
    #: Whether rank 1, and the strongest colour, go to the lowest value.
    lowest_first: bool = False
    #: What the places of rank 1 are: "busiest", "nearest".
    leading: str = "highest"
    #: Over the links of a street, where a mean is by length, and over the two directions of a link.
    over_street: Adding = "leading"
    over_directions: Adding = "leading"
    #: What it means that a value rises. A map of changes is red, and lists places, where it is "more" or "worse".
    rise: Literal["more", "worse", "better"] = "more"
    #: Whether a place's change reads as "+12 %" of its own value, or else in the unit, as "+40 s".
    relative: bool = True
    #: What has values.
    places: tuple[str, ...] = ("nodes", "links")
    #: The tables' column.
    column: str = "score"
    #: What NaN reads as.
    missing: str = "no value"
    #: Whether few places have a value, so that maps draw all of them boldly.
    sparse: bool = False
    #: Whether values fall through many powers of ten, so that maps leave the least of them grey.
    fading: bool = False
    #: The only colour scale that suits it, if there is one.
    scale: Literal["value", "log", "rank"] | None = None
    #: In place of what would be made from the above: over a map, a legend, and a list of the leaders.
    title: str = ""
    legend: str = ""
    leaders: str = ""
    #: What a reader of its legend must know.
    note: str = ""

    def heading(self) -> str:
        return self.title or capital(self.name)

    def caption(self, *, change: bool = False) -> str:
        """The title of a legend or of a column: "Mean cost, m", "Change in % of trips"."""
        text = self.legend or ", ".join(filter(None, [self.name, self.unit.name]))
        return f"Change in {text}" if change else capital(text)

    def merit(self, values: Floats) -> Floats:
        """The values, turned so that the highest ranks first. NaN ranks last."""
        return np.where(np.isnan(values), -1e300, -values if self.lowest_first else values)

    def harm(self, change: Floats) -> Floats:
        """Changes, turned so that the highest is the reddest."""
        return -change if self.rise == "better" else change

    def ranking(self, values: Floats, listed: Mask) -> tuple[Ints, Ints]:
        """The `listed` positions, best first, and the rank of each; the others have rank 0."""
        return ranking(self.merit(values), listed)

    def change(self, before: float, after: float) -> tuple[str, str]:
        """One place's change, and its values: "+40 s" and "from 300 to 340 s"."""
        if math.isnan(after):
            return self.missing, "as before" if math.isnan(before) else f"from {self.unit.amount(before)}"
        if math.isnan(before):
            return "new", f"now {self.unit.amount(after)}"
        return own_change(self.unit, before, after, relative=self.relative)

    def change_reading(self, before: float, after: float) -> str:
        lead, values = self.change(before, after)
        return lead if values.startswith(("at ", "as ")) else f"{lead}, {values}"

    def moves(self) -> list[tuple[bool, str, str]]:
        """The two ways to change, the red one first: whether it is a rise, its verb, and the heading of a list."""
        if self.flow:
            return [(True, "Gains", "Where the flow goes"), (False, "Loses", "Where it leaves")]
        ways = [(True, "Rises", f"Where {self.name} rises"), (False, "Falls", f"Where {self.name} falls")]
        return ways[::-1] if self.rise == "better" else ways

    def has(self, links: bool) -> bool:
        return ("links" if links else "nodes") in self.places

    def shown_on(self, links: bool) -> bool:
        """Whether to show links, if that is asked for or not."""
        return links if self.has(links) else not links

    def check(self, links: bool) -> None:
        if not self.has(links):
            raise InputError(f"{self.heading()} has values only for {self.places[0]}; ask for those.")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
