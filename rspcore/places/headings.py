"""Which way links point on the ground, and how much they bend. Angles are counted in right angles."""

from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats
from rspcore.shapes import Shapes

#: Points nearer than this many degrees, a tenth of a millimetre, are one point: rounding would set their direction.
_SAME_POINT = 1e-9


class Headings(NamedTuple):
    """For each line, its bearing at its start and at its end, NaN if it has no length, and the sum of its bends."""

    start: Floats
    end: Floats
    bends: Floats

    def both_ways(self) -> "Headings":
        """The lines, followed by the same lines backwards."""
        return Headings(
            np.append(self.start, self.end + 2), np.append(self.end, self.start + 2), np.tile(self.bends, 2)
        )


def headings(shapes: Shapes) -> Headings:
    """Of lines in (lon, lat).

    A segment is straight in those coordinates, and has its bearing measured at each end. So a point put anywhere on
    it adds no bend.
    """
    line = np.repeat(np.arange(len(shapes)), np.diff(shapes.offsets))
    east, north = np.diff(shapes.points, axis=0).T
    east = east - 360 * np.round(east / 360)
    kept = np.flatnonzero((line[:-1] == line[1:]) & (np.hypot(east, north) > _SAME_POINT))
    line, across = line[kept], np.cos(np.radians(shapes.points[:, 1]))
    leaving, arriving = (np.arctan2(east[kept] * across[at], north[kept]) / (np.pi / 2) for at in (kept, kept + 1))

    start, end = np.full((2, len(shapes)), np.nan)
    first, last = np.diff(line, prepend=-1) > 0, np.diff(line, append=len(shapes)) > 0
    start[line[first]], end[line[last]] = leaving[first], arriving[last]
    bends = np.bincount(line[~first], turn(arriving[~last], leaving[~first]), len(shapes))
    return Headings(start, end, np.asarray(bends, np.float64))


def turn(before: Floats, after: Floats) -> Floats:
    """The angle between two bearings, from 0 to 2; 0 where either is unknown."""
    change = after - before
    return np.asarray(np.nan_to_num(np.abs(change - 4 * np.round(change / 4))))
