"""I − W = (I − L) D (I − U), without pivoting or subtraction."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import LANES, repeat
from rspcore.engine.arithmetic.numbers import (
    Mode,
    is_limit,
    normal,
    one,
    pack,
    plain,
    planes,
    plus,
    read,
    scaled,
    times,
    unpack,
    write,
    zero,
)
from rspcore.engine.cores import in_order, thread_count
from rspcore.engine.graphs.ordering import Pattern
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.graphs.tree import subtree_starts
from rspcore.engine.solving.selected import invert_rows, look_up
from rspcore.engine.solving.walk import arc_weights, kill_rates
from rspcore.errors import ComputeError
from rspcore.progress import Monitor

_STEPS_BETWEEN_CHECKS = 5e7
#: From this many nodes, threads share the factoring.
_LARGE = 100_000

Rows = tuple[int, int]


class Factor:
    """The factors at one β in one arithmetic.

    As β → 0 the walk in a closed class stops dying and I − W turns singular. Such a class is *grounded*: the
    pivot d of its root is replaced by 1, which amounts to extra killing there, and kept in `slack`. The true
    inverse differs from that of the factors by one rank-one term, which the solvers apply without dividing by d.
    `slack` is 1 at every other node.
    """

    def __init__(
        self, structure: Structure, beta: float, mode: Mode, monitor: Monitor, extra_kill: Floats | float = 0.0
    ) -> None:
        self.structure, self.beta, self.mode, self._monitor = structure, beta, mode, monitor
        self.arcs = arc_weights(structure, beta, mode)
        self.upper, self.lower = np.empty((2, planes(mode), structure.entries))
        self.inverse_pivot, self.slack = np.empty(structure.n), np.ones(structure.n)
        kill = kill_rates(structure, beta) + extra_kill
        arcs, cursor = (structure.arc_start, structure.head, self.arcs), structure.pattern.start.copy()
        given = mode, structure.pattern, *arcs, structure.root, structure.ground_below

        def eliminate(share: list[Rows]) -> None:
            work = pack(mode, np.zeros(structure.n))
            for rows in share:
                monitor.check()
                _eliminate(*given, *rows, kill, work, cursor, self.upper, self.lower, self.inverse_pivot, self.slack)

        branches, trunk = _shares(structure)
        list(in_order(eliminate, branches, monitor))
        eliminate(trunk)
        if not np.all(self.inverse_pivot < 1e250):
            raise overflow_error()
        self.grounded = bool(np.any(self.slack < 1))

    @property
    def diagonal(self) -> Floats:
        """z_ii of the factored matrix."""
        return self._selected[0]

    @property
    def returns(self) -> Floats:
        """z_ji for each of the structure's coupled pairs (i, j)."""
        return self._selected[1]

    @property
    def arc_returns(self) -> Floats:
        """w_ij · z_ji for each arc, where the coupled pairs are the arcs."""
        return unpack(self.mode, self.arcs) * self.returns

    @cached_property
    def _selected(self) -> tuple[Floats, Floats]:
        structure, mode = self.structure, self.mode
        diagonal, returns = np.empty(structure.n), np.empty(len(structure.coupled[0]))
        outward, inward = np.zeros((2, structure.entries))
        upper, lower = (each[0] if len(each) == 1 else unpack(mode, each) for each in (self.upper, self.lower))

        def invert(share: list[Rows]) -> None:
            live = np.empty(structure.n, np.int64)
            for rows in reversed(share):
                self._monitor.check()
                invert_rows(structure.pattern, *rows, upper, lower, self.inverse_pivot, live, outward, inward, diagonal)

        branches, trunk = _shares(structure)
        invert(trunk)
        list(in_order(invert, branches, self._monitor))
        look_up(structure.pattern, *structure.coupled, outward, inward, returns)
        return diagonal, returns


def trapped_error(beta: float, rounds: float) -> ComputeError:
    return ComputeError(
        f"At β = {beta:g} a walker is trapped in one part of the network for {rounds:.0e} "
        "rounds, and rounding would spoil these scores. Use a larger β, or weights that differ less."
    )


def overflow_error() -> ComputeError:
    return ComputeError("At this β some trips take more steps than a float can hold (1e250); use a larger β.")


