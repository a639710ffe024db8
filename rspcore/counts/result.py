"""The result of a fit, and its report."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from rspcore.arrays import Floats
from rspcore.atomic import write_atomically
from rspcore.counts.candidate_trips import NAMES
from rspcore.counts.fitting import TestedModel
from rspcore.counts.link_facts import ATTRIBUTES, PARTS, TRIPS
from rspcore.counts.model_file import encoded
from rspcore.counts.rivals import RIVALS
from rspcore.counts.validation import DISTRICTS, FOLDS, Test
from rspcore.places.finding import link_text
from rspcore.results.prediction import LEVEL
from rspcore.results.scores import Scores
from rspcore.results.tables import Table, csv_text
from rspcore.results.units import plain_number
from rspcore.results.wording import beta_phrase, cost_phrase, percent_text
from rspcore.settings import text_of

# A part adds little, or much, if held-out Spearman falls by less, or by more, without it.
_LITTLE, _MUCH = 0.01, 0.05


class Figures(NamedTuple):
    """`rows` hold each rival's figures by their heads, each with the ends of its interval."""

    heads: list[str]
    rows: dict[str, dict[str, list[str]]]
    coverage: str

    def lines(self, heading: str) -> list[str]:
        words = {"Typical error": "typical error", "GEH < 5": "GEH < 5 at"}
        lines = [f"{heading}, with {percent_text(LEVEL)} intervals:"]
        for rival, row in self.rows.items():
            listed = (f"{words.get(head, head)} {found} ({low} to {high})" for head, (found, low, high) in row.items())
            lines.append(f"  {rival}: {', '.join(listed)}.")
        return [*lines, f"  {self.coverage}"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Fit(Scores):
    """The scores of a fitted model, which are its predictions, and how well it predicts counts that it has not seen.

    `study` is the fitted model as a Study: its questions give the same unit, without fitting again.
    """

    study: Any
    tested: TestedModel
    hourly: bool

    of_links = True

    @property
    def spearman(self) -> float:
        return self.tested.at_random["model"].spearman

    @property
    def r2(self) -> float:
        return self.tested.at_random["model"].r2

    @property
    def beta_range(self) -> tuple[float, float]:
        return self.tested.beta_range or (self.beta, self.beta)

    @property
    def predicted(self) -> Floats:
        return self.links

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model, with its counts and tests, to a JSON file that a study takes as its `model`."""
        write_atomically(Path(os.path.expanduser(path)), self.model_bytes())

    def model_bytes(self) -> bytes:
        """A file that travels also says what was counted."""
        return encoded(self.tested, self.unit.noun)

    def counts_bytes(self) -> bytes:
        return csv_text(self.count_table()).encode(errors="replace")

    def count_table(self) -> Table:
        """A row for each count: how it was matched, its prediction, and the one that was made without it."""
        counts = self.tested.counts
        figures = zip(*(each.tolist() for each in (counts.cover @ self.links, *self.tested.held_out)), strict=True)
        rows = [
            (
                *(each.number, each.name, each.site, None if math.isnan(each.count) else each.count, int(each.used)),
                *(each.how, each.detail, "+".join(link_text(self.network, link) for link in each.links)),
                *(next(figures) if each.used else [None] * 4),
                each.made,
            )
            for each in counts.matches
        ]
        columns = ("number", "name", "site", "count", "used", "matched", "detail", "links", "predicted", "held_out")
        return Table((*columns, "held_out_low", "held_out_high", "made"), rows, [])

    def counts(self) -> Any:
        """`count_table` as a DataFrame."""
        import pandas

        table = self.count_table()
        return pandas.DataFrame(table.rows, columns=list(table.columns))

    def to_pandas(self, *, links: bool = True, streets: bool = False, percent: bool = False) -> Any:
        return super().to_pandas(links=links, streets=streets, percent=percent)

    def to_geopandas(self, *, links: bool = True, streets: bool = False, percent: bool = False) -> Any:
        return super().to_geopandas(links=links, streets=streets, percent=percent)

    def summary(self, *, links: bool = False) -> list[str]:
        """The verdict and the warnings first, then the figures, and what the model is made of."""
        (at_random, by_district), sites = self.tables(), self.tested.counts.sites.max() + 1
        return [
            self.tested.model.trust(),
            *at_random.lines(f"Held out in {min(FOLDS, sites)} folds of {sites:,} sites"),
            *by_district.lines(f"Held out by district, {DISTRICTS} of them, which is harsher"),
            *self.description(),
        ]

    def description(self) -> list[str]:
        return [*self.contributions(), *self.trips_description()]

    def contributions(self) -> list[str]:
        """What each part adds to the estimate, the greatest first."""
        gains, names = self.tested.gains, ", ".join(self.tested.attributes)
        lines = ["What the estimate rests on, with the fall in held-out Spearman without each part:"]
        for part in sorted(gains, key=lambda part: -gains[part]):
            what = PARTS[part] + (f" ({names})" if part == ATTRIBUTES else "")
            size = "little" if gains[part] < _LITTLE else "some" if gains[part] < _MUCH else "much"
            lines.append(f"  {what}: {size} ({signed(gains[part])}).")
        if not names:
            lines.append("It learns from no attribute of the links.")
        if gains.get(TRIPS, 1) < _LITTLE:
            lines.append("Here the modelled trips add little to the other parts, but they alone answer for a plan.")
        return lines

    def trips_description(self) -> list[str]:
        """What the search chose for the trips, and how firmly."""
        tested, network = self.tested, self.network
        beta, turn_cost, within = tested.model.walk
        turns = "the paper's walker" if turn_cost is None else f"turn cost {cost_phrase(network, turn_cost)}"
        reach = "trips of any length" if within == math.inf else f"trips within {cost_phrase(network, within)}"
        parts = ", ".join(f"{percent_text(round(share, 2))} {NAMES[name]}" for name, share in tested.shares.items())
        lines = [f"The trips that answer for plans: {beta_phrase(network, beta)}, {turns}, {reach}."]
        if parts:
            lines.append(f"Past the counts they are {parts}.")
        if tested.beta_range is not None:
            low, high = (text_of(end).replace("inf", "∞") for end in tested.beta_range)
            unit = f" /{network.cost_unit}" if network.cost_unit else ""
            lines.append(f"Values of β between {low} and {high}{unit} fit about equally well.")
        return lines

    def tables(self) -> list[Figures]:
        """How the model and its rivals did on counts held out at random, and by district."""
        return [self._table(self.tested.at_random), self._table(self.tested.by_district)]

    def _table(self, test: Test) -> Figures:
        writers: dict[str, Callable[[Any], str]] = {
            "Spearman": lambda each: signed(each.spearman),
            "R²": lambda each: signed(each.r2),
            "Typical error": lambda each: plain_number(each.typical_error, 2),
            **({"GEH < 5": lambda each: percent_text(round(each.geh, 2))} if self.hourly else {}),
        }
        rows = {
            RIVALS[name]: {head: [*map(write, test.rivals[name])] for head, write in writers.items()}
            for name in RIVALS
            if name in test.rivals
        }
        del rows[RIVALS["mean"]]["Spearman"]
        found, low, high = (percent_text(round(each, 2)) for each in test.coverage)
        coverage = (
            f"The model's {percent_text(LEVEL)} intervals, drawn without these counts, held {found} of them ({low} to "
            f"{high}), and it is typically {100 * test['model'].typical_fraction:.0f} % off."
        )
        return Figures(list(writers), rows, coverage)

    def __repr__(self) -> str:
        return f"<Fit on {self.network.name or 'a network'}. {self.tested.model.trust()}>"


def signed(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}".replace("-", "−")
