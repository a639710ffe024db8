"""Sharing tasks among this machine's cores."""

import os
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, TypeVar

from rspcore.errors import InputError
from rspcore.progress import Monitor

T = TypeVar("T")


def thread_count() -> int:
    """$RSP_THREADS, or else the cores that this process may use."""
    if setting := os.environ.get("RSP_THREADS"):
        if not setting.isdecimal() or int(setting) < 1:
            raise InputError(f"RSP_THREADS is {setting!r}; set it to a whole number of 1 or more.")
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_order(task: Callable[[Any], T], jobs: Sequence[Any], monitor: Monitor) -> Generator[T]:
    """The task's result for each job, with a few jobs under way at a time."""
    if not jobs:
        return
    threads = min(thread_count(), len(jobs))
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
