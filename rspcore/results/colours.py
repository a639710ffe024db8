"""How scores become colours, for the dashboard and the exported map alike."""

import math
from typing import Literal

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.results.tables import TIE, mid_ranks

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


def palette_stops(palette: str) -> list[str]:
    if palette not in PALETTES:
        raise InputError(f"There is no palette {palette!r}; choose {', '.join(PALETTES)}.")
    return PALETTES[palette]


def shade(values: Floats, scale: Scale = "value") -> Floats:
    """The place of each value on a palette, from 0 to 1. Values that are all tied get the middle."""
    if scale not in SCALES:
        raise InputError(f"There is no colour scale {scale!r}; choose {', '.join(SCALES)}.")
    if _flat(values):
        return np.full(len(values), 0.5)
    if scale == "rank":
        return 1 - (mid_ranks(values) - 1) / (len(values) - 1)
    low, high = _extent(values, scale)
    if scale == "log":
        return np.asarray(np.log(np.maximum(values, low) / low) / math.log(high / low))
    return (values - low) / (high - low)


def legend_ticks(values: Floats, scale: Scale = "value") -> Ticks:
    """(place from 0 to 1, text) for a legend that goes with `shade(values, scale)`."""
    if _flat(values):
        return [(0.5, f"all {short_number(values[0])}")] if len(values) else []
    if scale == "rank":
        n = len(values)
        return [(1 - (rank - 1) / (n - 1), f"#{rank:,}") for rank in sorted({n, (n + 1) // 2, 1}, reverse=True)]
    low, high = _extent(values, scale)
    places = (0.0, 1 / 3, 2 / 3, 1.0)
    marks = [low * (high / low) ** at if scale == "log" else low + (high - low) * at for at in places]
    # A narrow range needs more digits, or every tick would read the same.
    digits = 3 + max(0, math.ceil(math.log10(max(high, -low) / (high - low))) - 1)
    texts = [short_number(mark, digits) for mark in marks]
    if low > values.min():
        texts[0] = f"≤ {texts[0]}"
    return list(zip(places, texts, strict=True))


def shade_change(change: Floats) -> Floats:
    """The place of each difference on `DIVERGING`, with no change at 0.5.

    The scale is a square root, so that the largest change, often a closed street, does not hide the rest.
    """
    largest = np.abs(change).max(initial=0.0)
    return np.asarray(0.5 + 0.5 * np.sign(change) * np.sqrt(np.abs(change) / (largest or 1.0)))


def change_ticks(change: Floats) -> Ticks:
    """The legend that goes with `shade_change(change)`."""
    largest = float(np.abs(change).max(initial=0.0))
    if not largest:
        return [(0.5, "no change")]
    full, quarter = short_number(largest), short_number(largest / 4)
    return [(0.0, f"−{full}"), (0.25, f"−{quarter}"), (0.5, "0"), (0.75, f"+{quarter}"), (1.0, f"+{full}")]


def short_number(value: float, digits: int = 3) -> str:
    """A number for a legend or a label: 0.0123, 456, 78.9k, 1.23M."""
    rounded = float(f"{value:.{digits}g}")
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if size <= abs(rounded) < 1000 * size:
            return f"{rounded / size:.{digits}g}{suffix}"
    return f"{rounded:.{digits}g}"


def _flat(values: Floats) -> bool:
    return not len(values) or bool(np.ptp(values) <= TIE * np.abs(values).max())


def _extent(values: Floats, scale: Scale) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    return (max(low, high * _LOG_RANGE) if scale == "log" else low), high
