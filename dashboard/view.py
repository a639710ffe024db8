"""What a page shows: the parameters of its address, checked and typed.

The browser owns this state and sends it with every request, so the server keeps nothing that it cannot
rebuild, and tabs are independent. The parameters that state a network and a study follow from their declared
settings, and are written as their flags are.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, cast

from rspcore import InputError
from rspcore.readers.options import Options
from rspcore.results.colours import DEFAULT_PALETTE, PALETTES, SCALES, Scale
from rspcore.settings import MEASURE, STUDY_SETTINGS, Plan, ViaSettings, settings_of

#: Stands between the values of a parameter that the address repeats. No id or name has it.
SEPARATOR = "\x1f"

TOOLS = ("ranking", "sweep", "bottlenecks", "compare", "trip", "travellers", "plan", "counts", "export")
PLAN_FIELDS = tuple(settings_of(Plan))
PLAN_B_FIELDS = tuple(f"vs_{name}" for name in PLAN_FIELDS)
#: The names of the plan and of plan B. No study that is computed has them, so that naming computes nothing.
NAME_FIELDS = ("plan_name", "vs_plan_name")
VIA_FIELDS = tuple(settings_of(ViaSettings))
TRAVEL_FIELDS = tuple(
    name
    for name in STUDY_SETTINGS
    if name not in (MEASURE.name, "like_for_like", *PLAN_FIELDS, *NAME_FIELDS, *VIA_FIELDS)
)
#: A page never chooses a server, and downloads afresh only when its user asks.
LOAD_SETTINGS = {k: v for k, v in settings_of(Options).items() if not k.endswith("_url") and k != "refresh"}
SOURCE_FIELDS = ("example", "file", "crop", *LOAD_SETTINGS)
#: Those of them that say which network it is, and not how to read it.
ORIGIN_FIELDS = ("example", "file", "place", "boundary", "point", "bbox")
#: What only the addresses of version 0.1.0 have. Opening one translates them.
RELEASED_FIELDS = ("picked", "pinned", "origin", "destination", "closed", "sources", "targets")

#: The values of each parameter that has a fixed set of them, the default first.
CHOICES: dict[str, tuple[str, ...]] = {
    "measure": MEASURE.kind.choices,
    "colour": ("auto", "both", "nodes", "links"),
    "scale": SCALES,
    "palette": tuple(dict.fromkeys([DEFAULT_PALETTE, *PALETTES])),
    "basemap": ("on", "off"),
    "street_names": ("on", "off"),
    "directions": ("together", "each"),
    "tool": (*TOOLS, "none"),
    "show": ("scores", "compare", "trip", "plan"),
    "rows": ("nodes", "links", "streets"),
    "chart": ("rank", "share"),
    "versus_measure": ("same", *MEASURE.kind.choices),
    "versus_plan": ("same", "today", "b"),
    "versus_as": ("side", "difference"),
    "edit": PLAN_FIELDS,
    "extent": ("block", "street"),
    "against": ("today", "b"),
    "like_for_like": ("", "yes", "no"),
    "picture_basemap": ("off", "on"),
    "find": ("hidden", "links", "streets", "candidates"),
    "harm": ("extra_cost", "cut_off"),
    "tried": ("leaders", "all"),
    "step": ("counts", "match", "fit", "sites"),
}
_TEXTS = ("check", "pick", "link_from", "title")
#: The picked count, what a fit is not to search, and what `work.model` and `work.count_reading` keep.
_COUNTING = ("count", "fix_beta", "fix_turn_cost", "fix_within", "fitted", "asked", "aside", "asking")
#: The settings of the travellers' files that wait for an answer.
TRAVEL_ASKING = "travel_asking"

#: Every parameter of the address. Only the browser reads `at`, the position of the camera.
DEFAULTS: dict[str, str] = {
    **dict.fromkeys((*SOURCE_FIELDS, "beta", *TRAVEL_FIELDS, *PLAN_FIELDS, *PLAN_B_FIELDS, *VIA_FIELDS), ""),
    **{name: values[0] for name, values in CHOICES.items()},
    **dict.fromkeys(
        ("versus_beta", "from", "to", "follow", *_TEXTS, *_COUNTING, TRAVEL_ASKING, *RELEASED_FIELDS, "at"), ""
    ),
    **dict.fromkeys(NAME_FIELDS, ""),
    "max_detour": "",
    "sites": "10",
    "candidates": "",
}
REPEATED = (
    "follow",
    "fitted",
    "asking",
    TRAVEL_ASKING,
    *PLAN_B_FIELDS,
    *(name for name, each in STUDY_SETTINGS.items() if each.repeated),
)


def several(text: str) -> list[str]:
    return [part for part in text.split(SEPARATOR) if part]


def joined(texts: Iterable[str]) -> str:
    return SEPARATOR.join(texts)


def toggled(texts: str, text: str) -> str:
    """With this one, or without it if it was there."""
    given = several(texts)
    return joined(each for each in dict.fromkeys([*given, text]) if each != text or text not in given)


def unpacked(text: str) -> dict[str, str]:
    """The parameters that one parameter holds, each value as NAME=TEXT."""
    pairs = [each.partition("=")[::2] for each in several(text)]
    return {name: joined(text for key, text in pairs if key == name) for name, _ in pairs}


@dataclass(frozen=True)
class Stated:
    """A group of parameters, as text. One that is not given reads as ""."""

    pairs: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, parameters: Mapping[str, str], names: Iterable[str], prefix: str = "") -> "Stated":
        return cls(tuple((name, text) for name in names if (text := parameters.get(prefix + name))))

    def __getitem__(self, name: str) -> str:
        return dict(self.pairs).get(name, "")

    def __bool__(self) -> bool:
        return bool(self.pairs)


@dataclass(frozen=True)
class Item:
    """A node or a link as the map knows it, by position; written `n12` or `l7`."""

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
    """With no origin in `source`, the network is the one that the server started with; `check` is its fingerprint.

    `trip` and `follow` hold the ids of nodes, and `pick` is a place as `work.places` writes it.
    """

    source: Stated
    check: str
    travellers: Stated
    plan: Stated
    plan_b: Stated
    via: Stated
    beta: float
    measure: str
    colour: str
    scale: Scale
    palette: str
    basemap: str
    street_names: str
    directions: str
    tool: str
    show: str
    rows: str
    chart: str
    versus_beta: float
    versus_measure: str
    versus_plan: str
    versus_as: str
    edit: str
    extent: str
    against: str
    like_for_like: str
    link_from: str
    #: None leaves it to the kind of network.
    max_detour: float | None
    find: str
    harm: str
    tried: str
    title: str
    picture_basemap: str
    step: str
    pick: str
    follow: tuple[str, ...]
    trip: tuple[str, str]
    #: All the parameters, as the browser has them.
    texts: Mapping[str, str] = field(compare=False)

    @classmethod
    def parse(cls, parameters: Any) -> "View":
        """The view that a mapping of address parameters describes, or an InputError."""
        text = completed(parameters)
        for name, allowed in CHOICES.items():
            if text[name] not in allowed:
                raise InputError(
                    f"{name} is {text[name]!r} in the page's address; use {', '.join(filter(None, allowed))}."
                )
        beta = text["beta"] or "0"
        plain: dict[str, Any] = {each.name: text[each.name] for each in fields(cls) if each.name in (*CHOICES, *_TEXTS)}
        return cls(
            source=Stated.of(text, SOURCE_FIELDS),
            travellers=Stated.of(text, TRAVEL_FIELDS),
            plan=Stated.of(text, PLAN_FIELDS),
            plan_b=Stated.of(text, PLAN_FIELDS, "vs_"),
            via=Stated.of(text, VIA_FIELDS),
            beta=parse_number(beta, "β"),
            versus_beta=parse_number(beta if text["versus_beta"] in ("", "same") else text["versus_beta"], "β"),
            max_detour=parse_number(text["max_detour"], "The largest detour") if text["max_detour"] else None,
            follow=tuple(several(text["follow"])),
            trip=(text["from"], text["to"]),
            texts=text,
            **plain,
        )

    def changed(self, changes: Mapping[str, str]) -> "View":
        return View.parse({**self.texts, **changes})

    def judging(self) -> dict[str, bool]:
        """The keyword that says how its plans are compared. Without a plan or a word on it, there is none."""
        said = self.like_for_like and (self.plan or self.plan_b)
        return {"like_for_like": self.like_for_like == "yes"} if said else {}

    def versus(self) -> "View":
        """The second setting of a comparison."""
        measure = self.measure if self.versus_measure == "same" else self.versus_measure
        plan = {"same": self.plan, "today": Stated(), "b": self.plan_b}[self.versus_plan]
        return replace(self, measure=measure, beta=self.versus_beta, plan=plan)

    def name_of(self, plan: Stated) -> str | None:
        """What the address calls its plan or its plan B, whichever this is."""
        for prefix in ("", "vs_"):
            if plan and plan == Stated.of(self.texts, PLAN_FIELDS, prefix):
                return cast(str | None, STUDY_SETTINGS["plan_name"].checked(self.texts[f"{prefix}plan_name"]))
        return None

    def baseline(self) -> "View":
        """What the plan is set against: plan B, if that is asked for and is another plan, or else today."""
        return replace(self, plan=self.plan_b if self.against == "b" and self.plan_b != self.plan else Stated())


def completed(parameters: Any) -> dict[str, str]:
    """Every parameter, given or by default."""
    if not isinstance(parameters, Mapping) or not all(isinstance(v, str) for v in parameters.values()):
        raise InputError("The page sent a view that cannot be read; reload it.")
    text = {name: parameters.get(name) or default for name, default in DEFAULTS.items()}
    # Version 0.1.0 had Closures where Plan now is, and that tool too showed what changes.
    if text["tool"] == "closures":
        text |= {"tool": "plan", "show": "plan"}
    return text | {"show": "plan"} if text["show"] == "closures" else text


def parse_number(text: str, what: str) -> float:
    """A number of 0 or more as people type it: with a decimal comma, or as ∞."""
    try:
        value = float(text.strip().replace(",", ".").replace("∞", "inf"))
    except ValueError:
        value = math.nan
    if not value >= 0:
        raise InputError(f"{what} must be a number of 0 or more, not {text!r}.")
    return abs(value)
