"""What a web page's script draws: facts for JSON, and the long arrays that they point into."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.exports.contents import Contents
from rspcore.exports.frame import Drawing, trip_view
from rspcore.exports.look import Look
from rspcore.exports.scenes import Layer, Scene, each_name_once, scenes
from rspcore.places.layout import METRES_A_DEGREE, lon_lat
from rspcore.places.links import opposite_links
from rspcore.results.geometry import flat_shapes
from rspcore.results.legend import DARK_GROUND, KEYS, marked_links
from rspcore.results.scores import Scores, Trip
from rspcore.results.sweep import Sweep
from rspcore.results.wording import percent_text
from rspcore.settings import text_of
from rspcore.shapes import Shapes

_LEVELS, _UNCOLOURED = 63, 255
# Steps across the network: two centimetres in a city of twenty kilometres.
_GRID = 2**20
_LISTED, _MOST_LISTED = 12, 100


def packed(contents: Contents, look: Look) -> tuple[dict[str, Any], bytes]:
    """A page has room for both, so the links are always coloured."""
    kind = contents.kinds[0]
    shown = scenes(contents, replace(look, both=look.both or kind == "nodes"))
    if isinstance(contents.result, Sweep):
        shown.sort(key=lambda scene: scene.result.computations[0].beta)
    first, network = shown[0], shown[0].result.network
    drawing = Drawing(network, look.view or trip_view(contents.result), directions=look.directions)
    packer = _Packer(drawing)
    latitude = lon_lat(drawing.low[None] / 2 + drawing.high[None] / 2)[0, 1] if network.geographic else None
    regional = latitude is not None and drawing.high[1] - drawing.low[1] < 10
    backdrop = Shapes.from_lines([]) if network.backdrop is None else flat_shapes(network, network.backdrop)
    ends = [contents.result.origin, contents.result.destination] if isinstance(contents.result, Trip) else []
    listed = min(contents.top or _LISTED, _MOST_LISTED)
    facts = {
        "frame": packer.on_grid(np.array([drawing.low, drawing.high])).ravel().tolist(),
        "metres": packer.step * METRES_A_DEGREE * math.cos(math.radians(latitude or 0)) if regional else 0,
        "points": packer.points(drawing.points),
        "lines": packer.lines(drawing.lines),
        "backdrop": packer.lines(backdrop),
        "inside": packer.array(network.ranked(True), "u1"),
        "paired": packer.array(opposite_links(network) >= 0, "u1") if drawing.directions else None,
        "ground": DARK_GROUND if first.dark else "#ffffff",
        "colours": {name: key.dark if first.dark else key.light for name, key in KEYS.items()},
        "keys": [[name, KEYS[name].label] for name in first.keys],
        "names": [[first.name(k, layer.links) for k in range(len(layer.place))] for layer in first.layers],
        "ends": [network.position_of(node) for node in ends],
        "listsLinks": kind != "nodes",
        "opening": _opening(shown, look.beta) if isinstance(contents.result, Sweep) else 0,
        "swept": isinstance(contents.result, Sweep),
        "stops": [
            {
                "caption": scene.caption,
                "meaning": _meaning(scene, contents.scores) if isinstance(contents.result, Sweep) else "",
                "heading": scene.heading(kind),
                "leaders": [
                    [leader.name, leader.figure, leader.group.tolist(), leader.detail]
                    for leader in islice(each_name_once(scene.leaders(kind)), listed)
                ],
                "plan": _plan(scene),
                "layers": [packer.layer(scene, layer) for layer in scene.layers],
            }
            for scene in shown
        ],
    }
    return facts | {"readings": list(packer.readings)}, bytes(packer.content)


def _opening(shown: Sequence[Scene], beta: float | None) -> int:
    betas = [scene.result.computations[0].beta for scene in shown]
    if beta is not None and beta not in betas:
        raise InputError(f"The sweep has no β = {text_of(beta)} to open at; it has {', '.join(map(text_of, betas))}.")
    return len(betas) // 2 if beta is None else betas.index(beta)


def _meaning(scene: Scene, sweep: Sequence[Scores]) -> str:
    """How much longer trips are than at β = ∞. Passages times costs add up to that, and net flows do not."""
    beta, by_beta = scene.result.computations[0].beta, {scores.beta: scores for scores in sweep}
    # Those who pass a place are other trips at each β.
    if beta == math.inf or math.inf not in by_beta or sweep[0].measure != "simple" or "via" in sweep[0].settings:
        return ""
    cost, least = (float(by_beta[each].links @ by_beta[each].network.cost) for each in (beta, math.inf))
    if not 0 < 1.0001 * least < cost < 1e9 * least:
        return ""
    about = "" if by_beta[beta].exact else "about "
    # The detour of travellers who mind turns also counts what they pay for them.
    said = sweep[0].settings
    corners = ", not counting corners" if "none" not in said.get("turn_cost", said.get("preset", ["none"])) else ""
    return f"Trips are {about}{percent_text(cost / least - 1)} longer than by the most direct routes{corners}."


def _plan(scene: Scene) -> dict[str, list[int]]:
    marked, changes = marked_links(scene.result), scene.changes
    none = np.zeros_like(scene.absent)
    plan = {key: marked.get(key, none) & ~scene.absent for key in ("closed", "added", "cost")}
    way = changes.one_way if changes else none
    plan |= {"absent": scene.absent, "forwards": way > 0, "backwards": way < 0}
    nodes = changes.closed_nodes.tolist() if changes else []
    return {"nodes": nodes, **{name: np.flatnonzero(links).tolist() for name, links in plan.items()}}


class _Packer:
    def __init__(self, drawing: Drawing) -> None:
        self.content = bytearray()
        #: Each hover text once, with its number.
        self.readings: dict[str, int] = {}
        self._origin = drawing.low
        self.step = float((drawing.high - drawing.low).max()) / _GRID

    def array(self, values: ArrayLike, kind: str) -> list[Any]:
        """Where the script finds it: [type, first byte, length]."""
        array = np.asarray(values).astype(f"<{kind}")
        self.content += bytes(-len(self.content) % 8)
        place = [kind, len(self.content), array.size]
        self.content += array.tobytes()
        return place

    def on_grid(self, points: Floats) -> Floats:
        return np.asarray(np.rint((points - self._origin) / self.step))

    def points(self, points: Floats) -> list[Any]:
        """Steps from each point to the next, which compress well."""
        return self.array(np.diff(self.on_grid(points), axis=0, prepend=0.0), "f8")

    def lines(self, lines: Shapes) -> dict[str, Any]:
        return {"offsets": self.array(lines.offsets, "u4"), "points": self.points(lines.points)}

    def layer(self, scene: Scene, layer: Layer) -> dict[str, Any]:
        coloured = np.isfinite(layer.place)
        levels = np.where(coloured, np.rint(layer.place * (_LEVELS - 1)), _UNCOLOURED).astype(np.int64)
        sizes = np.bincount(levels[coloured], minlength=_LEVELS)
        emphasis = np.bincount(levels[coloured], layer.emphasis[coloured], _LEVELS) / np.maximum(sizes, 1)
        readings = [self.readings.setdefault(text, len(self.readings)) for text in scene.result.readings(layer.links)]
        return {
            **{"links": layer.links, "stops": layer.stops, "ticks": layer.ticks},
            **{"title": layer.title, "note": layer.note, "emphasis": emphasis.round(3).tolist()},
            "levels": self.array(levels, "u1"),
            "unlike": None if layer.unlike is None else self.array(layer.unlike, "u1"),
            "readings": self.array(readings, "u2" if len(self.readings) < 2**16 else "u4"),
        }
