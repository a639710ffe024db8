"""What earlier releases made of OpenStreetMap's tags."""

import re

from rspcore.readers.osm import access, speeds
from rspcore.readers.osm.access import KEYS, SERVICE_ROADS
from rspcore.readers.osm.tags import ROAD_KMH, Tags, one_way
from rspcore.readers.released.rules import Rules

_MOTORS_ONLY = ("motorway", "motorway_link", "busway", "bus_guideway")
_CLOSED_BY_DEFAULT = {
    "walk": (*_MOTORS_ONLY, "cycleway"),
    "bike": (*_MOTORS_ONLY, "footway", "steps", "corridor", "elevator", "escalator"),
}
_ONE_WAY_KEYS = {"walk": (), "bike": ("oneway:bicycle", "oneway")}
_STOP_ALL = ("fence", "wall")
_STOP_CARS = (
    *("bollard", "block", "jersey_barrier", "planter", "chain", "log", "debris", "bus_trap", "sump_buster"),
    *("cycle_barrier", "motorcycle_barrier", "kissing_gate", "stile", "horse_stile", "turnstile"),
    "full-height_turnstile",
)


def turning_networks(rules: Rules) -> tuple[str, ...]:
    """Those that have turn restrictions."""
    return ("drive", "bike") if rules.all_restrictions else ("drive",) * rules.street_access


def knows_barrier(tags: Tags, network: str, rules: Rules) -> bool:
    """Whether a barrier that stops these travellers today did so under these rules."""
    if rules.unknown_barriers or not rules.street_access:
        return rules.unknown_barriers
    listed = tags["barrier"] in _STOP_ALL + (_STOP_CARS if network == "drive" else ())
    return listed or access.stops({**tags, "barrier": "gate"}, network)


def direction(tags: Tags, network: str) -> int | None:
    """As `access.direction`, in the first release."""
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
