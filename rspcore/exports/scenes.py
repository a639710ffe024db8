"""What the map of each kind of result shows: its colours, its legend and the places that it names."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rspcore.analysis import Bottlenecks, Comparison, Critical, Effect
from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.network import Network
from rspcore.plans import Changes
from rspcore.results import colours
from rspcore.results.change import own_change
from rspcore.results.colours import Ticks
from rspcore.results.legend import colouring, keys_of, marked_links
from rspcore.results.result import Result
from rspcore.results.scores import Scores, Trip
from rspcore.results.sweep import Sweep
from rspcore.results.tables import best_first, ranking
from rspcore.results.wording import beta_phrase, drawn_name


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
        if isinstance(self.result, Bottlenecks):
            return self.result.name(position, links)
        return drawn_name(self.result.network, self.whole, position, links)

    def heading(self, kind: str) -> str:
        """Of the `leaders`."""
        if self.result.quantity.leaders:
            return self.result.quantity.leaders
        if not self.result.signed:
            return "Busiest streets, at their busiest block" if kind == "streets" else f"Busiest {kind}"
        what = "changes" if isinstance(self.result, Comparison) else "gains"
        if self._plans():
            return f"Largest {what}, by the flow that moves"
        return f"Largest {what}, {self.result.unit.caption(change=True).removeprefix('Change ')}"

    def _plans(self) -> Sequence[Scores]:
        """The scores before and after, if the map shows what a plan changes."""
        if isinstance(self.result, Comparison):
            return self.result.ends if self.result.of_plans else ()
        return self.result.computations if isinstance(self.result, Effect) else ()

    def leaders(self, kind: str) -> Iterator[Leader]:
        """The nodes, links or streets to list, best first."""
        result, unit, links = self.result, self.result.unit, kind != "nodes"
        if isinstance(result, Bottlenecks):
            for k, members in (result.links if links else result.nodes).members.items():
                yield Leader(self.name(k, links), result.reading(k, links), k, members)
            return
        if isinstance(result, Critical):
            for entry in result.leaders:
                figure, detail = result.figures(entry)
                yield Leader(result.name(entry), figure, int(entry.links[0]), entry.links, detail)
            return
        for name, value, rank, k, group in self._streets() if kind == "streets" else self._places(links):
            if isinstance(result, Effect) and kind == "streets":
                figure, detail = result.street_change(k)
            elif plans := self._plans():
                figure, detail = own_change(unit, *(float(scores.values(links)[k]) for scores in plans))
            else:
                figure = unit.change(value, short=True) if result.signed else f"#{rank:,} · {unit.number(value)}"
                detail = ""
            yield Leader(name, figure, k, group, detail)

    def _places(self, links: bool) -> Iterator[tuple[str, float, int, int, Ints]]:
        values = self.result.values(links)
        size = np.abs(values) if isinstance(self.result, Comparison) else values
        order, rank = ranking(size, self.result.coloured(links))
        for k in order[size[order] > 0].tolist():
            yield self.name(k, links), values[k], rank[k], k, np.array([k])

    def _streets(self) -> Iterator[tuple[str, float, int, int, Ints]]:
        table = self.result.street_table()
        values = np.array([row[table.columns.index("change" if self.result.signed else "score")] for row in table.rows])
        assert table.groups is not None
        flows = [scores.both_ways() for scores in self._plans()]
        moved = flows[1] - flows[0] if flows else None
        for k in best_first(values)[: np.count_nonzero(values > 0)].tolist():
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
    kinds = [True, False] if look.both else [contents.kinds[0] != "nodes"]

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
    shown = colouring(result, links, "log" if isinstance(result, Bottlenecks) else look.scale)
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
