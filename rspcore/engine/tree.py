"""Finding a few nodes and their ancestors in the elimination tree, in time that does not grow with the rest."""

import numpy as np

from rspcore.arrays import Ints, Mask
from rspcore.engine.jit import inline, kernel
from rspcore.engine.ordering import Pattern


def subtree_starts(pattern: Pattern) -> Ints:
    """For each node i the lowest f such that f to i all descend from i. A scan that leaves out i goes on at f − 1."""
    first = np.arange(len(pattern.run))
    _find_starts(pattern, first)
    return first


@inline
def parent(pattern: Pattern, i: int) -> int:
    """A root is its own parent."""
    return int(np.int64(pattern.later[pattern.start[i]])) if pattern.start[i] < pattern.start[i + 1] else i


@kernel
def _find_starts(pattern: Pattern, first: Ints) -> None:
    for i in range(len(first)):
        while first[i] > 0 and first[i] <= parent(pattern, first[i] - 1) <= i:
            first[i] = first[first[i] - 1]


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
