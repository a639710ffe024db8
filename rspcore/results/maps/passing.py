"""What a map marks for the trips that pass a place: the place, and where they start and end."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rspcore.arrays import Floats
from rspcore.network import Network
from rspcore.places.layout import flat_layout
from rspcore.places.links import two_way_streets
from rspcore.places.passed import Place

#: Trips' ends are gathered in squares, of which this many go across the network.
_SQUARES = 14
#: The sizes of the largest sign and of the smallest that is drawn.
_LARGEST, _SMALLEST = 1.5, 0.4


def place_links(network: Network, place: Place) -> list[int]:
    """The links to outline, a two-way one by its first arc. Those that only lead to an area would blur its edge."""
    tail, head, pairs = place.inside[network.source], place.inside[network.target], two_way_streets(network)
    links = np.flatnonzero(place.links & ~((tail != head) & (tail & head).any()))
    return [int(link) for link in np.unique(pairs.first[pairs.of_link[links]])]


def end_signs(network: Network, trips: Mapping[str, Floats]) -> dict[str, list[Any]]:
    """For each kind of ends, pairs of a node and the size of the sign there. Its area is as its trips."""
    found = {name: _gathered(network, by_node) for name, by_node in trips.items() if by_node.any()}
    most = max((amount for each in found.values() for _, amount in each), default=1.0)
    return {
        name: [
            [node, size] for node, amount in each if (size := round(_LARGEST * (amount / most) ** 0.5, 2)) >= _SMALLEST
        ]
        for name, each in found.items()
    }


def _gathered(network: Network, trips: Floats) -> list[tuple[int, float]]:
    """For each square, the node that is nearest to the middle of its trips, and their sum."""
    points, nodes = flat_layout(network), np.flatnonzero(trips)
    side = float(np.ptp(np.percentile(points, [2, 98], axis=0), axis=0).max()) / _SQUARES or 1.0
    square = np.unique(points[nodes] // side, axis=0, return_inverse=True)[1].ravel()
    sums = np.bincount(square, trips[nodes])
    middles = np.column_stack([np.bincount(square, trips[nodes] * each) / sums for each in points[nodes].T])
    order = np.lexsort((np.hypot(*(points[nodes] - middles[square]).T), square))
    nearest = nodes[order[np.flatnonzero(np.diff(square[order], prepend=-1))]]
    return list(zip(nearest.tolist(), sums.tolist(), strict=True))
