"""A fitted model, and the line of text that holds one of 0.2.0: version 1 of the format. `model_file` has version 2."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rspcore.arrays import Floats
from rspcore.counts.corrected import correction_note
from rspcore.counts.counts import Counts
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.results.prediction import Ranges, Spread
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


class Estimate(NamedTuple):
    """A prediction for each of today's links, the intervals of the record's Spearman and R², and what it is of."""

    links: Floats
    intervals: tuple[tuple[float, float], tuple[float, float]]
    warnings: tuple[str, ...]
    unit: str = ""
    #: Those that it was fitted to, once it is read from its file.
    counts: Counts | None = None


@dataclass(frozen=True, eq=False)
class Model:
    """Modelled trips, of which errands reach to `near`, and an `estimate` on them. Version 1 has the trips alone.

    It was fitted on a network with the numbers of nodes and links in `size`, and on costs and trips whose
    `CandidateTrips.checksum` is `inputs`.
    """

    walk: Walk
    near: float
    terms: Mapping[str, tuple[float, ...]]
    spread: Spread | Ranges
    record: Record
    size: tuple[int, int]
    inputs: int
    simulated: bool
    estimate: Estimate | None = None
    #: A note, if a correction to reading has changed the network since.
    corrected: str = ""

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
        if not (corrected := correction_note(network, (nodes, links))):
            check_size((nodes, links), network)
        record = Record(int(counts), spearman, r2, bool(beats_mean))
        return cls(walk, near, terms, spread, record, (nodes, links), inputs, simulated, corrected=corrected)

    def verdict(self) -> str:
        counts, spearman, r2, beats_mean = self.record
        what = f"{counts:,} simulated counts" if self.simulated else f"{counts:,} counts"
        if not beats_mean:
            return f"This model does not beat the mean of the {what} on those that it had not seen: do not rely on it."
        spans = [f" ({low:.2f} to {high:.2f})" for low, high in self.estimate.intervals] if self.estimate else ["", ""]
        figures = f"Spearman is {spearman:.2f}{spans[0]} and R² is {r2:.2f}{spans[1]}".replace("-", "−")
        return f"Fitted to {what}; on those that it had not seen, {figures}."

    def warnings(self) -> list[str]:
        return [*(self.estimate.warnings if self.estimate else ()), *filter(None, [self.corrected])]

    def trust(self) -> str:
        """The words that go wherever the predictions go."""
        return " ".join([self.verdict(), *self.warnings()])


def is_version_1(model: object) -> bool:
    """Whether this is a model's own text, and not the name of its file."""
    return isinstance(model, str) and "=" in model and not model.lower().endswith(".json")


def check_size(size: tuple[int, int], network: Network) -> None:
    if size != (network.n_nodes, network.n_links):
        raise InputError(
            f"The model was fitted on a network of {size[0]:,} nodes and {size[1]:,} links, and this one has "
            f"{network.n_nodes:,} and {network.n_links:,}; load the network as it was then, or fit again."
        )


def rounded(value: float, digits: int = 6) -> float:
    return float(f"{value:.{digits}g}") + 0.0


def _damaged(name: str) -> InputError:
    return InputError(f"The model cannot be read at {name[:30]!r}; copy it whole from the fit, or fit again.")
