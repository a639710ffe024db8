"""Years, days and times of day, as files of counts write them."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from rspcore.readers.assembly.columns import key
from rspcore.readers.tables.headers import words

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_CLOCK = r"(\d{1,2})(?:[:.h]?(\d\d))?(?::\d\d(?:\.\d+)?)? ?(?:([ap])\.?m\.?|h|uhr)?"
_TIME = re.compile(_CLOCK, re.I)
_SPAN = re.compile(rf"{_CLOCK} ?(?:-|–|to|bis) ?{_CLOCK}", re.I)
_DATE = re.compile(
    r"(?:[a-z]{2,9},? )?(?:(\d{4})([-/.]?)(\d{1,2})\2(\d{1,2})|(\d{1,2})([-/. ])(\d{1,2}|[a-z]{3,9})\6(\d{4}|\d\d))"
    r"(?:[T, ]+(\d.*?) ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?)?",
    re.I,
)
_MONTH_FIRST = re.compile(r"([a-z]{3,9})\.? (\d{1,2}),? (\d{4})", re.I)
_PART_OF_DAY = re.compile(
    r"(am|pm|md|ip|op|morning|mid.?day|noon|lunch(time)?|afternoon|evening|night|(inter|off).?peak)([ _]?peak)?", re.I
)
_KIND_OF_DAY = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?s?|week.?(day|end)s?|work(ing)?.?days?|holidays?|"
    rf"spring|summer|autumn|fall|winter|({'|'.join(_MONTHS)})(uary|ruary|ch|il|e|y|ust|tember|ober|ember)?",
    re.I,
)
_YEARS = {"year", "yr", "yyyy", "jahr", "aar", "år", "vuosi", "année", "annee", "año", "ano", "anno", "jaar", "rok"}
_HOURS = {
    *("hour", "hr", "hh", "time", "start", "begin", "from"),
    *("stunde", "uhrzeit", "zeit", "heure", "hora", "uur", "tunti", "aika"),
}
_BESIDE_HOURS = {"of", "the", "day", "year", "survey", "local", "utc", "beginning", "starting", "ending", "no", "id"}
_DAYS = {
    *("date", "day", "weekday", "dow", "week", "month", "season", "quarter", "datum", "tag", "wochentag", "monat"),
    *("dato", "dag", "jour", "mois", "fecha", "dia", "día", "mes", "päivä", "pvm", "mdate"),
}
_NOT_OF_THE_COUNT = re.compile(r"updat|modif|creat|edit|instal|publi|load|built|duration|travel")


class Moment(NamedTuple):
    """`minute` is of the day, or −1. The day and the month may have been swapped unless it is `sure`."""

    day: date
    minute: int
    sure: bool


def is_of_the_count(name: str) -> bool:
    return not _NOT_OF_THE_COUNT.search(key(name))


def years_of(name: str, labels: Sequence[str]) -> list[int] | None:
    """ "2019/20" is 2019."""
    found = [re.fullmatch(r"((?:19|20)\d\d)(?:\.0|[-/]\d\d(?:\d\d)?)?", label) for label in labels]
    if not _YEARS & set(words(name)) and not key(name).endswith(("year", "jahr")):
        return None
    if all(len(label) == 2 and label.isdecimal() for label in labels) and key(name) in _YEARS:
        return [_full_year(label) for label in labels]
    return [int(each[1]) for each in found if each] if all(found) else None


def _full_year(text: str) -> int:
    return int(text) if len(text) == 4 else int(text) + (2000 if int(text) < 70 else 1900)


def moments_of(name: str, labels: Sequence[str]) -> list[Moment] | None:
    """Dates, with or without a time. Digits alone are a date only under such a name."""
    found, dated = [], bool(set(words(name)) & {*_DAYS, "timestamp", "datetime"})
    for label in labels:
        match = _DATE.fullmatch(_spelled_out(label) if dated else _MONTH_FIRST.sub(r"\2 \1 \3", label))
        if not match or (match[2] == "" and not (len(label) >= 8 and dated)):
            return None
        found.append(match)
    pairs = [(int(each[5]), int(each[7])) for each in found if each[5] and each[7].isdecimal()]
    day_first = any(first > 12 for first, _ in pairs) or any(each[6] == "." for each in found)
    sure = day_first or not pairs or any(second > 12 for _, second in pairs)
    try:
        return [Moment(_day(each, day_first), _minute(each[9]) if each[9] else -1, sure) for each in found]
    except ValueError:
        return None


def _spelled_out(label: str) -> str:
    """A month is its first day. ArcGIS counts milliseconds from 1970, and Excel days from 1900."""
    if re.fullmatch(r"1\d{9}(\d{3})?", label):
        return str(datetime(1970, 1, 1) + timedelta(seconds=int(label[:10])))
    if re.fullmatch(r"[345]\d{4}(\.\d+)?", label):
        return str(datetime(1899, 12, 30) + timedelta(minutes=round(1440 * float(label))))
    label = re.sub(r"^(\d{4})([-/])(\d\d)$", r"\1\2\3\g<2>01", label)
    return re.sub(r"^([A-Za-z]{3,9})[ -](\d{4})$", r"1 \1 \2", _MONTH_FIRST.sub(r"\2 \1 \3", label))


def _day(found: re.Match[str], day_first: bool) -> date:
    if found[1]:
        return date(int(found[1]), int(found[3]), int(found[4]))
    if not found[7].isdecimal():
        return date(_full_year(found[8]), _MONTHS.index(found[7][:3].casefold()) + 1, int(found[5]))
    day, month = (found[5], found[7]) if day_first else (found[7], found[5])
    return date(_full_year(found[8]), int(month), int(day))


def _minute(text: str) -> int:
    if span := _SPAN.fullmatch(text):
        return _span(span)[0]
    if not (found := _TIME.fullmatch(text)):
        raise ValueError(text)
    return _clock(*found.groups())


def _clock(hour: str, minute: str | None, half: str | None) -> int:
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    if hours > 24 or int(minute or 0) > 59:
        raise ValueError(hour)
    return 60 * hours + int(minute or 0)


def _span(found: re.Match[str]) -> tuple[int, int]:
    start, end = _clock(found[1], found[2], found[3] or found[6]), _clock(*found.groups()[3:])
    if found[6] and not found[3] and start > end:  # "11:00-12:00 AM" starts before midnight
        start = (start + 720) % 1440
    return start, end if end > start else end + 1440


def minutes_of(name: str, labels: Sequence[str]) -> list[int] | None:
    """When each time of day starts; beyond 1,440 where the hours of a year are numbered. None if spans overlap."""
    parts = set(words(name))
    try:
        if all(label.isdecimal() and len(label) < 7 for label in labels):
            # "cars_per_hour" is a count.
            if not parts & _HOURS or not (
                parts <= _HOURS | _BESIDE_HOURS or (key(name) == "counthour" and len(labels) <= 24)
            ):
                return None
            numbers = list(map(int, labels))
            if 100 <= max(numbers) <= 2400 and all(number % 100 < 60 for number in numbers):
                return [60 * (number // 100) + number % 100 for number in numbers]
            # "time" may be in minutes or in seconds.
            counts_hours = max(numbers) <= 24 or parts & _HOURS - {"time", "zeit", "start", "begin", "from"}
            return [60 * number for number in numbers] if counts_hours else None
        if not (parts & {*_HOURS, "period", "interval"} or all(re.search(r":|[ap]m", each, re.I) for each in labels)):
            return None
        spans = sorted({_span(found) for label in labels if (found := _SPAN.fullmatch(label))})
        if any(later[0] < earlier[1] for earlier, later in pairwise(spans)):
            return None
        return list(map(_minute, labels))
    except ValueError:
        return None


def are_minutes(name: str, labels: Sequence[str]) -> bool:
    """The minutes past the hour that another column gives."""
    steps = all(label.isdecimal() and len(label) < 3 and int(label) % 5 == 0 for label in labels)
    return steps and key(name) in ("minute", "min", "mm")


def are_parts_of_day(labels: Sequence[str]) -> bool:
    return all(map(_PART_OF_DAY.fullmatch, labels))


def are_days(name: str, labels: Sequence[str]) -> bool:
    """Days, weeks, months or seasons: repeats of one count."""
    if all(map(_KIND_OF_DAY.fullmatch, labels)):
        return True
    parts = [
        part for part in words(name) if part not in ("of", "count", "survey", "no", "nr", "number", "name", "type")
    ]
    return bool(parts) and (all(part in _DAYS | _YEARS for part in parts) or key(name) in ("m", "mm", "d", "dd"))
