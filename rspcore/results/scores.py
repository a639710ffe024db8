"""The result of a measure."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

from rspcore.arrays import Floats
from rspcore.network import Network

Measure = Literal["simple", "net"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Scores:
    """Node and link scores, in the order of `network.nodes` and of its links.

    `samples` is None for an exact result. An estimate has the number of sampled nodes there, and a standard
    error for every score.
    """

    network: Network
    measure: Measure
    beta: float
    nodes: Floats
    links: Floats
    samples: int | None = None
    seed: int | None = None
    node_stderr: Floats | None = None
    link_stderr: Floats | None = None

    @property
    def exact(self) -> bool:
        return self.samples is None


@dataclass(frozen=True, eq=False, kw_only=True)
class Trip(Scores):
    """The scores of one trip, with its expected and its least cost."""

    origin: Hashable
    destination: Hashable
    expected_cost: float
    shortest_cost: float
