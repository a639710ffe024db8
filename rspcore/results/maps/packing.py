"""What the scripts in assets/js draw: a network's geometry, once, and a frame of colours for each result."""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from rspcore.arrays import Floats
from rspcore.network import Network
from rspcore.places.layout import link_shapes
from rspcore.places.links import opposite_links
from rspcore.results.maps.baselines import RULES, baselines
from rspcore.results.maps.geometry import Drawing, flat_shapes
from rspcore.results.maps.scene import Scene
from rspcore.results.maps.style import KEYS
from rspcore.results.wording import node_name
from rspcore.shapes import Shapes

_MOST_NAMED = 100_000
#: A city is first shown whole, unless that is so many times wider or taller than the bulk of it.
_STRAGGLING = 2.0


def packed(array: NDArray[Any], dtype: DTypeLike) -> str:
    return base64.b64encode(array.astype(dtype).tobytes()).decode()


def geometry(network: Network) -> dict[str, Any]:
    """Nodes and lines in a plane centred on `origin`, so that single precision is enough."""
    drawing = Drawing(network)
    nodes, origin = drawing.points, np.mean(drawing.bounds, axis=0)
    half = np.maximum(drawing.bounds[1] - origin, drawing.extent / 20)
    # A city's stragglers would shrink the first picture; a small or abstract graph is better seen whole.
    whole = np.array([-half, half])
    inside = network.ranked(False)
    city = network.geographic and inside.sum() > 500
    busy = np.percentile(nodes[inside] - origin, [3, 97], axis=0) if city else whole
    ranked = np.percentile(nodes[inside] - origin, [0, 100], axis=0) if city and not inside.all() else whole
    compact = (np.ptp(ranked, axis=0) < _STRAGGLING * np.ptp(busy, axis=0)).all()
    home = whole if not np.ptp(busy, axis=0).all() else ranked if compact else busy
    return {
        "geographic": network.geographic,
        "directed": network.directed,
        "names": [node_name(network, i) for i in range(network.n_nodes)] if _named(network) else [],
        "origin": origin.tolist(),
        "bounds": whole.ravel().tolist(),
        "home": home.ravel().tolist(),
        "spacing": drawing.spacing,
        "sizes": [size._asdict() for size in drawing.sizes],
        "nodes": packed(nodes - origin, "<f4"),
        "links": _lines(drawing.lines, origin),
        "backdrop": _lines(drawing.backdrop, origin),
        "margin": {"nodes": packed(~inside, np.uint8), "links": packed(~network.ranked(True), np.uint8)},
        **_pairs(network),
    }


def extension(network: Network) -> dict[str, Any] | None:
    """The links that a plan has added to the network that was opened, if any."""
    opened = network.original
    if opened is None or opened.n_links == network.n_links:
        return None
    added = flat_shapes(network, link_shapes(network).take(np.arange(opened.n_links, network.n_links)))
    return {"links": _lines(added, np.mean(Drawing(opened).bounds, axis=0)), **_pairs(network)}


def streets(network: Network) -> dict[str, Any]:
    """The lines along which the streets' names are written, about the `origin` of its `geometry`."""
    found, origin = baselines(network), np.mean(Drawing(network).bounds, axis=0)
    return {
        "names": found.names,
        "nameOf": packed(found.name_of, "<u4"),
        "lines": _lines(found.lines, origin),
        "origin": origin.tolist(),
        "rules": RULES,
    }


def frame_of(scenes: Sequence[Scene]) -> dict[str, Any]:
    """A pane for one scene, or for each of two side by side, and the bars and the keys of their legend."""
    first, sides = scenes[0], "AB" if len(scenes) > 1 else [""]
    return {
        "panes": [
            {
                "nodes": packed(colours.nodes, np.uint8),
                "links": packed(colours.links, np.uint8),
                "unlike": None if colours.unlike is None else packed(colours.unlike, np.uint8),
                "plan": colours.plan,
            }
            for scene in scenes
            for colours in [scene.colours]
        ],
        "rows": [
            {"name": f"{side} {kind}".strip(), "ticks": scene.legends[kind].ticks, "colours": scene.bar(kind)}
            for side, scene in zip(sides, scenes, strict=True)
            for kind in scene.kinds
        ],
        "caption": " | ".join(dict.fromkeys(scene.legends[scene.kinds[-1]].title for scene in scenes)),
        "keys": [name for name in KEYS if any(name in scene.keys for scene in scenes)],
        "style": first.colours.style,
        **{"layer": first.colours.layer, "signed": first.result.signed, "each": first.colours.each},
    }


def _named(network: Network) -> bool:
    return network.n_nodes <= _MOST_NAMED and not network.geographic


def _lines(shapes: Shapes, origin: Floats) -> dict[str, str]:
    return {"offsets": packed(shapes.offsets, "<u4"), "points": packed(shapes.points - origin, "<f4")}


def _pairs(network: Network) -> dict[str, str]:
    """Each link's `ends`, where neighbours are lit, and its `opposite` arc, where there are arcs."""
    return {
        "ends": packed(np.column_stack([network.source, network.target]), "<u4") if _named(network) else "",
        "opposite": packed(opposite_links(network), "<i4") if network.directed else "",
    }
