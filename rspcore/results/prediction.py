"""What turns the scores of a fitted model into predictions: their unit, their error and the counts."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats


class Spread(NamedTuple):
    """Nine counts in ten lie within `p + (low, high) × (p + floor) ** power` of a prediction p."""

    low: float
    high: float
    power: float
    floor: float

    def scale(self, predicted: Floats) -> Floats:
        return (predicted + self.floor) ** self.power

    def interval(self, predicted: Floats) -> tuple[Floats, Floats]:
        scale = self.scale(predicted)
        return np.maximum(predicted + self.low * scale, 0.0), predicted + self.high * scale


@dataclass(frozen=True, eq=False)
class Prediction:
    """`unit` is what was counted, and `trust` says in a sentence how well the model predicts it.

    `count` is by link, NaN where there is none. A count that covers several links is shared among them in
    proportion to their predictions, and `share` is each one's part.
    """

    unit: str
    trust: str
    spread: Spread
    count: Floats | None = None
    share: Floats | None = None

    def without_counts(self) -> "Prediction":
        return replace(self, count=None, share=None)

    def columns(self, predicted: Floats, closed: NDArray[np.bool_] | None = None) -> dict[str, NDArray[Any]]:
        """The columns of a table of links."""
        low, high = (end if closed is None else end * ~closed for end in self.spread.interval(predicted))
        columns: dict[str, NDArray[Any]] = {"predicted": predicted, "predicted_low": low, "predicted_high": high}
        if self.count is not None and self.share is not None:
            known = {"count": self.count, "residual": self.count - predicted}
            if np.any(self.share < 1):
                known["count_share"] = self.share
            columns |= {name: np.where(np.isnan(values), None, values) for name, values in known.items()}  # type: ignore[call-overload]
        return columns
