"""Plans from their definition: drawn towns, travellers and plans, and one dense absorbing chain a target."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from rspcore import Network, Study
from rspcore.study.counting import candidate_trips
from tests.turn_oracle import _arcs


def town(seed, n=9, *, directed=False, grid=False, banned=0.0, zones=0):
    """Streets between near points, with dead ends. On a `grid` all cost the same, so routes tie."""
    random = np.random.default_rng(seed)
    points = random.uniform((10, 60), (10.008, 60.004), (n, 2))
    metres = np.hypot(*((points[:, None] - points) * (55_600, 111_200)).T)
    pairs = {(int(metres[k, :k].argmin()), k) for k in range(1, n)}
    pairs |= {tuple(sorted((k, int(np.argsort(metres[k])[random.integers(1, 4)])))) for k in range(n)}
    ends = sorted(pairs)
    if directed:
        ends += [(b, a) for a, b in ends if random.random() < 0.8]
    source, target = np.array(ends).T
    turns = np.argwhere(target[:, None] == source)
    return Network(
        range(n),
        source,
        target,
        cost=np.full(len(ends), 100.0) if grid else metres[source, target] * random.uniform(1, 1.3, len(ends)),
        weight=random.uniform(0.5, 2, len(ends)),
        directed=directed,
        positions=points,
        geographic=True,
        cost_unit="m",
        banned_turns=turns[random.random(len(turns)) < banned * directed],
        no_through=random.choice(n, zones, replace=False),
    )


@dataclass(frozen=True)
class Drawn:
    """A plan by positions. `one_way` links keep the way from their source."""

    close: tuple = ()
    close_nodes: tuple = ()
    one_way: tuple = ()
    factors: dict = field(default_factory=dict)
    add: tuple = ()

    def settings(self, network):
        def ends(link):
            return int(network.source[link]), int(network.target[link])

        return {
            "close": [*map(ends, self.close), *self.close_nodes],
            "one_way": [*map(ends, self.one_way)],
            "cost_factor": [(*ends(link), factor) for link, factor in self.factors.items()],
            "add": list(self.add),
        }


def draw_plan(network, random):
    links = random.permutation(network.n_links).tolist()
    joined = {frozenset(ends) for ends in zip(network.source.tolist(), network.target.tolist(), strict=True)}
    apart = [(a, b) for b in range(network.n_nodes) for a in range(b) if frozenset((a, b)) not in joined]
    parts = {
        "close": tuple(links[: random.integers(1, 3)]),
        "close_nodes": (int(random.integers(network.n_nodes)),),
        "one_way": (links[2],),
        "factors": {links[3]: float(random.choice([0.5, 3]))},
        "add": tuple((*apart[k], float(random.choice([100, 300]))) for k in random.permutation(len(apart))[:2]),
    }
    chosen = random.choice(list(parts), random.integers(1, 4), replace=False, p=[0.3, 0.1, 0.15, 0.15, 0.3])
    return Drawn(**{name: parts[name] for name in chosen})


def draw_travellers(network, random):
    n = network.n_nodes
    table = {(s, t): float(random.integers(1, 9)) for s in range(n) for t in range(n) if random.random() < 0.3}
    parts = {
        "within": float(random.uniform(250, 500)),
        "decay": 300.0,
        "per_source": True,
        "od": table,
        "source_weights": random.uniform(0.1, 3, n),
        "target_weights": random.uniform(0.1, 3, n),
        "turn_cost": float(random.choice([0, 60])),
    }
    return {name: value for name, value in parts.items() if random.random() < (0.5 if name == "turn_cost" else 0.3)}


class Walked(NamedTuple):
    """By source and target."""

    passages: np.ndarray  #: and by arc
    cost: np.ndarray
    possible: np.ndarray
    #: The same passages of only the routes that take one of the links `via`, and those routes' part of the trip.
    via_passages: np.ndarray
    via_share: np.ndarray


def walk(network, arcs, beta, turn_cost, old_links, via=()):
    """An arc that costs inf keeps its chance, and is never taken."""
    n, banned = network.n_nodes, set(map(tuple, network.banned_turns.tolist()))
    # A state is the start at a node, or the arc that a walker came by.
    chance, cost = np.zeros((n + len(arcs),) * 2), np.full((n + len(arcs),) * 2, math.inf)
    for state, (node, came) in enumerate([*((s, None) for s in range(n)), *((a["head"], a) for a in arcs)]):
        ways = [b for b, arc in enumerate(arcs) if arc["tail"] == node]
        if came and node in network.no_through:
            continue
        if came and turn_cost is not None:
            ways = [b for b in ways if (state - n, b) not in banned]
            onward = [b for b in ways if b != came["opposite"]]
            ways = onward if any(not banned or arcs[b]["link"] < old_links for b in onward) else ways
        for b in ways:
            degrees = abs((arcs[b]["bearings"][0][0] - came["bearings"][0][1] + 180) % 360 - 180) if came else 0
            chance[state, n + b] = arcs[b]["weight"] / sum(arcs[other]["weight"] for other in ways)
            cost[state, n + b] = arcs[b]["cost"] + (turn_cost or 0) * degrees / 90
    by_arc, by_trip = np.zeros((2, n, n, len(arcs))), np.zeros((2, n, n))
    found = Walked(by_arc[0], by_trip[0], np.zeros((n, n), bool), by_arc[1], by_trip[1])
    onto = np.array([False] * n + [arc["link"] in via for arc in arcs])
    for t in range(n):
        ends = [n + b for b, arc in enumerate(arcs) if arc["head"] == t]
        paid = cost.copy()
        paid[[t, *ends]] = math.inf
        if not ends:
            continue
        least = dijkstra(csgraph_from_dense(paid.T, null_value=math.inf), indices=ends, min_only=True)
        i, j = np.nonzero(np.isfinite(paid + least))
        extra, w = paid[i, j] + least[j] - least[i], np.zeros_like(paid)
        w[i, j] = chance[i, j] * (extra < 1e-9 if beta == math.inf else np.exp(-beta * extra))
        z = np.linalg.inv(np.eye(len(w)) - w)
        x = z[:, ends].sum(axis=1)
        if onto.any():
            # The states twice, for walkers who have not yet passed and for those who have. Nothing is subtracted.
            twice = np.linalg.inv(np.eye(2 * len(w)) - np.block([[w * ~onto, w * onto], [0 * w, w]]))
            passed = twice[:, len(w) + np.array(ends)].sum(axis=1)
        for s in np.flatnonzero(np.isfinite(least[:n])):
            steps = z[s, i] * w[i, j] * x[j] / x[s]
            found.passages[s, t] = np.bincount(j - n, steps, len(arcs))
            found.cost[s, t], found.possible[s, t] = steps @ paid[i, j], True
            if onto.any():
                steps = twice[s, i] * passed[j + len(w) * onto[j]] + twice[s, len(w) + i] * passed[len(w) + j]
                found.via_passages[s, t] = np.bincount(j - n, steps * w[i, j] / x[s], len(arcs))
                found.via_share[s, t] = passed[s] / x[s]
    return found


class Oracle:
    """A plan like for like, or else as a network of its own. `travel` holds the travellers' numbers."""

    def __init__(self, today, plan, travel, beta, like_for_like=True, via=()):
        self.today, self.travel, m = today, travel, today.n_links
        added = [arc for a, b, cost in plan.add for arc in [(a, b, cost), (b, a, cost)][: 1 + today.directed]]
        source, target, cost = np.array(added).reshape(-1, 3).T
        self.whole = whole = today.replace(
            source=np.append(today.source, source).astype(int),
            target=np.append(today.target, target).astype(int),
            cost=np.append(today.cost, cost),
            weight=np.append(today.weight, np.full(len(added), np.median(today.weight))),
            link_labels=None,
        )
        barred = {(today.target[k], today.source[k]) for k in plan.one_way}

        def arcs_of(network, changed, new):
            arcs = _arcs(network, True)
            for arc in arcs:
                arc["weight"], ends = float(arc["weight"]), (arc["tail"], arc["head"])
                shut = arc["link"] in plan.close or ends in barred or set(ends) & set(plan.close_nodes)
                arc["cost"] *= plan.factors.get(arc["link"], 1) if changed else 1
                if (changed and shut) or (arc["link"] >= m and not new):
                    arc["cost"] = math.inf
            return arcs

        sides = [(today, False, False), (whole, True, True), (today, True, False), (whole, True, False)]
        self.arcs = [arcs_of(*side) for side in sides]
        if not like_for_like:
            assert not len(today.banned_turns)
            kept = [b for b, arc in enumerate(self.arcs[1]) if arc["cost"] < math.inf]
            number = {b: k for k, b in enumerate(kept)}
            self.arcs[1] = [self.arcs[1][b] | {"opposite": number.get(self.arcs[1][b]["opposite"])} for b in kept]
        self.walks = [walk(today, arcs, beta, travel.turn_cost, m, via) for arcs in self.arcs]
        wanted = [self._trips(self.arcs[0]), self._trips(self.arcs[0 if like_for_like else 1])]
        #: Q before and after.
        self.trips = [q * walked.possible for q, walked in zip(wanted, self.walks, strict=False)]
        self._corrected = like_for_like and bool(added)

    def scores(self, measure, trips=None):
        """Node scores followed by link scores, before and after; and the share of the correction."""
        before = self._scores(0, measure, self.trips[0] if trips is None else trips)
        own, without, ghost = (self._scores(k, measure, self.trips[1] if trips is None else trips) for k in (1, 2, 3))
        short = (own + without - ghost < -1e-9) & self._corrected
        share = np.min(own[short] / (ghost - without)[short], initial=1.0) * self._corrected
        return before, own + share * (without - ghost), share

    def mean_costs(self, share, trips=None):
        """Before and after, over the trips that both have, as weighted before."""
        common = self.trips[0] * (self.trips[1] > 0) if trips is None else trips
        before, own, without, ghost = ((common * walked.cost).sum() / common.sum() for walked in self.walks)
        return before, own + share * (without - ghost)

    def _scores(self, k, measure, trips):
        arcs, flows, n = self.arcs[k], self.walks[k].passages, self.today.n_nodes
        nodes, links = np.zeros(n), np.zeros(self.whole.n_links)
        for b, arc in enumerate(arcs):
            back = [a for a, other in enumerate(arcs) if (other["tail"], other["head"]) == (arc["head"], arc["tail"])]
            if measure == "simple":
                flow = (trips * flows[..., b]).sum()
                nodes[arc["tail"]] += flow
                links[arc["link"]] += flow
            elif arc["cost"] < math.inf:
                links[arc["link"]] = flow = (trips * np.abs(flows[..., b] - flows[..., back].sum(axis=2))).sum()
                both = any(arcs[a]["cost"] < math.inf for a in back)
                nodes[[arc["tail"], arc["head"]]] += flow / (4 if both else 2)
        return np.append(nodes, links)

    def _trips(self, arcs):
        travel, n = self.travel, self.today.n_nodes
        d = np.full((n, n), math.inf)
        for arc in arcs:
            d[arc["tail"], arc["head"]] = arc["cost"]
        for k in np.setdiff1d(np.arange(n), self.today.no_through):
            d = np.minimum(d, d[:, k, None] + d[k])
        q, r = travel.weights(self.today)
        shares = r * (1 - np.eye(n)) * (1 if travel.table is None else travel.table.toarray())
        if travel.within or travel.decay or travel.per_source:
            made = np.isfinite(d) & (d <= (travel.within or math.inf))
            shares *= made * np.exp(-np.where(made, d, 0) / (travel.decay or math.inf))
        if travel.per_source:
            shares /= np.where(shares.any(axis=1), shares.sum(axis=1), 1)[:, None]
        return q[:, None] * shares


def prohibitive(plan):
    """The same plan with a huge cost on the links that it closes."""
    return replace(plan, close=(), factors=plan.factors | dict.fromkeys(plan.close, 1e4))


def with_model(study, *, beta, constant, within=math.inf):
    """The study's network and turn cost under a model that adds a constant, which is no flow, to every link."""
    network, turn_cost = study.network, study.travel.turn_cost
    plain = Study(network)
    inputs = candidate_trips(network, plain.travellers, plain.counting)[0].checksum(network)
    return plain.replace(
        model=f"beta={beta},turn_cost={'none' if turn_cost is None else turn_cost},within={within},near=200,"
        f"constant={constant},errands=2e-4,length=1e-4,spread=-1/1/0.5/1,held_out=30/0.5/0.4/1,"
        f"size={network.n_nodes}/{network.n_links},inputs={inputs}"
    )
