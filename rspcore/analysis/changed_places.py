"""The places that plans change, with what they carry; and the places that a closure cuts off."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from rspcore.analysis.effect import Effect
from rspcore.arrays import Ints, Mask
from rspcore.network import Network
from rspcore.places.links import is_streets, opposite_links, two_way_streets
from rspcore.places.naming import name_of
from rspcore.places.streets import streets_of
from rspcore.results.plan_words import by_street, of_today
from rspcore.results.scores import Scores
from rspcore.results.tables import best_among


class Load(NamedTuple):
    """What one place carries: today, and under each plan. None where it is closed or not built."""

    name: str
    flows: list[float | None]
    #: The likely range of today's figure, where that is a fitted model's.
    likely: tuple[float, float] | None = None
    of_street: bool = False


def loads(effects: Sequence[Effect]) -> list[Load]:
    """A street is given by the busiest today of the links that change, with both its directions. Busiest first."""
    found: dict[str, Load] = {}
    for k, effect in enumerate(effects):
        for load in (*_of_nodes(effect, effects), *_of_streets(effect, effects)):
            found.setdefault(load.name, load)
        network, opposite = effect.network, opposite_links(effect.network)
        # A street that is turned round gets a new arc, which is no new link.
        new = effect.changes.added & ((opposite < 0) | ~of_today(network)[opposite])
        for link in np.intersect1d(np.flatnonzero(new), two_way_streets(network).first).tolist():
            name = str(name_of(network, link, True))
            load = found.setdefault(name, Load(name, [None] * (len(effects) + 1)))
            load.flows[k + 1] = _on_link(effect.after, link)
    return sorted(found.values(), key=lambda each: -max(flow or 0.0 for flow in each.flows))


def _of_nodes(effect: Effect, effects: Sequence[Effect]) -> Iterator[Load]:
    for node in effect.closed_nodes.tolist():
        after = (None if node in each.closed_nodes else float(each.after.nodes[node]) for each in effects)
        yield Load(str(name_of(effect.network, node, False)), [float(effect.before.nodes[node]), *after])


def _of_streets(effect: Effect, effects: Sequence[Effect]) -> Iterator[Load]:
    network, changes, today = effect.network, effect.changes, effect.before.both_ways()
    at_nodes = np.isin(network.source, changes.closed_nodes) | np.isin(network.target, changes.closed_nodes)
    changed = (changes.closed | (changes.one_way != 0) | (changes.factor != 1)) & of_today(network) & ~at_nodes
    opposite = opposite_links(network.original or network)
    for name, links in by_street(network, np.flatnonzero(changed)):
        link, likely = int(best_among(links, today)[0]), None
        if (prediction := effect.before.prediction) is not None:
            low, high = prediction.spread.taking(np.array([link])).interval(today[[link]])
            likely = float(low[0]), float(high[0])
        # It may be one carriageway of two, and so only half of what a passer-by would count.
        one_way = network.directed and is_streets(network) and opposite[link] < 0
        flows = [float(today[link]), *(_on_link(each.after, link) for each in effects)]
        yield Load(f"{name}, one direction" if one_way else str(name), flows, likely, of_street=len(links) > 1)


def _on_link(scores: Scores, link: int) -> float | None:
    back = int(opposite_links(scores.network)[link])
    if scores.changes and scores.changes.closed[link] and (back < 0 or scores.changes.closed[back]):
        return None
    return float(scores.both_ways()[link])


def stranded_streets(effect: Effect) -> list[str]:
    """The open streets that the plan parts from the main network, with the most links first."""
    network, changes = effect.network, effect.changes
    was = _main_part(network, of_today(network), np.zeros(network.n_links, np.int64))
    stranded = was & ~_main_part(network, ~changes.closed, changes.one_way)
    streets = streets_of(network)
    street = streets.of_link[stranded[network.source] & stranded[network.target]]
    street = street[(street >= 0) & ~np.isin(street, streets.of_link[changes.closed | (changes.one_way != 0)])]
    found, counts = np.unique(street, return_counts=True)
    return [streets.labels[k] for k in found[np.argsort(-counts, kind="stable")].tolist()]


def _main_part(network: Network, open_: Mask, one_way: Ints) -> Mask:
    there, back = open_ & (one_way >= 0), open_ & (one_way <= 0) & (not network.directed)
    tails = np.append(network.source[there], network.target[back])
    heads = np.append(network.target[there], network.source[back])
    arcs = csr_array((np.ones(len(tails)), (tails, heads)), shape=(network.n_nodes,) * 2)
    part = connected_components(arcs, connection="strong")[1]
    return np.asarray(part == np.bincount(part).argmax())
