"""A network at one β, in the cheapest arithmetic that is accurate."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.arithmetic.numbers import LIMIT, TINY, Limit, Mode, Plain, Wide, WideLimit, planes
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.solving.damped import Damped
from rspcore.engine.solving.solve import OutOfRange, Solver
from rspcore.engine.solving.walk import TIE, cost_range_error
from rspcore.progress import Monitor

T = TypeVar("T")

# Ties by tolerance need not be transitive. Where that shows, the last mode compares rounded costs exactly.
_LIMIT_MODES: tuple[Mode, ...] = (Limit(TIE), WideLimit(TIE), WideLimit(1.0))
_HUGE_BLOCK = 2**29


class System:
    """Factors on demand, shared by threads.

    Which arithmetic a block gets depends on the block alone, never on timing, so results repeat bit for bit.
    """

    def __init__(self, structure: Structure, beta: float, monitor: Monitor) -> None:
        self.structure, self.beta, self.monitor = structure, beta, monitor
        self._solvers: dict[int, Solver] = {}
        self._derived: dict[tuple[Any, Solver], Any] = {}
        self._spare: dict[int, list[Floats]] = {1: [], 2: [], 3: []}
        self._lock = threading.Lock()
        self._modes: tuple[Mode, ...] = _LIMIT_MODES
        if beta < math.inf:
            self._modes = (Plain(), Wide(), *_LIMIT_MODES)
        self._tried: int | None = None
        self._trial_lock = threading.Lock()

    @property
    def solver(self) -> Solver:
        """The solver that is tried first."""
        return self._solver(self._first())

    def attempt(self, task: Callable[[Solver], T], *, near: bool = False) -> T:
        """Run a task with ever wider arithmetic until it no longer raises `OutOfRange`.

        A task that is `near` starts with the narrowest, as it does not mind if far entries underflow.
        """
        return self._attempt(task, 0 if near else self._first())

    def _first(self) -> int:
        """One trial block from all over the network spares the others an attempt that is bound to fail."""
        with self._trial_lock:
            if self._tried is None:
                steep = self.beta < math.inf and self.beta * float(self.structure.arc_cost.max()) > -math.log(TINY)
                self._tried = self._attempt(self._trial, int(steep))
            return self._tried

    def _attempt(self, task: Callable[[Solver], T], first: int) -> T:
        for tier in range(first, len(self._modes)):
            try:
                return task(self._solver(tier))
            except OutOfRange:
                continue
        raise cost_range_error(self.structure.arc_cost)

    def damped(self, solver: Solver) -> Damped:
        return self.derived(Damped, solver, self.monitor)

    def derived(self, make: Callable[..., T], solver: Solver, *more: Any) -> T:
        """`make(solver, *more)`, made once for all threads."""
        with self._lock:
            if (make, solver) not in self._derived:
                self._derived[make, solver] = make(solver, *more)
            made: T = self._derived[make, solver]
            return made

    @contextmanager
    def blocks(self, solver: Solver, count: int) -> Iterator[list[Floats]]:
        """Lend blocks to one thread. Fresh ones would cost a page fault every 16 nodes."""
        spare = self._spare[planes(solver.mode)]
        with self._lock:
            lent = [spare.pop() if spare else solver.new_block() for _ in range(count)]
        try:
            yield lent
        finally:
            spare.extend(lent)

    def drop_huge_blocks(self) -> None:
        """A local job touches few of a block's pages, but job after job would make all of them resident."""
        if self.structure.n * LANES * 8 > _HUGE_BLOCK:
            with self._lock:
                for spare in self._spare.values():
                    spare.clear()

    def _trial(self, solver: Solver) -> int:
        with self.blocks(solver, 1) as (x,):
            solver.towards(np.linspace(0, self.structure.n - 1, LANES).astype(np.int64), x)
        return next(tier for tier, known in self._solvers.items() if known is solver)

    def _solver(self, tier: int) -> Solver:
        with self._lock:
            if tier not in self._solvers:
                mode, beta, cost = self._modes[tier], self.beta, self.structure.arc_cost
                if isinstance(mode, LIMIT):
                    # A finite β gets here when β × distance passes 1e15. It equals the limit unless some costs
                    # are too small to matter even then.
                    if beta * float(np.min(cost, where=cost > 0, initial=math.inf)) < 1e6:
                        raise cost_range_error(cost)
                    beta = math.inf
                self._solvers[tier] = Solver(self.structure, beta, mode, self.monitor)
            return self._solvers[tier]
