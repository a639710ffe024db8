"""What the map of each kind of result shows: its colours, its legend and the places that it names."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rspcore.analysis import Bottlenecks, Comparison, Critical
from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.network import Network
from rspcore.plans import Changes
from rspcore.results import colours
from rspcore.results.colours import Ticks
from rspcore.results.legend import colouring, keys_of, marked_links
from rspcore.results.quantity import capital
from rspcore.results.result import Result
from rspcore.results.scores import Trip
from rspcore.results.sweep import Sweep
from rspcore.results.tables import ranking
from rspcore.results.wording import beta_phrase, drawn_name, place_name


@dataclass(frozen=True, eq=False)
class Layer:
    """The colour of each node, or of each link: its place from 0 to 1 among `stops`, or NaN for none.

    `emphasis`, also from 0 to 1, sets how large each is drawn and which lies on top. The rest is its legend.
    """

    links: bool
    stops: Sequence[str]
    place: Floats
    emphasis: Floats
    ticks: Ticks | tuple[()] = ()
    title: str = ""
    note: str = ""
    #: The links that are drawn dotted.
    unlike: Mask | None = None


class Leader(NamedTuple):
    """A row of the list beside a map. It points at `position`, and stands for all the nodes or links in `group`."""

    name: str
    figure: str
    position: int
    group: Ints
    detail: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """One map. `result` is as it is drawn, so on two-way streets unless each direction is asked for.

    `whole` is the network before they were paired. `absent` links belong to the plan on the other side.
    """

    result: Result
    whole: Network
    caption: str
    layers: Sequence[Layer]
    changes: Changes | None
    absent: Mask
    keys: Sequence[str]
    dark: bool

    def name(self, position: int, links: bool) -> str:
        if self.result.quantity.sparse:
            return place_name(self.result.network, position, links, exact=True)
        return drawn_name(self.result.network, self.whole, position, links)

    def heading(self, kind: str) -> str:
        """Of the `leaders`."""
        result, quantity = self.result, self.result.quantity
        if not result.signed:
            by = {"leading": f", at their {quantity.leading} block", "mean": ", on average", "sum": ", in all"}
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
        ends = [each.both_ways() if kind == "streets" else each.values(links) for each in result.subtracted]
        for name, value, rank, k, group in self._streets(ends) if kind == "streets" else self._places(links):
            if ends:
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


def scenes(contents: Contents, look: Look) -> list[Scene]:
    """One scene, or one for each β of a sweep, or the two sides of a comparison."""
    result = contents.result if look.directions else contents.result.two_way()
    kinds = (
        [links for links in (True, False) if result.quantity.has(links)]
        if look.both
        else [contents.kinds[0] != "nodes"]
    )

    def scene(shown: Result, caption: str, absent: Mask) -> Scene:
        changes = shown.changes and replace(shown.changes, closed=shown.changes.closed & ~absent)
        layers = [layer(shown, links, look) for links in kinds]
        greyed = isinstance(shown, Trip) and kinds[0]
        return Scene(
            result=shown,
            whole=contents.network,
            caption=caption,
            layers=layers,
            changes=changes,
            absent=absent,
            keys=(["low"] if greyed else []) + keys_of(result),
            dark=look.palette == "glow" and not shown.signed,
        )

    none = np.zeros(result.network.n_links, bool)
    if look.side_by_side:
        if not isinstance(result, Comparison):
            raise InputError("Only a comparison has two sides; leave out side by side.")
        added = [each.changes.added if each.changes else none for each in result.computations]
        sides = zip("AB", result.computations, result.sides(), added, added[::-1], strict=True)
        return [scene(each, f"{letter}: {text}", theirs & ~ours) for letter, each, text, ours, theirs in sides]
    if isinstance(result, Sweep):
        return [scene(each, beta_phrase(each.network, each.beta), none) for each in result.computations]
    return [scene(result, result.title(), none)]


def layer(result: Result, links: bool, look: Look) -> Layer:
    stops = colours.palette_stops(look.palette)
    shown = colouring(result, links, look.scale)
    place, emphasis = shown.place, shown.place if look.scale == "value" else shown.place**3
    if result.signed:
        stops, emphasis = colours.DIVERGING, np.abs(2 * place - 1) ** 1.5
    elif result.quantity.sparse:
        # The palest stops would vanish among the grey streets.
        stops, emphasis = stops[2:], 0.5 + 0.5 * place
    elif isinstance(result, Trip):
        # Where a trip all but never goes, the streets stay grey.
        values = result.values(links)
        place = np.where(values > (1e-3 if look.scale == "value" else 1e-6) * values.max(initial=0.0), place, np.nan)
    unlike = marked_links(result).get("unlike") if links else None
    return Layer(links, stops, place, np.nan_to_num(emphasis), shown.ticks, shown.title, shown.note, unlike)
