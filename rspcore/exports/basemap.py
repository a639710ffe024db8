"""The basemap's tiles: where they come from, and the few that a picture needs."""

import math
import os
import re
import time
from dataclasses import dataclass
from itertools import product
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import DownloadError, InputError

OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
#: For one map. Tile servers are there for looking at maps, and not for downloading them in bulk.
MOST_TILES = 36

_DEEPEST = 18
_SECONDS_IN_ALL = 40.0


@dataclass(frozen=True, eq=False)
class Basemap:
    """Rows of grey levels from 0 to 255, covering (left, right, bottom, top) in the plane of `mercator`."""

    greys: Any
    extent: tuple[float, float, float, float]
    credit: str


def tile_template(url: str | None) -> str:
    """By default `$RSP_TILE_URL` or else OpenStreetMap's, and empty for no basemap."""
    if url is None:
        url = os.environ.get("RSP_TILE_URL") or OSM_TILES
    if url.lower() in ("", "none"):
        return ""
    if not all(f"{{{letter}}}" in url for letter in "zxy"):
        raise InputError(f"The tile address {url!r} must hold {{z}}, {{x}} and {{y}}, or be 'none'.")
    return url


def may_be_stored(template: str) -> bool:
    """OpenStreetMap's tile policy allows only the tiles that someone is viewing, and no use offline."""
    return not re.match(r"\w+://([^/?#]*[.@])?(openstreetmap|osm)\.org\.?([:/]|$)", template.strip(), re.I)


def basemap(template: str, low: Floats, high: Floats, pixels: float) -> Basemap:
    """The tiles under a frame about `pixels` wide, one request at a time. The first failure is a DownloadError."""
    from rspcore.exports.tiles import PIXELS, tile

    if not may_be_stored(template):
        raise DownloadError(
            "OpenStreetMap's tile policy allows its tiles on a live map but not for use offline, so a picture needs "
            "those of a provider that allows it, given with --tile-url or in RSP_TILE_URL."
        )
    wanted = round(math.log2(360 * pixels / PIXELS / (high[0] - low[0])))
    for zoom in range(min(max(wanted, 0), _DEEPEST), -1, -1):
        size = 360 / 2**zoom
        columns, rows = (
            range(max(0, math.floor(start / size)), min(2**zoom, math.ceil(end / size)))
            for start, end in ((180 + low[0], 180 + high[0]), (180 - high[1], 180 - low[1]))
        )
        if len(columns) * len(rows) <= MOST_TILES:
            break
    greys = np.zeros((len(rows), PIXELS, len(columns), PIXELS), np.uint8)
    deadline = time.monotonic() + _SECONDS_IN_ALL
    for (i, y), (j, x) in product(enumerate(rows), enumerate(columns)):
        if time.monotonic() > deadline:
            raise DownloadError("The tile server is too slow.")
        greys[i, :, j] = tile(template.replace("{z}", str(zoom)).replace("{x}", str(x)).replace("{y}", str(y)))
    return Basemap(
        greys.reshape(len(rows) * PIXELS, len(columns) * PIXELS),
        (columns.start * size - 180, columns.stop * size - 180, 180 - rows.stop * size, 180 - rows.start * size),
        f"Basemap from {urlsplit(template).hostname}",
    )
