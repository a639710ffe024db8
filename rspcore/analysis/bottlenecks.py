"""Hidden bottlenecks: places that rank far higher at some middle β than at either limit."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rspcore.analysis.neighbours import places_among
from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.places.labels import nearby_name
from rspcore.results.quantity import Quantity
from rspcore.results.scores import Result, Scores
from rspcore.results.tables import Table, mid_ranks, ranked_table, ranks
from rspcore.results.units import Unit
from rspcore.results.wording import beta_phrase, percent_text, place_name

# A bottleneck reaches the top 1 % (or the top ten). Its better rank at a limit is at least 1.5 times its peak
# rank, and at least 1 % of the places (or three) below it: going from second to first is no discovery.
_LEADING, _FEWEST_LEADERS = 0.01, 10
_LEAST_GAIN = 1.5
_CLIMB, _LEAST_CLIMB = 0.01, 3


@dataclass(frozen=True, eq=False)
class Peaks:
    """`found` holds the positions of the bottlenecks, best first; the other arrays cover every node or link.

    `rank` is the best rank at a middle β, reached at `beta`; `gain` is the better of the two ranks at the
    limits divided by it. Tied places count at the middle of their tie. `detour` is the mean detour of all trips
    at `beta`, where it is known. Where neighbours are merged, `found` has the best of each place, and `members`
    gives all of that place for it.
    """

    found: Ints
    gain: Floats
    beta: Floats
    rank: Floats
    rank_random_walk: Floats
    rank_shortest_paths: Floats
    detour: Floats | None
    members: Mapping[int, Ints]


@dataclass(frozen=True, eq=False, repr=False)
class Bottlenecks(Result):
    """The hidden bottlenecks among the nodes and among the links, and the sweep they were found in."""

    sweep: tuple[Scores, ...]
    nodes: Peaks
    links: Peaks
    detours: Mapping[float, float] | None = None
    max_detour: float | None = None
    merge: bool = False

    quantity = Quantity(
        "gain",
        Unit(noun="times higher in rank"),
        column="gain",
        missing="no bottleneck",
        sparse=True,
        scale="log",
        legend="times higher in rank",
        leaders="Largest climbs, and their peaks",
    )

    @property
    def computations(self) -> Sequence[Scores]:
        return self.sweep

    def values(self, links: bool) -> Floats:
        peaks = self.links if links else self.nodes
        values = np.full(len(peaks.gain), np.nan)
        for best, members in peaks.members.items():
            values[members] = peaks.gain[best]
        return values

    def name(self, position: int, links: bool) -> str:
        return place_name(self.network, position, links, exact=True)

    def reading(self, position: int, links: bool) -> str:
        """For example "#3 at a detour of 12 %"."""
        peaks = self.links if links else self.nodes
        if peaks.detour is None:
            return f"#{peaks.rank[position]:,.0f} at {beta_phrase(self.network, peaks.beta[position])}"
        return f"#{peaks.rank[position]:,.0f} at a detour of {percent_text(peaks.detour[position])}"

    def readings(self, links: bool) -> list[str]:
        found = np.isfinite(self.values(links)).tolist()
        return [self.reading(k, links) if is_one else self.quantity.missing for k, is_one in enumerate(found)]

    def two_way(self) -> "Bottlenecks":
        paired = (scores.two_way() for scores in self.sweep)
        return hidden_bottlenecks(paired, detours=self.detours, max_detour=self.max_detour, merge=self.merge)

    def title(self) -> str:
        heading = self.sweep[0].quantity.heading()
        return f"Hidden bottlenecks in {heading[0].lower()}{heading[1:]}"

    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """A row for each bottleneck, by falling gain. `detour` follows where known, and `merged` counts neighbours."""
        peaks = self.links if links else self.nodes
        columns = {
            "gain": peaks.gain,
            "peak_beta": peaks.beta,
            "peak_rank": peaks.rank,
            "rank_random_walk": peaks.rank_random_walk,
            "rank_shortest_paths": peaks.rank_shortest_paths,
        }
        rank = np.zeros(len(peaks.gain), dtype=np.int64)
        rank[peaks.found] = ranks(peaks.gain[peaks.found])
        last: dict[str, Floats | Ints] = {} if peaks.detour is None else {"detour": peaks.detour}
        if self.merge:
            last["merged"] = np.array([len(peaks.members.get(k, ())) for k in range(len(rank))], np.int64)
        table = ranked_table(self.network, peaks.found[:top], rank, columns, last, links=links)
        if not self.merge:
            return table
        at = table.columns.index("label")
        named = zip(table.rows, (nearby_name(self.network, k, links, exact=True) for k in table.positions), strict=True)
        return replace(table, rows=[(*row[:at], name, *row[at + 1 :]) for row, name in named])

    def summary(self, *, links: bool = False) -> list[str]:
        """What was found, a sentence a line."""
        count = len((self.links if links else self.nodes).found)
        noun = "place" if self.merge else "link" if links else "node"
        subject = f"{count:,} {noun}s rank" if count > 1 else f"{'One' if count else 'No'} {noun} ranks"
        low, high = (beta_phrase(self.network, self.sweep[end].beta) for end in (0, -1))
        bound = "" if self.max_detour is None else f", with a detour of at most {percent_text(self.max_detour)},"
        found = f"{subject} far higher at some middle β{bound} than at both {low} and {high}."
        return [found] if count else [found, *self._nearest_miss(links)]

    def _nearest_miss(self, links: bool) -> list[str]:
        peaks, listed = self.links if links else self.nodes, self.listed(links)
        leaders = np.flatnonzero(listed & (peaks.rank <= max(_FEWEST_LEADERS, _LEADING * listed.sum())))
        if not len(leaders) or peaks.gain[best := int(leaders[np.argmax(peaks.gain[leaders])])] <= 1:
            return ["Whatever leads in between also leads at one of the ends."]
        ends = f"#{peaks.rank_random_walk[best]:,.0f} and #{peaks.rank_shortest_paths[best]:,.0f}"
        return [f"The nearest to it is {self.name(best, links)}: {self.reading(best, links)}, and {ends} at the ends."]


def check_flows(measure: str) -> None:
    if measure == "closeness":
        raise InputError(
            "A bottleneck is a place that trips pass, and closeness says only how far they go; "
            f"use {mention('measure', 'simple')}."
        )


def hidden_bottlenecks(
    sweep: Iterable[Scores],
    *,
    detours: Mapping[float, float] | None = None,
    max_detour: float | None = None,
    merge: bool = False,
) -> Bottlenecks:
    """Find the places that matter only between the two ends of a sweep.

    The sweep's lowest and highest β stand for the limits. Places are ordered by the ratio of their ranks, not
    the difference, so a climb from 300th to 1st counts for more than one from 2,000th to 100th.

    `detours` gives the mean detour at each middle β, and `max_detour` then leaves out those at which trips are
    longer than people would bear. `merge` lists neighbours as one place, under the best of them.
    """
    ordered = tuple(sorted({scores.beta: scores for scores in sweep}.values(), key=lambda s: s.beta))
    if len(ordered) < 3:
        raise InputError("Hidden bottlenecks need at least three values of β: two ends and one between.")
    for scores in ordered:
        check_flows(scores.measure)
    if len({(scores.network, scores.measure) for scores in ordered}) > 1:
        raise InputError("Hidden bottlenecks need a sweep of one measure on one network.")
    between = [scores.beta for scores in ordered[1:-1]]
    if (max_detour is not None or detours is not None) and not set(between) <= set(detours or ()):
        raise InputError("detours must give the mean detour at each middle β; Study.bottlenecks works them out.")
    middle = ordered[1:-1]
    if max_detour is not None and detours is not None:
        middle = tuple(scores for scores in middle if detours[scores.beta] <= max_detour)
        if not middle:
            raise InputError(
                f"No middle β has a detour of at most {percent_text(max_detour)}: the least is "
                f"{percent_text(min(detours[beta] for beta in between))}. Allow more, or add a higher β."
            )
    nodes, links = (_peaks((ordered[0], *middle, ordered[-1]), links, detours, merge) for links in (False, True))
    return Bottlenecks(ordered, nodes, links, detours, max_detour, merge)


def _peaks(sweep: Sequence[Scores], links: bool, detours: Mapping[float, float] | None, merge: bool) -> Peaks:
    listed: Mask = sweep[0].listed(links)
    count, betas = int(listed.sum()), [scores.beta for scores in sweep[1:-1]]
    rank = np.full((len(sweep), len(listed)), count + 1.0)
    rank[:, listed] = [mid_ranks(scores.quantity.merit(scores.values(links)[listed])) for scores in sweep]
    peak, limit = rank[1:-1].min(axis=0), np.minimum(rank[0], rank[-1])
    # A place can hold its best rank over several β; the middle of that stretch is where it is safest.
    held = np.cumsum(rank[1:-1] == peak, axis=0)
    where = np.argmax(2 * held >= held[-1], axis=0)
    gain = limit / peak
    found = np.flatnonzero(
        (peak <= max(_FEWEST_LEADERS, _LEADING * count))
        & (gain >= _LEAST_GAIN)
        & (limit - peak >= max(_LEAST_CLIMB, _CLIMB * count))
    )
    found = found[np.lexsort((peak[found], -gain[found]))]
    place = places_among(sweep[0].network, found, links) if merge else np.arange(len(found))
    firsts = np.sort(np.unique(place, return_index=True)[1])
    members = {int(found[k]): found[place == place[k]] for k in firsts}
    detour = None if detours is None else np.array([detours[beta] for beta in betas])[where]
    return Peaks(found[firsts], gain, np.array(betas)[where], peak, rank[0], rank[-1], detour, members)
