"""Streets from the Overpass API.

The request is ours and not osmnx's, which retries for ever, only logs that an answer is incomplete, and
changes settings and name resolution for the whole process. From `Ways` on, a download is read as a file is.
"""

import contextlib
import json
import os
from typing import Any

import numpy as np
import shapely

from rspcore.errors import DownloadError, InputError
from rspcore.readers.io import cache, http, limits
from rspcore.readers.options import Options
from rspcore.readers.osm.areas import Area, area_of
from rspcore.readers.osm.streets import check_options
from rspcore.readers.osm.ways import Ways

OVERPASS_URL = "https://overpass-api.de/api"
SERVER_SECONDS = 180
WAIT_SECONDS = 240.0
_LARGE_KM2 = 500
_EXTRACTS = "an extract from download.geofabrik.de or extract.bbbike.org"


def read(options: Options) -> Ways:
    check_options(options)
    area = area_of(options)
    if area.square_km > limits.MAX_DOWNLOAD_KM2:
        raise InputError(
            f"it covers {area.square_km:,.0f} km², and the limit for a download is "
            f"{limits.MAX_DOWNLOAD_KM2:,} km²; choose a smaller area, or load {_EXTRACTS}."
        )
    server = options.overpass_url or os.environ.get("RSP_OVERPASS_URL") or OVERPASS_URL
    url, query = f"{server.rstrip('/').removesuffix('/interpreter')}/interpreter", _query(area)
    entry = cache.name_for(url, query)
    ways = None
    if (stored := cache.recall(entry)) is not None:
        with contextlib.suppress(DownloadError):  # a damaged entry is fetched again
            ways = _ways(stored, area, options)
            ways.notes.append("Read from the cache of an earlier download.")
    if ways is None:
        answer = http.fetch(url, "Overpass", options.monitor, form={"data": query}, seconds=WAIT_SECONDS)
        ways = _ways(answer, area, options)
        if ways.names:
            cache.remember(entry, answer)
    if area.square_km > _LARGE_KM2:
        ways.notes.append(f"For an area this large, Overpass's operators ask that you use {_EXTRACTS}.")
    return ways


def _query(area: Area) -> str:
    """Every street, so that one download serves each kind of network. Hulls keep the request short."""
    hulls = shapely.union_all(shapely.convex_hull(shapely.get_parts(area.outline)))
    # Widened by more than simplifying and rounding take away.
    outlines = shapely.get_parts(hulls.buffer(2e-4, join_style="mitre").simplify(1e-4))
    rings = (np.clip(outline.exterior.coords, (-180, -90), (180, 90)) for outline in outlines)
    polygons = (" ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in ring) for ring in rings)
    ways = "".join(f'way["highway"](poly:"{polygon}");' for polygon in polygons)
    return f"[out:json][timeout:{SERVER_SECONDS}];({ways});(._;>;);out;"


def _ways(answer: bytes, area: Area, options: Options) -> Ways:
    options.monitor.step("Reading the streets")
    ways = Ways(options)
    try:
        document = json.loads(answer)
        if remark := " ".join(document.get("remark", "").split())[:120]:
            raise DownloadError(
                f"Overpass gave up partway ({remark}), so its answer is incomplete; "
                f"try a smaller area, or load {_EXTRACTS}."
            )
        _collect(document["elements"], area, ways)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError):
        raise DownloadError("Overpass's answer is cut short or incomplete; try again, or a smaller area.") from None
    ways.notes += [area.note] if area.note else []
    if isinstance(about := document.get("osm3s"), dict) and "timestamp_osm_base" in about:
        ways.notes.append(f"OpenStreetMap data of {str(about['timestamp_osm_base'])[:10]}.")
    return ways


def _collect(elements: list[dict[str, Any]], area: Area, ways: Ways) -> None:
    nodes = {each["id"]: (each["lon"], each["lat"]) for each in elements if each["type"] == "node"}
    points = np.array(list(nodes.values()), dtype=np.float64).reshape(-1, 2)
    shapely.prepare(area.outline)
    for node, inside in zip(nodes, shapely.intersects_xy(area.outline, points), strict=True):
        if inside:
            ways.add_node(node, *nodes[node])
    for way in elements:
        ways.options.monitor.check()
        if way["type"] == "way" and ways.wants(tags := way.get("tags", {})):
            # The query asks for every node of every way, so a gap here is not a border but a loss.
            if not all(ref in nodes for ref in way["nodes"]):
                raise KeyError(way["id"])
            ways.add_way(int(way["id"]), way["nodes"], tags)
