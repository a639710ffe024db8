"""What a web page's script is given: the geometry, a frame for each stop of its slider, and the words."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rspcore.errors import InputError
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.exports.scenes import ListedScene, drawing_of, each_name_once, scenes, trip_ends
from rspcore.places.links import two_way_streets
from rspcore.results.maps.packing import frame_of, geometry, packed, streets
from rspcore.results.scores import Scores
from rspcore.results.sweep import Sweep
from rspcore.results.via import Via
from rspcore.results.wording import drawn_names, percent_text
from rspcore.settings import text_of

_LISTED, _MOST_LISTED = 12, 100


def facts_of(contents: Contents, look: Look) -> dict[str, Any]:
    """A page has room for both, so the links are always coloured. Each hover text is in `readings` once."""
    kind, network, swept = contents.kinds[0], contents.network, isinstance(contents.result, Sweep)
    shown = scenes(contents, replace(look, both=look.both or kind == "nodes"))
    if swept:
        shown.sort(key=lambda scene: scene.result.computations[0].beta)
    first, drawing, shape = shown[0], drawing_of(contents, look), geometry(network)
    readings: dict[str, int] = {}

    def numbered(scene: ListedScene, kind: str) -> str:
        texts = scene.result.readings(kind == "links") if kind in scene.kinds else []
        return _in_planes([readings.setdefault(text, len(readings)) for text in texts])

    def stop(sides: Sequence[ListedScene]) -> dict[str, Any]:
        frame, scene = frame_of(sides), sides[0]
        for pane, side in zip(frame["panes"], sides, strict=True):
            pane["title"] = side.caption if look.side_by_side else ""
            pane["heading"] = side.heading(kind) + (f", {side.caption[0]}" if look.side_by_side else "")
            pane["leaders"] = _leaders(side, kind, min(contents.top or _LISTED, _MOST_LISTED))
            pane["readings"] = {each: numbered(side, each) for each in ("nodes", "links")}
        meaning = _meaning(scene, contents.scores) if swept else ""
        return frame | {"label": scene.caption, "meaning": meaning, "hint": scene.legends[scene.kinds[-1]].note}

    return {
        "geometry": shape | {"home": (np.array([drawing.low, drawing.high]) - shape["origin"]).ravel().tolist()},
        "streets": streets(network),
        "drawnAs": _in_planes(np.arange(network.n_links) if look.directions else two_way_streets(network).of_link),
        "names": {each: drawn_names(first.result.network, network, each == "links") for each in first.kinds},
        "ends": trip_ends(contents.result),
        "opening": _opening(shown, look.beta) if swept else 0,
        "stops": [stop([scene]) for scene in shown] if swept else [stop(shown)],
        "readings": list(readings),
    }


def _in_planes(numbers: ArrayLike) -> str:
    """All the lowest bytes, then all the next, then all the third, which compresses far better."""
    return packed(np.asarray(numbers, np.int64) >> np.array([[0], [8], [16]]), np.uint8)


def _leaders(scene: ListedScene, kind: str, count: int) -> list[dict[str, Any]]:
    found = []
    for name, figure, _, group, detail in islice(each_name_once(scene.leaders(kind)), count):
        items = [f"n{k}" for k in group] if kind == "nodes" else [f"l{k}" for k in scene.arcs(group)]
        found.append({"name": name, "figure": figure, "detail": detail, "items": items})
    return found


def _opening(shown: Sequence[ListedScene], beta: float | None) -> int:
    betas = [scene.result.computations[0].beta for scene in shown]
    if beta is not None and beta not in betas:
        raise InputError(f"The sweep has no β = {text_of(beta)} to open at; it has {', '.join(map(text_of, betas))}.")
    return len(betas) // 2 if beta is None else betas.index(beta)


def _meaning(scene: ListedScene, sweep: Sequence[Scores]) -> str:
    """How much longer trips are than at β = ∞. Passages times costs add up to that, and net flows do not."""
    beta, by_beta = scene.result.computations[0].beta, {scores.beta: scores for scores in sweep}
    if isinstance(via := by_beta[beta], Via):  # Those who pass a place are other trips at each β.
        return " ".join(via.findings())
    if beta == math.inf or math.inf not in by_beta or sweep[0].measure != "simple":
        return ""
    cost, least = (float(by_beta[each].links @ by_beta[each].network.cost) for each in (beta, math.inf))
    if not 0 < 1.0001 * least < cost < 1e9 * least:
        return ""
    about = "" if by_beta[beta].exact else "about "
    # The detour of travellers who mind turns also counts what they pay for them.
    said = sweep[0].settings
    corners = ", not counting corners" if "none" not in said.get("turn_cost", said.get("preset", ["none"])) else ""
    return f"Trips are {about}{percent_text(cost / least - 1)} longer than by the most direct routes{corners}."
