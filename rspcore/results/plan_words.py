"""A plan in words: its name, and what it changes, street by street."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from rspcore.arrays import Ints
from rspcore.network import Network
from rspcore.places.layout import flat_layout
from rspcore.places.links import is_streets, opposite_links, two_way_streets
from rspcore.places.naming import Name, name_of
from rspcore.places.streets import COMPASS, streets_of
from rspcore.plans import Changes
from rspcore.results.scores import Scores
from rspcore.results.stretches import stretches_among
from rspcore.results.wording import cost_phrase
from rspcore.settings import text_of


def plan_name(scores: Scores) -> str:
    """The name that the user gave to the plan of these scores, or ""."""
    return next(iter(scores.settings.get("plan_name", ())), "")


def plan_phrase(scores: Scores, unnamed: str = "the plan") -> str:
    """For the middle of a sentence."""
    return f"“{name}”" if (name := plan_name(scores)) else unnamed


def changes_in_words(scores: Scores) -> list[str]:
    """For example "Close Kaivokatu", and "Make Mikonkatu from A to B one-way, towards the north". Not for `two_way`."""
    if (changes := scores.changes) is None:
        return []
    network = scores.network
    return [*_closures(network, changes), *_additions(network, changes), *_one_ways(network, changes)] + [
        f"Multiply the cost of {name.phrase} by {text_of(factor)}"
        for factor in np.unique(changes.factor[changes.factor != 1]).tolist()
        for name, _ in by_street(network, np.flatnonzero((changes.factor == factor) & of_today(network)))
    ]


def by_street(network: Network, links: Ints | Sequence[int]) -> list[tuple[Name, Ints]]:
    """These links in groups, each with its name: one for a street, and one for a stretch that has no name."""
    streets, links = streets_of(network), np.asarray(links, np.int64)
    street = streets.of_link[links]
    groups: defaultdict[Name, list[int]] = defaultdict(list)
    for k in dict.fromkeys(street[street >= 0].tolist()):
        groups[_part_of_street(network, k, links[street == k])] += links[street == k].tolist()
    # The two arcs of a link are one thing, in a graph too.
    pairs, unnamed = two_way_streets(network).of_link, links[street < 0]
    for stretch in stretches_among(network, unnamed[np.sort(np.unique(pairs[unnamed], return_index=True)[1])]):
        groups[stretch.name] += unnamed[np.isin(pairs[unnamed], pairs[stretch.members])].tolist()
    return [(name, np.array(group, np.int64)) for name, group in groups.items()]


def direction(network: Network, tails: Ints, heads: Ints) -> str:
    """Which way some links of one street lead: "towards the north", or in a graph "towards B"."""
    if not is_streets(network):
        last = min(np.setdiff1d(heads, tails).tolist(), default=int(heads[0]))
        return f"towards {name_of(network, last, False).phrase}"
    points = flat_layout(network)
    east, north = (points[heads] - points[tails]).sum(axis=0)
    return f"towards the {COMPASS[round(np.arctan2(north, east) / (np.pi / 4)) % 8]}"


def _part_of_street(network: Network, street: int, links: Ints) -> Name:
    streets, pairs = streets_of(network), two_way_streets(network).of_link
    label, count = streets.labels[street], len(set(pairs[links].tolist()))
    if count == len(set(pairs[streets.links(street)].tolist())):
        return Name(label)
    if not is_streets(network) and count > 1:
        return Name(label, f"on {count:,} of its links")
    parts = stretches_among(network, links)
    return parts[0].name if len(parts) == 1 or count == 1 else Name(label, f"in {len(parts)} places")


def of_today(network: Network) -> np.ndarray:
    """After today's links come those that a plan adds, which may be another plan."""
    return np.arange(network.n_links) < (network.original or network).n_links


def _lost_direction(network: Network, changes: Changes) -> np.ndarray:
    """The closed arcs whose opposite is open: what a one-way order comes to on a directed network."""
    opposite = opposite_links(network)
    return np.asarray(changes.closed & (opposite >= 0) & ~changes.closed[opposite] & of_today(network))


def _closures(network: Network, changes: Changes) -> Iterator[str]:
    for node in changes.closed_nodes.tolist():
        name = name_of(network, node, False)
        yield f"Close {'the junction ' if is_streets(network) and not name.common else ''}{name.phrase}"
    at_nodes = np.isin(network.source, changes.closed_nodes) | np.isin(network.target, changes.closed_nodes)
    closed = changes.closed & of_today(network) & ~at_nodes & ~_lost_direction(network, changes)
    for name, _ in by_street(network, np.flatnonzero(closed)):
        yield f"Close {name.phrase}"


def _additions(network: Network, changes: Changes) -> Iterator[str]:
    opposite, today = opposite_links(network), of_today(network)
    for link in np.flatnonzero(changes.added & ~changes.closed).tolist():
        back = int(opposite[link])
        two_way = back >= 0 and not changes.closed[back]
        # A one-way street that is turned round gets a new arc, which is no new link.
        if (back >= 0 and today[back] and not two_way) or (two_way and not today[back] and back < link):
            continue
        cost = f" ({cost_phrase(network, float(network.cost[link]))})" if network.cost_unit else ""
        way = ""
        if changes.one_way[link] or (network.directed and not two_way):
            ends = network.source[[link]], network.target[[link]]
            way = ", one-way " + direction(network, *ends[:: int(changes.one_way[link]) or 1])
        yield f"Add a {name_of(network, link, True).phrase.removeprefix('the ')}{cost}{way}"


def _one_ways(network: Network, changes: Changes) -> Iterator[str]:
    lost, streets = _lost_direction(network, changes), streets_of(network)
    for name, links in by_street(network, np.flatnonzero(lost | ((changes.one_way != 0) & of_today(network)))):
        ends = network.source[links], network.target[links]
        tails, heads = np.where(changes.one_way[links] > 0, ends, ends[::-1])
        street = int(streets.of_link[links[0]])
        if street < 0 and network.directed and not is_streets(network):
            # A graph's arc is named by its direction.
            yield f"Close {name.phrase}, in that direction only"
            continue
        if street >= 0 and network.directed and is_streets(network):
            # The rest of the street may have run that way already.
            left, points = streets.links(street), flat_layout(network)
            left = left[~changes.closed[left]]
            steps = points[network.target[left]] - points[network.source[left]]
            if (steps @ (points[heads] - points[tails]).sum(axis=0) > 0).all():
                name = Name(streets.labels[street])
        yield f"Make {name.phrase} one-way, {direction(network, tails, heads)}"
