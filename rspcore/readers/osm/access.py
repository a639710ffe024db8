"""Who may use a way, in which direction, and who gets past a barrier. docs/openstreetmap.md has the table."""

from rspcore.readers.osm.tags import ROAD_KMH, Tags, one_way
from rspcore.readers.steps import replaceable

#: From the most specific key to the most general: the first with a known value decides.
KEYS = {
    "drive": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "bike": ("bicycle", "vehicle", "access"),
    "walk": ("foot", "access"),
}
_ONE_WAY_KEYS = {
    "drive": ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"),
    "bike": ("oneway:bicycle", "oneway:vehicle", "oneway"),
    "walk": ("oneway:foot",),
}
_WELCOME = frozenset({"yes", "designated", "official", "permissive"})
_OPEN = _WELCOME | {"destination", "customers", "dismount", "discouraged", "optional_sidepath"}
_CLOSED = frozenset(
    {"no", "private", "permit", "restricted", "residents", "use_sidepath", "agricultural", "forestry", "delivery"}
    | {"service", "goods", "hgv", "psv", "bus", "taxi", "emergency", "military"}
)

_FOR_NEITHER = frozenset({"motorway", "motorway_link", "busway", "bus_guideway", "escape", "bridleway", "via_ferrata"})
_CLOSED_BY_DEFAULT = {
    "walk": _FOR_NEITHER | {"cycleway"},
    "bike": _FOR_NEITHER | {"footway", "steps", "corridor", "elevator", "escalator", "platform"},
}
SERVICE_ROADS = frozenset({"alley", "driveway", "emergency_access", "parking", "parking_aisle", "private"})
_CYCLE_LANES = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")

_STOP_ALL = frozenset({"fence", "wall", "hedge", "city_wall", "retaining_wall"})
#: Any other barrier stops cars, unless its tags admit them.
_LET_CARS_PASS = frozenset(
    {"gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate", "entrance"}
    | {"toll_booth", "border_control", "checkpoint", "sally_port", "arch", "height_restrictor", "cattle_grid"}
    | {"coupure", "kerb", "spikes", "none"}
)


@replaceable
def direction(tags: Tags, network: str) -> int | None:
    """1 for one-way as drawn, -1 for one-way against that, 0 for two-way, None for a way outside the network."""
    if network == "all":
        return one_way(tags, "oneway")
    if not _is_meant_for(tags, network):
        return None
    flow = one_way(tags, *_ONE_WAY_KEYS[network])
    if flow and network == "bike" and "oneway:bicycle" not in tags and _has_contraflow(tags, flow):
        flow = 0
    forward, backward = (
        flow != against and _verdict(tags, *(each for key in KEYS[network] for each in (f"{key}:{side}", key))) != "no"
        for side, against in (("forward", -1), ("backward", 1))
    )
    return forward - backward if forward or backward else None


@replaceable
def minds_turns(network: str) -> bool:
    return network in ("drive", "bike")


@replaceable
def crosses_squares(network: str) -> bool:
    return network in ("walk", "bike")


@replaceable
def stops(tags: Tags, network: str) -> bool:
    """Whether a node is a barrier that these travellers cannot pass."""
    barrier = tags.get("barrier", "no")
    if network == "all" or barrier == "no":
        return False
    # A bollard implies foot=yes and bicycle=yes, which outrank its general access.
    keys = KEYS[network][:1] if barrier == "bollard" and network != "drive" else KEYS[network]
    if verdict := _verdict(tags, *keys):
        return verdict == "no"
    locked = tags.get("locked") == "yes" and barrier != "bollard"
    kinds = {kind.strip() for kind in barrier.split(";")}
    return locked or (not kinds <= _LET_CARS_PASS if network == "drive" else not kinds.isdisjoint(_STOP_ALL))


def _verdict(tags: Tags, *keys: str) -> str | None:
    """Yes or no, or None where no key has a known value. In a list of values, one that admits is enough."""
    for key in keys:
        if key in tags:
            values = {value.strip() for value in tags[key].split(";")}
            if values & (_OPEN | _CLOSED):
                return "yes" if values & _OPEN else "no"
    return None


def _is_meant_for(tags: Tags, network: str) -> bool:
    """Whether this class of way carries such travellers, by default or by a tag that names them."""
    highway = tags["highway"]
    if network == "drive":
        invited = highway == "pedestrian" and any(tags.get(key) in _WELCOME for key in KEYS[network][:2])
        passable = tags.get("impassable") != "yes" and "impassable" not in (tags.get("status"), tags.get("smoothness"))
        return (highway in ROAD_KMH or invited) and passable and tags.get("service") not in SERVICE_ROADS
    own = KEYS[network][0]
    if any(tags.get(key) in _WELCOME for key in (own, f"{own}:forward", f"{own}:backward")):
        return True
    return not (
        highway in _CLOSED_BY_DEFAULT[network] or tags.get("service") == "private" or tags.get("motorroad") == "yes"
    )


def _has_contraflow(tags: Tags, flow: int) -> bool:
    """Whether cyclists may ride against a one-way street."""
    against = ("no", "-1" if flow > 0 else "yes")
    return tags.get("bicycle:backward" if flow > 0 else "bicycle:forward") in _WELCOME or any(
        tags.get(lane, "").startswith("opposite")
        or (tags.get(f"{lane}:oneway") in against and tags.get(lane) not in ("no", "separate"))
        for lane in _CYCLE_LANES
    )
