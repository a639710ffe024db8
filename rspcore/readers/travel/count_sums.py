"""One count for each site: directions and hours are added, days are averaged, and the latest year is taken."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.messages import mention
from rspcore.readers.assembly.columns import listing
from rspcore.readers.io.asking import Question
from rspcore.readers.travel.count_directions import Direction
from rspcore.readers.travel.count_labels import joint, kinds_in
from rspcore.readers.travel.count_periods import ADD, MEAN, Periods
from rspcore.report import counted

#: A site that lacks some hours is scaled up if the others carry this much of the day at the sites that have all.
_ENOUGH = 0.8


class Sum(NamedTuple):
    """A site's count, from `row` and others. `made` says how, and `fault` why it is not whole."""

    value: float
    row: int
    directions: tuple[Direction, ...]
    made: str = ""
    fault: str = ""


@dataclass
class _Year:
    """A site in one year."""

    year: int
    row: int
    value: float
    directions: tuple[Direction, ...]
    days: int
    scaled: bool
    fault: str

    @property
    def ways(self) -> int:
        return min(2, sum(1 if each.label else 2 for each in self.directions))


def site_sums(values: Floats, sites: Ints, periods: Periods, per_hour: str) -> tuple[list[Sum], list[str]]:
    """A sum for each site, and notes. `per_hour` is "rates" or "counts" if hours are to be averaged, and else ""."""
    units = joint(sites, periods.year)
    rows = np.flatnonzero(_without_totals(periods, units, values))
    streams = joint(units[rows], periods.direction[rows], periods.part[rows])
    totals, shares, hours = _stream_sums(values[rows], streams, periods, rows, per_hour)

    firsts = rows[np.unique(streams, return_index=True)[1]]
    valued = rows[~np.isnan(values[rows])]
    days = np.zeros(units.max() + 1, np.int64)
    if len(valued):
        found = kinds_in(units[valued], periods.day[valued])
        days[: len(found)] = found
    years: list[list[_Year]] = [[] for _ in range(sites.max() + 1)]
    for own in np.split(np.arange(len(firsts)), np.flatnonzero(np.diff(units[firsts])) + 1):
        row, least = int(firsts[own].min()), float(shares[own].min())
        ways = tuple(periods.directions[k] for k in sorted(set(periods.direction[firsts[own]].tolist())))
        value = float(np.nansum(totals[own])) if shares[own].any() or not np.isnan(totals[own]).all() else math.nan
        fault = ""
        if least < _ENOUGH and not math.isnan(value):
            blank = np.isnan(totals[own]).any()
            fault = "one of its directions or parts has no count" if blank else "it lacks hours that most sites have"
        year = _Year(int(periods.year[row]), row, value, ways, int(days[units[row]]), least < 1, fault)
        years[sites[row]].append(year)
    taken = [_taken(each, periods.years_chosen) for each in years]
    notes = _meaning(
        periods, years, taken, hours, bool(per_hour), bool(kinds_in(units[rows], periods.part[rows]).max() > 1)
    )
    if dropped := len(values) - len(rows):
        notes.append(f"Left out {counted(dropped, 'row')} of totals, or of parts, that would have been counted twice.")
    return list(map(_sum, taken)), notes


def _without_totals(periods: Periods, units: Ints, values: Floats) -> Mask:
    """A total and its parts must not be added. The parts stay, unless they are one direction of two."""
    kept, valued = np.ones(len(units), bool), ~np.isnan(values)

    def has(rows: Mask) -> Mask:
        return np.asarray(np.bincount(units, rows) > 0)[units]

    for total in periods.totals:
        parts = has(~total & valued)
        kept &= np.where(total, ~parts, parts | ~has(total))
    kept |= ~has(kept)
    both = np.array([not each.label for each in periods.directions])[periods.direction]
    single = kept & valued & ~both
    ways = np.zeros(units.max() + 1, np.int64)
    if single.any():
        found = kinds_in(units[single], periods.direction[single])
        ways[: len(found)] = found
    whole = has(kept & valued & both) & (ways[units] < 2)
    kept &= np.where(both, whole | ~has(kept & ~both), ~whole)
    # "Both" and "N-S" are one direction.
    if both.any():
        periods.direction = np.where(both, _one_code(periods.direction, units, both), periods.direction)
    return kept


