"""How scores become colours, for the dashboard and the exported map alike."""

import math
from typing import Literal

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.results.tables import TIE, mid_ranks
from rspcore.results.units import Unit, plain_number

Scale = Literal["value", "log", "rank"]
Ticks = list[tuple[float, str]]

SCALES: tuple[Scale, ...] = ("value", "log", "rank")

#: Evenly spaced stops from low to high. All but "blue-red", the paper's, change steadily in lightness, so
#: they read in grey print and with any colour vision. "heat" suits a light ground and "glow" a dark one.
PALETTES: dict[str, list[str]] = {
    "heat": ["#f3dfa2", "#f9bd63", "#f6913d", "#e8613c", "#c73552", "#951a64", "#5c126e", "#240c4f"],
    "glow": ["#3b2f80", "#6a23a0", "#9c2a96", "#c5457c", "#e3685f", "#f79044", "#fdc030", "#f6f77a"],
    "viridis": ["#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#fde725"],
    "blue-red": ["#00008f", "#0020ff", "#00a0ff", "#30f0d0", "#b0f050", "#ffc800", "#ff5000", "#b00000"],
}
DEFAULT_PALETTE = "heat"

#: For differences: a loss is blue, no change is grey and a gain is red.
DIVERGING = ["#14508f", "#4393c3", "#9cc8e0", "#dcdcdc", "#f4ad8a", "#d6604d", "#9c1127"]

# One trip's scores fall through hundreds of powers of ten; the colours are kept for the ones that matter.
_LOG_RANGE = 1e-6
# An end of a legend gets a tick of its own if the nearest round one is this far along the bar.
_ROOM = 0.2
_RAW = Unit()


def palette_stops(palette: str) -> list[str]:
    if palette not in PALETTES:
        raise InputError(f"There is no palette {palette!r}; choose {', '.join(PALETTES)}.")
    return PALETTES[palette]


def check_scale(scale: str) -> None:
    if scale not in SCALES:
        raise InputError(f"There is no colour scale {scale!r}; choose {', '.join(SCALES)}.")


def shade(values: Floats, scale: Scale = "value") -> Floats:
    """The place of each value on a palette, from 0 to 1. Values that are all tied get the middle."""
    check_scale(scale)
    if _flat(values):
        return np.full(len(values), 0.5)
    if scale == "rank":
        return 1 - (mid_ranks(values) - 1) / (len(values) - 1)
    low, high = _extent(values, scale)
    if scale == "log":
        return np.asarray(np.log(np.maximum(values, low) / low) / math.log(high / low))
    return (values - low) / (high - low)


def legend_ticks(values: Floats, scale: Scale = "value", unit: Unit = _RAW) -> Ticks:
    """(place from 0 to 1, text) for a legend that goes with `shade(values, scale)`: round numbers where they lie."""
    if _flat(values):
        return [(0.5, f"all {unit.number(values[0])}")] if len(values) else []
    if scale == "rank":
        n = len(values)
        return [(1 - (rank - 1) / (n - 1), f"#{rank:,}") for rank in sorted({n, (n + 1) // 2, 1}, reverse=True)]
    low, high = (end * unit.factor for end in _extent(values, scale))
    # A narrow range needs more digits, or every tick would read the same.
    digits = 3 + max(0, round(math.log10(max(high, -low) / (high - low))))
    if scale == "log":
        powers = range(math.ceil(math.log10(low)), math.floor(math.log10(high)) + 1)
        marks = [10.0**power for power in powers[:: -math.ceil(len(powers) / 4) or -1]][::-1]
        places = [math.log(mark / low) / math.log(high / low) for mark in marks]
    else:
        step = next(step for step in _round_numbers(high - low) if step >= (high - low) / 4.5)
        marks = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
        places = [(mark - low) / (high - low) for mark in marks]
    ticks = [(at, plain_number(mark, digits + 1) + unit.sign) for at, mark in zip(places, marks, strict=True)]
    if low > values.min() * unit.factor:
        ticks = [(0.0, f"≤ {plain_number(low, 2)}{unit.sign}"), *(tick for tick in ticks if tick[0] > 1.5 * _ROOM)]
    elif not places or places[0] >= _ROOM:
        foot = 0.0 if scale == "value" and 0 <= low < high / 100 else low
        ticks.insert(0, (0.0, plain_number(foot, digits) + unit.sign))
    if not places or places[-1] <= 1 - _ROOM:
        ticks.append((1.0, plain_number(high, digits) + unit.sign))
    return ticks


def shade_change(change: Floats) -> Floats:
    """The place of each difference on `DIVERGING`, with no change at 0.5.

    The scale is a square root, so that the largest change, often a closed street, does not hide the rest.
    """
    largest = np.abs(change).max(initial=0.0)
    return np.asarray(0.5 + 0.5 * np.sign(change) * np.sqrt(np.abs(change) / (largest or 1.0)))


def change_ticks(change: Floats, unit: Unit = _RAW) -> Ticks:
    """The legend that goes with `shade_change(change)`: 0, and two round numbers each way where they truly lie."""
    largest = float(np.abs(change).max(initial=0.0)) * unit.factor
    if largest < max(unit.least / 100, 1e-8):
        return [(0.5, "almost no change" if largest else "no change")]
    power = 10.0 ** math.floor(math.log10(largest))
    outer = max(1, math.floor(largest / power)) * power
    inner = min(_round_numbers(outer), key=lambda mark: abs(math.log(4 * mark / outer)))
    sides = [(0.5 * math.sqrt(mark / largest), plain_number(mark)) for mark in (inner, outer)]
    losses = [(0.5 - away, f"−{text}") for away, text in reversed(sides)]
    return [*losses, (0.5, "0"), *((0.5 + away, f"+{text}") for away, text in sides)]


def _round_numbers(size: float) -> list[float]:
    """The numbers that begin with 1, 2 or 5, from a tenth of `size` or less up to about `size`."""
    power = math.floor(math.log10(size))
    return [first * 10.0**each for each in (power - 1, power) for first in (1, 2, 5)]


def _flat(values: Floats) -> bool:
    return not len(values) or bool(np.ptp(values) <= TIE * np.abs(values).max())


def _extent(values: Floats, scale: Scale) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    return (max(low, high * _LOG_RANGE) if scale == "log" else low), high
