"""The maps that a file shows of each kind of result, and the places that it lists beside them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rspcore.analysis import Bottlenecks, Comparison, Critical, Effect
from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.places.layout import layout
from rspcore.results.maps.geometry import Drawing, View
from rspcore.results.maps.scene import Scene
from rspcore.results.quantity import capital
from rspcore.results.scores import Result
from rspcore.results.sweep import Sweep
from rspcore.results.tables import ranking
from rspcore.results.trip import Trip
from rspcore.results.wording import beta_phrase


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

    def __init__(self, result: Result, caption: str, layer: str, look: Look) -> None:
        super().__init__(result, layer, look.palette, look.scale, each=look.directions, side=look.side_by_side)
        self.caption = caption

    def heading(self, kind: str) -> str:
        """Of the `leaders`."""
        result, quantity = self.result, self.result.quantity
        if not result.signed:
            by = {"leading": f", at their {quantity.leading} link", "mean": ", on average", "sum": ", in all"}
            return quantity.leaders or capital(f"{quantity.leading} {kind}") + (
                by[quantity.over_street] if kind == "streets" else ""
            )
        what = "changes" if isinstance(result, Comparison) else quantity.moves()[0][1].lower()
        if result.subtracted and quantity.flow:
            return f"Largest {what}, by the flow that moves"
        return f"Largest {what}{',' if quantity.legend else ''} {quantity.caption(change=True).removeprefix('Change ')}"

    def leaders(self, kind: str) -> Iterator[Leader]:
        """The nodes, links or streets to list, best first."""
        result, quantity, links = self.result, self.result.quantity, kind != "nodes"
        if isinstance(result, Bottlenecks):
            for k, members in (result.links if links else result.nodes).members.items():
                yield Leader(self.name(k, links), result.reading(k, links), k, members)
            return
        if isinstance(result, Critical):
            for entry in result.leaders:
                figure, detail = result.figures(entry)
                yield Leader(result.name(entry), figure, int(entry.links[0]), entry.links, detail)
            return
        # Only a plan's changes are listed by street.
        ends = (
            [each.both_ways() for each in result.computations]
            if kind == "streets" and result.signed
            else [each.values(links) for each in result.subtracted]
        )
        for name, value, rank, k, group in self._streets(ends) if kind == "streets" else self._places(links):
            if isinstance(result, Effect) and kind == "streets":
                figure, detail = result.street_change(k)
            elif ends:
                figure, detail = quantity.change(*(float(values[k]) for values in ends))
            elif result.signed:
                figure, detail = quantity.unit.change(value, short=True), ""
            else:
                figure, detail = f"#{rank:,} · {quantity.unit.number(value)}", ""
            yield Leader(name, figure, k, group, detail)

    def _worth_listing(self, values: Floats, shown: Mask) -> tuple[list[int], Ints]:
        """Their positions in order, and all ranks."""
        quantity, signed = self.result.quantity, self.result.signed
        size = np.abs(values) if isinstance(self.result, Comparison) else quantity.harm(values)
        order, rank = ranking(size if signed else quantity.merit(values), shown & ~np.isnan(values))
        worth = size > 0 if signed else (values != 0) | quantity.lowest_first
        return order[worth[order]].tolist(), rank

    def _places(self, links: bool) -> Iterator[tuple[str, float, int, int, Ints]]:
        values = self.result.values(links)
        order, rank = self._worth_listing(values, self.result.coloured(links))
        for k in order:
            yield self.name(k, links), values[k], rank[k], k, np.array([k])

    def _streets(self, ends: Sequence[Floats]) -> Iterator[tuple[str, float, int, int, Ints]]:
        table, quantity = self.result.street_table(), self.result.quantity
        values = np.array(table.column("change" if self.result.signed else quantity.column), np.float64)
        assert table.groups is not None
        moved = np.nan_to_num(quantity.harm(ends[1] - ends[0])) if ends else None
        for k in self._worth_listing(values, np.ones(len(values), bool))[0]:
            (rank, label), group = table.rows[k][:2], table.groups[k]
            block = table.positions[k] if moved is None else int(group[moved[group].argmax()])
            yield str(label), values[k], int(rank or 0), block, group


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
    return Drawing(contents.network, look.view or _trip_view(contents.result))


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
