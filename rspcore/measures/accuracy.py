"""The last look at a result: rounding noise is removed, and a result that noise has spoilt is refused.

The flows of a trip are differences of terms as large as z_ii, the number of times that a walker returns to a
node. Rounding therefore leaves about 1e-16 · z_ii of noise a trip.
"""

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine.factor import overflow_error
from rspcore.engine.plan import Edges
from rspcore.errors import ComputeError
from rspcore.measures.request import Flows, Request

_EPSILON = float(np.finfo(float).eps)
#: Up to this many returns, at least ten digits are left.
_SAFE_RETURNS = 1e5
_WORST_ERROR = 1e-8


def cleaned(request: Request, edges: Edges, flows: Flows, *, simple: bool, endpoints: bool) -> Flows:
    if not all(np.all(np.isfinite(part)) for part in flows if part is not None):
        raise overflow_error()
    component, q, r = request.plan.component, request.q, request.r
    noise = _EPSILON * (np.bincount(component, q) * np.bincount(component, r))[component]
    # With every trip counted, each score holds its own node's trips, which keeps it far above the noise.
    everyone = endpoints and q.min() == r.min() == 1
    if not (simple and everyone and np.all(request.plan.root >= 0)):
        returns = _returns(request)
        if np.any((returns > _SAFE_RETURNS) & (noise * returns > _WORST_ERROR * flows.nodes.max())):
            raise ComputeError(
                f"At β = {request.beta:g} a walker is trapped in one part of the network for {returns.max():.0e} "
                "rounds, and rounding would spoil these scores. Use a larger β, or weights that differ less."
            )
        noise *= returns
    floor = 0 * noise if everyone else 8 * noise
    return flows._replace(
        edges=np.where(flows.edges > floor[edges.tail], flows.edges, 0.0),
        nodes=np.where(flows.nodes > floor, flows.nodes, 0.0),
    )


def _returns(request: Request) -> Floats:
    """z_ii, or 1 where it is known to be harmless and would be slow to find."""
    plan, solver = request.plan, request.system.solver
    if plan.entries < 20 * plan.n or solver.longest_life() > _SAFE_RETURNS:
        return solver.diagonal
    return np.ones(plan.n)
