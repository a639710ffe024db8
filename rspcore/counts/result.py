"""The result of a fit, and its report."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rspcore.arrays import Floats
from rspcore.counts.fitting import Trial
from rspcore.counts.trip_kinds import NAMES
from rspcore.counts.validation import DISTRICTS, FOLDS, LEVEL, Agreement, tested_distance
from rspcore.places.finding import link_text
from rspcore.places.globe import nearest_among, on_sphere
from rspcore.places.layout import layout
from rspcore.results.scores import Scores
from rspcore.results.tables import Table
from rspcore.results.units import plain_number
from rspcore.results.wording import beta_phrase, cost_phrase, percent_text
from rspcore.settings import text_of

_RIVALS = {"model": "this model", "ordinary": "ordinary betweenness", "mean": "the plain mean"}
_FEW = 30


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Fit(Scores):
    """The scores of a fitted model, which are its predictions, and how well it predicts counts that it has not seen.

    `study` is the fitted model as a Study: its questions give the same unit, without fitting again.
    """

    study: Any
    trial: Trial
    hourly: bool

    of_links = True

    @property
    def spearman(self) -> float:
        return self.trial.at_random["model"].spearman

    @property
    def r2(self) -> float:
        return self.trial.at_random["model"].r2

    @property
    def beta_range(self) -> tuple[float, float]:
        return self.trial.beta_range or (self.beta, self.beta)

    @property
    def predicted(self) -> Floats:
        return self.links

    def count_table(self) -> Table:
        """A row for each count: how it was matched, its prediction, and the prediction that was made without it."""
        counts = self.trial.counts
        both = zip((counts.cover @ self.links).tolist(), self.trial.held_out.tolist(), strict=True)
        rows = [
            (
                *(each.number, each.name, each.site, None if math.isnan(each.count) else each.count, int(each.used)),
                *(each.how, each.detail, "+".join(link_text(self.network, link) for link in each.links)),
                *(next(both) if each.used else (None, None)),
            )
            for each in counts.matches
        ]
        columns = ("number", "name", "site", "count", "used", "matched", "detail", "links", "predicted", "held_out")
        return Table(columns, rows, [])

    def counts(self) -> Any:
        """`count_table` as a DataFrame."""
        import pandas

        table = self.count_table()
        return pandas.DataFrame(table.rows, columns=list(table.columns))

    def to_pandas(self, *, links: bool = True, streets: bool = False) -> Any:
        return super().to_pandas(links=links, streets=streets)

    def to_geopandas(self, *, links: bool = True, streets: bool = False) -> Any:
        return super().to_geopandas(links=links, streets=streets)

    def summary(self, *, links: bool = False) -> list[str]:
        """The verdict first, then the figures, the model and the cautions."""
        trial, sites = self.trial, self.trial.counts.sites.max() + 1
        return [
            trial.model.trust(),
            *self._figures(f"Held out in {min(FOLDS, sites)} folds of {sites:,} sites", trial.at_random),
            *self._figures(f"Held out by district, {DISTRICTS} of them, which is harsher", trial.by_district),
            *self.description(),
            *self.cautions(),
        ]

    def description(self) -> list[str]:
        """What was chosen, and how firmly."""
        trial, network = self.trial, self.network
        beta, turn_cost, within = trial.model.walk
        turns = "the paper's walker" if turn_cost is None else f"turn cost {cost_phrase(network, turn_cost)}"
        reach = "trips of any length" if within == math.inf else f"trips within {cost_phrase(network, within)}"
        parts = ", ".join(f"{percent_text(round(share, 2))} {NAMES[name]}" for name, share in trial.shares.items())
        lines = [f"Chosen: {beta_phrase(network, beta)}, {turns}, {reach}.", f"The flow past the counts is {parts}."]
        if trial.beta_range is not None:
            low, high = (text_of(end).replace("inf", "∞") for end in trial.beta_range)
            unit = f" /{network.cost_unit}" * bool(network.cost_unit)
            lines.append(f"Values of β between {low} and {high}{unit} fit about equally well.")
        held = percent_text(round(trial.coverage, 2))
        return [*lines, f"The {percent_text(LEVEL)} intervals held {held} of the held-out counts."]

    def cautions(self) -> list[str]:
        """Reasons for doubt that the figures alone do not show."""
        trial, counts = self.trial, self.trial.counts
        lines = []
        if trial.at_random["model"].r2 <= trial.at_random["ordinary"].r2:
            lines.append("Ordinary betweenness predicts these counts at least as well.")
        elif 0 < trial.by_district["ordinary"].r2 > trial.by_district["model"].r2:
            lines.append("In a district without counts, ordinary betweenness predicts better.")
        if trial.by_district["model"].r2 <= 0 < trial.at_random["model"].r2:
            lines.append("In a district without counts it does no better than the mean: trust it only near the counts.")
        if (sites := counts.sites.max() + 1) < _FEW:
            lines.append(f"With only {sites} sites, the figures and the intervals are themselves rough.")
        seen, every = self.links[counts.cover.indices], self.links[self.listed(True)]
        if (beyond := float(np.mean((every < 0.9 * seen.min()) | (every > 1.1 * seen.max())))) >= 0.1:
            lines.append(
                f"{percent_text(round(beyond, 2))} of the links are predicted quieter or busier than any that was "
                "counted, and their intervals are untested."
            )
        return [*lines, *self._far_from_counts()]

    def _far_from_counts(self) -> list[str]:
        network, counts = self.network, self.trial.counts
        if not network.geographic:
            return []
        nodes, tested = on_sphere(layout(network)), tested_distance(counts)
        middles = (nodes[network.source] + nodes[network.target])[self.listed(True)] / 2
        if (far := float(np.mean(nearest_among(middles, on_sphere(counts.places))[0] > tested))) < 0.25:
            return []
        return [
            f"{percent_text(round(far, 2))} of the links are over {plain_number(tested, 2)} m from every count. "
            "No test reached that far, so the error there is unknown."
        ]

    def _figures(self, heading: str, agreements: Mapping[str, Agreement]) -> list[str]:
        lines = [f"{heading}:"]
        for name, each in agreements.items():
            figures = [
                *[f"Spearman {each.spearman:.2f}"] * (name != "mean"),
                f"R² {each.r2:.2f}",
                f"typical error {plain_number(each.typical_error, 2)} ({100 * each.typical_fraction:.0f} %)",
                *[f"GEH < 5 at {percent_text(round(each.geh, 2))}"] * self.hourly,
            ]
            lines.append(f"  {_RIVALS[name]}: {', '.join(figures)}.")
        return lines

    def __repr__(self) -> str:
        return f"<Fit on {self.network.name or 'a network'}. {self.trial.model.trust()}>"
