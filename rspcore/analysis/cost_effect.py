"""Who loses by a plan: the change in the mean cost of trips by where they start, and the places that are cut off."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from rspcore.analysis.common_trips import CommonTrips, Correction, pairs_of
from rspcore.analysis.effect import Effect
from rspcore.analysis.pooling import pooled_trips
from rspcore.arrays import Floats, Ints, Mask
from rspcore.measures import TripSet, compute
from rspcore.measures.no_through import split
from rspcore.places.links import two_way_streets
from rspcore.places.naming import Name
from rspcore.places.streets import streets_of
from rspcore.report import counted
from rspcore.results.by_street import leading_blocks
from rspcore.results.closeness import NO_TRIPS, Closeness, inverse, mean_of, over_ends, street_means
from rspcore.results.quantity import Quantity
from rspcore.results.scores import Scores
from rspcore.results.stretches import Stretch, stretches
from rspcore.results.tables import Columns, Table, best_first, cells, difference, ranked_table, ranking
from rspcore.results.units import Unit
from rspcore.results.wording import percent_text, place_name
from rspcore.settings import Effort

#: A place is cut off if it loses more than this part of its trips.
_MOST = 0.5
#: A change below this part of the mean cost is not worth a sentence.
_LEAST = 1e-5
_NAMED = 3


class Kept(NamedTuple):
    """The trips that are made both before and after, as weighted before. `by_node` has three rows: their weight, and
    what they cost in all before and after.
    """

    totals: CommonTrips
    by_node: Floats


def kept_trips(
    before: Scores, after: Scores, travel: TripSet, effort: Effort, corrections: tuple[Correction, Correction]
) -> Kept | None:
    """As `common_trips`, from closeness. None for estimates that are not all from one sample of the same trips."""
    pairs, n = pairs_of(before, after, travel, effort), before.network.n_nodes
    exact = {each.exact for each in (before, after, *(each for terms in corrections for _, each in terms))}
    if False in exact and (True in exact or not (pairs.all_of(0) and pairs.all_of(1))):
        return None
    if not pairs.targets.any():
        return Kept(pairs.counted, np.zeros((3, n)))

    def sums(k: int, scores: Scores) -> Floats:
        network, known, exactly = split(scores.network), [scores], replace(effort, samples=None)
        if not pairs.all_of(k):
            known = [compute(network, scores.beta, "closeness", each, exactly) for each in pairs.travels(k, network)]
        return np.asarray(np.sum([[each.sent[:n], each.spent[:n]] for each in map(as_closeness, known)], axis=0))

    def side(k: int, scores: Scores) -> Floats:
        sent, spent = sums(k, scores)
        extra = sum((weight * sums(k, each)[1] for weight, each in corrections[k]), np.zeros(n))
        return np.array([sent, with_correction(spent, extra)])

    (trips, was), (then, now) = side(0, before), side(1, after)
    by_node = np.array([trips, was, np.nan_to_num(mean_of(now, then)) * trips])
    means: dict[str, Any] = {}
    if total := trips.sum():
        means = {"mean_cost_before": float(was.sum() / total), "mean_cost_after": float(by_node[2].sum() / total)}
        if not travel.turn_cost:
            means |= {name.replace("cost", "length"): mean for name, mean in means.items()}
    return Kept(replace(pairs.counted, **means, sampled_targets=after.samples), by_node)


def with_correction(spent: Floats, extra: Floats) -> Floats:
    """The correction for new links is for all of a node's trips, so it is left out where it would outweigh them."""
    return np.where(spent + extra > 0, spent + extra, spent)