def _one_code(codes: Ints, units: Ints, rows: Mask) -> Ints:
    greatest = np.zeros(units.max() + 1, np.int64)
    np.maximum.at(greatest, units[rows], codes[rows])
    return greatest[units]


def _means(values: Floats, groups: Ints) -> Floats:
    known = ~np.isnan(values)
    sums, counts = np.bincount(groups, np.where(known, values, 0)), np.bincount(groups, known)
    return np.asarray(np.divide(sums, counts, np.full(len(sums), np.nan), where=counts > 0))


def _firsts(groups: Ints) -> Ints:
    return np.unique(groups, return_index=True)[1]


def _stream_sums(
    values: Floats, streams: Ints, periods: Periods, rows: Ints, per_hour: str
) -> tuple[Floats, Floats, str]:
    """For each direction and part of a site: its count, and how much of the usual hours it has. And words for those."""
    slots = periods.slot[rows]
    cells = joint(streams, slots)
    visits = joint(cells, periods.day[rows])
    each_day = _means(values, visits)
    if periods.rule == ADD:
        each_day *= np.bincount(visits, ~np.isnan(values))
    means, first = _means(each_day, cells[_firsts(visits)]), _firsts(cells)
    streams, slots = streams[first], slots[first]
    if "slot" not in periods.sources:
        return means, (~np.isnan(means)).astype(np.float64), ""
    minutes = 0
    if periods.timed:
        means, streams, slots, minutes = _alike(means, streams, slots, per_hour == "rates")
    known = ~np.isnan(means)
    scale = 60 / minutes if per_hour == "counts" and 0 < minutes < 60 else 1
    starts, slots = np.unique(slots, return_inverse=True)
    counted_streams = max(1, len(np.unique(streams[known])))
    usual = 2 * np.bincount(slots, known) > counted_streams
    used = known & usual[slots]
    whole = np.bincount(streams, used) == usual.sum()
    typical = np.nan_to_num(_means(np.where(used & (whole[streams] | ~whole.any()), means, np.nan), slots))
    typical = typical if typical.any() else usual.astype(np.float64)
    shares = np.where(whole & usual.any(), 1.0, np.bincount(streams, used * typical[slots]) / (typical.sum() or 1))
    if known.any() and 2 * (shares >= _ENOUGH).sum() <= counted_streams:
        if per_hour:
            own = np.minimum(np.bincount(streams, known), 1.0)
            return scale * _means(means, streams), own, "its own hours, which differ between sites"
        names = listing(periods.sources["slot"])
        raise Question(
            f"its sites were counted at different times of day ({names}), so their sums cannot be compared; choose "
            f"times that they share with {mention('count_where')}, or take the mean of each site's own with "
            f"{mention('count_rows')} '{periods.sources['slot'][0]}=mean'.",
            "count_rows",
            {"Take the mean of each site's own times": f"{periods.sources['slot'][0]}=mean"},
        )
    sums = np.bincount(streams, np.where(used, means, 0)) / np.where(shares >= _ENOUGH, shares, 1)
    sums[np.bincount(streams, known) == 0] = np.nan
    if per_hour:
        sums *= scale / max(1, usual.sum())
    words = counted(int(usual.sum()), "hour" if minutes == 60 else "period")
    words += f" of {minutes} minutes" if 0 < minutes < 60 else ""
    if usual.any() and 0 < minutes <= 60 and minutes * usual.sum() != 1440:
        start, end = (f"{at // 60}:{at % 60:02}" for at in (starts[usual][[0, -1]] + (0, minutes)).tolist())
        words += f" between {start} and {end}"
    others = len(np.unique(slots[known & ~used]))
    return sums, shares, words + (f", without {others:,} that few sites have" if others else "")


