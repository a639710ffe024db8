"""Roads as a reader counts them: a street with its pavements and its other carriageway, or an unnamed run of links."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rspcore.arrays import Floats, Ints, Mask
from rspcore.network import Network
from rspcore.places.links import is_streets, link_lengths, two_way_streets
from rspcore.places.nearby import BESIDE, Lines, gazetteer
from rspcore.places.streets import plain, street_numbers, streets_of
from rspcore.places.strokes import strokes

#: In metres. A junction of paths this near a street is called by it, and so counts as on it.
_BY_STREET = 60.0
#: Junctions within so many metres are one crossing, as where a street meets both carriageways of another.
_CROSSING, _MOST_AT_CROSSING = 30.0, 8


class _Roads(NamedTuple):
    of_link: Ints
    #: For each node, the street that it is by, or −1.
    by_node: Ints
    #: For each node, a row of those of the same crossing, filled up with itself.
    crossing: Ints
    landmarks: Mask


_roads: WeakKeyDictionary[Network, _Roads] = WeakKeyDictionary()


def roads(network: Network, order: Ints, links: bool) -> Ints:
    """A number for every node or link, shared by those of one road. In a graph each is its own.

    A junction is on several roads. It counts for the one along which its neighbours come earliest in `order`.
    """
    if is_streets(network):
        return _found(network).of_link if links else _of_nodes(network, order)
    if links and network.cost_unit:  # A road model without a map still has its street names.
        streets = streets_of(network)
        return np.where(streets.of_link < 0, len(streets.labels) + np.arange(network.n_links), streets.of_link)
    return np.arange(network.n_links if links else network.n_nodes)


def _found(network: Network) -> _Roads:
    if network not in _roads:
        known = gazetteer(network)
        # The last entry answers for the link −1.
        street = np.append(street_numbers(network, known.of_link), -1)
        road, unnamed = street[:-1].copy(), np.flatnonzero(known.of_link < 0)
        road[unnamed] = street[known.lines.beside(network, unnamed)]
        if len(rest := np.flatnonzero(road < 0)):
            road[rest] = _crossed(network, rest, street)
        landmarks = _landmarks(network, known.names)
        routes = np.flatnonzero((known.of_link < 0) & landmarks[network.source] & landmarks[network.target])
        road[routes] = street.max() + 1 + np.arange(len(routes))
        if len(rest := np.flatnonzero(road < 0)):
            road[rest] = road.max() + 1 + _runs(network, rest)
        by_node = street[known.lines.nearest(known.points, _BY_STREET)]
        _roads[network] = _Roads(road, by_node, _crossings(known.points), landmarks)
    return _roads[network]


def _landmarks(network: Network, names: list[str]) -> Mask:
    """The nodes that are not called after streets, such as stations. No road stands for them."""
    streets = {"", *map(plain, names)}
    single = (label for label in set(network.labels) if " × " not in label and not label.startswith("near "))
    own = {label for label in single if plain(label) not in streets}
    return np.array([label in own for label in network.labels], bool)


def _crossings(points: Floats) -> Ints:
    from scipy.spatial import KDTree

    metres, near = KDTree(points, balanced_tree=False).query(points, _MOST_AT_CROSSING, distance_upper_bound=_CROSSING)
    return np.where(np.isfinite(metres), near, np.arange(len(points))[:, None]).astype(np.int32)


def _crossed(network: Network, links: Ints, street: Ints) -> Ints:
    """For a crossing, or the step from the pavement to the kerb, the street that it belongs to; for others −1.

    A short link that goes straight on into an unnamed road is part of that road instead.
    """
    known, short = gazetteer(network), link_lengths(network)[links] < 2 * BESIDE
    ends = network.source[links[short]], network.target[links[short]]
    found = np.full(len(links), -1)
    found[short] = np.minimum(*(street[known.lines.nearest(known.points[end], BESIDE)] for end in ends))
    run, _ = _straight_on(network, links)
    return np.where(np.isin(run, run[found < 0]), -1, found)


def _straight_on(network: Network, links: Ints) -> tuple[Ints, int]:
    """A number for each link, shared by those that go straight on from each other, and how many there are."""
    stroke = strokes(network)[links] * network.n_nodes
    ends = np.unique([stroke + network.source[links], stroke + network.target[links]], return_inverse=True)[1]
    tails, heads = ends.reshape(2, -1)
    count, part = connected_components(coo_array((np.ones(len(links)), (tails, heads)), (ends.max() + 1,) * 2), False)
    return part[tails].astype(np.int64), count


def _runs(network: Network, links: Ints) -> Ints:
    """Links that go straight on from each other are a run, and one that lies mostly beside a longer one joins that."""
    (run, count), metres = _straight_on(network, links), link_lengths(network)[links]
    of_link = np.full(network.n_links, -1)
    of_link[links] = run
    other = Lines(network, links).beside(network, links, of_link)
    beside = other >= 0
    shared = coo_array((metres[beside], (run[beside], of_link[other[beside]])), (count, count))
    shared.sum_duplicates()
    length = np.bincount(run, metres, count)
    place = np.argsort(np.argsort(length, kind="stable"))
    joins = (shared.data > length[shared.row] / 2) & (place[shared.col] > place[shared.row])
    host = np.arange(count)
    host[shared.row[joins]] = shared.col[joins]
    return np.asarray(host[host][run])


def _of_nodes(network: Network, order: Ints) -> Ints:
    found, first = _found(network), two_way_streets(network).first
    merit = np.zeros(network.n_nodes)
    merit[order] = 1 / np.sqrt(np.arange(1, len(order) + 1))
    ends = network.source[first], network.target[first]
    count = int(found.of_link.max()) + 1
    arm = np.concatenate(ends) * count + np.tile(found.of_link[first], 2)
    pairs, pair = np.unique(arm, return_inverse=True)
    node, road = np.divmod(pairs, count)
    claim = np.bincount(pair, merit[np.concatenate(ends[::-1])])
    # A junction's name has only the streets that meet there, so those come before any beside which a path runs.
    meets = np.bincount(pair, np.tile(gazetteer(network).of_link[first] >= 0, 2)) > 0
    best = np.lexsort((claim, meets, node))
    best = best[np.diff(node[best], append=-1) != 0]
    nodes = np.arange(network.n_nodes)
    result = count + nodes
    by = found.by_node[node[best]]
    result[node[best]] = np.where(meets[best] | (by < 0), road[best], by)
    result = result[found.crossing[nodes, merit[found.crossing].argmax(axis=1)]]
    return np.where(found.landmarks, count + nodes, result)
