"""What the page calls nodes and links, and finding them by those names."""

from weakref import WeakKeyDictionary

import numpy as np

from dashboard.view import Item
from rspcore import Network
from rspcore.arrays import Mask
from rspcore.places.links import link_metres, opposite_links
from rspcore.results.wording import link_name, node_name

# The median link of a map of streets is shorter than this, and that of railways or airlines is longer.
_BLOCK_METRES = 500.0
_streets: WeakKeyDictionary[Network, bool] = WeakKeyDictionary()


def is_streets(network: Network) -> bool:
    if network not in _streets:
        metres = link_metres(network) if network.geographic and network.n_links else None
        _streets[network] = metres is not None and bool(network.cost_unit or np.median(metres) < _BLOCK_METRES)
    return _streets[network]


def noun(network: Network, links: bool) -> str:
    return "link" if links else "junction" if is_streets(network) else "node"


def name(network: Network, item: Item) -> str:
    own = (link_name if item.is_link else node_name)(network, item.position)
    labelled = (network.link_labels if item.is_link else network.labels)[item.position]
    if labelled or not own[:1].isdigit():
        return own
    ends = _ends(network, item) if item.is_link else ()
    labels = [network.labels[end] for end in ends if network.labels[end]]
    if labels and is_streets(network):
        return f"Unnamed, near {labels[0].removeprefix('near ')}"
    return _arrow(network).join(labels) if len(labels) == 2 else f"{noun(network, item.is_link).title()} {own}"


def names(network: Network, item: Item, *, both_ways: bool = False) -> tuple[str, str]:
    """Its name, and its ids unless the name already gives them. `both_ways` speaks of an arc and its opposite."""
    called = name(network, item)
    ids = _arrow(network).join(str(network.nodes[end]) for end in _ends(network, item))
    ids = "" if called.endswith(ids) else ids
    if both_ways and item.is_link and opposite_links(network)[item.position] >= 0:
        return called if network.link_labels[item.position] else called.replace("→", "↔"), ids.replace("→", "↔")
    return called, ids


def search(network: Network, text: str, *, links: bool) -> Mask:
    """Which nodes or links have every word of `text` in their label or their ids."""
    labels = network.link_labels if links else network.labels
    found = np.ones(len(labels), dtype=bool)
    for word in text.casefold().split()[:8]:
        if word in ("x", "×", "–", "→", "↔") and word != text.strip().casefold():
            continue
        by_id = np.array([word in str(node).casefold() for node in network.nodes], dtype=bool)
        by_label = np.array([word in label.casefold() for label in labels], dtype=bool)
        found &= by_label | (by_id[network.source] | by_id[network.target] if links else by_id)
    return found


def _ends(network: Network, item: Item) -> tuple[int, ...]:
    k = item.position
    return (int(network.source[k]), int(network.target[k])) if item.is_link else (k,)


def _arrow(network: Network) -> str:
    return " → " if network.directed else " – "
