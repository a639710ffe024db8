"""What turns the scores of a fitted model into predictions: their unit, their error and the counts."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats, Ints

#: The share of counts that an interval is meant to hold.
LEVEL = 0.9
#: How a link can be unlike the counted ones, by its code, and what a table calls that.
UNLIKE = {
    "": "",
    "class": "no link of its class was counted",
    "quieter": "it has fewer modelled trips than the counted links",
    "busier": "it has more modelled trips than the counted links",
    "far": "it is far from every count",
    "new": "it is not there today",
}


class Spread(NamedTuple):
    """The intervals of a version 1 model: `p + (low, high) × (p + floor) ** power` round a prediction p."""

    low: float
    high: float
    power: float
    floor: float

    def interval(self, predicted: Floats) -> tuple[Floats, Floats]:
        scale = (predicted + self.floor) ** self.power
        return np.maximum(predicted + self.low * scale, 0.0), predicted + self.high * scale

    def taking(self, links: Ints) -> "Spread":
        return self

    def unlike(self, count: int) -> NDArray[Any] | None:
        """It marks no links."""
        return None


class Ranges(NamedTuple):
    """For each of today's links: the ends of its interval over its prediction, and its position in `UNLIKE`.

    A link that a plan adds comes after these, and takes the widest interval.
    """

    low: Floats
    high: Floats
    codes: Ints

    def interval(self, predicted: Floats) -> tuple[Floats, Floats]:
        low, high, _ = self.taking(np.arange(len(predicted)))
        return low * predicted, high * predicted

    def taking(self, links: Ints) -> "Ranges":
        at, new = np.minimum(links, len(self.low)), (self.low.min(), self.high.max(), len(UNLIKE) - 1)
        return Ranges(*(np.append(values, more)[at] for values, more in zip(self, new, strict=True)))

    def unlike(self, count: int) -> NDArray[Any]:
        """A key of `UNLIKE` for each of so many links."""
        return np.array(list(UNLIKE), object)[self.taking(np.arange(count)).codes]


@dataclass(frozen=True, eq=False)
class Prediction:
    """`unit` is what was counted, and `trust` says how well the model predicts it, with every warning.

    `count` is by link, NaN where there is none. A count that covers several links is shared among them in
    proportion to their predictions, and `share` is each one's part.
    """

    unit: str
    trust: str
    spread: Spread | Ranges
    count: Floats | None = None
    share: Floats | None = None

    def without_counts(self) -> "Prediction":
        return replace(self, count=None, share=None)

    def taking(self, links: Ints) -> "Prediction":
        """For the links at these positions, without their counts."""
        return replace(self.without_counts(), spread=self.spread.taking(links))

    def columns(self, predicted: Floats, closed: NDArray[np.bool_] | None = None) -> dict[str, NDArray[Any]]:
        """The columns of a table of links."""
        low, high = (end if closed is None else end * ~closed for end in self.spread.interval(predicted))
        columns: dict[str, NDArray[Any]] = {"predicted": predicted, "predicted_low": low, "predicted_high": high}
        if self.count is not None and self.share is not None:
            columns |= {"count": self.count, "residual": self.count - predicted}
            if np.any(self.share < 1):
                columns["count_share"] = self.share
        if isinstance(self.spread, Ranges):
            columns["unlike_counted"] = self.spread.unlike(len(predicted))
        return columns
