"""Closeness: 1 ÷ the mean expected cost of the trips that start at a node, for either walk."""

import copy
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import announcing_compilation
from rspcore.engine.closeness import work
from rspcore.engine.closeness.work import COST, SIZE, SQUARES, TRIPS, TRIPS_TRIPS, CostWork
from rspcore.engine.simple.dense import is_dense
from rspcore.engine.solving.factor import overflow_error
from rspcore.engine.solving.walk import cost_unit
from rspcore.engine.trips import sampling
from rspcore.engine.trips.demand import Listed, Nearby
from rspcore.errors import ComputeError
from rspcore.measures import turns
from rspcore.measures.arcs import arc_graph_of
from rspcore.measures.request import Flows, Request
from rspcore.measures.trip_set import TripSet
from rspcore.network import Network
from rspcore.results.closeness import WITH_REACH, Closeness
from rspcore.settings import Effort

_EPSILON = float(np.finfo(float).eps)
#: A source whose mean would rest on fewer sampled destinations than this is computed exactly.
_FEWEST = 8


class Costs(NamedTuple):
    """By engine node: the weight of its trips over the demand's scale, their mean cost, and its standard error."""

    trips: Floats
    mean: Floats
    stderr: Floats | None = None


def closeness(network: Network, beta: float, travel: TripSet, effort: Effort) -> Closeness:
    """O(n · fill) time, like simple betweenness."""
    with announcing_compilation(effort.monitor):
        request = Request(network, beta, travel, effort)
        costs = None if request.empty else _costs_of(request)
    (sent, weights, mean, stderr), trips, notes = np.zeros((4, network.n_nodes)), 0.0, request.notes
    sampled, going = costs is not None and costs.stderr is not None, np.zeros(network.n_nodes, bool)
    if costs is not None:
        # No trip starts at the other half of a node that may not be passed.
        own = request.structure.position[: network.n_nodes]
        totals = Flows(costs.trips[:0], costs.trips, node_variance=costs.stderr, trips=float(costs.trips.sum()))
        trips, notes = request.trips(totals) * request.scale, request.notes_on(totals)
        if not math.isfinite(trips * float(costs.mean.max())):
            raise ComputeError("The trips cost too much in all for a float; divide the trip weights by a constant.")
        going, sent, mean = costs.trips[own] > 0, costs.trips[own] * request.scale, costs.mean[own]
        weights, stderr = _reached(request, costs.trips)[own], stderr if costs.stderr is None else costs.stderr[own]
    mean = np.where(going, mean, np.nan)
    return Closeness(
        network=network,
        measure="closeness",
        beta=request.beta,
        nodes=mean,
        links=np.zeros(network.n_links),
        samples=effort.samples if sampled else None,
        seed=effort.seed if sampled else None,
        trips=trips,
        in_trips=travel.in_trips,
        notes=(*notes, *_caveats(travel, weights[going])),
        mean_cost=mean,
        sent=sent,
        reached=weights,
    ).with_costs(mean, None if effort.samples is None else stderr)


def _caveats(travel: TripSet, reached: Floats) -> Iterator[str]:
    if travel.within is not None or travel.decay is not None:
        yield WITH_REACH
    elif travel.table is None and len(reached) and reached.min() < reached.max() / 4:
        yield "Some places reach few others. Their trips can be short, so read the weight that they reach beside it."
    if travel.turn_cost:
        yield "The cost of a trip counts its corners, as travellers do."


