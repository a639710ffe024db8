"""Simple betweenness for walkers who do not turn back, and who pay for corners."""

import copy
import math

import numpy as np
from scipy.sparse.csgraph import dijkstra

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.graphs.arc_graph import ArcGraph, Groups, grouped
from rspcore.engine.graphs.locality import landmark_distances, order_in_blocks
from rspcore.engine.graphs.structure import Edges
from rspcore.engine.simple.local import job_size
from rspcore.engine.solving.solve import Solver
from rspcore.engine.solving.system import System
from rspcore.engine.trips import sampling
from rspcore.engine.turns.arrivals import Arrivals
from rspcore.engine.turns.work import TurnWork
from rspcore.measures import simple
from rspcore.measures.accuracy import cleaned
from rspcore.measures.arcs import arc_graph_of
from rspcore.measures.request import Flows, Request, structure_of
from rspcore.measures.sums import remember_sums
from rspcore.network import Network
from rspcore.progress import Monitor

#: Roughly how many times as long as the paper's walker it takes on streets.
_SLOWER = 7
#: From this many states, it pays to give each job a compact district. The elimination order scatters some.
_SPRAWLING = 200_000


def score(request: Request, *, endpoints: bool, outgoing: bool = False, entropy: bool = False) -> tuple[Edges, Flows]:
    """Checked flows, with one edge for each link. Their sums are remembered, which makes the detour almost free."""
    network, structure, r = request.network, request.structure, request.r
    assert request.travel.turn_cost is not None
    graph = arc_graph_of(network, structure, request.travel.turn_cost, request.monitor)
    m, sampled = network.n_links, request.is_sampled(r)
    targets = request.sample(r) if sampled else sampling.every(target_order(request, graph), r)
    work = TurnWork(request.demand, targets, endpoints, entropy, _groups(graph, m, endpoints) if sampled else None)
    on_states = copy.copy(request)
    on_states.structure = graph
    tally = work.parts(graph, on_states.total(work, "Computing simple betweenness with turns"))

    moved, (trips, turned, log_likelihood) = graph.link >= 0, tally.sums.tolist()
    links = np.asarray(np.bincount(graph.link[moved], tally.passages[moved], m), np.float64)
    nodes = np.asarray(np.bincount(graph.left[moved], tally.passages[moved], structure.n), np.float64)
    if not endpoints:
        nodes -= tally.own
    variances = np.split(tally.variances, [m]) if sampled else (None, None)
    turning = graph.turn_cost * max(turned, 0.0)
    flows = Flows(links, nodes, variances[0], variances[1], trips, turning, of_links=True)
    ends = structure.position[network.source], structure.position[network.target]
    edges = Edges(*ends, np.arange(m), np.full(m, -1))
    returns = returns_of(on_states.system, graph, work, m)
    flows = cleaned(request, edges, flows, simple=True, endpoints=endpoints, returns=returns)
    remember_sums(request, flows, trips, log_likelihood if entropy else None)
    return edges, flows


def target_order(request: Request, graph: ArcGraph) -> Ints:
    if not (request.demand.local and graph.n > _SPRAWLING):
        return np.argsort(graph.start)
    structure, blocks = request.structure, math.ceil(np.count_nonzero(request.r) / LANES)
    distances = landmark_distances(structure.graph(structure.arc_cost), structure.component, 4)
    return order_in_blocks(distances, structure.component, request.r, (job_size(blocks, graph.n) * LANES, LANES))


def rough_seconds(network: Network, beta: float, sources: int, targets: int, *, sampled: bool) -> float:
    """Of one core."""
    return _SLOWER * simple.rough_seconds(network, beta, sources, targets, sampled=sampled)


def least_cost(network: Network, start: int, end: int, turn_cost: float, monitor: Monitor) -> float:
    """Between the nodes at two positions, with turn costs; inf if no route is allowed."""
    structure = structure_of(network)
    graph = arc_graph_of(network, structure, turn_cost, monitor)
    costs = dijkstra(graph.graph(graph.arc_cost), indices=graph.start[structure.position[start]])
    return float(costs[graph.at == structure.position[end]].min(initial=math.inf))


def _groups(graph: ArcGraph, links: int, endpoints: bool) -> Groups:
    """The states of each link, and then those of each node. Without endpoints, a start holds what a node loses."""
    node = np.where(graph.left < 0, -1, links + graph.left)
    if not endpoints:
        node[graph.start] = links + np.arange(len(graph.start))
    start, members = grouped(np.append(graph.link, node), links + len(graph.start))
    return Groups(start, members % graph.n)


def returns_of(system: System, graph: ArcGraph, work: TurnWork, links: int) -> Flows:
    """How large the terms of one trip can be on each link and at each node."""
    targets = np.flatnonzero(work.demand.r)

    def by_state(solver: Solver) -> tuple[Floats, Floats]:
        rounds = system.derived(Arrivals, solver).rounds(targets, graph.n)[graph.root]
        v = solver.summed(np.flatnonzero(solver.slack < 1), transposed=True) if solver.grounded else 0.0
        return solver.diagonal, solver.diagonal + v * rounds

    (z, found), moved = work.attempt(system, by_state), graph.link >= 0
    returns = Flows(np.ones(links), np.ones(len(graph.start)))
    np.maximum.at(returns.edges, graph.link[moved], found[moved])
    np.maximum.at(returns.nodes, graph.left[moved], found[moved])
    if not work.endpoints:
        # The visits of a node's own trips are products of two such terms, one of them at the target.
        np.maximum.at(returns.nodes, graph.at[moved], found[moved])
        returns.nodes[:] *= z[np.isin(graph.at, targets)].max(initial=1.0)
    return returns
