"""Refusing, before it starts, work that cannot fit."""

from contextlib import suppress
from pathlib import Path

import psutil

from rspcore.errors import ComputeError

_NEGLIGIBLE = 64 * 2**20


def available_memory() -> int:
    """Free bytes, within the limits of this process and its container."""
    limits = [psutil.virtual_memory().available]
    process = psutil.Process()
    with suppress(OSError, ValueError):  # no container, or "max"
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) - process.memory_info().rss)
    if hasattr(psutil, "RLIMIT_AS") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        limits.append(limit - process.memory_info().vms)
    return int(max(0, min(limits)))


def fits(size: int) -> bool:
    return size < _NEGLIGIBLE or size <= available_memory()


def require_memory(size: int, what: str, remedy: str) -> None:
    if not fits(size):
        raise ComputeError(
            f"{what} needs about {size / 1e9:.2f} GB of memory, and {available_memory() / 1e9:.2f} GB is free. {remedy}"
        )
