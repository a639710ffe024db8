"""The places that a report lists, numbered as on its map."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice

import numpy as np

from rspcore.analysis import CostEffect, Effect
from rspcore.arrays import Ints
from rspcore.counts.counts import Match
from rspcore.exports.landmarks import by_landmarks
from rspcore.exports.report.document import Cell
from rspcore.exports.scenes import Leader, ListedScene
from rspcore.exports.titles import ids_of, link_noun, place_noun
from rspcore.places.links import two_way_streets
from rspcore.results.quantity import capital
from rspcore.results.scores import Result, Scores
from rspcore.results.units import plain_number


@dataclass(frozen=True)
class Place:
    """`position` is that of a node or a link of the whole network."""

    number: int
    name: Cell
    figures: list[Cell]
    position: int
    is_link: bool


@dataclass(frozen=True)
class Listing:
    """`heads` are those of the names and of each figure."""

    heads: list[str]
    places: list[Place]


def movers(effect: Effect, numbers: Iterator[int], most: tuple[int, int]) -> list[Listing]:
    """Where a plan raises the figure most, and where it lowers it most, as the dashboard lists them."""
    network, links, found = effect.network, effect.quantity.has(True), []
    noun = capital(link_noun(network))
    heads = f"{noun}s that get busier", f"{noun}s that get quieter"
    if isinstance(effect, CostEffect):
        heads = "Trips get longer from", "Trips get shorter from"
    for gaining, head, top, tone in zip((True, False), heads, most, ("red", "blue"), strict=True):
        places = []
        moved = (Leader(str(name), "", k, members) for k, members, name in effect.moved(top, gaining=gaining))
        for name, _, k, *_ in by_landmarks(effect, moved, links):
            change, values = effect.street_change(k)
            figures = [Cell(effect.unit.bare(values)), Cell(change, tone=tone)]  # type: ignore[arg-type]
            places.append(Place(next(numbers), _name(name, effect, k, links), figures, k, links))
        found += (
            [Listing([head, capital(effect.unit.long_name) or "Before and after", "Change"], places)] if places else []
        )
    return found


def leaders(scene: ListedScene, links: bool, most: int) -> list[Listing]:
    result, kind, places = scene.result, "links" if links else "nodes", []
    prediction = result.prediction if isinstance(result, Scores) and links else None
    ends = prediction.spread.interval(result.values(True)) if prediction else ()
    for number, each in zip(count(1), islice(by_landmarks(result, scene.leaders(kind), links), most)):
        figures = [Cell(each.figure, each.detail, "strong")]
        if isinstance(result, Scores):
            figures = [Cell(result.unit.bare(result.reading(each.position, links)).removeprefix("on "), tone="strong")]
        if ends:
            figures.append(Cell(" to ".join(result.unit.number(end[each.position]) for end in ends)))
        position = int(scene.arcs(np.array([each.position]))[0]) if links else each.position
        name = _name(each.name, result, each.position, links)
        if links and (match := _count_on(scene, each.group)):
            name = replace(name, detail=f"Counted here: {plain_number(match.count, 6)}")
        places.append(Place(number, name, figures, position, links))
    one = place_noun(result.network, links)
    heads = [capital(one), *(["Estimate", "Likely range"] if ends else [""])]
    if isinstance(result, Scores) and result.unit.long_name:
        heads[1] = capital(", ".join(filter(None, [heads[1], result.unit.long_name])))
    return [Listing(heads, places)] if places else []


def _count_on(scene: ListedScene, links: Ints) -> Match | None:
    """A count of just the first of these links of the scene, from wall to wall, to set beside its figure."""
    if (counts := scene.result.computations[-1].matched) is None or scene.result.changes:
        return None
    of_link = np.arange(scene.whole.n_links) if scene.colours.each else two_way_streets(scene.whole).of_link
    arcs = set(np.flatnonzero(of_link == links[0]).tolist())
    return next((match for match in counts.used if set(match.links) == arcs), None)


def _name(name: str, result: Result, position: int, links: bool) -> Cell:
    return Cell(name, instead=ids_of(result.network, position, links))
