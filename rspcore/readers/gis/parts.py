"""The single lines of a layer, on their way to becoming links."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import shapely

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns
from rspcore.readers.gis.crs import to_degrees
from rspcore.readers.gis.features import LINES, Features
from rspcore.shapes import Shapes


@dataclass
class Lines:
    """Line k is `degrees[k]`, and belongs to feature `owner[k]`, whose properties are in `columns`.

    `drawn` has the same points as the file gives them in `crs`: x, y and a height or NaN. `used` names the
    columns that served to join them.
    """

    degrees: Shapes
    drawn: Floats
    crs: str
    owner: Ints
    columns: Columns
    dropped: dict[str, int]
    used: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, features: Features, crs: str | None) -> "Lines":
        parts, owner = features.parts(LINES)
        if not len(parts):
            raise InputError("it has no lines; choose a layer of streets or links, not of points or polygons.")
        crs = features.system(crs or features.crs)
        drawn = shapely.get_coordinates(parts, include_z=True)
        degrees = Shapes(np.append(0, np.cumsum(shapely.get_num_points(parts))), to_degrees(drawn[:, :2], crs))
        dropped = {"features that are not lines": len(features.geometries) - len(np.unique(owner))}
        return cls(degrees, drawn, crs, owner, features.columns, dropped)

    def drop_returns(self, chosen: list[str]) -> None:
        """Files made for routing draw a two-way street once in each direction. The `chosen` columns must agree."""
        values, flat = [self.columns.cells[name] for name in chosen], Shapes(self.degrees.offsets, self.drawn[:, :2])
        waiting: Counter[tuple[object, ...]] = Counter()
        kept = np.ones(len(self.owner), dtype=bool)
        # The x of its two ends rules out nearly every line at once.
        start, stop = flat.points[flat.offsets[:-1], 0], flat.points[flat.offsets[1:] - 1, 0]
        for k in np.flatnonzero(np.isin(start + 1j * stop, stop + 1j * start)).tolist():
            line, own = flat[k], [cells[self.owner[k]] for cells in values]
            if waiting[backwards := (line[::-1].tobytes(), *own)]:
                waiting[backwards] -= 1
                kept[k] = False
            else:
                waiting[line.tobytes(), *own] += 1
        self.dropped["lines that repeat another in the opposite direction"] = int((~kept).sum())
        self.drawn = self.drawn[np.repeat(kept, np.diff(flat.offsets))]
        self.degrees, self.owner = self.degrees.take(np.flatnonzero(kept)), self.owner[kept]
