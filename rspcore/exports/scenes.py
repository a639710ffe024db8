"""The maps that a file shows of each kind of result, and the places that it lists beside them."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rspcore.analysis import Bottlenecks, Comparison, Critical, Effect
from rspcore.arrays import Floats, Ints, Mask
from rspcore.counts.proposing import Proposal
from rspcore.errors import InputError
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.places.layout import layout
from rspcore.results.maps.geometry import Drawing, View
from rspcore.results.maps.scene import Scene
from rspcore.results.quantity import capital
from rspcore.results.scores import Result
from rspcore.results.stretches import stretches
from rspcore.results.sweep import Sweep
from rspcore.results.tables import best_among, ranking
from rspcore.results.trip import Trip
from rspcore.results.wording import beta_phrase

#: Where a trip goes less often than this, its map is grey.
_FADED = 1e-3


class Leader(NamedTuple):
    """A row of the list beside a map. It points at `position`, and stands for all the nodes or links in `group`."""

    name: str
    figure: str
    position: int
    group: Ints
    detail: str = ""


class ListedScene(Scene):
    """A scene with a caption, and its leading places."""

    result: Result

    def __init__(self, result: Result, caption: str, layer: str, look: Look, reach: float = 0.0) -> None:
        each, side = look.directions, look.side_by_side
        super().__init__(result, layer, look.palette, look.scale, each=each, side=side, reach=reach)
        self.caption = caption

    def heading(self, kind: str) -> str:
        """Of the `leaders`."""
        result, quantity = self.result, self.result.quantity
        if not result.signed:
            by = {"leading": f", at their {quantity.leading} link", "mean": ", on average", "sum": ", in all"}
            how = by[quantity.over_street] if kind == "streets" else ""
            return quantity.leaders or capital(f"{quantity.leading} {kind}{how}")
        what = "changes" if isinstance(result, Comparison) else quantity.moves()[0][1].lower()
        if result.subtracted and quantity.flow:
            unit = f", in {quantity.unit.long_name}" if quantity.unit.long_name else ""
            return f"Largest {what}, by the flow that moves{unit}"
        return f"Largest {what}{',' if quantity.legend else ''} {quantity.caption(change=True).removeprefix('Change ')}"

    def leaders(self, kind: str) -> Iterator[Leader]:
        """The nodes, links or streets to list, best first."""
        result, quantity, links = self.result, self.result.quantity, kind != "nodes"
        if isinstance(result, Bottlenecks):
            for k, members in (result.links if links else result.nodes).members.items():
                yield Leader(self.name(k, links), result.reading(k, links), k, members)
        elif isinstance(result, Critical):
            for entry in result.by_road():
                figure, detail = result.figures(entry)
                yield Leader(result.name(entry), figure, int(entry.links[0]), entry.links, detail)
        elif kind == "streets":
            yield from self._streets()
        else:
            values, ends = result.values(links), [each.values(links) for each in result.subtracted]
            order, figure_of = self._worth_listing(values, result.coloured(links))
            if quantity.fading:
                order = order[values[order] > _FADED * np.nanmax(values, initial=0.0)]
            # Two sites to count may well be on one road.
            apart = isinstance(result, Proposal)
            alone = ((k, np.array([k]), f"{self.name(k, links)}, site {n}") for n, k in enumerate(order.tolist(), 1))
            for k, members, name in alone if apart else stretches(result.network, order, links, values):
                figure, detail = quantity.change(*(float(each[k]) for each in ends)) if ends else (figure_of(k), "")
                yield Leader(str(name), figure, k, members, quantity.unit.bare(detail))

    def _worth_listing(self, values: Floats, shown: Mask) -> tuple[Ints, Callable[[int], str]]:
        """Their positions in order, and the figure for a position."""
        quantity, unit, signed = self.result.quantity, self.result.unit, self.result.signed
        size = np.abs(values) if isinstance(self.result, Comparison) else quantity.harm(values)
        order, rank = ranking(size if signed else quantity.merit(values), shown & ~np.isnan(values))

        def figure(k: int) -> str:
            return unit.change(values[k], short=True) if signed else f"#{rank[k]:,} · {unit.number(values[k])}"

        return order[(size > 0 if signed else (values != 0) | quantity.lowest_first)[order]], figure

    def _streets(self) -> Iterator[Leader]:
        result, table, quantity = self.result, self.result.street_table(), self.result.quantity
        values = np.array(table.column("change" if result.signed else quantity.column), np.float64)
        ends = [each.both_ways() for each in result.computations]
        moved = np.nan_to_num(quantity.harm(ends[-1] - ends[0]))
        assert table.groups is not None
        order, figure_of = self._worth_listing(values, np.ones(len(values), bool))
        for k in order.tolist():
            link, group, figure, detail = table.positions[k], table.groups[k], figure_of(k), ""
            if isinstance(result, Effect):
                link = int(best_among(group, moved)[0])
                figure, detail = result.street_change(link)
            yield Leader(str(table.rows[k][1]), figure, link, group, quantity.unit.bare(detail))


def each_name_once(leaders: Iterable[Leader]) -> Iterator[Leader]:
    """Or one road would be the whole list."""
    seen = set()
    for leader in leaders:
        if leader.name not in seen:
            seen.add(leader.name)
            yield leader


def scenes(contents: Contents, look: Look) -> list[ListedScene]:
    """One scene, or one for each β of a sweep, or the two sides of a comparison."""
    result, layer = contents.result, "both" if look.both else "nodes" if contents.kinds[0] == "nodes" else "links"
    if look.side_by_side:
        if not isinstance(result, Comparison):
            raise InputError("Only a comparison has two sides; leave out side by side.")
        sides = zip("AB", result.computations, result.sides(), strict=True)
        return [ListedScene(each, f"{letter}: {text}", layer, look) for letter, each, text in sides]
    if isinstance(result, Sweep):
        return [ListedScene(each, beta_phrase(each.network, each.beta), layer, look) for each in result.computations]
    return [ListedScene(result, result.title(), layer, look)]


def drawing_of(contents: Contents, look: Look) -> Drawing:
    return Drawing(contents.network, chosen_view(contents.result, look))


def chosen_view(result: Result, look: Look) -> View | None:
    return look.view or _trip_view(result)


def trip_ends(result: Result) -> list[int]:
    """The positions of the origin and the destination, if it is a trip."""
    ends = (result.origin, result.destination) if isinstance(result, Trip) else ()
    return [result.network.position_of(node) for node in ends]


def _trip_view(result: Result) -> View | None:
    """A frame round the places where a trip goes, which in a large city would otherwise be a speck."""
    if not isinstance(result, Trip) or not result.network.geographic:
        return None
    points = layout(result.network)
    used = np.concatenate([points[trip_ends(result)], points[result.nodes > 0.01 * result.nodes.max()]])
    margin = 0.25 * np.ptp(used, axis=0).max()
    if not 0 < 2 * np.ptp(used, axis=0).max() < np.ptp(points, axis=0).max():
        return None
    (west, south), (east, north) = used.min(axis=0) - margin, used.max(axis=0) + margin
    return west, south, east, north
