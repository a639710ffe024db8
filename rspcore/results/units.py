"""Scores as a client reads them: "on 12 % of trips". Tables keep the raw scores."""

import math
from dataclasses import dataclass, field

import numpy as np

from rspcore.arrays import Floats

_LARGE = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))
# Less than this share of the trips is not worth its digits.
_LEAST_SHARE = 1e-5
_LONGEST_IN_A_ROW = len("% of trips")


def plain_number(value: float, digits: int = 3) -> str:
    """A rounded number without an exponent or a letter for one: 0.0123, 45,600, 2.42 million."""
    if math.isnan(value):
        return "–"
    rounded = float(f"{abs(value):.{digits}g}")
    if 0 < rounded < 1e-9:
        return "about 0"
    sign = "−" if value < 0 else ""
    if rounded >= 1e15:
        return f"beyond {sign}999 trillion"
    size, word = next(((size, word) for size, word in _LARGE if rounded >= size), (1.0, ""))
    whole, _, decimals = np.format_float_positional(float(f"{rounded / size:.{digits}g}")).partition(".")
    return f"{sign}{int(whole):,}{'.' if decimals else ''}{decimals}{word}"


@dataclass(frozen=True)
class Unit:
    """A score times `factor` is shown: as a percentage of `noun` if it is a `share`, or else as so many `noun`."""

    factor: float = 1.0
    noun: str = ""
    share: bool = False
    #: Smaller numbers than this are shown as "< least".
    least: float = 0.0
    #: Whether a share counts passages, so that it reads "on 12 % of trips" and may pass 100.
    passages: bool = False
    #: Whether its scores are estimates, whose changes are worth two digits at most.
    rough: bool = field(default=False, compare=False)

    @property
    def sign(self) -> str:
        return " %" if self.share else ""

    @property
    def name(self) -> str:
        return f"% of {self.noun}" if self.share else self.noun

    @property
    def long_name(self) -> str:
        """The name, if it is too long for every row of a table and so belongs in its heading."""
        return self.name if len(self.name) > _LONGEST_IN_A_ROW else ""

    def bare(self, text: str) -> str:
        """A text that ends in this unit, for a row under a heading with the `long_name`."""
        return text.removesuffix(f" {self.name}") if self.long_name else text

    def number(self, score: float) -> str:
        """For a narrow column: "12.3 %", "1,230", "< 0.001 %"."""
        shown = score * self.factor
        if 0 < abs(shown) < self.least:
            return (f"< {plain_number(self.least)}" if shown > 0 else "≈ 0") + self.sign
        return plain_number(shown) + self.sign

    def rounded(self, scores: Floats) -> Floats:
        """The scores to the three digits that are shown, with one value for all that are too small to show."""
        shown = np.abs(scores) * self.factor
        shown = np.maximum(np.where(shown < self.least, self.least / 2, shown), 1e-12)
        power = 10.0 ** (np.floor(np.log10(shown)) - 2)
        return np.asarray(np.sign(scores) * np.rint(shown / power) * power / self.factor)

    def amount(self, score: float) -> str:
        """With its noun: "12.3 % of trips", "1,230 trips"."""
        return f"{self.number(score).removesuffix(self.sign)} {self.name}".rstrip()

    def phrase(self, score: float) -> str:
        """For a sentence: "on 12.3 % of trips", "1,230 trips"."""
        if not self.passages:
            return self.amount(score)
        if round(score * self.factor) > 100:
            return f"{plain_number(score * self.factor)} passages per 100 {self.noun}"
        return f"on {self.amount(score)}" if score else f"on no {self.noun}"

    def change(self, change: float, *, short: bool = False) -> str:
        """For example "+3.2 % of trips", or "+3.2 %" if `short`."""
        if not change:
            return "0" if short else "no change"
        if abs(change) * self.factor < self.least:
            return "≈ 0" if short else "almost no change"
        return ("+" if change > 0 else "−") + (self.number if short else self.amount)(abs(change))


def trips_unit(trips: float, *, real: bool) -> Unit:
    """For a flow of so many trips: those if they are `real`, or else a share of all, or the raw score if none."""
    if not trips or not math.isfinite(100 / trips):
        return Unit()
    if real:
        return Unit(noun="trips", least=min(0.01, 10.0 ** math.floor(math.log10(_LEAST_SHARE * trips))))
    return Unit(100 / trips, "trips", share=True, least=100 * _LEAST_SHARE, passages=True)
