"""Areas on the globe: to download, to keep, or to rank."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from rspcore.arrays import Floats, Mask
from rspcore.errors import InputError
from rspcore.places.globe import EARTH_RADIUS, are_degrees

_KM_A_DEGREE = math.radians(EARTH_RADIUS) / 1000


@dataclass(frozen=True)
class Area:
    """A shapely polygon or multipolygon in degrees."""

    outline: Any

    @classmethod
    def of(cls, numbers: Sequence[float]) -> "Area":
        """W,S,E,N, or the lon,lat of each corner."""
        shape = shapely.box(*numbers) if len(numbers) == 4 else shapely.Polygon(np.reshape(numbers, (-1, 2)))
        return cls.union([shape])

    @classmethod
    def union(cls, polygons: Any) -> "Area":
        return cls(shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False)))

    @classmethod
    def circle(cls, lat: float, lon: float, metres: float) -> "Area":
        degrees = metres / 1000 / _KM_A_DEGREE
        turn = np.linspace(0, 2 * np.pi, 128, endpoint=False)
        ring = (lon, lat) + degrees * np.column_stack([np.cos(turn) / math.cos(math.radians(lat)), np.sin(turn)])
        if not are_degrees(ring):
            raise InputError("the circle reaches a pole or the 180th meridian; use a smaller one, or an extract.")
        return cls(shapely.Polygon(ring))

    @property
    def square_km(self) -> float:
        return float(self.outline.area * _KM_A_DEGREE**2 * self._narrowing)

    def holds(self, points: Floats) -> Mask:
        shapely.prepare(self.outline)
        held: Mask = shapely.intersects_xy(self.outline, points)
        return held

    def widened(self, metres: float) -> "Area":
        """With everything that lies within this distance of it, as far as the map goes."""
        if not metres:
            return self
        scale = np.array([self._narrowing, 1]) * _KM_A_DEGREE * 1000
        wider = shapely.transform(self.outline, lambda points: points * scale).buffer(min(metres, 4e7), quad_segs=32)
        return Area(shapely.transform(wider, lambda points: points / scale) & shapely.box(-180, -90, 180, 90))

    @property
    def _narrowing(self) -> float:
        """A degree of longitude here, in degrees of latitude."""
        return math.cos(math.radians(self.outline.centroid.y))
