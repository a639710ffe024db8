"""Directions of travel, as files of counts write them."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from rspcore.readers.assembly.columns import is_missing
from rspcore.readers.tables.headers import words
from rspcore.readers.tables.no_data import is_total

_POINTS = {
    0: "north|nord|norden|noord|norte|n",
    45: "northeast|nordost|ne",
    90: "east|ost|osten|øst|oost|est|este|e",
    135: "southeast|südost|se",
    180: "south|süd|süden|sued|syd|zuid|sud|sur|s",
    225: "southwest|südwest|sw",
    270: "west|westen|vest|ouest|oeste|w",
    315: "northwest|nordwest|nw",
}
_BEARINGS = {
    name + ending: float(bearing)
    for bearing, names in _POINTS.items()
    for name in names.split("|")
    for ending in ("", "b", "bd", "bound")
}
_LETTERS = dict(zip(map(float, _POINTS), ("N", "NE", "E", "SE", "S", "SW", "W", "NW"), strict=True))
_BOTH = re.compile(r"both.*|(two|2).?way.*|bi.?directional|combined|beide.*|begge.*|querschnitt|b|c", re.I)
_SIDES = {"in", "out", "inbound", "outbound", "ab", "ba", "forward", "backward", "reverse"}
_NAMES = re.compile(r"dir|direction|directions|\w*richtung|richting|retning|riktning|suunta|sens|sentido|bound")


class Direction(NamedTuple):
    """`label` is "" for both. `bearing` is that of one direction, and `axis` that of the street; NaN if unknown."""

    label: str = ""
    bearing: float = math.nan
    axis: float = math.nan


def names_direction(name: str) -> bool:
    """A counter's "direction_1" and "direction_2" say what it can count, and not what a row has."""
    parts = set(words(name))
    return not parts & {"1", "2", "wind", "prefix", "suffix", "street", "st"} and (
        any(map(_NAMES.fullmatch, parts)) or bool(parts & {"bearing", "heading"})
    )


def direction_of(text: str, *, degrees: bool = False) -> Direction:
    if is_missing(text) or is_total(text) or _BOTH.fullmatch(text):
        return Direction()
    if degrees and re.fullmatch(r"\d{1,3}(\.\d*)?", text):
        return Direction(text, float(text) % 360, float(text) % 180)
    bearings = _bearings(text)
    if len(bearings) == 1:
        return Direction(_LETTERS[bearings[0]], bearings[0], bearings[0] % 180)
    if len(bearings) == 2 and abs(bearings[0] - bearings[1]) == 180:
        return Direction(axis=bearings[0] % 180)
    return Direction(text.casefold())


def _bearings(text: str) -> list[float]:
    """Only where the text is of directions alone, since "to North Road" or "from the north" is not northwards."""
    text = re.sub(r"(north|south)[ -](east|west)", r"\1\2", text.casefold())
    text = re.sub(r": ?[\d,.]+", " ", text)  # "East Bound: 3600 / West Bound: 3500"
    text = re.sub(r"\b(ns|sn|ew|we)\b", lambda found: " ".join(found[0]), text)
    parts = [part for part in re.findall(r"[^\W_]+", text) if part not in ("b", "bound", "oneway", "one", "way")]
    if " to " in text or not all(part in _BEARINGS or part in ("and", "only") for part in parts):
        return []
    return sorted({_BEARINGS[part] for part in parts if part in _BEARINGS})


def are_directions(labels: Iterable[str]) -> bool:
    """Whether these can be nothing else, whatever their column is called."""
    found = {direction_of(label) for label in labels}
    known = all(not each.label or each.label in _SIDES or each.bearing >= 0 for each in found)
    return known and len({each.label for each in found} - {""}) > 1


def direction_in_name(name: str) -> Direction:
    """That of a column of counts, such as "NB" or "cars_northbound". A lone "n" is a number."""
    parts = re.sub(r"(north|south) (east|west)", r"\1\2", " ".join(words(name))).split()
    found = {_BEARINGS[part] for part in parts if part in _BEARINGS and part not in ("est", "sur", "se", "ne")}
    if len(found) != 1:
        return Direction()
    bearing = found.pop()
    return Direction(_LETTERS[bearing], bearing, bearing % 180)


def common_axis(directions: Iterable[Direction]) -> float:
    axes = {each.axis for each in directions if not math.isnan(each.axis)}
    return axes.pop() if len(axes) == 1 else math.nan
