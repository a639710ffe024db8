"""Facts about links that follow from the network: their lengths, and which two arcs are one street."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.network import Network
from rspcore.places.globe import great_circle_lengths
from rspcore.places.layout import layout, link_shapes


class TwoWay(NamedTuple):
    """Street k is the arcs `first[k]` and `second[k]`, which are the same if it has only one.

    `network` has the first arcs alone, for drawing; it is None where every link is a street of its own.
    """

    first: Ints
    second: Ints
    of_link: Ints
    network: Network | None


# The median link of a map of streets is shorter than this, and that of railways or airlines is longer.
_BLOCK_METRES = 500.0

_are_streets: WeakKeyDictionary[Network, bool] = WeakKeyDictionary()
_two_way: WeakKeyDictionary[Network, TwoWay] = WeakKeyDictionary()
_opposites: WeakKeyDictionary[Network, Ints] = WeakKeyDictionary()


def link_metres(network: Network) -> Floats | None:
    """The length of each link on the ground, or None where that is unknown."""
    if network.metres is not None:
        return network.metres
    if network.cost_unit == "m":
        return network.cost
    return great_circle_lengths(link_shapes(network)) if network.geographic and network.n_links else None


def is_streets(network: Network) -> bool:
    """Whether it is a map of streets, and no other kind of graph."""
    if network not in _are_streets:
        metres = link_metres(network) if network.geographic and network.n_links else None
        _are_streets[network] = metres is not None and bool(network.cost_unit or np.median(metres) < _BLOCK_METRES)
    return _are_streets[network]


def link_lengths(network: Network) -> Floats:
    """In metres where that is known, and otherwise in cost."""
    metres = link_metres(network)
    return network.cost if metres is None else metres


def street_lengths(network: Network) -> Floats:
    """`link_lengths`, in which the two arcs of a two-way street have half each."""
    return link_lengths(network) / np.where(opposite_links(network) >= 0, 2, 1)


def frontage(network: Network) -> Floats:
    """Half the length of the streets at each node. A plan does not change it: people still live on a closed link."""
    ends = np.concatenate([network.source, network.target])
    return np.asarray(np.bincount(ends, np.tile(street_lengths(network) / 2, 2), network.n_nodes), np.float64)


def metres_per_cost(network: Network) -> float | None:
    """How far one unit of cost goes on the median link: for seconds, the usual speed. None if nothing tells."""
    if network.cost_unit == "m":
        return 1.0
    metres = link_metres(network)
    if metres is not None and (known := (metres > 0) & (network.cost > 0)).any():
        return float(np.median(metres[known] / network.cost[known]))
    return None


def two_way_streets(network: Network) -> TwoWay:
    if network not in _two_way:
        opposite, links = opposite_links(network), np.arange(network.n_links)
        other = np.where(opposite < 0, links, opposite)
        first, of_link = np.unique(np.minimum(links, other), return_inverse=True)
        joined = None
        if len(first) < len(links):
            # It is drawn where the network is, but naming that as its original would keep the key alive.
            joined = network.taking_links(first, original=network.original, positions=layout(network))
        _two_way[network] = TwoWay(first, other[first], of_link, joined)
    return _two_way[network]


def opposite_links(network: Network) -> Ints:
    """For each arc of a directed network, the arc that runs back along the same street; otherwise −1.

    Two arcs are one street if they join the same nodes in opposite directions by the same course. Among several
    such, as where there are no shapes, the cheapest pair off first.
    """
    if network not in _opposites:
        _opposites[network] = _pair_off(network) if network.directed else np.full(network.n_links, -1)
    return _opposites[network]


def _pair_off(network: Network) -> Ints:
    back = network.source > network.target
    ends = np.sort([network.source, network.target], axis=0)
    street = np.unique(np.column_stack([*ends, _courses(network)]), axis=0, return_inverse=True)[1].ravel()
    order = np.lexsort((network.weight, network.cost, back, street))
    side = 2 * street[order] + back[order]
    place = np.arange(len(side)) - np.searchsorted(side, side)
    partner = np.searchsorted(side, side ^ 1) + place
    found = partner < np.searchsorted(side, side ^ 1, side="right")
    opposite = np.full(network.n_links, -1)
    opposite[order[found]] = order[partner[found]]
    return opposite


def _courses(network: Network) -> Ints:
    """Whole numbers that agree for a line and its reverse: its bounding box, in steps of about ten centimetres."""
    if network.shapes is None or not network.n_links:
        return np.zeros((network.n_links, 0), np.int64)
    points, starts = network.shapes.points, network.shapes.offsets[:-1]
    step = 1e-6 if network.geographic else 1e-6 * (float(np.ptp(points)) or 1.0)
    box = np.hstack([np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)])
    return np.asarray(np.rint(box / step), np.int64)
