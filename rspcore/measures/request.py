"""A caller's arguments, checked and put in the engine's terms."""

import threading
from collections.abc import Generator, Hashable, Mapping
from functools import cached_property
from numbers import Integral, Real
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine import cluster, sampling, threads
from rspcore.engine.lanes import LANES
from rspcore.engine.memory import require_memory
from rspcore.engine.structure import Structure
from rspcore.engine.system import System
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.progress import Monitor

#: A number for each node id (0 where missing), or an array in node order. None gives every node 1.
Weights = Mapping[Any, float] | Floats | None

_structures: WeakKeyDictionary[Network, Structure] = WeakKeyDictionary()
_ordering = threading.Lock()


def structure_of(network: Network) -> Structure:
    """The network's structure, made on first use and kept for as long as the network lives."""
    if network not in _structures:
        with _ordering:
            if network not in _structures:
                _structures[network] = Structure(
                    network.n_nodes,
                    network.source,
                    network.target,
                    network.cost,
                    network.weight,
                    network.directed,
                )
    return _structures[network]


def share_sample(network: Network, changed: Network) -> None:
    """Make a seed draw the same nodes from a changed copy: two samples would bury the change in their noise."""
    before, after = structure_of(network), structure_of(changed)
    after.compact_order = after.position[before.order[before.compact_order]]


def footprint(network: Network) -> int:
    """The bytes that the engine keeps for a network, so far."""
    kept = list(vars(_structures[network]).values()) if network in _structures else []
    parts = (part for value in kept for part in (value if isinstance(value, tuple) else [value]))
    return sum(part.nbytes for part in parts if isinstance(part, np.ndarray))


class Flows(NamedTuple):
    """Scores of the engine's edges and nodes, for weights scaled to at most 1; variances if sampled."""

    edges: Floats
    nodes: Floats
    edge_variance: Floats | None = None
    node_variance: Floats | None = None


class Request:
    """One computation. `q` and `r` are the source and target weights in engine order, over `scale`."""

    def __init__(
        self,
        network: Network,
        beta: float,
        source_weights: Weights,
        target_weights: Weights,
        samples: int | None,
        seed: int,
        client: Any,
        monitor: Monitor,
    ) -> None:
        if not isinstance(network, Network):
            raise InputError(f"network is a {type(network).__name__}; convert it with rspcore.from_networkx.")
        self.network, self.beta, self.client, self.monitor = network, checked_beta(beta), client, monitor
        if samples is not None and not _is_whole(samples, 2):
            raise InputError(f"samples is {samples!r}; give a whole number of 2 or more, or none for the exact result.")
        if not _is_whole(seed, 0):
            raise InputError(f"seed is {seed!r}; give a whole number of 0 or more.")
        self.samples: int | None = samples
        self.seed: int = seed
        q = weight_array(network, source_weights, "source_weights")
        r = weight_array(network, target_weights, "target_weights")
        #: Whether there is any trip at all.
        self.empty: bool = network.n_links == 0 or not q.any() or not r.any()
        if self.empty:
            return
        if network not in _structures:
            monitor.step("Ordering the network")
        self.structure: Structure = structure_of(network)
        self.scale: float = float(q.max()) * float(r.max())
        self.q: Floats = q[self.structure.order] / q.max()
        self.r: Floats = r[self.structure.order] / r.max()

    @cached_property
    def system(self) -> System:
        return System(self.structure, self.beta, self.monitor)

    @property
    def unweighted(self) -> bool:
        return bool(self.q.min() == self.r.min() == 1)

    def is_sampled(self, *weights: Floats) -> bool:
        """Whether the sample leaves out any node that has one of these weights."""
        return self.samples is not None and any(self.samples < np.count_nonzero(w) for w in weights)

    def sample(self, weights: Floats, stream: int = 0) -> sampling.Ends:
        assert self.samples is not None
        random = np.random.default_rng([self.seed, stream])
        return sampling.sample(self.structure.compact_order, weights, self.samples, random)

    def total(self, work: threads.Work, stage: str) -> Floats:
        """The sum of the work's tallies, from this machine or from the cluster."""
        structure, jobs = self.structure, work.jobs(self.structure)
        self.monitor.step(stage, 0.0)
        batches: Generator[tuple[int, Floats]]
        if self.client is None:
            self._require_memory(work, min(threads.thread_count(), len(jobs)))
            batches = ((1, tally) for tally in threads.tallies(self.system, work, jobs))
        else:
            batches = cluster.tallies(self.client, structure, self.beta, work, jobs, self.monitor)
        try:
            done, result = next(batches)
            result = np.require(result, requirements="W")
            for count, tally in batches:
                self.monitor.step(stage, done / len(jobs))
                done += count
                result += tally
        finally:
            batches.close()
        self.monitor.step(stage, 1.0)
        return result

    def _require_memory(self, work: threads.Work, count: int) -> None:
        structure = self.structure
        size = 16 * (2 * structure.entries + count * work.blocks_held(structure) * structure.n * LANES)
        remedy = "Use fewer threads (RSP_THREADS=1) or a smaller area."
        if self.samples is None:
            remedy += " For net betweenness an estimate by sampling needs less: --samples 1024 (samples=1024)."
        require_memory(size, "This computation", remedy)


def _is_whole(value: object, least: int) -> bool:
    return isinstance(value, Integral) and int(value) >= least


def checked_beta(beta: object) -> float:
    if not isinstance(beta, Real) or not float(beta) >= 0:
        raise InputError(f"beta is {beta!r}; it must be a number from 0 to inf.")
    return abs(float(beta))


def weight_array(network: Network, weights: Weights, name: str) -> Floats:
    """Trip weights in the network's node order."""
    if weights is None:
        return np.ones(network.n_nodes)
    if hasattr(weights, "items"):  # a pandas Series too, which must go by its index and not by position
        values = np.zeros(network.n_nodes)
        for node, weight in weights.items():
            if node not in network.index:
                raise InputError(f"{name} has node {node!r}, which is not in the network; remove or correct it.")
            if not isinstance(weight, Real | np.bool_):
                raise _bad_weight(name, node, weight)
            values[network.index[node]] = weight
    elif isinstance(weights, np.ndarray) and weights.shape == (network.n_nodes,) and weights.dtype.kind in "biuf":
        values = weights.astype(np.float64)
    else:
        raise InputError(f"{name} must map nodes to numbers, or be a NumPy array with one number for each node.")
    for i in np.flatnonzero(~(np.isfinite(values) & (values >= 0))):
        raise _bad_weight(name, network.nodes[i], float(values[i]))
    return values


def _bad_weight(name: str, node: Hashable, weight: object) -> InputError:
    return InputError(f"{name} gives node {node!r} the weight {weight!r}; weights must be finite numbers of 0 or more.")
