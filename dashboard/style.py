"""How the map draws each of a frame's 256 levels: in one of a few bands, since a stroke has one colour."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from rspcore.results.colours import DIVERGING, PALETTES
from rspcore.results.legend import DARK_GROUND, KEYS

#: An odd number, so that "no change" is the middle of a band.
BANDS = 33


@cache
def map_style(palette: str | None, *, signed: bool = False, even: bool = False) -> dict[str, Any]:
    """A band has a `colour` and a `width` for links, and a `fill` for nodes. With no palette, the network is plain.

    `signed` levels have no change in their middle. `even` ones fill the range evenly, as ranks do, so only
    the very top is drawn large. A pane may ask for `low` in place of the first band.
    """
    dark = palette == "glow" and not signed
    keys = {name: key.dark if dark else key.light for name, key in KEYS.items()}
    stops = [keys["low"]] * 2 if palette is None else DIVERGING if signed else PALETTES[palette]
    contrast = 4.0 if even else 1.0
    places = np.linspace(0, 1, BANDS)
    heats = (np.abs(2 * places - 1) if signed else places).tolist()
    bands = [
        {"colour": colour, "fill": colour, "width": round(1 + (5 if signed else 3.6) * heat**contrast, 2), "heat": heat}
        for colour, heat in zip(_ramp(stops), heats, strict=True)
    ]
    if signed:
        # The palette's own grey would vanish into the ground, and the unchanged streets are most of the map.
        bands[BANDS // 2]["colour"] = keys["low"]
    return {
        "ground": "dark" if dark else "light",
        "halo": DARK_GROUND if dark else "#ffffff",
        "keys": keys,
        "contrast": contrast,
        "bands": bands,
        "bandOf": np.rint(np.linspace(0, BANDS - 1, 256)).astype(int).tolist(),
        "low": {**bands[0], "colour": keys["low"]},
        "plain": {"colour": keys["low"] + "a0", "width": 1.0, "heat": 0},
        "diameters": {"both": (0 if signed else 2.2, 10.5), "nodes": (4, 13), "links": (0, 0)},
    }


def _ramp(stops: Sequence[str]) -> list[str]:
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    places = np.linspace(0, len(stops) - 1, BANDS)
    mixed = np.column_stack([np.interp(places, np.arange(len(stops)), channel) for channel in channels])
    return ["#" + bytes(row).hex() for row in np.rint(mixed).astype(np.uint8)]
