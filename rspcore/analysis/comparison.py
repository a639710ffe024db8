"""Two settings on one network, compared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rspcore.analysis.aligning import on_common_links
from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.links import two_way_streets
from rspcore.plans import Changes
from rspcore.results.plan_words import plan_phrase
from rspcore.results.quantity import Quantity
from rspcore.results.scores import Result, Scores
from rspcore.results.tables import PERCENT, Table, difference, mid_ranks, ranked_table, ranking, shares
from rspcore.results.units import Unit
from rspcore.settings import Plan, settings_of


@dataclass(frozen=True, eq=False)
class Shift:
    """How the nodes, or the links, differ between two settings.

    For flows, `change` is each one's share of the total score in b less its share in a: the totals themselves differ
    by powers of ten from one β to another. Any other quantity is subtracted as it is, and two unlike quantities by
    the part of the places that each outranks. `movers` holds all positions by falling size of change. `correlation`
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

    @cached_property
    def settings(self) -> Mapping[str, Sequence[str]]:
        return settings_of_both(self.a, self.b)

    @cached_property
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

    @property
    def subtracted(self) -> Sequence[Scores]:
        return self.ends if self.of_plans or not _points_of(self.a, self.b) else ()

    def values(self, links: bool) -> Floats:
        """The plain change if the scores can be subtracted, and otherwise that in share or rank, in points."""
        if self.subtracted:
            return difference(*(scores.values(links) for scores in self.ends))
        return (-100 if self.backwards else 100) * (self.links if links else self.nodes).change + 0.0

    @property
    def quantity(self) -> Quantity:
        if self.subtracted:
            return self.ends[0].quantity
        points = Unit(noun=f"points of {_points_of(self.a, self.b)}", least=1e-6)
        return Quantity(points.noun, points, places=_places(self.a, self.b), legend=points.noun)

    @property
    def column(self) -> str:
        """Of the table, for `Shift.change`."""
        return f"{_points_of(self.a, self.b)}_change".lstrip("_")

    def two_way(self) -> "Comparison":
        return compare(self.a.two_way(), self.b.two_way())

    def title(self) -> str:
        return ("From {1} to {0}" if self.backwards else "From {0} to {1}").format(*self.sides())

    def sides(self) -> list[str]:
        """The two settings in words: only their plans, if nothing else differs."""
        if _plan(self.a) == _plan(self.b):
            return [scores.setting() for scores in self.computations]
        unnamed = ("plan A", "plan B") if _plan(self.a) and _plan(self.b) else ("the plan",) * 2
        sides = []
        for scores, instead in zip(self.computations, unnamed, strict=True):
            plan = plan_phrase(scores, instead) if _plan(scores) else "today"
            sides.append(plan if self.of_plans else f"{scores.setting()} {'with ' if _plan(scores) else ''}{plan}")
        return sides

    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """The biggest movers first, with their rank and score in both settings."""
        self.quantity.check(links)
        shift = self.links if links else self.nodes
        a, b, listed = self.a.values(links), self.b.values(links), self.listed(links)
        columns = {
            self.column: shift.change,
            **{"rank_a": self.a.quantity.ranking(a, listed)[1], "rank_b": self.b.quantity.ranking(b, listed)[1]},
            **{"score_a": a, "score_b": b},
        }
        last = {
            f"stderr_{side}": stderr
            for side, scores in (("a", self.a), ("b", self.b))
            if (stderr := scores.errors(links)) is not None
        }
        if _plan(self.a) != _plan(self.b):
            last["plan_change"] = self.values(links)
        rank = ranking(np.abs(np.nan_to_num(shift.change)), listed)[1]
        return ranked_table(self.network, shift.movers[:top], rank, columns, last, links=links)

    def with_percent(self, table: Table) -> Table:
        for side, scores in zip("ab", self.computations, strict=True):
            if scores.unit.share:
                table = table.scaled(f"score_{side}", f"{PERCENT}_{side}", scores.unit.factor)
        return table

    def summary(self, *, links: bool = False) -> list[str]:
        """The two settings and how well they agree, a sentence a line."""
        correlation = (self.links if links else self.nodes).correlation
        kind = "nodes" if not links else "links, each direction apart" if _has_pairs(self.network) else "links"
        verdict = "undefined, as a setting ties them all" if correlation is None else f"{correlation:.4f}"
        return [
            "Setting A is {}; setting B is {}.".format(*self.sides()),
            f"Rank correlation of the {kind} (Spearman): {verdict}.",
        ]


def compare(a: Scores, b: Scores) -> Comparison:
    """Compare two results for the same network: two values of β, the two measures, two sets of trips or two plans."""
    a, b = on_common_links(a, b)
    if not _places(a, b):
        raise InputError("One of these results is for nodes and the other for links; compare two of one kind.")
    return Comparison(a, b, _shift(a, b, False), _shift(a, b, True))


def settings_of_both(ours: Scores, other: Scores) -> Mapping[str, Sequence[str]]:
    """Our settings, and under "vs_" names the other's plan if that is not ours."""
    theirs = {} if _plan(other) == _plan(ours) else _plan(other)
    if theirs and "plan_name" in other.settings:
        theirs["plan_name"] = other.settings["plan_name"]
    return {**ours.settings, **{f"vs_{name}": texts for name, texts in theirs.items()}}


def _plan(scores: Scores) -> dict[str, Sequence[str]]:
    return {name: texts for name, texts in scores.settings.items() if name in settings_of(Plan)}


def _travellers(scores: Scores) -> dict[str, list[str]]:
    of_plan = {*settings_of(Plan), "plan_name", "like_for_like"}
    return {name: list(texts) for name, texts in scores.settings.items() if name not in of_plan}


def _has_pairs(network: Network) -> bool:
    return two_way_streets(network).network is not None


def _places(a: Scores, b: Scores) -> tuple[str, ...]:
    return tuple(kind for kind in a.quantity.places if kind in b.quantity.places)


def _points_of(a: Scores, b: Scores) -> str:
    """What the two are compared by, where they cannot be subtracted."""
    if a.quantity.flow and b.quantity.flow:
        return "share"
    return "" if a.quantity == b.quantity else "rank"


def _shift(a: Scores, b: Scores, links: bool) -> Shift:
    listed, values = a.listed(links) | b.listed(links), [a.values(links), b.values(links)]
    first, second = (mid_ranks(each.quantity.merit(each.values(links)[listed])) for each in (a, b))
    change = difference(*(shares(each * listed) if _points_of(a, b) == "share" else each for each in values))
    if _points_of(a, b) == "rank":
        change = np.zeros(len(listed))
        change[listed] = (first - second) / len(first)
    defined = len(first) > 1 and np.ptp(first) > 0 and np.ptp(second) > 0
    correlation = float(np.corrcoef(first, second)[0, 1]) if defined else None
    return Shift(change, ranking(np.abs(np.nan_to_num(change)), listed)[0], correlation)
