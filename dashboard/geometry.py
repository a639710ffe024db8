"""A network's geometry, packed for the browser. It is sent once, when the network is opened."""

import base64
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from rspcore import Network
from rspcore.arrays import Floats
from rspcore.places.layout import flat_layout, link_shapes, mercator
from rspcore.places.links import opposite_links, two_way_streets
from rspcore.results.wording import node_name
from rspcore.shapes import Shapes

_MOST_NAMED = 100_000


def packed(array: NDArray[Any], dtype: DTypeLike) -> str:
    return base64.b64encode(array.astype(dtype).tobytes()).decode()


def geometry(network: Network) -> dict[str, Any]:
    """Nodes and lines in a plane centred on `origin`, so that single precision is enough.

    `spacing` is the usual distance between nodes, and `thinning` how much finer a dense graph is drawn.
    """
    nodes, (low, high) = flat_layout(network), _bounds(network)
    origin = (low + high) / 2
    extent = float((high - low).max()) or (0.01 if network.geographic else 1.0)
    half = np.maximum(high - origin, extent / 20)
    # The middle half of the nodes along each axis says how crowded it is where most of them are.
    quartiles = np.percentile(nodes, [25, 75], axis=0)
    core = np.maximum(quartiles[1] - quartiles[0], extent / 50)
    # A city's stragglers would shrink the first picture; a small or abstract graph is better seen whole.
    whole = np.array([-half, half])
    inside = network.ranked(False)
    city = network.geographic and inside.sum() > 500
    busy = np.percentile(nodes[inside] - origin, [3, 97], axis=0) if city else whole
    home = busy if np.ptp(busy, axis=0).all() else whole
    streets = len(two_way_streets(network).first)
    return {
        "geographic": network.geographic,
        "directed": network.directed,
        "names": [node_name(network, i) for i in range(network.n_nodes)] if _named(network) else [],
        "origin": origin.tolist(),
        "bounds": whole.ravel().tolist(),
        "home": home.ravel().tolist(),
        "spacing": float(2 * np.sqrt(core.prod() / network.n_nodes)),
        "thinning": min(1.0, (2.5 * network.n_nodes / max(streets, 1)) ** 0.5),
        "nodes": packed(nodes - origin, "<f4"),
        "links": _lines(network, link_shapes(network), origin),
        "backdrop": _lines(network, network.backdrop or Shapes.from_lines([]), origin),
        "margin": {"nodes": packed(~inside, np.uint8), "links": packed(~network.ranked(True), np.uint8)},
        **_pairs(network),
    }


def extension(network: Network) -> dict[str, Any] | None:
    """The links that a plan has added to the network that was opened, if any."""
    opened = network.original
    if opened is None or opened.n_links == network.n_links:
        return None
    added = link_shapes(network).take(np.arange(opened.n_links, network.n_links))
    return {"links": _lines(network, added, np.mean(_bounds(opened), axis=0)), **_pairs(network)}


def _named(network: Network) -> bool:
    return network.n_nodes <= _MOST_NAMED and not network.geographic


def _flat(network: Network, points: Floats) -> Floats:
    return mercator(points) if network.geographic else points


def _bounds(network: Network) -> tuple[Floats, Floats]:
    everything = np.concatenate([flat_layout(network), _flat(network, link_shapes(network).points)])
    return everything.min(axis=0), everything.max(axis=0)


def _lines(network: Network, shapes: Shapes, origin: Floats) -> dict[str, str]:
    return {"offsets": packed(shapes.offsets, "<u4"), "points": packed(_flat(network, shapes.points) - origin, "<f4")}


def _pairs(network: Network) -> dict[str, str]:
    """Each link's `ends`, where neighbours are lit, and its `opposite` arc, where there are arcs."""
    return {
        "ends": packed(np.column_stack([network.source, network.target]), "<u4") if _named(network) else "",
        "opposite": packed(opposite_links(network), "<i4") if network.directed else "",
    }
