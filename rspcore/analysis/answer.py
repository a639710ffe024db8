"""What a meeting wants to know of one plan or two: a sentence, and a table with today beside them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rspcore.analysis.changed_places import Load, loads, stranded_streets
from rspcore.analysis.common_trips import CommonTrips
from rspcore.analysis.cost_effect import CostEffect
from rspcore.analysis.effect import Effect
from rspcore.analysis.via_effect import ViaEffect
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.links import is_streets
from rspcore.places.streets import streets_of
from rspcore.results.change import length_noun, own_change, relative_change, signed_percent, told_apart, two_digits
from rspcore.results.plan_words import of_today, plan_name, plan_phrase
from rspcore.results.quantity import capital
from rspcore.results.units import Unit, plain_number
from rspcore.results.via import KINDS, Via
from rspcore.results.wording import LEAST_CHANGE, percent_text

_NONE = "none"
#: How many of the places that plans change have a row, and how many streets that are cut off are named.
_MOST_PLACES, _MOST_STRANDED = 3, 2
#: A sample may give a smaller change in one place's flow the wrong sign.
_LEAST_SAMPLED = 0.01
#: How trips stay, rise and fall. Their effort is their length or time with a penalty for each corner.
_VERBS = {
    "length": ("stay as long", "get {}longer", "get {}shorter"),
    "effort": ("take the same effort", "take {}more effort", "take {}less effort"),
    "cost": ("cost the same", "cost {}more", "cost {}less"),
}


class Cell(NamedTuple):
    value: str
    #: Against today: "+1.2 %". Under today's estimate, its likely range.
    change: str = ""
    #: 1 where that is worse than today, −1 where it is better, and 0 where it is neither.
    harm: int = 0


class Row(NamedTuple):
    caption: str
    #: Today's, and one for each plan.
    cells: tuple[Cell, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """`effects` set each plan against today. For each, `trips` has the means over the trips that every column makes,
    and `residents` the same for those who live in an area that trips must pass.
    """

    effects: Sequence[Effect]
    trips: Sequence[CommonTrips]
    residents: Sequence[CommonTrips]

    @classmethod
    def of(cls, *effects: Effect) -> "Answer":
        """For one plan this is all that it takes. `Study.answer` makes the means of two comparable."""
        if any(each.before.changes or not each.after.changes for each in effects):
            raise InputError("An answer sets plans against today; for two plans, ask study.answer(beta, other).")
        residents = [each.residents for each in effects if isinstance(each, ViaEffect) and each.residents]
        return cls(effects, effects, residents)

    def named(self, *names: str | None) -> "Answer":
        effects = zip(self.effects, names, strict=False)
        return replace(self, effects=[replace(each, after=each.after.named(name)) for each, name in effects])

    @property
    def names(self) -> list[str]:
        """Of the plans: as they were given, or else "Plan", or "Plan A" and "Plan B". No two columns are alike."""
        given = [plan_name(each.after) for each in self.effects]
        if len(given) == 1:
            return [given[0] or "Plan"]
        names = [name or f"Plan {letter}" for name, letter in zip(given, "AB", strict=True)]
        return names if names[0] != names[1] else [f"{names[0]} (A)", f"{names[1]} (B)"]

    @property
    def columns(self) -> list[str]:
        return ["Today", *self.names]

    @property
    def heading(self) -> str:
        """Over the captions: the unit of the rows that give none, which may be too long to repeat."""
        unit = self.effects[0].unit
        if not (self._loads or self._counted):
            return ""
        return "% of today’s trips" if unit.passages else capital(unit.name)

    @property
    def headline(self) -> str:
        """One sentence. It gives what each plan costs and whom it cuts off, and leaves the choice to the reader."""
        spoken_of, parts = _spoken_of(self.effects, self._own), []
        for k, (effect, name) in enumerate(zip(self.effects, self.names, strict=True)):
            unnamed = "the plan" if len(self.effects) == 1 else f"plan {'AB'[k]}"
            findings = _findings(effect, self._own[k], spoken_of, again=k > 0)
            parts.append(f"with {f'“{name}”' if plan_name(effect.after) else unnamed}, {findings}")
        return capital("; ".join(parts)) + "."

    @property
    def rows(self) -> list[Row]:
        return [*self._carried(), *self._passing(), *self._means(), *self._losses()]

    @property
    def basis(self) -> str:
        """What the rows are of, and where the trips are that are cut off. It belongs under the table."""
        said = [*self._on_loads(), *self._on_cut_off()]
        if self.trips[0].mean_cost_after is not None and any(map(_trips_differ, self.effects)):
            if self._narrowed:
                said.append("The headline judges each plan by the trips that it leaves, which may be other trips.")
            else:
                plans = "the plan" if len(self.effects) == 1 else "the plans"
                said.append(f"Averages cover only the trips that are made both today and under {plans}.")
        return " ".join(said)

    def _on_loads(self) -> Iterator[str]:
        if len(self._loads) > _MOST_PLACES:
            yield f"These are the {_MOST_PLACES} busiest of {len(self._loads):,} places that change."
        if is_streets(self._network) and any(each.of_street for each in self._loads[:_MOST_PLACES]):
            yield "A street is given by its busiest changed link."

    def _on_cut_off(self) -> Iterator[str]:
        cut = [(each, name) for each, name in zip(self.effects, self.names, strict=True) if each.pairs_cut]
        if len(self.effects) == 1 and cut:
            yield f"Of those cut off, with no route left, {_where_cut_off(cut[0][0])}."
        elif cut:
            yield "“Cut off” means that no route is left."
            yield from (f"{name}: {_where_cut_off(effect)}." for effect, name in cut)
        elif any(each.cut_off_amount()[0] for each in self.effects):
            yield "“Cut off” means that no route is left."

    @property
    def warnings(self) -> list[str]:
        """What must be said wherever the figures are."""
        return self._by_plan([each.warnings() for each in self.effects])

    @property
    def notes(self) -> list[str]:
        """The fine print: the rest of what there is to say on each plan against today."""
        rest = [[each for each in effect.summary() if each not in effect.warnings()] for effect in self.effects]
        # A plan's own means may cover more trips than the table's, which says why their digits differ.
        return self._by_plan(rest, " alone against today")

    def _by_plan(self, sentences: Sequence[Sequence[str]], how: str = "") -> list[str]:
        shared = [each for each in sentences[0] if each in sentences[-1]]
        own = zip(self.names, ([each for each in said if each not in shared] for said in sentences), strict=True)
        return [*(f"{name}{how}: {' '.join(said)}" for name, said in own if said), *shared]

    @property
    def _network(self) -> Network:
        return self.effects[0].network

    @property
    def _narrowed(self) -> bool:
        """Whether one of two plans ends trips, which the averages of both then leave out."""
        return len(self.effects) > 1 and any(each.pairs_cut or each.pairs_out_of_reach for each in self.effects)

    @property
    def _own(self) -> Sequence[CommonTrips]:
        """For the headline, where a plan's figure must not change with the plan that stands beside it."""
        return self.effects if self._narrowed else self.trips

    @property
    def _corners(self) -> bool:
        return any(each.counts_corners for each in self.effects)

    @property
    def _counted(self) -> bool:
        """Whether those who are cut off are given in the unit of a model's counts."""
        return self.effects[0].after.carried is not None

    @cached_property
    def _loads(self) -> list[Load]:
        return loads(self.effects) if self.effects[0].quantity.flow else []

    def _carried(self) -> Iterator[Row]:
        first, unit = self.effects[0], self.effects[0].unit
        only = f": only trips that pass {first.after.place.name}" if isinstance(first, ViaEffect) else ""
        for name, (today, *flows), likely, _ in self._loads[:_MOST_PLACES]:
            if today is None:
                cells = [Cell("–" if flow is None else unit.number(flow)) for flow in (today, *flows)]
            else:
                cells = [Cell(unit.number(today), f"likely {' to '.join(map(unit.number, likely))}" if likely else "")]
                cells += [Cell("closed") if flow is None else self._flow_cell(unit, today, flow) for flow in flows]
            yield Row(name + only, tuple(cells))

    def _passing(self) -> Iterator[Row]:
        effects = [each for each in self.effects if isinstance(each, ViaEffect)]
        if not effects:
            return
        columns = [effects[0].before, *(each.after for each in effects)]
        unit, place = columns[0].unit, columns[0].place
        noun = "of all trips" if unit.share else "" if self.heading else unit.noun
        yield self._flow_row(f"Passing {place.name}, {noun}".rstrip(", "), unit, [each.passing for each in columns])
        for kind in columns[0].kinds:
            yield self._flow_row(capital(KINDS[kind]), unit, [each.kinds[kind] for each in columns])
        if len(self.residents) == len(effects):
            yield from self._mean_row(f"Residents’ average {'effort' if self._corners else 'trip'}", self.residents)

    def _flow_row(self, caption: str, unit: Unit, flows: Sequence[float]) -> Row:
        cells = (self._flow_cell(unit, flows[0], flow) for flow in flows[1:])
        return Row(caption, (Cell(unit.number(flows[0])), *cells))

    def _flow_cell(self, unit: Unit, today: float, flow: float) -> Cell:
        sampled = not all(each.after.exact for each in self.effects)
        if sampled and 0 < abs(relative_change(today, flow)) < _LEAST_SAMPLED:
            return Cell(unit.number(flow), "≈ 0 %")
        return Cell(unit.number(flow), own_change(unit, today, flow)[0])

    def _means(self) -> Iterator[Row]:
        captions = {"cost": "Average trip"}
        if self._corners:
            length = f"Average {length_noun(self._network)}"
            captions = {"cost": "Average effort, with a corner penalty", "length": length}
        if self._narrowed:
            what = "length" if self._corners and _spoken_of(self.effects, self._own) == "length" else "cost"
            cells = (self._change_cell(each, what) for each in self.effects)
            yield Row(f"{captions[what]}: change, as in the headline", (Cell("–"), *cells))
        whose = ": trips that both plans leave" if self._narrowed else ""
        for what, caption in captions.items():
            yield from self._mean_row(caption + whose, self.trips, what)

    def _change_cell(self, trips: CommonTrips, what: str) -> Cell:
        if (change := _change(trips, what)) is None:
            return Cell("–")
        stderr = getattr(trips, f"{what}_change_stderr")
        harm = int(math.copysign(1, change)) if _is_clear(change, stderr) else 0
        rough = _is_modelled(self.effects[0]) and not stderr
        return Cell(signed_percent(two_digits(change) if rough else change, stderr), "", harm)

    def _mean_row(self, caption: str, trips: Sequence[CommonTrips], what: str = "cost") -> Iterator[Row]:
        means = [getattr(trips[0], f"mean_{what}_before"), *(getattr(each, f"mean_{what}_after") for each in trips)]
        if None in means:
            return
        texts = told_apart(self._network, means)
        cells = [Cell(texts[0])]
        for text, each in zip(texts[1:], trips, strict=True):
            change, _, harm = self._change_cell(each, what)
            cells.append(Cell(text, change, harm))
        yield Row(caption, tuple(cells))

    def _losses(self) -> Iterator[Row]:
        effects, first = self.effects, self.effects[0]

        def row(caption: str, amounts: Sequence[str], harm: int) -> Row:
            return Row(capital(caption), (Cell("–"), *(Cell(each or _NONE, "", harm * bool(each)) for each in amounts)))

        cut = [_cut_off(each) for each in effects]
        who = "" if self._counted else cut[0][1].removeprefix("of ")
        yield row(f"{who} cut off".lstrip(), [amount for amount, _ in cut], 1)
        if places := [each.places_cut_off for each in effects if isinstance(each, CostEffect)]:
            yield row("places cut off", [f"{count:,}" if count else "" for count in places], 1)
        for name, caption, harm in (
            ("pairs_out_of_reach", "out of reach", 1),
            ("pairs_joined", "newly joined", -1),
            ("pairs_into_reach", "newly in reach", -1),
        ):
            if any(amounts := [getattr(each, name) for each in effects]):
                yield row(f"{first.trips_noun} {caption}", [first.number(n) if n else "" for n in amounts], harm)
        if any(each.pairs_reweighted or each.pairs_out_of_reach or each.pairs_into_reach for each in effects):
            changes = (signed_percent(relative_change(each.pairs, each.pairs_after)) for each in effects)
            cells = (
                Cell(first.number(each.pairs_after), change) for each, change in zip(effects, changes, strict=True)
            )
            yield Row(f"{capital(first.trips_noun)} in all", (Cell(first.number(first.pairs)), *cells))

    def __repr__(self) -> str:
        lines = [[self.heading, *self.columns]]
        for caption, cells in self.rows:
            lines.append([caption, *(f"{cell.value} ({cell.change})" if cell.change else cell.value for cell in cells)])
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        table = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
        return "\n".join(filter(None, [self.headline, *table, self.basis, *self.warnings]))


