"""The area to download: a box, a circle, or the boundary that Nominatim has for a name."""

import contextlib
import json
import math
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from rspcore.errors import DownloadError, InputError
from rspcore.places.globe import EARTH_RADIUS, are_degrees
from rspcore.readers.io import cache, http
from rspcore.readers.options import Options

NOMINATIM_URL = "https://nominatim.openstreetmap.org"
_KM_A_DEGREE = math.radians(EARTH_RADIUS) / 1000


@dataclass(frozen=True)
class Area:
    """A shapely polygon or multipolygon in degrees, and a note on how it was chosen."""

    outline: Any
    note: str = ""

    @property
    def square_km(self) -> float:
        return float(self.outline.area * _KM_A_DEGREE**2 * math.cos(math.radians(self.outline.centroid.y)))


def area_of(options: Options) -> Area:
    if options.bbox is not None:
        return Area(shapely.box(*options.bbox))
    if options.point is not None and options.radius is not None:
        return _circle(*options.point, options.radius)
    return _place(options)


def _circle(lat: float, lon: float, metres: float) -> Area:
    degrees = metres / 1000 / _KM_A_DEGREE
    turn = np.linspace(0, 2 * np.pi, 128, endpoint=False)
    ring = (lon, lat) + degrees * np.column_stack([np.cos(turn) / math.cos(math.radians(lat)), np.sin(turn)])
    if not are_degrees(ring):
        raise InputError("the circle reaches a pole or the 180th meridian; use a smaller one, or an extract.")
    return Area(shapely.Polygon(ring))


def _place(options: Options) -> Area:
    place = " ".join(str(options.place).split())
    if not place:
        raise InputError("--place is empty; give a name such as 'Delft, Netherlands'.")
    server = options.nominatim_url or os.environ.get("RSP_NOMINATIM_URL") or NOMINATIM_URL
    url, entry = (
        f"{server.rstrip('/').removesuffix('/search')}/search",
        cache.name_for(server, place.casefold()),
    )
    query = {"q": place, "format": "json", "polygon_geojson": "1", "limit": "10"}
    if (stored := cache.recall(entry)) is not None:
        with contextlib.suppress(DownloadError):  # a damaged entry is fetched again
            return _first_boundary(stored)
    answer = http.fetch(url, "Nominatim", options.monitor, query=query)
    area = _first_boundary(answer)
    cache.remember(entry, answer)
    return area


def _first_boundary(answer: bytes) -> Area:
    try:
        results = json.loads(answer)
        for result in results:
            if result.get("geojson", {}).get("type") in ("Polygon", "MultiPolygon"):
                outline = shapely.make_valid(shape(result["geojson"]), method="structure", keep_collapsed=False)
                if not outline.is_empty:
                    name = " ".join(str(result.get("display_name", "")).split())
                    return Area(outline, f"Nominatim found: {name}." if name else "")
        spot = f"{float(results[0]['lat']):g},{float(results[0]['lon']):g}" if results else None
    except (ValueError, TypeError, KeyError, AttributeError, IndexError, shapely.errors.ShapelyError):
        raise DownloadError("Nominatim's answer cannot be read; check its address, or try again.") from None
    if spot is None:
        raise InputError("no place of that name was found; check the spelling, and add the country.")
    raise InputError(f"it is known only as a point, without a boundary; use --point={spot} --radius 2000.")
