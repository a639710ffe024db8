"""All that the engine works out once for a network and reuses at every β."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.graphs import ordering
from rspcore.engine.graphs.locality import compact_order
from rspcore.engine.memory import require_memory
from rspcore.errors import ComputeError


class Edges(NamedTuple):
    """What kernels score: an arc `forward` from `tail` to `head`, with its opposite `back`, or −1."""

    tail: Ints
    head: Ints
    forward: Ints
    back: Ints


class Structure:
    """A network renumbered in elimination order, with parallel links merged into arcs.

    Engine node k is the network's node `order[k]`, and `position` is the inverse. An undirected link is two
    *steps*, one each way; a directed link is one. The steps from one node to another make up an *arc*, and arcs
    are sorted by `tail`, then `head`.

    `coupled` are the pairs of nodes (i, j) for which a factorisation gives z_ji: by default, the ends of the arcs.

    `missing` are the tails and the weights of steps that cannot be taken, and yet keep their share of the chances.
    `withheld` is that share at each node, and a walker who draws it dies.

    `groups` are as in `ordering.elimination_order`.
    """

    #: A closed class whose last pivot is below this is grounded; above it, at most four digits cancel.
    ground_below = 1e-4
    #: Another structure whose unit and rounding of costs hold here too, so that numbers at β = ∞ can be compared.
    scaled_like: "Structure | None" = None

    def __init__(
        self,
        n: int,
        source: Ints,
        target: Ints,
        cost: Floats,
        weight: Floats,
        directed: bool,
        coupled: tuple[Ints, Ints] | None = None,
        missing: tuple[Ints, Floats] | None = None,
        groups: Ints | None = None,
    ) -> None:
        self.n, self.directed = n, directed
        self.order = ordering.elimination_order(n, *_joined((source, target), coupled), groups)
        self.position = np.argsort(self.order)
        # A complete graph has millions of steps, so every array of that length counts.
        tail, head = self.position[source], self.position[target]
        keys = tail * n + head if directed else np.concatenate([tail * n + head, head * n + tail])
        steps = np.argsort(keys, kind="stable")
        keys = keys[steps]
        step_start = np.searchsorted(keys, np.arange(n + 1) * n)
        tail = np.repeat(np.arange(n), np.diff(step_start))

        step_of = np.empty_like(steps)
        step_of[steps] = np.arange(len(steps), dtype=np.min_scalar_type(len(steps)))
        self.step_of_link: Ints = step_of[: len(source)]
        self._step_back: Ints = step_of[len(source) :]
        #: The arc of each step; None where no links are parallel, so that each step is an arc.
        self.step_arc: Ints | None = None
        self.step_cost: Floats = cost.take(steps, mode="wrap")
        missing = (tail[:0], weight[:0]) if missing is None else (self.position[missing[0]], missing[1])
        self.step_chance, self.withheld, self.strength = _chances(
            step_start, tail, weight.take(steps, mode="wrap"), *missing
        )
        self.arc_cost: Floats = self.step_cost
        if not (first := np.append(True, keys[1:] != keys[:-1])).all():
            self.step_arc = np.cumsum(first) - 1
            self.arc_cost = np.minimum.reduceat(self.step_cost, np.flatnonzero(first))
            tail, keys = tail[first], keys[first]
        self.tail: Ints = tail
        self.head: Ints = np.subtract(keys, np.multiply(tail, n, out=steps[: len(keys)]), out=keys)
        self.arc_start: Ints = np.searchsorted(self.tail, np.arange(n + 1))
        self._coupled = None if coupled is None else (self.position[coupled[0]], self.position[coupled[1]])

    @property
    def coupled(self) -> tuple[Ints, Ints]:
        return self._coupled or (self.tail, self.head)

    def graph(self, values: Floats) -> Any:
        """The sparse matrix with one value an arc."""
        return sp.csr_array((values, self.head.astype(np.int32), self.arc_start.astype(np.int32)), (self.n, self.n))

    @cached_property
    def fill(self) -> Ints:
        return ordering.fill_counts(self.n, *_joined((self.tail, self.head), self._coupled))

    @cached_property
    def entries(self) -> int:
        """The number of entries in each triangular factor."""
        return int(self.fill.sum())

    @cached_property
    def pattern(self) -> ordering.Pattern:
        require_memory(40 * self.entries, "Factoring this network", "Use a smaller part of it.")
        return ordering.pattern(*_joined((self.tail, self.head), self._coupled), self.fill)

    @cached_property
    def component(self) -> Ints:
        """The weakly connected component of each node."""
        if not self._strong.any():
            return self._strong
        return np.asarray(connected_components(self.graph(self.arc_cost), directed=False)[1], np.int64)

    @cached_property
    def _strong(self) -> Ints:
        """The strongly connected component of each node. An arc that costs 0 is an arc all the same."""
        if not self.directed and np.diff(self.arc_start).min() >= self.n / 2:  # any two nodes share a neighbour
            return np.zeros(self.n, np.int64)
        return np.asarray(connected_components(self.graph(self.arc_cost), connection="strong")[1], np.int64)

    def component_sum(self, values: Floats) -> Floats:
        """For each node, the sum of `values` over its weakly connected component."""
        return np.asarray(np.bincount(self.component, values)[self.component], np.float64)

    @cached_property
    def compact_order(self) -> Ints:
        return compact_order(self.graph(self.arc_cost), self.component)

    @cached_property
    def root(self) -> Ints:
        """For a node of a closed class, which no arc leaves, the class's last node; −1 for other nodes."""
        label, last = self._strong, np.full(self.n, -1)
        np.maximum.at(last, label, np.arange(self.n))
        if self.directed and label.any():
            last[label[self.tail[label[self.tail] != label[self.head]]]] = -1
        return np.asarray(last[label])

    @cached_property
    def opposite(self) -> Ints:
        """The arc that runs the other way, or −1."""
        if not self.directed:
            there, back = self._arcs(self.step_of_link), self._arcs(self._step_back)
            opposite = np.empty_like(self.tail)
            opposite[there], opposite[back] = back, there
            return opposite
        keys, wanted = self.tail * self.n + self.head, self.head * self.n + self.tail
        found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where(keys[found] == wanted, found, -1)

    @cached_property
    def two_way(self) -> Edges:
        """One edge for each pair of adjacent nodes."""
        return self._edges((self.tail < self.head) | (self.opposite < 0), self.opposite)

    @cached_property
    def link_edges(self) -> Edges:
        """One edge for each set of parallel links."""
        if not self.directed:
            return self.two_way
        return self._edges(np.ones(len(self.tail), bool), np.full(len(self.tail), -1))

    def edge_of_link(self, edges: Edges) -> Ints:
        """For each link, its place among `link_edges` or `two_way`."""
        return self._link_edge if edges is self.link_edges else self._find_edges(edges)

    @cached_property
    def _link_edge(self) -> Ints:
        return self._find_edges(self.link_edges)

    def _find_edges(self, edges: Edges) -> Ints:
        edge_of_arc = np.empty(len(self.tail) + 1, np.int64)
        edge_of_arc[edges.back] = edge_of_arc[edges.forward] = np.arange(len(edges.tail))
        return edge_of_arc[self._arcs(self.step_of_link)]

    def _arcs(self, steps: Ints) -> Ints:
        return steps if self.step_arc is None else self.step_arc[steps]

    def _edges(self, chosen: Mask, back: Ints) -> Edges:
        arcs = np.flatnonzero(chosen)
        return Edges(self.tail[arcs], self.head[arcs], arcs, back[arcs])


