"""From counts to a model of two layers, and to what is known of its error."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.counts import doubts, validation
from rspcore.counts.attributes import class_attribute
from rspcore.counts.blend import errors
from rspcore.counts.candidate_trips import CandidateTrips
from rspcore.counts.counts import Counts
from rspcore.counts.features import link_facts
from rspcore.counts.flows_at_counts import FlowsAtCounts
from rspcore.counts.link_facts import LinkFacts
from rspcore.counts.model import Estimate, Model, Record, Walk, rounded
from rspcore.counts.one_thread import one_blas_thread
from rspcore.counts.regression import Guess, Regression, Sample, Variances
from rspcore.counts.rivals import rivals
from rspcore.counts.search import BetaFit, Grid, Search
from rspcore.counts.validation import Agreement, Test
from rspcore.errors import InputError
from rspcore.progress import Monitor
from rspcore.report import counted
from rspcore.results.prediction import Ranges
from rspcore.settings import Effort

#: Time grows with the cube of the counts, and memory with their square.
FEWEST_COUNTS, MOST_COUNTS = 10, 4000
_FEWEST_SITES = 8
_LINKS_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class TestedModel:
    """A model and how it fared. `held_out` has an entry for each count that was used.

    `gains` is what held-out Spearman loses without each part of the estimate. The rest is of the modelled trips:
    `beta_range` lies between the nearest values of β that fit clearly worse, and is None if β was fixed; `shares` is
    each kind's part of the trips past the counts.
    """

    model: Model
    counts: Counts
    held_out: Guess
    at_random: Test
    by_district: Test
    attributes: tuple[str, ...]
    gains: Mapping[str, float]
    by_beta: tuple[BetaFit, ...]
    beta_range: tuple[float, float] | None
    shares: Mapping[str, float]
    samples: int | None
    seed: int


def fit_model(
    counts: Counts, kinds: CandidateTrips, grid: Grid, attributes: Sequence[str], effort: Effort
) -> TestedModel:
    """The estimate learns from trips at the grid's first start, so that no fold has to repeat the search."""
    _check(counts)
    network, values, monitor = counts.network, counts.values, effort.monitor
    start, everything = grid.walk(grid.starts[0]), np.ones(len(values), bool)
    monitor.step("Modelling trips of several lengths", 0.0)
    facts = link_facts(network, kinds, grid.usual, attributes, counts, effort)

    at_counts = FlowsAtCounts(counts, kinds, effort)
    at_counts.begin("Searching β, the turn cost and the reach", 0.15, 0.45)
    search = Search(grid, at_counts)
    at_counts.begin("Finding the range of β", 0.45, 0.65)
    by_beta = tuple(_beta_fit(values, *each) for each in search.along_beta())
    terms, shares = _trips(search, at_counts)
    classes = class_attribute(network, facts.attributes)
    others = rivals(at_counts, start, doubts.count_places(facts, counts), classes)

    sample, steps = Sample.of(facts, counts.cover, values, counts.sites), count()

    def estimate_without(rows: Mask) -> Floats:
        monitor.step("Testing on counts that it has not seen", 0.65 + 0.015 * next(steps))
        return np.array(Regression(sample, rows).on_sample(~rows))

    def tested(split: Ints) -> tuple[Guess, dict[str, Floats], Test]:
        guess = Guess(*validation.held_out(split, estimate_without))
        predictions = {"model": guess.value} | {name: validation.held_out(split, each) for name, each in others.items()}
        return guess, predictions, Test.of(counts, predictions, guess.low, guess.high)

    folds = validation.random_folds(counts, effort.seed)
    with one_blas_thread():
        (guess, predictions, at_random), by_district = tested(folds), tested(validation.districts(counts))[2]
        gains = _gains(sample, counts, folds)
    links = _on_every_link(Regression(sample, everything), monitor)
    codes = doubts.unlike_counted(facts, counts, classes)
    ours = at_random.rivals["model"]
    model = Model(
        walk=search.walk,
        near=kinds.near,
        terms=terms,
        spread=Ranges(rounded_all(links.low / links.value, 4), rounded_all(links.high / links.value, 4), codes),
        record=Record(
            *(len(values), round(ours.found.spearman, 2), round(ours.found.r2, 2)),
            validation.beats(counts, guess.value, predictions["mean"]),
        ),
        size=(network.n_nodes, network.n_links),
        inputs=kinds.checksum(network),
        simulated=counts.simulated,
        estimate=Estimate(
            rounded_all(links.value, 5),
            ((ours.low.spearman, ours.high.spearman), (ours.low.r2, ours.high.r2)),
            tuple(doubts.warnings(facts, counts, codes, at_random, by_district)),
        ),
    )
    beta_range = _range(by_beta) if len(grid.betas) > 1 else None
    return TestedModel(
        *(model, counts, guess, at_random, by_district, facts.attributes, gains),
        *(by_beta, beta_range, shares, effort.samples, effort.seed),
    )


