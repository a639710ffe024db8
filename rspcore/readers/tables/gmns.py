"""The rules of GMNS: `config.csv` gives the units and the reference system, and a link's length may be blank."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.globe import ellipsoid_lengths
from rspcore.readers.assembly.columns import Columns, is_missing, key, listing
from rspcore.readers.assembly.costs import filled, is_hollow
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.options import Options
from rspcore.readers.steps import replaceable
from rspcore.readers.tables.grid import read_grid
from rspcore.readers.tables.nodes import with_node_table
from rspcore.shapes import Shapes

ENDS = ("fromnodeid", "tonodeid")
_CONFIG = "config.csv"
_METRES_IN = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0),
    **dict.fromkeys(("km", "kilometer", "kilometers", "kilometre", "kilometres"), 1000.0),
    **dict.fromkeys(("mi", "mile", "miles"), 1609.344),
    **dict.fromkeys(("ft", "foot", "feet"), 0.3048),
}


@dataclass(frozen=True)
class Config:
    """`unit` is that of the links' lengths, or ""."""

    unit: str = ""
    crs: str | None = None
    fault: str = ""


@replaceable
def config_beside(path: Path, options: Options) -> Config:
    file = path.with_name(_CONFIG)
    if not file.is_file():
        return Config()
    try:
        grid = read_grid(file, Options(monitor=options.monitor), lambda row: "long_length" in row or "crs" in row)
        columns = Columns() if grid.header is None else grid.columns(grid.header)
    except InputError as error:
        return Config(fault=f"{_CONFIG} was not used: {error.marked}")
    unit, crs = (
        "".join(columns.text(name)[:1]) if (name := columns.find(wanted)) else "" for wanted in ("long_length", "crs")
    )
    # Any other definition of a reference system than its code could name files.
    code = re.fullmatch(r"(?:EPSG\W*)?(\d{4,5})", "4326" if key(crs) == "wgs84" else crs, re.I)
    return Config(unit, f"EPSG:{code[1]}" if code else None)


def has_lengths(draft: Draft) -> bool:
    """Whether it states any, however many are blank."""
    name = filled(draft.links, "length")
    return name is not None and not is_hollow(draft.links, name, 1)


def apply(draft: Draft, config: Config, options: Options) -> None:
    """Give the lengths their unit, and measure those that are blank. They stay in the unit of the file."""
    draft.notes += [config.fault] if config.fault else []
    draft.crs = config.crs if options.crs == config.crs else None
    name = draft.links.find("length")
    if name is None or draft.kept_as.get(name, name) is None:
        return
    scale = _METRES_IN.get(key(config.unit))
    if config.unit:
        unknown = "" if scale else ", a unit that is not known here"
        draft.notes.append(f"{_CONFIG} gives {name!r} in {listing([config.unit])}{unknown}.")
    try:
        lengths = draft.links.numbers(name) if scale or any(map(is_missing, draft.links.cells[name])) else None
    except InputError:  # it is reported if this column is the cost
        return
    if lengths is None:
        return
    blank = np.isnan(lengths)
    measured = _measured(draft, options) if blank.any() or draft.shapes is not None else None
    shown = _scale(measured, lengths, scale) if scale and measured is not None and draft.shapes is not None else None
    if scale and shown and not 1 / 3 < shown / scale < 1.5:
        scale = shown
        draft.notes.append(f"By the map a unit of {name!r} is {scale:g} m, which was taken instead.")
    if blank.any() and measured is not None:
        scale = scale or _scale(measured, lengths)
        lengths[blank] = measured[blank] / scale
        draft.work_out(name, lengths)
        how = "along their lines" if draft.shapes is not None else "straight from node to node"
        draft.notes.append(f"Links whose {name!r} is blank, measured {how} in units of {scale:g} m: {blank.sum():,}.")
    if scale == 1:
        draft.units[name] = "m"
    if scale and (lengths >= 0).all() and lengths.any():
        draft.metres = lengths * scale


def _measured(draft: Draft, options: Options) -> Floats | None:
    if draft.shapes is not None:
        return ellipsoid_lengths(draft.shapes)
    if options.nodes is None:
        return None
    placed = with_node_table(Network(draft.nodes, [], []), replace(options, layer=None), add_nodes=False)
    if placed.positions is None or not placed.geographic:
        return None
    return ellipsoid_lengths(Shapes.straight(placed.positions[draft.source], placed.positions[draft.target]))


def _scale(measured: Floats, stated: Floats, otherwise: float = 1.0) -> float:
    """The metres in a unit of the stated lengths: a usual unit, if one is near what the map shows."""
    known = (stated > 0) & (measured > 0)
    if not known.any():
        return otherwise
    ratio = float(np.median(measured[known] / stated[known]))
    return next((unit for unit in _METRES_IN.values() if 0.8 < ratio / unit < 1.1), ratio)
