"""A network's geometry, packed for the browser. It is sent once, when the network is opened."""

import base64
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from rspcore.arrays import Floats
from rspcore.network import Network
from rspcore.places.layout import layout, link_shapes, mercator
from rspcore.results.wording import node_name
from rspcore.shapes import Shapes

_MOST_NAMED = 500


def packed(array: NDArray[Any], dtype: DTypeLike) -> str:
    return base64.b64encode(array.astype(dtype).tobytes()).decode()


def geometry(network: Network) -> dict[str, Any]:
    """Nodes and lines in a plane centred on `origin`, so that single precision is enough.

    `spacing` is the usual distance between nodes, and `thinning` how much finer a dense graph is drawn.
    """

    def flat(points: Floats) -> Floats:
        return mercator(points) if network.geographic else points

    nodes, links = flat(layout(network)), link_shapes(network)
    everything = np.concatenate([nodes, flat(links.points)])
    low, high = everything.min(axis=0), everything.max(axis=0)
    origin = (low + high) / 2
    extent = float((high - low).max()) or (0.01 if network.geographic else 1.0)
    half = np.maximum(high - origin, extent / 20)

    def lines(shapes: Shapes) -> dict[str, str]:
        return {
            "offsets": packed(shapes.offsets, "<u4"),
            "points": packed(flat(shapes.points) - origin, "<f4"),
        }

    # The middle half of the nodes along each axis says how crowded it is where most of them are.
    quartiles = np.percentile(nodes, [25, 75], axis=0)
    core = np.maximum(quartiles[1] - quartiles[0], extent / 50)
    named = network.n_nodes <= _MOST_NAMED and not network.geographic
    # A city's stragglers would shrink the first picture; a small or abstract graph is better seen whole.
    whole = np.array([-half, half])
    busy = np.percentile(nodes - origin, [3, 97], axis=0)
    home = busy if network.geographic and network.n_nodes > 500 and np.ptp(busy, axis=0).all() else whole
    return {
        "geographic": network.geographic,
        "directed": network.directed,
        "names": [node_name(network, i) for i in range(network.n_nodes)] if named else [],
        "origin": origin.tolist(),
        "bounds": whole.ravel().tolist(),
        "home": home.ravel().tolist(),
        "spacing": float(2 * np.sqrt(core.prod() / network.n_nodes)),
        "thinning": min(1.0, (2.5 * network.n_nodes / max(network.n_links, 1)) ** 0.5),
        "nodes": packed(nodes - origin, "<f4"),
        "links": lines(links),
        "backdrop": lines(network.backdrop or Shapes.from_lines([])),
    }
