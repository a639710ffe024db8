"""Running jobs on this machine's cores."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, Protocol

from rspcore.arrays import Floats
from rspcore.engine.structure import Structure
from rspcore.engine.system import System
from rspcore.errors import InputError


class Work(Protocol):
    """Independent jobs whose tallies add up to a result. It is pickled to reach a cluster."""

    def jobs(self, structure: Structure) -> Sequence[Any]: ...

    def blocks_held(self, structure: Structure) -> int:
        """How many blocks a thread holds at once."""

    def run(self, system: System, job: Any) -> Floats: ...


def thread_count() -> int:
    """$RSP_THREADS, or else the cores that this process may use."""
    if setting := os.environ.get("RSP_THREADS"):
        if not setting.isdecimal() or int(setting) < 1:
            raise InputError(f"RSP_THREADS is {setting!r}; set it to a whole number of 1 or more.")
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def tallies(system: System, work: Work, jobs: Sequence[Any]) -> Iterator[Floats]:
    """The jobs' tallies in order, so that their sum does not depend on the number of threads."""
    threads = min(thread_count(), len(jobs))
    pool = ThreadPoolExecutor(threads, thread_name_prefix="rsp")
    submitted = (pool.submit(work.run, system, job) for job in jobs)
    try:
        pending: deque[Future[Floats]] = deque(islice(submitted, 2 * threads))
        while pending:
            while not wait([pending[0]], timeout=0.1).done:
                system.monitor.check()
            pending.extend(islice(submitted, 1))
            yield pending.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
