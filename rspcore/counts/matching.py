"""Which links each count is a count of."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.finding import find_links, link_text, links_between
from rspcore.places.layout import link_shapes
from rspcore.readers.tables.nodes import find_ids
from rspcore.report import counted
from rspcore.settings import text_of

if TYPE_CHECKING:
    from rspcore.readers.travel.counts import CountRows

#: How a count that is used was matched, and why another is left out.
USED = {
    "ids": "by the ids of their ends",
    "nearest": "to the nearest street",
    "gate": "to the streets that they cross",
    "along": "to the street that they run along",
    "corrected": "by your correction",
}
LEFT_OUT = {
    "far": "Too far from a street",
    "unknown": "Not a link of the network",
    "ambiguous": "Ambiguous",
    "repeated": "Repeated",
    "margin": "In the margin, where flows are too low",
    "blank": "Without a count",
    "removed": "Left out by your correction",
    "added": "Added to the count in the other direction",
}
_MOST_LISTED = 12


class Found(NamedTuple):
    how: str
    links: tuple[int, ...]
    detail: str = ""


@dataclass(frozen=True)
class Match:
    """One row of the counts. `number` starts at 1, `how` is a key of USED or LEFT_OUT, and `shape` is in lon/lat.

    `links` are what it was matched to or, if it is left out, what it might have been.
    """

    number: int
    name: str
    site: str
    count: float
    how: str
    links: tuple[int, ...]
    detail: str
    shape: Any

    @property
    def used(self) -> bool:
        return self.how in USED

    def __str__(self) -> str:
        return f"count {self.number}" + f" ({self.name})" * bool(self.name) + f": {self.detail}" * bool(self.detail)


@dataclass(frozen=True, eq=False)
class Counts:
    """Every row and what became of it. The arrays have an entry for each of the `used` ones."""

    network: Network
    matches: tuple[Match, ...]
    column: str
    simulated: bool
    notes: tuple[str, ...]

    @cached_property
    def used(self) -> list[Match]:
        return [match for match in self.matches if match.used]

    @cached_property
    def values(self) -> Floats:
        return np.array([match.count for match in self.used])

    @cached_property
    def cover(self) -> Any:
        """A sparse array of counts by links: times the links' flows, it gives what each count would be."""
        starts = np.cumsum([0, *(len(match.links) for match in self.used)])
        links = np.array([link for match in self.used for link in match.links], np.int64)
        return sp.csr_array((np.ones(len(links)), links, starts), shape=(len(self.used), self.network.n_links))

    @cached_property
    def sites(self) -> Ints:
        """Counts stay together if they name one site, or lie between the same two nodes in either direction."""
        network, rows = self.network, np.arange(len(self.used))
        ends = np.sort([network.source, network.target], axis=0)[:, self.cover.indices]
        block = np.unique(ends[0] * network.n_nodes + ends[1], return_inverse=True)[1]
        named = np.flatnonzero([bool(match.site) for match in self.used])
        site = np.unique([self.used[k].site for k in named.tolist()], return_inverse=True)[1].astype(np.int64)
        tails = np.concatenate([np.repeat(rows, np.diff(self.cover.indptr)), named])
        heads = len(rows) + np.concatenate([block, len(block) + site])
        graph = sp.coo_array((np.ones(len(tails)), (tails, heads)), shape=(heads.max(initial=0) + 1,) * 2)
        return np.unique(connected_components(graph, directed=False)[1][rows], return_inverse=True)[1]

    @cached_property
    def places(self) -> Floats:
        """Where each count lies, in the coordinates of the network's layout."""
        shapes = link_shapes(self.network)
        return np.array([shapes[match.links[0]].mean(axis=0) for match in self.used])

    def by_link(self, predicted: Floats) -> tuple[Floats, Floats]:
        """Each link's count and its share of the count that covers it; NaN for none, and the mean of several."""
        links, row = self.cover.indices, np.repeat(np.arange(len(self.used)), np.diff(self.cover.indptr))
        total = (self.cover @ predicted)[row]
        share = np.divide(predicted[links], total, 1 / np.diff(self.cover.indptr)[row], where=total > 0)
        times = np.bincount(links, minlength=len(predicted)).astype(np.float64)
        times[times == 0] = np.nan
        count, share = (np.bincount(links, each, len(predicted)) / times for each in (share * self.values[row], share))
        return count, share

    def summary(self) -> list[str]:
        """How the counts were matched, and each that was left out."""
        ways = [f"{n:,} {words}" for how, words in USED.items() if (n := sum(m.how == how for m in self.matches))]
        what = f"{'simulated ' * self.simulated}count"
        lines = [f"Matched {len(self.used):,} of {counted(len(self.matches), what)}: {', '.join(ways) or 'none'}."]
        groups = {title: [m for m in self.matches if m.how == how] for how, title in LEFT_OUT.items()}
        groups["Repeated with another count, and kept"] = [m for m in self.used if m.detail.startswith("same place")]
        for title, matches in groups.items():
            if matches:
                more = f"; and {len(matches) - _MOST_LISTED:,} more" * (len(matches) > _MOST_LISTED)
                lines.append(f"{title} ({len(matches):,}): {'; '.join(map(str, matches[:_MOST_LISTED]))}{more}.")
        return [*self.notes, *lines]


