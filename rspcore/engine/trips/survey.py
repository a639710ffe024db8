"""What can be known of trips without walking them: how many start and end at each node, and their least costs."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import kernel
from rspcore.engine.arithmetic.lanes import LANES, aligned, load, repeat, store, total
from rspcore.engine.cores import in_order
from rspcore.engine.trips.demand import Demand
from rspcore.engine.trips.distances import Distances
from rspcore.engine.trips.sampling import Ends, every
from rspcore.progress import Monitor

T = TypeVar("T")


class Margins(NamedTuple):
    """The sums of the rows and of the columns of Q, over the pairs that have a path."""

    sent: Floats
    received: Floats


def by_stretch(task: Callable[[list[Ends], Floats], T], n: int, targets: Ends, monitor: Monitor) -> Iterator[T]:
    """What a task makes of each stretch of the blocks, given a flat block to work in; on all cores, and in order."""
    count, size = len(targets.nodes), min(max(32, n // 1000), 256)

    def run(first: int) -> T:
        return task([targets.block(k) for k in range(first, min(first + size, count))], aligned(n * LANES))

    firsts = range(0, count, size)
    for first, result in zip(firsts, in_order(run, firsts, monitor), strict=True):
        monitor.step("Finding who goes where", first / count)
        yield result


def margins(demand: Demand, order: Ints, monitor: Monitor) -> Margins:
    """For a demand that is no product. The more compact the stretches of `order`, the quicker."""
    n = len(order)

    def add_up(blocks: list[Ends], block: Floats) -> Floats:
        sums, own = np.zeros((2, n)), demand.only_to(np.concatenate([targets.nodes for targets in blocks]))
        for targets in blocks:
            add_margins(own.rows(targets.nodes, block), targets.nodes, targets.weight, block, *sums)
        return sums

    return Margins(*sum(by_stretch(add_up, n, every(order, demand.r), monitor), np.zeros((2, n))))


def nearest_targets(distances: Distances, limit: float, r: Floats, twin: Ints | None, monitor: Monitor) -> Floats:
    """The least cost from each node to any other that has weight in r, where that is within the limit.

    The `twin` of a target is the same place, and so no other.
    """
    n = len(r)

    def least(blocks: list[Ends], block: Floats) -> Floats:
        nearest = np.full(n, math.inf)
        for targets in blocks:
            near = distances.towards(targets.nodes, limit, block)
            for same in (targets.nodes,) if twin is None else (targets.nodes, twin[targets.nodes]):
                block[same * LANES + np.arange(LANES)] = math.inf
            nearest[near] = np.minimum(nearest[near], block.reshape(n, LANES)[near].min(axis=1))
        return nearest

    nearest = np.full(n, math.inf)
    for part in by_stretch(least, n, every(np.arange(n), r), monitor):
        np.minimum(nearest, part, out=nearest)
    return np.where(nearest <= limit, nearest, math.inf)


def least_costs(distances: Distances, limit: float, sources: Ints, targets: Ints, monitor: Monitor) -> Floats:
    """The least cost of each pair; infinite where it is beyond the limit."""
    n = len(distances.first)
    by_target = np.argsort(targets, kind="stable")
    ends, start, column = np.unique(targets[by_target], return_index=True, return_inverse=True)
    start, costs = np.append(start, len(targets)), np.full(len(targets), math.inf)

    def look_up(blocks: list[Ends], block: Floats) -> None:
        for each in blocks:
            known = np.zeros(n, bool)
            known[distances.towards(each.nodes, limit, block)] = True
            first, last = np.searchsorted(ends, each.nodes[[0, -1]])
            here = np.arange(start[first], start[last + 1])
            here = here[known[sources[by_target[here]]]]
            costs[by_target[here]] = block[sources[by_target[here]] * LANES + column[here] - first]

    for _ in by_stretch(look_up, n, every(ends, np.ones(n)), monitor):
        pass
    return np.where(costs <= limit, costs, math.inf)


@kernel
def add_margins(sources: Ints, targets: Ints, r: Floats, block: Floats, sent: Floats, received: Floats) -> None:
    weight, arriving = load(r, 0), repeat(0.0)
    for s in sources:
        trips = load(block, s * LANES) * weight
        sent[s] += total(trips)
        arriving = arriving + trips
    store(block, 0, arriving)
    for lane in range(LANES):
        received[targets[lane]] += block[lane]
