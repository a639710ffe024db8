"""β in human terms: the mean detour and the relative entropy."""

import hashlib
import math
import threading
from dataclasses import dataclass
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.engine.jit import announcing_compilation
from rspcore.engine.structure import Structure
from rspcore.engine.walk import link_shares
from rspcore.measures.accuracy import cleaned
from rspcore.measures.request import Request, Weights
from rspcore.measures.simple import SimpleResult, simple_flows
from rspcore.network import Network
from rspcore.progress import Cancel, Monitor, Progress


@dataclass(frozen=True)
class TripTotals:
    """Means over the ordered pairs that have a path, by trip weight; 0 where there is no such pair."""

    pairs: float  #: their total weight
    mean_cost: float
    mean_shortest_cost: float
    detour: float  #: mean_cost / mean_shortest_cost − 1
    entropy: float | None  #: in nats, from the random walk; None unless asked for


class _Sums(NamedTuple):
    pairs: float
    cost: float
    log_likelihood: float


_REMEMBERED = 256
_sums: WeakKeyDictionary[Structure, dict[tuple[Any, ...], _Sums]] = WeakKeyDictionary()
_lock = threading.Lock()


def trip_totals(
    network: Network,
    beta: float,
    *,
    entropy: bool = False,
    source_weights: Weights = None,
    target_weights: Weights = None,
    samples: int | None = None,
    seed: int = 0,
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> TripTotals:
    """The mean expected and least cost of a trip, and from them the mean detour.

    It needs simple betweenness at β and at ∞, and reuses those already computed. Arguments are as in `compute`.
    """
    monitor = Monitor(progress, cancel)

    def at(value: float) -> Request:
        return Request(network, value, source_weights, target_weights, samples, seed, client, monitor)

    with announcing_compilation(monitor):
        request = at(beta)
        if request.empty or (sums := _sums_of(request, entropy)).pairs <= 0:
            return TripTotals(0.0, 0.0, 0.0, 0.0, 0.0 if entropy else None)
        least = _sums_of(at(math.inf), False).cost
        divergence = _entropy(request, sums, at) if entropy else None
    cost = max(sums.cost, least)
    detour = cost / least - 1 if least > 0 else math.inf if cost > 0 else 0.0
    return TripTotals(sums.pairs * request.scale, cost / sums.pairs, least / sums.pairs, detour, divergence)


def remember_sums(request: Request, result: SimpleResult, entropy: bool = False) -> _Sums:
    structure = request.structure
    on_links = result.flows.edges[structure.edge_of_link(structure.link_edges)] * link_shares(structure, request.beta)
    sums = _Sums(result.pairs, float(np.sum(on_links * request.network.cost)), result.log_likelihood)
    with _lock:
        known = _sums.setdefault(structure, {})
        known[_key(request, entropy)] = sums
        if len(known) > _REMEMBERED:
            del known[next(iter(known))]
    return sums


def _key(request: Request, entropy: bool) -> tuple[Any, ...]:
    weights = hashlib.sha256(request.q.tobytes() + request.r.tobytes()).digest()
    return (
        request.beta,
        entropy,
        weights,
        (request.samples, request.seed) if request.is_sampled(request.r) else None,
    )


def _sums_of(request: Request, entropy: bool) -> _Sums:
    if (sums := _sums.get(request.structure, {}).get(_key(request, entropy))) is not None:
        return sums
    result = simple_flows(request, entropy=entropy)
    flows = cleaned(request, request.structure.link_edges, result.flows, simple=True, endpoints=True)
    return remember_sums(request, result._replace(flows=flows), entropy)


def _entropy(request: Request, sums: _Sums, at: Any) -> float:
    """J = −β · cost − log(z_st / z_tt). At β = ∞ the engine has already cancelled the costs."""
    spent = request.beta * sums.cost if request.beta < math.inf and sums.cost > 0 else 0.0
    if spent > 1e9 * sums.pairs:
        # The two terms would cancel to noise, and J is nearer to its limit than that noise.
        spent, sums = 0.0, _sums_of(at(math.inf), True)
    return max(0.0, (-spent - sums.log_likelihood) / sums.pairs)
