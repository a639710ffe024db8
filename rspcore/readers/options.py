"""The keywords of `load`, checked once and carried together."""

import codecs
import math
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from rspcore.errors import InputError
from rspcore.progress import Monitor

NETWORK_TYPES = ("all", "drive", "walk", "bike")
#: Given as `cost` or `weight`, this switches the column off.
NO_COLUMN = "none"

Box = tuple[float, float, float, float]


@dataclass(frozen=True, kw_only=True)
class Options:
    """See `rspcore.load` for the meaning of each field."""

    network: str = "all"
    directed: bool | None = None
    bbox: Box | None = None
    place: str | None = None
    point: tuple[float, float] | None = None
    radius: float | None = None
    keep_all: bool = False
    cost: str | None = None
    weight: str | None = None
    nodes: str | None = None
    layer: str | None = None
    crs: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    overpass_url: str | None = None
    nominatim_url: str | None = None
    monitor: Monitor = field(default_factory=Monitor)

    def __post_init__(self) -> None:
        if self.network not in NETWORK_TYPES:
            raise InputError(f"--network must be one of {', '.join(NETWORK_TYPES)}, not {self.network!r}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal must be '.' or ',', not {self.decimal!r}.")
        for name in ("place", "cost", "weight", "layer", "crs", "encoding"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"--{name} must be text, not {getattr(self, name)!r}.")
        if self.encoding is not None:
            _check_encoding(self.encoding)
        if self.bbox is not None:
            west, south, east, north = self._set_numbers("bbox", 4, "W,S,E,N")
            if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
                raise InputError(
                    f"--bbox {west:g},{south:g},{east:g},{north:g} is not a box; "
                    "give W,S,E,N in degrees, with west < east and south < north."
                )
        if (self.point is None) != (self.radius is None):
            raise InputError("--point and --radius go together; give both.")
        if self.point is not None:
            lat, lon = self._set_numbers("point", 2, "LAT,LON")
            if not (abs(lat) <= 90 and abs(lon) <= 180):
                raise InputError(f"--point {lat:g},{lon:g} is not on the globe; give LAT,LON in degrees.")
            if not (isinstance(self.radius, Real) and 0 < float(self.radius) < math.inf):
                raise InputError(f"--radius must be a number of metres above 0, not {self.radius!r}.")

    def chosen(self) -> dict[str, Any]:
        """The fields that were not left at their defaults."""
        return {
            each.name: getattr(self, each.name)
            for each in fields(self)
            if each.name != "monitor" and getattr(self, each.name) != each.default
        }

    def _set_numbers(self, name: str, count: int, form: str) -> tuple[float, ...]:
        given = getattr(self, name)
        try:
            numbers = tuple(map(float, given.split(",") if isinstance(given, str) else given))
        except (TypeError, ValueError):
            numbers = ()
        if len(numbers) != count:
            raise InputError(f"--{name} must be {count} numbers, {form}, not {given!r}.")
        object.__setattr__(self, name, numbers)
        return numbers


def _check_encoding(name: str) -> None:
    try:
        codecs.lookup(name)
        "a".encode(name)
    except (LookupError, ValueError):
        raise InputError(f"--encoding {name!r} is unknown; use a name such as utf-8 or cp1252.") from None
