"""How high lines lie: by their third coordinate, or by columns that give their levels."""

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.readers.assembly.columns import Columns, is_missing, key
from rspcore.readers.gis.crs import metres_per_unit
from rspcore.readers.gis.drawing import CLEARANCE
from rspcore.readers.gis.parts import Lines

#: The level at each end of a line, in maps that cut a bridge where it passes over a road.
_END_LEVELS = (
    *[("fzlev", "tzlev"), ("fzlevel", "tzlevel"), ("felev", "telev"), ("fromlevel", "tolevel")],
    *[("startgradeseparation", "endgradeseparation"), ("refzlevel", "nrefzlevel")],
)
_LEVELS = {str(level): float(level) for level in range(-9, 10)}
#: Files write -9999 and the like for a height that is not known.
_LOWEST, _HIGHEST = -900, 30_000
#: In a map that lies higher than this, a height of exactly 0 is one that was never filled in.
_INLAND = 20
_NO = ("f", "n", "no", "false", "0")


def heights(lines: Lines) -> Floats:
    """Metres at each point of the lines, or NaN. Levels stand in where there are no heights."""
    z = lines.drawn[:, 2]
    z = np.where((z > _LOWEST) & (z < _HIGHEST), z, np.nan)
    if len(given := z[np.nan_to_num(z) != 0]):
        z[(z == 0) & (np.median(given) > _INLAND)] = np.nan
        return z * metres_per_unit(lines.crs)
    for pair in _END_LEVELS:
        names = [name for wanted in pair if (name := lines.columns.find(wanted))]
        if len(names) == 2 and (levels := _levels(lines.columns, names)) is not None:
            lines.used += names
            offsets = lines.degrees.offsets
            ends = np.column_stack([offsets[:-1], offsets[1:] - 1])
            return np.asarray(np.interp(np.arange(len(z)), ends.ravel(), 2 * CLEARANCE * levels.T[lines.owner].ravel()))
    return np.full(len(z), np.nan)


def _levels(columns: Columns, names: list[str]) -> Floats | None:
    """Columns that hold nothing but small whole numbers. A blank is the ground."""
    texts = [["0" if is_missing(text) else text for text in columns.text(name)] for name in names]
    if any(text not in _LEVELS for column in texts for text in column):
        return None
    return np.array([[_LEVELS[text] for text in column] for column in texts])


def storeys(lines: Lines) -> Ints:
    """A number for each line, which differs where OpenStreetMap's `layer`, `bridge` or `tunnel` does."""
    columns, marks = lines.columns, [np.zeros(len(lines.owner))]
    for name in columns.cells:
        if key(name) in ("layer", "level") and (levels := _levels(columns, [name])) is not None:
            marks.append(levels[0, lines.owner])
        elif key(name) in ("bridge", "tunnel"):
            marks.append(
                np.array([is_missing(text) or text.casefold() in _NO for text in columns.text(name)])[lines.owner]
            )
        else:
            continue
        lines.used.append(name)
    return np.unique(np.column_stack(marks), axis=0, return_inverse=True)[1].ravel()