def between_plans(effect: Effect) -> str:
    """As a headline, for one plan that is set against another."""
    findings = _findings(effect, effect, _spoken_of([effect], [effect]))
    return f"Against {plan_phrase(effect.before, 'plan B')}, {findings}."


def _trips_differ(trips: CommonTrips) -> bool:
    return bool(trips.pairs_cut or trips.pairs_joined or trips.pairs_out_of_reach or trips.pairs_into_reach)


def _is_modelled(effect: Effect) -> bool:
    return "model" in effect.after.settings or effect.after.prediction is not None


def _is_clear(change: float, stderr: float | None) -> bool:
    return abs(change) >= max(LEAST_CHANGE, 2 * (stderr or 0.0))


def _spoken_of(effects: Sequence[Effect], trips: Sequence[CommonTrips]) -> str:
    """A key of `_VERBS`, the same for all plans. A plain length or time is given wherever it agrees with the effort."""
    plans = (scores.changes for effect in effects for scores in effect.computations if scores.changes)
    if any((each.factor != 1).any() for each in plans):
        return "cost"
    if not any(each.counts_corners for each in effects):
        return "length"
    changes = [(_change(each, "cost"), _change(each, "length")) for each in trips]
    agree = all(cost is not None and length is not None and _way(cost) == _way(length) for cost, length in changes)
    return "length" if agree else "effort"


