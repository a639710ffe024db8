"""Timing contenders side by side, and printing each figure beside its target."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

import psutil

K = TypeVar("K")
F = TypeVar("F", bound=Callable[..., None])

#: BLAS threads spin for a while after their work, which would be charged to the next contender.
_SETTLE = 0.3


def chosen_parts(*parts: F) -> list[F]:
    """The parts of a benchmark that the command line names, or else all."""
    by_name = {part.__name__: part for part in parts}
    if unknown := set(sys.argv[1:]) - set(by_name):
        raise SystemExit(f"There is no part {unknown.pop()!r}; choose from {', '.join(by_name)}.")
    return [by_name[name] for name in sys.argv[1:] or by_name]


def seconds(task: Callable[[], object]) -> float:
    time.sleep(_SETTLE)
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def race(tasks: Mapping[K, Callable[[], object]], rounds: int) -> dict[K, float]:
    """Median seconds of each task. They take turns, after one untimed call each."""
    for task in tasks.values():
        task()
    laps = [{name: seconds(task) for name, task in tasks.items()} for _ in range(rounds)]
    return {name: statistics.median(lap[name] for lap in laps) for name in tasks}


def show_times(times: Mapping[str, float]) -> None:
    for name, value in times.items():
        print(f"  {name:<66}{value:10.3f} s", flush=True)
    show_stolen_time()


def show_stolen_time() -> None:
    """Since the last call. A virtual machine's host can withhold its cores, which slows most what uses all of them."""
    if (stolen := getattr(psutil.cpu_times_percent(), "steal", 0.0)) >= 5:
        print(f"  (the host withheld {stolen:.0f} % of this machine's time meanwhile)", flush=True)


def at_least(what: str, value: float, target: float) -> None:
    _verdict(what, value, f"≥ {target:g}", value >= target)


def at_most(what: str, value: float, target: float) -> None:
    _verdict(what, value, f"≤ {target:g}", value <= target)


def _verdict(what: str, value: float, target: str, met: bool) -> None:
    print(f"  {what:<66}{value:10.4g}   target {target:<8} {'met' if met else 'MISSED'}", flush=True)


@contextmanager
def one_thread() -> Iterator[None]:
    before = os.environ.get("RSP_THREADS", "")
    os.environ["RSP_THREADS"] = "1"
    try:
        yield
    finally:
        os.environ["RSP_THREADS"] = before


def in_new_process(code: str) -> tuple[list[str], float]:
    """The words that Python code prints, and the peak resident memory of its whole process in MB (Linux)."""
    peak = "print(next(line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')))"
    *words, kilobytes = subprocess.check_output([sys.executable, "-c", f"{code}\n{peak}"], text=True).split()
    return words, int(kilobytes) * 1024 / 1e6
