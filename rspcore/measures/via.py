"""The trips that pass a place at least once, with their routes as they are. engine/via/work.py has the formula."""

import copy
import threading
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.jit import announcing_compilation
from rspcore.engine.graphs.arc_graph import ArcGraph
from rspcore.engine.graphs.structure import Edges, Structure
from rspcore.engine.simple.blocks import PAIRS, SimpleWork
from rspcore.engine.simple.local import LocalWork
from rspcore.engine.solving.walk import link_shares
from rspcore.engine.trips import sampling
from rspcore.engine.turns.work import TurnWork
from rspcore.engine.via.work import FAINT, KINDS, Side, ViaWork
from rspcore.errors import ComputeError
from rspcore.measures.accuracy import cleaned
from rspcore.measures.arcs import arc_graph_of
from rspcore.measures.no_through import joined
from rspcore.measures.request import Flows, Request, structure_of
from rspcore.measures.trip_set import TripSet
from rspcore.measures.turns import returns_of, target_order
from rspcore.network import Network
from rspcore.plans.part import Part, whole_of
from rspcore.settings import Effort

#: What passes is a difference, of which too few digits are left below this part of all trips.
_TOO_FEW = 1e-11

# The latest place of each network, whose order then serves every β.
_latest: WeakKeyDictionary[Network, tuple[bytes, Part]] = WeakKeyDictionary()
_lock = threading.Lock()


class Passing(NamedTuple):
    """All of it is linear in the trips. The first three have a row for the trips with 0, 1 and 2 ends inside."""

    nodes: Floats
    links: Floats
    passing: Floats
    starts: Floats
    ends: Floats
    #: All trips that are made, and what those that pass pay for corners.
    sums: Floats


def passing(
    network: Network, beta: float, travel: TripSet, links: Mask, inside: Mask, effort: Effort
) -> tuple[Passing, tuple[str, ...]]:
    """The trips over any of the `links`, and the notes on all trips. Every link of a node `inside` is among them."""
    with announcing_compilation(effort.monitor):
        request = Request(network, beta, travel, effort)
        ours, notes = request.network, request.notes
        by_node, by_link = np.zeros((KINDS + 2, ours.n_nodes)), np.zeros((KINDS, ours.n_links))
        passed, sums = np.zeros(KINDS), np.zeros(2)
        if not request.empty:
            inside = np.append(inside, inside[network.no_through])
            _fill(request, np.resize(links, ours.n_links), inside, by_node, by_link, passed, sums)
            notes = request.notes_on(Flows(by_link, by_node, trips=float(sums[0])))
            if not np.isfinite(request.scale * float(max(by_node.max(), by_link.max(), sums.max()))):
                raise ComputeError("The scores are too large for a float; divide the trip weights by a constant.")
            for values in (by_node, by_link, passed, sums):
                values *= request.scale
    by_node, by_link = joined(network, by_node, by_link, adding=True)
    return Passing(by_node[:KINDS], by_link, passed, by_node[KINDS], by_node[KINDS + 1], sums), notes


