"""Running jobs on a Dask cluster."""

import copy
import threading
import uuid
import warnings
from collections import OrderedDict, deque
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError, wait
from itertools import islice
from typing import Any
from weakref import WeakKeyDictionary

from rspcore.arrays import Floats
from rspcore.engine.arithmetic import jit
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.running.threads import Work
from rspcore.engine.running.watching import REMEDY, Watch, aside
from rspcore.engine.solving.system import System
from rspcore.errors import ComputeError
from rspcore.progress import Monitor

#: How many β values a sweep has under way at once. A worker keeps the factors of twice as many.
BETAS_AT_ONCE = 3
_TASKS_A_THREAD = 16
_LARGEST_BATCH = 16
_CANCEL_SECONDS = 1.0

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
    watch = Watch(client, monitor)
    threads = sum(watch.workers().values())
    size = min(_LARGEST_BATCH, -(-len(jobs) // (_TASKS_A_THREAD * threads)))
    with _lock:
        known = _sent.setdefault(structure, {})
        if client.id not in known or known[client.id].status not in ("pending", "finished", "lost"):
            known[client.id] = _send(client, "network", _Resident(copy.copy(structure)))
        resident, shared = known[client.id], _send(client, "work", work)
    submitted = (
        (len(batch), client.submit(_run_batch, resident, beta, shared, _Parcel(batch), jit.CODE, pure=False))
        for batch in (jobs[first : first + size] for first in range(0, len(jobs), size))
    )
    pending = deque(islice(submitted, 4 * threads))
    try:
        while pending:
            tally = _result(pending[0][1], watch)
            pending.extend(islice(submitted, 1))
            yield pending.popleft()[0], tally
    finally:
        if pending and client.status == "running":
            wait([aside(lambda: client.cancel([future for _, future in pending]))], _CANCEL_SECONDS)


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


def _run_batch(resident: _Resident, beta: float, work: Work, batch: _Parcel, code: str) -> Floats:
    if code != jit.CODE:
        raise ComputeError(f"A worker that has just joined runs other code than this program; {REMEDY}")
    system = resident.system(beta)
    first, *rest = batch.open()
    tally = work.run(system, first)
    for job in rest:
        tally += work.run(system, job)
    return tally


def _result(future: Any, watch: Watch) -> Any:
    from distributed import KilledWorker
    from distributed.client import FutureCancelledError

    watch.until(future.done)
    try:
        # Not result(timeout=…): a timeout in mid-transfer cancels a fetch that Dask shares between callers.
        return watch.call(future.result)
    except (KilledWorker, CancelledError, FutureCancelledError, OSError) as error:
        raise ComputeError(
            f"The cluster lost the work ({type(error).__name__}); check the scheduler, the workers' memory, and "
            "that they have this version of rsp-dashboard."
        ) from error
