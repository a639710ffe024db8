"""Slow, independent implementations that the engine is tested against."""

import mpmath
import numpy as np

from rspcore import Network


def matrices(network):
    """The paper's P and C, for a network without parallel links."""
    n = network.n_nodes
    a, c = np.zeros((n, n)), np.zeros((n, n))
    a[network.source, network.target], c[network.source, network.target] = network.weight, network.cost
    if not network.directed:
        a, c = a + a.T, c + c.T
    return a / a.sum(axis=1, keepdims=True), c


def algorithm_1(p, c, beta):
    """Simple betweenness of a strongly connected graph, step by step as the paper prints it."""
    n = len(p)
    z = np.linalg.inv(np.eye(n) - p * np.exp(-beta * c))
    reciprocal = 1 / z
    return np.diag(z @ (reciprocal - n * np.diag(np.diag(reciprocal))).T @ z)


def algorithm_2(p, c, beta):
    """Net betweenness over outgoing arcs, as the paper prints it."""
    w = p * np.exp(-beta * c)
    z = np.linalg.inv(np.eye(len(p)) - w)

    def passages(i, j):
        return w[i, j] * (np.outer(z[:, i], z[j]) / z - z[:, i] * z[j] / np.diag(z))

    scores = np.zeros(len(p))
    for i, j in zip(*np.nonzero(p), strict=True):
        scores[i] += np.abs(passages(i, j) - passages(j, i)).sum()
    return scores


class Exact:
    """Every trip's passages over every link, from the definitions, in arbitrary precision.

    Each target is made absorbing and gets its own inverse, so that nothing is subtracted and β = 0 is ordinary.
    """

    def __init__(self, network, beta, digits=60):
        self.network = network
        n, m = network.n_nodes, network.n_links
        self.tail, self.head = network.source.tolist(), network.target.tolist()
        cost, weight = network.cost.tolist(), network.weight.tolist()
        if not network.directed:
            self.tail, self.head, cost, weight = (
                self.tail + self.head,
                self.head + self.tail,
                cost * 2,
                weight * 2,
            )
        steps = list(zip(self.tail, self.head, strict=True))
        self.passages, self.net = np.zeros((2, n, n, len(steps)))
        self.entropy, self.connected = np.zeros((n, n)), np.zeros((n, n), bool)
        with mpmath.workdps(digits):
            beta = mpmath.mpf(beta)
            strength = [mpmath.fsum(a for (i, _), a in zip(steps, weight, strict=True) if i == k) for k in range(n)]
            w = [a / strength[i] * mpmath.exp(-beta * c) for (i, _), a, c in zip(steps, weight, cost, strict=True)]
            same = [[e for e, other in enumerate(steps) if other == step] for step in steps]
            opposite = [[e for e, other in enumerate(steps) if other == step[::-1]] for step in steps]
            share = [w[e] / sum(w[k] for k in same[e]) for e in range(len(steps))]
            for t in range(n):
                z = _absorbed(n, steps, w, t)
                for s in range(n):
                    if s != t and z[s][t] > 0:
                        flow = [z[s][i] * w[e] * z[j][t] / z[s][t] * (i != t) for e, (i, j) in enumerate(steps)]
                        self.passages[s, t] = flow
                        self.net[s, t] = [
                            share[e] * abs(sum(flow[k] for k in same[e]) - sum(flow[k] for k in opposite[e]))
                            for e in range(len(steps))
                        ]
                        self.connected[s, t] = True
                        self.entropy[s, t] = -beta * mpmath.fdot(flow, cost) - mpmath.log(z[s][t])
        self._two_way, self._m = np.array([bool(found) for found in opposite]), m

    def scores(self, measure, q=None, r=None, endpoints=True, links="all", pairs=None):
        """Node scores and link scores. `pairs` is the whole of Q, in place of q rᵀ."""
        n, m = self.network.n_nodes, self._m
        if pairs is None:
            pairs = np.outer(np.ones(n) if q is None else q, np.ones(n) if r is None else r)
        leaves, enters = np.eye(n)[self.tail], np.eye(n)[self.head]
        if measure == "simple":
            flows, to_nodes = self.passages, leaves
        elif links == "outgoing":
            flows, to_nodes = self.net, leaves
        else:
            flows, to_nodes = self.net, (leaves + enters * ~self._two_way[:, None]) / 2
        visits = flows @ to_nodes
        if not endpoints:
            visits[np.arange(n), :, np.arange(n)] = visits[:, np.arange(n), np.arange(n)] = 0
        on_steps = np.einsum("st,ste->e", pairs, flows)
        both_ways = measure == "simple" and not self.network.directed
        return np.einsum("st,sti->i", pairs, visits), on_steps[:m] + (on_steps[m:] if both_ways else 0)


def _absorbed(n, steps, w, t):
    """Sums over all walks that end on reaching t, by closing the matrix one node at a time."""
    reaching = {t}
    for _ in range(n):
        reaching |= {i for i, j in steps if j in reaching}
    z = [[mpmath.mpf(0)] * n for _ in range(n)]
    for (i, j), value in zip(steps, w, strict=True):
        if i != t and j in reaching:
            z[i][j] += value
    for k in range(n):
        loop = 1 / (1 - z[k][k])
        z = [[z[i][j] + z[i][k] * loop * z[k][j] for j in range(n)] for i in range(n)]
    return [[z[i][j] + (i == j) for j in range(n)] for i in range(n)]


def least_costs(network):
    """Floyd and Warshall's."""
    d = np.full((network.n_nodes,) * 2, np.inf)
    np.minimum.at(d, (network.source, network.target), network.cost)
    d = d if network.directed else np.minimum(d, d.T)
    np.fill_diagonal(d, 0)
    for k in range(len(d)):
        d = np.minimum(d, d[:, k, None] + d[k])
    return d


def trip_matrix(network, travel):
    """Q from its definition, with 0 for the pairs that have no path."""
    d, (q, r) = least_costs(network), travel.weights(network)
    made = np.isfinite(d) & (d <= (np.inf if travel.within is None else travel.within * (1 + 1e-12)))
    np.fill_diagonal(made, False)
    shares = made * r * np.exp(-np.where(made, d, 0) / (travel.decay or np.inf))
    if travel.table is not None:
        shares *= travel.table.toarray()
    if travel.per_source:
        shares /= np.where(shares.any(axis=1), shares.sum(axis=1), 1)[:, None]
    return q[:, None] * shares


def random_network(seed, n=8, *, directed=False, connected=True, parallel=False, costs="real", extra=1.0):
    """A seeded network. `costs` is "real", "whole" (many ties) or "free" (whole, with zeros)."""
    random = np.random.default_rng(seed)
    ring = random.permutation(n)
    ends = [(ring[k - 1], ring[k]) for k in range(n)] if connected else []
    ends += [tuple(random.choice(n, 2, replace=False)) for _ in range(int(n * extra))]
    if parallel:
        ends += [ends[0], ends[1][::-1]]
    else:
        ends = list({(end if directed else frozenset(end)): end for end in ends}.values())
    source, target = np.array(ends).T
    cost = random.uniform(0.2, 3, len(ends)) if costs == "real" else random.integers(costs == "whole", 4, len(ends))
    return Network(range(n), source, target, cost=cost, weight=random.uniform(0.3, 3, len(ends)), directed=directed)
