"""Streets as the eye follows them, whatever they are called."""

from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from rspcore.arrays import Ints
from rspcore.network import Network
from rspcore.places.headings import headings, turn
from rspcore.places.layout import link_shapes
from rspcore.places.links import two_way_streets

#: In right angles.
_STRAIGHT_ON = 1 / 3
# A node with more links than this is a hub of some other kind of network, and no junction.
_MOST_ARMS = 12

_strokes: WeakKeyDictionary[Network, Ints] = WeakKeyDictionary()


def strokes(network: Network) -> Ints:
    """A number for each link, shared by links that are each other's straightest continuation, within 30°.

    Where only two meet, they continue each other at any angle. Without a map that is all that can be told.
    """
    if network not in _strokes:
        _strokes[network] = _followed(network)
    return _strokes[network]


def _followed(network: Network) -> Ints:
    pairs = two_way_streets(network)
    count = len(pairs.first)
    node = np.append(network.source[pairs.first], network.target[pairs.first])
    arms = np.bincount(node)[node]
    ends = np.flatnonzero(arms <= (_MOST_ARMS if network.geographic else 2))
    meeting = sp.csr_array((np.ones(len(ends)), (ends, node[ends])), shape=(2 * count, network.n_nodes))
    one, other = (meeting @ meeting.T).nonzero()
    one, other = one[one != other], other[one != other]
    bend = np.zeros(len(one))
    if network.geographic:
        leaving = headings(link_shapes(network).take(pairs.first)).both_ways().start
        bend = turn(leaving[one] + 2, leaving[other]) * (arms[one] > 2)
    order = np.argsort(-bend, kind="stable")
    order = order[bend[order] <= _STRAIGHT_ON]
    best = np.full(2 * count, -1)
    best[one[order]] = other[order]
    joined = np.flatnonzero((best >= 0) & (best[best] == np.arange(2 * count)))
    graph = sp.coo_array((np.ones(len(joined)), (joined % count, best[joined] % count)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1][pairs.of_link], np.int64)
