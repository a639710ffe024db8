"""Which part of a site's count each row is, and when it was made. Asks where the file does not tell."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import is_number, listing
from rspcore.readers.io.asking import Question
from rspcore.readers.tables.no_data import is_total
from rspcore.readers.travel import count_labels as kinds
from rspcore.readers.travel.count_directions import Direction
from rspcore.readers.travel.count_labels import Label, coded, find_label, in_order, joint, kinds_in

ADD, MEAN, APART = "add", "mean", "apart"
RULES = {ADD: "Add them up", MEAN: "Take their mean"}
#: A counter with more days than this runs all the time, and its last year need not begin in January.
_PERMANENT = 60
_FEWEST_CLASHES, _MOST_OFFERED = 3, 12


@dataclass
class Periods:
    """Numbers for each row. Rows of a site add up over `direction`, `part` and `slot`, and are averaged over `day`."""

    direction: Ints
    directions: list[Direction]
    part: Ints
    slot: Ints
    day: Ints
    year: Ints
    #: Whether `slot` is the minute of the day at which the row starts.
    timed: bool = False
    #: Whether the user chose the years, which are then averaged.
    years_chosen: bool = False
    #: What is done with rows that nothing tells apart.
    rule: str = ""
    #: The columns that each of these came from, by the name of the field.
    sources: dict[str, list[str]] = field(default_factory=dict)
    #: For each column that is added over, whether a row is its total; such rows yield to the others.
    totals: list[Mask] = field(default_factory=list)

    def key(self) -> Ints:
        return joint(self.direction, self.part, self.slot, self.day, self.year)


def periods_of(labels: Sequence[Label], groupings: Sequence[Ints], rules: Sequence[str]) -> Periods:
    """`groupings` are the rows' sites, and then any looser ways in which they may belong together, with −1 for none.

    `rules` are `COLUMN=add`, `COLUMN=mean`, or one word for the rows that no column tells apart.
    """
    own, *others = groupings
    looser = [joint(np.where(each < 0, -1 - own, each)) for each in others]
    sites = min([own, *looser], key=lambda each: int(each.max()))
    zero = np.zeros(len(sites), np.int64)
    found = Periods(zero, [Direction()], zero, zero, zero, zero)
    stated = stated_rules(labels, rules)
    found.rule = stated.pop("", "")
    free = [label for label in labels if label.name not in stated]
    varying = {
        label.name
        for label in labels
        if (label.kind != kinds.OTHER or label.name in stated) and any(map(label.varies, looser))
    }

    def take(what: str, label: Label, codes: Ints) -> None:
        setattr(found, what, joint(getattr(found, what), codes))
        found.sources.setdefault(what, []).append(label.name)
        if any(totals := [is_total(text) or (not text and what == "slot") for text in label.texts]):
            # The mean of all days is better than the mean of some kinds of day.
            found.totals.append(np.array(totals)[label.codes] ^ (what == "day"))

    ways = [each for each in free if each.kind == kinds.DIRECTION and (each.named or each.name in varying)]
    ways.sort(
        key=lambda each: (each.name not in varying, not each.named, all(np.isnan(way.axis) for way in each.meanings))
    )
    if ways:
        codes, distinct = coded((way.label, str(way.axis)) for way in ways[0].meanings)
        found.direction = codes[ways[0].codes]
        found.directions = [ways[0].meanings[int(np.argmax(codes == k))] for k in range(len(distinct))]
        found.sources["direction"] = [ways[0].name]
    for label in labels:
        rule = stated.get(label.name)
        of_modes = label.kind == kinds.MODE and (label.named or label.name in varying)
        if of_modes and not (rule or label.chosen or found.rule in RULES) and len(label.present()) > 1:
            raise _which_mode(label)
        if label.name not in varying:
            continue
        if rule == MEAN or (not rule and (label.kind == kinds.DAY or (label.kind, found.rule) == (kinds.MODE, MEAN))):
            take("day", label, label.codes)
        elif rule == ADD or label.kind in (kinds.PART, kinds.MODE):
            take("part", label, label.codes)
        elif label.kind == kinds.PERIOD:
            take("slot", label, label.codes)
    _take_dates(found, [each for each in free if each.kind in (kinds.YEAR, kinds.DATE)], sites, varying)
    _take_clock(found, free, sites, varying)
    return found


def stated_rules(labels: Sequence[Label], rules: Sequence[str]) -> dict[str, str]:
    stated = {}
    for text in rules:
        name, _, rule = (part.strip() for part in text.rpartition("="))
        if rule not in (*RULES, *([APART] if not name else [])):
            raise InputError(
                f"{mention('count_rows')} has {listing([text])}; give add, mean, apart, COLUMN=add or COLUMN=mean."
            )
        stated[name and find_label(labels, name, "count_rows").name] = rule
    return stated


def _which_mode(label: Label) -> Question:
    modes = in_order(label.present())
    answers = {mode: f"{label.name}={mode}" for mode in modes}
    return Question(
        f"its column {label.name!r} has several kinds of traffic ({listing(modes)}); choose with "
        f"{mention('count_where')} '{label.name}={modes[0]}', or name several, with commas, to add them up.",
        "count_where",
        answers | {"All, added up": f"{label.name}={','.join(modes)}"},
    )


def _take_dates(found: Periods, labels: Sequence[Label], sites: Ints, varying: set[str]) -> None:
    labels = sorted(labels, key=lambda label: label.name not in varying)
    years, dates = (next((each for each in labels if each.kind == kind), None) for kind in (kinds.YEAR, kinds.DATE))
    found.years_chosen = any(label.chosen for label in labels)
    if dates:
        days = dates.numbers(each.day.toordinal() if each else 0 for each in dates.meanings)
        found.day = joint(found.day, days)
        found.sources.setdefault("day", []).append(dates.name)
        found.year = dates.numbers(each.day.year if each else 0 for each in dates.meanings)
        found.sources["year"] = [dates.name]
        if not found.years_chosen:
            last, year = np.zeros((2, sites.max() + 1), np.int64)
            np.maximum.at(last, sites, days)
            np.maximum.at(year, sites, found.year)
            permanent = (kinds_in(sites, days) > _PERMANENT)[sites] & (days > 0)
            # A whole calendar year stays one, with or without a leap day.
            rolling = np.where(found.year == year[sites], 0, (last[sites] - days) // 365)
            found.year = np.where(permanent, year[sites] - rolling, found.year)
    if years and (years.name in varying or not (dates and dates.name in varying)):
        found.year, found.sources["year"] = years.numbers(each or 0 for each in years.meanings), [years.name]


def _take_clock(found: Periods, labels: Sequence[Label], sites: Ints, varying: set[str]) -> None:
    """The time of day is finer than a period such as "AM", and stands in for it."""
    clocks = [each for each in labels if each.kind == kinds.CLOCK]
    past = next((each for each in labels if each.kind == kinds.MINUTE and each.name in varying), None)
    clock = next((each for each in clocks if each.name in varying or past), None)
    minutes = None
    if clock:
        minutes = clock.numbers(-1 if each is None else each for each in clock.meanings)
        if minutes.min() < 0:
            found.totals.append(minutes < 0)
        if minutes.max() > 1440:
            found.day = joint(found.day, (minutes - minutes[minutes >= 0].min()) // 1440)
            found.sources.setdefault("day", []).append(clock.name)
            minutes = np.where(minutes < 0, -1, minutes % 1440)
        if past:
            minutes = minutes + past.numbers(each or 0 for each in past.meanings)
    elif clock := next((each for each in labels if each.kind == kinds.DATE and each.name in varying), None):
        minutes = clock.numbers(each.minute if each else -1 for each in clock.meanings)
        # A day's total may be stamped 22:00 in summer and 23:00 in winter.
        if kinds_in(joint(sites, found.day), minutes).max() == 1:
            return
    if clock and minutes is not None and kinds_in(joint(sites, minutes), found.slot).max() == 1:
        found.slot, found.timed, found.sources["slot"] = minutes, True, [clock.name]
    elif clock and minutes is not None:
        found.slot = joint(found.slot, minutes)
        found.sources["slot"].append(clock.name)


def is_common(some: int, every: int) -> bool:
    return some >= _FEWEST_CLASHES and 4 * some >= every


def ask_about_clashes(periods: Periods, labels: Sequence[Label], sites: Ints, values: Floats) -> None:
    """A few rows of one site and time are counts made twice. Many are parts or repeats of a kind that is not known."""
    rows = np.flatnonzero(~np.isnan(values))
    if periods.rule or not len(rows):
        return
    keys = joint(sites, periods.key())[rows]
    clashing = np.bincount(keys)[keys] > 1
    if not clashing.any():
        return
    rows, keys, every = rows[clashing], joint(keys[clashing]), len(np.unique(keys))
    used = {name for names in periods.sources.values() for name in names}
    telling = []
    for label in (label for label in labels if label.name not in used):
        codes = label.codes[rows]
        told = int((kinds_in(keys, codes) > 1).sum())
        # Another measure, or the number of the row, differs too, but does not come back at other sites.
        if told >= 2 and len(np.unique(codes)) * 2 <= len(rows) and 2 * told > keys.max():
            measure = all(is_number(text) for text in label.present())
            telling.append((measure, len(np.unique(codes)), label))
    if telling:
        label = min(telling, key=lambda each: each[:2])[2]
        texts = in_order(label.present())
        answers = {words: f"{label.name}={rule}" for rule, words in RULES.items()}
        question = Question(
            f"a site has several rows, which differ in {label.name!r} ({listing(texts, 5)}); use "
            f"{mention('count_rows')} '{label.name}=add' if they are parts of one count, or '{label.name}=mean' "
            f"if they repeat it, or choose with {mention('count_where')} '{label.name}={texts[0]}'.",
            "count_rows",
            answers,
        )
        if len(texts) <= _MOST_OFFERED:
            question.offer("count_where", {f"Only {text}": f"{label.name}={text}" for text in texts})
        raise question
    differing = int((kinds_in(keys, np.unique(values[rows], return_inverse=True)[1]) > 1).sum())
    if is_common(differing, every):
        raise Question(
            f"sites have several rows with different counts, and no column says why; use {mention('count_rows')} "
            "add if they are parts of one count, such as directions, or mean if they repeat it.",
            "count_rows",
            {words: rule for rule, words in RULES.items()} | {"Keep them apart": APART},
        )
