"""Running jobs on this machine's cores."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial
from itertools import islice
from typing import Any, Protocol, TypeVar

from rspcore.arrays import Floats
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.solving.system import System
from rspcore.errors import InputError
from rspcore.progress import Monitor

T = TypeVar("T")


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
    return in_order(partial(work.run, system), jobs, system.monitor)


def in_order(task: Callable[[Any], T], jobs: Sequence[Any], monitor: Monitor) -> Generator[T]:
    """The task's result for each job, with a few jobs under way at a time."""
    threads = max(1, min(thread_count(), len(jobs)))
    pool = ThreadPoolExecutor(threads, thread_name_prefix="rsp")
    submitted = (pool.submit(task, job) for job in jobs)
    try:
        pending: deque[Future[T]] = deque(islice(submitted, 2 * threads))
        while pending:
            while not wait([pending[0]], timeout=0.1).done:
                monitor.check()
            pending.extend(islice(submitted, 1))
            yield pending.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
