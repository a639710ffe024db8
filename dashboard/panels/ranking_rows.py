"""What the ranking lists: the nodes, the links with both directions together or apart, or whole streets."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dashboard.view import Item
from dashboard.work.names import names, noun, search
from dashboard.work.places import items_of, place_of
from rspcore import Scores
from rspcore.analysis import CostEffect, Effect
from rspcore.arrays import Floats, Ints, Mask
from rspcore.places.links import link_metres, two_way_streets
from rspcore.places.streets import plain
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

    return Listing(
        f"{noun(network, links)}s" if together or not (links and network.directed) else "directions",
        *ranked,
        scores,
        (result.before.values(links), scores) if isinstance(result, Effect) else None,
        lambda row: names(network, item(row), both_ways=together),
        lambda row: place_of(network, item(row)),
        row_of,
        lambda text: search(network, text, links=links)[positions],
        result.cut_off(links),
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
    )
