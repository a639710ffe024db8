"""A single trip."""

import math
from collections.abc import Hashable

from scipy.sparse.csgraph import dijkstra

from rspcore.errors import InputError
from rspcore.measures.compute import compute
from rspcore.measures.no_through import arrivals, split
from rspcore.measures.request import Request, structure_of
from rspcore.measures.totals import sums_of
from rspcore.measures.trip_set import TripSet, weight_array
from rspcore.measures.turns import least_cost
from rspcore.network import Network
from rspcore.results.trip import Trip
from rspcore.settings import Effort


class NoRoute(InputError):
    """The two ends of a trip are not connected."""


def trip(
    network: Network,
    origin: Hashable,
    destination: Hashable,
    beta: float,
    measure: str,
    travel: TripSet,
    effort: Effort,
) -> Trip:
    """See `rspcore.trip`. Of `travel`, only how people move matters here, and not where they go."""
    start, end = network.position_of(origin), network.position_of(destination)
    if start == end:
        raise InputError(f"The trip starts and ends at {origin!r}; choose two different nodes.")
    structure, end = structure_of(split(network)), int(arrivals(network)[end])
    shortest = dijkstra(structure.graph(structure.arc_cost), indices=structure.position[start])[structure.position[end]]
    if shortest == math.inf:
        raise NoRoute(f"No route leads from {origin!r} to {destination!r}; choose nodes that are connected.")
    if travel.turn_cost is not None:
        shortest = least_cost(split(network), start, end, travel.turn_cost, effort.monitor)
    if shortest == math.inf:
        raise NoRoute(
            f"Every route from {origin!r} to {destination!r} needs a turn that is not allowed; choose other nodes, "
            "or the turn cost 'none'."
        )
    sources, targets = (weight_array(network, {node: 1}, "The trip") for node in (origin, destination))
    alone = TripSet(sources=sources, targets=targets, turn_cost=travel.turn_cost)
    scores = {name: compute(network, beta, name, alone, effort) for name in dict.fromkeys((measure, "simple"))}
    return Trip(
        network=network,
        measure=measure,
        beta=scores[measure].beta,
        nodes=scores[measure].nodes,
        links=scores[measure].links,
        origin=origin,
        destination=destination,
        expected_cost=float(max(sums_of(Request(network, beta, alone, effort), False).cost, shortest)),
        shortest_cost=float(shortest),
        turn_cost=travel.turn_cost,
        turning=scores["simple"].turning,
        length=float(scores["simple"].links @ network.cost),
    )