def _fill(
    request: Request, links: Mask, inside: Mask, by_node: Floats, by_link: Floats, passed: Floats, sums: Floats
) -> None:
    network, structure = request.network, request.structure
    whole, part, inside = _side(request, network), _avoiding(network, links), inside[structure.order]
    avoiding, there = None, np.arange(structure.n)
    if part is not None:
        avoiding, there = _side(request, part, whole.structure), structure_of(part).position[structure.order]
    order = target_order(request, whole.structure) if isinstance(whole.structure, ArcGraph) else np.arange(structure.n)
    apart = (sampling.every(order, request.r * chosen) for chosen in (~inside, inside))
    targets = sampling.Ends(*map(np.concatenate, zip(*apart, strict=True)))
    work, solved = ViaWork(request.demand, targets, inside, whole, avoiding, there), copy.copy(request)
    solved.structure = whole.structure
    tally = work.parts(solved.total(work, "Finding the trips that pass"))
    sums[0], kept = tally.sums
    if tally.passing.sum() <= _TOO_FEW * sums[0]:
        return

    returns = None
    if isinstance(whole.structure, ArcGraph):
        plain = TurnWork(request.demand, targets, True, False, None)
        returns = returns_of(solved.system, whole.structure, plain, network.n_links)
    else:
        request = solved  # It has the factors.
    ends = structure.position[network.source], structure.position[network.target]
    edges = Edges(*ends, np.arange(network.n_links), np.full(network.n_links, -1))
    for kind in np.flatnonzero(tally.passing).tolist():
        flows = _flows(request, network, whole, tally.flows[kind])._replace(trips=float(kept))
        if kind == 0 and part is not None and avoiding is not None:
            flows = _less(flows, _flows(request, part, avoiding, tally.avoiding), links, there)
        flows = cleaned(request, edges, flows, simple=True, endpoints=True, returns=returns, some=True)
        by_node[kind], by_link[kind] = flows.nodes[structure.position], flows.edges
        sums[1] += flows.turning
    by_node[KINDS:], passed[:] = (tally.starts[structure.position], tally.ends[structure.position]), tally.passing


def _avoiding(network: Network, links: Mask) -> Part | None:
    """The network on which these links keep their chances, and cannot be taken. None if it has no others."""
    if links.all():
        return None
    with _lock:
        if (known := _latest.get(network)) is None or known[0] != links.tobytes():
            (whole, steps), others = whole_of(network), np.flatnonzero(~links)
            like = network if isinstance(network, Part) else None
            *ends, cost, weight = (a[others] for a in (network.source, network.target, network.cost, network.weight))
            bare = Network(range(network.n_nodes), *ends, cost=cost, weight=weight, directed=network.directed)
            # A copy, since the network itself would keep its own key alive.
            part = Part.of(
                copy.copy(whole),
                bare,
                steps[others],
                keeps_trips=like is not None and like.keeps_trips,
                zones=None if like is None else like.zones,
            )
            known = _latest[network] = links.tobytes(), part
        return known[1]


def _side(request: Request, network: Network, like: Structure | None = None) -> Side:
    structure, work = structure_of(network), None
    if request.travel.turn_cost is None:
        nowhere = sampling.every(np.arange(0), request.r)
        work = LocalWork.of(SimpleWork(request.demand, nowhere, two_way=False), structure)
    else:
        structure = arc_graph_of(network, structure, request.travel.turn_cost, request.monitor)
    if like is not None:
        _ = structure.pattern, structure.root  # Worked out here, they are kept for the next β.
        structure = copy.copy(structure)
        structure.scaled_like = like
    return Side(structure, work)


def _flows(request: Request, network: Network, side: Side, tally: Floats) -> Flows:
    """By link, and by node in the engine's order."""
    structure, graph = structure_of(network), side.structure
    if isinstance(graph, ArcGraph):
        moved, passages = graph.link >= 0, tally[:-1]
        links = np.asarray(np.bincount(graph.link[moved], passages[moved], network.n_links), np.float64)
        nodes = np.asarray(np.bincount(graph.left[moved], passages[moved], structure.n), np.float64)
        return Flows(links, nodes, turning=graph.turn_cost * float(tally[-1]), of_links=True)
    edges, nodes = np.split(tally[:PAIRS], [len(structure.link_edges.tail)])
    links = edges[structure.edge_of_link(structure.link_edges)] * link_shares(structure, request.beta)
    return Flows(links, nodes, of_links=True)


def _less(flows: Flows, avoiding: Flows, links: Mask, there: Ints) -> Flows:
    def left(every: Floats, less: Floats) -> Floats:
        return np.where(every - less > FAINT * every, every - less, 0.0)

    on_links = np.zeros(len(links))
    on_links[~links] = avoiding.edges
    return flows._replace(
        edges=left(flows.edges, on_links),
        nodes=left(flows.nodes, avoiding.nodes[there]),
        turning=max(flows.turning - avoiding.turning, 0.0),
    )
