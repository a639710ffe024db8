"""The cheapest way from one end of a link to the other that does not take it."""

import math
from collections.abc import Collection
from heapq import heappop, heappush

import numpy as np

from rspcore.arrays import Floats
from rspcore.network import Network
from rspcore.plans import Planned
from rspcore.plans.part import step_ends

#: The node at the far end of a step, its cost, and its link in the plan's network.
_Step = tuple[int, float, int]
_LONGEST_STRETCH = 30


class WaysRound:
    """Searches on what a plan leaves open. Links are named by their positions in the plan's network."""

    def __init__(self, planned: Planned) -> None:
        network: Network = planned.travelled
        self._zones = frozenset(network.no_through.tolist())
        self._ways: tuple[list[list[_Step]], ...] = tuple([[] for _ in network.nodes] for _ in range(2))
        self._steps: list[list[tuple[int, int, float]]] = [[] for _ in range(planned.network.n_links)]
        tails, heads = step_ends(network)
        costs, links = np.resize(network.cost, len(tails)).tolist(), np.resize(planned.link_of, len(tails)).tolist()
        for tail, head, cost, link in zip(tails.tolist(), heads.tolist(), costs, links, strict=True):
            self._ways[0][tail].append((head, cost, link))
            self._ways[1][head].append((tail, cost, link))
            if network.directed or not self._steps[link]:
                self._steps[link].append((tail, head, cost))

    def extra(self, link: int, closed: Collection[int]) -> float:
        """How much more than the link the way round it costs, with all of `closed` shut; inf if there is none."""
        return max((self._least(tail, head, closed)[0] - cost for tail, head, cost in self._steps[link]), default=0.0)

    def of_stretch(self, link: int, flows: Floats) -> tuple[float, float]:
        """For a link without a way round: the extra cost round the busiest stretch through it, and that stretch's flow.

        A one-way link can be the only way to the next junction, and yet most of its trips go on, and can go round.
        """
        tail, head, cost = self._steps[link][0]
        ends, seen, flow = [tail, head], {tail, head}, float(flows[link])
        for _ in range(_LONGEST_STRETCH):
            least, stuck = self._least(ends[0], ends[1], (link,))
            if least < math.inf:
                return least - cost, flow
            onward = [step for step in self._ways[1 - stuck][ends[stuck]] if step[0] not in seen]
            if not onward or ends[stuck] in self._zones:
                break
            ends[stuck], more, taken = max(onward, key=lambda step: flows[step[2]])
            seen.add(ends[stuck])
            cost, flow = cost + more, min(flow, float(flows[taken]))
        return 0.0, 0.0

    def _least(self, start: int, end: int, closed: Collection[int]) -> tuple[float, int]:
        """The least cost; and, if there is no way, 0 where the start is shut in and 1 where the end is shut out.

        Dijkstra's search runs from both ends in turn, so a dead end is given up as soon as it has been searched.
        """
        known: tuple[dict[int, float], ...] = ({start: 0.0}, {end: 0.0})
        queues = ([(0.0, start)], [(0.0, end)])
        best, side = math.inf, 0
        while queues[0] and queues[1] and queues[0][0][0] + queues[1][0][0] < best:
            side = 1 - side
            ours, theirs = known[side], known[1 - side]
            so_far, node = heappop(queues[side])
            if so_far > ours[node]:
                continue
            for onward, cost, link in self._ways[side][node]:
                if link in closed or (onward in self._zones and onward not in (start, end)):
                    continue
                if (total := so_far + cost) < ours.get(onward, math.inf):
                    ours[onward] = total
                    heappush(queues[side], (total, onward))
                    best = min(best, total + theirs.get(onward, math.inf))
        return best, side
