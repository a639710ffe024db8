"""A network's graph for the turn walk, made on first use and kept for as long as the network lives."""

import math
import threading
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.engine.graphs.arc_graph import ArcGraph, Arcs
from rspcore.engine.graphs.structure import Structure
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.headings import Headings, headings
from rspcore.places.layout import link_shapes
from rspcore.places.links import opposite_links
from rspcore.plans.part import Part, step_ends, whole_of
from rspcore.progress import Monitor

#: How many turn costs are kept. Each adds one number a turn.
_KEPT = 4

_graphs: WeakKeyDictionary[Structure, dict[float, ArcGraph]] = WeakKeyDictionary()
_lock = threading.Lock()


def check_turn_cost(network: Network, turn_cost: float) -> None:
    if turn_cost > 0 and not network.geographic:
        raise InputError(
            f"A turn cost of {turn_cost:g} needs angles on the ground, and this network has no geographic positions. "
            "Give its nodes a longitude and a latitude, or use the turn cost 0, which only forbids turning back."
        )


def arc_graph_of(network: Network, structure: Structure, turn_cost: float, monitor: Monitor) -> ArcGraph:
    """`structure` is the network's own, and numbers the nodes. The network must have links."""
    check_turn_cost(whole_of(network)[0], turn_cost)
    if structure not in _graphs:
        monitor.step("Ordering the turns")
    with _lock:
        if structure not in _graphs:
            _graphs[structure] = {0.0: ArcGraph(structure.n, _arcs(network, structure))}
        known = _graphs[structure]
        if turn_cost not in known:
            any_graph = next(iter(known.values()))
            if not math.isfinite(float(network.cost.max()) + turn_cost * float(any_graph.angle.max())):
                raise InputError(f"The turn cost {turn_cost:g} is too large for a float; give a smaller one.")
            known[turn_cost] = any_graph.costing(turn_cost)
            if len(known) > _KEPT:
                del known[next(iter(known))]
        return known[turn_cost]


def turn_arrays(structure: Structure) -> list[Any]:
    """What is held here for a structure."""
    return [value for graph in list(_graphs.get(structure, {}).values()) for value in list(vars(graph).values())]


def _arcs(network: Network, structure: Structure) -> Arcs:
    """All the steps among which walkers choose, those that they cannot take included."""
    whole, steps = whole_of(network)
    m, own = whole.n_links, np.arange(whole.n_links)
    bearings = headings(link_shapes(whole)) if whole.geographic else Headings(*np.zeros((3, m)))
    if whole.directed:
        opposite, banned = opposite_links(whole), whole.banned_turns
    else:
        own, opposite, banned = np.tile(own, 2), np.append(own + m, own), whole.banned_turns[:0]
        bearings = bearings.both_ways()
    tail, head = (structure.position[end] for end in step_ends(whole))
    link, cost = np.full(len(own), -1), np.zeros(len(own))
    link[steps] = np.arange(len(steps)) % network.n_links
    head[steps], cost[steps] = structure.position[step_ends(network)[1]], network.cost[link[steps]]
    # Where turns are banned, some trips need a dead end to turn round in, and a new link there must not take that away.
    routes = whole.banned_routes if whole.directed else ()
    kept = isinstance(network, Part) and network.keeps_trips and (len(banned) or routes)
    today = whole.original if kept and whole.original else whole
    return Arcs(tail, head, link, cost, whole.weight[own], opposite, bearings, banned, own >= today.n_links, routes)