def match_counts(network: Network, rows: "CountRows", corrections: Iterable[Hashable] = ()) -> Counts:
    """Nothing is guessed: a count that could belong to either of two streets is left out until it is corrected."""
    # Ids serve where they are the network's; a layer of points may have columns of that name for other reasons.
    nodes = find_ids(network, [end for ends in rows.ends or () for end in ends])
    known, pairs = len(nodes) - nodes.count(None), list(zip(nodes[::2], nodes[1::2], strict=True))
    by_ids = rows.ends is not None and (rows.shapes is None or known > len(rows.ends))
    if rows.ends is not None and by_ids:
        found = [_by_ids(network, ends, *pair) for ends, pair in zip(rows.ends, pairs, strict=True)]
        if not known:
            raise InputError(
                f"None of the counts' ids, such as {rows.ends[0][0]!r}, is in the network, whose ids look like "
                f"{str(network.nodes[0])!r}; write them alike."
            )
    else:
        from rspcore.counts.locating import Locator  # It brings in the geometry library.

        assert rows.shapes is not None
        found = Locator(network).locate(rows.shapes)
    for number, links in (_correction(network, each, len(found)) for each in corrections):
        found[number - 1] = Found("corrected" if links else "removed", links)
    ranked = network.ranked(True)
    matches = []
    for k, (how, links, detail) in enumerate(found):
        how = "blank" if np.isnan(rows.values[k]) else "margin" if how in USED and not ranked[[*links]].any() else how
        shape = None if rows.shapes is None else rows.shapes[k]
        matches.append(Match(k + 1, rows.names[k], rows.sites[k], float(rows.values[k]), how, links, detail, shape))
    if by_ids and not network.directed:
        _add_directions(matches, pairs)
    return Counts(network, tuple(_without_repeats(matches)), rows.column, rows.simulated, rows.notes)


def _by_ids(network: Network, ends: tuple[str, str], tail: int | None, head: int | None) -> Found:
    first, second = ends
    if tail is None or head is None:
        return Found("unknown", (), f"there is no node {first if tail is None else second!r}")
    links = tuple(links_between(network, tail, head))
    # Of parallel undirected links, a row means the one whose ends it lists in the same order.
    links = tuple(link for link in links if network.source[link] == tail) or links
    if len(links) > 1:
        return Found("ambiguous", links, " or ".join(link_text(network, link) for link in links))
    if not links:
        against = " (only the other way)" * bool(links_between(network, head, tail))
        return Found("unknown", (), f"no link leads from {first} to {second}{against}")
    return Found("ids", links)


def _correction(network: Network, given: Hashable, count: int) -> tuple[int, tuple[int, ...]]:
    is_pair = isinstance(given, tuple) and len(given) == 2
    number, what = (
        given if isinstance(given, tuple) and is_pair else text_of(given).replace("=", ",", 1).partition(",")[::2]
    )
    if not (str(number).strip().isdecimal() and 1 <= int(number) <= count):
        raise InputError(f"The correction {text_of(given)!r} must start with a count's number, 1 to {count}: 7=A,B.")
    if what == "none":
        return int(number), ()
    parts = [find_links(network, part) for part in (what.split("+") if isinstance(what, str) else [what])]
    if not all(parts):
        raise InputError(f"The correction {text_of(given)!r} names no link; give the ids of its ends, as in 7=A,B.")
    return int(number), tuple(sorted({link for links in parts for link in links}))


def _add_directions(matches: list[Match], ends: Sequence[tuple[Hashable, Hashable]]) -> None:
    """An undirected link carries both ways, so a row for each direction makes one count."""
    waiting: dict[Hashable, list[int]] = {}
    for k, match in enumerate(matches):
        if match.how == "ids" and (others := waiting.get((ends[k][::-1], match.links))):
            first = matches[others.pop(0)]
            matches[first.number - 1] = replace(first, count=first.count + match.count)
            matches[k] = replace(match, how="added", detail=f"to count {first.number}, as the network is undirected")
        elif match.how == "ids":
            waiting.setdefault((ends[k], match.links), []).append(k)


def _without_repeats(matches: list[Match]) -> Iterable[Match]:
    """The same number at the same place is one count given twice; another number is another count there."""
    seen: dict[tuple[int, ...], list[Match]] = {}
    for match in matches:
        earlier = seen.setdefault(match.links, []) if match.used else []
        if twin := next((each for each in earlier if each.count == match.count), None):
            yield replace(match, how="repeated", detail=f"the same as count {twin.number}")
        else:
            yield replace(match, detail=f"same place as count {earlier[0].number}") if earlier else match
            earlier.append(match)
