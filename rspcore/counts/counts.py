"""Counts on a network: each row, and what became of it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from rspcore.arrays import Floats, Ints
from rspcore.network import Network
from rspcore.places.layout import link_shapes
from rspcore.places.links import is_streets
from rspcore.places.naming import name_of
from rspcore.report import counted
from rspcore.results.units import plain_number
from rspcore.results.wording import link_name

#: How a count that is used was matched, and why another is left out.
USED = {
    "ids": "by the ids of their ends",
    "link": "by their links' ids",
    "nearest": "to the nearest link",
    "junction": "to a whole junction",
    "gate": "to the links that they cross",
    "along": "to the link that they run along",
    "corrected": "by your correction",
}
LEFT_OUT = {
    "far": "Too far from a link",
    "unknown": "Not a link of the network",
    "ambiguous": "Ambiguous",
    "repeated": "Repeated",
    "margin": "In the margin, where flows are too low",
    "blank": "Without a count",
    "partial": "Not a whole count",
    "removed": "Left out by your correction",
    "added": "Added to the count in the other direction",
}
MOST_LISTED = 12
# Counts that could not be placed are clearly busier if their median is this many times that of the others.
_BUSIER = 1.5


class Found(NamedTuple):
    how: str
    links: tuple[int, ...]
    detail: str = ""


@dataclass(frozen=True)
class Match:
    """`number` is that of its first row, from 1, `how` is a key of USED or LEFT_OUT, and `shape` is in lon/lat.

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
    #: How it was made of several rows.
    made: str = ""

    @property
    def used(self) -> bool:
        return self.how in USED

    def worded(self, network: Network) -> "Match":
        """For people: where the `detail` calls an unnamed link by its ids, it says where that lies."""
        detail = self.detail
        for link in self.links if detail and is_streets(network) else ():
            if not network.link_labels[link]:
                before, ids, after = detail.partition(f" {link_name(network, link)}")
                if ids and not after[:1].isalnum():
                    detail = f"{before} {name_of(network, link, True).phrase}{after}"
        return replace(self, detail=detail)

    def __str__(self) -> str:
        return (
            f"count {self.number}"
            + (f" ({self.name})" if self.name else "")
            + (f": {self.detail}" if self.detail else "")
        )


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
        """A sparse array of counts by links: times the links' flows, it gives what each count would be.

        Whoever passes a junction uses two of its links, so each counts half.
        """
        starts = np.cumsum([0, *(len(match.links) for match in self.used)])
        links = np.array([link for match in self.used for link in match.links], np.int64)
        parts = np.repeat([0.5 if match.how == "junction" else 1.0 for match in self.used], np.diff(starts))
        return sp.csr_array((parts, links, starts), shape=(len(self.used), self.network.n_links))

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
        what = f"{'simulated ' if self.simulated else ''}count"
        lines = [f"Matched {len(self.used):,} of {counted(len(self.matches), what)}: {', '.join(ways) or 'none'}."]
        groups = {title: [m for m in self.matches if m.how == how] for how, title in LEFT_OUT.items()}
        groups["Repeated with another count, and kept"] = [m for m in self.used if m.detail.startswith("same place")]
        for title, matches in groups.items():
            if matches:
                more = f"; and {len(matches) - MOST_LISTED:,} more" if len(matches) > MOST_LISTED else ""
                listed = "; ".join(str(match.worded(self.network)) for match in matches[:MOST_LISTED])
                lines.append(f"{title} ({len(matches):,}): {listed}{more}.")
        return [*self.notes, *lines, *self.busier_left_out()]

    def busier_left_out(self) -> list[str]:
        """A sentence, if the counts that found no link are busier than the others."""
        lost = np.array([match.count for match in self.matches if match.how in ("far", "unknown", "ambiguous")])
        if len(lost) < 2 or not self.used:
            return []
        theirs, ours = np.median(lost), np.median(self.values)
        every = np.append(lost, self.values)
        top = np.argsort(-every, kind="stable")[: max(5, len(every) // 20)]
        among = int((top < len(lost)).sum())
        if theirs <= _BUSIER * ours and among / len(top) <= max(0.25, 2 * len(lost) / len(every)):
            return []
        return [
            f"The {len(lost):,} counts that found no link are busier than those kept: their median is "
            f"{plain_number(theirs)} against {plain_number(ours)}, and they hold {among} of the {len(top)} highest. "
            "Busy links may be underestimated until they are placed."
        ]
