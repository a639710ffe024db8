"""Any measure, for nodes and links at once."""

import math
from importlib import import_module
from types import ModuleType
from typing import Literal

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine.arithmetic.jit import announcing_compilation
from rspcore.engine.graphs.structure import Edges
from rspcore.errors import ComputeError, InputError
from rspcore.measures.accuracy import unseen_variance
from rspcore.measures.closeness import closeness
from rspcore.measures.no_through import joined, pairs_of, twins
from rspcore.measures.request import Flows, Request
from rspcore.measures.trip_set import TripSet
from rspcore.network import Network
from rspcore.results.scores import Scores
from rspcore.settings import MEASURES, Effort


def module_of(measure: str, travel: TripSet) -> ModuleType:
    """The module that computes a declared measure, with its `score` and its `rough_seconds`.

    Closeness has no flows, and takes about as long as simple.
    """
    measure = "simple" if measure == "closeness" else measure
    if travel.turn_cost is not None and measure != "simple":
        raise InputError(
            f"The {measure} measure is not defined for travellers who mind turns, as they seldom go both ways along "
            "a link; use the simple measure, or the turn cost 'none'."
        )
    return import_module(f"rspcore.measures.{measure if travel.turn_cost is None else 'turns'}")


def compute(
    network: Network,
    beta: float,
    measure: str,
    travel: TripSet,
    effort: Effort,
    *,
    endpoints: bool = True,
    normalized: bool = False,
    links: Literal["all", "outgoing"] = "all",
) -> Scores:
    """See `rspcore.compute`."""
    if links not in ("all", "outgoing") or (links == "outgoing" and measure != "net"):
        raise InputError(f"links is {links!r}; choose 'all', or 'outgoing' with the net measure.")
    if measure == "closeness":
        return closeness(network, beta, travel, effort)
    samples, seed = effort.samples, effort.seed
    with announcing_compilation(effort.monitor):
        request = Request(network, beta, travel, effort)
        on_nodes, on_links = np.zeros((2, request.network.n_nodes)), np.zeros((2, request.network.n_links))
        sampled, trips, turning, notes = False, 0.0, 0.0, request.notes
        if not request.empty:
            edges, flows = module_of(measure, travel).score(request, endpoints=endpoints, outgoing=links == "outgoing")
            sampled, trips = flows.node_variance is not None, request.trips(flows) * request.scale
            turning, notes = flows.turning * request.scale, request.notes_on(flows)
            _fill(request, measure, edges, flows, on_nodes, on_links)
    on_nodes, on_links = joined(network, on_nodes, on_links, adding=MEASURES[measure].adds_directions)
    if normalized:
        n = network.n_nodes
        on_nodes /= max(1, n * (n - 1) if endpoints else (n - 1) * (n - 2))
        on_links /= max(1, n * (n - 1))
        trips, turning = (each / max(1, n * (n - 1)) for each in (trips, turning))
    return Scores(
        network=network,
        measure=measure,
        beta=request.beta,
        nodes=on_nodes[0].copy(),
        links=on_links[0].copy(),
        samples=samples if sampled else None,
        seed=seed if sampled else None,
        node_stderr=None if samples is None else on_nodes[1].copy(),
        link_stderr=None if samples is None else on_links[1].copy(),
        trips=trips,
        turning=turning,
        in_trips=travel.in_trips and not normalized,
        notes=notes,
    )


def _fill(request: Request, measure: str, edges: Edges, flows: Flows, on_nodes: Floats, on_links: Floats) -> None:
    """Write scores (row 0) and standard errors (row 1) in the network's own order and scale."""
    structure = request.structure
    edge, share = request.link_parts(edges, flows)
    if not MEASURES[measure].adds_directions and (twin := twins(request.network, structure)) is not None:
        # No trip takes both the way into a split node and the way out, so their net flows add up.
        pair, variance = pairs_of(edges, twin), flows.edge_variance
        variance = None if variance is None else np.asarray(np.bincount(pair, np.sqrt(variance)), float)[pair] ** 2
        flows = flows._replace(edges=np.asarray(np.bincount(pair, flows.edges)[pair], float), edge_variance=variance)
    on_nodes[0], on_links[0] = flows.nodes[structure.position], flows.edges[edge] * share
    if flows.node_variance is not None and flows.edge_variance is not None:
        unseen = unseen_variance(request, flows, both_ends=measure == "net")
        on_nodes[1] = np.sqrt(np.maximum(flows.node_variance, unseen))[structure.position]
        on_links[1] = np.sqrt(np.maximum(flows.edge_variance, unseen[edges.tail]))[edge] * share
    if not math.isfinite(request.scale * float(max(on_nodes.max(), on_links.max()))):
        raise ComputeError("The scores are too large for a float; divide the trip weights by a constant.")
    on_nodes *= request.scale
    on_links *= request.scale
