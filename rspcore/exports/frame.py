"""The part of a network that a map shows."""

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.exports.look import View
from rspcore.network import Network
from rspcore.places.layout import flat_layout, layout, link_shapes, mercator
from rspcore.results.geometry import flat_shapes, middles
from rspcore.results.result import Result
from rspcore.results.scores import Trip


class Drawing:
    """A network's geometry on the page, within a frame from `low` to `high`.

    With `directions`, the two arcs of a street lie side by side and every arc has an arrow.
    """

    def __init__(self, network: Network, view: View | None = None, *, directions: bool = False) -> None:
        self.network, self.directions = network, directions and network.directed
        self.points, self.lines = flat_layout(network), flat_shapes(network, link_shapes(network))
        everything = np.concatenate([self.points if len(self.points) else np.zeros((1, 2)), self.lines.points])
        low, high = everything.min(axis=0), everything.max(axis=0)
        if view is None:
            margin = 0.05 * ((high - low).max() or 1.0)
            self.low, self.high = low - margin, high + margin
        else:
            corners = np.sort(np.reshape(view, (2, 2)).astype(np.float64), axis=0)
            self.low, self.high = mercator(corners) if network.geographic else corners
            if (self.low > high).any() or (self.high < low).any() or (self.low == self.high).any():
                raise InputError("The view holds none of the network; give its west, south, east and north.")

    @property
    def aspect(self) -> float:
        """Width over height."""
        width, height = self.high - self.low
        return float(width / height)

    def shows(self, points: Floats) -> Ints:
        """The positions of the points that lie in the frame."""
        return np.flatnonzero(((points >= self.low) & (points <= self.high)).all(axis=1))

    def anchor(self, position: int, *, links: bool) -> Floats:
        """Where to point at a node or a link."""
        return np.asarray(middles(self.lines.take(np.array([position])))[0] if links else self.points[position])


def trip_view(result: Result) -> View | None:
    """A frame round the places where a trip goes, which in a large city would otherwise be a speck."""
    if not isinstance(result, Trip) or not result.network.geographic:
        return None
    network = result.network
    points = layout(network)
    ends = [network.position_of(result.origin), network.position_of(result.destination)]
    used = np.concatenate([points[ends], points[result.nodes > 0.01 * result.nodes.max()]])
    margin = 0.25 * np.ptp(used, axis=0).max()
    if not 0 < 2 * np.ptp(used, axis=0).max() < np.ptp(points, axis=0).max():
        return None
    (west, south), (east, north) = used.min(axis=0) - margin, used.max(axis=0) + margin
    return west, south, east, north
