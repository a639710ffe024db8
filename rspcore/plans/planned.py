"""A network under a plan."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np

from rspcore.arrays import Ints, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.finding import find_links, hint, named_node, node_with_id, pieces_of, rejoined
from rspcore.places.links import link_metres, opposite_links
from rspcore.plans.adding import new_links, with_added, with_links_of
from rspcore.plans.changes import Changes
from rspcore.plans.one_way import one_way_links
from rspcore.plans.part import Part
from rspcore.settings import Plan, stated, text_of
from rspcore.settings.kinds import number


@dataclass(frozen=True, eq=False)
class Planned:
    """`network` has all of `today`'s links in their places, closed ones too, and then the added ones.

    Results are given on it. The engine runs on `travelled`, which holds only what is open, and is directed if the
    plan makes a street one-way; `link_of` is the position in `network` of each of its links.

    Like for like, `travelled` is a `Part` of today's links and the added ones together.
    """

    today: Network
    network: Network
    travelled: Network
    link_of: Ints
    changes: Changes | None

    @property
    def like_for_like(self) -> bool:
        return isinstance(self.travelled, Part)

    @property
    def unchanged(self) -> "Planned":
        """Today's network as the travelled one, with results on the plan's links."""
        return replace(self, travelled=self.today, link_of=np.arange(self.today.n_links))

    @property
    def changed_nodes(self) -> Ints:
        """The ends of the links that the plan touches."""
        changes = self.changes or Changes.none(self.network.n_links)
        touched = changes.closed | changes.added | (changes.one_way != 0) | (changes.factor != 1)
        return np.union1d(self.network.source[touched], self.network.target[touched])

    @cached_property
    def correction(self) -> "tuple[Planned, Planned] | None":
        """Like for like, the plan without its new links: with today's chances, and with those links' shares withheld.

        The difference between their flows is what the links' mere presence at their junctions would do.
        """
        if not (isinstance(self.travelled, Part) and self.changes and self.changes.added.any()):
            return None
        changes = self.changes
        closed = changes.closed | changes.added
        ghost = self._opened(self.travelled.whole, closed, changes.one_way)
        old = slice(self.today.n_links)
        if closed[old].any() or changes.one_way[old].any() or (changes.factor[old] != 1).any():
            return self._opened(self.today, closed, changes.one_way), ghost
        return self.unchanged, ghost

    @cached_property
    def eased(self) -> "Planned | None":
        """Like for like, only what the plan adds or makes cheaper. None if that is all it does."""
        assert isinstance(self.travelled, Part)
        assert self.changes is not None
        changes, whole = self.changes, self.travelled.whole
        closed, one_way = changes.closed & changes.added, changes.one_way * changes.added
        factor = np.where(changes.added, changes.factor, np.minimum(changes.factor, 1))
        if not ((closed != changes.closed) | (one_way != changes.one_way) | (factor != changes.factor)).any():
            return None
        eased = replace(self, changes=Changes(changes.closed_nodes[:0], closed, changes.added, one_way, factor))
        if not changes.added.any() and (factor == 1).all():
            return eased.unchanged
        network = self.network.replace(cost=whole.cost * factor, original=self.today)
        return replace(eased, network=network)._opened(whole, closed, one_way)

    def _opened(self, whole: Network | None, closed: Mask, one_way: Ints) -> "Planned":
        """With what is open of `network` as the travelled one; as a part of `whole`, if that is given."""
        network, link_of = self.network, np.flatnonzero(~closed)
        backwards, directed = np.zeros(len(link_of), bool), network.directed or bool(one_way[link_of].any())
        if directed != network.directed:
            there, back = (np.flatnonzero(~closed & (one_way != way)) for way in (-1, 1))
            link_of, backwards = np.append(there, back), np.arange(len(there) + len(back)) >= len(there)
        travelled = network.taking_links(link_of, backwards, directed=directed, original=self.today)
        if whole is not None:
            travelled = Part.of(whole, travelled, link_of + whole.n_links * backwards, keeps_trips=True)
        return replace(self, travelled=travelled, link_of=link_of)


# Studies with one plan share its networks, and with them the elimination order, for as long as any of them lives.
_planned: WeakValueDictionary[tuple[Network, Plan, bool], Planned] = WeakValueDictionary()


def carry_out(today: Network, plan: Plan, like_for_like: bool = False) -> Planned:
    """Raises InputError for a place that the network does not have."""
    if not plan:
        return Planned(today, today, today, np.arange(today.n_links), None)
    if (known := _planned.get((today, plan, like_for_like))) is None:
        known = _planned[today, plan, like_for_like] = _carry_out(today, plan, like_for_like)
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


def _carry_out(today: Network, plan: Plan, like_for_like: bool) -> Planned:
    closures = [_closed(today, name) for name in plan.close]
    network = with_added(today, plan)
    entries = {link: tail for name in plan.one_way for link, tail in one_way_links(network, name).items()}
    links, tails = np.array(list(entries.items()), np.int64).reshape(-1, 2).T
    along = network.source[links] == tails

    # Each link of the planned network is one of `network`'s, or on a directed network one of those turned round.
    opposite = opposite_links(network)[links] if len(links) else links
    turned = links[~along & (opposite < 0)] if network.directed else links[:0]
    copy_of = np.append(np.arange(network.n_links), turned)
    whole = network = with_links_of(network, network.taking_links(turned, np.ones(len(turned), bool)))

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
        with np.errstate(over="ignore", invalid="ignore"):
            factor[np.isin(copy_of, chosen)] *= times
            if not np.isfinite(network.cost * factor).all():
                raise _too_dear(name)
    if plan.cost_factor:
        network = network.replace(cost=network.cost * factor, metres=link_metres(network), original=today)

    changes = Changes(nodes, closed, np.arange(network.n_links) >= today.n_links, one_way, factor, like_for_like)
    all_open = Planned(today, network, network, np.arange(network.n_links), changes)
    return all_open._opened(whole if like_for_like else None, closed, one_way)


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
    if float(network.cost[links].max()) * factor == math.inf:
        raise _too_dear(name)
    return links, factor


def _too_dear(name: Hashable) -> InputError:
    return InputError(f"Cannot change the cost of {text_of(name)!r}: no number is that large; close it instead.")
