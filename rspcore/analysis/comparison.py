"""Two settings on one network, compared."""

from dataclasses import dataclass

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.results.scores import Scores
from rspcore.results.tables import Table, best_first, difference, mid_ranks, ranked_table, ranks, shares
from rspcore.results.wording import setting_phrase


@dataclass(frozen=True, eq=False)
class Shift:
    """How the nodes, or the links, differ between two settings.

    `change` is each one's share of the total score in b less its share in a: the totals themselves differ by
    powers of ten from one β to another. `movers` holds all positions by falling size of change. `correlation`
    is Spearman's, or None where either setting ties everything.
    """

    change: Floats
    movers: Ints
    correlation: float | None


@dataclass(frozen=True, eq=False)
class Comparison:
    """Settings a and b, and the shift from a to b."""

    a: Scores
    b: Scores
    nodes: Shift
    links: Shift

    @property
    def network(self) -> Network:
        return self.a.network

    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """The biggest movers first, with their rank and score in both settings."""
        shift = self.links if links else self.nodes
        a, b = (self.a.links, self.b.links) if links else (self.a.nodes, self.b.nodes)
        columns = {
            "share_change": shift.change,
            **{"rank_a": ranks(a), "rank_b": ranks(b)},
            **{"score_a": a, "score_b": b},
        }
        errors = {
            f"stderr_{side}": stderr
            for side, scores in (("a", self.a), ("b", self.b))
            if (stderr := scores.link_stderr if links else scores.node_stderr) is not None
        }
        rank = ranks(np.abs(shift.change))
        return ranked_table(self.network, shift.movers[:top], rank, columns, errors, links=links)

    def summary(self, *, links: bool = False) -> list[str]:
        """The two settings and how well they agree, a sentence a line."""
        correlation = (self.links if links else self.nodes).correlation
        verdict = "undefined, as a setting ties them all" if correlation is None else f"{correlation:.4f}"
        return [
            f"Setting a is {setting_phrase(self.a)}; setting b is {setting_phrase(self.b)}.",
            f"Rank correlation of the {'links' if links else 'nodes'} (Spearman): {verdict}.",
        ]


def compare(a: Scores, b: Scores) -> Comparison:
    """Compare two results for the same network: two values of β, the two measures, or two sets of trips."""
    one, other = a.network, b.network
    if not (
        one.nodes == other.nodes
        and np.array_equal(one.source, other.source)
        and np.array_equal(one.target, other.target)
    ):
        raise InputError("These results are for different networks; compute both on the same one.")
    return Comparison(a, b, _shift(a.nodes, b.nodes), _shift(a.links, b.links))


def _shift(a: Floats, b: Floats) -> Shift:
    change = difference(shares(a), shares(b))
    first, second = mid_ranks(a), mid_ranks(b)
    defined = len(a) > 1 and np.ptp(first) > 0 and np.ptp(second) > 0
    correlation = float(np.corrcoef(first, second)[0, 1]) if defined else None
    return Shift(change, best_first(np.abs(change)), correlation)
