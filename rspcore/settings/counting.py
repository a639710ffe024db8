"""Counted traffic, and a model that was fitted to it. `rspcore.counts` works with them."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from rspcore.settings import kinds
from rspcore.settings.declaring import check_settings, setting

#: Given in place of a file, this makes up counts to try the fit on.
SIMULATED = "simulated"


@dataclass(frozen=True, eq=False, kw_only=True)
class Counting:
    counts: Any = setting(
        kinds.data("FILE"),
        f"points, gate lines across streets, or a table by source,target; or '{SIMULATED}' to try it",
    )
    count_column: str | None = setting(
        kinds.text("COLUMN"), "their column (default: 'count', or the only one of numbers)"
    )
    count_layer: str | None = setting(kinds.text("NAME"), "their layer or sheet, where the file has several")
    count_crs: str | None = setting(kinds.text("CRS"), "their coordinate system, where the file does not say")
    count_unit: str | None = setting(kinds.text("WORDS"), "what was counted, such as 'people an hour'")
    hourly: bool = setting(kinds.SWITCH, "the counts are for one hour, so report the share with GEH < 5", False)
    count_match: tuple[Hashable, ...] = setting(
        kinds.place("N=WHAT"), "put the Nth count on a link (A,B), on several (A,B+C,D), or on 'none'", repeated=True
    )
    gateways: Any = setting(kinds.data("WHAT"), "where through traffic enters and leaves: a node attribute, or a file")
    model: str | None = setting(
        kinds.text("MODEL"), "a model that `rsp fit` printed, which gives scores in the counts' unit"
    )

    def __post_init__(self) -> None:
        check_settings(self)
