"""What the map of a result shows, whatever draws it: a level for each node and link, the plan's marks, the legend."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.network import Network
from rspcore.places.links import two_way_streets
from rspcore.results.colours import DEFAULT_PALETTE, Scale
from rspcore.results.legend import colouring
from rspcore.results.mapped import Mapped
from rspcore.results.maps.style import BANDS, GREY, KEYS, map_style
from rspcore.results.wording import drawn_name, place_name

R = TypeVar("R", bound=Mapped)


def as_streets(result: R) -> R:
    """With the two arcs of each two-way street as one link."""
    return result if two_way_streets(result.network).network is None else result.two_way()


def levels(place: Floats) -> Ints:
    return np.where(np.isnan(place), GREY, np.maximum(np.rint(255 * place), 1)).astype(np.int64)


@dataclass(eq=False)
class Colours:
    """A level for each node and link of a network, of which the `layer` is coloured: "nodes", "links" or "both".

    `plan` holds positions. A two-way street is drawn, and named there, by its first arc, unless `each` is drawn.
    """

    style: dict[str, Any]
    layer: str
    nodes: Ints
    links: Ints
    each: bool = False
    unlike: Mask | None = None
    plan: dict[str, list[Any]] = field(default_factory=dict)


def node_colours(network: Network, place: Floats, style: dict[str, Any]) -> Colours:
    return Colours(style, "nodes", levels(place), np.full(network.n_links, GREY))


class Scene:
    """`result` is as it is drawn, so on two-way streets unless `each` way is; `whole` has all the arcs.

    A `side` is one of two, and lacks the links that only the other's plan adds. Maps of changes share a
    scale if each is given the `reach` of the largest.
    """

    def __init__(
        self,
        result: Mapped,
        layer: str,
        palette: str = DEFAULT_PALETTE,
        scale: Scale = "value",
        *,
        each: bool = False,
        side: bool = False,
        reach: float = 0.0,
    ) -> None:
        streets, whole = as_streets(result), result.network
        self.result, self.whole = result if each else streets, whole
        #: What is coloured: the `layer`, as far as it has values.
        self.kinds = [layer] if layer in result.quantity.places else list(result.quantity.places)
        layer = self.kinds[0] if len(self.kinds) == 1 else "both"
        scale = result.quantity.scale or scale
        self.legends = {kind: colouring(self.result, kind == "links", scale, reach) for kind in ("nodes", "links")}
        even = scale != "value"
        style = map_style(palette, layer, signed=result.signed, even=even, sparse=result.quantity.sparse)
        nodes, links = (self._levels(kind, scale) for kind in ("nodes", "links"))
        self._low = "links" in self.kinds and self._greys_the_lowest(palette, scale)
        if self._low:
            links[np.array(style["bandOf"])[links] == 0] = GREY
        faint = self._low or ("links" in self.kinds and result.quantity.fading and GREY in links)
        if self.result is not result:
            links = links[two_way_streets(whole).of_link]
        unlike = result.unlike() if "links" in self.kinds else None
        plan = _plan(result, streets, each=each, side=side) | result.passing_marks()
        self.colours = Colours(style, layer, nodes, links, each and whole.directed, unlike, plan)
        held = {"low": faint, "margin": not whole.ranked(True).all(), "left_out": bool(whole.backdrop)}
        held |= {"unlike": unlike is not None}
        held |= {"closed": bool(plan.get("closed") or plan.get("closedNodes"))}
        #: Which of `KEYS` the legend needs.
        self.keys = [name for name in KEYS if held.get(name, plan.get(name))]

    def name(self, position: int, links: bool) -> str:
        if self.result.quantity.sparse:
            return place_name(self.result.network, position, links, exact=True)
        return drawn_name(self.result.network, self.whole, position, links)

    def arcs(self, links: Ints) -> Ints:
        """Where links of the `result` are in the `whole`."""
        return links if self.result.network is self.whole else two_way_streets(self.whole).first[links]

    def bar(self, kind: str) -> list[str]:
        """The legend's colours, as the map has them. The first and the last band are half as long as the others."""
        *bands, grey = self.colours.style["bands"]
        if kind == "nodes":
            return [band["fill"] for band in bands]
        return [band["colour"] for band in (grey if self._low else bands[0], *bands[1:])]

    def _levels(self, kind: str, scale: Scale) -> Ints:
        found = levels(self.legends[kind].place)
        if self.result.quantity.fading:
            # Where a trip all but never goes, the streets stay grey.
            values = self.result.values(kind == "links")
            found[values <= (1e-3 if scale == "value" else 1e-6) * values.max(initial=0.0)] = GREY
        return found

    def _greys_the_lowest(self, palette: str, scale: Scale) -> bool:
        """The palest colour vanishes into the ground, so it turns grey, but only where it does mean "hardly used"."""
        result = self.result
        if result.signed or not result.quantity.flow or palette != "heat" or scale == "rank":
            return False
        values = result.values(True)[result.coloured(True)]
        return bool(len(values) and values.min() < values.max() / (2 * BANDS))


def _plan(result: Mapped, streets: Mapped, *, each: bool, side: bool) -> dict[str, list[Any]]:
    """Positions of links, and of `closedNodes`. Each of `one_way` comes with the way that is left, 1 or −1."""
    network = result.network
    arcs, changes, first = result.changes, streets.changes, two_way_streets(network).first
    new = np.arange(network.n_links) >= (network.original or network).n_links
    absent = new & side & (True if arcs is None else ~arcs.added)
    if arcs is None or changes is None:
        return {"absent": np.flatnonzero(absent).tolist()}
    there = ~absent[first]
    closed, kept, one_way = first[there & changes.closed], there & ~changes.closed, there & (changes.one_way != 0)
    at_closed_node = np.isin([network.source[closed], network.target[closed]], arcs.closed_nodes).any(axis=0)
    return {
        "absent": np.flatnonzero(absent).tolist(),
        "closed": (np.flatnonzero(arcs.closed & ~absent) if each else closed).tolist(),
        "crossed": closed[~at_closed_node].tolist(),
        "closedNodes": arcs.closed_nodes.tolist(),
        "one_way": np.column_stack([first, changes.one_way])[one_way].tolist(),
        "added": first[kept & changes.added].tolist(),
        "cut_off": first[kept & streets.cut_off(True)].tolist(),
        "cost": first[kept & (changes.factor != 1)].tolist(),
    }
