"""Simple betweenness by matrix products, for networks whose factors would be mostly full."""

import math

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.numbers import TINY, Plain
from rspcore.engine.graphs.structure import Edges, Structure
from rspcore.engine.memory import fits
from rspcore.engine.solving.walk import arc_weights, kill_rates
from rspcore.progress import Monitor

_SMALLEST = 256
_BASE = 48
_BAND = 256
_STAGE = "Computing simple betweenness"


def is_dense(structure: Structure) -> bool:
    n = structure.n
    return n >= _SMALLEST and (len(structure.tail) > n * n / 8 or structure.entries > n * n / 5) and fits(40 * n * n)


def dense_inverse(structure: Structure, beta: float, monitor: Monitor, stage: str) -> tuple[Floats, Floats] | None:
    """w for every arc and the whole of Z, or None where doubles would not be accurate."""
    if beta in (0, math.inf) or np.any(structure.root != structure.n - 1):
        return None
    w = arc_weights(structure, beta, Plain())[0]
    if w.min() < TINY:
        return None
    monitor.step(stage, 0.0)
    z = structure.graph(w).toarray()
    # Scaling by very unequal strengths could magnify an underflow.
    reversible = not structure.directed and structure.strength.min() > 1e-6 * structure.strength.max()
    with np.errstate(all="ignore"):
        _invert(z, kill_rates(structure, beta), structure.strength if reversible else None, monitor)
    if not (z.min() > TINY and z.diagonal().max() < 1 / structure.ground_below):
        return None
    return w, z


def dense_flows(
    structure: Structure, beta: float, edges: Edges, q: Floats, r: Floats, monitor: Monitor
) -> tuple[Floats, Floats] | None:
    """Passages over the edges and visits to the nodes, or None as for `dense_inverse`."""
    if (found := dense_inverse(structure, beta, monitor, _STAGE)) is None:
        return None
    w, z = found
    monitor.step(_STAGE, 1 / 3)
    injected = q[:, None] / z
    injected[np.diag_indices(structure.n)] -= q.sum() / z.diagonal()
    y = z.T @ injected
    np.fill_diagonal(y, 0.0)
    y *= r
    monitor.step(_STAGE, 2 / 3)
    visits = np.einsum("it,it->i", y, z)
    if structure.directed or not np.array_equal(q, r):
        per_arc = np.append(w * np.matmul(y, z.T, out=injected)[structure.tail, structure.head], 0.0)
        return per_arc[edges.forward] + per_arc[edges.back], visits
    # Opposite arcs then carry the same flow, so the part of the product above the diagonal is enough.
    for first in range(0, structure.n, _BAND):
        np.matmul(y[first : first + _BAND], z[first:].T, out=injected[first : first + _BAND, first:])
    return 2 * w[edges.forward] * injected[edges.tail, edges.head], visits


def _invert(w: Floats, kill: Floats, strength: Floats | None, monitor: Monitor) -> None:
    """Replace W by (I − W)⁻¹, by halves. Only non-negative terms are added, and the diagonal is never read.

    Where s_i w_ij = s_j w_ji for some `strength` s, the blocks below the diagonal follow from those above it.
    """
    if len(w) <= _BASE:
        small = np.ascontiguousarray(w)
        _invert_small(small, kill.copy())
        w[:] = small
        return
    monitor.check()
    half = len(w) // 2
    a, b, c, d = w[:half, :half], w[:half, half:], w[half:, :half], w[half:, half:]
    first, second = (None, None) if strength is None else (strength[:half], strength[half:])
    mirror = None if strength is None else strength[:half, None] / strength[half:]
    _invert(a, kill[:half] + b.sum(axis=1), first, monitor)
    leaving = a @ b
    entering = c @ a if mirror is None else (leaving * mirror).T
    d += c @ leaving
    _invert(d, kill[half:] + entering @ kill[:half], second, monitor)
    np.matmul(leaving, d, out=b)
    c[:] = d @ entering if mirror is None else (b * mirror).T
    a += b @ entering


@kernel
def _invert_small(w: Floats, kill: Floats) -> None:
    """Gauss–Jordan elimination in place, each pivot formed as kill rate plus remaining entries."""
    n = len(kill)
    for k in range(n):
        pivot = kill[k]
        for j in range(k + 1, n):
            pivot += w[k, j]
        w[k, k] = 1.0
        for j in range(n):
            w[k, j] /= pivot
        for i in range(n):
            if i != k:
                through, w[i, k] = w[i, k], 0.0
                kill[i] += through * kill[k] / pivot
                for j in range(n):
                    w[i, j] += through * w[k, j]