def _alike(means: Floats, streams: Ints, slots: Ints, rates: bool) -> tuple[Floats, Ints, Ints, int]:
    """Where some counters report by the quarter and some by the hour, all are put in hours. And the minutes a row."""
    steps = np.full(streams.max() + 1, 1440)
    inner = np.flatnonzero(np.diff(streams) == 0)
    np.minimum.at(steps, streams[inner], np.diff(slots)[inner])
    widths, hours = np.minimum(steps, 60)[streams], joint(streams, slots // 60)
    # A counter may also report the peaks by the quarter, and the night by the hour.
    alone = (np.bincount(hours)[hours] == 1) & (slots % 60 == 0)
    widths[alone & (np.bincount(streams, alone)[streams] > 2)] = 60
    if len(np.unique(widths[steps[streams] < 1440])) <= 1:
        return means, streams, slots, int(steps.min()) % 1440
    first = _firsts(hours)
    return _means(means, hours) * (1 if rates else 60 / widths[first]), streams[first], slots[first] // 60 * 60, 60


def _taken(years: list[_Year], chosen: bool) -> list[_Year]:
    """The latest of the years in which the count is whole, or all of them if the user chose them."""
    valued = [each for each in years if not math.isnan(each.value)]
    whole = [each for each in valued if not each.fault]
    ways = max((each.ways for each in whole), default=0)
    whole = [each for each in whole if each.ways == ways]
    return (whole if chosen else whole[-1:]) or valued[-1:] or years[-1:]


def _sum(years: list[_Year]) -> Sum:
    last, days = years[-1], sum(each.days for each in years)
    made = [
        " + ".join(each.label for each in last.directions) + (" only" if last.ways == 1 else ""),
        f"the mean of {days:,} days" if days > len(years) else "",
        "scaled up for missing hours"
        if not last.fault and not math.isnan(last.value) and any(y.scaled for y in years)
        else "",
        _span([each.year for each in years]),
    ]
    value = sum(each.value for each in years) / len(years)
    return Sum(value, last.row, last.directions, ", ".join(filter(None, made)), last.fault)


def _span(years: Sequence[int]) -> str:
    years = [year for year in years if year]
    return "" if not years else str(years[0]) if len(set(years)) == 1 else f"{min(years)}–{max(years)}"


def _meaning(
    periods: Periods, years: list[list[_Year]], taken: list[list[_Year]], hours: str, per_hour: bool, parts: bool
) -> list[str]:
    """What one count means."""
    used = [each for site in taken for each in site if not (each.fault or math.isnan(each.value))]

    def source(what: str) -> str:
        return f"({listing(dict.fromkeys(periods.sources[what]))})"

    added = [f"its directions {source('direction')}"] if any(len(each.directions) > 1 for each in used) else []
    added += [f"its rows for each {listing(periods.sources['part'])}"] if parts else []
    added += [f"{hours} {source('slot')}"] if hours and not per_hour else []
    added += ["the rows that nothing tells apart"] if periods.rule == ADD else []
    steps = [f"the sum of {' and '.join(added)}"] if added else []
    steps += [f"a mean hour of {hours} {source('slot')}"] if hours and per_hour else []
    if (days := max((each.days for each in used), default=0)) > 1:
        steps.append(f"the mean of up to {days:,} days or repeats {source('day')}")
    elif periods.rule == MEAN:
        steps.append("the mean of its rows")
    span = _span([each.year for each in used])
    notes = []
    if any(len(each) > 1 for each in years):
        which = "the mean of its years" if periods.years_chosen else "in its latest year"
        steps.append(f"{which} {source('year')}: {span}")
    elif "–" in span:
        notes.append(f"The counts are of different years {source('year')}: {span}.")
    if "–" in span and not periods.years_chosen:
        notes.append(f"Use {mention('count_where')} to choose some years.")
    if scaled := sum(any(each.scaled for each in site if not (each.fault or math.isnan(each.value))) for site in taken):
        notes.append(f"Scaled up for a few missing hours: {counted(scaled, 'site')}.")
    return [*([f"One count is a site's traffic: {'; '.join(steps)}."] if steps else []), *notes]
