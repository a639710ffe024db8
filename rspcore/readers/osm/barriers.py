"""Barriers. Every street that reaches one ends there, at a node of its own."""

from collections import Counter
from collections.abc import Collection

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.readers.assembly.pieces import MISSING

#: Added to a barrier's id for each further side of it. OpenStreetMap's own ids are some fifty times smaller.
SIDE = 10**12


def split(
    barriers: Collection[int], ids: Ints, positions: Floats, vertex: Ints, line: Ints
) -> tuple[Ints, Floats, Ints, Ints]:
    """The arrays of `Ways.resolve`, with a gap in each line at each barrier and a new node for each further side."""
    at = np.flatnonzero(np.isin(vertex, np.flatnonzero(np.isin(ids, list(barriers)))))
    sides: Counter[int] = Counter()
    copies: list[tuple[int, int]] = []

    def end(k: int, neighbour: int) -> int:
        own = int(vertex[k])
        if not 0 <= neighbour < len(line) or line[neighbour] != line[k] or vertex[neighbour] in (own, MISSING):
            return MISSING
        sides[own] += 1
        if sides[own] == 1:
            return own
        copies.append((own, sides[own] - 1))
        return len(ids) + len(copies) - 1

    gaps = np.array([(end(k, k - 1), MISSING, end(k, k + 1)) for k in at.tolist()], dtype=np.int64).reshape(-1, 3)
    repeats = np.ones(len(vertex), dtype=np.int64)
    repeats[at] = 3
    cut = np.repeat(vertex, repeats)
    cut[np.repeat(repeats == 3, repeats)] = gaps.ravel()
    original, side = np.array(copies, dtype=np.int64).reshape(-1, 2).T
    return (
        np.concatenate([ids, ids[original] + side * SIDE]),
        np.concatenate([positions, positions[original]]),
        cut,
        np.repeat(line, repeats),
    )
