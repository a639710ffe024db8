"""The last look at a result: rounding noise is removed, and a result that noise has spoilt is refused.

The flows of a trip are differences of terms as large as z_ii, the number of times that a walker returns to a
node. Rounding therefore leaves about 1e-16 · z_ii of noise a trip.
"""

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine.graphs.structure import Edges
from rspcore.engine.solving.factor import overflow_error, trapped_error
from rspcore.engine.solving.walk import kill_rates
from rspcore.engine.trips.demand import Listed
from rspcore.measures.request import Flows, Request

_EPSILON = float(np.finfo(float).eps)
#: Up to this many returns, at least ten digits are left.
_SAFE_RETURNS = 1e5
#: The most noise that is let through: this part of a score, or this much a trip.
_WORST_ERROR = 1e-9


def cleaned(
    request: Request,
    edges: Edges,
    flows: Flows,
    *,
    simple: bool,
    endpoints: bool,
    returns: Flows | None = None,
    some: bool = False,
) -> Flows:
    """`returns` stand in for z_ii on the edges and the nodes, for another walk than the paper's.

    `some` says that the flows are not of the request's trips, but only of `flows.trips` of them.
    """
    if not all(np.all(np.isfinite(part)) for part in flows if part is not None):
        raise overflow_error()
    trips = request.structure.component_sum(request.q) * request.structure.component_sum(request.r)
    if some or not request.demand.product:
        trips = np.full(len(trips), request.trips(flows))
    # With every trip counted, each score holds its own node's trips, which keeps it far above the noise.
    everyone = endpoints and request.unweighted and not some
    if returns is not None:
        _check_noise(request, flows.edges, returns.edges, trips[edges.tail])
    else:
        harmless = simple and everyone and np.all(request.structure.root >= 0)
        at_nodes = np.ones(len(trips)) if harmless else _returns(request, simple)
        returns = Flows(at_nodes[edges.tail], at_nodes)
    _check_noise(request, flows.nodes, returns.nodes, trips)
    floor = 0 * trips if everyone else 8 * _EPSILON * trips
    # A weak link out of a trap has only its own small share of the noise there.
    edge_floor = np.minimum(floor[edges.tail] * returns.edges, _WORST_ERROR * trips[edges.tail])
    return flows._replace(
        edges=np.where(flows.edges > edge_floor, flows.edges, 0.0),
        nodes=np.where(flows.nodes > floor * returns.nodes, flows.nodes, 0.0),
    )


def _check_noise(request: Request, scores: Floats, returns: Floats, trips: Floats) -> None:
    if np.any(_EPSILON * trips * returns > _WORST_ERROR * np.maximum(scores, trips)):
        raise trapped_error(request.beta, returns.max())


def unseen_variance(request: Request, flows: Flows, *, both_ends: bool) -> Floats:
    """The variance that one ordinary node's trips bring to its surroundings.

    A dead end that the sample missed shows no spread at all, so no standard error is allowed below this.
    """
    assert request.samples is not None
    demand, q, r = request.demand, request.q, request.r
    sources, targets = np.count_nonzero(q), np.count_nonzero(r)
    stratum = max(targets, sources * (not request.is_sampled(r))) / request.samples
    if demand.product:
        return np.asarray((stratum - 1) * (request.structure.component_sum(q) * np.median(r[r > 0])) ** 2)
    # A sample can miss a whole district of local trips, or a whole route of a table. The flow through an ordinary
    # node is then unseen, and it would have come in lumps of one target's trips.
    lump = request.trips(flows) / int(targets)
    if both_ends and isinstance(demand, Listed):
        lump *= max(1.0, float(sources / request.samples * targets / demand.shares.nnz))
    # The sample may have met no trip at all.
    lump = lump or float(q.max() * r.max())
    return np.full(len(q), (stratum - 1) * lump * max(lump, float(flows.nodes.mean())))


def _returns(request: Request, simple: bool) -> Floats:
    """How large the terms of one trip can be at each node; 1 where that is harmless and would be slow to find."""
    structure = request.structure
    if request.demand.local and kill_rates(structure, request.beta).min() > 1 / _SAFE_RETURNS:
        return np.ones(structure.n)
    solver = request.system.attempt(lambda first: first, near=request.demand.is_near(request.beta))
    if not (solver.grounded and (simple or structure.directed)):
        # A walker's whole life bounds its returns.
        slow = structure.entries > 20 * structure.n or request.demand.local
        harmless = slow and solver.summed(np.arange(structure.n)).max() < _SAFE_RETURNS
        return np.ones(structure.n) if harmless else solver.diagonal
    # On its way to a target that is hard to find, a walker also keeps coming back by way of the root.
    roots = np.flatnonzero(solver.slack < 1)
    u, v, z = solver.summed(roots), solver.summed(roots, transposed=True), solver.diagonal
    targets = np.flatnonzero((request.r > 0) & (v > 0))
    rounds = np.zeros(structure.n)
    np.maximum.at(rounds, structure.root[targets], 1 / (solver.slack[structure.root] + u * v / z + 1e-300)[targets])
    return z + v * rounds[structure.root]
