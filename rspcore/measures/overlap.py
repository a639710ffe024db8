"""How the trips on two networks overlap, where it depends on the network who goes where."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.graphs.paths import Paths
from rspcore.engine.trips import sampling, survey
from rspcore.engine.trips.demand import Demand
from rspcore.engine.trips.shared import Foreign, Passable, Shared
from rspcore.measures.arcs import arc_graph_of
from rspcore.measures.kept_trips import depends_on_network, joins_more
from rspcore.measures.request import Request, structure_of
from rspcore.measures.trip_set import TripSet
from rspcore.network import Network
from rspcore.plans.part import Part
from rspcore.settings import Effort


class Lost(NamedTuple):
    """The weight of one network's trips that another has not."""

    no_path: float = 0.0
    out_of_reach: float = 0.0
    #: The part of `no_path` that starts or ends at a link which the other lacks.
    at_closure: float = 0.0

    @property
    def total(self) -> float:
        return self.no_path + self.out_of_reach


def at_closures(before: Network, after: Network) -> Mask:
    """The nodes at either end of a way that only the first of two networks has."""
    n = before.n_nodes

    def ways(network: Network) -> Ints:
        tails, heads = network.source.astype(np.int64), network.target.astype(np.int64)
        return tails * n + heads if network.directed else np.append(tails * n + heads, heads * n + tails)

    return np.isin(np.arange(n), np.divmod(np.setdiff1d(ways(before), ways(after)), n))


class Overlap:
    """Networks are named by their places, 0 and 1. They have the same nodes, all of which may be passed.

    A third network only narrows the `targets` and the `common` trips to those that it has too.
    """

    def __init__(self, networks: Sequence[Network], travel: TripSet, effort: Effort) -> None:
        self._networks, self._travel, self._monitor = networks, travel, effort.monitor
        self._paths = [self._paths_of(network) if network.n_links else None for network in networks]
        chosen_on = {each.original if isinstance(each, Part) and each.keeps_trips else each for each in networks[:2]}
        self._same_trips = len(chosen_on) == 1 or not depends_on_network(travel)
        #: Whether a pair that has a trip on both may weigh more on one.
        self.reweighs = not self._same_trips and (travel.decay is not None or travel.per_source)
        self._demands: list[Demand | None] = []
        for network, paths in zip(networks, self._paths, strict=True):
            request = Request(network, 0.0, travel, effort)
            demand = None if request.empty else request.demand
            if demand and paths and (demand.product or travel.meets_bans(network)):
                demand = Passable(q=demand.q, r=demand.r, scale=demand.scale, wanted=demand, paths=paths)
            self._demands.append(demand)

    def targets(self) -> Floats:
        """The weight of each target on the first network, and 0 for those that either has no use for."""
        weights = [
            np.zeros(network.n_nodes) if demand is None else demand.r[structure_of(network).position]
            for network, demand in zip(self._networks, self._demands, strict=True)
        ]
        return np.asarray(weights[0] * np.all(np.array(weights[1:]) > 0, axis=0))

    def total(self, k: int) -> float:
        """The weight of all trips on network k."""
        if (demand := self._demands[k]) is None:
            return 0.0
        return float(survey.margins(demand, np.arange(len(demand.q)), self._monitor).sent.sum()) * demand.scale

    def common(self, network: Network) -> TripSet:
        """The trips that both have, with their weights on the first, for either or for another on the same nodes."""
        if not network.n_links:
            return self._travel
        demand: Demand = self._shared(network, 0)
        if len(self._networks) > 2:
            same = np.arange(network.n_nodes)
            first, second = Foreign(demand, same, same), self._seen_from(network, 2)
            demand = Shared(q=demand.q, r=demand.r, scale=demand.scale, first=first, second=second)
        if network not in self._networks:
            demand = Passable(q=demand.q, r=demand.r, scale=demand.scale, wanted=demand, paths=self._paths_of(network))
        return replace(self._travel, demand=demand)

    def lost(self, k: int) -> Lost:
        """The trips that only network k has."""
        own, other, paths = self._demands[k], self._networks[1 - k], self._paths[1 - k]
        if own is None or paths is None:
            total = self.total(k)
            return Lost(total, at_closure=total)
        ours = self._networks[k]
        # Unless a reach moves with the plan, a trip can only go with its path, which is far quicker to rule out.
        by_path = self._same_trips or self._travel.within is None
        bans = any(map(self._travel.meets_bans, self._networks[:2]))
        if by_path and not bans and not joins_more(structure_of(ours), structure_of(other), self._monitor):
            return Lost()
        demand = own if self._demands[1 - k] is None else replace(self._shared(ours, k), both=False)
        n = other.n_nodes
        there = structure_of(other).position[structure_of(ours).order]
        near = at_closures(ours, other)[structure_of(ours).order]

        def add_up(blocks: list[sampling.Ends], block: Floats) -> Floats:
            sums = np.zeros(3)
            for targets in blocks:
                sources = demand.rows(targets.nodes, block)
                trips = block.reshape(n, LANES)[sources] * targets.weight
                for lane in np.flatnonzero(trips.any(axis=0)):
                    cut = paths.cut_from(there[targets.nodes[lane]])[there[sources]]
                    sums[:2] += np.bincount(~cut, trips[:, lane], 2)
                    sums[2] += trips[cut & (near[sources] | near[targets.nodes[lane]]), lane].sum()
            return sums

        parts = survey.by_stretch(add_up, n, sampling.every(np.arange(n), own.r), self._monitor)
        return Lost(*(sum(parts, np.zeros(3)) * own.scale).tolist())

    def _paths_of(self, network: Network) -> Paths:
        structure = structure_of(network)
        if self._travel.meets_bans(network):
            return Paths(arc_graph_of(network, structure, self._travel.turn_cost or 0.0, self._monitor))
        return Paths(structure)

    def _shared(self, network: Network, weighing: int) -> Shared:
        """In the engine order of `network`."""
        first, second = self._seen_from(network, weighing), self._seen_from(network, 1 - weighing)
        q, r = first.demand.q[first.there], first.demand.r[first.there]
        return Shared(q=q, r=r, scale=first.demand.scale, first=first, second=second)

    def _seen_from(self, network: Network, owner: int) -> Foreign:
        ours, theirs = structure_of(network), structure_of(self._networks[owner])
        demand = self._demands[owner]
        assert demand is not None
        return Foreign(demand, theirs.position[ours.order], ours.position[theirs.order])
