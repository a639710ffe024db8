"""A single trip."""

import math
from collections.abc import Hashable

import numpy as np
from scipy.sparse.csgraph import dijkstra

from rspcore.errors import InputError
from rspcore.measures.compute import compute
from rspcore.measures.request import structure_of
from rspcore.network import Network
from rspcore.progress import Cancel, Progress
from rspcore.results.scores import Measure, Trip


def trip(
    network: Network,
    origin: Hashable,
    destination: Hashable,
    beta: float,
    *,
    measure: Measure = "simple",
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Trip:
    """The scores of the one trip from `origin` to `destination`; over all pairs they add up to `compute`'s.

    For "simple" these are expected visits (the arrival is not one) and passages; for "net", net flows.
    """
    start, end = network.position_of(origin), network.position_of(destination)
    if start == end:
        raise InputError(f"The trip starts and ends at {origin!r}; choose two different nodes.")
    structure = structure_of(network)
    shortest = dijkstra(structure.graph(structure.arc_cost), indices=structure.position[start])[structure.position[end]]
    if shortest == math.inf:
        raise InputError(f"No route leads from {origin!r} to {destination!r}; choose nodes that are connected.")
    scores = {
        name: compute(
            network,
            beta,
            measure=name,
            source_weights={origin: 1},
            target_weights={destination: 1},
            progress=progress,
            cancel=cancel,
        )
        for name in dict.fromkeys((measure, "simple"))
    }
    return Trip(
        network=network,
        measure=measure,
        beta=scores[measure].beta,
        nodes=scores[measure].nodes,
        links=scores[measure].links,
        origin=origin,
        destination=destination,
        expected_cost=float(max(np.sum(scores["simple"].links * network.cost), shortest)),
        shortest_cost=float(shortest),
    )
