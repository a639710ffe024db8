"""Results one after another: over a range of β, or ever more precise at one β."""

import math
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import Any

import numpy as np

from rspcore.engine.cluster import BETAS_AT_ONCE
from rspcore.engine.threads import thread_count
from rspcore.measures.calibration import beta_stops
from rspcore.measures.compute import compute
from rspcore.measures.request import Weights, checked_beta, structure_of, weight_array
from rspcore.network import Network
from rspcore.progress import Cancel, Monitor, Progress
from rspcore.results.scores import Measure, Scores

#: Rough seconds of one core for a factor entry and a target, and for an edge and a pair.
_SOLVE, _PAIR, _SAMPLED_PAIR = 1.5e-9, 8e-11, 4e-10
_PATIENCE = 1.2
_FIRST_ESTIMATE = 0.5


def sweep(
    network: Network,
    betas: Iterable[float] | None = None,
    *,
    measure: Measure = "simple",
    source_weights: Weights = None,
    target_weights: Weights = None,
    samples: int | None = None,
    seed: int = 0,
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Iterator[Scores]:
    """The scores at each β in turn; by default at `beta_stops`. Other arguments are as in `compute`."""
    values = beta_stops(network) if betas is None else [checked_beta(beta) for beta in betas]
    monitor = Monitor(progress, cancel)
    one = partial(
        compute,
        network,
        measure=measure,
        source_weights=source_weights,
        target_weights=target_weights,
        samples=samples,
        seed=seed,
        client=client,
    )

    def report(k: int, stage: str, fraction: float | None) -> None:
        if fraction is None:
            monitor.step(stage)
        else:
            monitor.step(f"Sweeping {len(values)} values of β", (k + fraction) / len(values))

    if client is None:
        for k, beta in enumerate(values):
            yield one(beta, progress=partial(report, k), cancel=cancel)
        return
    # Several values are under way at once, so that workers do not idle at the end of each.
    pool, abandoned = ThreadPoolExecutor(BETAS_AT_ONCE), threading.Event()
    try:
        futures = [pool.submit(one, beta, cancel=abandoned) for beta in values]
        for k in range(len(values)):
            while not wait(futures[:1], timeout=0.2).done:
                report(k, "", 0.0)
            report(k, "", 1.0)
            yield futures.pop(0).result()
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)


def refine(
    network: Network,
    beta: float,
    *,
    measure: Measure = "simple",
    source_weights: Weights = None,
    target_weights: Weights = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Iterator[Scores]:
    """The exact scores, preceded by ever sharper estimates where they would take more than about a second."""
    sources = np.count_nonzero(weight_array(network, source_weights, "source_weights"))
    targets = np.count_nonzero(weight_array(network, target_weights, "target_weights"))
    seconds = partial(_rough_seconds, network, checked_beta(beta), measure, int(sources), int(targets))
    ladder: list[int | None] = []
    if seconds(None) > _PATIENCE:
        samples = 64
        while seconds(2 * samples) < _FIRST_ESTIMATE and samples < 1024:
            samples *= 2
        while not ladder or seconds(samples) < seconds(None) / 4:
            ladder.append(samples)
            samples *= 4 if measure == "simple" else 2
    for size in (*ladder, None):
        scores = compute(
            network,
            beta,
            measure=measure,
            source_weights=source_weights,
            target_weights=target_weights,
            samples=size,
            progress=progress,
            cancel=cancel,
        )
        yield scores
        if scores.exact:
            return


def _rough_seconds(
    network: Network, beta: float, measure: Measure, sources: int, targets: int, samples: int | None
) -> float:
    if network.n_links == 0:
        return 0.0
    structure = structure_of(network)
    solve = _SOLVE * (structure.entries + network.n_links + structure.n)
    if samples is not None:
        sources, targets = min(sources, samples), min(targets, samples)
        pairs = _SAMPLED_PAIR * sources * targets
    elif beta == math.inf or (beta == 0 and not network.directed):
        pairs = 0.0
    else:
        pairs = _PAIR * sources * targets * (3 if network.directed else 0.5)
    return (solve * targets + pairs * network.n_links * (measure == "net")) / thread_count()
