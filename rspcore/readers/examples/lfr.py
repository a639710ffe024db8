"""LFR benchmark networks (Lancichinetti, Fortunato and Radicchi, 2008) with three communities in a row.

networkx has a generator, but it overshoots the mean degree and misses the mixing that it is asked for, and
the mixing is what the experiment varies.
"""

from functools import cache

import networkx as nx
import numpy as np
from scipy.optimize import brentq

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.network import Network

COMMUNITY_SIZE = 120
MEAN_DEGREE = 10
MAX_DEGREE = 120
EXPONENT = -2.0

_COMMUNITY = np.repeat(np.arange(3), COMMUNITY_SIZE)
_SWAPS_A_LINK = 10

Links = list[tuple[int, int]]


def lfr_network(mu: float = 0.05, seed: int = 0) -> Network:
    """A connected network of communities A, B and C, with the links between A and C removed.

    Before that removal, degrees follow a power law and a share `mu` of each node's links leave its community.
    The attribute "community" is 0, 1 or 2.
    """
    if not 0.001 <= mu <= 0.5:
        raise InputError(f"The mixing μ is {mu:g}; it must lie between 0.001 and 0.5.")
    random = np.random.default_rng(seed)
    while True:
        links = [(i, j) for i, j in lfr_links(mu, random) if abs(_COMMUNITY[i] - _COMMUNITY[j]) < 2]
        graph = nx.Graph(links)
        if len(graph) == len(_COMMUNITY) and nx.is_connected(graph):
            break
    source, target = np.array(sorted(links)).T
    return Network(
        range(len(_COMMUNITY)),
        source,
        target,
        labels=[f"{letter}{number + 1}" for letter in "ABC" for number in range(COMMUNITY_SIZE)],
        attributes={"community": _COMMUNITY},
        name=f"LFR network, μ = {mu:g}",
    )


def lfr_links(mu: float, random: np.random.Generator) -> Links:
    """The links of one benchmark network, those between A and C included."""
    links: Links = []
    outward = []
    for start in range(0, len(_COMMUNITY), COMMUNITY_SIZE):
        inner, outer = _degrees(mu, random)
        links += [(start + i, start + j) for i, j in _random_graph(inner, random)]
        outward.append(outer)
    return links + _between_communities(np.concatenate(outward), random)


@cache
def _degree_law() -> Floats:
    """The probability of each degree from 0 up. The least degree counts in part, to give the mean exactly."""
    degree = np.arange(MAX_DEGREE + 1)

    def law(least: float) -> Floats:
        mass = np.clip(degree + 1 - least, 0, 1) * np.maximum(degree, 1) ** EXPONENT
        return np.asarray(mass / mass.sum())

    return law(brentq(lambda least: law(least) @ degree - MEAN_DEGREE, 1, MEAN_DEGREE))


def _degrees(mu: float, random: np.random.Generator) -> tuple[Ints, Ints]:
    """One community's degrees, inward and outward, drawn until a simple graph can have the inward ones."""
    while True:
        degree = random.choice(MAX_DEGREE + 1, COMMUNITY_SIZE, p=_degree_law())
        # Rounded at random: at μ = 0.01 plain rounding would give hardly any node an outward link.
        outer = np.floor(mu * degree + random.random(COMMUNITY_SIZE)).astype(np.int64)
        if nx.is_graphical((degree - outer).tolist()):
            return degree - outer, outer


def _random_graph(degree: Ints, random: np.random.Generator) -> Links:
    """A simple graph with exactly these degrees, shuffled by swapping the ends of pairs of links."""
    links = [(min(link), max(link)) for link in nx.havel_hakimi_graph(degree.tolist()).edges]
    present = set(links)
    swaps = random.integers((len(links), len(links), 2), size=(_SWAPS_A_LINK * len(links), 3))
    for first, second, turned in swaps.tolist():
        (a, b), (c, d) = links[first], links[second][::-1] if turned else links[second]
        one, other = (min(a, d), max(a, d)), (min(c, b), max(c, b))
        if a != d and c != b and one not in present and other not in present:
            present ^= {links[first], links[second], one, other}
            links[first], links[second] = one, other
    return links


def _between_communities(outward: Ints, random: np.random.Generator) -> Links:
    """Pair up the outward ends at random. The few left over, all in one community, stay unused."""
    links: set[tuple[int, int]] = set()
    waiting: list[int] = []
    for node in random.permutation(np.repeat(np.arange(len(outward)), outward)).tolist():
        for other in waiting:
            link = (min(node, other), max(node, other))
            if _COMMUNITY[node] != _COMMUNITY[other] and link not in links:
                links.add(link)
                waiting.remove(other)
                break
        else:
            waiting.append(node)
    return sorted(links)
