"""Which columns hold the counts, and each row's count."""

import re
from collections.abc import Sequence

import numpy as np

from rspcore.arrays import Floats, Mask
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Columns
from rspcore.readers.io.asking import Question
from rspcore.readers.travel import count_labels as kinds
from rspcore.readers.travel.amounts import amount_columns, amount_values, choose_amount, has_doubtful_points
from rspcore.readers.travel.count_directions import Direction, direction_in_name
from rspcore.readers.travel.count_labels import coded, labels_of
from rspcore.readers.travel.count_places import Table
from rspcore.readers.travel.count_sites import SITES
from rspcore.readers.travel.count_times import minutes_of
from rspcore.settings.kinds import number

NAMES = ("name", "gate", "label", "id")
_DAYS = 31
_LARGEST = 1e15


def other_columns(table: Table) -> Columns:
    """Without those that name a site, or that number its hours, days or directions."""
    columns = table.columns
    columns = columns.without(*(columns.find(name) for name in (*SITES, *NAMES)), *table.roles.values())
    if columns.find("count", "counts"):
        return columns
    small = Columns({name: columns.cells[name] for name in amount_columns(columns)})
    labels = [each for each in labels_of(small) if each.kind != kinds.OTHER]
    return columns.without(
        *(
            each.name
            for each in labels
            if each.kind != kinds.DAY or not any(number(text) > _DAYS for text in each.texts)
        )
    )


def count_columns(table: Table, asked: str | None) -> list[str]:
    columns = other_columns(table) if asked is None else table.columns
    try:
        return choose_amount(columns, asked, ("count", "counts"), "the counts", "count_column", optional=False)
    except Question as question:
        ways = [name for name in question.answers if direction_in_name(name).label]
        if len({direction_in_name(name).label for name in ways}) == len(ways) > 1:
            question.offer("count_column", {" + ".join(ways): "+".join(ways)})
        hours = list(question.answers)
        if len(hours) > 2 and minutes_of("hour", [name.removeprefix("h").removeprefix("H") for name in hours]):
            question.offer("count_column", {"All the hours, added up": f"{hours[0]}..{hours[-1]}"})
        raise


def count_values(
    columns: Columns, names: Sequence[str], missing: str | None
) -> tuple[Floats, list[tuple[Direction, ...]] | None, Mask]:
    """Each row's count; its directions, if the columns are of directions; and whether a blank has spoilt its sum."""
    parts = np.array([amount_values(columns, name, "a count", missing, "count_missing", _LARGEST) for name in names])
    for name, values in zip(names, parts, strict=True):
        if doubt := has_doubtful_points(columns, name, values):
            mark = mention("count_decimal")
            raise Question(
                f"{doubt}; name the decimal mark with {mark} '.' or {mark} ','.",
                "count_decimal",
                {"It is thousands": ",", "It is a decimal": "."},
            )
    blank, ways = np.isnan(parts), [direction_in_name(name) for name in names]
    # A lone "N" or "n_people" is a number.
    plain = len(names) > 1 or bool(re.search(r"north|south|east|west|(?<![a-z])[sew]b(?![a-z])", names[0], re.I))
    if not (plain and all(way.label for way in ways)):
        return parts.sum(axis=0), None, blank.any(axis=0) & ~blank.all(axis=0)
    # A street has two of the four directions, and the columns of the others are blank.
    absent = np.array([blank[[way.label == other.label for other in ways]].all(axis=0) for way in ways])
    lacking = (blank & ~absent).any(axis=0)
    values = np.where(lacking | blank.all(axis=0), np.nan, np.nansum(parts, axis=0))
    codes, patterns = coded(map(tuple, absent.T.tolist()))
    found = [tuple(dict.fromkeys(way for way, gone in zip(ways, each, strict=True) if not gone)) for each in patterns]
    return values, [found[code] for code in codes.tolist()], lacking
