"""Waiting for a Dask cluster in a way that can be cancelled, and finding out what keeps it from answering."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any, TypeVar

from rspcore.engine.arithmetic import jit
from rspcore.errors import ComputeError
from rspcore.progress import Monitor

T = TypeVar("T")

#: A worker that holds the work up is named after the first of these silences, and ends the run after the second.
SILENT_SECONDS, FROZEN_SECONDS = 5.0, 60.0
_NAP, _LOOK_SECONDS = 0.005, 0.5
_NO_WORKER = "Waiting for a worker to join the cluster"
REMEDY = "install the same version of rsp-dashboard there, and start it again."

_checked: set[tuple[str, str]] = set()


def aside(call: Callable[[], T]) -> Future[T]:
    """Dask's calls cannot be interrupted, so they wait in a thread that nothing has to wait for."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome


def _check_code(code: str | None, where: str) -> None:
    """Other code would fail in obscure ways, or give other numbers without failing."""
    if code != jit.CODE:
        fault = "cannot import rspcore" if code is None else "runs other code than this program"
        raise ComputeError(f"{where} {fault}; {REMEDY}")


class Watch:
    """One run's waiting."""

    def __init__(self, client: Any, monitor: Monitor) -> None:
        self.client, self.monitor = client, monitor
        self._look: Future[dict[str, float]] | None = None
        self._newcomers: Future[None] | None = None
        self._looked = time.monotonic()

    def call(self, call: Callable[[], T]) -> T:
        outcome = aside(call)
        self.until(outcome.done, lambda: wait([outcome], _NAP))
        return outcome.result()

    def until(self, done: Callable[[], bool], nap: Callable[[], object] = lambda: time.sleep(_NAP)) -> None:
        start = time.monotonic()
        while not done():
            nap()
            self.monitor.check()
            self._look_round(time.monotonic() - start)

    def workers(self) -> dict[str, int]:
        """The threads of each worker, once there is one. They are checked first, as our work would crash other code."""
        while not (threads := self.call(self.client.nthreads)):
            self.monitor.step(_NO_WORKER)
            time.sleep(_LOOK_SECONDS / 5)
        self.call(lambda: self._check_members(list(threads)))
        return dict(threads)

    def _check_members(self, workers: list[str]) -> None:
        """Each is asked once. This runs aside."""

        # Local, so that it travels as code and runs where there is no rspcore, or another.
        def code() -> str | None:
            try:
                from rspcore.engine.arithmetic import jit
            except Exception:
                return None
            return getattr(jit, "CODE", "")

        client = self.client
        if (client.id, "") not in _checked:
            _check_code(client.run_on_scheduler(code), "The cluster's scheduler")
            _checked.add((client.id, ""))
        if new := [worker for worker in workers if (client.id, worker) not in _checked]:
            for worker, found in client.run(code, workers=new, on_error="ignore").items():
                _check_code(found, f"The worker at {worker}")
                _checked.add((client.id, worker))

    def _look_round(self, waited: float) -> None:
        since = time.monotonic() - self._looked
        if self._look is None:
            if waited > _LOOK_SECONDS < since and self.client.status == "running":
                self._look, self._looked = aside(self._silences), time.monotonic()
        elif self._look.done():
            look, self._look = self._look, None
            # A cluster that has gone makes the work itself fail.
            with suppress(OSError):
                if not (silences := look.result()):
                    self.monitor.step(_NO_WORKER)
                for worker, silence in silences.items():
                    self._mind(f"the worker at {worker}", min(silence, waited))
        else:
            self._mind("the cluster's scheduler", min(since, waited))

    def _silences(self) -> dict[str, float]:
        """The seconds since each worker was heard from. Those that have joined are checked meanwhile."""

        def ask(dask_scheduler: Any) -> dict[str, float]:
            from distributed.metrics import time

            return {address: time() - worker.last_seen for address, worker in dask_scheduler.workers.items()}

        silences: dict[str, float] = self.client.run_on_scheduler(ask)
        if self._newcomers is None or self._newcomers.done():
            if self._newcomers is not None:
                self._newcomers.result()
            self._newcomers = aside(lambda: self._check_members(list(silences)))
        return silences

    def _mind(self, who: str, silence: float) -> None:
        if silence > FROZEN_SECONDS:
            raise ComputeError(f"For {FROZEN_SECONDS:g} s {who} has not answered; stop or restart it, and try again.")
        if silence > SILENT_SECONDS:
            self.monitor.step(f"Waiting for {who}, which does not answer")
