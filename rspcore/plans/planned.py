"""A network under a plan."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from weakref import WeakValueDictionary

import numpy as np

from rspcore.arrays import Ints
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.finding import find_links, hint, named_node, node_with_id, pieces_of, rejoined
from rspcore.places.links import link_metres, opposite_links
from rspcore.plans.adding import new_links, with_links_of
from rspcore.plans.changes import Changes
from rspcore.plans.one_way import one_way_links
from rspcore.settings import Plan, stated, text_of
from rspcore.settings.kinds import number


@dataclass(frozen=True, eq=False)
class Planned:
    """`network` has all of `today`'s links in their places, closed ones too, and then the added ones.

    Results are given on it. The engine runs on `travelled`, which holds only what is open, and is directed if the
    plan makes a street one-way; `link_of` is the position in `network` of each of its links.
    """

    today: Network
    network: Network
    travelled: Network
    link_of: Ints
    changes: Changes | None


# Studies with one plan share its networks, and with them the elimination order, for as long as any of them lives.
_planned: WeakValueDictionary[tuple[Network, Plan], Planned] = WeakValueDictionary()


def carry_out(today: Network, plan: Plan) -> Planned:
    """Raises InputError for a place that the network does not have."""
    if not plan:
        return Planned(today, today, today, np.arange(today.n_links), None)
    if (known := _planned.get((today, plan))) is None:
        known = _planned[today, plan] = _carry_out(today, plan)
    return known


def faults_of(today: Network, plan: Plan) -> Iterator[tuple[str, Hashable, str]]:
    """The setting, the value and the message for each part of a plan that cannot be carried out."""
    readers = {"close": _closed, "add": lambda network, name: new_links(network, [name]), "cost_factor": _factor}
    network, faulty = today, []
    for setting, names in stated(plan).items():
        if setting == "one_way":
            network = with_links_of(today, new_links(today, (name for name in plan.add if name not in faulty)))
        for name in names:
            try:
                readers[setting](today, name) if setting in readers else one_way_links(network, name)
            except InputError as error:
                faulty.append(name)
                yield setting, name, str(error)


def _carry_out(today: Network, plan: Plan) -> Planned:
    closures = [_closed(today, name) for name in plan.close]
    network = with_links_of(today, new_links(today, plan.add)) if plan.add else today
    entries = {link: tail for name in plan.one_way for link, tail in one_way_links(network, name).items()}
    links, tails = np.array(list(entries.items()), np.int64).reshape(-1, 2).T
    along = network.source[links] == tails

    # Each link of the planned network is one of `network`'s, or on a directed network one of those turned round.
    opposite = opposite_links(network)[links] if len(links) else links
    turned = links[~along & (opposite < 0)] if network.directed else links[:0]
    copy_of = np.append(np.arange(network.n_links), turned)
    network = with_links_of(network, network.taking_links(turned, np.ones(len(turned), bool)))

    nodes = np.unique(np.array([node for nodes, _ in closures for node in nodes], np.int64))
    closed = np.isin(copy_of, [link for _, links in closures for link in links])
    closed |= np.isin(network.source, nodes) | np.isin(network.target, nodes)
    one_way, factor = np.zeros(network.n_links, np.int64), np.ones(network.n_links)
    if network.directed:
        closed[links[~along]] = closed[opposite[along & (opposite >= 0)]] = True
    else:
        one_way[links] = np.where(closed[links], 0, np.where(along, 1, -1))
    for name in plan.cost_factor:
        chosen, times = _factor(today, name)
        factor[np.isin(copy_of, chosen)] *= times
    if plan.cost_factor:
        network = network.replace(cost=network.cost * factor, metres=link_metres(network), original=today)

    link_of, backwards = np.flatnonzero(~closed), None
    if one_way.any():
        there, back = (np.flatnonzero(~closed & (one_way != way)) for way in (-1, 1))
        link_of, backwards = np.append(there, back), np.arange(len(there) + len(back)) >= len(there)
    travelled = network.taking_links(link_of, backwards, directed=network.directed or one_way.any(), original=today)
    changes = Changes(nodes, closed, np.arange(network.n_links) >= today.n_links, one_way, factor)
    return Planned(today, network, travelled, link_of, changes)


def _closed(network: Network, name: Hashable) -> tuple[list[int], list[int]]:
    """The nodes and the links that are meant. A node's id comes first, and its label last."""
    if node_with_id(network, name) is None and (links := find_links(network, name)):
        return [], links
    if (node := named_node(network, name)) is not None:
        return [node], []
    similar = hint(network, name, (*network.link_labels, *network.labels))
    raise InputError(f"Cannot close {text_of(name)!r}: it is no node, street name or pair of ids A,B{similar}.")


def _factor(network: Network, name: Hashable) -> tuple[list[int], float]:
    pieces, text = pieces_of(name), text_of(name)
    if len(pieces) < 2 or not 0 < (factor := number(pieces[-1])) < math.inf:
        raise InputError(f"Cannot change the cost of {text!r}: end it with a factor above 0, as in 'High Street,2'.")
    if not (links := find_links(network, what := rejoined(pieces[:-1]))):
        raise InputError(
            f"Cannot change the cost of {text_of(what)!r}: it is no street name or pair of ids A,B"
            f"{hint(network, what, network.link_labels)}."
        )
    return links, factor
