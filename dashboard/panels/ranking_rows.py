"""What the ranking lists: the nodes, the links with both directions together or apart, or whole streets."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dashboard.view import Item
from dashboard.work.names import names, noun, search, sorting_names
from dashboard.work.places import items_of, place_of
from rspcore import Scores
from rspcore.analysis import CostEffect, Effect
from rspcore.arrays import Floats, Ints, Mask
from rspcore.places.links import link_metres, two_way_streets
from rspcore.places.naming import name_of
from rspcore.places.streets import plain
from rspcore.results.stretches import ByRoad
from rspcore.results.units import plain_number


@dataclass(frozen=True)
class Listing:
    """Rows by number. `order` has those that are ranked, best first; `flows` are before and after a plan."""

    noun: str
    order: Ints
    rank: Ints
    scores: Floats
    flows: tuple[Floats, Floats] | None
    names: Callable[[int], tuple[str, str]]
    place: Callable[[int], str]
    row_of: Callable[[str], int | None]
    search: Callable[[str], Mask]
    cut_off: Mask
    #: What the rows are sorted by as names.
    keys: Callable[[], Sequence[str]]
    #: A heading and a smaller line for some rows of one road, led by the first.
    lines: Callable[[Ints], tuple[str, str]]
    #: The rows in an order, road by road, given the values that tell a stretch. Streets are whole already.
    by_road: Callable[[Ints, Floats], ByRoad] | None = None

    @property
    def change(self) -> Floats | None:
        return None if self.flows is None else self.flows[1] - self.flows[0]


def listing_of(result: Scores | Effect, rows: str, *, together: bool) -> Listing:
    return _streets(result) if rows == "streets" else _items(result, rows == "links", together and rows == "links")


def _items(whole: Scores | Effect, links: bool, together: bool) -> Listing:
    whole.quantity.check(links)
    network, result = whole.network, whole.two_way() if together else whole
    scores = (result.after if isinstance(result, Effect) else result).values(links)
    ranked = result.quantity.ranking(scores, result.listed(links))
    if isinstance(result, CostEffect):
        ranked = result.ranking(links)
    positions = row_at = np.arange(len(scores))
    if together:
        positions, _, row_at, _ = two_way_streets(network)

    def item(row: int) -> Item:
        return Item(links, int(positions[row]))

    def row_of(place: str) -> int | None:
        found = [] if place.startswith("street:") else items_of(network, place)
        return int(row_at[found[0].position]) if found and found[0].is_link == links else None

    def lines(rows: Ints) -> tuple[str, str]:
        name = name_of(result.network, rows, links)
        return (names(network, item(rows[0]), both_ways=together)[0], "") if " → " in str(name) else name.lines

    return Listing(
        f"{noun(network, links)}s" if together or not (links and network.directed) else "directions",
        *ranked,
        scores,
        (result.before.values(links), scores) if isinstance(result, Effect) else None,
        lambda row: names(network, item(row), both_ways=together),
        lambda row: place_of(network, item(row)),
        row_of,
        lambda text: search(network, text, links=links, nearby=True)[positions],
        result.cut_off(links),
        lambda: sorting_names(result.network, links),
        lines,
        lambda order, values: ByRoad(result.network, order, links, values),
    )


def _streets(result: Scores | Effect) -> Listing:
    table = result.street_table()
    column = {name: table.column(name) for name in table.columns}
    places = [f"street:{label}" for label in column["label"]]
    unit = " m" if link_metres(result.network) is not None else ""
    means = np.array(column.get("mean", column[result.quantity.column]), np.float64)
    ends = ("changed_before", "changed_after") if "changed_before" in column else ("before", result.quantity.column)

    def called(row: int) -> tuple[str, str]:
        length, mean = plain_number(column["length"][row]), result.unit.amount(means[row])
        return column["label"][row], f"{length}{unit} long; mean by length {mean}"

    def found(text: str) -> Mask:
        return np.array([all(word in plain(label) for word in plain(text).split()) for label in column["label"]], bool)

    return Listing(
        "named streets",
        np.arange(len(places)),
        np.array(column["rank"], np.int64),
        np.array(column[result.quantity.column], np.float64),
        (np.array(column[ends[0]], float), np.array(column[ends[1]], float)) if "change" in column else None,
        called,
        places.__getitem__,
        lambda place: places.index(place) if place in places else None,
        found,
        np.array(column.get("cut_off", [0] * len(places)), bool),
        lambda: [label.casefold() for label in column["label"]],
        lambda rows: (column["label"][rows[0]], ""),
    )


class Row(NamedTuple):
    """A line of the table. It is called after its `stretch`, has `more` on its road, or stands `under` another."""

    row: int
    stretch: Ints
    more: int = 0
    under: bool = False


class Page:
    """The rows that match a search, sorted by a column. Unless `each` is wanted, a road has one, which unfolds."""

    def __init__(self, listing: Listing, text: str, column: str, direction: str, *, each: bool) -> None:
        order, change = listing.order, listing.change if column == "change" else None
        self._by_road, self._lines, self._change = None, listing.lines, change
        if text.strip():
            order = order[listing.search(text)[order]]
        elif listing.by_road is not None:
            if change is None:
                by_road = listing.by_road(order, listing.scores)
            else:
                by_road = listing.by_road(order[np.argsort(-np.abs(change[order]), kind="stable")], change)
            self._by_road = by_road if len(by_road.firsts) < len(order) else None
        #: Whether some road has several rows, and whether those are shown as one.
        self.foldable, self.folded = self._by_road is not None, self._by_road is not None and not each
        if self._by_road is not None and self.folded:
            order = self._by_road.firsts
        if column == "name":
            order = np.array(sorted(order.tolist(), key=listing.keys().__getitem__), np.int64)
        elif change is not None:
            order = order[np.argsort(-change[order], kind="stable")]
        self.order = order[::-1] if (direction == "desc") != (column in ("score", "change")) else order

    def rows(self, count: int, unfolded: Collection[int | None], wanted: int | None) -> list[Row]:
        """The first so many. The `wanted` one is there in any case: under its road, or else at the end."""
        firsts, rows = self.order[:count].tolist(), []
        if self._by_road is None or not self.folded:
            rows = [Row(first, np.array([first])) for first in firsts]
        else:
            for stretch, (first, *others) in self._roads(self._by_road, firsts):
                alone = self._by_road.links and first in unfolded
                rows.append(Row(first, np.array([first]) if alone else stretch, len(others)))
                rows += [Row(k, np.array([k]), under=True) for k in others if first in unfolded or k == wanted]
        if wanted is not None and all(each.row != wanted for each in rows):
            rows.append(Row(wanted, np.array([wanted])))
        return rows

    def _roads(self, by_road: ByRoad, firsts: list[int]) -> Iterable[tuple[Ints, list[int]]]:
        """What each is called after, and all its rows. Paths that would read alike, being near one place, are one."""
        found: dict[object, tuple[Ints, list[int]]] = {}
        for first in firsts:
            # A junction's others only tell which of its streets comes first.
            stretch = by_road.alike(first) if by_road.links else by_road.with_it(first)
            name, where = self._lines(stretch)
            said = (name, where, self._change is not None and self._change[first] < 0) if where else first
            found.setdefault(said, (stretch, []))[1].extend(by_road.with_it(first).tolist())
        return found.values()
