"""What the tags of a way say: whether it is a street, which way it runs, and how fast it is."""

import re
from collections.abc import Mapping

Tags = Mapping[str, str]

WALKING_KMH = 5.0
CYCLING_KMH = 15.0
#: The classes of public road, with a usual speed for each.
ROAD_KMH = {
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

NOT_STREETS = frozenset(
    {"abandoned", "construction", "disused", "no", "planned", "platform", "proposed", "raceway", "razed"}
    | {"rest_area", "services", "bus_stop"}
)
_ONE_WAY = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}


def is_street(tags: Tags) -> bool:
    """Whether a way is a street or path in use, and not the outline of a square."""
    return tags.get("highway", "no") not in NOT_STREETS and tags.get("area") != "yes"


def one_way(tags: Tags, *keys: str) -> int:
    """1 for one-way as drawn, -1 for one-way against that, 0 for two-way. The first key that is present decides."""
    for key in keys:
        if key in tags:
            return _ONE_WAY.get(tags[key], 0)
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    return int(implied and "oneway" in keys)


def speed_kmh(tags: Tags, network: str) -> float:
    """A walker's or cyclist's pace; otherwise the speed limit, or a usual speed for the class of street."""
    if network in ("walk", "bike"):
        return WALKING_KMH if network == "walk" else CYCLING_KMH
    limit = re.match(r"(\d{1,3}(?:\.\d+)?)\s*(mph)?", tags.get("maxspeed", ""))
    if limit and float(limit[1]) > 0:
        return float(limit[1]) * (1.609344 if limit[2] else 1)
    return ROAD_KMH.get(tags["highway"]) or _OTHER_KMH.get(tags["highway"], WALKING_KMH)
