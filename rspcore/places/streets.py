"""Whole streets: the links that share a name and lie together."""

from collections import Counter
from dataclasses import dataclass
from itertools import groupby
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from rspcore.arrays import Floats, Ints
from rspcore.network import Network
from rspcore.places.globe import on_sphere
from rspcore.places.links import street_lengths

#: A street goes on across a gap of up to this many metres, such as a square, a roundabout or a railway.
_GAP = 500.0
COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")


@dataclass(frozen=True, eq=False)
class Streets:
    """`of_link` is each link's position in `labels`, which are distinct, or −1 for a link without a name.

    `lengths` is by link, and the two arcs of a two-way street have half each.
    """

    labels: tuple[str, ...]
    of_link: Ints
    lengths: Floats

    def links(self, street: int) -> Ints:
        return np.flatnonzero(self.of_link == street)


_streets: WeakKeyDictionary[Network, Streets] = WeakKeyDictionary()


def streets_of(network: Network) -> Streets:
    if network not in _streets:
        _streets[network] = _find(network)
    return _streets[network]


def plain(label: str) -> str:
    """A label without the case and the × that make it hard to type."""
    return " ".join(label.casefold().replace("×", " x ").split())


def _find(network: Network) -> Streets:
    keys = {label: plain(label) for label in dict.fromkeys(network.link_labels)}
    number = {key: k for k, key in enumerate(dict.fromkeys(filter(None, keys.values())))}
    name_of = np.array([number.get(keys[label], -1) for label in network.link_labels], np.int64)
    lengths = street_lengths(network)
    labels: list[str] = []
    of_link = np.full(network.n_links, -1)
    # Links that a plan added are left out, so that a street keeps its label under every plan.
    today = network.original or network
    ends = np.append(today.source, today.target), np.tile(np.arange(today.n_links), 2)
    links_at = csr_array((np.ones(len(ends[0]), bool), ends), (network.n_nodes, today.n_links))
    street = street_numbers(network, name_of)
    order = np.argsort(street, kind="stable")
    # The first piece holds the links without a name.
    pieces = np.split(order, np.flatnonzero(np.diff(street[order], prepend=-1)))[1:]
    for _, group in groupby(pieces, key=lambda part: name_of[part[0]]):
        parts = list(group)
        name = network.link_labels[min(part[0] for part in parts)]
        for k, part in enumerate(parts):
            of_link[part] = len(labels) + k
        labels += [name] if len(parts) == 1 else [f"{name} ({at})" for at in _told_apart(network, parts, links_at)]
    return Streets(tuple(labels), of_link, lengths)


def street_numbers(network: Network, name_of: Ints) -> Ints:
    """Given each link's name as a number or −1, its street. Without a map nothing is far apart, so a name is one."""
    from scipy.spatial import KDTree

    links, street = np.flatnonzero(name_of >= 0), name_of.copy()
    if len(links) and network.positions is not None and network.geographic:
        keys = name_of[links] * network.n_nodes + np.array([network.source[links], network.target[links]])
        pairs, ends = np.unique(keys, return_inverse=True)
        name, node = np.divmod(pairs, network.n_nodes)
        # One search serves all names, if each lies far from the others in a dimension of its own.
        points = np.column_stack([on_sphere(network.positions[node]), name * 100 * _GAP])
        near = KDTree(points, balanced_tree=False).query_pairs(_GAP, output_type="ndarray")
        tails, heads = np.hstack([ends.reshape(2, -1), near.T])
        graph = coo_array((np.ones(len(tails), bool), (tails, heads)), (len(pairs),) * 2)
        street[links] = connected_components(graph, False)[1][ends.reshape(2, -1)[0]]
    return street


def _told_apart(network: Network, parts: list[Ints], links_at: csr_array) -> list[str]:
    """Where each part lies among the others, and a street that it meets."""
    assert network.positions is not None
    centres = np.array([network.positions[network.source[part]].mean(axis=0) for part in parts])
    east, north = ((centres - centres.mean(axis=0)) * (np.cos(np.radians(centres[0, 1])), 1)).T
    sides = np.rint(np.arctan2(north, east) / (np.pi / 4)).astype(int) % 8
    texts = [COMPASS[side] + _crossing(network, part, links_at) for side, part in zip(sides, parts, strict=True)]
    return [f"{text}, {texts[: k + 1].count(text)}" if texts.count(text) > 1 else text for k, text in enumerate(texts)]


def _crossing(network: Network, part: Ints, links_at: csr_array) -> str:
    labels, starts = (network.original or network).link_labels, links_at.indptr
    nodes = {*network.source[part].tolist(), *network.target[part].tolist()}
    touching = {link for node in nodes for link in links_at.indices[starts[node] : starts[node + 1]].tolist()}
    met = Counter(labels[link] for link in touching)
    own = plain(network.link_labels[part[0]])
    others = sorted((-count, name) for name, count in met.items() if plain(name) not in ("", own))
    return f", at {others[0][1]}" if others else ""
