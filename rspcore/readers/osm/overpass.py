"""Streets from the Overpass API.

The request is ours and not osmnx's, which retries for ever, only logs that an answer is incomplete, and
changes settings and name resolution for the whole process. From `Ways` on, a download is read as a file is.
"""

import contextlib
import json
import os
import time
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from rspcore.errors import DownloadError, InputError
from rspcore.messages import advice, mention
from rspcore.readers.areas import Area
from rspcore.readers.io import cache, http, limits, turns
from rspcore.readers.options import Options
from rspcore.readers.osm.restrictions import Member
from rspcore.readers.osm.ways import Ways
from rspcore.readers.steps import replaceable

OVERPASS_URL = "https://overpass-api.de/api"
SERVER_SECONDS = 180
WAIT_SECONDS = 240.0
_LARGE_KM2 = 500
_EXTRACTS = "an extract from download.geofabrik.de or extract.bbbike.org"


def read(options: Options) -> Ways:
    """The streets within `options.outline`."""
    area = options.outline
    assert area is not None
    if area.square_km > limits.MAX_DOWNLOAD_KM2:
        raise InputError(
            f"it covers {area.square_km:,.0f} km², and the limit for a download is "
            f"{limits.MAX_DOWNLOAD_KM2:,} km²; choose a smaller area, or load {_EXTRACTS}."
        )
    server = options.overpass_url or os.environ.get("RSP_OVERPASS_URL") or OVERPASS_URL
    url = f"{server.rstrip('/').removesuffix('/interpreter')}/interpreter"
    query, old_query = _queries(area)
    entry, old_entry = cache.name_for(url, query), cache.name_for(url, old_query)
    ways = cached(entry, old_entry, options)
    if ways is None:
        asked = time.time()
        with turns.turn(http.host_of(url, "Overpass"), "Waiting for another download from Overpass", options.monitor):
            # Whoever had the turn before may have asked the very same.
            if not options.refresh or cache.changed_since(entry, asked):
                ways = recalled(entry, replace(options, refresh=False))
            ways = ways or _downloaded(url, query, entry, old_entry, options)
    if area.square_km > _LARGE_KM2:
        ways.notes.append(f"For an area this large, Overpass's operators ask that you use {_EXTRACTS}.")
    return ways


@replaceable
def cached(entry: str, old_entry: str, options: Options) -> Ways | None:
    """The old entry lacks turn restrictions, so it waits until a download has failed."""
    return recalled(entry, options)


def _downloaded(url: str, query: str, entry: str, old_entry: str, options: Options) -> Ways:
    try:
        answer = http.fetch(url, "Overpass", options.monitor, form={"data": query}, seconds=WAIT_SECONDS)
    except DownloadError as error:
        if (ways := recalled(old_entry, options)) is None:
            raise
        ways.notes.append(
            f"That download lacks turn restrictions and some squares, and a new one failed: {error.marked}"
        )
        return ways
    ways = _ways(answer, options)
    # Also if none of the streets is of this kind of network, since the next reading may want them.
    if b'"highway"' in answer:
        cache.remember(entry, answer)
    return ways


def recalled(entry: str, options: Options) -> Ways | None:
    if not options.refresh and (stored := cache.recall(entry)) is not None:
        with contextlib.suppress(DownloadError):  # a damaged entry is fetched again
            ways = _ways(stored, options)
            again = advice("refresh", f"Use {mention('refresh')} to download it again")
            ways.notes.append(f"Read from the cache of an earlier download. {again}.")
            return ways
    return None


def _queries(area: Area) -> tuple[str, str]:
    """The request, and that of version 0.1.0, whose answer may still be in the cache.

    Both ask for every street, so that one download serves each kind of network. Hulls keep them short.
    """
    hulls = shapely.union_all(shapely.convex_hull(shapely.get_parts(area.outline)))
    # Widened by more than simplifying and rounding take away.
    outlines = shapely.get_parts(hulls.buffer(2e-4, join_style="mitre").simplify(1e-4))
    rings = (np.clip(outline.exterior.coords, (-180, -90), (180, 90)) for outline in outlines)
    polygons = [" ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in ring) for ring in rings]
    ways = "".join(f'way["highway"](poly:"{polygon}");' for polygon in polygons)
    squares = "".join(f'rel["highway"]["type"="multipolygon"](poly:"{polygon}");' for polygon in polygons)
    start = f"[out:json][timeout:{SERVER_SECONDS}];({ways})"
    # The restrictions come without their members: those that matter are among the streets.
    turns = 'rel(bw.streets)["type"~"^restriction"];'
    return f"{start}->.streets;(.streets;{squares});(._;>;{turns});out;", f"{start};(._;>;);out;"


def _ways(answer: bytes, options: Options) -> Ways:
    options.monitor.step("Reading the streets")
    ways = Ways(options)
    try:
        document = json.loads(answer)
        if remark := " ".join(document.get("remark", "").split())[:120]:
            raise DownloadError(
                f"Overpass gave up partway ({remark}), so its answer is incomplete; "
                f"try a smaller area, or load {_EXTRACTS}."
            )
        _collect(document["elements"], ways)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError):
        raise DownloadError("Overpass's answer is cut short or incomplete; try again, or a smaller area.") from None
    if isinstance(about := document.get("osm3s"), dict) and "timestamp_osm_base" in about:
        ways.notes.append(f"OpenStreetMap data of {str(about['timestamp_osm_base'])[:10]}.")
    return ways


def _collect(elements: list[dict[str, Any]], ways: Ways) -> None:
    nodes = {each["id"] for each in elements if each["type"] == "node"}
    for each in elements:
        tags = each.get("tags", {})
        if each["type"] == "node":
            ways.add_node(each["id"], each["lon"], each["lat"])
            ways.tag_node(each["id"], tags)
        elif each["type"] == "relation":
            members = [Member(member["type"][:1], int(member["ref"]), member["role"]) for member in each["members"]]
            ways.add_relation(int(each["id"]), members, tags)
        elif each["type"] == "way":
            ways.options.monitor.check()
            ways.set_aside(int(each["id"]), each["nodes"])
            if ways.wants(tags):
                # The query asks for every node of every way, so a gap here is not a border but a loss.
                if not nodes.issuperset(each["nodes"]):
                    raise KeyError(each["id"])
                ways.add_way(int(each["id"]), each["nodes"], tags)
