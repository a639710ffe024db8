"""How fast a way is travelled: at a traveller's own pace, at its speed limit, or as is usual for its class."""

import re
from functools import lru_cache

from rspcore.readers.osm.tags import ROAD_KMH, Tags
from rspcore.readers.steps import replaceable

WALKING_KMH = 5.0
CYCLING_KMH = 15.0
_OTHER_KMH = {"service": 20.0, "track": 20.0, "busway": 40.0, "bus_guideway": 40.0, "cycleway": CYCLING_KMH}
_UNITS = {"mph": 1.609344, "knots": 1.852}
_NUMBER = re.compile(r"(\d{1,3}(?:\.\d+)?)\s*(mph|knots)?")
_SYMBOL = re.compile(r"([a-z]{2}(?:-[a-z]{2,3})?):([a-z_]+?)(?::?(\d{1,3}))?")
#: Where a limit is that of the kind of road, these keys name the kind.
_IMPLYING = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")
#: What is advised where there is no limit.
_UNLIMITED_KMH = 130.0

#: The general limits for cars in towns, outside them and on motorways, in km/h.
_COUNTRIES = {
    **dict.fromkeys(("at", "de"), (50, 100, 130)),
    **dict.fromkeys(("cz", "gr", "hr", "hu", "it", "lt", "lu", "ro", "si", "sk", "ua"), (50, 90, 130)),
    **dict.fromkeys(("dk", "fr", "nl", "rs"), (50, 80, 130)),
    **dict.fromkeys(("ch", "fi"), (50, 80, 120)),
    **dict.fromkeys(("es", "pt", "tr"), (50, 90, 120)),
    **dict.fromkeys(("bg", "pl"), (50, 90, 140)),
    **dict.fromkeys(("ee", "lv"), (50, 90, 110)),
    **dict.fromkeys(("by", "ru"), (60, 90, 110)),
    **dict.fromkeys(("be", "be-vlg"), (50, 70, 120)),
    "be-wal": (50, 90, 120),
    "be-bru": (30, 70, 120),
    "no": (50, 80, 110),
    "se": (50, 70, 110),
    "uz": (60, 100, 110),
    "za": (60, 100, 120),
}
_IN_MILES = ("gb", "uk")
_MILES = {
    **dict.fromkeys(("urban", "nsl_restricted"), 30),
    **dict.fromkeys(("rural", "nsl_single"), 60),
    **dict.fromkeys(("motorway", "nsl_dual"), 70),
}
_EVERYWHERE = {"urban": 50, "living_street": 20, "bicycle_road": 30, "cyclestreet": 30, "walk": WALKING_KMH}
_EXCEPTIONS = {
    **dict.fromkeys(("at:living_street", "de:living_street"), 7),
    **dict.fromkeys(("at:trunk", "ch:trunk", "nl:trunk", "ro:trunk", "es:trunk"), 100),
    **dict.fromkeys(("cz:trunk", "fr:trunk", "hu:trunk", "it:trunk", "si:trunk"), 110),
    "nl:living_street": 15,
}


@replaceable
def speed_kmh(tags: Tags, network: str, side: str = "forward") -> float:
    """A walker's or cyclist's pace; otherwise the limit on the way's `side`, or a usual speed for its class."""
    if network in ("walk", "bike"):
        return WALKING_KMH if network == "walk" else CYCLING_KMH
    return posted_kmh(tags, side) or usual_kmh(tags["highway"])


def usual_kmh(highway: str) -> float:
    return ROAD_KMH.get(highway) or _OTHER_KMH.get(highway, WALKING_KMH)


def posted_kmh(tags: Tags, side: str) -> float | None:
    """The speed limit "forward" or "backward", if the tags give one."""
    for key in (f"maxspeed:{side}", "maxspeed", *_IMPLYING):
        if key in tags and (limit := _limit(tags[key])):
            return limit
    return None


@lru_cache(maxsize=1024)
def _limit(value: str) -> float | None:
    value = value.partition(";")[0].strip().lower()
    if number := _NUMBER.match(value):
        return float(number[1]) * _UNITS.get(number[2], 1)
    if value in ("walk", "none"):
        return WALKING_KMH if value == "walk" else _UNLIMITED_KMH
    symbol = _SYMBOL.fullmatch(re.sub(r":(?=\d+$)", ":zone", value) if value.count(":") == 1 else value)
    if symbol is None:
        return None
    country, kind, stated = symbol.groups()
    if country.partition("-")[0] in _IN_MILES:
        miles = 20 if value == "gb-wls:nsl_restricted" else _MILES.get(kind, 0)
        return float(stated or miles) * _UNITS["mph"]
    general = dict(zip(("urban", "rural", "motorway"), _COUNTRIES.get(country, ()), strict=False))
    return float(stated or _EXCEPTIONS.get(value) or general.get(kind) or _EVERYWHERE.get(kind, 0))
