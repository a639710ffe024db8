"""Two settings on one network, compared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rspcore.analysis.aligning import on_common_links
from rspcore.arrays import Floats, Ints, Mask
from rspcore.network import Network
from rspcore.places.links import two_way_streets
from rspcore.plans import Changes
from rspcore.results.change import own_change
from rspcore.results.quantity import Quantity
from rspcore.results.result import Result
from rspcore.results.scores import Scores
from rspcore.results.tables import Table, difference, mid_ranks, ranked_table, ranking, shares
from rspcore.results.units import Unit
from rspcore.results.wording import setting_phrase
from rspcore.settings import Plan, settings_of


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


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """Settings a and b, and the shift from a to b."""

    a: Scores
    b: Scores
    nodes: Shift
    links: Shift

    signed = True

    @property
    def network(self) -> Network:
        return self.a.network

    @property
    def settings(self) -> Mapping[str, Sequence[str]]:
        return settings_of_both(self.a, self.b)

    @property
    def changes(self) -> Changes | None:
        """What either plan does."""
        a, b = self.a.changes, self.b.changes
        if a is None or b is None:
            return a or b
        # Under one plan, a link that only the other adds counts as closed.
        closed = (a.closed & (a.added | ~b.added)) | (b.closed & (b.added | ~a.added))
        one_way, factor = np.where(a.one_way, a.one_way, b.one_way), np.where(a.factor != 1, a.factor, b.factor)
        return Changes(np.union1d(a.closed_nodes, b.closed_nodes), closed, a.added | b.added, one_way, factor)

    @property
    def computations(self) -> Sequence[Scores]:
        return [self.a, self.b]

    @property
    def backwards(self) -> bool:
        """Whether maps read from b to a. A plan is set against today or the other plan, so its gains are gains."""
        return bool(_plan(self.a)) and _plan(self.a) != _plan(self.b)

    @property
    def ends(self) -> tuple[Scores, Scores]:
        """The scores that `values` lead from, and to."""
        return (self.b, self.a) if self.backwards else (self.a, self.b)

    @property
    def of_plans(self) -> bool:
        """Whether only the plans differ. The scores then have one unit, and can be subtracted as they are."""
        a, b = ((each.measure, each.beta, _travellers(each)) for each in self.computations)
        return a == b and _plan(self.a) != _plan(self.b)

    def values(self, links: bool) -> Floats:
        """The change in score if only the plans differ, and otherwise that in share, in percentage points."""
        if self.of_plans:
            return difference(*(scores.values(links) for scores in self.ends))
        return (-100 if self.backwards else 100) * (self.links if links else self.nodes).change + 0.0

    @property
    def quantity(self) -> Quantity:
        own, points = self.ends[0].quantity, Unit(noun="points of share", least=1e-6)
        return own if self.of_plans else replace(own, unit=points, legend=points.noun)

    def reading(self, position: int, links: bool) -> str:
        """Of plans, as `Effect` reads: "+121 %, from 0.47 to 1.03 % of trips"."""
        if not (self.of_plans and self.coloured(links)[position] and self.values(links)[position]):
            return super().reading(position, links)
        return ", ".join(own_change(self.unit, *(float(each.values(links)[position]) for each in self.ends)))

    def readings(self, links: bool) -> list[str]:
        texts = super().readings(links)
        if self.of_plans:
            unit, (before, after) = self.unit, (each.values(links).tolist() for each in self.ends)
            for k in np.flatnonzero(self.coloured(links) & (self.values(links) != 0)).tolist():
                texts[k] = ", ".join(own_change(unit, before[k], after[k]))
        return texts

    def two_way(self) -> "Comparison":
        return compare(self.a.two_way(), self.b.two_way())

    def title(self) -> str:
        return ("From {1} to {0}" if self.backwards else "From {0} to {1}").format(*self.sides())

    def sides(self) -> list[str]:
        """The two settings in words."""
        differ = _plan(self.a) != _plan(self.b)
        plans = [
            (f" with plan {side}" if _plan(scores) else " today") * differ
            for side, scores in (("a", self.a), ("b", self.b))
        ]
        return [setting_phrase(scores) + plan for scores, plan in zip(self.computations, plans, strict=True)]

    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """The biggest movers first, with their rank and score in both settings."""
        shift = self.links if links else self.nodes
        a, b, listed = self.a.values(links), self.b.values(links), self.listed(links)
        columns = {
            "share_change": shift.change,
            **{"rank_a": ranking(a, listed)[1], "rank_b": ranking(b, listed)[1]},
            **{"score_a": a, "score_b": b},
        }
        last = {
            f"stderr_{side}": stderr
            for side, scores in (("a", self.a), ("b", self.b))
            if (stderr := scores.errors(links)) is not None
        }
        if _plan(self.a) != _plan(self.b):
            last["plan_change"] = self.values(links)
        rank = ranking(np.abs(shift.change), listed)[1]
        return ranked_table(self.network, shift.movers[:top], rank, columns, last, links=links)

    def summary(self, *, links: bool = False) -> list[str]:
        """The two settings and how well they agree, a sentence a line."""
        correlation = (self.links if links else self.nodes).correlation
        kind = "nodes" if not links else "links, each direction apart" if _has_pairs(self.network) else "links"
        verdict = "undefined, as a setting ties them all" if correlation is None else f"{correlation:.4f}"
        return [
            "Setting a is {}; setting b is {}.".format(*self.sides()),
            f"Rank correlation of the {kind} (Spearman): {verdict}.",
        ]


def compare(a: Scores, b: Scores) -> Comparison:
    """Compare two results for the same network: two values of β, the two measures, two sets of trips or two plans."""
    a, b = on_common_links(a, b)
    nodes, links = (_shift(a.values(k), b.values(k), a.listed(k) | b.listed(k)) for k in (False, True))
    return Comparison(a, b, nodes, links)


def settings_of_both(ours: Scores, other: Scores) -> Mapping[str, Sequence[str]]:
    """Our settings, and under "vs_" names the other's plan if that is not ours."""
    theirs = {} if _plan(other) == _plan(ours) else _plan(other)
    return {**ours.settings, **{f"vs_{name}": texts for name, texts in theirs.items()}}


def _plan(scores: Scores) -> dict[str, Sequence[str]]:
    return {name: texts for name, texts in scores.settings.items() if name in settings_of(Plan)}


def _travellers(scores: Scores) -> dict[str, list[str]]:
    of_plan = {*settings_of(Plan), "like_for_like"}
    return {name: list(texts) for name, texts in scores.settings.items() if name not in of_plan}


def _has_pairs(network: Network) -> bool:
    return two_way_streets(network).network is not None


def _shift(a: Floats, b: Floats, listed: Mask) -> Shift:
    change = difference(shares(a * listed), shares(b * listed))
    first, second = mid_ranks(a[listed]), mid_ranks(b[listed])
    defined = len(first) > 1 and np.ptp(first) > 0 and np.ptp(second) > 0
    correlation = float(np.corrcoef(first, second)[0, 1]) if defined else None
    return Shift(change, ranking(np.abs(change), listed)[0], correlation)
