"""Nodes, links and areas as people name them."""

import math
from collections.abc import Hashable, Iterable
from difflib import get_close_matches

import numpy as np
from numpy.typing import ArrayLike

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.layout import METRES_A_DEGREE, layout

# A point further than this from every node is more likely lon,lat or another city than a place on this map.
_FARTHEST_SNAP = 2_000.0


def find_node(network: Network, text: str) -> Hashable:
    """The node meant by an id, else by a label that only one node has, else by the nearest "lat,lon"."""
    position = _named_node(network, text)
    if position is None:
        position = _nearest_node(network, text)
    if position is None:
        raise InputError(f"The network has no node {text!r}{_hint(network, text, network.labels)}.")
    return network.nodes[position]


def find_closed(network: Network, texts: Iterable[str]) -> tuple[list[Hashable], list[int]]:
    """The ids of the nodes and the positions of the links that are meant by `texts`.

    Each is a node's id; "A,B" for the links between two ids (from A to B, if directed); "A,B,2" for the
    second of parallel links; a link label, for every link that has it; or a node's label.
    """
    nodes: list[Hashable] = []
    links: list[int] = []
    ids = _ids(network)
    for text in texts:
        found = [] if text in ids else _joining_links(network, ids, text) or _labelled(network.link_labels, text)
        if found:
            links += found
        elif (position := _named_node(network, text)) is not None:
            nodes.append(network.nodes[position])
        else:
            hint = _hint(network, text, (*network.link_labels, *network.labels))
            raise InputError(f"Cannot close {text!r}: it is no node, street name or pair of ids A,B{hint}.")
    return nodes, links


def link_text(network: Network, position: int) -> str:
    """The text that `find_closed` reads as this one link."""
    tail, head = int(network.source[position]), int(network.target[position])
    parallel = _between(network, tail, head)
    which = f",{parallel.index(position) + 1}" if len(parallel) > 1 else ""
    return f"{network.nodes[tail]},{network.nodes[head]}{which}"


def area_weights(network: Network, areas: Iterable[ArrayLike]) -> Floats:
    """1 for each node in any of the areas and 0 for the rest, to be used as source or target weights.

    An area is the corners of a polygon, or two opposite corners of a box, as rows of (lon, lat) or, for a
    network without geography, in the coordinates of its layout.
    """
    import shapely  # Only here, as most commands never need it.

    x, y = layout(network).T
    inside = np.zeros(network.n_nodes, dtype=bool)
    for area in areas:
        corners = np.asarray(area, dtype=np.float64).ravel()
        if len(corners) < 4 or len(corners) % 2 or not np.isfinite(corners).all():
            raise InputError("An area is W,S,E,N, or the lon,lat of each of three or more corners.")
        shape = shapely.box(*corners) if len(corners) == 4 else shapely.Polygon(corners.reshape(-1, 2))
        # A lasso drawn by hand often crosses itself.
        inside |= shapely.intersects_xy(shapely.make_valid(shape), x, y)
    if not inside.any():
        raise InputError("The area holds no node; choose one on the network (longitude comes first).")
    return inside.astype(np.float64)


def _ids(network: Network) -> dict[str, int]:
    return {str(node): position for position, node in enumerate(network.nodes)}


def _plain(label: str) -> str:
    """A label without the case and the × that make it hard to type."""
    return " ".join(label.casefold().replace("×", " x ").split())


def _labelled(labels: tuple[str, ...], text: str) -> list[int]:
    wanted = _plain(text)
    return [position for position, label in enumerate(labels) if label and _plain(label) == wanted]


def _named_node(network: Network, text: str) -> int | None:
    if (position := _ids(network).get(text)) is not None:
        return position
    matches = _labelled(network.labels, text)
    if len(matches) > 1:
        some = ", ".join(str(network.nodes[position]) for position in matches[:5])
        more = ", …" if len(matches) > 5 else ""
        raise InputError(f"{len(matches)} nodes are called {text!r}; give one of their ids: {some}{more}.")
    return matches[0] if matches else None


def _nearest_node(network: Network, text: str) -> int | None:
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


def _between(network: Network, tail: int, head: int) -> list[int]:
    joins = (network.source == tail) & (network.target == head)
    if not network.directed:
        joins |= (network.source == head) & (network.target == tail)
    return [int(position) for position in np.flatnonzero(joins)]


def _joining_links(network: Network, ids: dict[str, int], text: str) -> list[int]:
    """The links meant by "A,B" or "A,B,K"; none if the text does not hold two ids."""
    start, _, last = text.rpartition(",")
    readings = [(text, slice(None))]
    if last.isdecimal() and int(last) > 0:
        readings.append((start, slice(int(last) - 1, int(last))))
    for pair, which in readings:
        # An id may have a comma of its own, so try each comma as the divider.
        parts = pair.split(",")
        for cut in range(1, len(parts)):
            ends = ",".join(parts[:cut]), ",".join(parts[cut:])
            tail, head = (ids.get(end, ids.get(end.strip())) for end in ends)
            if tail is not None and head is not None:
                if links := _between(network, tail, head)[which]:
                    return links
                order = ", in the direction of travel" if network.directed else ""
                raise InputError(f"There is no link {text!r}; give the ids at the ends of one link{order}.")
    return []


def _hint(network: Network, text: str, labels: tuple[str, ...]) -> str:
    if similar := get_close_matches(text, sorted(set(labels) - {""}), n=3, cutoff=0.7):
        return f"; similar names are {', '.join(map(repr, similar))}"
    return f"; its ids look like {str(network.nodes[0])!r}" if network.nodes else ""
