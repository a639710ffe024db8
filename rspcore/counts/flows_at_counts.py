"""What each kind of trips would add to each count. None of it depends on the counted numbers."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property

import numpy as np

from rspcore.arrays import Floats
from rspcore.counts.candidate_trips import CandidateTrips
from rspcore.counts.counts import Counts
from rspcore.counts.model import Walk
from rspcore.engine.cores import thread_count
from rspcore.measures import TripSet, compute, useful_samples
from rspcore.measures.demand import NoTrips
from rspcore.settings import Effort

# The search works from samples of the destinations, and a gateway's trips from fewer.
_SEARCH_SAMPLES, _GATEWAY_SAMPLES = 512, 256
_AT_ONCE = 4

#: A walk, a kind of trips and a number of samples.
Key = tuple[Walk, str, int | None]


class FlowsAtCounts:
    """Columns of flows past the counts: the constant, and then each term of `kinds`. Each is computed once."""

    def __init__(self, counts: Counts, kinds: CandidateTrips, effort: Effort) -> None:
        self.counts, self.kinds, self.effort = counts, kinds, effort
        self._sizes = {"constant": 1} | {n: len(kinds.gateway_nodes) if n == "gateways" else 1 for n in kinds.names}
        self._known: dict[Key, Floats] = {}
        self.constant: Floats = counts.cover @ np.ones((counts.network.n_links, 1))
        self._stage = "", 0.0, 0.0

    def begin(self, stage: str, start: float, end: float) -> None:
        """How many walks a stage will try is not known, so its progress creeps from `start` towards `end`."""
        self._stage = stage, start, end
        self.effort.monitor.step(stage, start)

    def flows(self, walk: Walk, anchor: Walk) -> Floats:
        """A quick estimate, in which errands and gateways take the `anchor`'s walk instead."""
        return np.hstack([self.constant, *(self._known[key] for key in self.prepare([walk], anchor))])

    def prepare(self, walks: Iterable[Walk], anchor: Walk) -> list[Key]:
        """Compute what is missing for several walks together, as one alone is too small a task for all cores."""
        keys = [self._key(walk, anchor, name) for walk in walks for name in self.kinds.names]
        with ThreadPoolExecutor(min(_AT_ONCE, thread_count())) as pool:
            missing = {key: self._submit(pool, *key) for key in dict.fromkeys(keys) if key not in self._known}
            try:
                for key, columns in missing.items():
                    self._known[key] = np.column_stack([column.result() for column in columns])
                    stage, start, end = self._stage
                    self.begin(stage, start + (end - start) / (12 * len(self.kinds.names)), end)
            finally:
                pool.shutdown(cancel_futures=True)
        return keys

    def _key(self, walk: Walk, anchor: Walk, name: str) -> Key:
        samples = self.effort.samples
        if name in self.kinds.local:
            return walk, name, min(samples or _SEARCH_SAMPLES, _SEARCH_SAMPLES)
        walk = anchor
        if name == "errands":
            return walk._replace(within=min(walk.within, self.kinds.near)), name, samples
        return walk._replace(within=np.inf), name, _GATEWAY_SAMPLES

    def past_counts(self, beta: float, travel: TripSet, samples: int | None) -> Floats:
        if samples == self.effort.samples:
            samples = useful_samples(self.counts.network, beta, "simple", travel, samples)
        effort = replace(self.effort, samples=samples, progress=None)
        try:
            return np.asarray(self.counts.cover @ compute(self.counts.network, beta, "simple", travel, effort).links)
        except NoTrips:
            return np.zeros(len(self.counts.values))

    def terms(self, coefficients: Floats) -> Mapping[str, tuple[float, ...]]:
        parts = np.split(coefficients, np.cumsum(list(self._sizes.values()))[:-1])
        return {name: tuple(part.tolist()) for name, part in zip(self._sizes, parts, strict=True)}

    @cached_property
    def forms(self) -> list[Floats]:
        """The blends to choose from: the background and one local kind; all kinds; and each gateway on its own."""
        every = np.eye(sum(self._sizes.values()))
        forms = [every[:, [0, 1, 2 + k]] for k in range(len(self.kinds.local))]
        gates = self.kinds.gateway_nodes
        if self.kinds.gateways is not None and len(gates) > 1:
            forms.append(
                np.column_stack([every[:, : -len(gates)], every[:, -len(gates) :] @ self.kinds.gateways[gates]])
            )
        return [*forms, every] if len(every) > 3 else forms

    def _submit(self, pool: ThreadPoolExecutor, walk: Walk, name: str, samples: int | None) -> list[Future[Floats]]:
        def column(unit: Floats) -> Floats:
            travels = self.kinds.travels(walk, {name: tuple(unit)})
            return np.asarray(np.sum([self.past_counts(walk.beta, travel, samples) for travel in travels], axis=0))

        return [pool.submit(column, unit) for unit in np.eye(self._sizes[name])]
