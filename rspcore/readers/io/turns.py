"""Taking turns at a public server, and leaving it alone when it asks. Both hold for all of a user's programs."""

import sqlite3
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from rspcore.atomic import write_atomically
from rspcore.errors import InputError
from rspcore.progress import Monitor
from rspcore.readers.io import cache

_NAP = 0.1

# These serve alone where the cache folder cannot be written.
_locks: defaultdict[Path, threading.Lock] = defaultdict(threading.Lock)
_pauses: dict[Path, float] = {}


def _file(server: str, suffix: str) -> Path:
    return (cache.cache_dir() / "servers" / cache.name_for(server, "")).with_suffix(suffix)


@contextmanager
def turn(server: str, waiting: str, monitor: Monitor) -> Iterator[None]:
    """One thread of one process at a time. `waiting` is the progress that the others report."""
    path = _file(server, ".turn")
    lock = _locks[path]
    while not lock.acquire(timeout=_NAP):
        monitor.step(waiting)
    with ExitStack() as held:
        held.callback(lock.release)
        # SQLite's is the standard library's one portable file lock, and it ends with its process.
        with suppress(OSError, sqlite3.Error):
            path.parent.mkdir(parents=True, exist_ok=True)
            database = held.enter_context(closing(sqlite3.connect(path, timeout=_NAP)))
            while not _locked(database):
                monitor.step(waiting)
        yield


def _locked(database: sqlite3.Connection) -> bool:
    try:
        database.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        return False
    return True


def pause(server: str, seconds: float, reason: str = "asked") -> None:
    """Leave the server alone for so long from now. This replaces an earlier pause for the same `reason`."""
    path = _file(server, f".{reason}")
    _pauses[path] = until = time.time() + seconds
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, repr(until).encode())


def resume(server: str, reason: str) -> None:
    path = _file(server, f".{reason}")
    _pauses.pop(path, None)
    with suppress(OSError):
        path.unlink()


def seconds_left(server: str, reason: str = "asked") -> float:
    path = _file(server, f".{reason}")
    try:
        until = float(path.read_bytes())
    except (OSError, ValueError):
        until = 0.0
    return max(0.0, _pauses.get(path, 0.0) - time.time(), until - time.time())
