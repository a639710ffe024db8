"""I − W = (I − L) D (I − U), without pivoting or subtraction."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import inline, kernel
from rspcore.engine.arithmetic.lanes import LANES, fold, load_like, repeat, store, total
from rspcore.engine.arithmetic.numbers import (
    Mode,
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
from rspcore.engine.solving.walk import arc_weights, kill_rates
from rspcore.errors import ComputeError
from rspcore.progress import Monitor

_STEPS_BETWEEN_CHECKS = 5e7
#: The lanes of a folded row.
_STRIDE = LANES // 4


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
        outward, inward = np.zeros((2, structure.entries))
        upper, lower = (each[0] if len(each) == 1 else unpack(mode, each) for each in (self.upper, self.lower))
        for rows in reversed(list(stretches(structure))):
            self._monitor.check()
            _invert_selected(structure.pattern, *rows, upper, lower, self.inverse_pivot, outward, inward, diagonal)
        _look_up(structure.pattern, *structure.coupled, outward, inward, returns)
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


@inline
def _meet(
    upper: Floats, lower: Floats, outward: Floats, inward: Floats, q: int, r: int, u: float, v: float, a: Any, b: Any
) -> Any:
    """The terms between entries q of one row and r of a later one, as many as the sums a and b have lanes."""
    z_out, z_in = load_like(outward, r, a), load_like(inward, r, a)
    store(outward, q, load_like(outward, q, a) + u * z_out)
    store(inward, q, load_like(inward, q, a) + z_in * v)
    return a + load_like(upper, q, a) * z_in, b + z_out * load_like(lower, q, a)


@kernel
def _invert_selected(
    pattern: Pattern,
    first: int,
    last: int,
    upper: Floats,
    lower: Floats,
    inverse_pivot: Floats,
    outward: Floats,
    inward: Floats,
    diagonal: Floats,
) -> None:
    """Takahashi's recurrence for Z on the pattern: z_ij = Σ_k U_ik z_kj and z_ji = Σ_k z_jk L_ki over k > i.

    Doubles suffice in every mode, because an entry that underflows adds nothing to a diagonal of at least 1.
    """
    start, later = pattern.start, pattern.later
    nothing = fold(repeat(0.0))
    for i in range(last - 1, first - 1, -1):
        for p in range(start[i], start[i + 1]):
            k, u_k, l_k = later[p], upper[p], lower[p]
            out_k, in_k = outward[p] + u_k * diagonal[k], inward[p] + diagonal[k] * l_k
            q, r, outs, ins = p + 1, start[k], nothing, nothing
            while q < start[i + 1]:
                while later[r] != later[q]:
                    r += 1
                # Row k holds all the rest of row i, so two stretches that begin and end alike are the same.
                if q + _STRIDE <= start[i + 1] and later[q + _STRIDE - 1] == later[r + _STRIDE - 1]:
                    outs, ins = _meet(upper, lower, outward, inward, q, r, u_k, l_k, outs, ins)
                    q, r = q + _STRIDE, r + _STRIDE
                else:
                    out_k, in_k = _meet(upper, lower, outward, inward, q, r, u_k, l_k, out_k, in_k)
                    q, r = q + 1, r + 1
            outward[p], inward[p] = out_k + total(outs), in_k + total(ins)
        diagonal[i] = inverse_pivot[i]
        for p in range(start[i], start[i + 1]):
            diagonal[i] += upper[p] * inward[p]


@kernel
def _look_up(pattern: Pattern, tail: Ints, head: Ints, outward: Floats, inward: Floats, out: Floats) -> None:
    for k in range(len(tail)):
        i, j = tail[k], head[k]
        p = pattern.start[min(i, j)]
        while pattern.later[p] != max(i, j):
            p += 1
        out[k] = inward[p] if i < j else outward[p]
