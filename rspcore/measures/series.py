"""Results one after another: over a range of β, or ever more precise at one β."""

import math
import threading
from collections.abc import Generator, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.running.cluster import BETAS_AT_ONCE
from rspcore.engine.running.threads import thread_count
from rspcore.measures.compute import compute, module_of
from rspcore.measures.request import checked_beta, structure_of
from rspcore.measures.travel import Travel
from rspcore.network import Network
from rspcore.results.scores import Scores
from rspcore.settings import Effort

_PATIENCE = 1.2
_FIRST_ESTIMATE = 0.5


def sweep(network: Network, betas: Iterable[float], measure: str, travel: Travel, effort: Effort) -> Generator[Scores]:
    """The scores at each β in turn."""
    values, monitor = [checked_beta(beta) for beta in betas], effort.monitor

    def one(beta: float, **changes: Any) -> Scores:
        return compute(network, beta, measure, travel, replace(effort, **changes))

    def report(k: int, stage: str, fraction: float | None) -> None:
        if fraction is None:
            monitor.step(stage)
        else:
            monitor.step(f"Sweeping {len(values)} values of β", (k + fraction) / len(values))

    if effort.client is None:
        for k, beta in enumerate(values):
            yield one(beta, progress=partial(report, k))
        return
    # Several values are under way at once, so that workers do not idle at the end of each.
    pool, abandoned = ThreadPoolExecutor(BETAS_AT_ONCE), threading.Event()
    try:
        futures = [pool.submit(one, beta, progress=None, cancel=abandoned) for beta in values]
        for k in range(len(values)):
            while not wait(futures[:1], timeout=0.2).done:
                report(k, "", 0.0)
            report(k, "", 1.0)
            yield futures.pop(0).result()
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)


def sample_ladder(network: Network, beta: float, measure: str, travel: Travel) -> list[int]:
    """The sizes of the ever sharper estimates worth showing first, where exact takes more than about a second."""
    ends = [int(np.count_nonzero(weights)) for weights in travel.weights(network)]
    if travel.table is not None:
        ends = [min(count, len(np.unique(listed))) for count, listed in zip(ends, travel.table.nonzero(), strict=True)]
    share = _share_walked(network, beta, travel.within) if network.n_links and travel.within is not None else 1.0

    def seconds(samples: int | None) -> float:
        counts = ends if samples is None else [min(count, samples) for count in ends]
        rough: float = module_of(measure, travel).rough_seconds(network, beta, *counts, sampled=samples is not None)
        # The targets of a sample lie far apart, so a block of them needs many neighbourhoods.
        return rough * (share if samples is None else min(1.0, LANES * share)) / thread_count()

    ladder: list[int] = []
    if network.n_links and seconds(None) > _PATIENCE:
        samples = 64
        while seconds(2 * samples) < _FIRST_ESTIMATE and samples < 1024:
            samples *= 2
        while (not ladder and share > 0.5) or seconds(samples) < seconds(None) / 4:
            ladder.append(samples)
            samples *= 4 if measure == "simple" else 2
    return ladder


def _share_walked(network: Network, beta: float, within: float) -> float:
    """Roughly what part of the work on all pairs is left for the trips within a reach."""
    structure, step = structure_of(network), float(np.mean(network.cost))
    # Walkers stray beyond the reach. They die at the rate β along a straight way, and sooner where they diffuse.
    rate = max(beta, 2 * math.sqrt(beta / step)) if step else 0.0
    if rate == 0:
        return 1.0
    places = np.linspace(0, structure.n - 1, 5).astype(np.int64)
    costs = dijkstra(structure.graph(structure.arc_cost), indices=places, limit=within + 16 / rate)
    return min(1.0, 2 * float(np.isfinite(costs).mean()))
