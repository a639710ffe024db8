"""The elimination order of a network and the pattern of its factors. Neither depends on β."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.sparse.linalg import spilu

from rspcore.arrays import Ints
from rspcore.engine.arithmetic.jit import kernel

Indices = NDArray[np.int32]


class Pattern(NamedTuple):
    """Row i of U, and column i of L, has entries at `later[start[i]:start[i + 1]]`, ascending.

    The first of them is i's parent in the elimination tree, and from entry `run[i]` on they are consecutive.
    `earlier[earlier_start[i]:earlier_start[i + 1]]` lists the rows that have an entry at i, ascending.
    """

    start: Ints
    later: Indices
    run: Ints
    earlier_start: Ints
    earlier: Indices


def elimination_order(n: int, tail: Ints, head: Ints) -> Ints:
    """Nodes in minimum-degree order, with every subtree of the elimination tree kept together for the cache."""
    if len(tail) == 0 or len(tail) > n * n // 8:
        return np.arange(n)
    graph = _symmetric(n, tail, head)
    matrix = sp.diags_array(np.diff(graph.indptr) + 1.0) - graph.astype(np.float64)
    # SciPy has no call for the order alone. An incomplete factorisation that drops everything comes closest.
    position = spilu(
        sp.csc_array(matrix),
        drop_tol=1.0,
        fill_factor=1.0,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True},
    ).perm_c
    graph = _symmetric(n, position[tail], position[head])
    postorder = np.empty(n, np.int64)
    _postorder(_tree(graph), np.ones(n + 1, np.int64), np.zeros(n + 1, np.int64), postorder)
    return np.argsort(postorder[position])


def fill_counts(n: int, tail: Ints, head: Ints) -> Ints:
    """The number of entries in each row of U, for nodes numbered in elimination order."""
    counts = np.zeros(n, np.int64)
    _walk(_symmetric(n, tail, head), counts, np.empty(0, np.int32))
    return counts


def pattern(tail: Ints, head: Ints, counts: Ints) -> Pattern:
    n = len(counts)
    start = np.concatenate([[0], np.cumsum(counts)])
    later = np.empty(start[-1], np.int32)
    _walk(_symmetric(n, tail, head), start[:-1].copy(), later)
    run = np.empty(n, np.int64)
    _find_runs(start, later, run)
    columns = sp.csr_array((np.ones(len(later), np.int8), later, start), shape=(n, n)).tocsc()
    return Pattern(start, later, run, columns.indptr.astype(np.int64), columns.indices.astype(np.int32))


def _symmetric(n: int, tail: Ints, head: Ints) -> Any:
    ends = np.concatenate([tail, head]).astype(np.int32), np.concatenate([head, tail]).astype(np.int32)
    return sp.csr_array((np.ones(len(ends[0]), bool), ends), shape=(n, n))


def _tree(graph: Any) -> Ints:
    n = graph.shape[0]
    parent = np.full(n, n)
    _find_parents(graph.indptr, graph.indices, np.full(n, n), parent)
    return parent


def _walk(graph: Any, cursor: Ints, later: Indices) -> None:
    _walk_rows(graph.indptr, graph.indices, _tree(graph), np.full(len(cursor), -1), cursor, later)


@kernel
def _find_parents(start: Indices, neighbours: Indices, ancestor: Ints, parent: Ints) -> None:
    """The elimination tree, by path compression. Roots get the parent n."""
    n = len(parent)
    for i in range(n):
        for p in range(start[i], start[i + 1]):
            k = np.int64(neighbours[p])
            while k < i:
                above = ancestor[k]
                ancestor[k] = i
                if above == n:
                    parent[k] = i
                k = above


@kernel
def _postorder(parent: Ints, size: Ints, free: Ints, position: Ints) -> None:
    """Give each subtree a range of positions with its root last. Parents come after children on entry."""
    for i in range(len(parent)):
        size[parent[i]] += size[i]
    for i in range(len(parent) - 1, -1, -1):
        free[i] = free[parent[i]]
        free[parent[i]] += size[i]
        position[i] = free[i] + size[i] - 1


@kernel
def _walk_rows(start: Indices, neighbours: Indices, parent: Ints, seen: Ints, cursor: Ints, later: Indices) -> None:
    """Row k has an entry at i if k is on the way up the tree from a neighbour of i. Count or record them."""
    for i in range(len(parent)):
        for p in range(start[i], start[i + 1]):
            k = np.int64(neighbours[p])
            while k < i and seen[k] != i:
                seen[k] = i
                if len(later):
                    later[cursor[k]] = i
                cursor[k] += 1
                k = parent[k]


@kernel
def _find_runs(start: Ints, later: Indices, run: Ints) -> None:
    for i in range(len(run)):
        p = max(start[i + 1] - 1, start[i])
        while p > start[i] and later[p - 1] + 1 == later[p]:
            p -= 1
        run[i] = p
