"""The segments of Overture Maps: their names, classes and rules of access."""

import json
from typing import Any, NamedTuple

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, is_missing, listing
from rspcore.readers.osm import access

ATTRIBUTION = "© OpenStreetMap contributors, Overture Maps Foundation"
RULES = "access_restrictions"
#: The columns that are made from nested values.
UNPACKED = ("name", "maxspeed", "surface", "bridge", "tunnel")

_CARS = {"car", "motor_vehicle", "vehicle"}
_MODES = {"all": _CARS, "drive": _CARS, "bike": {"bicycle", "vehicle"}, "walk": {"foot"}}
_HEADINGS = ("forward", "backward")
_ANYONE = {"at_destination", "as_customer"}
_NOT_IN_USE = {"is_under_construction", "is_abandoned"}


class _Rule(NamedTuple):
    allows: bool
    heading: str | None
    #: Whether it names these travellers, and so can admit them to a class of way that is not theirs.
    named: bool
    start: float
    stop: float


def has_segments(columns: Columns) -> bool:
    if not (columns.find("class") or columns.find("subtype")):
        return False
    if columns.find(RULES, "connectors", "connector_ids"):
        return True
    subtype = columns.find("subtype")
    named = columns.find("names", "names.primary")
    return bool(subtype and named and set(columns.cells[subtype]) <= {"road", "rail", "water"})


class Segments:
    """`streets` marks the roads in use, and `plain` has each segment's values for the columns `UNPACKED`."""

    def __init__(self, columns: Columns, network: str) -> None:
        self._columns, self._network = columns, network
        self._count = len(next(iter(columns.cells.values())))
        self.streets: list[bool] = []
        self.plain: list[dict[str, str]] = []
        self._rules: list[list[_Rule]] = []
        self._classes = [name if name not in ("", "unknown") else "road" for name in self._texts("class")]
        nested = (self._nested(name) for name in ("names", RULES, "road_flags", "speed_limits", "road_surface"))
        rows = zip(self._texts("subtype"), self._texts("names.primary"), *nested, strict=True)
        for k, row in enumerate(rows):
            try:
                self._add(*row)
            except (AttributeError, KeyError, TypeError, ValueError):
                raise InputError(
                    f"{columns.where(k)} has names or rules that are not as Overture writes them; download it again."
                ) from None
        turns = any(self._nested("prohibited_transitions"))
        self.notes = ["Read as Overture's segments." + (" Their banned turns are not obeyed." if turns else "")]

    def way(self, k: int, start: float, stop: float) -> int | None:
        """As `access.direction`, between two fractions of a segment's length. The last rule that applies decides."""
        usual = access.direction({"highway": self._classes[k], "oneway": "no"}, self._network) is not None
        is_open = dict.fromkeys(_HEADINGS, usual)
        for rule in self._rules[k]:
            shared = min(stop, rule.stop) - max(start, rule.start)
            if 2 * shared >= min(stop - start, rule.stop - rule.start):
                for heading in [rule.heading] if rule.heading else _HEADINGS:
                    is_open[heading] = rule.allows and (usual or (rule.named and self._network != "drive"))
        forward, backward = is_open.values()
        return forward - backward if forward or backward or self._network == "all" else None

    def _add(self, subtype: str, name: str, names: Any, rules: Any, flags: Any, limits: Any, surfaces: Any) -> None:
        marks = {value for flag in flags or () for value in flag["values"]}
        whole = {value for flag in flags or () if not flag.get("between") for value in flag["values"]}
        self.streets.append(subtype in ("road", "") and _NOT_IN_USE.isdisjoint(whole))
        self._rules.append([rule for each in rules or () if (rule := self._rule(each))])
        speed = next((each["max_speed"] for each in limits or () if each.get("max_speed") and _always(each)), None)
        self.plain.append(
            {
                "name": name or str((names or {}).get("primary") or ""),
                "maxspeed": f"{speed['value'] * (1.609344 if speed['unit'] == 'mph' else 1):.1f}" if speed else "",
                "surface": str(surfaces[0]["value"]) if surfaces else "",
                **{kind: ("yes" if f"is_{kind}" in marks else "") for kind in ("bridge", "tunnel")},
            }
        )

    def _rule(self, stated: dict[str, Any]) -> _Rule | None:
        """None for a rule that is for other travellers, or holds only at some times."""
        when = stated.get("when") or {}
        modes, heading, allows = when.get("mode"), when.get("heading"), stated["access_type"] != "denied"
        if heading not in (None, *_HEADINGS):
            raise ValueError
        if not _always(stated) or (when.get("using") and not (allows and _ANYONE.intersection(when["using"]))):
            return None
        if modes and _MODES[self._network].isdisjoint(modes):
            return None
        # One-way rules do not bind walkers, and the network of all streets minds nothing else.
        if (self._network == "walk" and heading and not modes) or (self._network == "all" and not heading):
            return None
        start, stop = stated.get("between") or (0, 1)
        return _Rule(allows, heading, bool(modes), float(start), float(stop))

    def _texts(self, wanted: str) -> list[str]:
        name = self._columns.find(wanted)
        return self._columns.text(name) if name else [""] * self._count

    def _nested(self, name: str) -> list[Any]:
        texts = self._texts(name)
        values = {}
        for text in dict.fromkeys(texts):
            try:
                values[text] = None if is_missing(text) else json.loads(text)
            except (ValueError, RecursionError):
                raise InputError(
                    f"{self._columns.where(texts.index(text))} has {listing([text])} for {name!r}, which is not JSON; "
                    "save Overture's segments as GeoParquet or GeoJSON."
                ) from None
        return [values[text] for text in texts]


def _always(rule: dict[str, Any]) -> bool:
    when = rule.get("when") or {}
    return not any(when.get(condition) for condition in ("during", "recognized", "vehicle"))
