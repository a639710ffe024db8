"""A caller's arguments, checked and put in the engine's terms."""

import threading
from collections.abc import Generator
from functools import cached_property
from numbers import Integral, Real
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.cores import thread_count
from rspcore.engine.graphs.paths import Paths
from rspcore.engine.graphs.structure import Edges, Structure
from rspcore.engine.memory import require_memory
from rspcore.engine.running import cluster, threads
from rspcore.engine.solving.system import System
from rspcore.engine.solving.walk import link_shares
from rspcore.engine.trips import sampling, survey
from rspcore.engine.trips.demand import Demand
from rspcore.errors import InputError
from rspcore.measures.arcs import turn_arrays
from rspcore.measures.demand import Trips, kept_arrays, remembered, trips_of
from rspcore.measures.kept_trips import depends_on_network, joins_more, kept_trips
from rspcore.measures.no_through import split, split_so_far, split_travel
from rspcore.measures.trip_set import TripSet
from rspcore.messages import advice, flag
from rspcore.network import Network
from rspcore.plans.part import Part, missing_steps
from rspcore.results.wording import amount_text
from rspcore.settings import Effort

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
                    missing=missing_steps(network),
                )
    return _structures[network]


def footprint(network: Network) -> int:
    """The bytes that the engine keeps for a network, so far."""
    structure = _structures.get(split_so_far(network))
    kept = [] if structure is None else [*vars(structure).values(), *kept_arrays(structure), *turn_arrays(structure)]
    parts = (part for value in kept for part in (value if isinstance(value, tuple) else [value]))
    return sum({id(part): part.nbytes for part in parts if isinstance(part, np.ndarray)}.values())


class Flows(NamedTuple):
    """Scores of the engine's edges and nodes, for weights scaled to at most 1; variances if sampled."""

    edges: Floats
    nodes: Floats
    edge_variance: Floats | None = None
    node_variance: Floats | None = None
    trips: float | None = None  #: the weight of the pairs that have a path, where it was counted on the way
    turning: float = 0.0  #: what the trips pay for corners
    of_links: bool = False  #: whether each edge is one link; otherwise parallel links share an edge


