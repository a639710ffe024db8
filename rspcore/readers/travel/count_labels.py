"""What tells the rows of one site apart: direction, hour, day, year and mode. And choosing rows by them."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rspcore.arrays import Ints, Mask
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Columns, as_text, is_missing, is_number, key, listing, plain_id
from rspcore.readers.tables.headers import words
from rspcore.readers.tables.no_data import is_total
from rspcore.readers.travel import count_times as times
from rspcore.readers.travel.count_directions import are_directions, direction_of, names_direction
from rspcore.settings.kinds import number

DIRECTION, PART, MODE, YEAR, DATE, DAY, CLOCK, MINUTE, PERIOD, OTHER = (
    *("direction", "part", "mode", "year", "date", "day", "clock", "minute", "period", "other"),
)
_PARTS = {"lane", "spur", "fahrstreifen", "kaista", "rijstrook", "approach", "movement"}
_MODE_NAMES = re.compile(r"(travel|transport|count)?mod(e|ality)|(veh|vehicle|user|traffic)(type|class)|verkehrsart")
_MODES = re.compile(
    r"(ped(estrian)?|walk(er|ing)?|foot|people|bike|(bi|pedal.?|motor.?)?cycle|(bi)?cyclist|cycling|car|auto|truck|lorry|"
    r"van|bus|buse|[hl]gv|scooter|(motor.?)?vehicle|fu(ß|ss)\w*|(fahr)?rad\w*|kfz|pkw|lkw|v[ée]lo|pi[ée]ton)s?",
    re.I,
)
_MOST_LABELS = 40


def coded(values: Iterable[Hashable]) -> tuple[Ints, list[Any]]:
    """A number for each value, in the order of their first coming, and the values."""
    given = list(values)
    index = {value: code for code, value in enumerate(dict.fromkeys(given))}
    return np.fromiter(map(index.__getitem__, given), np.int64, len(given)), list(index)


def joint(*codes: Ints) -> Ints:
    """A number from 0 for each combination."""
    found = np.zeros(len(codes[0]), np.int64)
    for each in codes:
        if len(each) and (span := int(np.ptp(each))):
            found = np.unique(found * (span + 1) + (each - each.min()), return_inverse=True)[1]
    return found


def kinds_in(groups: Ints, codes: Ints) -> Ints:
    """How many different codes each group has."""
    return np.bincount(groups[np.unique(joint(groups, codes), return_index=True)[1]])


@dataclass
class Label:
    """A column whose row k has `texts[codes[k]]`. `meanings` has what each text stands for, or None."""

    name: str
    codes: Ints
    texts: list[str]
    kind: str = OTHER
    meanings: list[Any] = field(default_factory=list)
    #: Whether its name says what it is, and not only its values.
    named: bool = True
    #: Whether the user chose rows by it.
    chosen: bool = False

    def numbers(self, values: Iterable[int]) -> Ints:
        """For each row, the value that is given for its text."""
        return np.asarray(np.fromiter(values, np.int64)[self.codes])

    def varies(self, groups: Ints) -> bool:
        return bool(kinds_in(groups, self.codes).max() > 1)

    def present(self) -> list[str]:
        return [self.texts[code] for code in np.unique(self.codes).tolist() if self.texts[code]]


def labels_of(columns: Columns) -> list[Label]:
    found = []
    for name, cells in columns.cells.items():
        codes, distinct = coded(cells)
        again, texts = coded("" if is_missing(cell) else plain_id(as_text(cell)) for cell in distinct)
        found.append(_classified(Label(name, again[codes], texts)))
    return found


def _classified(label: Label) -> Label:
    name, given = label.name, [text for text in label.texts if text and not is_total(text)]
    few, parts = len(given) <= _MOST_LABELS, set(words(name))
    if not given:
        return label
    degrees = bool(parts & {"bearing", "heading"})
    # "direction_north" may hold the counts of one.
    counted = all(map(is_number, given)) and not degrees and not _are_codes(given)
    if (names_direction(name) and not counted) or (few and are_directions(given)):
        label.kind, label.named = DIRECTION, names_direction(name)
        label.meanings = [direction_of(text, degrees=degrees) for text in label.texts]
    elif few and (
        sum(bool(_MODES.fullmatch(text.split()[-1])) for text in given) > 1 or _MODE_NAMES.fullmatch(key(name))
    ):
        label.kind, label.named = MODE, any(map(_MODES.fullmatch, given)) or key(name) != "mode"
    elif few and parts & _PARTS and parts <= {*_PARTS, "id", "no", "nr", "number", "name"}:
        label.kind = PART
    elif times.is_of_the_count(name):
        _as_time(label, given)
    return label


def _are_codes(numbers: list[str]) -> bool:
    return all(len(text) < 3 for text in numbers) and len(numbers) <= 10


def reclassified(label: Label, kept: Mask) -> Label:
    """For some of the rows. Of "AM", "PM" and "All day", the first two alone are parts of a day."""
    label = replace(label, codes=label.codes[kept])
    if label.kind != OTHER or not label.chosen:
        return label
    used, codes = np.unique(label.codes, return_inverse=True)
    return _classified(replace(label, codes=codes, texts=[label.texts[code] for code in used.tolist()]))


def _as_time(label: Label, given: list[str]) -> None:
    for kind, read in ((YEAR, times.years_of), (DATE, times.moments_of), (CLOCK, times.minutes_of)):
        if (found := read(label.name, given)) is not None:
            meaning = dict(zip(given, found, strict=True))
            label.kind, label.meanings = kind, [meaning.get(text) for text in label.texts]
            return
    if times.are_minutes(label.name, given):
        label.kind, label.meanings = MINUTE, [int(text) if text in given else None for text in label.texts]
    elif times.are_parts_of_day(given):
        label.kind = PERIOD
    elif times.are_days(label.name, given):
        label.kind = DAY


def parts_of_dates(labels: Sequence[Label]) -> list[Label]:
    """The year, month, weekday and hour of the first column of dates, where they have no columns of their own."""
    dates = next((label for label in labels if label.kind == DATE), None)
    if dates is None:
        return []
    moments = [each for each in dates.meanings if each]
    ways = {"year": lambda at: str(at.day.year)}
    if moments[0].sure:
        ways |= {"month": lambda at: str(at.day.month), "weekday": lambda at: times.WEEKDAYS[at.day.weekday()]}
    if len({each.minute for each in moments}) > 1:
        ways["hour"] = lambda at: str(at.minute // 60)
    taken = {key(label.name) for label in labels} | {YEAR for label in labels if label.kind == YEAR}
    found = []
    for name in (name for name in ways if name not in taken):
        codes, texts = coded(ways[name](each) if each else "" for each in dates.meanings)
        found.append(Label(name, codes[dates.codes], texts, YEAR if name == "year" else DAY))
    return found


def find_label(labels: Sequence[Label], name: str, setting: str) -> Label:
    """A column by its name, or by what it holds, as "year" finds "aar"."""
    tests = (lambda each: each.name == name, lambda each: key(each.name) == key(name), lambda each: each.kind == name)
    for test in tests:
        if found := next(filter(test, labels), None):
            return found
    names = listing((label.name for label in labels), 20)
    raise InputError(f"it has no column {listing([name])} for {mention(setting)}; give one of {names}.")


def chosen_rows(
    labels: Sequence[Label], conditions: Sequence[str], rows: int, setting: str = "count_where"
) -> tuple[Mask, list[str]]:
    """The rows that meet `COLUMN=A,B` or `COLUMN=A..B` for each column, and a note."""
    every = [*labels, *parts_of_dates(labels)] if conditions else []
    wanted: dict[str, Mask] = {}
    asked: dict[str, list[str]] = {}
    for condition in conditions:
        name, equals, values = condition.partition("=")
        if not equals:
            raise InputError(
                f"{mention(setting)} has {listing([condition])}; give a column and its values, as in year=2024."
            )
        label = find_label(every, name.strip(), setting)
        label.chosen = True
        asked.setdefault(label.name, []).append(values.strip().replace(",", ", "))
        if label.kind == YEAR:
            for each in labels:
                each.chosen |= each.kind == DATE
        wanted[label.name] = wanted.get(label.name, np.zeros(rows, bool)) | _meeting(label, values.strip())[label.codes]
    kept = np.all([np.ones(rows, bool), *wanted.values()], axis=0)
    words = " and ".join(f"{name!r} is {', '.join(in_order(values))}" for name, values in asked.items())
    if not kept.any():
        raise InputError(f"it has no row where {words}; choose less narrowly with {mention(setting)}.")
    return kept, [f"Chose {kept.sum():,} of {rows:,} rows, where {words}."] if conditions else []


def _meeting(label: Label, values: str) -> Mask:
    texts = [text.casefold() for text in label.texts]
    found = np.zeros(len(texts), bool)
    for value in [values] if values.casefold() in texts else map(str.strip, values.split(",")):
        hits = np.array([text == value.casefold() for text in texts])
        if not hits.any():
            span = re.fullmatch(r"(.*?) ?\.\. ?(.*)", value) or re.fullmatch(r"(\d+)[-–](\d+)", value)
            low, high = (_rank(label, end) for end in (span.groups() if span else (value, value)))
            ranks = np.array([_rank_of_text(label, k) for k in range(len(texts))])
            hits = (ranks >= (low if not span or span[1] else -np.inf)) & (
                ranks <= (high if not span or span[2] else np.inf)
            )
        if not hits.any():
            raise InputError(
                f"no row has {listing([value])} for {label.name!r}; it has {listing(in_order(label.present()), 20)}."
            )
        found |= hits
    return found


def _rank(label: Label, text: str) -> float:
    """A value as a number by which a range is judged; NaN if it has none."""
    if label.kind == DATE:
        return moments[0].day.toordinal() if (moments := times.moments_of("date", [text])) else np.nan
    if label.kind == CLOCK:
        return minutes[0] % 1440 or minutes[0] if (minutes := times.minutes_of("hour", [text])) else np.nan
    day = text[:3].title()
    return times.WEEKDAYS.index(day) if day in times.WEEKDAYS else number(text)


def _rank_of_text(label: Label, k: int) -> float:
    if label.kind not in (DATE, CLOCK, YEAR) or not label.meanings:
        return _rank(label, label.texts[k])
    if (meaning := label.meanings[k]) is None:
        return np.nan
    if label.kind == CLOCK and meaning != 1440:
        return float(meaning % 1440)
    return float(meaning.day.toordinal() if label.kind == DATE else meaning)


def in_order(texts: Iterable[str]) -> list[str]:
    def rank(text: str) -> tuple[float, str]:
        value = times.WEEKDAYS.index(text[:3]) if text[:3] in times.WEEKDAYS else number(text)
        return (np.inf if np.isnan(value) else value, text)

    return sorted(texts, key=rank)