def _way(change: float) -> int:
    return (change >= LEAST_CHANGE) - (change <= -LEAST_CHANGE)


def _change(trips: CommonTrips, what: str) -> float | None:
    before, after = getattr(trips, f"mean_{what}_before"), getattr(trips, f"mean_{what}_after")
    return None if before is None or after is None else relative_change(before, after)


def _findings(effect: Effect, trips: CommonTrips, spoken_of: str, *, again: bool = False) -> str:
    """What is said `again`, of a second plan, can be shorter. What rests on a model is rounded."""
    said, modelled = [], _is_modelled(effect)
    if isinstance(effect, ViaEffect):
        said.append(_passing_clause(effect.before, effect.after, again, rough=modelled))
    what = "length" if spoken_of == "length" and effect.counts_corners else "cost"
    if (change := _change(trips, what)) is not None:
        clause = _cost_clause(change, getattr(trips, f"{what}_change_stderr"), spoken_of, rough=modelled)
        said.append(f"trips {clause}{'' if again else ' on average'}")
    (amount, noun), own = _cut_off(effect), _part_at_closure(effect)
    whose = f" ({'all' if own == 1 else 'most'} start or end {_closure(effect)})" if own > 0.5 else ""
    said.append(f"{amount} {noun} are cut off{whose}" if amount else "nobody is cut off")
    if effect.pairs_out_of_reach:
        said.append(f"{percent_text(effect.pairs_out_of_reach / effect.pairs)} of trips fall out of reach")
    if gained := effect.pairs_joined + effect.pairs_into_reach:
        more = f"{percent_text(gained / effect.pairs)} more trips" if effect.pairs else "trips"
        said.append(f"{more} become possible")
    return " and ".join(filter(None, [", ".join(said[:-1]), said[-1]]))


