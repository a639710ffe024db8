"""Directed or not: reconciling what a file says, what the user asks, and links that are listed both ways."""

from collections import defaultdict

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.assembly.reshape import noting, with_return_links
from rspcore.readers.options import DIRECTION

_REPEATS = "links that repeat another in the opposite direction"


def orient(network: Network, declared: bool | None, asked: bool | None, two_way: Mask | None) -> Network:
    """The network, whose links are still as the file lists them, as directed or undirected."""
    if declared if asked is None else asked:
        return _as_directed(network, np.ones(network.n_links, dtype=bool) if declared is False else two_way)

    opposed = _opposed(network)
    first, second = _mirror_pairs(network, opposed)
    # A directed file means two arrows by A→B and B→A. Any other means one link only if it always says both.
    if len(first) and (declared or 2 * len(first) == network.n_links):
        merged = network.without_links(second)
        network = merged.replace(report=merged.report.dropping(_REPEATS, len(second)))
    elif declared is None and asked is None and len(opposed) and opposed.all():
        k = np.setdiff1d(np.arange(network.n_links), [first, second])[0]
        a, b = network.nodes[network.source[k]], network.nodes[network.target[k]]
        raise InputError(
            f"it lists every link in both directions, but {a!r} → {b!r} differs from its way back; "
            f"use {DIRECTION[True]}, or {DIRECTION[False]} to keep both as parallel links."
        )
    notes = ["The file is directed, and was read as undirected."] if declared else []
    low, high = np.sort([network.source, network.target], axis=0)
    if parallel := network.n_links - len(np.unique(low * network.n_nodes + high)):
        hint = f" If each runs one way only, use {DIRECTION[True]}." if declared is None and opposed.any() else ""
        notes.append(f"Links parallel to an earlier one, each kept as its own link: {parallel:,}.{hint}")
    return noting(network, *notes)


def _as_directed(network: Network, two_way: Mask | None) -> Network:
    if two_way is None or not two_way.any():
        return network.replace(directed=True)
    # Some programs write a two-way street once in each direction already.
    lacking = two_way.copy()
    lacking[np.concatenate(_mirror_pairs(network, two_way & _opposed(network)))] = False
    return noting(with_return_links(network, lacking), f"Two-way links, kept as one link each way: {two_way.sum():,}.")


def _opposed(network: Network) -> Mask:
    """Which links have another between the same nodes in the opposite direction."""
    n = network.n_nodes
    return np.isin(network.source * n + network.target, network.target * n + network.source)


def _mirror_pairs(network: Network, among: Mask) -> tuple[Ints, Ints]:
    """Pairs of opposite links with the same cost and weight, the earlier link of each pair first."""
    links = np.flatnonzero(among)
    columns = (links, network.source[links], network.target[links])
    values = (_rounded(network.cost[links]), _rounded(network.weight[links]))
    waiting: defaultdict[tuple[float, ...], list[int]] = defaultdict(list)
    pairs = []
    for k, a, b, cost, weight in zip(*(each.tolist() for each in (*columns, *values)), strict=True):
        if earlier := waiting.get((b, a, cost, weight)):
            pairs.append((earlier.pop(), k))
        else:
            waiting[a, b, cost, weight].append(k)
    first, second = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return first, second


def _rounded(values: Floats) -> Floats:
    """Each value as the least of those within rounding error: summed backwards, a length differs by that."""
    distinct, position = np.unique(values, return_inverse=True)
    starts = np.diff(distinct, prepend=-np.inf) > 1e-12 * distinct
    return np.take(distinct[starts][np.cumsum(starts) - 1], position)
