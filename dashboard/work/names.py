"""What the page calls nodes and links, and finding them by those names."""

import numpy as np

from dashboard.view import Item
from rspcore import Network
from rspcore.arrays import Mask
from rspcore.places.links import is_streets, opposite_links
from rspcore.places.naming import brief_names, name_of

_JOINING = ("x", "×", "–", "→", "↔", "beside")


def noun(network: Network, links: bool) -> str:
    return "link" if links else "junction" if is_streets(network) else "node"


def name(network: Network, item: Item) -> str:
    return str(name_of(network, item.position, item.is_link))


def names(network: Network, item: Item, *, both_ways: bool = False) -> tuple[str, str]:
    """Its name, and its ids unless the name already gives them. `both_ways` speaks of an arc and its opposite."""
    text = name(network, item)
    ids = _arrow(network).join(str(network.nodes[end]) for end in _ends(network, item))
    ids = "" if text.endswith(ids) else ids
    if both_ways and item.is_link and opposite_links(network)[item.position] >= 0:
        return text.replace(" → ", " ↔ "), ids.replace(" → ", " ↔ ")
    return text, ids


def sorting_names(network: Network, links: bool) -> list[str]:
    return [each.casefold() for each in brief_names(network, links)]


def search(network: Network, text: str, *, links: bool, nearby: bool = False) -> Mask:
    """Which nodes or links have every word of `text` in their label or their ids, or in what they are `nearby`."""
    labels = [label.casefold() for label in (network.link_labels if links else network.labels)]
    if nearby:
        labels = [f"{label} {brief}" for label, brief in zip(labels, sorting_names(network, links), strict=True)]
    found = np.ones(len(labels), dtype=bool)
    for word in text.casefold().replace(", ", " ").split()[:8]:
        if word in _JOINING and word != text.strip().casefold():
            continue
        by_id = np.array([word in str(node).casefold() for node in network.nodes], dtype=bool)
        by_label = np.array([word in label for label in labels], dtype=bool)
        found &= by_label | (by_id[network.source] | by_id[network.target] if links else by_id)
    return found


def _ends(network: Network, item: Item) -> tuple[int, ...]:
    k = item.position
    return (int(network.source[k]), int(network.target[k])) if item.is_link else (k,)


def _arrow(network: Network) -> str:
    return " → " if network.directed else " – "
