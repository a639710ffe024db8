"""The part of a very large factor that one job's local trips can use.

The top of the elimination tree holds about as many entries as there are nodes, so pruning subtrees is not enough.
A solve that keeps only the entries between the nodes of a set A counts every walk that stays in A, and no walk twice.
Here A is all j with (least cost from a source to j) + (least cost from j to a target) ≤ L. The walks that leave it
weigh at most exp(−βL) z_tt, so L is raised until that is a negligible part of the smallest X of any trip.
Entries that are themselves far below exp(−βL), as between the far ends of a separator, are left out of the solves too.
"""

import copy
import math
from collections.abc import Callable

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import FIELD, LANES, exponent_field, if_less, largest, load, maximum, repeat
from rspcore.engine.arithmetic.numbers import FAR, LIMIT, Mode, Plain, is_limit, is_wide, row
from rspcore.engine.graphs.ordering import Pattern
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.graphs.tree import cut_out, subtree_starts, unmark
from rspcore.engine.simple.pruned import Patch
from rspcore.engine.solving.solve import Solver
from rspcore.engine.solving.walk import cost_unit
from rspcore.engine.trips.demand import Demand, Nearby

#: The walks that are left out are below exp(−_DIGITS) of every trip.
_DIGITS = 37.0


class Surroundings:
    """For one job. On a network of ordinary size they are the whole of it.

    `on_states` turns a mask of the demand's nodes into one of the structure's, where the two differ.
    """

    def __init__(
        self,
        structure: Structure,
        beta: float,
        demand: Demand,
        targets: Ints,
        on_states: Callable[[Mask], Mask] = np.asarray,
    ) -> None:
        self._structure, self._beta, self._targets, self._on_states = structure, beta, targets, on_states
        #: Quicker than the given one, but for these targets only.
        self.demand = demand.only_to(targets)
        self._is_whole = self.demand is demand or beta == 0
        if isinstance(demand, Nearby) and not self._is_whole:
            self._nearby = demand
            self._cut(2.5 * demand.limit + _DIGITS / beta)
        else:
            self._first = subtree_starts(structure.pattern)
            self._masks = np.zeros((2, structure.n), bool)

    def patch(self, solver: Solver, nodes: Ints, *, second: bool = False) -> Patch:
        """It takes over the mask of the last one, which is then of no more use. A `second` has a mask of its own."""
        marked = self._masks[int(second)]
        unmark(self._first, marked)
        part, thinned = self._parts_of(solver)
        return Patch(part, self._first, nodes, marked, thinned)

    def _parts_of(self, solver: Solver) -> tuple[Solver, Solver]:
        """The solver's entries in the surroundings, and those of them that are large enough to matter."""
        if self._is_whole:
            return solver, solver
        if solver not in self._solvers:
            part = thinned = _taking(solver, self._pattern, self._entries)
            if isinstance(solver.mode, Plain):
                # The further digits allow for the number of such entries, and for a walker's returns to them.
                kept = np.maximum(part.upper[0], part.lower[0]) >= math.exp(-self._beta * self._length - _DIGITS)
                start, entries = np.append(0, np.cumsum(kept))[self._pattern.start], np.flatnonzero(kept)
                thinned = _taking(
                    part, self._pattern._replace(start=start, later=self._pattern.later[entries]), entries
                )
            self._solvers[solver] = part, thinned
        return self._solvers[solver]

    def suffice(self, mode: Mode, sources: Ints, trips: Floats, starts: Ints, x: Floats, at_target: float) -> bool:
        """Whether the X that was found is good. If not they are widened, and it must be found again.

        The trips of `sources[k]` start in row `starts[k]` of X, which is at most `at_target` where they end.
        """
        if self._is_whole:
            return True
        depth = _depth(mode, sources, trips, starts, x)
        if isinstance(mode, LIMIT):
            needed = depth * cost_unit(self._structure) * (1 + 1e-6)
        else:
            needed = (depth * math.log(2) + math.log(max(at_target, 1.0)) + _DIGITS) / self._beta
        if needed > self._length:
            self._cut(1.15 * needed)
            return False
        return True

    def _cut(self, length: float) -> None:
        inside = self._nearby.distances.on_walks(self._targets, self._nearby.limit, length)
        self._pattern, self._first, self._entries = cut_out(self._structure.pattern, self._on_states(inside))
        self._masks = np.zeros((2, self._structure.n), bool)
        self._length, self._solvers = length, dict[Solver, tuple[Solver, Solver]]()


class Shadow(Surroundings):
    """The same surroundings on a structure that lacks some arcs, for an X that matters only beside the leader's.

    `on_states` turns a mask of the leader's demand's nodes into one of this structure's.
    """

    def __init__(self, leader: Surroundings, structure: Structure, on_states: Callable[[Mask], Mask]) -> None:
        vars(self).update(vars(leader), _structure=structure, _on_states=on_states)
        self._leader = leader
        if self._is_whole:
            self._first = subtree_starts(structure.pattern)
            self._masks = np.zeros((2, structure.n), bool)
        else:
            self._cut(leader._length)

    def suffice(self, mode: Mode, sources: Ints, trips: Floats, starts: Ints, x: Floats, at_target: float) -> bool:
        if self._is_whole or self._length >= self._leader._length:
            return True
        self._cut(self._leader._length)
        return False


def _taking(solver: Solver, pattern: Pattern, entries: Ints) -> Solver:
    part = copy.copy(solver)
    part.structure = copy.copy(solver.structure)
    part.structure.pattern = pattern
    part.upper, part.lower = solver.upper.take(entries, axis=1), solver.lower.take(entries, axis=1)
    return part


@kernel
def _depth(mode: Mode, sources: Ints, trips: Floats, starts: Ints, x: Floats) -> float:
    """At least −log2 of the smallest X that any trip has; at β = ∞, its greatest cost."""
    deepest = repeat(-FAR)
    for k in range(len(sources)):
        m, e, c = row(mode, x, starts[k])
        depth = c if is_limit(mode) else 0.0 - e if is_wide(mode) else FIELD - exponent_field(m)
        deepest = maximum(deepest, if_less(0.0, load(trips, sources[k] * LANES), depth, -FAR))
    return float(largest(deepest))
