"""Means over all trips."""

import math
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class TripTotals:
    """Means over the ordered pairs that have a path, by trip weight; 0 where there is no such pair.

    For travellers who mind turns, both costs include what is paid for turning.
    """

    pairs: float  #: their total weight
    mean_cost: float
    mean_shortest_cost: float
    detour: float  #: mean_cost / mean_shortest_cost − 1
    entropy: float | None  #: in nats, from the random walk; None unless asked for
    mean_length: float = math.nan  #: mean_cost without turn costs, in the same unit

    def to_pandas(self) -> Any:
        """A DataFrame of one row."""
        import pandas

        return pandas.DataFrame([asdict(self)])
