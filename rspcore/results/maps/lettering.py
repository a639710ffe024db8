"""Where street names go on a picture. assets/js/lettering.js is its twin. Points are complex numbers, in pixels."""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats
from rspcore.results.maps.baselines import RULES, Baselines

Points = NDArray[np.complex128]
_CELL: int = RULES["cell"]


class Lettered(NamedTuple):
    """A name, its middle, and its angle in degrees, which is never upside down."""

    name: str
    at: complex
    angle: float


class Room:
    """Which parts of a frame are still free."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self._taken = np.zeros((int(width // _CELL) + 1, int(height // _CELL) + 1), bool)

    def take(self, low: complex, high: complex) -> None:
        self._cells(low, high)[:] = True

    def take_round(self, spots: Iterable[complex], radius: float) -> None:
        for spot in spots:
            self.take(spot - radius * (1 + 1j), spot + radius * (1 + 1j))

    def is_free(self, spot: complex, radius: float) -> bool:
        inside = radius <= spot.real <= self.width - radius and radius <= spot.imag <= self.height - radius
        return inside and not self._cells(spot - radius * (1 + 1j), spot + radius * (1 + 1j)).any()

    def _cells(self, low: complex, high: complex) -> Any:
        left, bottom = (max(int(each // _CELL), 0) for each in (low.real, low.imag))
        right, top = (max(int(each // _CELL) + 1, 0) for each in (high.real, high.imag))
        return self._taken[left:right, bottom:top]


def place_names(
    found: Baselines,
    low: Floats,
    scale: float,
    room: Room,
    width_of: Callable[[str], float],
    height: float,
    first: Iterable[int] = (),
    gap: float = RULES["gap"],
    strays: Callable[[Points, float], bool] = lambda *_: False,
) -> Iterator[Lettered]:
    """The names that fit a frame whose corner is `low`, at `scale` pixels a unit. Those in `first` choose first.

    A name whose width is infinite is left out. `strays` may refuse its spots, given their distance from its street.
    """
    if not len(found.lines):
        return
    points, starts = (found.lines.points - low) * scale, found.lines.offsets[:-1]
    least, most = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    seen = ((most >= 0) & (least <= (room.width, room.height))).all(axis=1)
    lines = np.flatnonzero(seen & (np.hypot(*(most - least).T) > 2 * height))
    written: defaultdict[str, list[complex]] = defaultdict(list)
    for line in lines[np.argsort(~np.isin(found.name_of[lines], list(first)), kind="stable")].tolist():
        name, course = (
            found.names[found.name_of[line]],
            np.asarray((found.lines[line] - low) * scale @ (1, 1j), complex),
        )
        width = width_of(name)
        for middle, heading in _straights(course, width, room):
            if any(abs(middle - other) < RULES["repeat"] for other in written[name]):
                continue
            reach = max(width - height, 0) / 2
            along = heading * np.linspace(-reach, reach, math.ceil(2 * reach / _CELL) + 1)
            for aside in RULES["asides"]:
                away = aside + math.copysign(height / 2, aside)
                at = middle + 1j * heading * away
                free = all(room.is_free(spot, height / 2) for spot in (at + along).tolist())
                if free and not strays(at + along, abs(away)):
                    room.take_round((at + along).tolist(), height / 2 + gap)
                    written[name].append(middle)
                    yield Lettered(name, at, math.degrees(cmath.phase(heading)))
                    break


def _straights(course: Points, width: float, room: Room) -> Iterator[tuple[complex, complex]]:
    """The middle and the heading of each piece in sight that is straight for a name's width, the central ones first."""
    gone = np.append(0, np.cumsum(np.abs(np.diff(course))))
    if gone[-1] * RULES["overhang"] < width:
        return
    half = min(width, gone[-1]) / 2
    steps = int((gone[-1] / 2 - half) // RULES["step"])
    places = gone[-1] / 2 + RULES["step"] * np.arange(-steps, steps + 1)
    starts, ends = (np.interp(places + side, gone, course) for side in (-half, half))
    middles = (starts + ends) / 2
    seen = np.flatnonzero((middles.real > 0) & (middles.real < room.width) & (middles.imag > 0))
    seen = seen[middles.imag[seen] < room.height]
    for k in seen[np.argsort(np.abs(np.arange(len(seen)) - len(seen) / 2), kind="stable")].tolist():
        chord = complex(ends[k] - starts[k])
        if abs(chord) < 1.8 * half:
            continue
        heading = chord / abs(chord) * (1 if chord.real + RULES["lean"] * chord.imag > 0 else -1)
        corners = course[slice(*np.searchsorted(gone, [places[k] - half, places[k] + half]))]
        if (np.abs(((corners - middles[k]) / heading).imag) <= RULES["bend"]).all():
            yield complex(middles[k]), heading
