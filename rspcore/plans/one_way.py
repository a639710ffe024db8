"""Which links a one-way order covers, and which way each then runs."""

from collections.abc import Hashable
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from rspcore.arrays import Ints
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.finding import hint, id_pairs, links_between, pieces_of, rejoined, street_links
from rspcore.places.layout import flat_layout
from rspcore.places.streets import streets_of
from rspcore.settings import text_of

HEADINGS = {"north": (0, 1), "east": (1, 0), "south": (0, -1), "west": (-1, 0)}


def one_way_links(network: Network, name: Hashable) -> dict[int, int]:
    """For each link that `name` covers, the node at which travellers enter it."""
    text = text_of(name)
    for tail, head, which in id_pairs(network, name):
        # Against a street that is one-way already, the order turns it round.
        if links := (links_between(network, tail, head) or links_between(network, head, tail))[which]:
            return dict.fromkeys(links, tail)
        if which == slice(None) and (stretch := _stretch(network, tail, head)):
            return stretch
        raise InputError(f"Cannot make {text!r} one-way: no link or named street joins those two nodes.")
    pieces = pieces_of(name)
    heading = HEADINGS.get(str(pieces[-1]).strip().lower())
    if heading and (links := street_links(network, text_of(rejoined(pieces[:-1])))):
        return _heading(network, np.array(links), heading)
    if street_links(network, text):
        raise InputError(
            f"Cannot make {text!r} one-way without a direction; add {', '.join(HEADINGS)}: '{text},north'."
        )
    raise InputError(
        f"Cannot make {text!r} one-way: it is no pair of ids A,B, nor a street and a heading"
        f"{hint(network, name, network.link_labels)}."
    )


def _stretch(network: Network, start: int, end: int) -> dict[int, int]:
    """The blocks of one named street from `start` to `end`."""
    streets = streets_of(network)
    here, there = (streets.of_link[(network.source == node) | (network.target == node)] for node in (start, end))
    for street in np.setdiff1d(np.intersect1d(here, there), -1).tolist():
        links = streets.links(street)
        before = dijkstra(_graph(network, links), directed=False, indices=start, return_predecessors=True)[1]
        if before[end] >= 0:
            path = [end]
            while path[-1] != start:
                path.append(int(before[path[-1]]))
            return {
                link: tail
                for head, tail in pairwise(path)
                for link in (*links_between(network, tail, head), *links_between(network, head, tail))
                if streets.of_link[link] == street
            }
    return {}


def _heading(network: Network, links: Ints, heading: tuple[int, int]) -> dict[int, int]:
    """Each piece runs away from its hindmost end, so that a street that winds stays passable."""
    along, graph = flat_layout(network) @ heading, _graph(network, links)
    source, target = network.source[links], network.target[links]
    nodes = np.union1d(source, target)
    distance = np.full(network.n_nodes, np.inf)
    # The ends of a piece come first: a bend may lie further back than either.
    neighbours = np.diff((graph + graph.T).tocsr().indptr)
    for node in nodes[np.lexsort((along[nodes], neighbours[nodes] > 1))].tolist():
        if distance[node] == np.inf:
            distance = np.minimum(distance, dijkstra(graph, directed=False, indices=node, unweighted=True))
    tails = np.where(distance[source] <= distance[target], source, target)
    return dict(zip(links.tolist(), tails.tolist(), strict=True))


def _graph(network: Network, links: Ints) -> csr_array:
    ends = network.source[links], network.target[links]
    return csr_array((network.cost[links] + 1e-300, ends), shape=(network.n_nodes,) * 2)
