"""Lists for people, which give a road once: by its best place, and by the stretch that is about as good."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rspcore.arrays import Floats, Ints
from rspcore.network import Network
from rspcore.places.links import is_streets
from rspcore.places.naming import Name, name_of
from rspcore.places.nearby import BESIDE, gazetteer
from rspcore.places.roads import roads
from rspcore.results.tables import settled

#: A stretch goes on while its values are within this factor of the best.
_ALIKE = 1.5


class Stretch(NamedTuple):
    """A row of a list. Its figure is that of `position`, which is the first of the `members`."""

    position: int
    members: Ints
    name: Name


class ByRoad:
    """The nodes or links in `order`, road by road. `firsts` has the best of each road, in that order.

    `values` are by position. Where they have both signs, what rises and what falls on a road are listed apart.
    """

    def __init__(self, network: Network, order: Ints, links: bool, values: Floats | None = None) -> None:
        self._network, self.links, self._values = network, links, values
        order = order if values is None else settled(order, values)
        self._road = 2 * roads(network, order, links) + (0 if values is None else values < 0)
        places = np.argsort(self._road[order], kind="stable")
        self._sorted = order[places]
        self._sorted_roads = self._road[self._sorted]
        self.firsts: Ints = order[np.sort(places[np.diff(self._sorted_roads, prepend=-1) > 0])]

    def with_it(self, position: int) -> Ints:
        """All that are listed on the road of a node or link, best first."""
        road = self._road[position]
        return np.asarray(self._sorted[slice(*np.searchsorted(self._sorted_roads, [road, road + 1]))])

    def stretch(self, position: int) -> Stretch:
        members = self.alike(position)
        return Stretch(position, members, name_of(self._network, members, self.links))

    def alike(self, position: int) -> Ints:
        """The part of its road round a node or link in which the values are like its own."""
        others = self.with_it(position)
        others = others[others != position]
        if self._values is not None:
            sizes, size = np.abs(self._values[others]), abs(self._values[position])
            others = others[(sizes * _ALIKE >= size) & (sizes <= size * _ALIKE)]
        members = np.append(position, others)
        return self._joined(members) if len(others) and is_streets(self._network) else members

    def _joined(self, members: Ints) -> Ints:
        """Those that hang together with the first, by links or across the width of the road."""
        from scipy.spatial import KDTree

        network = self._network
        if self.links:
            nodes, ends = np.unique([network.source[members], network.target[members]], return_inverse=True)
            pairs = ends.reshape(2, -1)
            own = pairs[0]
        else:
            nodes, own = np.unique(members, return_inverse=True)
            among = np.zeros(network.n_nodes, bool)
            among[nodes] = True
            inside = among[network.source] & among[network.target]
            pairs = np.searchsorted(nodes, [network.source[inside], network.target[inside]])
        near = KDTree(gazetteer(network).points[nodes]).query_pairs(BESIDE, output_type="ndarray")
        tails, heads = np.hstack([pairs, near.T])
        part = connected_components(coo_array((np.ones(len(tails)), (tails, heads)), (len(nodes),) * 2), False)[1]
        return np.asarray(members[part[own] == part[own[0]]])


def stretches(
    network: Network, order: Ints | list[int], links: bool, values: Floats | None = None
) -> Iterator[Stretch]:
    """A row for each road in `order`, best first; each is worked out when it is asked for. No two read alike."""
    by_road, seen = ByRoad(network, np.asarray(order, np.int64), links, values), set()
    for position in by_road.firsts.tolist():
        found = by_road.stretch(position)
        said = found.name, values is not None and values[position] < 0
        # In a graph, two nodes of one label are still two things.
        if said not in seen or not is_streets(network):
            seen.add(said)
            yield found


def stretches_among(network: Network, links: Ints | list[int]) -> list[Stretch]:
    """Some links, such as those that a plan closes, as stretches that together hold them all."""
    left, found = np.asarray(links, np.int64), []
    while len(left):
        found.append(ByRoad(network, left, True).stretch(int(left[0])))
        left = left[~np.isin(left, found[-1].members)]
    return found