def _part_at_closure(effect: Effect) -> float:
    if not effect.pairs_cut:
        return 0.0
    return 1 + relative_change(effect.pairs_cut, effect.pairs_cut_at_closure)


def _closure(effect: Effect) -> str:
    """What follows "start or end"."""
    changes, network = effect.after.two_way().changes, effect.network
    if changes is None or changes.one_way.any() or effect.before.changes:
        return "where the plan makes a change"
    closed = np.unique(streets_of(network).of_link[effect.changes.closed & of_today(network)])
    if not is_streets(network) or len(changes.closed_nodes) or (closed < 0).any():
        return "at what is closed"
    return "on the closed streets" if len(closed) > 1 else "on the closed street"


def _where_cut_off(effect: Effect) -> str:
    if (own := _part_at_closure(effect)) == 1:
        return f"all start or end {_closure(effect)}"
    names = stranded_streets(effect)[:_MOST_STRANDED] if is_streets(effect.network) else []
    beyond = "in places that lose their way in or out" + (f", such as {' and '.join(names)}" if names else "")
    if not own:
        return f"all start or end {beyond}"
    # Too small a rest would read as 100 %.
    part = "nearly all" if own > 0.99 else _amount(own, rough=True)
    return f"{part} start or end {_closure(effect)}, and the rest {beyond}"


def _cut_off(effect: Effect) -> tuple[str, str]:
    """As `Effect.cut_off_amount`. What rests on a model is rounded."""
    amount, noun = effect.cut_off_amount()
    if effect.after.carried and not effect.before.carried and (people := effect.after.carried.cut_off) >= 1:
        amount = f"about {plain_number(people, 2)}"
    return amount, noun


def _amount(fraction: float, *, rough: bool) -> str:
    return f"about {percent_text(two_digits(fraction))}" if rough else percent_text(fraction)


def _cost_clause(change: float, stderr: float | None, spoken_of: str, *, rough: bool) -> str:
    same, rise, fall = _VERBS[spoken_of]
    if not _is_clear(change, stderr):
        return "show no clear change" if stderr and max(abs(change), stderr) >= LEAST_CHANGE else same
    amount = _amount(abs(change), rough=rough or bool(stderr)) + " "
    return (rise if change > 0 else fall).format(amount if math.isfinite(change) else "")


def _passing_clause(before: Via, after: Via, again: bool, *, rough: bool) -> str:
    change, place = relative_change(before.passing, after.passing), after.place.name
    subject = "that traffic" if again else f"traffic that passes {place}"
    if abs(change) < LEAST_CHANGE:
        return f"{subject} stays the same"
    if not (before.passing and after.passing):
        return f"{after.unit.amount(after.passing)} pass {place}" if after.passing else f"nobody passes {place}"
    return f"{subject} {'rises' if change > 0 else 'falls'} by {_amount(abs(change), rough=rough)}"
