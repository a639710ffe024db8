"""Running jobs on a Dask cluster."""

import copy
import threading
import time
import uuid
import warnings
from collections import OrderedDict, deque
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from itertools import count, islice
from typing import Any
from weakref import WeakKeyDictionary

from rspcore.arrays import Floats
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.running.threads import Work
from rspcore.engine.solving.system import System
from rspcore.errors import ComputeError
from rspcore.progress import Monitor

#: How many β values a sweep has under way at once. A worker keeps the factors of twice as many.
BETAS_AT_ONCE = 3
_TASKS_A_THREAD = 16
_LARGEST_BATCH = 16
_NAP = 0.005

_lock = threading.Lock()
_sent: WeakKeyDictionary[Structure, dict[str, Any]] = WeakKeyDictionary()


class _Resident:
    """A network as a worker holds it, with its latest factors. They go when the client drops the network."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self._systems: OrderedDict[float, System] = OrderedDict()
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type, tuple[Structure]]:
        return _Resident, (self.structure,)

    def system(self, beta: float) -> System:
        with self._lock:
            if beta not in self._systems:
                self._systems[beta] = System(self.structure, beta, Monitor())
            self._systems.move_to_end(beta)
            if len(self._systems) > 2 * BETAS_AT_ONCE:
                self._systems.popitem(last=False)
            return self._systems[beta]


def tallies(
    client: Any, structure: Structure, beta: float, work: Work, jobs: Sequence[Any], monitor: Monitor
) -> Generator[tuple[int, Floats]]:
    """The tallies of batches of jobs, in order, each with the number of jobs in it."""
    threads = max(1, sum(client.nthreads().values()))
    size = min(_LARGEST_BATCH, -(-len(jobs) // (_TASKS_A_THREAD * threads)))
    with _lock:
        known = _sent.setdefault(structure, {})
        if client.id not in known or known[client.id].status not in ("pending", "finished", "lost"):
            known[client.id] = _send(client, "network", _Resident(copy.copy(structure)))
        resident, shared = known[client.id], _send(client, "work", work)
    submitted = (
        (len(batch), client.submit(_run_batch, resident, beta, shared, _Parcel(batch), pure=False))
        for batch in (jobs[first : first + size] for first in range(0, len(jobs), size))
    )
    pending = deque(islice(submitted, 4 * threads))
    try:
        while pending:
            tally = _result(client, pending[0][1], monitor)
            pending.extend(islice(submitted, 1))
            yield pending.popleft()[0], tally
    finally:
        if pending and client.status == "running":
            client.cancel([future for _, future in pending])


class _Parcel:
    """Keeps Dask from searching a value for tasks."""

    def __init__(self, content: Any) -> None:
        self.content = content

    def open(self) -> Any:
        return self.content


def _send(client: Any, name: str, value: Any) -> Any:
    # As a task rather than scattered data, so that the scheduler can restore it when its last holder dies.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(_Parcel.open, _Parcel(value), key=f"rsp-{name}-{uuid.uuid4().hex}")


def _run_batch(resident: _Resident, beta: float, work: Work, batch: _Parcel) -> Floats:
    system = resident.system(beta)
    first, *rest = batch.open()
    tally = work.run(system, first)
    for job in rest:
        tally += work.run(system, job)
    return tally


def _result(client: Any, future: Any, monitor: Monitor) -> Any:
    from distributed import KilledWorker
    from distributed.client import FutureCancelledError

    # Not result(timeout=…): a timeout in mid-transfer cancels a fetch that Dask shares between callers.
    for naps in count(1):
        if future.done():
            break
        time.sleep(_NAP)
        monitor.check()
        if naps % 100 == 0 and client.status == "running" and not client.nthreads():
            monitor.step("Waiting for a worker to join the cluster")
    try:
        return future.result()
    except (KilledWorker, CancelledError, FutureCancelledError, OSError) as error:
        raise ComputeError(
            f"The cluster lost the work ({type(error).__name__}); check the scheduler and the workers' memory."
        ) from error
