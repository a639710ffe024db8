"""β in human terms: the mean detour and the relative entropy."""

import math
from typing import Any

from rspcore.engine.arithmetic.jit import announcing_compilation
from rspcore.measures.compute import module_of
from rspcore.measures.request import Request
from rspcore.measures.sums import Sums, recall_sums
from rspcore.measures.trip_set import TripSet
from rspcore.network import Network
from rspcore.results.totals import TripTotals
from rspcore.settings import Effort


def trip_totals(network: Network, beta: float, travel: TripSet, effort: Effort, *, entropy: bool = False) -> TripTotals:
    """It needs simple betweenness at β and at ∞, and reuses those already computed."""

    def at(value: float) -> Request:
        return Request(network, value, travel, effort)

    with announcing_compilation(effort.monitor):
        request = at(beta)
        if request.empty or (sums := sums_of(request, entropy)).pairs <= 0:
            return TripTotals(0.0, 0.0, 0.0, 0.0, 0.0 if entropy else None, 0.0)
        least = sums_of(at(math.inf), False).cost
        divergence = _entropy(request, sums, at) if entropy else None
    cost = max(sums.cost, least)
    detour = cost / least - 1 if least > 0 else math.inf if cost > 0 else 0.0
    length = sums.length if travel.turn_cost else cost
    means = cost / sums.pairs, least / sums.pairs
    return TripTotals(sums.pairs * request.scale, *means, detour, divergence, length / sums.pairs)


def sums_of(request: Request, entropy: bool) -> Sums:
    """Of a request that is not empty, and over its scale."""
    while (sums := recall_sums(request, entropy)) is None:
        module_of("simple", request.travel).score(request, endpoints=True, entropy=entropy)
    return sums


def _entropy(request: Request, sums: Sums, at: Any) -> float:
    """J = −β · cost − log(z_st / z_tt). At β = ∞ the engine has already cancelled the costs."""
    spent = request.beta * sums.cost if request.beta < math.inf and sums.cost > 0 else 0.0
    if spent > 1e9 * sums.pairs:
        # The two terms would cancel to noise, and J is nearer to its limit than that noise.
        spent, sums = 0.0, sums_of(at(math.inf), True)
    return max(0.0, (-spent - sums.log_likelihood) / sums.pairs)
