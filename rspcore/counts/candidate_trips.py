"""The kinds of trips that a model blends."""

import math
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.counts.model import Walk
from rspcore.errors import InputError
from rspcore.measures import TripSet
from rspcore.network import Network
from rspcore.places.links import metres_per_cost

ERRAND_METRES = 400.0

#: What a report calls each term.
NAMES = {
    "constant": "the same on every link",
    "errands": "short errands",
    "length": "trips by street length",
    "weights": "trips between the given weights",
    "return": "their way back",
    "through": "trips between gateways",
    "gateways": "trips to and from gateways",
}


@dataclass(frozen=True, eq=False)
class CandidateTrips:
    """`everyday` goes by street length, and `given` between the user's own weights, if there are any.

    The way back is a kind of its own only on a `directed` network: elsewhere counts cannot tell the two apart.
    Errands are everyday trips that cost at most `near`. `gateways` has a size for each node, which is 0 for most.
    """

    everyday: TripSet
    given: TripSet | None
    gateways: Floats | None
    directed: bool
    near: float

    @property
    def gateway_nodes(self) -> Ints:
        return np.flatnonzero([] if self.gateways is None else self.gateways)

    @property
    def local(self) -> list[str]:
        """The kinds whose reach is searched. Errands have their own, and through traffic has none."""
        given = self.given
        both_ways = given is not None and (given.table is not None or not np.array_equal(given.sources, given.targets))  # type: ignore[arg-type]
        return [
            "length",
            *(["weights"] if given is not None else []),
            *(["return"] if both_ways and self.directed else []),
        ]

    @property
    def names(self) -> list[str]:
        count = len(self.gateway_nodes)
        return ["errands", *self.local, *(["through"] if count > 1 else []), *(["gateways"] if count > 0 else [])]

    def checksum(self, network: Network) -> int:
        """It changes with the costs, the weights or the gateways, but not with their last digits."""
        arrays: list[Floats | None] = [network.cost, network.weight, self.gateways]
        options = [network.directed, self.everyday.decay, self.everyday.per_source]
        for travel in filter(None, (self.everyday, self.given)):
            table = [] if travel.table is None else [travel.table.sum(axis=0), travel.table.sum(axis=1)]
            arrays += [travel.sources, travel.targets, *table]
        sums = [None if each is None else f"{each @ np.linspace(1, 2, len(each)):.5g}" for each in arrays]
        return zlib.crc32(repr([sums, options]).encode()) % 100_000

    def travels(self, walk: Walk, terms: Mapping[str, tuple[float, ...]]) -> list[TripSet]:
        """The trips whose flows add up to a model's, less its constant."""
        for name in terms.keys() - {"constant", *self.names}:
            needed = "the gateways" if name in ("through", "gateways") else "the source and target weights"
            raise InputError(f"The model has {NAMES[name]}; give {needed} that it was fitted with.")
        if len(terms.get("gateways", self.gateway_nodes)) != len(self.gateway_nodes):
            raise InputError(
                f"The model was fitted with {len(terms['gateways'])} gateways, not {len(self.gateway_nodes)}; "
                "give the same ones, or fit again."
            )
        reach = dict.fromkeys(self.local, walk.within) | {"errands": min(self.near, walk.within)}
        return [
            replace(travel, turn_cost=walk.turn_cost, within=None if within == math.inf else within)
            for name, within in ((name, reach.get(name, math.inf)) for name in self.names if any(terms.get(name, ())))
            for travel in self._of(name, terms[name])
        ]

    def _of(self, name: str, times: tuple[float, ...]) -> Iterator[TripSet]:
        if name in ("errands", *self.local):
            travel = self.everyday if name in ("errands", "length") or self.given is None else self.given
            if name == "return":
                travel = travel.way_back()
            assert self.everyday.sources is not None
            sources = np.ones(len(self.everyday.sources)) if travel.sources is None else travel.sources
            yield replace(travel, sources=sources * times[0])
            return
        assert self.gateways is not None
        if name == "through":
            yield TripSet(sources=self.gateways * times[0], targets=self.gateways / self.gateways.sum())
            return
        # A gateway's coefficient is its trips each way, which go to where the other trips end.
        gates = np.zeros(len(self.gateways))
        gates[self.gateway_nodes] = times
        ends = self.everyday.targets if self.given is None or self.given.targets is None else self.given.targets
        inner = np.asarray(ends) * (self.gateways == 0)
        inner = inner / (inner.sum() or 1.0)
        yield TripSet(sources=gates, targets=inner)
        yield TripSet(sources=inner, targets=gates)


def scale_of(network: Network) -> float:
    """The metres in a unit of cost. Where nothing tells them, the median link stands for a block of 80 m."""
    paid = network.cost[network.cost > 0]
    return metres_per_cost(network) or 80 / (float(np.median(paid)) if len(paid) else 1.0)
