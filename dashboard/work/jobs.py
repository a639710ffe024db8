"""Runs tasks in threads for as long as some page wants them, and computes ahead when nothing else runs."""

import itertools
import logging
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from dashboard.work.cache import Cache
from rspcore import Cancelled, ComputeError, RSPError
from rspcore.progress import Monitor

T = TypeVar("T")
U = TypeVar("U")
BUG = "Something went wrong on the server; its log has the details."

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Task(Generic[T]):
    """`run` is given the best earlier value, if there is one, and yields only better ones."""

    key: Hashable
    run: Callable[[Monitor, T | None], Iterator[T]]
    size: Callable[[T], int]
    owner: Hashable | None = None

    @staticmethod
    def once(
        key: Hashable, work: Callable[[Monitor], U], size: Callable[[U], int] | None, owner: Hashable | None = None
    ) -> "Task[U]":
        """A task with a single value. Without a `size` it is never cached, and lasts only while a page waits on it."""

        def run(monitor: Monitor, _: U | None) -> Iterator[U]:
            yield work(monitor)

        return Task(key, run, size or (lambda _: sys.maxsize), owner)


@dataclass(frozen=True)
class State:
    """How far a task has come. `revision` changes whenever `value` does."""

    value: Any = None
    revision: int = 0
    done: bool = False
    error: RSPError | None = None
    stage: str = ""
    fraction: float | None = None


@dataclass(eq=False)
class _Job:
    task: Task[Any]
    state: State
    #: When the pages that want it are taken to be closed; None while it only runs ahead.
    deadline: float | None = None
    stopped: bool = False
    running: bool = True
    progress: tuple[str, float | None] = ("", None)

    def is_set(self) -> bool:
        self.stopped |= self.deadline is not None and time.monotonic() > self.deadline
        return self.stopped

    def report(self, stage: str, fraction: float | None) -> None:
        self.progress = (stage, fraction)


@dataclass
class _Claim:
    turn: int
    deadline: float
    keys: frozenset[Hashable] = frozenset()
    ahead: list[Task[Any]] = field(default_factory=list)


class Jobs:
    """Listeners (one channel of one tab) claim tasks. A task that nobody claims any more is cancelled.

    A claim lapses `lease` seconds after it was last made. Until then it also keeps its results, so that they
    are delivered however small the cache is.
    """

    def __init__(self, cache: Cache[State], *, lease: float = 15.0, most: int = 32) -> None:
        self.cache = cache
        #: Held while reading states and claiming; notified when a job has news or a turn is superseded.
        self.changed = threading.Condition()
        self._lease = lease
        self._most = most
        self._jobs: dict[Hashable, _Job] = {}
        self._claims: dict[Hashable, _Claim] = {}
        self._revisions = itertools.count(1)

    def state(self, key: Hashable) -> State:
        cached, job = self.cache.get(key), self._jobs.get(key)
        if job is None:
            return cached or State()
        state = job.state
        return State(state.value, state.revision, state.done, state.error, *job.progress)

    def begin(self, listener: Hashable, turn: int) -> bool:
        """Whether `turn` is the listener's latest. A new turn supersedes the others and retries failures."""
        with self.changed:
            claim = self._claims.setdefault(listener, _Claim(turn, time.monotonic() + self._lease))
            if turn > claim.turn:
                claim.turn = turn
                for key in claim.keys:
                    if key in self._jobs and self._jobs[key].state.error:
                        del self._jobs[key]
                self.changed.notify_all()
            return turn == claim.turn

    def claim(self, listener: Hashable, tasks: Sequence[Task[Any]], ahead: Sequence[Task[Any]] = ()) -> None:
        """Replace what a listener that has begun wants now, and what it will probably want next."""
        with self.changed:
            claim = self._claims[listener]
            claim.deadline = time.monotonic() + self._lease
            claim.keys = frozenset(task.key for task in tasks)
            claim.ahead = list(ahead)
            try:
                for task in tasks:
                    job = self._jobs.get(task.key)
                    if job is None or (job.is_set() and not job.state.done):
                        job = self._start(task, self.state(task.key))
                    job.deadline = claim.deadline
                    # It may have been evicted, and a network grows as the engine learns about it.
                    self._keep(job)
            finally:
                self._tidy()

    def close(self) -> None:
        """Cancel everything."""
        with self.changed:
            self._claims.clear()
            self._tidy()

    def _start(self, task: Task[Any], earlier: State) -> _Job:
        if not earlier.done and sum(job.running for job in self._jobs.values()) >= self._most:
            raise ComputeError("The server is busy with other pages; try again in a moment.")
        state = State(earlier.value, earlier.revision, earlier.done)
        job = self._jobs[task.key] = _Job(task, state, running=not state.done)
        if job.running:
            threading.Thread(target=self._run, args=(job,), name="rsp-job", daemon=True).start()
        return job

    def _tidy(self) -> None:
        """Cancel what is no longer wanted, and start on what lies ahead if that leaves the machine idle."""
        now = time.monotonic()
        self._claims = {listener: claim for listener, claim in self._claims.items() if claim.deadline > now}
        wanted = {key for claim in self._claims.values() for key in claim.keys}
        busy = any(job.running for key, job in self._jobs.items() if key in wanted)
        ahead = {} if busy else {task.key: task for claim in self._claims.values() for task in claim.ahead}
        for key, job in list(self._jobs.items()):
            if key not in wanted and not (key in ahead and job.running and job.deadline is None):
                job.stopped = True
                del self._jobs[key]
        if not any(job.running for job in self._jobs.values()):
            task = next((task for key, task in ahead.items() if self.state(key).value is None), None)
            if task is not None and task.key not in self._jobs:
                self._start(task, State())

    def _run(self, job: _Job) -> None:
        error = None
        try:
            for value in job.task.run(Monitor(job.report, job), job.state.value):
                with self.changed:
                    self._publish(job, State(value, next(self._revisions)))
                    # Ahead of the slider the first picture is enough.
                    job.stopped |= job.deadline is None
        except RSPError as raised:
            # A copy, since the traceback would keep the task's arrays alive.
            error = type(raised)(raised.marked)
        except MemoryError:
            error = ComputeError("The server ran out of memory; close other pages or open a smaller network.")
        except Exception:
            _log.exception("A computation failed")
            error = ComputeError(BUG)
        with self.changed:
            job.running = False
            if error is None:
                self._publish(job, State(job.state.value, job.state.revision, done=True))
            elif isinstance(error, Cancelled):
                job.stopped = True
            else:
                job.state = State(error=error)
            if job.state.value is not None or job.state.error:
                # Not again, even if the cache had no room for it.
                for claim in self._claims.values():
                    claim.ahead = [task for task in claim.ahead if task.key != job.task.key]
            self._tidy()
            self.changed.notify_all()

    def _publish(self, job: _Job, state: State) -> None:
        job.state = state
        self._keep(job)
        self.changed.notify_all()

    def _keep(self, job: _Job) -> None:
        if job.state.value is not None:
            self.cache.put(job.task.key, job.state, job.task.size(job.state.value), job.task.owner)
