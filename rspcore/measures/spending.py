"""What the trips to a few destinations cost, one destination at a time."""

import copy

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import announcing_compilation
from rspcore.engine.solving.walk import link_shares
from rspcore.engine.trips import sampling
from rspcore.engine.turns.spending import SpendingWork
from rspcore.measures.arcs import arc_graph_of
from rspcore.measures.request import Request
from rspcore.measures.trip_set import TripSet
from rspcore.network import Network
from rspcore.settings import Effort


def spending(network: Network, beta: float, travel: TripSet, targets: Ints, effort: Effort) -> Floats:
    """Rows by node, 0 but at the targets: the trips that end there, their cost, and their cost without turn costs."""
    sums, request = np.zeros((3, network.n_nodes)), Request(network, beta, travel, effort)
    if request.empty:
        return sums
    structure, solved = request.structure, copy.copy(request)
    ends = sampling.every(structure.position[targets], request.r)
    if not len(ends.nodes):
        return sums
    if travel.turn_cost is None:
        edges = structure.link_edges
        paid = network.cost * link_shares(structure, request.beta)
        cost = np.asarray(np.bincount(structure.edge_of_link(edges), paid, len(edges.tail)), np.float64)
    else:
        solved.structure = graph = arc_graph_of(network, structure, travel.turn_cost, request.monitor)
        cost = np.append(network.cost, 0.0)[graph.link]
    with announcing_compilation(effort.monitor):
        trips, length, turned = solved.total(SpendingWork(request.demand, ends.nodes, cost), "Costing the trips")
    found = np.array([trips, length + (travel.turn_cost or 0.0) * turned, length]) * ends.weight * request.scale
    sums[:, structure.order[ends.nodes[ends.weight > 0]]] = found[:, ends.weight > 0]
    return sums
