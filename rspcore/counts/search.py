"""Searching β, the turn cost and the reach."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from rspcore.arrays import Floats
from rspcore.counts.blend import Blend, best_blend, errors
from rspcore.counts.candidate_trips import scale_of
from rspcore.counts.flows_at_counts import FlowsAtCounts
from rspcore.counts.model import Walk, rounded
from rspcore.errors import ComputeError
from rspcore.messages import mention
from rspcore.network import Network

# The values that are tried, for costs in metres.
_BETAS = (0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, math.inf)
# Their steps mirror those of β, so that a search can follow a ridge on which β × turn cost stays the same.
_TURN_COSTS = (0, 30, 60, 150, 300, 600, 1500)
_REACHES = (500, 1000, 2000, 4000, 8000, 16000)
#: What each step away from a start must gain in `Blend.misfit`, so that few counts do not chase their own noise.
_STEP = 2.0
#: The part of the error that may come from trying only some turn costs and reaches.
_GRID_ERROR = 0.03

Point = tuple[int, int, int]


@dataclass(frozen=True)
class Grid:
    """A point is a position in each of the three. The search climbs from each of the `starts`."""

    betas: tuple[float, ...]
    turn_costs: tuple[float | None, ...]
    reaches: tuple[float, ...]
    starts: tuple[Point, ...]
    #: The first start with its own reach, which may lie between the grid's.
    usual: Walk

    @classmethod
    def of(cls, network: Network, fixed: dict[str, float | None], starts: list[Walk]) -> "Grid":
        """`fixed` names fields of a Walk, and `starts` are in metres."""
        metres = scale_of(network)
        across = _extent(network)
        values: dict[str, list[float | None]] = {
            "beta": [rounded(beta * metres, 2) for beta in _BETAS],
            "turn_cost": [None, *(rounded(c / metres, 2) for c in _TURN_COSTS[: None if network.geographic else 1])],
            "within": [*(rounded(r / metres, 2) for r in _REACHES if r / metres < across / 2), math.inf],
        }
        values |= {name: [value] for name, value in fixed.items()}
        points: list[Any] = []
        for beta, turn_cost, within in starts:
            wanted = beta * metres, None if turn_cost is None else turn_cost / metres, within / metres
            points.append(tuple(_nearest(each, value) for each, value in zip(values.values(), wanted, strict=True)))
        grid = cls(*map(tuple, values.values()), tuple(dict.fromkeys(points)), starts[0])  # type: ignore[call-arg, arg-type]
        within = fixed.get("within") or starts[0].within / metres
        return replace(grid, usual=grid.walk(points[0])._replace(within=within))

    def walk(self, point: Point) -> Walk:
        return Walk(self.betas[point[0]], self.turn_costs[point[1]], self.reaches[point[2]])

    def around(self, point: Point) -> Iterator[Point]:
        """A higher β does much the same as a higher turn cost, so two of the moves trade one for the other."""
        for move in ((1, 0, 0), (-1, 0, 0), (0, 0, 1), (0, 0, -1), (0, 1, 0), (0, -1, 0), (1, -1, 0), (-1, 1, 0)):
            near = point[0] + move[0], point[1] + move[1], point[2] + move[2]
            # The paper's walker is no neighbour of the turn walk; it has a start of its own.
            if self.has(near) and (self.turn_costs[near[1]] is None) == (self.turn_costs[point[1]] is None):
                yield near

    def has(self, point: Point) -> bool:
        sizes = len(self.betas), len(self.turn_costs), len(self.reaches)
        return all(0 <= at < size for at, size in zip(point, sizes, strict=True))


class BetaFit(NamedTuple):
    """The best fit that was found at one β, on the very counts that it was tuned on."""

    walk: Walk
    r2: float
    spearman: float
    #: The root mean square difference between the square roots of counts and predictions, which the fit lowers.
    error: float
    about_as_good: bool


class Search:
    """The choice of a walk and a blend.

    Errands and gateways would take most of the time, so while it climbs they keep the flows of one walk, the
    anchor. That is the first start, and then the top of the first climb.
    """

    def __init__(self, grid: Grid, at_counts: FlowsAtCounts) -> None:
        self._grid, self._design = grid, at_counts
        self._counts, self._sites = at_counts.counts.values, at_counts.counts.sites
        self._anchor, self._blend = grid.walk(grid.starts[0]), cache(self._try)
        first = min(map(self._climb, grid.starts), key=self._cost)
        self._anchor, self._blend = grid.walk(first), cache(self._try)
        self.best: Point = self._climb(first)
        if self._blend(self.best) is None:
            raise ComputeError(
                f"No β that was tried can be computed accurately on this network; fix one with {mention('beta')}."
            )
        self.walk = grid.walk(self.best)

    def blend(self, flows: Floats) -> Blend:
        return best_blend(flows, self._counts, len(np.unique(self._sites)), self._design.forms)

    def along_beta(self) -> list[tuple[Walk, Floats, bool]]:
        """For each β: the best walk near the chosen one, its predictions, and whether it is about as good.

        It is if its errors exceed the least by no more than twice the standard error of that excess, site by site,
        and what the coarseness of the grid may add.
        """
        sides = [list(self._outward(step)) for step in (-1, 1)]
        found = {point: self._predicted(point) for point in (*sides[0], self.best, *sides[1])}
        least = min(map(self._errors, found.values()), key=np.sum)
        # The anchor's flows flatter a β far from its own, so each end of the range is tried with its own flows.
        for side in sides:
            for k in reversed([k for k, point in enumerate(side) if self._as_good(found[point], least)]):
                with suppress(ComputeError):
                    flows = self._design.flows(*[self._grid.walk(side[k])] * 2)
                    found[side[k]] = flows @ self.blend(flows).coefficients
                if self._as_good(found[side[k]], least):
                    break
        return [(self._grid.walk(point), each, self._as_good(each, least)) for point, each in sorted(found.items())]

    def _outward(self, step: int) -> Iterator[Point]:
        """A point for each β on one side of the best. The turn cost follows while the fit is good."""
        point, least = self.best, self._errors(self._predicted(self.best))
        while self._grid.has(ahead := (point[0] + step, *point[1:])):
            point = self._climb(ahead, turns_only=True) if self._as_good(self._predicted(point), least) else ahead
            if self._blend(point) is None:
                return
            yield point

    def _climb(self, point: Point, *, turns_only: bool = False) -> Point:
        while True:
            near = [point, *(each for each in self._grid.around(point) if not turns_only or each[::2] == point[::2])]
            # A walk that cannot be computed is met again, and passed over, when its turn comes.
            with suppress(ComputeError):
                self._design.prepare(map(self._grid.walk, near), self._anchor)
            if (better := min(near, key=self._misfit if turns_only else self._cost)) == point:
                return point
            point = better

    def _cost(self, point: Point) -> float:
        steps = min(sum(abs(a - b) for a, b in zip(point, start, strict=True)) for start in self._grid.starts)
        return self._misfit(point) + _STEP * steps

    def _misfit(self, point: Point) -> float:
        return math.inf if (blend := self._blend(point)) is None else blend.misfit

    def _try(self, point: Point) -> Blend | None:
        try:
            return self.blend(self._design.flows(self._grid.walk(point), self._anchor))
        except ComputeError:
            return None

    def _predicted(self, point: Point) -> Floats:
        blend = self._blend(point)
        assert blend is not None
        return np.asarray(self._design.flows(self._grid.walk(point), self._anchor) @ blend.coefficients)

    def _errors(self, predicted: Floats) -> Floats:
        return np.asarray(np.bincount(self._sites, errors(self._counts, predicted)))

    def _as_good(self, predicted: Floats, least: Floats) -> bool:
        excess = self._errors(predicted) - least
        return bool(excess.mean() <= 2 * excess.std() / math.sqrt(len(excess)) + _GRID_ERROR * least.mean())


def _nearest(values: list[float | None], wanted: float | None) -> int:
    if wanted in values:
        return values.index(wanted)
    if wanted is None:
        return 0
    if wanted == math.inf or wanted > 1.5 * max((v for v in values if v is not None and v < math.inf), default=0.0):
        return len(values) - 1
    return int(np.argmin([abs(math.log(value / wanted)) if value else math.inf for value in values]))


def _extent(network: Network) -> float:
    """Roughly the cost of the longest trip."""
    graph = csr_array((network.cost + 1e-300, (network.source, network.target)), shape=(network.n_nodes,) * 2)
    start = int(np.median(network.source))
    for _ in range(2):
        distances = np.nan_to_num(dijkstra(graph, directed=False, indices=start), posinf=0.0)
        start = int(distances.argmax())
    return float(distances.max())
