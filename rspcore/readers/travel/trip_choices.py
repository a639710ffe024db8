"""Which rows and columns of a list of trips are meant, where it holds several modes or years."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rspcore.arrays import Ints
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Columns, listing
from rspcore.readers.io.asking import Question
from rspcore.readers.tables.headers import words
from rspcore.readers.tables.no_data import is_total
from rspcore.readers.travel.amounts import choose_amount
from rspcore.readers.travel.count_labels import YEAR, chosen_rows, in_order, joint, labels_of
from rspcore.readers.travel.reading import Reading, Rows

ALL_ADDED = "All added up"
_AMOUNTS = ("trips", "trip", "flow", "flows", "demand", "volume", "count", "weight", "value")
#: What a trip has, and no number of trips is.
_MEASURES = {"length", "km", "miles", "metres", "meters", "cost", "fare", "age"}
_MOST_VALUES = 40


def rows_where(rows: Rows, conditions: Sequence[str]) -> Rows:
    if not conditions:
        return rows
    kept, notes = chosen_rows(labels_of(rows.columns), conditions, len(rows), "od_where")
    return rows.take(np.flatnonzero(kept).tolist(), notes)


def trip_columns(columns: Columns, reading: Reading) -> list[str]:
    if reading.column is None:
        columns = columns.without(*(name for name in columns.cells if _MEASURES & set(words(name)[-1:])))
    return choose_amount(columns, reading.column, _AMOUNTS, "the trips", reading.setting("column"))


def added_over(columns: Columns, ends: Ints, conditions: Sequence[str]) -> dict[str, list[str]]:
    """The columns that tell rows for the same pair apart, and their values. Years and totals must be asked for."""
    pairs = joint(*ends)
    if pairs.max() + 1 == len(pairs):
        return {}
    few = {name: cells for name, cells in columns.cells.items() if len(set(cells)) <= _MOST_VALUES}
    asked = {"".join(words(condition.partition("=")[0])) for condition in conditions}
    found = {}
    for label in labels_of(replace(columns, cells=few)):
        if not label.varies(pairs):
            continue
        found[label.name] = values = in_order(label.present())
        if asked & {"".join(words(label.name)), label.kind} or not (label.kind == YEAR or any(map(is_total, values))):
            continue
        answers = {value: f"{label.name}={value}" for value in values}
        answers[ALL_ADDED] = f"{label.name}={','.join(values)}"
        raise Question(
            f"it has rows for the same pair whose {label.name!r} is {listing(values)}, and their sum may count trips "
            f"twice; choose with {mention('od_where')}, as in {mention('od_where')} '{label.name}={values[-1]}'.",
            "od_where",
            answers,
        )
    return found
