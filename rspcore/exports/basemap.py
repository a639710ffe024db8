"""The basemap's tiles: where they come from, and the few that a picture needs."""

import io
import math
import time
from dataclasses import dataclass
from itertools import product
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import DownloadError, InputError
from rspcore.progress import Monitor
from rspcore.readers.io import cache

OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
#: For one map. Tile servers are there for looking at maps, and not for downloading them in bulk.
MOST_TILES = 36

_PIXELS, _DEEPEST = 256, 18
_SECONDS_EACH, _SECONDS_IN_ALL = 8.0, 40.0
_FRESH_SECONDS = 30 * 24 * 3600


@dataclass(frozen=True, eq=False)
class Basemap:
    """Rows of grey levels from 0 to 255, covering (left, right, bottom, top) in the plane of `mercator`."""

    greys: Any
    extent: tuple[float, float, float, float]
    credit: str


def tile_template(url: str | None) -> str:
    """OpenStreetMap's by default, and empty for no basemap."""
    if url is None:
        return OSM_TILES
    if url.lower() in ("", "none"):
        return ""
    if not all(f"{{{letter}}}" in url for letter in "zxy"):
        raise InputError(f"The tile address {url!r} must hold {{z}}, {{x}} and {{y}}, or be 'none'.")
    return url


def basemap(template: str, low: Floats, high: Floats, pixels: float) -> Basemap:
    """The tiles under a frame about `pixels` wide, one request at a time. The first failure is a DownloadError."""
    wanted = round(math.log2(360 * pixels / _PIXELS / (high[0] - low[0])))
    for zoom in range(min(max(wanted, 0), _DEEPEST), -1, -1):
        size = 360 / 2**zoom
        columns, rows = (
            range(max(0, math.floor(start / size)), min(2**zoom, math.ceil(end / size)))
            for start, end in ((180 + low[0], 180 + high[0]), (180 - high[1], 180 - low[1]))
        )
        if len(columns) * len(rows) <= MOST_TILES:
            break
    greys = np.zeros((len(rows), _PIXELS, len(columns), _PIXELS), np.uint8)
    deadline = time.monotonic() + _SECONDS_IN_ALL
    for (i, y), (j, x) in product(enumerate(rows), enumerate(columns)):
        if time.monotonic() > deadline:
            raise DownloadError("The tile server is too slow.")
        greys[i, :, j] = _tile(template.replace("{z}", str(zoom)).replace("{x}", str(x)).replace("{y}", str(y)))
    host = urlsplit(template).hostname or ""
    ours = f".{host}".endswith(".openstreetmap.org")
    return Basemap(
        greys.reshape(len(rows) * _PIXELS, len(columns) * _PIXELS),
        (columns.start * size - 180, columns.stop * size - 180, 180 - rows.stop * size, 180 - rows.start * size),
        "Basemap © OpenStreetMap contributors (openstreetmap.org/copyright)" if ours else f"Basemap from {host}",
    )


def _tile(url: str) -> Any:
    from rspcore.readers.io.http import fetch

    name = cache.name_for("tile", url).removesuffix(".json") + ".tile"
    kept = cache.recall(name)
    if kept and time.time() - (cache.downloads() / name).stat().st_mtime < _FRESH_SECONDS:
        return _greys(kept)
    content = fetch(url, "the tile server", Monitor(), seconds=_SECONDS_EACH)
    greys = _greys(content)
    cache.remember(name, content)
    return greys


def _greys(content: bytes) -> Any:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "WEBP")) as image:
            if max(image.size) > 4 * _PIXELS:
                raise ValueError
            on_white = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
            return np.asarray(on_white.convert("L").resize((_PIXELS, _PIXELS)))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise DownloadError("The tile server sent something that is no map tile.") from None
