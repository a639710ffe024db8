"""Fitting a study to its counts, and proposing where to count."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rspcore.counts.counts import Counts
from rspcore.counts.features import link_facts
from rspcore.counts.fitting import fit_model
from rspcore.counts.link_facts import LinkFacts
from rspcore.counts.model import Walk, is_version_1
from rspcore.counts.model_file import encoded, keep_model, open_model
from rspcore.counts.proposing import MOST_SITES, Proposal, propose
from rspcore.counts.result import Fit
from rspcore.counts.search import Grid
from rspcore.errors import InputError
from rspcore.measures.request import checked_beta
from rspcore.network import Network
from rspcore.places.links import metres_per_cost
from rspcore.results.scores import Scores
from rspcore.settings import Counting, Effort, TravellerSettings, kinds
from rspcore.settings.counting import HOURLY
from rspcore.settings.presets import PRESETS
from rspcore.study.counting import candidate_trips, stated_walk
from rspcore.study.trip_mix import TripMix

_FASTEST_WALK = 3.0


class CountQuestions(NamedTuple):
    """What a study says of today's network, its travellers and its counts."""

    network: Network
    travellers: TravellerSettings
    counting: Counting
    counts: Counts | None
    settings: Mapping[str, Sequence[str]]

    def fit(self, beta: float | None, effort: Effort) -> str:
        """The name of the fitted model. Predictions come from its file, so that whoever opens it gets the very same."""
        if self.counts is None:
            raise InputError("There is nothing to fit to; give counts.")
        trips, _ = candidate_trips(self.network, self.travellers, self.counting)
        grid = _grid(self.network, self.travellers, None if beta is None else checked_beta(beta))
        return keep_model(encoded(fit_model(self.counts, trips, grid, self.counting.learn_from, effort)))

    def stored_fit(self, mix: TripMix, study: object) -> Fit:
        network, tested = self.network, open_model(self.counting.model, self.network)
        nodes, links = np.zeros(network.n_nodes), np.zeros(network.n_links)
        empty = Scores(network=network, measure="simple", beta=tested.model.walk.beta, nodes=nodes, links=links)
        if tested.samples is not None:
            empty = replace(empty, node_stderr=nodes, link_stderr=links)
        empty = replace(empty, settings=self.settings, matched=tested.counts, trip_notes=mix.notes)
        scores = mix.predicting(empty, self.counts)
        return Fit(**vars(scores), study=study, tested=tested, hourly=is_hourly(self.counting, tested.counts))

    def where_to_count(self, number: int, effort: Effort) -> Proposal:
        try:
            number = kinds.whole("N", 1, MOST_SITES).read(number)
        except InputError as error:
            raise InputError(f"The number of sites: {error}.") from None
        network, counts, model = self.network, self.counts, self.counting.model
        if counts is None and model is not None and not is_version_1(model):
            counts = open_model(model, network).counts
        effort.monitor.step("Modelling trips of several lengths", None)
        facts, walk = self._replace(counts=counts).facts(effort)
        effort.monitor.step("Choosing the sites", None)
        return Proposal(
            network=network,
            measure="simple",
            beta=walk.beta,
            settings=self.settings,
            matched=counts,
            nodes=np.zeros(network.n_nodes),
            links=propose(facts, counts, number, effort.seed),
            counts_so_far=len(counts.used) if counts else 0,
        )

    def facts(self, effort: Effort) -> tuple[LinkFacts, Walk]:
        """What a fit would learn from, and the walk of its modelled trips."""
        trips, _ = candidate_trips(self.network, self.travellers, self.counting)
        walk = _grid(self.network, self.travellers, None).usual
        return link_facts(self.network, trips, walk, self.counting.learn_from, self.counts, effort), walk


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
