"""Nodes, links and streets as people name them."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from difflib import get_close_matches
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.layout import METRES_A_DEGREE, layout
from rspcore.places.streets import plain, streets_of
from rspcore.settings import text_of

# A point further than this from every node is more likely lon,lat or another city than a place on this map.
_FARTHEST_SNAP = 2_000.0

_ids: WeakKeyDictionary[Network, dict[str, int]] = WeakKeyDictionary()
_pairs: WeakKeyDictionary[Network, dict[tuple[int, int], list[int]]] = WeakKeyDictionary()


def find_node(network: Network, text: Hashable) -> Hashable:
    """The node meant by an id, else by a label that only one node has, else by the nearest "lat,lon"."""
    position = named_node(network, text)
    if position is None:
        position = nearest_node(network, text_of(text))
    if position is None:
        raise InputError(f"The network has no node {text!r}{hint(network, text, network.labels)}.")
    return network.nodes[position]


def node_with_id(network: Network, name: Hashable) -> int | None:
    """The position of the node whose id is `name`, or reads the same as text."""
    if name in network.index:
        return network.index[name]
    if network not in _ids:
        _ids[network] = {str(node): position for position, node in enumerate(network.nodes)}
    return _ids[network].get(str(name), _ids[network].get(str(name).strip()))


def named_node(network: Network, name: Hashable) -> int | None:
    """The position of the node with this id, or with this label."""
    if (position := node_with_id(network, name)) is not None:
        return position
    matches = _labelled(network.labels, str(name))
    if len(matches) > 1:
        some = ", ".join(str(network.nodes[position]) for position in matches[:5])
        more = ", …" if len(matches) > 5 else ""
        raise InputError(f"{len(matches)} nodes are called {name!r}; give one of their ids: {some}{more}.")
    return matches[0] if matches else None


def nearest_node(network: Network, text: str) -> int | None:
    try:
        lat, lon = map(float, text.split(","))
    except ValueError:
        return None
    if not network.geographic or not network.n_nodes or not math.isfinite(lon + lat):
        return None
    east, north = (layout(network) - (lon, lat)).T
    metres = METRES_A_DEGREE * np.hypot(((east + 180) % 360 - 180) * math.cos(math.radians(lat)), north)
    if metres.min() > _FARTHEST_SNAP:
        raise InputError(f"The point {text} is far from every node; give LAT,LON (latitude first) on the network.")
    return int(metres.argmin())


def find_links(network: Network, name: Hashable) -> list[int]:
    """The links meant by `name`; none if it is neither a pair of ids nor a street.

    It is "A,B" for the links between two ids (from A to B, if directed); "A,B,2" for the second of parallel
    links; a link label, for every link that has it; or the label of one of several streets of a name.
    """
    for tail, head, which in id_pairs(network, name):
        if links := links_between(network, tail, head)[which]:
            return links
        order = ", in the direction of travel" if network.directed else ""
        raise InputError(f"There is no link {text_of(name)!r}; give the ids at the ends of one link{order}.")
    return street_links(network, text_of(name))


def street_links(network: Network, name: str) -> list[int]:
    if (links := _labelled(network.link_labels, name)) or not name.endswith(")"):
        return links
    streets = streets_of(network)
    return [link for street in _labelled(streets.labels, name) for link in streets.links(street).tolist()]


def id_pairs(network: Network, name: Hashable) -> Iterator[tuple[int, int, slice]]:
    """Each way to read "A,B" or "A,B,K": the two nodes, and which of the links between them."""
    parts = pieces_of(name)
    readings = [(parts, slice(None))]
    if (last := str(parts[-1])).isdecimal() and int(last) > 0:
        readings.append((parts[:-1], slice(int(last) - 1, int(last))))
    for pair, which in readings:
        for first, second in halves(pair):
            tail, head = node_with_id(network, first), node_with_id(network, second)
            if tail is not None and head is not None:
                yield tail, head, which


def pieces_of(name: Hashable) -> Sequence[Hashable]:
    """The members of a tuple, or a text cut at its commas."""
    return name if isinstance(name, tuple) and name else str(name).split(",")


def rejoined(pieces: Sequence[Hashable]) -> Hashable:
    return pieces[0] if len(pieces) == 1 else pieces if isinstance(pieces, tuple) else text_of(pieces)


def halves(pieces: Sequence[Hashable]) -> Iterator[tuple[Hashable, Hashable]]:
    """An id may have a comma of its own, so each comma is tried as the divider."""
    return ((rejoined(pieces[:cut]), rejoined(pieces[cut:])) for cut in range(1, len(pieces)))


def links_between(network: Network, tail: int, head: int) -> list[int]:
    """From `tail` to `head`, if the network is directed."""
    if network not in _pairs:
        pairs = defaultdict(list)
        for link, (start, end) in enumerate(zip(network.source.tolist(), network.target.tolist(), strict=True)):
            pairs[(start, end) if network.directed or start < end else (end, start)].append(link)
        _pairs[network] = dict(pairs)
    return _pairs[network].get((tail, head) if network.directed or tail < head else (head, tail), [])


def link_ids(network: Network, position: int) -> tuple[Hashable, ...]:
    """The ids that `find_links` reads as this one link."""
    tail, head = int(network.source[position]), int(network.target[position])
    parallel = links_between(network, tail, head)
    return (network.nodes[tail], network.nodes[head], *([parallel.index(position) + 1] if len(parallel) > 1 else []))


def link_text(network: Network, position: int) -> str:
    return ",".join(map(str, link_ids(network, position)))


def hint(network: Network, name: Hashable, labels: tuple[str, ...]) -> str:
    """The end of a message about a name that was not found."""
    if similar := get_close_matches(text_of(name), sorted(set(labels) - {""}), n=3, cutoff=0.7):
        return f"; similar names are {', '.join(map(repr, similar))}"
    return f"; its ids look like {str(network.nodes[0])!r}" if network.nodes else ""


def _labelled(labels: tuple[str, ...], text: str) -> list[int]:
    wanted = plain(text)
    return [position for position, label in enumerate(labels) if label and plain(label) == wanted]
