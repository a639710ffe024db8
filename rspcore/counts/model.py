"""A fitted model, and the one line of text that holds all of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.results.prediction import Spread
from rspcore.settings import text_of
from rspcore.settings.kinds import number

#: The terms of a blend. "gateways" has a coefficient for each gateway, and the others have one.
TERMS = ("constant", "errands", "length", "weights", "return", "through", "gateways")


class Walk(NamedTuple):
    """What the search chooses. `turn_cost` is None for the paper's walker, and `within` is inf for all trips."""

    beta: float
    turn_cost: float | None
    within: float


class Record(NamedTuple):
    """How a model did on counts that it had not seen."""

    counts: int
    spearman: float
    r2: float
    beats_mean: bool


@dataclass(frozen=True)
class Model:
    """`near` is the reach of errands.

    It was fitted on a network with the numbers of nodes and links in `size`, and on costs and trips whose
    `TripKinds.checksum` is `inputs`.
    """

    walk: Walk
    near: float
    terms: Mapping[str, tuple[float, ...]]
    spread: Spread
    record: Record
    size: tuple[int, int]
    inputs: int
    simulated: bool

    def __str__(self) -> str:
        beta, turn_cost, within = self.walk
        parts = {
            "beta": [beta],
            "turn_cost": ["none" if turn_cost is None else turn_cost],
            "within": [within],
            "near": [self.near],
            **{name: values for name, values in self.terms.items() if any(values)},
            "spread": self.spread,
            "held_out": [*self.record[:3], int(self.record.beats_mean)],
            "size": self.size,
            "inputs": [self.inputs],
            **({"simulated": [1]} if self.simulated else {}),
        }
        return ",".join(f"{name}={'/'.join(map(text_of, values))}" for name, values in parts.items())  # type: ignore[call-overload]

    @classmethod
    def parse(cls, text: str, network: Network) -> "Model":
        parts = dict(part.strip().partition("=")[::2] for part in text.split(","))

        def take(name: str, count: int | None = 1, *, least: float = 0.0, most: float = 1e300) -> tuple[float, ...]:
            values = tuple(map(number, parts.pop(name, "").split("/")))
            if count not in (None, len(values)) or not all(least <= value <= most for value in values):
                raise _damaged(name)
            return values

        turn_cost = None if parts.get("turn_cost") == "none" and parts.pop("turn_cost") else take("turn_cost")[0]
        walk = Walk(take("beta", most=math.inf)[0], turn_cost, take("within", least=1e-300, most=math.inf)[0])
        terms = {name: take(name, None if name == "gateways" else 1) for name in TERMS if name in parts}
        (near,) = take("near", least=1e-300)
        counts, spearman, r2, beats_mean = take("held_out", 4, least=-1e300)
        nodes, links = map(int, take("size", 2))
        inputs = int(take("inputs")[0])
        spread = Spread(*take("spread", 4, least=-1e300))
        simulated = parts.pop("simulated", None) is not None
        if parts or not (spread.low <= spread.high and 0 <= spread.power <= 1 and spread.floor >= 0):
            raise _damaged(next(iter(parts), "spread"))
        if (nodes, links) != (network.n_nodes, network.n_links):
            raise InputError(
                f"The model was fitted on a network of {nodes:,} nodes and {links:,} links, and this one has "
                f"{network.n_nodes:,} and {network.n_links:,}; load the network as it was then, or fit again."
            )
        record = Record(int(counts), spearman, r2, bool(beats_mean))
        return cls(walk, near, terms, spread, record, (nodes, links), inputs, simulated)

    def trust(self) -> str:
        """A sentence that goes wherever the predictions go."""
        counts, spearman, r2, beats_mean = self.record
        what = f"{counts:,} {'simulated ' * self.simulated}counts"
        if not beats_mean:
            return f"This model does not beat the mean of the {what} on those that it had not seen: do not rely on it."
        return f"Fitted to {what}; on those that it had not seen, Spearman is {spearman:.2f} and R² is {r2:.2f}."


def rounded(value: float, digits: int = 6) -> float:
    return float(f"{value:.{digits}g}") + 0.0


def _damaged(name: str) -> InputError:
    return InputError(f"The model cannot be read at {name[:30]!r}; copy it whole from the fit, or fit again.")
