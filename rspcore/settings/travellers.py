"""Who travels, as the user states it. `rspcore.study.travel` turns it into numbers."""

from dataclasses import dataclass
from typing import Any

from rspcore.settings import kinds
from rspcore.settings.declaring import Checked, setting
from rspcore.settings.presets import PRESETS

#: Given in place of zones, this says that a table's ids are the network's nodes.
ZONES_ARE_NODES = "nodes"
#: The settings that say how to read each file, and those that hold for all of them.
READING = {
    "zones": ("zone_column", "zone_place", "zone_layer", "zone_points"),
    "od": ("od_column", "od_where", "od_place", "od_layer"),
    "source_weights": ("source_column", "source_place"),
    "target_weights": ("target_column", "target_place"),
}
READING_ALL = ("travel_missing", "travel_crs", "travel_decimal", "skip_unplaced")


def _weights(verb: str) -> Any:
    return setting(kinds.data("WHAT"), f"where trips {verb}: a node attribute, or a file of weights by id or by place")


def _column() -> Any:
    return setting(kinds.text("COLUMN"), "the column of that file, or some to add: A+B; 'none' counts 1 a row")


def _place() -> Any:
    return setting(
        kinds.text("COLUMNS"), "the columns that place its rows: X,Y; one of WKT or 'lat, lon'; node=, zone= or link=ID"
    )


def _layer() -> Any:
    return setting(kinds.text("NAME"), "its layer or sheet, where it has several")


def _area(verb: str) -> Any:
    return setting(kinds.AREA, f"trips {verb} only in W,S,E,N or in the polygon lon,lat,lon,lat,…", repeated=True)


@dataclass(frozen=True, eq=False, kw_only=True)
class TravellerSettings(Checked):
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
    od: Any = setting(kinds.data("FILE"), "a trip table: a list by id or by place, a matrix, desire lines, OMX or TNTP")
    od_column: str | None = _column()
    od_where: tuple[str, ...] = setting(
        kinds.text("COLUMN=VALUES"), "use only these of its rows, as in mode=bike or year=2024", repeated=True
    )
    od_place: str | None = setting(
        kinds.text("COLUMNS"), "the columns of its ends: ORIGIN,DESTINATION or X1,Y1,X2,Y2; in OMX, the lookup"
    )
    od_layer: str | None = _layer()
    zones: Any = setting(
        kinds.data("WHAT"),
        f"the zones that ids name: a file of polygons, centres or nodes; a node attribute; or '{ZONES_ARE_NODES}'",
    )
    zone_column: str | None = setting(kinds.text("COLUMN"), "the column of that file that has the zones' ids")
    zone_place: str | None = setting(
        kinds.text("COLUMNS"), "the columns that place its rows: X,Y; one of WKT or 'lat, lon'; node=ID"
    )
    zone_layer: str | None = _layer()
    zone_points: str | None = setting(
        kinds.choice("streets", "node"), "a zone's point stands for the links around it, or for its nearest node"
    )
    per_source: bool | None = setting(kinds.SWITCH, "each source sends exactly its weight, so scores are trips")
    source_weights: Any = _weights("start")
    source_column: str | None = _column()
    source_place: str | None = _place()
    source_area: tuple[tuple[float, ...], ...] = _area("start")
    target_weights: Any = _weights("end")
    target_column: str | None = _column()
    target_place: str | None = _place()
    target_area: tuple[tuple[float, ...], ...] = _area("end")
    travel_missing: str | None = setting(
        kinds.text("CODES"), "values in weights and trips that mean 'blank', as in --travel-missing=-1,x"
    )
    travel_crs: str | None = setting(kinds.text("CRS"), "the coordinate system of these files, where they do not say")
    travel_decimal: str | None = setting(
        kinds.choice(".", ",", metavar="MARK"), "their decimal mark, where 1.234 could be either"
    )
    skip_unplaced: bool | None = setting(kinds.SWITCH, "leave out their rows whose place is blank or unknown")
