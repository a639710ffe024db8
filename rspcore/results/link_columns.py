"""A source's own columns beside ours in a table of links, and telling the two apart when it is loaded again."""

import re
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rspcore.network import Network
from rspcore.results.tables import Cell, Table

#: Ends the name of a source's column that would otherwise be taken for one of ours.
FROM_FILE = " (file)"
#: Every name that a column of ours may have in a table of links.
_OURS = re.compile(
    r"beta|node|source|target|label|cost|weight|before|change|closed|plan|count|count_share|unlike_counted|residual|gain|detour|merged"
    r"|extra_cost|cut_off|cost_change|exact|screen|close|add|saving|joined"
    r"|mean_cost|reached|lost|cut_off|share_change|rank_change|peak_beta|peak_rank|rank_random_walk|rank_shortest_paths"
    r"|(cost_)?change_percent|percent_of_trips_(before|cut_off|joined)"
    r"|(score|rank|stderr|percent_of_trips)(_a|_b|_inf|_\d[\d.e+-]*)?|(predicted|modelled)(_\w+)?",
    re.I,
)
#: Those of an area's traffic. A source may well have one of these names, so they are ours only all together.
_OF_AN_AREA = {"through", "in_out", "local", "in_area"}


def with_attributes(table: Table, network: Network, reserved: Iterable[str] = ()) -> Table:
    """A table of links with their attributes after its own columns. The format keeps the `reserved` names."""
    # A GeoPackage does not tell names apart by their case.
    taken, more = {name.casefold() for name in (*table.columns, *reserved)}, {}
    for name, values in network.link_attributes.items():
        while not name or name.casefold() in taken or _OURS.fullmatch(name):
            name += FROM_FILE
        taken.add(name.casefold())
        more[name] = _cells(values, table.positions)
    return table.with_columns(more)


def is_result(columns: Collection[str]) -> bool:
    """Whether these are the columns of one of our tables, though another program may have saved it since."""
    scored = any(name in ("score", "gain", "extra_cost", "saving") or name.startswith("score_") for name in columns)
    return scored and "rank" in columns and "label" in columns


def source_names(columns: Iterable[str]) -> dict[str, str | None]:
    """For the columns of one of our tables that are not as its source had them: the name there, or None for ours."""
    names = list(columns)
    ours = {name for name in names if _OURS.fullmatch(name)} | (_OF_AN_AREA if set(names) >= _OF_AN_AREA else set())
    return {
        name: None if name in ours else name.replace(FROM_FILE, "") or name
        for name in names
        if name in ours or name.endswith(FROM_FILE)
    }


def _cells(values: NDArray[Any], positions: list[int]) -> list[Cell]:
    """None for a gap. A column of whole numbers is written as such, so that it joins to the ids that it came from."""
    if values.dtype == object:
        return [text or None for text in values[positions].tolist()]
    known = values[np.isfinite(values)]
    kind = int if (known == np.rint(known)).all() and (np.abs(known) < 2**53).all() else float
    chosen = values[positions]
    return [kind(value) if finite else None for value, finite in zip(chosen.tolist(), np.isfinite(chosen), strict=True)]
