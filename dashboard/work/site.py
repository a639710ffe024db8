"""A loaded network, with what the pages need to know about it."""

import hashlib
from dataclasses import dataclass

import numpy as np

from dashboard.view import Item, Source
from rspcore import measures
from rspcore.arrays import Mask
from rspcore.network import Network
from rspcore.places.layout import layout
from rspcore.progress import Monitor
from rspcore.results.wording import link_name, node_name

# Ids, their index, labels and the search text are Python objects, too many to measure one by one.
_BYTES_A_NODE, _BYTES_A_LINK = 400, 200


@dataclass(frozen=True, eq=False)
class Site:
    """`key` is its own key in the cache, and `check` a fingerprint of its nodes, links and costs."""

    key: tuple[str, Source]
    network: Network
    check: str
    stops: list[float]

    @classmethod
    def of(cls, key: tuple[str, Source], network: Network, monitor: Monitor) -> "Site":
        monitor.step("Laying out the network")
        layout(network)
        digest = hashlib.sha256(f"{network.n_nodes} {network.directed}".encode())
        for array in (network.source, network.target, network.cost, network.weight):
            digest.update(array.tobytes())
        return cls(key, network, digest.hexdigest()[:8], measures.beta_stops(network))

    @property
    def size(self) -> int:
        network = self.network
        lines = [shapes for shapes in (network.shapes, network.backdrop) if shapes is not None]
        arrays = [*network.attributes.values(), *(shapes.points for shapes in lines)]
        objects = _BYTES_A_NODE * network.n_nodes + _BYTES_A_LINK * network.n_links
        return objects + sum(array.nbytes for array in arrays) + measures.footprint(network)

    @property
    def noun(self) -> dict[bool, str]:
        """What users call a link (True) and a node (False) here."""
        streets = self.network.geographic and self.network.cost_unit != ""
        return {True: "street", False: "junction"} if streets else {True: "link", False: "node"}

    @property
    def _arrow(self) -> str:
        return " → " if self.network.directed else " – "

    def has(self, item: Item) -> bool:
        return item.position < (self.network.n_links if item.is_link else self.network.n_nodes)

    def name(self, item: Item) -> str:
        network = self.network
        name = (link_name if item.is_link else node_name)(network, item.position)
        labelled = (network.link_labels if item.is_link else network.labels)[item.position]
        if labelled or not name[:1].isdigit():
            return name
        ends = (network.source[item.position], network.target[item.position]) if item.is_link else ()
        labels = [network.labels[end] for end in ends if network.labels[end]]
        if labels and self.noun[True] == "street":
            return f"Unnamed, near {labels[0].removeprefix('near ')}"
        return self._arrow.join(labels) if len(labels) == 2 else f"{self.noun[item.is_link].title()} {name}"

    def names(self, item: Item) -> tuple[str, str]:
        """Its name, and its ids unless the name already gives them."""
        network, k = self.network, item.position
        ends = (network.source[k], network.target[k]) if item.is_link else (k,)
        name = self.name(item)
        ids = self._arrow.join(str(network.nodes[end]) for end in ends)
        return name, "" if name.endswith(ids) else ids

    def search(self, text: str, *, links: bool) -> Mask:
        """Which nodes or links have every word of `text` in their label or their ids."""
        network = self.network
        labels = network.link_labels if links else network.labels
        found = np.ones(len(labels), dtype=bool)
        for word in text.casefold().split()[:8]:
            if word in ("x", "×", "–", "→") and word != text.strip().casefold():
                continue
            by_id = np.array([word in str(node).casefold() for node in network.nodes], dtype=bool)
            by_label = np.array([word in label.casefold() for label in labels], dtype=bool)
            found &= by_label | (by_id[network.source] | by_id[network.target] if links else by_id)
        return found
