"""Fitting a study to its counts, and proposing where to count."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from rspcore.counts.features import link_facts
from rspcore.counts.fitting import TestedModel, fit_model
from rspcore.counts.link_facts import LinkFacts
from rspcore.counts.matching import Counts
from rspcore.counts.model import Walk
from rspcore.counts.model_file import encoded, keep_model, open_model
from rspcore.counts.proposing import MOST_SITES, Proposal, propose
from rspcore.counts.result import Fit
from rspcore.counts.search import Grid
from rspcore.errors import InputError
from rspcore.measures.request import checked_beta
from rspcore.network import Network
from rspcore.places.links import metres_per_cost
from rspcore.readers.travel.counts import HOURLY
from rspcore.results.scores import Scores
from rspcore.settings import Counting, Effort, TravellerSettings, kinds
from rspcore.settings.presets import PRESETS
from rspcore.study.counting import candidate_trips, stated_walk

if TYPE_CHECKING:
    from rspcore.study.study import Study

_FASTEST_WALK = 3.0


def fit_study(study: "Study", beta: float | None, effort: Effort) -> Fit:
    if study.counts is None:
        raise InputError("There is nothing to fit to; give counts.")
    if study.measure != "simple":
        raise InputError("A counter counts every passage, so only the simple measure can be fitted to counts.")
    trips, _ = candidate_trips(study.network, study.travellers, study.counting)
    grid = _grid(study.network, study.travellers, None if beta is None else checked_beta(beta))
    tested = fit_model(study.counts, trips, grid, study.counting.learn_from, effort)
    # The predictions come from the model's file, so that whoever opens it gets the very same.
    fitted = study.replace(model=keep_model(encoded(tested)))
    return _fit(fitted, open_model(fitted.counting.model, study.network))


def stored_fit(study: "Study") -> Fit | None:
    """The fit that a study's model came from. A version 1 model does not hold it, nor does one that is overridden."""
    model = study.trip_mix.model
    if model is None or model.estimate is None or not study.trip_mix.as_fitted:
        return None
    return _fit(study.replace(measure="simple"), open_model(study.counting.model, study.network))


def _fit(study: "Study", tested: TestedModel) -> Fit:
    network, today = study.network, study.today
    nodes, links = np.zeros(network.n_nodes), np.zeros(network.n_links)
    errors = {} if tested.samples is None else {"node_stderr": nodes, "link_stderr": links}
    empty = Scores(network=network, measure="simple", beta=tested.model.walk.beta, nodes=nodes, links=links, **errors)  # type: ignore[arg-type]
    scores = today.trip_mix.predicting(replace(empty, settings=today.settings), today.counts)
    return Fit(**vars(scores), study=study, tested=tested, hourly=is_hourly(study.counting, tested.counts))


def proposed_sites(study: "Study", number: int, effort: Effort) -> Proposal:
    try:
        number = kinds.whole("N", 1, MOST_SITES).read(number)
    except InputError as error:
        raise InputError(f"The number of sites: {error}.") from None
    network, counts = study.network, study.counts
    if counts is None and (fit := stored_fit(study)) is not None:
        counts = fit.tested.counts
    effort.monitor.step("Modelling trips of several lengths", None)
    facts, walk = facts_of(study, counts, effort)
    effort.monitor.step("Choosing the sites", None)
    return Proposal(
        network=network,
        measure="simple",
        beta=walk.beta,
        settings=study.today.settings,
        nodes=np.zeros(network.n_nodes),
        links=propose(facts, counts, number, effort.seed),
        counts_so_far=len(counts.used) if counts else 0,
    )


def facts_of(study: "Study", counts: Counts | None, effort: Effort) -> tuple[LinkFacts, Walk]:
    """What a fit of the study would learn from, and the walk of its modelled trips."""
    network = study.network
    trips, grid = candidate_trips(network, study.travellers, study.counting)[0], _grid(network, study.travellers, None)
    return link_facts(network, trips, grid.usual, study.counting.learn_from, counts, effort), grid.usual


def _grid(network: Network, travellers: TravellerSettings, beta: float | None) -> Grid:
    """The search starts from a preset, and from the paper's walker on nearly shortest paths."""
    fast = network.cost_unit == "s" and (metres_per_cost(network) or 0.0) > _FASTEST_WALK
    usual = {"drive": "drive", "bike": "cycle"}.get(network.report.options.get("network", ""))
    preset = PRESETS[travellers.preset or usual or ("drive" if fast else "walk")]
    starts = [Walk(preset.beta, preset.turn_cost, preset.within or math.inf), Walk(0.05, None, math.inf)]
    fixed = stated_walk(travellers) | ({} if beta is None else {"beta": beta})
    return Grid.of(network, fixed, starts)


def is_hourly(counting: Counting, counts: Counts) -> bool:
    return counting.hourly or counts.simulated or bool(HOURLY.search(f"{counts.column} {counting.count_unit}"))
