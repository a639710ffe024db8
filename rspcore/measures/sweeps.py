"""The scores over a range of β."""

import threading
from collections.abc import Generator, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from typing import Any

from rspcore.engine.running.cluster import BETAS_AT_ONCE
from rspcore.measures.compute import compute
from rspcore.measures.request import checked_beta
from rspcore.measures.trip_set import TripSet
from rspcore.network import Network
from rspcore.results.scores import Scores
from rspcore.settings import Effort


def sweep(network: Network, betas: Iterable[float], measure: str, travel: TripSet, effort: Effort) -> Generator[Scores]:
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
