"""How a map is to look, in a picture, a web page or a GeoPackage's style."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypedDict

from rspcore.errors import InputError
from rspcore.exports.basemap import tile_template
from rspcore.results.colours import DEFAULT_PALETTE, Scale, check_scale, palette_stops
from rspcore.results.maps.geometry import View

_LONGEST_TITLE = 160


class LookKeywords(TypedDict, total=False):
    view: View | None
    title: str | None
    tiles: str | None
    both: bool
    side_by_side: bool
    directions: bool
    beta: float | None
    notify: Callable[[str], None] | None


@dataclass(frozen=True)
class Look:
    """`rspcore.export` explains each."""

    palette: str = DEFAULT_PALETTE
    scale: Scale = "value"
    view: View | None = None
    title: str | None = None
    tiles: str | None = None
    both: bool = False
    side_by_side: bool = False
    directions: bool = False
    beta: float | None = None
    notify: Callable[[str], None] | None = None

    def __post_init__(self) -> None:
        palette_stops(self.palette)
        check_scale(self.scale)
        tile_template(self.tiles)
        if self.title is not None and len(self.title) > _LONGEST_TITLE:
            raise InputError(f"The title has {len(self.title):,} characters; shorten it to {_LONGEST_TITLE}.")
        if (view := self.view) is not None and not (
            len(view) == 4 and all(map(math.isfinite, view)) and view[0] != view[2] and view[1] != view[3]
        ):
            raise InputError("The view is no box; give its west, south, east and north.")
