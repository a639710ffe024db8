"""Nodes that trips never pass. Each is split in two: one that trips only leave, and one that they only enter."""

import copy
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.graphs.structure import Edges, Structure
from rspcore.engine.trips.demand import Nearby
from rspcore.measures.trip_set import TripSet
from rspcore.measures.zone_table import ZoneTable
from rspcore.network import Network
from rspcore.plans.part import Part, step_ends, whole_of

_split: WeakKeyDictionary[Network, Part] = WeakKeyDictionary()


def split(network: Network) -> Network:
    """The network itself if all its nodes may be passed. Otherwise a directed one, with a link for each step."""
    if not len(network.no_through):
        return network
    if network not in _split:
        (whole, steps), (tail, head), zones = whole_of(network), step_ends(network), network.no_through
        arcs = Network(
            range(network.n_nodes + len(zones)),
            tail,
            arrivals(network)[head],
            cost=np.resize(network.cost, len(tail)),
            weight=np.resize(network.weight, len(tail)),
            directed=True,
            cost_unit=network.cost_unit,
            banned_turns=network.banned_turns if network.directed else (),
            banned_routes=network.banned_routes if network.directed else (),
            original=network.original and split(network.original),
        )
        keeps_trips = isinstance(network, Part) and network.keeps_trips
        # A copy, since the network itself would keep its own key alive.
        _split.setdefault(network, Part.of(copy.copy(whole), arcs, steps, keeps_trips=keeps_trips, zones=zones))
    return _split[network]


def split_so_far(network: Network) -> Network:
    return _split.get(network, network)


def arrivals(network: Network) -> Ints:
    """For each node, the node of the split network at which trips to it end."""
    ends = np.arange(network.n_nodes)
    ends[network.no_through] = network.n_nodes + np.arange(len(network.no_through))
    return ends


def split_travel(network: Network, travel: TripSet) -> TripSet:
    """The same trips on the split network."""
    if not len(network.no_through):
        return travel
    n, ends, table = network.n_nodes + len(network.no_through), arrivals(network), travel.table
    sources, targets = np.zeros((2, n))
    sources[: network.n_nodes], targets[ends] = travel.weights(network)
    if isinstance(table, ZoneTable):
        own = np.arange(network.n_nodes)
        leaving, arriving = (sp.csr_array((np.ones(len(own)), (to, own)), shape=(n, len(own))) for to in (own, ends))
        table = ZoneTable(leaving @ table.leaving, table.between, arriving @ table.arriving)
    elif table is not None:
        table = sp.coo_array(table)
        apart = table.row != table.col
        table = sp.csr_array((table.data[apart], (table.row[apart], ends[table.col[apart]])), shape=(n, n))
    # A table without weights of its own has no sources but its origins.
    unweighted = table is not None and travel.sources is None
    return replace(travel, sources=None if unweighted else sources, targets=targets, table=table)


def twins(network: Network, structure: Structure) -> Ints | None:
    """For each engine node of a split network, the one from which trips leave that place. None if it is not split."""
    if not (isinstance(network, Part) and len(network.zones)):
        return None
    return structure.position[np.append(np.arange(network.whole.n_nodes), network.zones)[structure.order]]


def pairs_of(edges: Edges, twin: Ints) -> Ints:
    """A number for each edge, which the ways into and out of a split node share if they have the same other end."""
    low, high = np.sort([twin[edges.tail], twin[edges.head]], axis=0)
    return np.asarray(np.unique(low * len(twin) + high, return_inverse=True)[1])


def joined(network: Network, on_nodes: Floats, on_links: Floats, *, adding: bool) -> tuple[Floats, Floats]:
    """Rows of values on the split network, as those of `network`. A link's two directions are added if `adding`."""
    if not len(network.no_through):
        return on_nodes, on_links
    on_nodes, arriving = np.split(on_nodes, [network.n_nodes], axis=1)
    on_nodes[:, network.no_through] += arriving
    if not network.directed:
        on_links = (np.add if adding else np.maximum)(*np.split(on_links, 2, axis=1))
    return on_nodes, on_links


@dataclass(frozen=True, eq=False, kw_only=True)
class Apart(Nearby):
    """Less the trips from one half of a split node to its other half."""

    twin: Ints

    def rows(self, targets: Ints, out: Floats) -> Ints:
        sources = super().rows(targets, out)
        out[self.twin[targets] * LANES + np.arange(LANES)] = 0.0
        return sources
