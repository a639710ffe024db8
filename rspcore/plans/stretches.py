"""People who are known only link by link, strung together into trips along those links."""

from collections import defaultdict
from typing import Any

import numpy as np
import scipy.sparse as sp

from rspcore.arrays import Floats, Ints
from rspcore.network import Network
from rspcore.plans.part import step_ends


def stretches(network: Network, one_way: Ints, people: Floats, others: Floats) -> tuple[Any, Floats]:
    """A table of trips between the ends of stretches that hold all the `people`, and how many each link then loses.

    They go both ways alike on an undirected link, unless it is `one_way`: then they are those who went against that.
    A stretch follows the busiest link on. Where there is only one way on, it takes that too, if `others` use it.
    """
    n, m, (tail, head) = network.n_nodes, network.n_links, step_ends(network)
    waiting = people.copy() if network.directed else np.append(people * (1 - one_way), people * (1 + one_way)) / 2
    # Rounding must not decide between equal ways on.
    grain = 1e-9 * float(waiting.max(initial=0.0)) or 1.0
    steps = np.arange(len(tail))
    entering, leaving = (sp.csr_array((steps + 1, (end, steps)), shape=(n, len(steps))) for end in (head, tail))
    spare, vacated, trips = others - people, np.zeros(m), defaultdict[tuple[int, int], float](float)

    def follow(node: int, ways: Any, far_end: Ints, seen: set[int], path: list[int]) -> int:
        while node not in network.no_through:
            onward = [k for k in ways.indices[ways.indptr[node] : ways.indptr[node + 1]] if far_end[k] not in seen]
            step = max(onward, key=lambda k: round(float(waiting[k]) / grain), default=None)
            if step is None or (waiting[step] <= grain and (len(onward) > 1 or spare[step % m] <= grain)):
                break
            seen.add(node := int(far_end[step]))
            path.append(step)
        return node

    wanted = np.flatnonzero(waiting > grain)
    while len(wanted := wanted[waiting[wanted] > grain]):
        first = wanted[np.argmax(np.rint(waiting[wanted] / grain))]
        seen, path = {int(tail[first]), int(head[first])}, [first]
        ends = follow(tail[first], entering, tail, seen, path), follow(head[first], leaving, head, seen, path)
        taken = np.array(path)
        own = waiting[taken] > grain
        trips[ends] += (amount := float(np.where(own, waiting[taken], spare[taken % m]).min()))
        waiting[taken[own]] -= amount
        spare[taken[~own] % m] -= amount
        vacated[taken % m] += amount
    origins, destinations = np.array(list(trips), np.int64).reshape(-1, 2).T
    return sp.csr_array((list(trips.values()), (origins, destinations)), shape=(n, n)), vacated
