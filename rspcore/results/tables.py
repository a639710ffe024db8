"""Ranks, ranked tables and their CSV form."""

import csv
import io
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats, Ints, Mask
from rspcore.network import Network

Cell = str | int | float | None
Columns = Mapping[str, NDArray[Any]]

#: Scores closer than this, relatively, differ by rounding alone: symmetric nodes add up in different orders.
TIE = 1e-11

#: The column with the share of trips that maps and lists show.
PERCENT = "percent_of_trips"

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Table:
    """Rows of plain values. Row k describes the node or link at `positions[k]` of its network.

    In a table of streets that is the link that ranks first, and `groups[k]` holds all the street's links.
    """

    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]
    positions: list[int]
    groups: list[Ints] | None = None

    def column(self, name: str) -> list[Any]:
        at = self.columns.index(name)
        return [row[at] for row in self.rows]

    def with_columns(self, more: Mapping[str, Sequence[Cell]]) -> "Table":
        rows = [(*row, *added) for row, *added in zip(self.rows, *more.values(), strict=True)]
        return replace(self, columns=(*self.columns, *more), rows=rows)

    def scaled(self, name: str, new: str, factor: float) -> "Table":
        """With a `new` column at the end, where it moves no other."""
        return self.with_columns({new: [None if cell is None else cell * factor for cell in self.column(name)]})


def best_first(values: Floats) -> Ints:
    """Positions by falling value; equal values keep their order."""
    return np.argsort(-values, kind="stable")


def settled(order: Ints, values: Floats) -> Ints:
    """The positions in `order`, with each run of tied values put in order of position.

    Where one place stands for several and shows its own figures, rounding, which differs by processor, must not
    choose it.
    """
    ordered, starts_tie = values[order], np.ones(len(order), bool)
    starts_tie[1:] = ~np.isclose(ordered[1:], ordered[:-1], rtol=TIE, atol=0)
    return np.asarray(order[np.lexsort((order, np.cumsum(starts_tie)))])


def best_among(positions: Ints, values: Floats) -> Ints:
    """These positions by falling value, `settled`."""
    return settled(positions[best_first(values[positions])], values)


def ranks(values: Floats) -> Ints:
    """1 for the highest value. Ties share a rank and the next ranks are skipped: 1, 2, 2, 4."""
    order = best_first(values)
    ordered = values[order]
    starts_tie = np.ones(len(values), dtype=bool)
    starts_tie[1:] = ordered[:-1] - ordered[1:] > TIE * np.abs(ordered[:-1])
    result = np.empty(len(values), dtype=np.int64)
    result[order] = np.maximum.accumulate(np.where(starts_tie, np.arange(1, len(values) + 1), 0))
    return result


def ranking(values: Floats, listed: Mask) -> tuple[Ints, Ints]:
    """The `listed` positions, best first, and the rank of each among them; the others have rank 0."""
    positions = np.flatnonzero(listed)
    rank = np.zeros(len(values), np.int64)
    rank[positions] = ranks(values[positions])
    return positions[best_first(values[positions])], rank


def mid_ranks(values: Floats) -> Floats:
    """Like `ranks`, but ties stand at the middle of the places they fill: 1, 2.5, 2.5, 4.

    Statistics need these: a node that shares first place with a thousand others is not a leader.
    """
    shared = ranks(values)
    return np.asarray(shared + (np.bincount(shared)[shared] - 1) / 2, dtype=np.float64)


def shares(values: Floats) -> Floats:
    """Each value as a fraction of the total, which makes scores at different β comparable."""
    total = values.sum()
    return values / total if total > 0 else np.zeros_like(values)


def difference(before: Floats, after: Floats) -> Floats:
    """`after - before`, with 0 where they are tied, so that a difference map never colours rounding noise."""
    change = after - before
    return np.where(np.abs(change) <= TIE * np.maximum(np.abs(before), np.abs(after)), 0.0, change)


def ranked_table(
    network: Network, order: Ints, rank: Ints, first: Columns, last: Columns, *, links: bool = False
) -> Table:
    """A row for each position in `order`: its rank, id and label, `first`, `lon,lat` where known, and `last`.

    `rank` and the columns have an entry for every node, or every link, of the network.
    """
    positions = order.tolist()
    ends = {"source": network.source[order], "target": network.target[order]} if links else {"node": order}
    labels = network.link_labels if links else network.labels
    place = {}
    if network.geographic and network.positions is not None and not links:
        place = {"lon": network.positions[:, 0], "lat": network.positions[:, 1]}
    columns = {
        "rank": rank[order].tolist(),
        **{name: [plain_id(network.nodes[i]) for i in nodes.tolist()] for name, nodes in ends.items()},
        "label": [labels[k] for k in positions],
        **{name: cells(values[order]) for name, values in {**first, **place, **last}.items()},
    }
    return Table(tuple(columns), list(zip(*columns.values(), strict=True)), positions)


def cells(values: NDArray[Any]) -> list[Cell]:
    """None for NaN."""
    return [None if value != value else value for value in values.tolist()]


def plain_id(node: Hashable) -> int | str:
    """A node id as a whole number or as text, whatever its type in the graph."""
    return int(node) if isinstance(node, int | np.integer) and not isinstance(node, bool) else str(node)


def csv_text(table: Table, *, header: bool = True) -> str:
    """The table as CSV, with every number at full precision."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    if header:
        writer.writerow(table.columns)
    writer.writerows([_inert(cell) if isinstance(cell, str) else cell for cell in row] for row in table.rows)
    return buffer.getvalue()


def _inert(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula. A number like -5 is safe."""
    safe = f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
    # The writer quotes only its own line ending, and a bare carriage return would end the row.
    return safe.replace("\r\n", "\n").replace("\r", "\n")
