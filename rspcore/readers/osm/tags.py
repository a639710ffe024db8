"""What the tags of a way say: whether it is a street, and which way it runs."""

from collections.abc import Mapping

Tags = Mapping[str, str]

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
