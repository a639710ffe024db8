"""A loaded network, with what the pages need to know about it."""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass

from rspcore import Network, Study
from rspcore.places.layout import layout
from rspcore.progress import Monitor

#: A fingerprint of version 0.1.0 has so many digits, and ours have more.
RELEASED_DIGITS = 8


@dataclass(frozen=True, eq=False)
class Loaded:
    """`key` is its own key in the cache, `check` its fingerprint, and `stops` are the slider's."""

    key: Hashable
    network: Network
    check: str
    stops: list[float]

    @classmethod
    def of(cls, key: Hashable, network: Network, monitor: Monitor) -> "Loaded":
        monitor.step("Laying out the network")
        layout(network)
        bans = (network.banned_turns.tolist(), network.banned_routes, network.no_through.tolist())
        return cls(key, network, ids_check(network, (repr(bans) if any(bans) else "")), Study(network).stops())


def ids_check(network: Network, more: str = "") -> str:
    """`positions_check`, and four digits for the node ids. Version 0.2.0 added nothing `more`."""
    ids = hashlib.sha256((repr(network.nodes) + more).encode(errors="replace")).hexdigest()[:4]
    return positions_check(network) + ids


def positions_check(network: Network) -> str:
    """The same for two networks with the same links and costs in the same positions."""
    digest = hashlib.sha256(f"{network.n_nodes} {network.directed}".encode())
    for array in (network.source, network.target, network.cost, network.weight):
        digest.update(array.tobytes())
    return digest.hexdigest()[:RELEASED_DIGITS]
