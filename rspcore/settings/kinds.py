"""The types of value that settings take, each read from text or from Python."""

import math
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any
from unicodedata import category

from rspcore.errors import InputError
from rspcore.settings.declaring import Kind

LONGEST_NAME = 60


def choice(*choices: str, metavar: str = "") -> Kind:
    def read(value: Any) -> str:
        if not (isinstance(value, str) and value in choices):
            raise InputError(f"{value!r} is not one of {', '.join(map(repr, choices))}")
        return value

    return Kind(read, metavar, choices)


def text(metavar: str, *, file: bool = False) -> Kind:
    def read(value: Any) -> str:
        if not isinstance(value, str):
            raise InputError(f"{value!r} must be text")
        return value

    return Kind(read, metavar, file=file)


def amount(metavar: str) -> Kind:
    def read(value: Any) -> float:
        if not 0 <= (found := number(value)) < math.inf:
            raise InputError(f"{value!r} is not a number of 0 or more")
        return found

    return Kind(read, metavar)


def whole(metavar: str, least: int, most: float = math.inf) -> Kind:
    def read(value: Any) -> int:
        is_whole = value.isdecimal() if isinstance(value, str) else isinstance(value, Integral)
        if not (is_whole and least <= int(value) <= most):
            span = f"of {least} or more" if math.isinf(most) else f"from {least} to {most}"
            raise InputError(f"{value!r} is not a whole number {span}")
        return int(value)

    return Kind(read, metavar)


def data(metavar: str) -> Kind:
    """A file or a name, or from Python the numbers themselves, of which a study keeps its own copy."""
    return Kind(lambda value: value if names_data(value) else _copied(value), metavar, file=True)


def names_data(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def place(metavar: str) -> Kind:
    """Text, or from Python a node's id or a tuple. What it names is found on the network."""

    def read(value: Any) -> Hashable:
        kept = tuple(value) if isinstance(value, list) else value
        try:
            hash(kept)
        except TypeError:
            raise InputError(f"{value!r} names no place; give an id, a name or a pair of ids") from None
        return kept

    return Kind(read, metavar)


def number(value: Any) -> float:
    """NaN for what is no number."""
    try:
        return float(value.replace("∞", "inf") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _copied(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    return value.copy() if hasattr(value, "copy") else list(value) if isinstance(value, Iterator) else value


def _switch(value: Any) -> bool:
    if value not in (True, False, "yes", "no"):
        raise InputError(f"{value!r} is neither yes nor no")
    return value in (True, "yes")


def _beta(value: Any) -> float:
    if not (found := number(value)) >= 0:
        raise InputError(f"{value!r} is no β; give a number of 0 or more, such as 0.001, or inf")
    return abs(found)


def _detour(value: str) -> float:
    """0.2, or the same as a percentage, 20%."""
    if not 0 <= (found := number(value.removesuffix("%")) / (100 if value.endswith("%") else 1)) < math.inf:
        raise InputError(f"{value!r} is no detour; give 0.2 or 20% for trips a fifth longer")
    return found


def _area(value: Any) -> tuple[float, ...]:
    numbers = tuple(map(number, value.split(",") if isinstance(value, str) else _flat(value)))
    if len(numbers) < 4 or len(numbers) % 2 or not all(map(math.isfinite, numbers)):
        raise InputError(f"{value!r} is no area; give W,S,E,N, or lon,lat for three or more corners")
    return numbers


def _name(value: Any) -> str | None:
    """One line that a table's heading has room for. None if it is blank."""
    if not isinstance(value, str):
        raise InputError(f"{value!r} must be text")
    name = " ".join("".join(" " if category(each) in ("Cc", "Cs", "Cn") else each for each in value).split())
    if len(name) > LONGEST_NAME:
        raise InputError(f"a name of {len(name):,} characters is too long; give one of at most {LONGEST_NAME}")
    return name or None


def _flat(value: Any) -> list[Any]:
    nested = isinstance(value, Iterable) and not isinstance(value, str)
    return [leaf for part in value for leaf in _flat(part)] if nested else [value]


def _turn_cost(value: Any) -> float | str:
    if isinstance(value, str) and value == "none":
        return value
    if not 0 <= (found := number(value)) < math.inf:
        raise InputError(f"{value!r} is no turn cost; give the cost of a right angle, 0 or more, or 'none'")
    return abs(found)


def _distance(value: Any) -> float:
    if not (found := number(value)) > 0:
        cause = "is negative" if found < 0 else "leaves no trip" if found == 0 else "is no number"
        raise InputError(f"the distance {value!r} {cause}; give one above 0 in the unit of the costs, or inf")
    return found


TURN_COST = Kind(_turn_cost, "C")
DISTANCE = Kind(_distance, "D")
SWITCH = Kind(_switch, switch=True)
BETA = Kind(_beta, "B")
BETAS = Kind(lambda value: list(dict.fromkeys(map(_beta, value.split(",")))), "B,B,…")
DETOUR = Kind(_detour, "D")
AREA = Kind(_area, "AREA")
NAME = Kind(_name, "NAME")
