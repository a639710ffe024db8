"""What a page shows: the parameters of its address, checked and typed.

The browser owns this state and sends it with every request, so the server keeps nothing that it cannot
rebuild, and tabs are independent.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from rspcore.errors import InputError
from rspcore.results.colours import DEFAULT_PALETTE, PALETTES, SCALES, Scale

#: The values of each parameter that has a fixed set of them, the default first.
CHOICES: dict[str, tuple[str, ...]] = {
    "measure": ("simple", "net"),
    "colour": ("auto", "both", "nodes", "links"),
    "scale": SCALES,
    "palette": tuple(dict.fromkeys([DEFAULT_PALETTE, *PALETTES])),
    "basemap": ("on", "off"),
    "directions": ("together", "each"),
    "tool": (
        "ranking",
        "sweep",
        "bottlenecks",
        "compare",
        "trip",
        "travellers",
        "closures",
        "export",
        "none",
    ),
    "show": ("scores", "compare", "trip", "closures"),
    "rows": ("nodes", "links"),
    "chart": ("rank", "share"),
    "versus_measure": ("same", "simple", "net"),
    "versus_as": ("side", "difference"),
}


@dataclass(frozen=True)
class Source:
    """Which network, and how to read it. With no origin named, it is the one that the server started with."""

    example: str = ""
    file: str = ""
    place: str = ""
    point: str = ""
    radius: str = ""
    bbox: str = ""
    crop: str = ""
    nodes: str = ""
    network: str = ""
    directed: str = ""
    keep_all: str = ""
    cost: str = ""
    weight: str = ""
    layer: str = ""
    crs: str = ""
    encoding: str = ""
    decimal: str = ""


@dataclass(frozen=True)
class Item:
    """A node or a link, by position; written `n12` or `l7`."""

    is_link: bool
    position: int

    def __str__(self) -> str:
        return f"{'l' if self.is_link else 'n'}{self.position}"

    @classmethod
    def parse(cls, text: str) -> "Item":
        if text[:1] not in ("n", "l") or not (text[1:].isdecimal() and len(text) < 12):
            raise InputError(f"{text!r} in the page's address names no node or link; remove it.")
        return cls(text[0] == "l", int(text[1:]))


@dataclass(frozen=True)
class View:
    """`check` is the fingerprint of the network that the positions in the items refer to."""

    source: Source
    check: str
    beta: float
    measure: str
    colour: str
    scale: Scale
    palette: str
    basemap: str
    directions: str
    tool: str
    show: str
    rows: str
    chart: str
    versus_beta: float
    versus_measure: str
    versus_as: str
    sources: str
    targets: str
    picked: tuple[Item, ...]
    pinned: tuple[Item, ...]
    origin: tuple[Item, ...]
    destination: tuple[Item, ...]
    closed: tuple[Item, ...]

    @classmethod
    def parse(cls, parameters: Any) -> "View":
        """The view that a mapping of address parameters describes, or an InputError."""
        if not isinstance(parameters, Mapping) or not all(isinstance(v, str) for v in parameters.values()):
            raise InputError("The page sent a view that cannot be read; reload it.")
        text = {name: parameters.get(name) or default for name, default in DEFAULTS.items()}
        for name, allowed in CHOICES.items():
            if text[name] not in allowed:
                raise InputError(f"{name} is {text[name]!r} in the page's address; use {', '.join(allowed)}.")
        values: dict[str, Any] = {name: text[name] for name in (*CHOICES, "check", "sources", "targets")}
        beta = text["beta"] or "0"
        versus = beta if text["versus_beta"] in ("", "same") else text["versus_beta"]
        values |= {"beta": parse_number(beta, "β"), "versus_beta": parse_number(versus, "β")}
        values |= {name: tuple(Item.parse(p) for p in text[name].split(",") if p) for name in ITEM_FIELDS}
        return cls(source=Source(**{name: text[name] for name in SOURCE_FIELDS}), **values)

    @property
    def items(self) -> tuple[Item, ...]:
        return tuple(item for name in ITEM_FIELDS for item in getattr(self, name))

    def versus(self) -> "View":
        """The second setting of a comparison."""
        measure = self.measure if self.versus_measure == "same" else self.versus_measure
        return replace(self, measure=measure, beta=self.versus_beta)


SOURCE_FIELDS = tuple(field.name for field in fields(Source))
ITEM_FIELDS = ("picked", "pinned", "origin", "destination", "closed")

#: Every parameter of the address. Only the browser reads `at`, the position of the camera.
DEFAULTS: dict[str, str] = {
    name: CHOICES.get(name, ("",))[0]
    for name in (*SOURCE_FIELDS, *(field.name for field in fields(View) if field.name != "source"), "at")
}


def parse_number(text: str, what: str) -> float:
    """A number of 0 or more as people type it: with a decimal comma, or as ∞."""
    try:
        value = float(text.strip().replace(",", ".").replace("∞", "inf"))
    except ValueError:
        value = math.nan
    if not value >= 0:
        raise InputError(f"{what} must be a number of 0 or more, not {text!r}.")
    return abs(value)


def parse_numbers(text: str, what: str, count: int | None = None) -> tuple[float, ...]:
    """Finite numbers with commas between them."""
    try:
        numbers = tuple(float(part) for part in text.split(","))
    except ValueError:
        numbers = (math.nan,)
    if not all(map(math.isfinite, numbers)) or count not in (None, len(numbers)):
        amount = "a number" if count == 1 else f"{count or 'several'} numbers with commas between them"
        raise InputError(f"{what} must be {amount}, not {text[:60]!r}.")
    return numbers


def joined(items: tuple[Item, ...]) -> str:
    return ",".join(map(str, items))
