"""All that a study says of who travels, worked out: by its own settings, or by a model that was fitted to counts."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from rspcore.counts.corrected import held_before
from rspcore.counts.model import Model
from rspcore.measures import TripSet
from rspcore.network import Network
from rspcore.results.prediction import Prediction
from rspcore.results.scores import Scores
from rspcore.results.wording import beta_phrase
from rspcore.settings import Counting, TravellerSettings
from rspcore.study.counting import candidate_trips, model_of, unit_of_counts, walk_of
from rspcore.study.presets import preset_beta
from rspcore.study.travel import work_out

if TYPE_CHECKING:
    from rspcore.counts.counts import Counts

S = TypeVar("S", bound=Scores)


@dataclass(frozen=True, eq=False)
class TripMix:
    """The flows of the `parts` add up; only a model has more than one. `travel` says how all of them move.

    `beta` is the preset's or the model's. `as_fitted` is false if the walk, costs or weights are not the model's.
    """

    travel: TripSet
    parts: tuple[TripSet, ...]
    notes: tuple[str, ...]
    beta: float | None
    model: Model | None = None
    as_fitted: bool = False
    unit: str = ""

    @classmethod
    def of(cls, network: Network, travellers: TravellerSettings, counting: Counting) -> "TripMix":
        if counting.model is None:
            travel, notes = work_out(network, travellers)
            beta = None if travellers.preset is None else preset_beta(network, travellers.preset)
            return cls(travel, (travel,), tuple(notes), beta)
        model = model_of(counting.model, network)
        (kinds, notes), walk = candidate_trips(network, travellers, counting), walk_of(model, travellers)
        reach = None if walk.within == math.inf else walk.within
        travel = replace(kinds.everyday, turn_cost=walk.turn_cost, within=reach)
        parts = replace(kinds, near=model.near).travels(walk, model.terms) or [
            replace(travel, sources=np.zeros(network.n_nodes))
        ]
        unit = unit_of_counts(network, counting, travellers)
        if model.estimate is not None and not (counting.count_unit or counting.hourly):
            unit = model.estimate.unit or unit
        same = kinds.checksum(network) == model.inputs
        if not same and model.estimate is None:
            same = held_before(
                network, lambda then: candidate_trips(then, travellers, counting)[0].checksum(then) == model.inputs
            )
        return cls(travel, tuple(parts), tuple(notes), walk.beta, model, same and walk == model.walk, unit)

    def predicts(self, beta: float, measure: str) -> bool:
        """Whether there is a model, and this is the walk that its coefficients were fitted to."""
        return self.model is not None and self.as_fitted and beta == self.model.walk.beta and measure == "simple"

    def unpredicted(self, scores: S) -> S:
        """Scores that are no predictions, which say so if there is a model."""
        if self.model is None:
            return scores
        beta = beta_phrase(scores.network, self.model.walk.beta)
        note = (
            f"These scores are not predictions: the model holds for simple at {beta}, with the turns, reach, "
            "costs and weights that it was fitted with."
        )
        if scores.measure == "closeness":
            note = "This is the closeness of the model's trips. No count has tested how far they go."
        return replace(scores, notes=(*scores.notes, note, *filter(None, [self.model.corrected])))

    def predicting(self, scores: Scores, counts: "Counts | None") -> Scores:
        """A model's scores of today's network as predictions."""
        model, network = self.model, scores.network
        if model is None or not self.predicts(scores.beta, scores.measure):
            return self.unpredicted(scores)
        if model.estimate is None:
            added = np.full(network.n_links, model.terms.get("constant", (0.0,))[0])
        else:
            # The estimate takes the place of the modelled trips, and so owes nothing to their sample.
            added, nothing = model.estimate.links, {}
            for name in ("nodes", "links", "node_stderr", "link_stderr"):
                nothing[name] = None if (values := getattr(scores, name)) is None else np.zeros(len(values))
            scores = replace(scores, samples=None, seed=None, **nothing)  # type: ignore[arg-type]
        ends = [network.source] if network.directed else [network.source, network.target]
        nodes = scores.nodes + sum(np.bincount(end, added, network.n_nodes) for end in ends) / len(ends)
        links = scores.links + added
        known = (None, None) if counts is None else counts.by_link(links)
        prediction = Prediction(self.unit, model.trust(), model.spread, *known)
        return replace(scores, nodes=nodes, links=links, prediction=prediction, notes=(prediction.trust, *scores.notes))
