"""A network in the plane of its map, and the part of it that a map shows."""

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.layout import flat_layout, link_shapes, mercator
from rspcore.places.links import two_way_streets
from rspcore.results.maps.style import sizes
from rspcore.shapes import Shapes

View = tuple[float, float, float, float]


class Drawing:
    """The `points` and `lines` of a network, which reach as far as `bounds`, and a frame from `low` to `high`.

    `spacing` is the usual distance between nodes, by which one of the `sizes` is chosen.
    """

    def __init__(self, network: Network, view: View | None = None) -> None:
        self.network, self.points = network, flat_layout(network)
        self.lines = flat_shapes(network, link_shapes(network))
        self.backdrop = flat_shapes(network, network.backdrop or Shapes.from_lines([]))
        everything = np.concatenate([self.points if len(self.points) else np.zeros((1, 2)), self.lines.points])
        low, high = self.bounds = everything.min(axis=0), everything.max(axis=0)
        self.extent = float((high - low).max()) or (0.01 if network.geographic else 1.0)
        if view is None:
            self.low, self.high = low - self.extent / 20, high + self.extent / 20
        else:
            corners = np.sort(np.reshape(view, (2, 2)).astype(np.float64), axis=0)
            self.low, self.high = mercator(corners) if network.geographic else corners
            if (self.low > high).any() or (self.high < low).any() or (self.low == self.high).any():
                raise InputError("The view holds none of the network; give its west, south, east and north.")
        # The middle half of the nodes along each axis says how crowded it is where most of them are.
        count = max(network.n_nodes, 1)
        core = np.maximum(np.ptp(np.percentile(everything[:count], [25, 75], axis=0), axis=0), self.extent / 50)
        self.spacing = float(2 * np.sqrt(core.prod() / count))
        self.sizes = sizes(max(len(two_way_streets(network).first), 1) / count, geographic=network.geographic)

    @property
    def aspect(self) -> float:
        """Width over height."""
        width, height = self.high - self.low
        return float(width / height)

    def shows(self, points: Floats) -> Ints:
        """The positions of the points that lie in the frame."""
        return np.flatnonzero(((points >= self.low) & (points <= self.high)).all(axis=1))


def flat_shapes(network: Network, shapes: Shapes) -> Shapes:
    """Lines of this network in the plane of its `flat_layout`."""
    return Shapes(shapes.offsets, mercator(shapes.points)) if network.geographic else shapes


def broken(shapes: Shapes) -> Floats:
    """All the points, with a row of NaN after each line."""
    return np.insert(shapes.points, shapes.offsets[1:], np.nan, axis=0)


def middles(shapes: Shapes) -> Floats:
    """A point on each line, halfway by its number of points."""
    first, last = shapes.offsets[:-1], shapes.offsets[1:] - 1
    return np.asarray((shapes.points[(first + last) // 2] + shapes.points[(first + last + 1) // 2]) / 2)
