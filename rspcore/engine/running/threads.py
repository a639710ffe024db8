"""Running a work's jobs on this machine."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, Protocol

from rspcore.arrays import Floats
from rspcore.engine.cores import in_order
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.solving.system import System


class Work(Protocol):
    """Independent jobs whose tallies add up to a result. It is pickled to reach a cluster."""

    def jobs(self, structure: Structure) -> Sequence[Any]: ...

    def blocks_held(self, structure: Structure) -> int:
        """How many blocks a thread holds at once."""

    def run(self, system: System, job: Any) -> Floats: ...


def tallies(system: System, work: Work, jobs: Sequence[Any]) -> Iterator[Floats]:
    """The jobs' tallies in order, so that their sum does not depend on the number of threads."""
    return in_order(partial(work.run, system), jobs, system.monitor)
