"""The lines along which a map writes the names of streets, and the rules by which it does."""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.network import Network
from rspcore.places.layout import METRES_A_DEGREE, link_shapes
from rspcore.places.links import is_streets, link_lengths, two_way_streets
from rspcore.places.nearby import distinct_names
from rspcore.results.maps.geometry import flat_shapes
from rspcore.shapes import Shapes

#: In pixels, but for `overhang`: a name may be so many times as long as its line.
RULES: dict[str, Any] = {
    # A name stands beside its street, whose colour it would hide, and farther off where a sign is in the way.
    "asides": (4, -4, 13, -13),
    "bend": 4,
    "overhang": 1.25,
    # Streets that run about north all read upwards, whichever way they lean.
    "lean": 0.12,
    "step": 20,
    "gap": 9,
    "repeat": 420,
    "sign": 8,
    "cell": 4,
    "ink": {"light": "#394150", "dark": "#dfe3ec"},
}
_LONGEST_NAME = 48
# How much a metre of each kind of road counts towards the importance of its street. Any other counts 1.
_WEIGHTS = {"motorway": 8, "trunk": 8, "primary": 6, "secondary": 4, "tertiary": 2.5, "pedestrian": 1.5}
_WEIGHTS |= dict.fromkeys(("footway", "path", "cycleway", "service", "steps", "track", "corridor"), 0.4)


class Baselines(NamedTuple):
    """`lines` in the plane of the map, those of the most important streets first; `name_of` each is in `names`."""

    names: list[str]
    name_of: Ints
    lines: Shapes


_baselines: WeakKeyDictionary[Network, Baselines] = WeakKeyDictionary()


def baselines(network: Network) -> Baselines:
    """The same under every plan. A graph that is no map of streets has none."""
    network = network.original or network
    if network not in _baselines:
        _baselines[network] = _joined(network)
    return _baselines[network]


def _joined(network: Network) -> Baselines:
    import shapely

    names, of_link = distinct_names(network)
    if not names or not is_streets(network):
        return Baselines([], np.zeros(0, np.int64), Shapes.from_lines([]))
    links = two_way_streets(network).first
    links = links[of_link[links] >= 0]
    links = links[np.argsort(of_link[links], kind="stable")]
    shapes = flat_shapes(network, link_shapes(network).take(links))
    pieces = shapely.linestrings(shapes.points, indices=np.repeat(np.arange(len(links)), np.diff(shapes.offsets)))
    present, street = np.unique(of_link[links], return_inverse=True)
    merged = shapely.line_merge(shapely.multilinestrings(pieces, indices=street))
    lines, street_of = shapely.get_parts(merged, return_index=True)
    importance = np.bincount(street, link_lengths(network)[links] * _weights(network, links))
    order = np.lexsort((-shapely.length(lines), street_of, -importance[street_of]))
    lines = shapely.simplify(lines[order], 1 / METRES_A_DEGREE, preserve_topology=False)
    # A tiny loop may be simplified to nothing.
    kept = shapely.length(lines) > 0
    order, lines = order[kept], lines[kept]
    offsets = np.append(0, np.cumsum(shapely.get_num_coordinates(lines)))
    shapes = Shapes(offsets, shapely.get_coordinates(lines))
    return Baselines([_shortened(name) for name in names], present[street_of[order]], shapes)


def _weights(network: Network, links: Ints) -> Floats:
    kinds = next((network.link_attributes[key] for key in ("highway", "class") if key in network.link_attributes), None)
    return np.ones(len(links)) if kinds is None else np.array([_WEIGHTS.get(kind, 1.0) for kind in kinds[links]])


def _shortened(name: str) -> str:
    name = " ".join(name.split())
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
