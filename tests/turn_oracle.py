"""The turn walk from its definition: one absorbing chain a target, in arbitrary precision."""

import math
from itertools import pairwise

import mpmath
import numpy as np

from rspcore.places.links import opposite_links
from rspcore.shapes import Shapes
from tests.oracle import random_network


class Turning:
    """Every trip's passages over every link, its visits to every node, its cost and its entropy."""

    def __init__(self, network, beta, turn_cost, digits=60):
        n, m = network.n_nodes, network.n_links
        self.arcs = _arcs(network, turn_cost > 0)
        self.banned = (
            {*map(tuple, network.banned_turns.tolist()), *network.banned_routes} if network.directed else set()
        )
        self.memory = max(map(len, self.banned), default=2) - 1
        self.links, self.nodes = np.zeros((n, n, m)), np.zeros((n, n, n))
        self.cost, self.entropy = np.zeros((2, n, n))
        self.connected = np.zeros((n, n), bool)
        with mpmath.workdps(digits):
            self.beta = mpmath.mpf(beta)
            # A state is a node, the last arcs that led there, and the bearing of the last step that had any length.
            self.steps, waiting = {}, [(s, (), None) for s in range(n)]
            while waiting:
                if (state := waiting.pop()) not in self.steps:
                    self.steps[state] = list(self._steps(*state, turn_cost))
                    waiting += [following for following, _, _ in self.steps[state]]
            for t in range(n):
                self._absorb(t, n)

    def _steps(self, node, came, bearing, turn_cost):
        ways = [b for b, arc in enumerate(self.arcs) if arc["tail"] == node]
        ways = [b for b in ways if not any((*came[k:], b) in self.banned for k in range(len(came)))]
        ways = [b for b in ways if not came or b != self.arcs[came[-1]]["opposite"]] or ways
        for b in ways:
            arc, facing, degrees = self.arcs[b], bearing, 0.0
            for leaving, arriving in arc["bearings"]:
                degrees += 0.0 if facing is None else abs((leaving - facing + 180) % 360 - 180)
                facing = arriving
            cost = arc["cost"] + turn_cost * degrees / 90
            chance = arc["weight"] / mpmath.fsum(self.arcs[other]["weight"] for other in ways)
            yield (arc["head"], (*came, b)[-self.memory :], facing), chance * mpmath.exp(-self.beta * cost), cost

    def _absorb(self, t, n):
        alive = {state for state in self.steps if state[0] == t}
        while more := {a for a, steps in self.steps.items() if any(b in alive for b, _, _ in steps)} - alive:
            alive |= more
        steps = {
            a: [step for step in self.steps[a] if step[0] in alive and a[0] != t] for a in self.steps if a in alive
        }
        z = {a: {b: w for b, w, _ in steps[a]} for a in steps}
        for k in z:
            loop, through = 1 / (1 - z[k].get(k, 0)), list(z[k].items())
            for row in z.values():
                if k in row:
                    first = row[k] * loop
                    for j, value in through:
                        row[j] = row.get(j, 0) + first * value
        x = {a: 1 if a[0] == t else mpmath.fsum(value for b, value in z[a].items() if b[0] == t) for a in z}
        for s in range(n):
            if s != t and (start := (s, (), None)) in alive:
                spent = 0
                for a, visits in (z[start] | {start: 1}).items():
                    for b, w, cost in steps[a]:
                        flow = visits * w * x[b] / x[start]
                        self.links[s, t, self.arcs[b[1][-1]]["link"]] += float(flow)
                        self.nodes[s, t, a[0]] += float(flow)
                        spent += flow * cost
                self.connected[s, t], self.cost[s, t] = True, spent
                self.entropy[s, t] = -self.beta * spent - mpmath.log(x[start])

    def scores(self, trips=None, endpoints=True):
        """Node scores and link scores, for a matrix of trips."""
        n = len(self.nodes)
        trips, visits = np.ones((n, n)) if trips is None else trips, self.nodes.copy()
        if not endpoints:
            visits[np.arange(n), :, np.arange(n)] = 0
        return np.einsum("st,sti->i", trips, visits), np.einsum("st,ste->e", trips, self.links)


def _arcs(network, with_angles):
    m, arcs = network.n_links, []
    for back in (False,) if network.directed else (False, True):
        for k in range(m):
            ends, points = [network.source[k], network.target[k]], []
            if with_angles:
                points = (network.positions[ends] if network.shapes is None else network.shapes[k]).tolist()
            if back:
                ends, points = ends[::-1], points[::-1]
            bearings = [
                [math.degrees(math.atan2((b[0] - a[0]) * math.cos(math.radians(at[1])), b[1] - a[1])) for at in (a, b)]
                for a, b in pairwise(points)
                if a != b
            ]
            opposite = opposite_links(network)[k] if network.directed else k + m * (not back)
            numbers = {"cost": float(network.cost[k]), "weight": mpmath.mpf(float(network.weight[k]))}
            arcs.append(
                {"tail": ends[0], "head": ends[1], "link": k, "opposite": opposite, "bearings": bearings} | numbers
            )
    return arcs


def random_streets(seed, n=7, *, bent=False, together=0, banned=0.0, two_way=0.0, grid=False, **kind):
    """A seeded network near 60° north.

    `together` links have both ends in one place. Of a directed network's links, the part `two_way` get an opposite,
    and the part `banned` of its turns is banned. On a `grid` every turn is a whole number of right angles.
    """
    network, random = random_network(seed, n, **kind), np.random.default_rng(seed)
    points = random.uniform((10, 60), (10.01, 60.01), (n, 2))
    for k in range(together):
        points[network.target[k]] = points[network.source[k]]
    lines = [[a, b] for a, b in zip(points[network.source], points[network.target], strict=True)]
    for line in lines[together:]:
        if grid:
            line.insert(1, [line[0][0], line[1][1]])
        elif bent:
            line[1:1] = [random.uniform((10, 60), (10.01, 60.01))] * random.integers(3)
    network = network.replace(
        positions=points, geographic=True, shapes=Shapes.from_lines(lines) if bent or grid else None
    )
    which = np.append(np.arange(network.n_links), np.flatnonzero(random.random(network.n_links) < two_way))
    network = network.taking_links(which, np.arange(len(which)) >= network.n_links)
    turns = np.argwhere(network.target[:, None] == network.source)
    return network.replace(banned_turns=turns[random.random(len(turns)) < banned])
