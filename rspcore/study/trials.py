"""Trying one more closure or new link on a study, like for like, for many in turn."""

import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from rspcore.analysis import CommonTrips
from rspcore.analysis.critical import Entry
from rspcore.measures.demand import NoTrips
from rspcore.measures.request import structure_of
from rspcore.plans import Planned, carry_out
from rspcore.results.change import relative_change
from rspcore.settings import Plan
from rspcore.study.walks import Walks

#: On a smaller network, choosing the destinations takes as long as solving for all.
LARGE = 5_000
#: The destinations that are left out send at most this part of a link's flow over it.
_UNSEEN = 1e-12
#: Two mean costs that are nearer than this, relatively, differ by rounding alone.
_ROUNDING = 2e-14


class Trials:
    """`planned` is `plan`, like for like. Its flows are computed once, and each trial is set against them."""

    def __init__(self, walks: Walks, plan: Plan, planned: Planned) -> None:
        self.flows, self._plan, self._planned = walks.scores(planned), plan, planned
        # The count of the trials tells more than the stages of each.
        self._walks = replace(walks, effort=replace(walks.effort, progress=None))

    def tried(self, entry: Entry, setting: str) -> Entry:
        """The entry with the figures of the plan that also has it under `setting`."""
        more: dict[str, Sequence[Hashable]] = {setting: (*getattr(self._plan, setting), *entry.plan)}
        after = carry_out(self._walks.today, replace(self._plan, **more), True)  # type: ignore[arg-type]
        near = next(self._near(entry), None) if setting == "close" else None
        # A copy, or the flows of every trial would be kept.
        trips = (near or replace(self._walks, known=dict(self._walks.known))).common_trips(self._planned, after)
        extra, spent = _extra_cost(trips)
        if near is not None:
            spent += self.cost - _cost(near, self._planned)
        change = relative_change(spent, spent + extra) if spent or trips.mean_cost_after is not None else math.nan
        figures = {"extra_cost": extra, "cost_change": change, "cut_off": trips.pairs_cut, "joined": trips.pairs_joined}
        return replace(entry, exact=True, **figures)  # type: ignore[arg-type]

    @cached_property
    def cost(self) -> float:
        """Of all trips together."""
        return _cost(self._walks, self._planned)

    def _near(self, entry: Entry) -> Iterator[Walks]:
        """The trips to the destinations round a closure, if they are found to be all that use it.

        Like for like a closure moves nobody else, so the others need not be solved again.
        """
        walks, planned, network = self._walks, self._planned, self._planned.network
        reaches = [math.inf if each.within is None or each.per_source else each.within for each in walks.kinds]
        if network.n_nodes < LARGE or max(reaches) == math.inf or not walks.beta or planned.correction:
            return
        structure, flow = structure_of(walks.today), float(self.flows.links[entry.links].sum())
        ends = structure.position[np.append(network.source[entry.links], network.target[entry.links])]
        distance = dijkstra(self._graph, directed=False, indices=ends, min_only=True)[structure.position]
        # A route that costs x more than the best is about exp(−βx) times as likely.
        for radius in (max(reaches) * times + 25 * times / walks.beta for times in (1.1, 2.0)):
            if np.mean(chosen := distance <= radius) > 0.5 or not flow:
                return
            kinds = [replace(each, targets=each.weights(network)[1] * chosen) for each in walks.kinds]
            near = replace(walks, kinds=kinds, known={})
            with suppress(NoTrips):
                if flow - near.scores(planned).links[entry.links].sum() <= _UNSEEN * flow:
                    yield near

    @cached_property
    def _graph(self) -> Any:
        structure = structure_of(self._walks.today)
        return structure.graph(structure.arc_cost)


def _cost(walks: Walks, planned: Planned) -> float:
    scores = walks.scores(planned)
    return float(scores.links @ scores.network.cost) + scores.turning


def _extra_cost(trips: CommonTrips) -> tuple[float, float]:
    """What the trips that are made both before and after pay more, and what they paid before."""
    before, after, common = trips.mean_cost_before, trips.mean_cost_after, trips.pairs - trips.pairs_cut
    if before is None or after is None:
        return 0.0, 0.0
    return (after - before) * common if abs(after - before) > _ROUNDING * before else 0.0, before * common
