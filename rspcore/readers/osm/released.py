"""The access rules of version 0.1.0, for `Options.released`. It knew no squares, barriers or turn restrictions."""

import re

from rspcore.readers.osm import speeds
from rspcore.readers.osm.access import KEYS, SERVICE_ROADS
from rspcore.readers.osm.tags import ROAD_KMH, Tags, one_way

_MOTORS_ONLY = ("motorway", "motorway_link", "busway", "bus_guideway")
_CLOSED_BY_DEFAULT = {
    "walk": (*_MOTORS_ONLY, "cycleway"),
    "bike": (*_MOTORS_ONLY, "footway", "steps", "corridor", "elevator", "escalator"),
}
_ONE_WAY_KEYS = {"walk": (), "bike": ("oneway:bicycle", "oneway")}


def direction(tags: Tags, network: str) -> int | None:
    """As `access.direction`."""
    if network != "all" and not _is_open(tags, network):
        return None
    return one_way(tags, *_ONE_WAY_KEYS.get(network, ("oneway",)))


def speed_kmh(tags: Tags, network: str, side: str = "forward") -> float:
    """As `speeds.speed_kmh`, from a number in `maxspeed` alone."""
    limit = re.match(r"\d{1,3}(?:\.\d+)?\s*(mph)?", tags.get("maxspeed", ""))
    return speeds.speed_kmh({"highway": tags["highway"], "maxspeed": limit[0] if limit else ""}, network)


def _is_open(tags: Tags, network: str) -> bool:
    if next((tags[key] for key in KEYS[network] if key in tags), None) in ("no", "private"):
        return False
    if network == "drive":
        return tags["highway"] in ROAD_KMH and tags.get("service") not in SERVICE_ROADS
    return tags.get(KEYS[network][0]) in ("yes", "designated", "permissive") or not (
        tags["highway"] in _CLOSED_BY_DEFAULT[network]
        or tags.get("service") == "private"
        or tags.get("motorroad") == "yes"
    )
