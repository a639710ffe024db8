"""Simple RSP betweenness: expected visits to nodes and passages over links."""

from typing import NamedTuple

import numpy as np

from rspcore.engine.graphs.structure import Edges
from rspcore.engine.simple import dense
from rspcore.engine.simple.blocks import LOG_LIKELIHOOD, PAIRS, SimpleWork
from rspcore.engine.simple.local import LocalWork
from rspcore.engine.trips import sampling
from rspcore.measures.accuracy import cleaned
from rspcore.measures.request import Flows, Request, structure_of
from rspcore.measures.sums import remember_sums
from rspcore.network import Network

#: Rough seconds of one core for a factor entry and a target.
_SOLVE = 1.5e-9


class SimpleResult(NamedTuple):
    flows: Flows
    pairs: float  #: the weight of all pairs that have a path
    log_likelihood: float  #: Σ log(z_st / z_tt) over them, if `entropy` was asked for


def score(request: Request, *, endpoints: bool, outgoing: bool = False, entropy: bool = False) -> tuple[Edges, Flows]:
    """Checked flows. Their sums are remembered, which makes the detour almost free."""
    edges, result = request.structure.link_edges, simple_flows(request, endpoints=endpoints, entropy=entropy)
    flows = cleaned(request, edges, result.flows, simple=True, endpoints=endpoints)
    remember_sums(request, flows, result.pairs, result.log_likelihood if entropy else None)
    return edges, flows


def rough_seconds(network: Network, beta: float, sources: int, targets: int, *, sampled: bool) -> float:
    """Of one core."""
    return _SOLVE * (structure_of(network).entries + network.n_links + network.n_nodes) * targets


def simple_flows(
    request: Request, *, two_way: bool = False, endpoints: bool = True, entropy: bool = False
) -> SimpleResult:
    """Flows over `structure.link_edges`, or over `structure.two_way`."""
    structure, q, r = request.structure, request.q, request.r
    sampled = request.is_sampled(r)
    targets = request.sample(r) if sampled else sampling.every(np.arange(structure.n), r)
    damped = sampled and endpoints and request.unweighted and not structure.directed
    work = SimpleWork(request.demand, targets, two_way, sampled, endpoints, entropy, damped)
    if request.demand.local and endpoints:
        work = LocalWork.of(work, structure)
    ordinary = endpoints and request.demand.product and not (sampled or entropy) and request.client is None
    if ordinary and dense.is_dense(structure):
        found = dense.dense_flows(structure, request.beta, work.edges(structure), q, r, request.monitor)
        if found is not None:
            pairs = float(q.sum() * r.sum() - q @ r)
            return SimpleResult(Flows(*found, trips=pairs), pairs, 0.0)
    tally = request.total(work, "Computing simple betweenness")
    edges, nodes = np.split(tally[:, :PAIRS], [len(work.edges(structure).tail)], axis=1)
    flows = Flows(edges[0], nodes[0], edges[1], nodes[1]) if sampled else Flows(edges[0], nodes[0])
    pairs = float(tally[0, PAIRS])
    return SimpleResult(flows._replace(trips=pairs), pairs, float(tally[0, LOG_LIKELIHOOD]))
