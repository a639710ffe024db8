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
from rspcore.engine.graphs.ordering import Pattern
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.solving.selected import invert_rows, look_up
from rspcore.engine.solving.walk import arc_weights, kill_rates
from rspcore.errors import ComputeError
from rspcore.progress import Monitor

_STEPS_BETWEEN_CHECKS = 5e7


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
        work, cursor = pack(mode, np.zeros(structure.n)), structure.pattern.start.copy()
        for first, last in stretches(structure):
            monitor.check()
            _eliminate(
                *(
                    mode,
                    structure.pattern,
                    structure.arc_start,
                    structure.head,
                    self.arcs,
                    structure.root,
                    structure.ground_below,
                    first,
                    last,
                    kill,
                    work,
                ),
                *(cursor, self.upper, self.lower, self.inverse_pivot, self.slack),
            )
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
        (outward, inward), live = np.zeros((2, structure.entries)), np.empty(structure.n, np.int64)
        upper, lower = (each[0] if len(each) == 1 else unpack(mode, each) for each in (self.upper, self.lower))
        for rows in reversed(list(stretches(structure))):
            self._monitor.check()
            invert_rows(structure.pattern, *rows, upper, lower, self.inverse_pivot, live, outward, inward, diagonal)
        look_up(structure.pattern, *structure.coupled, outward, inward, returns)
        return diagonal, returns


def trapped_error(beta: float, rounds: float) -> ComputeError:
    return ComputeError(
        f"At β = {beta:g} a walker is trapped in one part of the network for {rounds:.0e} "
        "rounds, and rounding would spoil these scores. Use a larger β, or weights that differ less."
    )


def overflow_error() -> ComputeError:
    return ComputeError("At this β some trips take more steps than a float can hold (1e250); use a larger β.")


def stretches(structure: Structure) -> Iterator[tuple[int, int]]:
    """Ranges of rows that each take a fraction of a second."""
    work = np.cumsum(np.diff(structure.pattern.earlier_start) ** 2.0) / _STEPS_BETWEEN_CHECKS
    return pairwise([0, *(np.flatnonzero(np.diff(work.astype(np.int64))) + 1).tolist(), structure.n])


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