class Request:
    """One computation. `demand` says who goes where, and `q`, `r` and `scale` are its own.

    `network` and `travel` are those of no_through.py, where the given network has nodes that trips never pass.
    """

    def __init__(self, network: Network, beta: float, travel: TripSet, effort: Effort) -> None:
        network, travel = split(network), split_travel(network, travel)
        self.network, self.beta, self.travel = network, checked_beta(beta), travel
        self.client, self.monitor = effort.client, effort.monitor
        samples, seed = effort.samples, effort.seed
        if samples is not None and not _is_whole(samples, 2):
            raise InputError(f"samples is {samples!r}; give a whole number of 2 or more, or none for the exact result.")
        if not _is_whole(seed, 0):
            raise InputError(f"seed is {seed!r}; give a whole number of 0 or more.")
        self.samples: int | None = samples
        self.seed: int = seed
        q, r = travel.weights(network)
        #: Whether there is any trip at all.
        self.empty: bool = network.n_links == 0 or not q.any() or not r.any()
        self.notes: tuple[str, ...] = ()
        if self.empty:
            return
        if network not in _structures:
            self.monitor.step("Ordering the network")
        self.structure: Structure = structure_of(network)
        demand, self.notes, self._total = self._find_trips()
        if demand is None:
            if network.original is not None:  # raises if it is the reach, and not the plan, that leaves no trip
                Request(network.original, beta, travel, effort)
            self.empty = True
            return
        self.demand: Demand = demand
        self.scale: float = demand.scale
        self.q: Floats = demand.q
        self.r: Floats = demand.r

    def _find_trips(self) -> Trips:
        network, structure, travel, monitor = self.network, self.structure, self.travel, self.monitor
        kept = isinstance(network, Part) and network.keeps_trips and travel.demand is None
        if not (kept and depends_on_network(travel) and (today := network.original)):
            return trips_of(network, structure, travel, monitor)
        if not today.n_links:
            return Trips(None)

        def todays() -> Trips:
            theirs = structure_of(today)
            # A product would have trips for the pairs that only the plan joins.
            spelt = travel.everywhere and joins_more(structure, theirs, monitor)
            return kept_trips(trips_of(today, theirs, travel, monitor, spelt=spelt), theirs, structure, travel, monitor)

        return remembered(structure, travel.digest, todays)

    @cached_property
    def system(self) -> System:
        return System(self.structure, self.beta, self.monitor)

    @cached_property
    def compact_order(self) -> Ints:
        """A changed copy takes its original's, so that a seed draws the same nodes from both.

        Two samples would bury the change in their noise.
        """
        original = structure_of(self.network.original or self.network)
        return self.structure.position[original.order[original.compact_order]]

    @property
    def unweighted(self) -> bool:
        return self.demand.product and bool(self.q.min() == self.r.min() == 1)

    @cached_property
    def margins(self) -> survey.Margins:
        """The trips that start and that end at each node, for a demand that is no product."""
        return survey.margins(self.demand, np.arange(self.structure.n), self.monitor)

    def trips(self, flows: Flows) -> float:
        """The weight of the trips behind these flows, over `scale`. A sample may give only an estimate of it."""
        if flows.trips is not None and (flows.node_variance is None or self._total is None):
            return flows.trips
        if self._total is not None:
            return self._total
        if self.demand.product:
            r = self.r
            if self.structure.directed and self.is_sampled(r):  # each target may need a search of its own
                sample = self.sample(r)
                r = np.asarray(np.bincount(sample.nodes.ravel(), sample.weight.ravel(), len(r)), np.float64)
            return float(self.q @ Paths(self.structure).reachable_weight(r, self.monitor))
        return float(self.margins.sent.sum())

    def link_parts(self, edges: Edges, flows: Flows) -> tuple[Ints, Floats | float]:
        """For each link, its edge, and the part of that edge's flow that it carries."""
        if flows.of_links:
            return np.arange(self.network.n_links), 1.0
        return self.structure.edge_of_link(edges), link_shares(self.structure, self.beta)

    def notes_on(self, flows: Flows) -> tuple[str, ...]:
        """The demand's notes, and one on real trips that turn restrictions leave without a route."""
        if self._total is None or flows.node_variance is not None or not self.travel.in_trips:
            return self.notes
        if (missing := self._total - self.trips(flows)) <= 1e-9 * self._total:
            return self.notes
        part, whole = amount_text(missing * self.scale), amount_text(self._total * self.scale)
        return *self.notes, f"Left out for having no route that obeys the turn restrictions: {part} of {whole} trips."

    def is_sampled(self, *weights: Floats) -> bool:
        """Whether the sample leaves out any node that has one of these weights."""
        return self.samples is not None and any(self.samples < np.count_nonzero(w) for w in weights)

    def sample(self, weights: Floats, stream: int = 0) -> sampling.Ends:
        assert self.samples is not None
        random = np.random.default_rng([self.seed, stream])
        return sampling.sample(self.compact_order, weights, self.samples, random)

    def total(self, work: threads.Work, stage: str) -> Floats:
        """The sum of the work's tallies, from this machine or from the cluster."""
        structure, jobs = self.structure, work.jobs(self.structure)
        self.monitor.step(stage, 0.0)
        batches: Generator[tuple[int, Floats]]
        if self.client is None:
            self._require_memory(work, min(thread_count(), len(jobs)))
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
            how = f"{flag('samples')} 1024 (samples=1024)"
            remedy += advice("samples", f" For net betweenness an estimate by sampling needs less: {how}.")
        require_memory(size, "This computation", remedy)


def _is_whole(value: object, least: int) -> bool:
    return isinstance(value, Integral) and int(value) >= least


def checked_beta(beta: object) -> float:
    if not isinstance(beta, Real) or not float(beta) >= 0:
        raise InputError(f"beta is {beta!r}; it must be a number from 0 to inf.")
    return abs(float(beta))
