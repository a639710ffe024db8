"""Ranks, ranked tables and their CSV form."""

import csv
import io
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats, Ints
from rspcore.network import Network
from rspcore.results.scores import Scores

Cell = str | int | float | None
Columns = Mapping[str, NDArray[Any]]

#: Scores closer than this, relatively, differ by rounding alone: symmetric nodes add up in different orders.
TIE = 1e-11

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Table:
    """Rows of plain values. Row k describes the node or link at `positions[k]` of its network."""

    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]
    positions: list[int]


def best_first(values: Floats) -> Ints:
    """Positions by falling value; equal values keep their order."""
    return np.argsort(-values, kind="stable")


def ranks(values: Floats) -> Ints:
    """1 for the highest value. Ties share a rank and the next ranks are skipped: 1, 2, 2, 4."""
    order = best_first(values)
    ordered = values[order]
    starts_tie = np.ones(len(values), dtype=bool)
    starts_tie[1:] = ordered[:-1] - ordered[1:] > TIE * np.abs(ordered[:-1])
    result = np.empty(len(values), dtype=np.int64)
    result[order] = np.maximum.accumulate(np.where(starts_tie, np.arange(1, len(values) + 1), 0))
    return result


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
    return np.where(np.abs(change) > TIE * np.maximum(before, after), change, 0.0)


def score_table(scores: Scores, *, links: bool = False, top: int | None = None, extra: Columns | None = None) -> Table:
    """`rank,node,label,score` and `lon,lat` where known, or `rank,source,target,label,score`; best first.

    An estimate adds `stderr`, and the `extra` columns come last.
    """
    values, stderr = (scores.links, scores.link_stderr) if links else (scores.nodes, scores.node_stderr)
    last = {**({} if stderr is None else {"stderr": stderr}), **(extra or {})}
    order = best_first(values)[:top]
    return ranked_table(scores.network, order, ranks(values), {"score": values}, last, links=links)


def sweep_table(sweep: Sequence[Scores], *, links: bool = False, top: int | None = None) -> Table:
    """`beta` followed by the columns of the node or link table; `top` counts for each β."""
    tables = [score_table(scores, links=links, top=top) for scores in sweep]
    columns = max((table.columns for table in tables), key=len)
    # In a sweep that is partly estimated, the exact rows have an error of 0.
    rows = [
        (scores.beta, *row, *[0.0] * (len(columns) - len(row)))
        for scores, table in zip(sweep, tables, strict=True)
        for row in table.rows
    ]
    return Table(("beta", *columns), rows, [k for table in tables for k in table.positions])


def wide_sweep_table(sweep: Sequence[Scores], *, links: bool = False, top: int | None = None) -> Table:
    """A row a place, with `score_β` and `rank_β` for each β. `rank` is its best, and `top` limits that."""
    columns: dict[str, NDArray[Any]] = {}
    for scores in sweep:
        values, stderr = (scores.links, scores.link_stderr) if links else (scores.nodes, scores.node_stderr)
        beta = beta_text(scores.beta)
        columns |= {f"score_{beta}": values, f"rank_{beta}": ranks(values)}
        columns |= {} if stderr is None else {f"stderr_{beta}": stderr}
    best = np.min([rank for name, rank in columns.items() if name.startswith("rank_")], axis=0)
    order = np.argsort(best, kind="stable")[: np.count_nonzero(best <= (top or len(best)))]
    return ranked_table(sweep[0].network, order, best, {}, columns, links=links)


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
        **{name: values[order].tolist() for name, values in {**first, **place, **last}.items()},
    }
    return Table(tuple(columns), list(zip(*columns.values(), strict=True)), positions)


def beta_text(beta: float) -> str:
    """The shortest text that reads back as the same β: 0, 0.001, 1e-05, inf."""
    return repr(float(beta)).removesuffix(".0")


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
