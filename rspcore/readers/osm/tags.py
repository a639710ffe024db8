"""What the tags of a way say: who may use it, in which direction, and how fast."""

import re
from collections.abc import Mapping

Tags = Mapping[str, str]

#: Every key that this module and the names of streets need.
KEYS = (
    *("highway", "area", "name", "ref", "junction", "oneway", "oneway:bicycle", "maxspeed", "service"),
    *("access", "vehicle", "motor_vehicle", "motorcar", "bicycle", "foot", "motorroad"),
)

WALKING_KMH = 5.0
CYCLING_KMH = 15.0
_ROAD_KMH = {
    "motorway": 100.0,
    "motorway_link": 60.0,
    "trunk": 80.0,
    "trunk_link": 50.0,
    "primary": 50.0,
    "primary_link": 40.0,
    "secondary": 50.0,
    "secondary_link": 40.0,
    "tertiary": 40.0,
    "tertiary_link": 30.0,
    "unclassified": 30.0,
    "residential": 30.0,
    "road": 30.0,
    "living_street": 10.0,
}
_OTHER_KMH = {"service": 20.0, "track": 20.0, "busway": 40.0, "bus_guideway": 40.0, "cycleway": CYCLING_KMH}

_NOT_STREETS = frozenset(
    {"abandoned", "construction", "disused", "no", "planned", "platform", "proposed", "raceway", "razed"}
    | {"rest_area", "services", "bus_stop"}
)
_MOTORS_ONLY = frozenset({"motorway", "motorway_link", "busway", "bus_guideway"})
_CLOSED_BY_DEFAULT = {
    "walk": _MOTORS_ONLY | {"cycleway"},
    "bike": _MOTORS_ONLY | {"footway", "steps", "corridor", "elevator", "escalator"},
}
# From the most specific key to the most general: the first that is present decides.
_ACCESS_KEYS = {
    "drive": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "bike": ("bicycle", "vehicle", "access"),
    "walk": ("foot", "access"),
}
_FORBIDDEN = frozenset({"no", "private"})
_WELCOME = frozenset({"yes", "designated", "permissive"})
_SERVICE_ROADS = frozenset({"alley", "driveway", "emergency_access", "parking", "parking_aisle", "private"})


def is_street(tags: Tags) -> bool:
    """Whether a way is a street or path in use, and not the outline of a square."""
    return tags.get("highway", "no") not in _NOT_STREETS and tags.get("area") != "yes"


def is_open(tags: Tags, network: str) -> bool:
    """Whether a street belongs to the drive, walk, bike or all network."""
    if network == "all":
        return True
    keys = _ACCESS_KEYS[network]
    if next((tags[key] for key in keys if key in tags), None) in _FORBIDDEN:
        return False
    if network == "drive":
        return tags["highway"] in _ROAD_KMH and tags.get("service") not in _SERVICE_ROADS
    if tags.get(keys[0]) in _WELCOME:
        return True
    return not (
        tags["highway"] in _CLOSED_BY_DEFAULT[network]
        or tags.get("service") == "private"
        or tags.get("motorroad") == "yes"
    )


def direction(tags: Tags, network: str) -> int:
    """1 for one-way as drawn, -1 for one-way against that, 0 for two-way."""
    if network == "walk":
        return 0
    oneway = tags.get("oneway:bicycle", tags.get("oneway")) if network == "bike" else tags.get("oneway")
    if oneway is None:
        return int(tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway")
    return {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}.get(oneway, 0)


def speed_kmh(tags: Tags, network: str) -> float:
    """A walker's or cyclist's pace; otherwise the speed limit, or a usual speed for the class of street."""
    if network in ("walk", "bike"):
        return WALKING_KMH if network == "walk" else CYCLING_KMH
    limit = re.match(r"(\d{1,3}(?:\.\d+)?)\s*(mph)?", tags.get("maxspeed", ""))
    if limit and float(limit[1]) > 0:
        return float(limit[1]) * (1.609344 if limit[2] else 1)
    return _ROAD_KMH.get(tags["highway"]) or _OTHER_KMH.get(tags["highway"], WALKING_KMH)
