"""Who travels, in numbers: all that the measures need to know beyond the network and β."""

import hashlib
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import scipy.sparse as sp

from rspcore.arrays import Floats
from rspcore.engine.trips.demand import Demand
from rspcore.errors import InputError
from rspcore.measures.zone_table import ZoneTable
from rspcore.network import Network

#: A number for each node id (0 where missing), or an array in node order. None gives every node 1.
Weights = Mapping[Any, float] | Floats | None


@dataclass(frozen=True, eq=False, kw_only=True)
class TripSet:
    """Arrays are in the network's node order, and distances in its cost unit. The defaults are the paper's model."""

    sources: Floats | None = None
    targets: Floats | None = None
    #: The cost of a right angle in the turn walk; None for the paper's walker.
    turn_cost: float | None = None
    within: float | None = None
    decay: float | None = None
    per_source: bool = False
    #: A CSR array of trips, origins by destinations, or a ZoneTable. `sources` and `targets` still multiply it.
    table: Any = None
    #: Who goes where on one particular network, ready for its engine. It replaces all else on that matter.
    demand: Demand | None = None

    @property
    def everywhere(self) -> bool:
        """Whether every source goes to every target, however far."""
        return self.within is None and self.decay is None and self.table is None

    @property
    def in_trips(self) -> bool:
        """Whether scores are real trips, and not just weights of pairs."""
        return self.per_source or self.table is not None

    def meets_bans(self, network: Network) -> bool:
        """Whether banned turns apply, so that a pair which is connected may yet have no route."""
        return (
            self.turn_cost is not None
            and network.directed
            and len(network.banned_turns) + len(network.banned_routes) > 0
        )

    def weights(self, network: Network) -> tuple[Floats, Floats]:
        """The source and the target weights; 1 for every node where none are given."""
        everyone = np.ones(network.n_nodes)
        return everyone if self.sources is None else self.sources, everyone if self.targets is None else self.targets

    def way_back(self) -> "TripSet":
        """Every trip the other way round."""
        table: Any = None if self.table is None else self.table.transpose()
        table = table.tocsr() if sp.issparse(table) else table
        return replace(self, sources=self.targets, targets=self.sources, table=table)

    @cached_property
    def digest(self) -> bytes:
        """The same for two that hold the same numbers."""
        digest = hashlib.sha256()
        for each in fields(self):
            value = getattr(self, each.name)
            digest.update(each.name.encode())
            for factor in value.factors if isinstance(value, ZoneTable) else (value,):
                for part in (factor.indptr, factor.indices, factor.data) if sp.issparse(factor) else (factor,):
                    digest.update(part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode())
        return digest.digest()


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
