"""The labels that tables and settings give to places that have none. Programs read them, so they do not change."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.arrays import Ints
from rspcore.network import Network
from rspcore.places.globe import on_sphere
from rspcore.places.layout import layout, link_shapes

# In metres. A street farther off than this is no help in finding a place.
_NEAR = 400.0
_CANDIDATES = 200

_named: WeakKeyDictionary[Network, tuple[Any, Ints]] = WeakKeyDictionary()


def nearby_name(network: Network, position: int, links: bool, *, exact: bool = False) -> str:
    """The label of a node or link, or else "near High Street and Mill Lane"; "" if no named street is near.

    With `exact`, a label that is only a street's name also says where on it: "High Street, near Mill Lane".
    """
    label = (network.link_labels if links else network.labels)[position]
    if not network.geographic or (label and not exact):
        return label
    tree, link_of = _named_points(network)
    if not len(link_of):
        return label
    ends = [network.source[position], network.target[position]] if links else [position]
    spot = (network.shapes[position] if links and network.shapes is not None else layout(network)[ends]).mean(axis=0)
    distance, nearest = tree.query(on_sphere(spot[None])[0], _CANDIDATES, distance_upper_bound=_NEAR)
    names = list(dict.fromkeys(network.link_labels[k] for k in link_of[nearest[np.isfinite(distance)]].tolist()))
    if not label:
        return f"near {' and '.join(sorted(names[:2]))}" if names else ""
    others = [name for name in names if name != label]
    return f"{label}, near {others[0]}" if label in names and others else label


def _named_points(network: Network) -> tuple[Any, Ints]:
    """A search tree of the corners and the middles of the named links' segments, and the link of each."""
    from scipy.spatial import KDTree

    if network not in _named:
        named = np.flatnonzero([bool(label) for label in network.link_labels])
        shapes = link_shapes(network).take(named)
        points, link_of = on_sphere(shapes.points), np.repeat(named, np.diff(shapes.offsets))
        same = link_of[1:] == link_of[:-1]
        tree = KDTree(np.vstack([points, (points[1:] + points[:-1])[same] / 2]))
        _named[network] = tree, np.append(link_of, link_of[1:][same])
    return _named[network]