def as_closeness(scores: Scores) -> Closeness:
    assert isinstance(scores, Closeness)
    return scores


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class KeptCosts(Closeness):
    """One side of a plan. `nodes` and `links` are its closeness, but its values are the `kept_cost` of those trips
    which the other side has too: otherwise cutting off a far suburb would seem to bring everyone nearer.
    """

    kept_cost: Floats

    @property
    def quantity(self) -> Quantity:
        network = self.network
        least = _LEAST * float(network.cost.mean()) if network.n_links else 0.0
        return Quantity(
            "mean trip cost",
            Unit(noun=network.cost_unit, least=least),
            lowest_first=True,
            leading="closest",
            over_street="mean",
            over_directions="mean",
            rise="worse",
            relative=False,
            column="mean_cost",
            missing="no trips",
        )

    def values(self, links: bool) -> Floats:
        return over_ends(self.network, self.kept_cost) if links else self.kept_cost

    def errors(self, links: bool) -> Floats | None:
        return over_ends(self.network, self.cost_stderr) if links and self.cost_stderr is not None else self.cost_stderr

    def table(self, **choices: Any) -> Table:
        return self._whole.table(**choices)

    def street_table(self, top: int | None = None) -> Table:
        return self._whole.street_table(top)

    @property
    def _whole(self) -> Closeness:
        return Closeness(**{name: getattr(self, name) for name in Closeness.__dataclass_fields__})

    def two_way(self) -> "KeptCosts":
        paired = super().two_way()
        return paired if paired is self else paired.with_costs(self.mean_cost, self.cost_stderr)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class CostEffect(Effect):
    """Its values are the change in the mean cost of the trips from each place that are made both before and after.

    `lost` is the part of each node's trips that is no longer made; NaN where none started.
    """

    before: KeptCosts
    after: KeptCosts
    lost: Floats

    @classmethod
    def of(cls, after: Scores, before: Scores, kinds: Sequence[Kept]) -> "CostEffect":
        trips, *spent = np.sum([kind.by_node for kind in kinds], axis=0)
        was, now = (
            KeptCosts(**vars(side), kept_cost=mean_of(paid, trips))
            for side, paid in zip((before, after), spent, strict=True)
        )
        lost = mean_of(np.maximum(difference(trips, was.sent), 0.0), was.sent)
        return cls(before=was, after=now, lost=lost, **vars(pooled_trips([kind.totals for kind in kinds])))

    def cut_off(self, links: bool = False) -> Mask:
        """The nodes that lose most of their trips, or the open links that have such an end."""
        mostly = self._figures[links][2] > _MOST
        return np.asarray(mostly & ~self.changes.closed if links else mostly)

    def coloured(self, links: bool) -> Mask:
        return np.asarray(super().coloured(links) & ~self.cut_off(links))

    def reading(self, position: int, links: bool) -> str:
        """For example "+40 s, from 300 to 340 s", or "cut off from 99 % of its trips"."""
        if self.changes.closed[position] if links else position in self.closed_nodes:
            return "closed"
        before, after, lost = (float(values[position]) for values in self._figures[links])
        if lost > _MOST:
            return f"cut off from {percent_text(lost)} of its trips"
        if np.isnan(after):
            return NO_TRIPS if np.isnan(self.after.costs(links)[position]) else "only new trips start here"
        return self.quantity.change_reading(before, after)

    def readings(self, links: bool) -> list[str]:
        inside = self.network.ranked(links).tolist()
        return [self.reading(k, links) if ranked else "in the margin, not ranked" for k, ranked in enumerate(inside)]

    def ranking(self, links: bool) -> tuple[Ints, Ints]:
        """The listed positions, those who lose most first, and the rank of each."""
        return ranking(_loss(self._columns(links)), self.listed(links))

    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """Those who are cut off, and then by falling `change`, which is from `before` to `mean_cost`."""
        (order, rank), last = self.ranking(links), dict(self._columns(links))
        if links and any(done := self.changes.describe()):
            last["plan"] = np.array(done, object)
        return ranked_table(self.network, order[:top], rank, {"mean_cost": last.pop("mean_cost")}, last, links=links)

    def street_table(self, top: int | None = None) -> Table:
        """As `table`, with means by length. A street is `closed` or `cut_off` if any of it is."""
        streets = streets_of(self.network)
        if not streets.labels:
            return super().street_table(top)
        leading, links, starts = leading_blocks(self.network, _loss(self._columns(True)), self.listed(True))
        street, groups = streets.of_link[leading], np.split(links, starts[1:])
        columns = {name: values[street] for name, values in self._by_street.items()}
        order, rank = ranking(_loss(columns), np.ones(len(street), bool))
        every = {
            "rank": rank,
            "label": np.array(streets.labels, object)[street],
            **columns,
            "length": np.array([streets.lengths[group].sum() for group in groups]),
        }
        order = order[:top]
        rows = list(zip(*(cells(column[order]) for column in every.values()), strict=True))
        return Table(tuple(every), rows, leading[order].tolist(), [groups[k] for k in order.tolist()])

    def moved(self, top: int | None = None, *, gaining: bool = True) -> list[Stretch]:
        """The places from which trips get longest, or shortest. A named street is listed once, by its mean."""
        street, sign = streets_of(self.network).of_link, 1 if gaining else -1
        change, lived_on = sign * self.values(True), self.listed(True) & ~self.cut_off(True) & ~self._new
        named = leading_blocks(self.network, np.nan_to_num(change), lived_on)[0]
        first = two_way_streets(self.network).first
        unnamed = first[(lived_on & (street < 0))[first]]
        links = np.append(named, unnamed)
        moved = np.append(sign * self._by_street["change"][street[named]], change[unnamed])
        order = best_first(np.nan_to_num(moved))
        least = max(self.unit.least, _LEAST * (self.mean_cost_before or 0.0))
        found = islice(stretches(self.network, links[order][moved[order] > least], True), top)
        return [each._replace(name=self._street_name(each.position) or each.name) for each in found]

    def street_change(self, link: int) -> tuple[str, str]:
        """Of the link's whole street, if it has a name: "+40 s" and "from 300 to 340 s"."""
        if (street := streets_of(self.network).of_link[link]) < 0:
            return self.quantity.change(*(float(values[link]) for values in self._figures[True][:2]))
        return self.quantity.change(*(float(self._by_street[name][street]) for name in ("before", "mean_cost")))

    def _street_name(self, link: int) -> Name | None:
        streets = streets_of(self.network)
        return None if streets.of_link[link] < 0 else Name(streets.labels[streets.of_link[link]])

    def cut_off_places(self) -> list[tuple[str, Ints]]:
        """The streets with a place that is cut off, each with its links that lead to one; the longest first."""
        network, streets, nodes = self.network, streets_of(self.network), self.cut_off()
        touching = (nodes[network.source] | nodes[network.target]) & self.listed(True) & ~self._new
        _, links, starts = leading_blocks(network, streets.lengths, touching)
        groups = sorted(
            np.split(links, starts[1:]) if len(links) else [], key=lambda each: -streets.lengths[each].sum()
        )
        return [(streets.labels[streets.of_link[group[0]]], group) for group in groups]

    def summary(self, *, links: bool = False) -> list[str]:
        """Who is cut off and who travels farther, and then what `Effect` says of all trips."""
        caveats = (note for note in self.after.notes if note in self.before.notes)
        findings = *self._who_is_cut_off(), *self._who_travels_farther(), *super().summary(links=links)
        return list(dict.fromkeys([*findings, *caveats]))

    def _who_is_cut_off(self) -> Iterator[str]:
        if not (count := self.places_cut_off):
            return
        where, names = "on", [name for name, _ in self.cut_off_places()]
        if not names:
            nodes = np.flatnonzero(self.cut_off() & self.listed(False)).tolist()
            where, names = "namely", [place_name(self.network, node, False) for node in nodes[:100]]
        more = (len(names) if where == "on" else count) - _NAMED
        listing = "; ".join(names[:_NAMED]) + (f"; and {more:,} more" if more > 0 else "")
        its = "is cut off from most of its" if count == 1 else "are cut off from most of their"
        yield f"{counted(count, 'place')} {its} trips, {where} {listing}."

    def _who_travels_farther(self) -> Iterator[str]:
        noun = {"m": ("farther", "less far"), "s": ("longer", "less")}.get(self.network.cost_unit, ("more", "less"))
        verb = "travel" if self.network.cost_unit in ("m", "s") else "pay"
        corners = " with its corners" if self.mean_length_after is None else ""
        for gaining, way in zip((True, False), noun, strict=True):
            if moved := self.moved(_NAMED, gaining=gaining):
                each = "; ".join(f"{name}, {self.street_change(link)[0]}" for link, _, name in moved)
                yield f"Residents of these streets {verb} {way}, on an average trip{corners}: {each}."

    def _columns(self, links: bool) -> Columns:
        before, after, lost = self._figures[links]
        closed = np.isin(np.arange(len(lost)), self.closed_links if links else self.closed_nodes)
        return {
            "mean_cost": after,
            "before": before,
            "change": self.values(links),
            "lost": lost,
            "cut_off": self.cut_off(links).astype(np.int64),
            "closed": closed.astype(np.int64),
            "score": inverse(self.after.costs(links)),
            "reached": self.after.beside(links)["reached"],
        }

    @cached_property
    def _by_street(self) -> Columns:
        """What is cut off keeps only short trips, so it has no part in the means of cost."""
        columns, nodes = dict(self._columns(True)), self.cut_off()
        costs = {"mean_cost": self.after.kept_cost, "before": self.before.kept_cost, "score": self.after.mean_cost}
        for name, values in costs.items():
            columns[name] = over_ends(self.network, np.where(nodes, np.nan, values))
        columns["cut_off"] = (nodes[self.network.source] | nodes[self.network.target]).astype(np.int64)
        means = {name: street_means(self.network, values) for name, values in columns.items()}
        means |= {"change": difference(means["before"], means["mean_cost"]), "score": inverse(means["score"])}
        return means | {name: (means[name] > 0).astype(np.int64) for name in ("cut_off", "closed")}

    @cached_property
    def _figures(self) -> list[tuple[Floats, Floats, Floats]]:
        """For the nodes and for the links: the mean cost before and after, and the part of the trips that is lost."""
        lost = self.lost, np.fmax(self.lost[self.network.source], self.lost[self.network.target])
        return [(self.before.values(links), self.after.values(links), lost[links]) for links in (False, True)]

    @property
    def _new(self) -> Mask:
        """The links that either plan adds. Nobody lives on them."""
        return np.asarray(self.changes.added | (self.before.changes.added if self.before.changes else False))

    @property
    def places_cut_off(self) -> int:
        return int(np.count_nonzero(self.cut_off() & self.listed(False)))


def _loss(columns: Columns) -> Floats:
    """What the places are ranked by. Those that are cut off come first, by the part of their trips that they lose."""
    change, lost = np.nan_to_num(columns["change"]), np.nan_to_num(columns["lost"])
    return np.where(columns["cut_off"] > 0, (np.abs(change).max(initial=0.0) + 1) * (1 + lost), change)
