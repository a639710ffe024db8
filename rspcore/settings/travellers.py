"""Who travels, as the user states it. `rspcore.study.travel` turns it into numbers."""

from dataclasses import dataclass
from typing import Any

from rspcore.settings import kinds
from rspcore.settings.declaring import check_settings, setting
from rspcore.settings.presets import PRESETS


def _weights(verb: str) -> Any:
    return setting(kinds.data("WHAT"), f"where trips {verb}: a node attribute, or a file of weights by id or by place")


def _column() -> Any:
    return setting(kinds.text("COLUMN"), "the column of that file, where it has several")


def _area(verb: str) -> Any:
    return setting(kinds.AREA, f"trips {verb} only in W,S,E,N or in the polygon lon,lat,lon,lat,…", repeated=True)


@dataclass(frozen=True, eq=False, kw_only=True)
class Travellers:
    """None leaves a setting to the preset, or else to the paper's model. Distances are in the unit of the costs."""

    preset: str | None = setting(
        kinds.choice(*PRESETS), "pedestrians or drivers: values for β and for whatever else is not given here"
    )
    turn_cost: float | str | None = setting(
        kinds.TURN_COST, "never turn back, and pay C for a right angle; 0 needs no geometry, and 'none' is the default"
    )
    within: float | None = setting(kinds.DISTANCE, "only trips whose least cost is at most D")
    decay: float | None = setting(kinds.DISTANCE, "a trip counts exp(−least cost / D)")
    ends: str | None = setting(
        kinds.choice("nodes", "length"), "trips start and end once a node (the default), or by street length"
    )
    od: Any = setting(kinds.data("FILE"), "a trip table: origin,destination,trips by id or lon/lat, or a square matrix")
    per_source: bool | None = setting(kinds.SWITCH, "each source sends exactly its weight, so scores are trips")
    source_weights: Any = _weights("start")
    source_column: str | None = _column()
    source_area: tuple[tuple[float, ...], ...] = _area("start")
    target_weights: Any = _weights("end")
    target_column: str | None = _column()
    target_area: tuple[tuple[float, ...], ...] = _area("end")

    def __post_init__(self) -> None:
        check_settings(self)
