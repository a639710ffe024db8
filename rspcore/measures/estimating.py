"""When an estimate from a sample is worth having, and from how large a one."""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse.csgraph import dijkstra

from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.cores import thread_count
from rspcore.measures.compute import module_of
from rspcore.measures.request import structure_of
from rspcore.measures.trip_set import TripSet
from rspcore.network import Network

_PATIENCE = 1.2
_FIRST_ESTIMATE = 0.5
#: An estimate must be this many times quicker than the exact result.
_GAIN = 4


def sample_ladder(network: Network, beta: float, measure: str, travel: TripSet) -> list[int]:
    """The sizes of the ever sharper estimates worth showing first, where exact takes more than about a second."""
    share, cores = _share_walked(network, beta, travel.within), thread_count()
    work = _work(network, beta, measure, travel, share)
    ladder: list[int] = []
    if network.n_links and work(None) > _PATIENCE * cores:
        samples = 64
        while work(2 * samples) < _FIRST_ESTIMATE * cores and samples < 1024:
            samples *= 2
        while (not ladder and share > 0.5) or _GAIN * work(samples) < work(None):
            ladder.append(samples)
            samples *= 4 if measure == "simple" else 2
    return ladder


def useful_samples(network: Network, beta: float, measure: str, travel: TripSet, samples: int | None) -> int | None:
    """`samples`, or None for trips so local that a sample, which would miss most places, saves little time."""
    if samples is None or (share := _share_walked(network, beta, travel.within)) == 1:
        return samples
    work = _work(network, beta, measure, travel, share)
    return samples if _GAIN * work(samples) < work(None) else None


def _work(network: Network, beta: float, measure: str, travel: TripSet, share: float) -> Callable[[int | None], float]:
    """Rough seconds of one core, by the size of the sample."""
    ends = [int(np.count_nonzero(weights)) for weights in travel.weights(network)]
    if travel.table is not None:
        ends = [min(count, int(np.count_nonzero(travel.table.sum(axis=1 - k)))) for k, count in enumerate(ends)]

    def seconds(samples: int | None) -> float:
        counts = ends if samples is None else [min(count, samples) for count in ends]
        rough: float = module_of(measure, travel).rough_seconds(network, beta, *counts, sampled=samples is not None)
        # The targets of a sample lie far apart, so a block of them needs many neighbourhoods.
        return rough * (share if samples is None else min(1.0, LANES * share))

    return seconds


def _share_walked(network: Network, beta: float, within: float | None) -> float:
    """Roughly what part of the work on all pairs is left for the trips within a reach."""
    if within is None or not network.n_links:
        return 1.0
    structure, step = structure_of(network), float(np.mean(network.cost))
    # Walkers stray beyond the reach. They die at the rate β along a straight way, and sooner where they diffuse.
    rate = max(beta, 2 * math.sqrt(beta / step)) if step else 0.0
    if rate == 0:
        return 1.0
    places = np.linspace(0, structure.n - 1, 5).astype(np.int64)
    costs = dijkstra(structure.graph(structure.arc_cost), indices=places, limit=within + 16 / rate)
    return min(1.0, 2 * float(np.isfinite(costs).mean()))
