"""Scores over a range of β."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.results.scores import Result, Scores
from rspcore.results.tables import PERCENT, Table, ranked_table
from rspcore.settings import text_of


class Sweep(Result):
    """An iterator of Scores, each computed when it is reached. Asking for a table or a map computes the rest."""

    slides = True

    def __init__(self, results: Iterable[Scores]) -> None:
        self._source = iter(results)
        self._known: list[Scores] = []
        self._given = 0

    def __iter__(self) -> "Sweep":
        return self

    def __next__(self) -> Scores:
        if self._given == len(self._known):
            self._known.append(next(self._source))
        self._given += 1
        return self._known[self._given - 1]

    def close(self) -> None:
        """Stop computing."""
        getattr(self._source, "close", lambda: None)()

    @property
    def computations(self) -> Sequence[Scores]:
        self._known += self._source
        if not self._known:
            raise InputError("This sweep has no values of β; give at least one.")
        return self._known

    def values(self, links: bool) -> Floats:
        return self.computations[0].values(links)

    def two_way(self) -> "Sweep":
        return Sweep([scores.two_way() for scores in self.computations])

    def title(self) -> str:
        return f"{self.quantity.heading()} as β changes"

    def summary(self, *, links: bool = False) -> list[str]:
        return list(dict.fromkeys(note for scores in self.computations for note in scores.notes))

    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """`beta` followed by the columns of the node or link table; `top` counts for each β."""
        tables = [scores.table(links=links, top=top) for scores in self.computations]
        columns = max((table.columns for table in tables), key=len)
        # In a sweep that is partly estimated, the exact rows have an error of 0.
        rows = [
            (scores.beta, *(cells.get(name, 0.0) for name in columns))
            for scores, table in zip(self.computations, tables, strict=True)
            for cells in (dict(zip(table.columns, row, strict=True)) for row in table.rows)
        ]
        return Table(("beta", *columns), rows, [k for table in tables for k in table.positions])

    def wide_table(self, *, links: bool = False, top: int | None = None) -> Table:
        """A row a place, with `score_β` and `rank_β` for each β. `rank` is its best, and `top` limits that."""
        columns: dict[str, NDArray[Any]] = {}
        listed = self.listed(links)
        self.quantity.check(links)
        for scores in self.computations:
            values, stderr, beta = scores.values(links), scores.errors(links), text_of(scores.beta)
            columns[f"{self.quantity.column}_{beta}"] = values
            columns[f"rank_{beta}"] = self.quantity.ranking(values, listed)[1]
            columns |= {} if stderr is None else {f"stderr_{beta}": stderr}
        best = np.min([rank for name, rank in columns.items() if name.startswith("rank_")], axis=0)
        order = np.argsort(best, kind="stable")
        order = order[listed[order] & (best[order] <= (top or len(best)))]
        return ranked_table(self.network, order, best, {}, columns, links=links)

    def with_percent(self, table: Table) -> Table:
        if not self.unit.share:
            return table
        factors = {scores.beta: scores.unit.factor for scores in self.computations}
        if "beta" in table.columns:
            rows = zip(table.column("beta"), table.column("score"), strict=True)
            return table.with_columns({PERCENT: [score * factors[beta] for beta, score in rows]})
        for beta, factor in factors.items():
            table = table.scaled(f"score_{text_of(beta)}", f"{PERCENT}_{text_of(beta)}", factor)
        return table

    def __repr__(self) -> str:
        return f"<Sweep of β: {len(self._known)} computed so far>"