def _joined(pairs: tuple[Ints, Ints], more: tuple[Ints, Ints] | None) -> tuple[Ints, Ints]:
    return pairs if more is None else (np.append(pairs[0], more[0]), np.append(pairs[1], more[1]))


def _chances(
    start: Ints, tail: Ints, weight: Floats, missing_tail: Ints, missing_weight: Floats
) -> tuple[Floats, Floats, Floats]:
    """Turn weights a into p = a / Σa over each node's steps, scaled first so that the sum cannot overflow.

    Also gives the chance of each node's missing steps, and its Σa in units of the largest weight.
    """
    degree = np.diff(start)
    most = np.zeros(len(degree))
    most[degree > 0] = np.maximum.reduceat(weight, start[:-1][degree > 0])
    np.maximum.at(most, missing_tail, missing_weight)
    weight /= np.repeat(most, degree)
    if weight.min(initial=1.0) < 1e-200:
        raise ComputeError("The weights at one node differ by a factor above 1e200; remove the weakest links.")
    withheld = np.asarray(np.bincount(missing_tail, missing_weight / most[missing_tail], len(degree)), float)
    total = np.bincount(tail, weight, len(degree)) + withheld
    weight /= np.repeat(total, degree)
    return weight, withheld / np.maximum(total, 1.0), total * (most / (most.max(initial=0.0) or 1.0))
