"""The place that trips are asked to pass: links, nodes, streets and areas."""

from collections.abc import Hashable
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.arrays import Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.areas import area_weights
from rspcore.places.finding import find_links, hint, id_pairs, named_node, nearest_node, node_with_id
from rspcore.places.labels import nearby_name
from rspcore.settings import kinds, text_of


class Place(NamedTuple):
    """A trip passes it by taking any of its `links`. Those of the nodes `inside` its areas are among them."""

    name: str
    links: Mask
    inside: Mask
    #: The nodes that were named one by one. All their links are among ours too.
    nodes: Mask

    @property
    def is_area(self) -> bool:
        return bool(self.inside.any())


# A page states its study anew with every request, and finding a name reads every label.
_latest: WeakKeyDictionary[Network, tuple[tuple[Hashable, ...], Place]] = WeakKeyDictionary()


def find_place(network: Network, names: tuple[Hashable, ...], *, strict: bool = True) -> Place:
    """All that is named, together. Unless `strict`, a name that means nothing here is a place without links."""
    if (known := _latest.get(network)) is not None and known[0] == names:
        return known[1]
    found = True
    links, (inside, nodes), words = np.zeros(network.n_links, bool), np.zeros((2, network.n_nodes), bool), []
    for name in names:
        try:
            words.append(_mark(network, name, links, inside, nodes))
        except InputError:
            if strict:
                raise
            found = False
            words.append(f"the link {text_of(name)}")
    links |= (inside | nodes)[network.source] | (inside | nodes)[network.target]
    words = list(dict.fromkeys(words))
    name = " or ".join(words) if len(words) <= 3 else f"{words[0]} or one of {len(words) - 1} other places"
    place = Place(name, links, inside, nodes)
    if found:
        _latest[network] = names, place
    return place


def _mark(network: Network, name: Hashable, links: Mask, inside: Mask, nodes: Mask) -> str:
    """Returns what a sentence calls it. As for a closure, a node's id comes first, and its label after streets."""
    is_id = node_with_id(network, name) is not None
    if not is_id and not any(id_pairs(network, name)) and (corners := _corners(name)):
        inside |= area_weights(network, [corners]) > 0
        return "the area"
    if not is_id and (found := find_links(network, name)):
        links[found] = True
        label = network.link_labels[found[0]]
        if label and text_of(name).casefold().strip().startswith(label.casefold()):
            return label if len(text_of(name).strip()) == len(label) else text_of(name)
        return f"the link {text_of(name)}" + (f" ({label})" if label else "")
    node = named_node(network, name)
    if node is None and (node := nearest_node(network, text_of(name))) is None:
        similar = hint(network, name, (*network.link_labels, *network.labels))
        raise InputError(
            f"Cannot find the trips that pass {text_of(name)!r}: it is no node, street name, pair of ids A,B "
            f"or area W,S,E,N{similar}."
        )
    nodes[node] = True
    label = nearby_name(network, node, False)
    return f"node {network.nodes[node]}" + (f" ({label})" if label and label != str(network.nodes[node]) else "")


def _corners(name: Hashable) -> tuple[float, ...]:
    """Empty if it is no area."""
    try:
        return tuple(kinds.AREA.read(name))
    except InputError:
        return ()