def stretches(structure: Structure) -> Iterator[Rows]:
    """Ranges of rows that each take a fraction of a second."""
    work = np.cumsum(np.diff(structure.pattern.earlier_start) ** 2.0) / _STEPS_BETWEEN_CHECKS
    return pairwise([0, *(np.flatnonzero(np.diff(work.astype(np.int64))) + 1).tolist(), structure.n])


def _shares(structure: Structure) -> tuple[list[list[Rows]], list[Rows]]:
    """The stretches as shares of whole subtrees, which do not depend on each other, and the trunk above them all.

    A row is worked out in the same way whoever takes it, so the number of threads changes no bit.
    """
    n, threads = structure.n, thread_count()
    if n < _LARGE or threads == 1:
        return [], list(stretches(structure))
    in_trunk = np.arange(n) - subtree_starts(structure.pattern) > n // (2 * threads)
    changes = np.flatnonzero(np.diff(in_trunk, prepend=True, append=True))
    runs = changes.reshape(-1, 2)
    share_of, loads = np.empty(len(runs), np.int64), np.zeros(threads)
    work = np.diff(structure.pattern.start[runs])[:, 0]
    for run in np.argsort(-work):
        share_of[run] = loads.argmin()
        loads[share_of[run]] += work[run]
    branches: list[list[Rows]] = [[] for _ in range(threads)]
    trunk: list[Rows] = []
    for rows in pairwise(sorted({0, *changes.tolist(), *(last for _, last in stretches(structure))})):
        run = np.searchsorted(runs[:, 0], rows[0], side="right") - 1
        (trunk if in_trunk[rows[0]] else branches[share_of[run]]).append(rows)
    return branches, trunk


@kernel
def _eliminate(
    mode: Mode,
    pattern: Pattern,
    arc_start: Ints,
    head: Ints,
    arcs: Floats,
    root: Ints,
    ground_below: float,
    first: int,
    last: int,
    kill: Floats,
    work: Floats,
    cursor: Ints,
    upper: Floats,
    lower: Floats,
    inverse_pivot: Floats,
    slack: Floats,
) -> None:
    """Rows `first` to `last`. Each pivot is the row's kill rate plus its remaining entries, never 1 − Σ."""
    start, later, run, earlier_start, earlier = pattern
    lanes = repeat(0.0)
    for i in range(first, last):
        for arc in range(arc_start[i], arc_start[i + 1]):
            write(mode, work, head[arc], one(mode, arcs, arc))
        dying = kill[i]
        for q in range(earlier_start[i], earlier_start[i + 1]):
            k = np.int64(earlier[q])
            w = normal(mode, one(mode, work, k))
            write(mode, work, k, zero(0.0))
            write(mode, lower, cursor[k], normal(mode, scaled(w, inverse_pivot[k])))
            cursor[k] += 1
            if w[0] == 0.0 and not is_limit(mode):  # most of a large network is so far away that it has underflowed
                continue
            dying += plain(mode, w) * kill[k]
            tail = start[k + 1] - (start[k + 1] - run[k]) // LANES * LANES
            for p in range(start[k], tail):
                j = np.int64(later[p])
                write(mode, work, j, plus(mode, one(mode, work, j), times(w, one(mode, upper, p))))
            for p in range(tail, start[k + 1], LANES):
                j = np.int64(later[p])
                write(
                    mode,
                    work,
                    j,
                    plus(mode, read(mode, work, j, lanes), times(w, read(mode, upper, p, lanes))),
                )
        write(mode, work, i, zero(0.0))

        pivot = dying
        for p in range(start[i], start[i + 1]):
            pivot += plain(mode, one(mode, work, np.int64(later[p])))
        if root[i] == i and pivot < ground_below:
            slack[i] = pivot
            pivot = dying = 1.0
        inverse_pivot[i] = 1.0 / pivot
        kill[i] = dying / pivot
        for p in range(start[i], start[i + 1]):
            j = np.int64(later[p])
            write(mode, upper, p, normal(mode, scaled(one(mode, work, j), inverse_pivot[i])))
            write(mode, work, j, zero(0.0))
