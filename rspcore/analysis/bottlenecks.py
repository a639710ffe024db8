"""Hidden bottlenecks: places that rank far higher at some middle β than at either limit."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.plans import Changes
from rspcore.results.result import Result
from rspcore.results.scores import Scores
from rspcore.results.tables import Table, mid_ranks, ranked_table, ranks
from rspcore.results.wording import beta_phrase

# A bottleneck reaches the top 1 % (or the top ten). Its better rank at a limit is at least 1.5 times its peak
# rank, and at least 1 % of the places (or three) below it: going from second to first is no discovery.
_LEADING, _FEWEST_LEADERS = 0.01, 10
_LEAST_GAIN = 1.5
_CLIMB, _LEAST_CLIMB = 0.01, 3


@dataclass(frozen=True, eq=False)
class Peaks:
    """`found` holds the positions of the bottlenecks, best first; the other arrays cover every node or link.

    `rank` is the best rank at a middle β, reached at `beta`; `gain` is the better of the two ranks at the
    limits divided by it. Tied places count at the middle of their tie.
    """

    found: Ints
    gain: Floats
    beta: Floats
    rank: Floats
    rank_random_walk: Floats
    rank_shortest_paths: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Bottlenecks(Result):
    """The hidden bottlenecks among the nodes and among the links, and the sweep they were found in."""

    sweep: tuple[Scores, ...]
    nodes: Peaks
    links: Peaks

    @property
    def network(self) -> Network:
        return self.sweep[0].network

    @property
    def settings(self) -> Mapping[str, Sequence[str]]:
        return self.sweep[0].settings

    @property
    def changes(self) -> Changes | None:
        return self.sweep[0].changes

    @property
    def computations(self) -> Sequence[Scores]:
        return self.sweep

    def values(self, links: bool) -> Floats:
        peaks = self.links if links else self.nodes
        return np.where(np.isin(np.arange(len(peaks.gain)), peaks.found), peaks.gain, np.nan)

    def two_way(self) -> "Bottlenecks":
        return hidden_bottlenecks(scores.two_way() for scores in self.sweep)

    def title(self) -> str:
        return f"Hidden bottlenecks in {self.sweep[0].measure} RSP betweenness"

    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """A row for each bottleneck, by falling gain."""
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
        return ranked_table(self.network, peaks.found[:top], rank, columns, {}, links=links)

    def summary(self, *, links: bool = False) -> list[str]:
        """What was found, a sentence a line."""
        count = len((self.links if links else self.nodes).found)
        noun = "link" if links else "node"
        subject = f"{count:,} {noun}s rank" if count > 1 else f"{'One' if count else 'No'} {noun} ranks"
        low, high = (beta_phrase(self.network, self.sweep[end].beta) for end in (0, -1))
        return [f"{subject} far higher at some middle β than at both {low} and {high}."]


def hidden_bottlenecks(sweep: Iterable[Scores]) -> Bottlenecks:
    """Find the places that matter only between the two ends of a sweep.

    The sweep's lowest and highest β stand for the limits. Places are ordered by the ratio of their ranks, not
    the difference, so a climb from 300th to 1st counts for more than one from 2,000th to 100th.
    """
    ordered = tuple(sorted({scores.beta: scores for scores in sweep}.values(), key=lambda s: s.beta))
    if len(ordered) < 3:
        raise InputError("Hidden bottlenecks need at least three values of β: two ends and one between.")
    if len({(scores.network, scores.measure) for scores in ordered}) > 1:
        raise InputError("Hidden bottlenecks need a sweep of one measure on one network.")
    betas = np.array([scores.beta for scores in ordered])
    return Bottlenecks(
        ordered,
        _peaks(betas, [scores.nodes for scores in ordered], ordered[0].listed(False)),
        _peaks(betas, [scores.links for scores in ordered], ordered[0].listed(True)),
    )


def _peaks(betas: Floats, values: list[Floats], listed: Mask) -> Peaks:
    count = int(listed.sum())
    rank = np.full((len(values), len(listed)), count + 1.0)
    rank[:, listed] = [mid_ranks(row[listed]) for row in values]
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
    return Peaks(found, gain, betas[1:-1][where], peak, rank[0], rank[-1])