def rounded_all(values: Floats, digits: int) -> Floats:
    return np.array([rounded(value, digits) for value in values.tolist()])


def check_not_too_many(counts: Counts) -> None:
    if len(counts.used) > MOST_COUNTS:
        raise InputError(
            f"There are {len(counts.used):,} counts, and a fit takes at most {MOST_COUNTS:,}; "
            "choose some, such as one year's, or fit one district at a time."
        )


def _check(counts: Counts) -> None:
    check_not_too_many(counts)
    if len(counts.used) < FEWEST_COUNTS:
        raise InputError(
            f"Only {len(counts.used)} of the {len(counts.matches):,} counts can be used, and a fit needs at least "
            f"{FEWEST_COUNTS} (thirty or more is better); count more links, or correct those that were left out."
        )
    if (sites := counts.sites.max() + 1) < _FEWEST_SITES:
        raise InputError(
            f"The usable counts come from only {counted(sites, 'site')}, too few to test a model; "
            f"count at {_FEWEST_SITES} or more different places."
        )
    if np.ptp(counts.values) == 0:
        raise InputError(f"Every count is {counts.values[0]:g}, so there is nothing to fit; check their column.")


def _trips(search: Search, at_counts: FlowsAtCounts) -> tuple[Mapping[str, tuple[float, ...]], Mapping[str, float]]:
    """The coefficients of the kinds of trips, and their shares. The blend's constant is no trips, and is dropped."""
    flows = at_counts.flows(search.walk, search.walk)
    coefficients = search.blend(flows).coefficients
    coefficients[0] = 0.0
    if not (flows @ coefficients).any():
        # The counts tell nothing of who goes where, but a plan needs someone to reroute.
        coefficients[2] = at_counts.counts.values.sum() / (flows[:, 2].sum() or 1.0)
    coefficients = rounded_all(coefficients, 6)
    parts = {name: sum(each) for name, each in at_counts.terms(flows.sum(axis=0) * coefficients).items() if any(each)}
    terms = {name: each for name, each in at_counts.terms(coefficients).items() if any(each)}
    return terms, {name: part / sum(parts.values()) for name, part in parts.items()}


def _gains(sample: Sample, counts: Counts, folds: Ints) -> dict[str, float]:
    """At the starting variances, which owe nothing to the counts."""
    facts, everything = sample.spots.facts, np.ones(len(folds), bool)

    def agreement(sample: Sample, variances: Variances) -> float:
        return validation.spearman(counts.values, Regression(sample, everything, variances).from_others(folds)[0])

    def without(part: str) -> Sample:
        if all(term.part != part for term in facts.groups):
            return sample
        fewer: LinkFacts = facts.without_columns(part)
        return Sample.of(fewer, counts.cover, counts.values, counts.sites)

    start = Variances.of(facts)
    whole = agreement(sample, start)
    return {part: whole - agreement(without(part), start.without_likeness(facts, part)) for part in facts.parts}


def _on_every_link(regression: Regression, monitor: Monitor) -> Guess:
    links, parts = np.arange(len(regression.sample.spots.facts.share)), []
    for start in range(0, len(links), _LINKS_AT_ONCE):
        monitor.step("Estimating every link", 0.88 + 0.12 * start / len(links))
        parts.append(regression.on_links(links[start : start + _LINKS_AT_ONCE]))
    return Guess(*np.concatenate(parts, axis=1))


def _beta_fit(counts: Floats, walk: Walk, predicted: Floats, as_good: bool) -> BetaFit:
    agreement = Agreement.of(counts, predicted)
    return BetaFit(walk, agreement.r2, agreement.spearman, float(np.sqrt(errors(counts, predicted).mean())), as_good)


def _range(by_beta: tuple[BetaFit, ...]) -> tuple[float, float]:
    """The truth may lie between two values that were tried, so the range reaches to the first that fits worse."""
    betas = [0.0, *(each.walk.beta for each in by_beta), math.inf]
    good = np.flatnonzero([each.about_as_good for each in by_beta])
    return betas[good[0]], betas[good[-1] + 2]
