"""The streets of an OpenStreetMap source as they are read, in whatever order they come."""

from array import array
from collections import Counter
from collections.abc import Sequence

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.readers.assembly.pieces import MISSING
from rspcore.readers.io import limits
from rspcore.readers.io.text import clean
from rspcore.readers.options import Options
from rspcore.readers.osm import tags as rules

OUTSIDE = "streets outside the area"


class Ways:
    """Collects ways and node positions in flat arrays. Nodes outside `options.bbox` are not kept."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.dropped: Counter[str] = Counter()
        self.notes: list[str] = []
        self.names: list[str] = []
        self.speeds = array("d")
        self.two_way = array("b")
        self._box = options.bbox or (-180, -90, 180, 90)
        self._way_ids: dict[int, int] = {}
        self._refs = array("q")
        self._node_ids = array("q")
        self._coordinates = array("d")

    def covers(self, lon: float, lat: float) -> bool:
        west, south, east, north = self._box
        return west <= lon <= east and south <= lat <= north

    def add_node(self, node: int, lon: float, lat: float) -> None:
        if self.covers(lon, lat):
            self._node_ids.append(node)
            self._coordinates.extend((lon, lat))
        elif not (abs(lon) <= 180 and abs(lat) <= 90):
            raise InputError(f"node {node} is not on the globe (lon {lon:g}, lat {lat:g}); correct it.")

    def wants(self, tags: rules.Tags) -> bool:
        """Whether a way with these tags belongs to the network. If not, it is counted as dropped."""
        if not rules.is_street(tags):
            self.dropped["ways that are not streets in use (buildings, rivers, squares, plans)"] += 1
            return False
        if not rules.is_open(tags, self.options.network):
            self.dropped[f"streets and paths that are not in the {self.options.network} network"] += 1
            return False
        return True

    def add_way(self, way: int, refs: Sequence[int], tags: rules.Tags) -> None:
        """Keep a way that `wants` accepted. Merged extracts repeat ways, so each id counts once."""
        if way in self._way_ids:
            self.dropped["repeated copies of a way"] += 1
            return
        direction = rules.direction(tags, self.options.network)
        self._way_ids[way] = len(refs)
        self._refs.extend(reversed(refs) if direction < 0 else refs)
        self.names.append(clean(tags.get("name") or tags.get("ref", "")))
        self.speeds.append(rules.speed_kmh(tags, self.options.network))
        self.two_way.append(direction == 0)
        limits.check_count(len(self._refs), limits.MAX_VERTICES, "points along its streets")

    def resolve(self) -> tuple[Ints, Floats, Ints, Ints]:
        """Node ids, their positions, and the `vertex` and `line` arrays that `pieces.cut` takes.

        Nodes and ways are ordered by id, so that the order of the file does not show in any result.
        """
        ids, first = np.unique(np.array(self._node_ids, dtype=np.int64), return_index=True)
        positions = np.frombuffer(self._coordinates).reshape(-1, 2)[first]
        sizes = np.array(list(self._way_ids.values()), dtype=np.int64)
        line = np.repeat(np.arange(len(sizes)), sizes)
        order = np.argsort(np.array(list(self._way_ids))[line], kind="stable")
        refs = np.array(self._refs, dtype=np.int64)[order]
        vertex = np.searchsorted(ids, refs)
        found = vertex < len(ids)
        found[found] = ids[vertex[found]] == refs[found]
        return ids, positions, np.where(found, vertex, MISSING), line[order]