def _costs_of(request: Request) -> Costs:
    """Of a request that is not empty. A sample would leave most places without a trip in reach, or in a table."""
    solved, r, turn_cost = copy.copy(request), request.r, request.travel.turn_cost
    order = np.arange(request.structure.n)
    if turn_cost is not None:
        solved.structure = graph = arc_graph_of(request.network, request.structure, turn_cost, request.monitor)
        order = turns.target_order(request, graph)
    sparse = request.travel.within is not None or isinstance(request.demand, Listed)
    if not len(solved.structure.tail):
        return Costs(*np.zeros((2, len(r))))
    if request.is_sampled(r) and not sparse and (estimate := _estimate(request, solved, order)) is not None:
        return estimate
    tally = None
    if turn_cost is None and request.demand.product and request.client is None and is_dense(request.structure):
        tally = work.dense_tally(request.structure, request.beta, request.demand, request.monitor)
    if tally is None:
        tally = solved.total(CostWork(request.demand, sampling.every(order, r), False), work.STAGE)
    return Costs(tally[TRIPS], _checked_means(solved, tally))


def _reached(request: Request, trips: Floats) -> Floats:
    """The weight of the destinations behind each source's `trips`, before any sharing out. A table has only trips."""
    demand, travel = request.demand, request.travel
    if travel.table is not None or travel.demand is not None:
        return trips * request.scale
    sent, heaviest = demand.q, float(travel.weights(request.network)[1].max())
    if isinstance(demand, Nearby):
        sent, trips = demand.sent, trips * np.exp(-demand.head_start / demand.decay)
    return _over(trips, sent) * heaviest


def _estimate(request: Request, solved: Request, order: Ints) -> Costs | None:
    """The ratio of two sampled sums. None if so many sources need exact ones that all may as well have them."""
    assert request.samples is not None
    structure, r = request.structure, request.r
    tally = solved.total(CostWork(request.demand, request.sample(r), True), work.STAGE)
    enough = _over(tally[TRIPS] ** 2, tally[SQUARES]) >= min(_FEWEST, max(1.5, request.samples / 4))
    if len(few := np.flatnonzero((request.q > 0) & ~enough)):
        theirs = r * np.isfinite(dijkstra(structure.graph(structure.arc_cost), indices=few, min_only=True))
        if 2 * np.count_nonzero(theirs) > np.count_nonzero(r):
            return None
        tally[:, few] = 0.0
        if theirs.any():
            exact = solved.total(CostWork(request.demand, sampling.every(order, theirs), False), work.STAGE)
            tally[: len(exact), few] = exact[:, few]
    mean, ratio = _checked_means(solved, tally), _over(tally[COST], tally[TRIPS])
    more, both, dearer = tally[TRIPS_TRIPS:]
    spread = np.sqrt(np.maximum(dearer - 2 * ratio * both + ratio**2 * more, 0.0))
    return Costs(tally[TRIPS], mean, _over(spread, tally[TRIPS]) * cost_unit(solved.structure))


def _checked_means(solved: Request, tally: Floats) -> Floats:
    """A cost is a difference of terms as large as what a walker would pay after its target, and has their noise."""
    if not np.isfinite(tally).all():
        raise overflow_error()
    unit, links = cost_unit(solved.structure), solved.structure.arc_cost
    mean, noise = _over(tally[COST], tally[TRIPS]), _EPSILON * _over(tally[SIZE], tally[TRIPS])
    usual, cheapest = mean[tally[TRIPS] > 0].mean() if tally[TRIPS].any() else 0.0, links[links > 0].min(initial=unit)
    if np.any(noise > np.minimum(1e-9 * np.maximum(mean, max(usual, 1.0)), 1e-7 * np.maximum(mean, cheapest / unit))):
        raise ComputeError(
            f"At β = {solved.beta:g} walkers are trapped in one part of the network for so long that rounding would "
            "spoil the cost of trips. Use a larger β, or weights that differ less."
        )
    with np.errstate(over="ignore"):
        mean = np.where(mean > 64 * noise, mean * unit, 0.0)
    if not np.isfinite(mean).all():
        raise ComputeError("The costs of trips are too large for a float; divide the costs by a constant.")
    return mean


def _over(amount: Floats, total: Floats) -> Floats:
    return np.asarray(np.divide(amount, total, out=np.zeros(len(amount)), where=total > 0))
