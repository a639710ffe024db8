"""Either measure, for nodes and links at once."""

import math
from typing import Any, Literal

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine.jit import announcing_compilation
from rspcore.engine.structure import Edges
from rspcore.engine.walk import link_shares
from rspcore.errors import ComputeError, InputError
from rspcore.measures.accuracy import cleaned
from rspcore.measures.net import net_flows
from rspcore.measures.request import Flows, Request, Weights
from rspcore.measures.simple import simple_flows
from rspcore.measures.totals import remember_sums
from rspcore.network import Network
from rspcore.progress import Cancel, Monitor, Progress
from rspcore.results.scores import Measure, Scores


def compute(
    network: Network,
    beta: float,
    *,
    measure: Measure = "simple",
    endpoints: bool = True,
    normalized: bool = False,
    links: Literal["all", "outgoing"] = "all",
    source_weights: Weights = None,
    target_weights: Weights = None,
    samples: int | None = None,
    seed: int = 0,
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Scores:
    """RSP betweenness of every node and link, summed over all ordered pairs that have a path.

    Simple takes O(n · fill) time and net O(n² · links); both take O(fill + n) memory, where the fill is 3 to 8
    entries a node on streets. Kivimäki, Lebichot, Saramäki and Saerens, Scientific Reports 6, 19668 (2016).

    Parameters
    ----------
    beta
        From 0 (random walk) to `math.inf` (shortest paths), in units of 1/cost.
    measure
        "simple" counts expected visits and passages; in "net", opposite passages of a trip cancel.
    endpoints
        If false, a node's score leaves out the trips that start or end at it.
    normalized
        Divide by n(n − 1); node scores without endpoints, by (n − 1)(n − 2).
    links
        For net: a node gets half the flow on "all" its links, or the whole flow on its "outgoing" ones.
    source_weights, target_weights
        A trip counts the product of its two ends' weights. A node missing from a mapping has weight 0.
    samples, seed
        Estimate from this many nodes instead of all, with standard errors.
    client
        A Dask client to spread the work over.
    progress, cancel
        A function of (stage, fraction or None), and an event that stops the work with `Cancelled`.
    """
    if measure not in ("simple", "net"):
        raise InputError(f"measure is {measure!r}; choose 'simple' or 'net'.")
    if links not in ("all", "outgoing") or (links == "outgoing" and measure == "simple"):
        raise InputError(f"links is {links!r}; choose 'all', or 'outgoing' with the net measure.")
    monitor = Monitor(progress, cancel)
    with announcing_compilation(monitor):
        request = Request(network, beta, source_weights, target_weights, samples, seed, client, monitor)
        on_nodes, on_links = np.zeros((2, network.n_nodes)), np.zeros((2, network.n_links))
        sampled = False
        if not request.empty:
            edges, flows = _flows(request, measure, endpoints, links == "outgoing")
            sampled = flows.node_variance is not None
            _fill(request, edges, flows, on_nodes, on_links)
    if normalized:
        n = network.n_nodes
        on_nodes /= max(1, n * (n - 1) if endpoints else (n - 1) * (n - 2))
        on_links /= max(1, n * (n - 1))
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
    )


def _flows(request: Request, measure: Measure, endpoints: bool, outgoing: bool) -> tuple[Edges, Flows]:
    structure = request.structure
    if measure == "net":
        flows = net_flows(request, endpoints=endpoints, outgoing=outgoing)
        return structure.two_way, cleaned(request, structure.two_way, flows, simple=False, endpoints=endpoints)
    result = simple_flows(request, endpoints=endpoints)
    flows = cleaned(request, structure.link_edges, result.flows, simple=True, endpoints=endpoints)
    remember_sums(request, result._replace(flows=flows))
    return structure.link_edges, flows


def _fill(request: Request, edges: Edges, flows: Flows, on_nodes: Floats, on_links: Floats) -> None:
    """Write scores (row 0) and standard errors (row 1) in the network's own order and scale."""
    structure = request.structure
    edge, share = structure.edge_of_link(edges), link_shares(structure, request.beta)
    on_nodes[0], on_links[0] = flows.nodes[structure.position], flows.edges[edge] * share
    if flows.node_variance is not None and flows.edge_variance is not None:
        unseen = _unseen_variance(request)
        on_nodes[1] = np.sqrt(np.maximum(flows.node_variance, unseen))[structure.position]
        on_links[1] = np.sqrt(np.maximum(flows.edge_variance, unseen[edges.tail]))[edge] * share
    if not math.isfinite(request.scale * float(max(on_nodes.max(), on_links.max()))):
        raise ComputeError("The scores are too large for a float; divide the trip weights by a constant.")
    on_nodes *= request.scale
    on_links *= request.scale


def _unseen_variance(request: Request) -> Floats:
    """The variance that one ordinary node's trips bring to its surroundings.

    A dead end that the sample missed shows no spread at all, so no standard error is allowed below this.
    """
    assert request.samples is not None
    q, r = request.q, request.r
    stratum = max(np.count_nonzero(r), np.count_nonzero(q) * (not request.is_sampled(r))) / request.samples
    return np.asarray((stratum - 1) * (request.structure.component_sum(q) * np.median(r[r > 0])) ** 2)
