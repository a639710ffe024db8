"""How everything on a map looks, on the canvas, in a picture and in a plot. Lengths are in a screen's pixels."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from rspcore.results.colours import DIVERGING, palette_stops

#: A stroke has one colour, so levels are drawn in bands. An odd number, so that "no change" is the middle of one.
BANDS = 33
#: The level of what has no colour. The palette runs from 1 to 255.
GREY = 0
DARK_GROUND = "#151824"


class Key(NamedTuple):
    """Something on the map that is not on its colour scale, and its colour on a light and on a dark ground.

    A `casing` lies under the link and is `width` wider. Each part of the `dash` is longer by `stretch` times the
    line's width. A `sign` stands in the middle of the link, no nearer to another than `apart`.
    """

    label: str
    light: str
    dark: str
    width: float = 1.0
    dash: tuple[float, ...] = ()
    stretch: float = 0.0
    casing: bool = False
    sign: str = ""
    apart: float = 0.0


KEYS = {
    "low": Key("Hardly used", "#b0b6c2", "#454b5e"),
    "margin": Key("Margin, not ranked", "#ddd6ee", "#332f47"),
    "left_out": Key("Left out of the network", "#a5d2c1", "#2c5248", 0.9),
    "unlike": Key("Dotted: unlike any counted link", "#c2571a", "#f0a860", 2, (1.5, 2), stretch=0.5),
    "closed": Key("Closed", "#1c2330", "#f2f4f8", 2, (4, 3), sign="cross", apart=46),
    "added": Key("Added", "#00875a", "#3ddc97", 6, casing=True),
    "one_way": Key("Made one-way", "#1c2330", "#f2f4f8", sign="arrow", apart=23),
    "cost": Key("Cost changed", "#8a5cd6", "#b99af0", 6, (3, 2), casing=True),
    "cut_off": Key("Cut off from most trips", "#c98a00", "#ffd24d", 7, casing=True),
    "via": Key("The place that they pass", "#38b6d8", "#38b6d8", 6, casing=True),
    "starts": Key("Many start here", "#0a8f6a", "#3ddc97", 0, sign="up"),
    "ends": Key("Many end here", "#2a6fdb", "#7fb0ff", 0, sign="down"),
}
#: Corners, as pairs of (ahead, to the right).
SIGNS = {
    "cross": (0, 2, 4, 6, 6, 4, 2, 0, 6, -4, 4, -6, 0, -2, -4, -6, -6, -4, -2, 0, -6, 4, -4, 6),
    "arrow": (7, 0, -7, 5.6, -3.5, 0, -7, -5.6),
    "up": (0, -8, 6, -0.5, -6, -0.5),
    "down": (0, 8, -6, 0.5, 6, 0.5),
}
# By what is coloured: the diameter of the coldest node, of the coldest where there is room, and of the hottest.
_DIAMETERS = {"both": (2.2, 4, 10.5), "nodes": (4, 4, 13), "links": (0, 0, 0)}


@cache
def map_style(
    palette: str | None, layer: str = "both", *, signed: bool = False, even: bool = False, sparse: bool = False
) -> dict[str, Any]:
    """A band has a `colour` and a `width` for links, and a `fill` and `diameters` for nodes. The last is the grey one.

    With no palette, the network is plain. `signed` levels have no change in their middle. `even` ones fill the range
    evenly, as ranks do, so only the very top is drawn large. `sparse` ones are few, and must all stand out.
    """
    dark = palette == "glow" and not signed
    keys = {name: key._asdict() for name, key in KEYS.items()}
    for key in keys.values():
        key["colour"] = (key.pop("light"), key.pop("dark"))[dark]
    grey = keys["low"]["colour"]
    stops = [grey] * 2 if palette is None else DIVERGING if signed else palette_stops(palette)[2 if sparse else 0 :]
    places = np.linspace(0, 1, BANDS)
    heats = np.abs(2 * places - 1) if signed else 0.5 + places / 2 if sparse else places**4 if even else places
    tight, roomy, most = (0, 0, _DIAMETERS[layer][2]) if signed and layer == "both" else _DIAMETERS[layer]

    def band(colour: str, heat: float) -> dict[str, Any]:
        width = round(1 + (5 if signed else 3.6) * heat, 2)
        diameters = [round(least + (most - least) * heat, 2) for least in (tight, roomy)]
        return {"colour": colour, "fill": colour, "width": width, "diameters": diameters, "heat": heat}

    bands = [band(colour, heat) for colour, heat in zip(_ramp(stops), heats.tolist(), strict=True)]
    if signed:
        # The palette's own grey would vanish into the ground, and the unchanged streets are most of the map.
        bands[BANDS // 2]["colour"] = grey
    return {
        "ground": "dark" if dark else "light",
        "halo": DARK_GROUND if dark else "#ffffff",
        "keys": keys,
        "signs": SIGNS,
        "bands": [*bands, {**band(grey, 0), "diameters": [0, roomy], "heat": -1}],
        "bandOf": [BANDS, *np.rint(np.linspace(0, BANDS - 1, 256)[1:]).astype(int).tolist()],
        # Links where only the nodes are coloured.
        "plain": {"colour": grey + "a0", "width": 1.0, "heat": -1},
        # Smaller dots hide under the lines that meet in them.
        "dots": {"smallest": 2.4, "edge": "#7d8494", "width": 0.7},
        # Small arrows, on links longer than `shortest`. Those of one-way links wait until only a `few` are in sight.
        "arrows": {"size": 0.5, "growth": 0.11, "ahead": 9, "shortest": 26, "most": 1500, "few": 375, "edge": 0.6},
        "rim": 1.5,
    }


class Size(NamedTuple):
    """Once nodes are `spacing` apart, a band's width is multiplied by `line` and its diameter by `dot`.

    No line is finer than `thinnest`. The two ways of a street each keep `gap` from its middle.
    """

    spacing: float
    line: float
    thinnest: float
    dot: float
    gap: float
    roomy: bool

    def width(self, band: dict[str, Any]) -> float:
        return float(max(band["width"] * self.line, self.thinnest))


def sizes(links_a_node: float, *, geographic: bool) -> list[Size]:
    """Marks grow with the room between nodes, so that a village is not specks and a region not a blot."""
    thinning, roomy = min(1.0, (2.5 / links_a_node) ** 0.5), 70 if geographic else 18
    found = []
    for spacing in sorted([*np.geomspace(7.7, 84, 32).tolist(), roomy]):
        room = (spacing / 14) ** 0.45
        line, thinnest = min(room, 1.5) * thinning, 0.7 if thinning < 1 else 1
        found.append(Size(spacing, line, thinnest, room**1.3, 0.6 * room, spacing >= roomy))
    return found


def _ramp(stops: Sequence[str]) -> list[str]:
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    places = np.linspace(0, len(stops) - 1, BANDS)
    mixed = np.column_stack([np.interp(places, np.arange(len(stops)), channel) for channel in channels])
    return ["#" + bytes(row).hex() for row in np.rint(mixed).astype(np.uint8)]
