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
from rspcore.readers.osm import access, speeds
from rspcore.readers.osm.attributes import Description, described
from rspcore.readers.osm.restrictions import Member, Restriction
from rspcore.readers.osm.tags import NOT_STREETS, Tags, is_street

OUTSIDE = "ways outside the area"
NO_STREETS = "ways that are not streets in use (buildings, rivers, squares, plans)"
_SIDES = {0: ("forward", "backward"), 1: ("forward", "forward"), -1: ("backward", "backward")}


class Ways:
    """Collects ways and node positions in flat arrays. Nodes outside `options.bbox` are not kept."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.dropped: Counter[str] = Counter()
        self.notes: list[str] = []
        self.names: list[str] = []
        self.descriptions: list[Description] = []
        #: Two for each way: along its nodes as they are kept, and against them.
        self.speeds = array("d")
        self.two_way = array("b")
        self.barriers: set[int] = set()
        self.minds_turns = bool(options.directed) and access.minds_turns(options.network)
        self.restrictions: dict[int, Restriction] = {}
        self.crosses_squares = access.crosses_squares(options.network)
        #: The ways that outline each square, with its name.
        self.squares: dict[tuple[int, ...], str] = {}
        #: The nodes of ways that may outline a square. Relations, which say so, come last in a file.
        self.outlines: dict[int, array[int]] = {}
        self._distinct: dict[Description, Description] = {}
        self._box = options.bbox or (-180, -90, 180, 90)
        self._way_ids: dict[int, int] = {}
        self._refs = array("q")
        self._node_ids = array("q")
        self._coordinates = array("d")

    @property
    def ids(self) -> Ints:
        """The id of each way that was kept."""
        return np.array(list(self._way_ids), dtype=np.int64)

    def covers(self, lon: float, lat: float) -> bool:
        west, south, east, north = self._box
        return west <= lon <= east and south <= lat <= north

    def add_node(self, node: int, lon: float, lat: float) -> None:
        if self.covers(lon, lat):
            self._node_ids.append(node)
            self._coordinates.extend((lon, lat))
        elif not (abs(lon) <= 180 and abs(lat) <= 90):
            raise InputError(f"node {node} is not on the globe (lon {lon:g}, lat {lat:g}); correct it.")

    def tag_node(self, node: int, tags: Tags) -> None:
        if access.stops(tags, self.options.network):
            self.barriers.add(node)

    def wants(self, tags: Tags) -> bool:
        """Whether a way with these tags is a street or square of the network. If not, it is counted as dropped."""
        if not (is_street(tags) or self._is_open_space(tags)):
            self.dropped[NO_STREETS] += 1
            return False
        if access.direction(tags, self.options.network) is None:
            self.dropped[f"ways that are not in the {self.options.network} network"] += 1
            return False
        return True

    def add_way(self, way: int, refs: Sequence[int], tags: Tags) -> None:
        """Keep a way that `wants` accepted. Merged extracts repeat ways, so each id counts once."""
        if tags.get("area") == "yes":
            self.squares[way,] = _name(tags)
            self.set_aside(way, refs)
            return
        if way in self._way_ids:
            self.dropped["repeated copies of a way"] += 1
            return
        direction = access.direction(tags, self.options.network)
        self._way_ids[way] = len(refs)
        self._refs.extend(reversed(refs) if direction == -1 else refs)
        self.names.append(_name(tags))
        description = described(tags)
        self.descriptions.append(self._distinct.setdefault(description, description))
        for side in _SIDES[direction or 0]:
            self.speeds.append(speeds.speed_kmh(tags, self.options.network, side))
        self.two_way.append(direction == 0)
        limits.check_count(len(self._refs), limits.MAX_VERTICES, "points along its streets")

    def set_aside(self, way: int, refs: Sequence[int]) -> None:
        """Remember a way of any kind, in case it outlines a square."""
        if self.crosses_squares:
            self.outlines[way] = array("q", refs)

    def add_relation(self, relation: int, members: Sequence[Member], tags: Tags) -> None:
        kind = tags.get("type", "")
        if self.minds_turns and kind.partition(":")[0] == "restriction":
            self.restrictions[relation] = Restriction.of(members, tags, self.options)
        elif kind == "multipolygon" and self._is_open_space(tags) and self.wants(tags):
            self.squares[tuple(sorted({each.ref for each in members if each.kind == "w"}))] = _name(tags)

    def resolve(self) -> tuple[Ints, Floats, Ints, Ints]:
        """Node ids, their positions, and the `vertex` and `line` arrays that `pieces.cut` takes.

        Nodes and ways are ordered by id, so that the order of the file does not show in any result.
        """
        ids, first = np.unique(np.array(self._node_ids, dtype=np.int64), return_index=True)
        positions = np.frombuffer(self._coordinates).reshape(-1, 2)[first]
        if self.options.outline is not None:
            inside = self.options.outline.holds(positions)
            ids, positions = ids[inside], positions[inside]
        sizes = np.array(list(self._way_ids.values()), dtype=np.int64)
        line = np.repeat(np.arange(len(sizes)), sizes)
        order = np.argsort(self.ids[line], kind="stable")
        return ids, positions, vertices(ids, np.array(self._refs, dtype=np.int64)[order]), line[order]

    def _is_open_space(self, tags: Tags) -> bool:
        """Those who cross squares cross platforms too."""
        highway = tags.get("highway", "no")
        return self.crosses_squares and (highway == "platform" or highway not in NOT_STREETS)


def vertices(ids: Ints, refs: Ints) -> Ints:
    """Where each of `refs` is in the sorted `ids`, or `MISSING`."""
    vertex = np.searchsorted(ids, refs)
    found = vertex < len(ids)
    found[found] = ids[vertex[found]] == refs[found]
    return np.where(found, vertex, MISSING)


def _name(tags: Tags) -> str:
    return clean(tags.get("name") or tags.get("ref", ""))
