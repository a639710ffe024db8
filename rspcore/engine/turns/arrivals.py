"""First arrivals: for each node t, the small system that stops a walker in the states T that enter it.

    Z_TT λ = 1      x = Z E_T λ      Z_TTᵀ μ = y⁰_T      y = y⁰ − Zᵀ E_T μ

λ is the chance of dying before returning to T, so x is a sum of terms of one sign.

Where the factors are grounded, each root ρ of a class that meets T joins T as one more *member*. With the factored
inverse Z', its column u and its row v at ρ, and the slack d, the matrix is then

    ⎡ Z'_TT        u_T s    ⎤
    ⎣ v_T / s   −d / (1 − d)⎦

and the right side is 0 in the new row. Nothing is divided by d, so β = 0 is an ordinary value. The *unit* s = Σ v_T
is a number of the solver's arithmetic, which lets doubles hold the matrix however far T lies from ρ.
"""

import numpy as np
import scipy.sparse as sp

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.arithmetic.numbers import WIDE, Mode, at, normal, one, pack, plain, plus, unpack, write, zero
from rspcore.engine.graphs.arc_graph import ArcGraph, Groups, grouped
from rspcore.engine.solving.solve import Solver


class Arrivals:
    """The systems of all nodes, factored. Arrays by member follow `ends`: each node's T, and then its roots."""

    def __init__(self, solver: Solver) -> None:
        graph, mode = solver.structure, solver.mode
        assert isinstance(graph, ArcGraph)
        nodes, entering = len(graph.start), graph.entering.members
        in_class = entering[(graph.root[entering] >= 0) & (solver.slack[graph.root[entering]] < 1)]
        rooted, roots = np.divmod(np.unique(graph.at[in_class] * graph.n + graph.root[in_class]), graph.n)
        node = np.append(graph.at[entering], rooted)
        start, order = grouped(node, nodes)
        self.ends, self._node = Groups(start, np.append(entering, roots)[order]), node[order]
        self.is_root = order >= len(entering)
        self._sizes = np.diff(start)
        self._first = np.append(0, np.cumsum(self._sizes**2))
        self._matrices = np.zeros(self._first[-1])
        self.units = pack(mode, np.ones(len(node)))

        #: For each state, Z from the start of the node that it enters.
        self.from_start = self._fill_returns(graph, solver)
        if len(roots):
            self._fill_roots(graph, solver)
        _factor(start, self._first, self._matrices)
        with np.errstate(invalid="ignore", over="ignore"):
            weight = np.maximum(self.solved(np.arange(nodes), np.where(self.is_root, 0.0, 1.0)), 0.0) * self.units[0]
            #: The right side whose solution is x.
            self.weights = pack(mode, weight, self.units[1] if isinstance(mode, WIDE) else 0.0, self.units[-1])

    def solved(self, targets: Ints, values: Floats, *, transposed: bool = False) -> Floats:
        """Solve in place. `values` has one entry for each member of each target in turn."""
        _solve(self.ends.start, self._first, self._matrices, targets, values, transposed)
        return values

    def rounds(self, targets: Ints, states: int) -> Floats:
        """For each root, how often a walker may come by on its way to the hardest of these targets to find."""
        members = self.ends.of(targets)[1]
        members, rounds = members[self.is_root[members]], np.zeros(states)
        pivots = np.abs(self._matrices[self._cell(members, members)])
        np.maximum.at(rounds, self.ends.members[members], 1 / (pivots + 1e-300))
        return rounds

    def _cell(self, row: Ints, column: Ints) -> Ints:
        node = self._node[row]
        start = self.ends.start[node]
        return np.asarray(self._first[node] + (row - start) * self._sizes[node] + column - start)

    def _fill_returns(self, graph: ArcGraph, solver: Solver) -> Floats:
        """Z = I + W Z, where the last factor is needed from the ways out of a node to the ways in."""
        way_in, way_out = graph.coupled
        back = sp.csr_array((solver.returns, (way_out, way_in)), (graph.n, graph.n))
        returns = (graph.graph(unpack(solver.mode, solver.arcs)) @ back).tocoo()
        own, member = np.flatnonzero(~self.is_root), np.empty(graph.n, np.int64)
        member[self.ends.members[own]] = own
        inner = graph.at[returns.row] >= 0
        # Grounding adds 1 − d to a root's diagonal in I − W, and d is 1 elsewhere.
        rows, diagonal = returns.row[inner], 2 - solver.slack
        self._matrices[self._cell(member[rows], member[returns.col[inner]])] = returns.data[inner] / diagonal[rows]
        self._matrices[self._cell(own, own)] += 1 / diagonal[self.ends.members[own]]
        return np.asarray(np.bincount(returns.col[~inner], returns.data[~inner], graph.n), np.float64)

    def _fill_roots(self, graph: ArcGraph, solver: Solver) -> None:
        borders, states = np.flatnonzero(self.is_root), self.ends.members
        which, rows = self.ends.of(self._node[borders])
        columns, rows = borders[which[~self.is_root[rows]]], rows[~self.is_root[rows]]
        self._matrices[self._cell(rows, columns)] = _root_columns(graph, solver, states[rows], states[columns])
        _add_borders(
            *(solver.mode, solver.ground, graph.root, solver.slack, self.ends, borders, self._node),
            *(np.diff(graph.entering.start), self._first, self._matrices, self.units),
        )


