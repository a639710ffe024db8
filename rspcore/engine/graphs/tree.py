"""Finding a few nodes and their ancestors in the elimination tree, in time that does not grow with the rest."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import inline, kernel
from rspcore.engine.graphs.ordering import Pattern

_own = threading.local()


def scratch(n: int) -> tuple[Ints, Floats]:
    """This thread's room for a scan, until it next asks. Clearing fresh pages would take longer than a local scan."""
    if len(getattr(_own, "values", ())) < n:
        _own.nodes, _own.values = np.empty(n, np.int64), np.empty(n)
    return _own.nodes, _own.values


@contextmanager
def no_marks(first: Ints) -> Iterator[Mask]:
    """This thread's empty mask, for nodes with their ancestors. Clearing a whole one would empty the CPU's cache."""
    marked = vars(_own).pop("marked", ())
    if len(marked) != len(first):
        marked = np.zeros(len(first), bool)
    yield marked
    unmark(first, marked)
    _own.marked = marked


def subtree_starts(pattern: Pattern) -> Ints:
    """For each node i the lowest f such that f to i all descend from i. A scan that leaves out i goes on at f − 1."""
    first = np.arange(len(pattern.run))
    _find_starts(pattern, np.ones(len(first), bool), first)
    return first


def cut_out(pattern: Pattern, inside: Mask) -> tuple[Pattern, Ints, Ints]:
    """The entries between the nodes inside: as a pattern for solves, its `subtree_starts`, and their former places.

    Nodes keep their numbers, and scans pass over those outside.
    """
    start, first = np.zeros(len(inside) + 1, np.int64), np.arange(len(inside))
    entries = np.empty(len(pattern.later), np.int64)
    _keep_entries(pattern, inside, start, entries)
    entries = entries[: start[-1]].copy()
    part = pattern._replace(start=start, later=pattern.later[entries])
    _find_starts(part, inside, first)
    return part, first, entries


@inline
def parent(pattern: Pattern, i: int) -> int:
    """A root is its own parent."""
    return int(np.int64(pattern.later[pattern.start[i]])) if pattern.start[i] < pattern.start[i + 1] else i


@kernel
def _find_starts(pattern: Pattern, inside: Mask, first: Ints) -> None:
    for i in range(len(first)):
        while first[i] > 0 and (not inside[first[i] - 1] or first[i] <= parent(pattern, first[i] - 1) <= i):
            first[i] = first[first[i] - 1]


@kernel
def _keep_entries(pattern: Pattern, inside: Mask, start: Ints, entries: Ints) -> None:
    count = 0
    for i in range(len(inside)):
        for p in range(pattern.start[i], pattern.start[i + 1] if inside[i] else 0):
            entries[count] = p
            count += inside[pattern.later[p]]
        start[i + 1] = count


@kernel
def with_ancestors(pattern: Pattern, first: Ints, nodes: Ints, marked: Mask, found: Ints) -> int:
    """Mark the nodes and their ancestors, list all that are marked in descending order, and count them."""
    for i in nodes:
        while not marked[i]:
            marked[i] = True
            i = parent(pattern, i)
    count, i = 0, len(first) - 1
    while i >= 0:
        if marked[i]:
            found[count] = i
            count += 1
        i = (i if marked[i] else first[i]) - 1
    return count


@kernel
def unmark(first: Ints, marked: Mask) -> None:
    """Clear a mask that holds the ancestors of all that it holds."""
    i = len(first) - 1
    while i >= 0:
        was, marked[i] = marked[i], False
        i = (i if was else first[i]) - 1
