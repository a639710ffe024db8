"""From counts to a model, and to what is known of its error."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from rspcore.arrays import Floats, Mask
from rspcore.counts import validation
from rspcore.counts.blend import errors, solve
from rspcore.counts.design import Design
from rspcore.counts.matching import Counts
from rspcore.counts.model import Model, Record, Walk, rounded
from rspcore.counts.search import BetaFit, Grid, Search
from rspcore.counts.trip_kinds import TripKinds
from rspcore.counts.validation import Agreement
from rspcore.errors import InputError
from rspcore.measures import Travel
from rspcore.report import counted
from rspcore.settings import Effort

FEWEST_COUNTS = 10
_FEWEST_SITES = 8


@dataclass(frozen=True, eq=False)
class Trial:
    """A model and how it fared. Arrays have an entry for each count that was used.

    `at_random` and `by_district` hold the held-out agreement of the "model", of "ordinary" betweenness and of the
    "mean". `beta_range` lies between the nearest values of β that fit clearly worse; it is None if β was fixed.
    `shares` is each term's part of the flow past the counts.
    """

    model: Model
    counts: Counts
    held_out: Floats
    at_random: Mapping[str, Agreement]
    by_district: Mapping[str, Agreement]
    coverage: float
    by_beta: tuple[BetaFit, ...]
    beta_range: tuple[float, float] | None
    shares: Mapping[str, float]


def fit_model(counts: Counts, kinds: TripKinds, grid: Grid, effort: Effort) -> Trial:
    _check(counts)
    values, everything = counts.values, np.ones(len(counts.values), bool)
    design = Design(counts, kinds, effort)
    folds, districts = validation.random_folds(counts, effort.seed), validation.districts(counts)
    design.begin("Searching β, the turn cost and the reach", 0.0, 0.45)
    search = Search(grid, design, everything)
    design.begin("Finding the range of β", 0.45, 0.65)
    by_beta = tuple(_beta_fit(values, *each) for each in search.along_beta())
    stages = pairwise(np.linspace(0.65, 1, 1 + len(np.unique(folds)) + validation.DISTRICTS))

    def model_of(rows: Mask) -> Floats:
        design.begin("Testing on counts that it has not seen", *next(stages))
        own = Search(grid, design, rows)
        flows = design.flows(own.walk)
        return np.asarray(flows @ own.blend(flows).coefficients)

    @cache
    def shortest() -> Floats:
        return np.column_stack([design.constant, design.past_counts(math.inf, Travel(), effort.samples)])

    def ordinary(rows: Mask) -> Floats:
        return np.asarray(shortest() @ solve(shortest()[rows], values[rows]))

    rivals = {"model": model_of, "ordinary": ordinary, "mean": lambda rows: np.full(len(rows), values[rows].mean())}
    at_random, by_district = (
        {name: validation.held_out(split, predict) for name, predict in rivals.items()} for split in (folds, districts)
    )
    predicted, flows = at_random["model"], design.flows(search.walk)
    coefficients = np.array([rounded(each) for each in search.blend(flows).coefficients])
    agreement = Agreement.of(values, predicted)
    beats_mean = validation.beats(counts, predicted, at_random["mean"])
    parts = design.terms(flows.sum(axis=0) * coefficients)
    return Trial(
        model=Model(
            walk=search.walk,
            near=kinds.near,
            terms={name: each for name, each in design.terms(coefficients).items() if any(each)},
            spread=validation.spread_of(values, predicted),
            record=Record(len(values), round(agreement.spearman, 2), round(agreement.r2, 2), beats_mean),
            size=(counts.network.n_nodes, counts.network.n_links),
            inputs=kinds.checksum(counts.network),
            simulated=counts.simulated,
        ),
        counts=counts,
        held_out=predicted,
        at_random={name: Agreement.of(values, each) for name, each in at_random.items()},
        by_district={name: Agreement.of(values, each) for name, each in by_district.items()},
        coverage=validation.coverage(values, predicted, folds),
        by_beta=by_beta,
        beta_range=_range(by_beta) if len(grid.betas) > 1 else None,
        shares={name: sum(each) / sum(map(sum, parts.values())) for name, each in parts.items() if any(each)},
    )


def _check(counts: Counts) -> None:
    if len(counts.used) < FEWEST_COUNTS:
        raise InputError(
            f"Only {len(counts.used)} of the {len(counts.matches):,} counts can be used, and a fit needs at least "
            f"{FEWEST_COUNTS} (thirty or more is better); count more streets, or correct those that were left out."
        )
    if (sites := counts.sites.max() + 1) < _FEWEST_SITES:
        raise InputError(
            f"The usable counts come from only {counted(sites, 'site')}, too few to test a model; "
            f"count at {_FEWEST_SITES} or more different places."
        )
    if np.ptp(counts.values) == 0:
        raise InputError(f"Every count is {counts.values[0]:g}, so there is nothing to fit; check their column.")


def _beta_fit(counts: Floats, walk: Walk, predicted: Floats, as_good: bool) -> BetaFit:
    agreement = Agreement.of(counts, predicted)
    return BetaFit(walk, agreement.r2, agreement.spearman, float(np.sqrt(errors(counts, predicted).mean())), as_good)


def _range(by_beta: tuple[BetaFit, ...]) -> tuple[float, float]:
    """The truth may lie between two values that were tried, so the range reaches to the first that fits worse."""
    betas = [0.0, *(each.walk.beta for each in by_beta), math.inf]
    good = np.flatnonzero([each.about_as_good for each in by_beta])
    return betas[good[0]], betas[good[-1] + 2]
