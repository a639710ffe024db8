"""The elimination order of a network and the pattern of its factors. Neither depends on β."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.sparse.linalg import spilu

from rspcore.arrays import Ints
from rspcore.engine.arithmetic.jit import inline, kernel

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


def elimination_order(n: int, tail: Ints, head: Ints, groups: Ints | None = None) -> Ints:
    """Nodes in minimum-degree order, with every subtree of the elimination tree kept together for the cache.

    Given `groups`, it is those that are ordered, and each one's nodes go together. The nodes of group −1 go first.
    """
    if len(tail) == 0 or len(tail) > n * n // 8:
        return np.arange(n)
    if groups is None:
        position = _minimum_degree(n, tail, head)
    else:
        groups = groups.astype(np.int32)
        one, other = groups[tail], groups[head]
        between = (one != other) & (one >= 0) & (other >= 0)
        of_group = np.append(_minimum_degree(int(groups.max()) + 1, one[between], other[between]), -1)
        position = np.empty(n, np.int64)
        position[np.argsort(of_group[groups], kind="stable")] = np.arange(n)
    postorder, parent = np.empty(n, np.int64), _tree(n, position[tail], position[head]).parent
    _postorder(parent, np.ones(n + 1, np.int64), np.zeros(n + 1, np.int64), postorder)
    return np.argsort(postorder[position])


def fill_counts(n: int, tail: Ints, head: Ints) -> Ints:
    """The number of entries in each row of U, for nodes numbered in elimination order."""
    counts = np.zeros(n, np.int64)
    _walk_rows(*_tree(n, tail, head), np.full(n, -1), counts, np.empty(0, np.int32))
    return counts


def pattern(tail: Ints, head: Ints, counts: Ints) -> Pattern:
    n = len(counts)
    start = np.concatenate([[0], np.cumsum(counts)])
    later = np.empty(start[-1], np.int32)
    _walk_rows(*_tree(n, tail, head), np.full(n, -1), start[:-1].copy(), later)
    run, earlier = np.empty(n, np.int64), np.empty_like(later)
    earlier_start = np.zeros(n + 2, np.int64)
    _complete(start, later, run, earlier_start, earlier)
    return Pattern(start, later, run, earlier_start[:-1], earlier)


def _minimum_degree(n: int, tail: Ints, head: Ints) -> Ints:
    """The position of each node."""
    ends = tail.astype(np.int32, copy=False), head.astype(np.int32, copy=False)
    graph = sp.csc_array((np.ones(len(tail), bool), ends), shape=(n, n))
    graph = graph + graph.T
    matrix = sp.diags_array(np.diff(graph.indptr) + 1.0, format="csc") - graph.astype(np.float64)
    # SciPy has no call for the order alone. An incomplete factorisation that drops everything comes closest.
    factors = spilu(
        matrix,
        drop_tol=1.0,
        fill_factor=1.0,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True, "PanelSize": 1},
    )
    return np.asarray(factors.perm_c, np.int64)


class _Tree(NamedTuple):
    """The earlier neighbours of node i are `neighbours[start[i]:start[i + 1]]`, in any order and with repeats."""

    start: Ints
    neighbours: Indices
    parent: Ints


def _tree(n: int, tail: Ints, head: Ints) -> _Tree:
    start, neighbours, parent = np.zeros(n + 2, np.int64), np.empty(len(tail), np.int32), np.full(n, n)
    _find_parents(tail, head, start, neighbours, np.full(n, n), parent)
    return _Tree(start, neighbours, parent)


@inline
def _accumulate(start: Ints) -> None:
    """For a counting sort, from counts at key + 2. Putting each item at `start[key + 1]` raises it to the starts."""
    for k in range(2, len(start)):
        start[k] += start[k - 1]


@kernel
def _find_parents(tail: Ints, head: Ints, start: Ints, neighbours: Indices, ancestor: Ints, parent: Ints) -> None:
    """Fill a `_Tree`, by path compression. Roots get the parent n."""
    n = len(parent)
    for p in range(len(tail)):
        start[max(tail[p], head[p]) + 2] += 1
    _accumulate(start)
    for p in range(len(tail)):
        high = max(tail[p], head[p])
        neighbours[start[high + 1]] = min(tail[p], head[p])
        start[high + 1] += 1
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
def _walk_rows(start: Ints, neighbours: Indices, parent: Ints, seen: Ints, cursor: Ints, later: Indices) -> None:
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
def _complete(start: Ints, later: Indices, run: Ints, earlier_start: Ints, earlier: Indices) -> None:
    """Fill the last three fields of a `Pattern`."""
    for j in later:
        earlier_start[j + 2] += 1
    _accumulate(earlier_start)
    for i in range(len(run)):
        for j in later[start[i] : start[i + 1]]:
            earlier[earlier_start[j + 1]] = i
            earlier_start[j + 1] += 1
        p = max(start[i + 1] - 1, start[i])
        while p > start[i] and later[p - 1] + 1 == later[p]:
            p -= 1
        run[i] = p
