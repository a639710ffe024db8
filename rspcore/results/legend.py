"""What colours a map, and the legend that says so: the same on the screen, in files and in notebooks."""

from dataclasses import dataclass

import numpy as np

from rspcore.arrays import Floats
from rspcore.results import colours
from rspcore.results.colours import Scale, Ticks
from rspcore.results.mapped import Mapped


@dataclass(frozen=True, eq=False)
class Colouring:
    """`place` is where each node or link lies on the palette, from 0 to 1; NaN in the margin and where closed.

    `note` says how to read the scale, where its `title` is not enough.
    """

    place: Floats
    ticks: Ticks
    title: str
    note: str


def colouring(result: Mapped, links: bool, scale: Scale = "value", reach: float = 0.0) -> Colouring:
    """Differences go on `colours.DIVERGING`, at least as far as `reach`, and ignore `scale`."""
    values, quantity, unit = result.values(links), result.quantity, result.unit
    shown, scale = result.coloured(links) & np.isfinite(values) & quantity.has(links), quantity.scale or scale
    place, values = np.full(len(values), np.nan), values[shown]
    if result.signed:
        values = np.append(values, reach if links else 0.0)
        place[shown], ticks = colours.shade_change(values)[:-1], colours.change_ticks(values, unit)
        title, turned = quantity.caption(change=True), quantity.rise == "better"
        note = ("" if quantity.rise == "more" else "Red is worse. ") + "Square-root scale, so that small changes show"
        note += f". Percentages here are of all {unit.noun}, not of a link’s own flow" if unit.passages else ""
    elif scale == "rank":
        place[shown], ticks = colours.shade(quantity.merit(values), scale), colours.legend_ticks(values, scale, unit)
        title, turned, note = "Rank", False, ""
    else:
        place[shown], ticks = colours.shade(values, scale), colours.legend_ticks(values, scale, unit)
        title, turned = quantity.caption() + (", logarithmic" if scale == "log" else ""), quantity.lowest_first
        note = f"Passages per 100 {unit.noun}; wandering can take it past 100" if unit.passages else ""
    if turned:
        place, ticks = 1 - place, [(1 - at, text) for at, text in reversed(ticks)]
    return Colouring(place, ticks, title, note or quantity.note)
