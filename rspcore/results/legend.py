"""What colours a map, and the legend that says so: the same on the screen, in files and in notebooks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats, Mask
from rspcore.results import colours
from rspcore.results.colours import Scale, Ticks
from rspcore.results.result import Result
from rspcore.results.scores import Scores


class Key(NamedTuple):
    """Something on the map that is not on its colour scale, and its colour on a light and on a dark ground."""

    label: str
    light: str
    dark: str


DARK_GROUND = "#151824"
KEYS = {
    "low": Key("Hardly used", "#b0b6c2", "#454b5e"),
    "margin": Key("Margin, not ranked", "#ddd6ee", "#332f47"),
    "left_out": Key("Left out of the network", "#a5d2c1", "#2c5248"),
    "unlike": Key("Dotted: unlike any counted link", "#c2571a", "#f0a860"),
    "closed": Key("Closed", "#1c2330", "#f2f4f8"),
    "added": Key("Added", "#00875a", "#3ddc97"),
    "one_way": Key("Made one-way", "#1c2330", "#f2f4f8"),
    "cost": Key("Cost changed", "#8a5cd6", "#b99af0"),
}


@dataclass(frozen=True, eq=False)
class Colouring:
    """`place` is where each node or link lies on the palette, from 0 to 1; NaN in the margin and where closed.

    `note` says how to read the scale, where its `title` is not enough.
    """

    place: Floats
    ticks: Ticks
    title: str
    note: str


def colouring(result: Result, links: bool, scale: Scale = "value") -> Colouring:
    """Differences go on `colours.DIVERGING` and ignore `scale`."""
    values, quantity, unit = result.values(links), result.quantity, result.unit
    shown, scale = result.coloured(links) & np.isfinite(values) & quantity.has(links), quantity.scale or scale
    place, values = np.full(len(values), np.nan), values[shown]
    if result.signed:
        place[shown], ticks = colours.shade_change(values), colours.change_ticks(values, unit)
        title, turned = quantity.caption(change=True), quantity.rise == "better"
        note = ("" if quantity.rise == "more" else "Red is worse. ") + "Square-root scale, so that small changes show"
        note += f". Percentages here are of all {unit.noun}, not of a street’s own flow" if unit.passages else ""
    elif scale == "rank":
        place[shown], ticks = colours.shade(quantity.merit(values), scale), colours.legend_ticks(values, scale, unit)
        title, turned, note = "Rank", False, ""
    else:
        place[shown], ticks = colours.shade(values, scale), colours.legend_ticks(values, scale, unit)
        title, turned = quantity.caption() + (", logarithmic" if scale == "log" else ""), quantity.lowest_first
        note = f"Passages per 100 {unit.noun}; wandering can take it past 100" if unit.passages else ""
    if turned:
        place, ticks = 1 - place, [(1 - at, text) for at, text in reversed(ticks)]
    return Colouring(place, ticks, title, note)


def marked_links(result: Result) -> dict[str, Mask]:
    """The links that each of `KEYS` marks, where it marks any."""
    marked = {"margin": ~result.network.ranked(True)}
    if isinstance(result, Scores) and result.prediction and not result.changes:
        unlike = result.prediction.spread.unlike(result.network.n_links)
        marked |= {} if unlike is None else {"unlike": (unlike != "") & result.network.ranked(True)}
    if changes := result.changes:
        marked |= {
            "closed": changes.closed,
            "added": changes.added & ~changes.closed,
            "one_way": changes.one_way != 0,
            "cost": (changes.factor != 1) & ~changes.closed,
        }
    return {name: links for name, links in marked.items() if links.any()}


def keys_of(result: Result) -> list[str]:
    """Which of `KEYS` the result's map needs, apart from "low", which is for a map that greys its lowest scores."""
    needed = {*marked_links(result), *(["left_out"] if result.network.backdrop else [])}
    return [name for name in KEYS if name in needed]
