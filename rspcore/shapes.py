"""Many polylines in two flat arrays."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rspcore.arrays import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Shapes:
    """Polyline k is `points[offsets[k]:offsets[k + 1]]`, in rows of (x, y) or (lon, lat)."""

    offsets: Ints
    points: Floats

    @classmethod
    def from_lines(cls, lines: Iterable[ArrayLike]) -> "Shapes":
        parts = [np.asarray(line, dtype=np.float64).reshape(-1, 2) for line in lines]
        offsets = np.cumsum([0, *map(len, parts)], dtype=np.int64)
        return cls(offsets, np.concatenate(parts) if parts else np.empty((0, 2)))

    @classmethod
    def straight(cls, starts: Floats, ends: Floats) -> "Shapes":
        offsets = np.arange(0, 2 * len(starts) + 1, 2, dtype=np.int64)
        return cls(offsets, np.stack([starts, ends], axis=1).reshape(-1, 2))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, k: int) -> Floats:
        return self.points[self.offsets[k] : self.offsets[k + 1]]

    def take(self, which: Ints) -> "Shapes":
        """The polylines at the given positions, in that order."""
        sizes = np.diff(self.offsets)[which]
        offsets = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)
        rows = np.repeat(self.offsets[which] - offsets[:-1], sizes) + np.arange(offsets[-1])
        return Shapes(offsets, self.points[rows])

    def turned(self, which: Mask) -> "Shapes":
        """The same lines, with the chosen ones running backwards."""
        sizes, rows = np.diff(self.offsets), np.arange(len(self.points))
        mirrored = np.repeat(self.offsets[:-1] + self.offsets[1:] - 1, sizes) - rows
        return Shapes(self.offsets, self.points[np.where(np.repeat(which, sizes), mirrored, rows)])

    def followed_by(self, others: "Shapes") -> "Shapes":
        offsets = np.concatenate([self.offsets, self.offsets[-1] + others.offsets[1:]])
        return Shapes(offsets, np.concatenate([self.points, others.points]))