def _root_columns(graph: ArcGraph, solver: Solver, states: Ints, roots: Ints) -> Floats:
    """Z' from each state to the root beside it. Roots of different components can share a lane."""
    distinct, which = np.unique(roots, return_inverse=True)
    start, order = grouped(graph.component[distinct], graph.n)
    rank = np.empty_like(distinct)
    rank[order] = np.arange(len(order)) - start[graph.component[distinct[order]]]
    batch, lane = np.divmod(rank, LANES)
    block, found = solver.new_block(), np.empty(len(states))
    for k in range(batch.max() + 1):
        now, wanted = batch == k, batch[which] == k
        solver.solve(distinct[now], lane[now], pack(solver.mode, np.ones(np.count_nonzero(now))), block)
        found[wanted] = unpack(solver.mode, block[:, states[wanted] * LANES + lane[which[wanted]]])
    return found


@kernel
def _add_borders(
    mode: Mode,
    v: Floats,
    root: Ints,
    slack: Floats,
    ends: Groups,
    borders: Ints,
    node: Ints,
    ways_in: Ints,
    first: Ints,
    matrices: Floats,
    units: Floats,
) -> None:
    """Fill each root's row and unit, and scale its column."""
    for b in borders:
        t = node[b]
        start, size, own = ends.start[t], ends.start[t + 1] - ends.start[t], ends.members[b]
        entering, unit = ways_in[t], zero(0.0)
        for i in range(entering):
            if root[ends.members[start + i]] == own:
                unit = normal(mode, plus(mode, unit, one(mode, v, ends.members[start + i])))
        write(mode, units, b, unit)
        row = first[t] + (b - start) * size
        for i in range(entering):
            matrices[first[t] + i * size + b - start] *= plain(mode, unit)
            if root[ends.members[start + i]] == own:
                matrices[row + i] = at(mode, one(mode, v, ends.members[start + i]), unit) / unit[0]
        matrices[row + b - start] = -slack[own] / (1 - slack[own])


@kernel
def _factor(start: Ints, first: Ints, matrices: Floats) -> None:
    """LU in place. It needs no pivoting: each pivot in T counts the visits to a state before any earlier member."""
    for t in range(len(start) - 1):
        size = start[t + 1] - start[t]
        for k in range(size):
            above = first[t] + k * size
            for i in range(k + 1, size):
                row = first[t] + i * size
                matrices[row + k] /= matrices[above + k]
                for j in range(k + 1, size):
                    matrices[row + j] -= matrices[row + k] * matrices[above + j]


@kernel
def _solve(start: Ints, first: Ints, matrices: Floats, targets: Ints, values: Floats, transposed: bool) -> None:
    done = 0
    for t in targets:
        size = start[t + 1] - start[t]
        down, across = (1, size) if transposed else (size, 1)
        for i in range(size):
            for j in range(i):
                values[done + i] -= matrices[first[t] + i * down + j * across] * values[done + j]
            if transposed:
                values[done + i] /= matrices[first[t] + i * (size + 1)]
        for i in range(size - 1, -1, -1):
            for j in range(i + 1, size):
                values[done + i] -= matrices[first[t] + i * down + j * across] * values[done + j]
            if not transposed:
                values[done + i] /= matrices[first[t] + i * (size + 1)]
        done += size
