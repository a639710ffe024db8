"""Net RSP betweenness: flows in opposite directions cancel within each trip."""

import math

import numpy as np
import scipy.sparse as sp

from rspcore.arrays import Floats
from rspcore.engine.graphs.structure import Edges
from rspcore.engine.net.current_flow import CurrentFlowWork
from rspcore.engine.net.work import NetWork
from rspcore.measures import simple
from rspcore.measures.accuracy import cleaned
from rspcore.measures.no_through import pairs_of, twins
from rspcore.measures.request import Flows, Request
from rspcore.measures.simple import simple_flows
from rspcore.network import Network

_STAGE = "Computing net betweenness"
#: Edges × sources × targets from which an exact run takes hours on a few cores.
_VERY_LONG = 5e14
#: Rough seconds of one core for an edge and a pair.
_PAIR, _SAMPLED_PAIR = 8e-11, 4e-10


def score(request: Request, *, endpoints: bool, outgoing: bool) -> tuple[Edges, Flows]:
    edges, flows = request.structure.two_way, net_flows(request, endpoints=endpoints, outgoing=outgoing)
    return edges, cleaned(request, edges, flows, simple=False, endpoints=endpoints)


def rough_seconds(network: Network, beta: float, sources: int, targets: int, *, sampled: bool) -> float:
    """Of one core."""
    if sampled:
        pair = _SAMPLED_PAIR
    elif beta == math.inf or (beta == 0 and not network.directed):
        pair = 0.0
    else:
        pair = _PAIR * (3 if network.directed else 0.5)
    solving = simple.rough_seconds(network, beta, sources, targets, sampled=sampled)
    return solving + pair * sources * targets * network.n_links


def net_flows(request: Request, *, endpoints: bool, outgoing: bool) -> Flows:
    """Flows over `structure.two_way`. A node gets half of each of its edges, or all of each that leads out of it."""
    structure, q, r = request.structure, request.q, request.r
    edges = structure.two_way
    count, two_way = len(edges.tail), edges.back >= 0
    if (twin := twins(request.network, structure)) is not None:
        pair = pairs_of(edges, twin)
        two_way |= np.bincount(pair)[pair] > 1
    shares = np.stack([np.ones(count), two_way], axis=1) if outgoing else np.full((count, 2), 0.5)
    ends = np.stack([edges.tail, edges.head], axis=1)
    to_nodes = sp.csr_array((shares.ravel(), (ends.ravel(), np.arange(2 * count) // 2)), shape=(structure.n, count))
    # On an undirected network each trip's net flow leaves its source and enters its target exactly once.
    own = 0.0 if structure.directed else shares[0, 0] * _trips_with_an_end(request)

    if request.is_sampled(q, r):
        replace_own = not (structure.directed and endpoints)
        work = NetWork(
            edges,
            request.demand,
            request.sample(q, 1),
            request.sample(r),
            sampled=True,
            shares=shares if replace_own else None,
        )
        on_edges, on_own = np.split(request.total(work, _STAGE), [count])
        on_nodes = to_nodes @ on_edges - on_own
        variances = (np.einsum("kc,kc->k", part[:, 1:], part[:, 1:]) for part in (on_edges, on_nodes))
        return Flows(on_edges[:, 0].copy(), on_nodes[:, 0] + own * endpoints, *variances)
    trips = None
    if structure.directed and not endpoints:
        flows, own = np.split(_all_pairs(request, edges, shares), [count])
    elif request.beta == math.inf:
        flows, trips = _shortest_path_flows(request)
    elif request.beta == 0 and _can_sort(request):
        flows = request.total(CurrentFlowWork(q, r), _STAGE)
    else:
        flows = _all_pairs(request, edges)[:count]
    return Flows(flows, to_nodes @ flows - own * (not endpoints), trips=trips)


def _can_sort(request: Request) -> bool:
    """Whether current flow applies, and is the quicker way."""
    many = min(np.count_nonzero(request.q), np.count_nonzero(request.r)) > 32
    structure = request.structure
    return bool(many and request.demand.product and not structure.directed and not structure.withheld.any())


def _all_pairs(request: Request, edges: Edges, shares: Floats | None = None) -> Floats:
    structure, q, r = request.structure, request.q, request.r
    size = float(np.count_nonzero(q) * np.count_nonzero(r))
    work = NetWork.exact(structure, edges, request.demand, shares)
    slowly = f"{_STAGE} exactly, which will take hours or days (sampling takes seconds)"
    return request.total(work, slowly if size * len(edges.tail) > _VERY_LONG else _STAGE)[:, 0]


def _shortest_path_flows(request: Request) -> tuple[Floats, float]:
    """Shortest paths cross an edge both ways only if it is free both ways; elsewhere net equals simple."""
    structure, edges = request.structure, request.structure.two_way
    found = simple_flows(request, two_way=True)
    flows = found.flows.edges
    free = (edges.back >= 0) & (structure.arc_cost[edges.forward] == 0) & (structure.arc_cost[edges.back] == 0)
    if free.any():
        flows[free] = _all_pairs(request, Edges(*(part[free] for part in edges)))[: free.sum()]
    return flows, found.pairs


def _trips_with_an_end(request: Request) -> Floats:
    """The weight of the trips that start or end at each node of an undirected network."""
    if not request.demand.product:
        return request.margins.sent + request.margins.received
    structure, q, r = request.structure, request.q, request.r
    return q * (structure.component_sum(r) - r) + r * (structure.component_sum(q) - q)
