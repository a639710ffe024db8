"""Zones, and how each is shared among its nodes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
import shapely

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.messages import advice, mention
from rspcore.network import Network
from rspcore.places.links import frontage
from rspcore.readers.assembly.columns import Cell, Columns, as_text, is_missing, key, listing, plain_id
from rspcore.readers.gis.features import POINTS, POLYGONS, Features, Geometries
from rspcore.readers.io.asking import Question
from rspcore.readers.tables.no_data import is_total
from rspcore.readers.travel.count_labels import coded
from rspcore.readers.travel.placing import nearest_nodes, nodes_of_areas, nodes_of_centres, too_far
from rspcore.report import counted

ZONE_WORDS = re.compile(
    r"zon(?!t)|taz|[ml]soa|tract|geoid|geocode|district|bezirk|zelle|ward|^area(id|code|no)|censusblock|blockgroup"
)
_STOPS = re.compile(r"station|stop|dock")
#: What programs call the numbers of their rows.
_ROW_NUMBERS = re.compile(r"fid|ogcfid|gid|oid|objectid\d*|index|unnamed\d*|\d+")
_ON_NODE_METRES = 1.0
_NEAR_DEGREES = 0.002


class Found(NamedTuple):
    """What some ids stand for. `which` has each one's column of `shares`, or −1 if it is unknown.

    `shares` is a CSR array with a row for each node. A column adds up to 1, or is empty outside the network.
    """

    which: Ints
    shares: Any
    noun: str
    how: str
    #: Ends the sentence "…, which is not", and says what the ids are like.
    among: str
    like: str


@dataclass
class Zoning:
    """Rows that each give a shape, or else a node, to a zone. One of the `columns` has the zones' ids.

    Nodes share a zone by their length of street, or all alike. Points are `spread` over "streets", or kept to a "node".
    """

    network: Network
    name: str
    columns: Columns
    shapes: Geometries | None = None
    nodes: Ints | None = None
    column: str | None = None
    by_length: bool = True
    spread: str | None = None
    notes: Sequence[str] = ()
    _shared: dict[str, tuple[list[str], Any, str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        #: The columns that may have the ids.
        self.names = self.columns.filled()

    def find(self, ids: Sequence[str]) -> Found:
        name = self.column = self.column or self._column_for(ids)
        zones, shares, _ = self._by(name)
        own = f"{listing([name])} of {self.name}" if self.name != name else f"the node attribute {listing([name])}"
        return Found(positions_among(zones, ids), shares, "zone", "by zone", f"in {own}", listing(zones[:4], 3))

    def at(self, points: Geometries) -> Found:
        """The zone of each point. Where nothing names the zones, each row is one."""
        if self.column is None and self.shapes is not None:
            self.column = f"row of {self.name}"
            self.columns.cells[self.column] = list(map(str, range(1, len(self.shapes) + 1)))
        found = self.find([])
        nearest, _, near = nearest_nodes(self.network, shapely.get_coordinates(points))
        held = found.shares[nearest]
        index = np.where(near & (held.sum(axis=1) > 0), held.argmax(axis=1), -1)
        if self.shapes is not None:
            zone = positions_among(self._by(str(self.column))[0], texts_of(self.columns.cells[str(self.column)]))
            point, row = shapely.STRtree(self.shapes).query_nearest(points, _NEAR_DEGREES, all_matches=False)
            index[point] = zone[row]
        return found._replace(which=index, how="by the zones in which they start and end")

    def share_of(self, ids: Sequence[str], name: str) -> float:
        """How many of these ids are in a column, from 0 to 1."""
        ids = [each for each in ids if each and not is_total(each)]
        return float(np.mean(positions_among(texts_of(self.columns.cells[name]), ids) >= 0)) if ids else 0.0

    def summary(self) -> str:
        """How the zones were shared, once some have been found."""
        return " ".join([f"{self.name}: {self._by(self.column)[2]}.", *self.notes]) if self.column else ""

    def _column_for(self, ids: Sequence[str]) -> str:
        """Rows' numbers may look like any ids, so a column that is called a zone comes first."""
        names = self.names
        if len(names) == 1 and not _ROW_NUMBERS.fullmatch(key(names[0])):
            return names[0]
        share = {name: self.share_of(ids, name) if ids else 1.0 for name in names}
        fitting = [name for name in names if share[name] and ZONE_WORDS.search(key(name))]
        fitting = fitting or [name for name in names if share[name] >= 0.5 and not _ROW_NUMBERS.fullmatch(key(name))]
        best = [name for name in fitting if share[name] == max(map(share.__getitem__, fitting))]
        if len({tuple(texts_of(self.columns.cells[name])) for name in best}) == 1:
            return best[0]
        offered = best or sorted(names, key=lambda name: -share[name])
        cause = f"any of {listing(best)} in" if best else "no column is plainly the zones' id in"
        raise Question(
            f"{cause} {self.name}{' could be the id of a zone' if best else ''}; the table names "
            f"{listing(ids[:4], 3)}. Use {mention('zone_column')} "
            f"to name {'one' if best else f'one of {listing(offered)}'}.",
            "zone_column",
            {name: name for name in offered[:12]},
        )

    def _by(self, name: str) -> tuple[list[str], Any, str]:
        if name not in self._shared:
            zone, zones = coded(["", *texts_of(self.columns.cells[name])])
            zone, zones = zone[1:] - 1, zones[1:]
            rows = np.flatnonzero(zone >= 0)
            if not len(rows):
                raise InputError(f"{listing([name])} is blank in every row of {self.name}; name another column.")
            if self.shapes is None:
                assert self.nodes is not None
                shares, how = self._among(self.nodes[rows], zone[rows], len(zones)), f"shared among their {self._way}"
            else:
                shares, how = self._of_shapes(self.shapes[rows], zone[rows], len(zones), name)
            sizes = np.bincount(shares.indices, minlength=len(zones))
            how = "one node each" if self.shapes is None and sizes.max() == 1 else how
            how = f"{counted(len(zones), 'zone')}{f' by {name!r}' if name != self.name else ''}, {how}"
            how += f"; {(sizes == 0).sum():,} outside the network" if (sizes == 0).any() else ""
            self._shared[name] = zones, shares, how
        return self._shared[name]

    @property
    def _way(self) -> str:
        return "streets by length" if self.by_length else "nodes alike"

    def _among(self, nodes: Ints, zone: Ints, count: int, weights: Floats | None = None) -> Any:
        """By default nodes weigh as their streets do."""
        held = sp.csr_array(
            (np.ones(len(nodes)) if weights is None else weights, (nodes, zone)), shape=(self.network.n_nodes, count)
        )
        held.eliminate_zeros()
        if weights is None or not self.by_length:
            held.data[:] = np.repeat(frontage(self.network), np.diff(held.indptr)) if self.by_length else 1.0
            held.data[(held.sum(axis=0) == 0)[held.indices]] = 1.0
            held.eliminate_zeros()
        held.data /= held.sum(axis=0)[held.indices]
        return held

    def _of_shapes(self, shapes: Geometries, zone: Ints, count: int, name: str) -> tuple[Any, str]:
        features = Features(shapes, Columns(), None)
        (polygons, polygon_row), (points, point_row) = features.parts(POLYGONS), features.parts(POINTS)
        # A point that comes with a polygon only stands for it.
        alone = ~np.isin(zone[point_row], zone[polygon_row])
        parts = []
        if len(polygons):
            nodes, zones, metres, beyond = nodes_of_areas(self.network, polygons, zone[polygon_row])
            how = f"shared among the {self._way.replace(' ', ' in each ', 1)}"
            if cut := len(np.unique(zone[polygon_row][beyond])):
                how += f"; {cut:,} lying mostly beyond the network's edge still put all their trips on it"
            parts.append((self._among(nodes, zones, count, metres), how))
        if alone.any():
            parts.append(self._of_points(points[alone], zone[point_row][alone], count, name))
        shares = sum((each for each, _ in parts), sp.csr_array((self.network.n_nodes, count)))
        if not shares.nnz:
            raise too_far("zone", nearest_nodes(self.network, shapely.get_coordinates(shapes))[1].min(initial=np.inf))
        return shares, "; ".join(how for _, how in parts)

    def _of_points(self, points: Geometries, zone: Ints, count: int, name: str) -> tuple[Any, str]:
        spots = shapely.get_coordinates(points)
        nearest, metres, near = nearest_nodes(self.network, spots)
        # A transport model's centroids are nodes, with connectors of their own.
        exact = (metres[near] <= _ON_NODE_METRES).all() or _STOPS.search(key(name))
        if self.spread == "node" or (self.spread is None and exact and near.any()):
            how = f"each at its nearest node (at most {metres[near].max(initial=0):,.0f} m away)"
            other = f"; {mention('zone_points', 'streets')} shares them among the links around"
            how += advice("zone_points", other) if self.spread is None else ""
            return self._among(nearest[near], zone[near], count, np.ones(near.sum())), how
        nodes, point = nodes_of_centres(self.network, spots)
        how = f"shared among the {self._way.replace(' ', ' nearest to each centre ', 1)}"
        return self._among(nodes, zone[point], count), how


def texts_of(cells: Iterable[Cell]) -> list[str]:
    return ["" if not isinstance(cell, str) and is_missing(cell) else as_text(cell) for cell in cells]


def positions_among(known: Sequence[str], ids: Sequence[str]) -> Ints:
    """Where each id stands, or −1. Spreadsheets drop leading zeros, so "06075" is "6075" unless both are there."""

    def loosely(text: str) -> str:
        text = plain_id(text).casefold()
        return text.lstrip("0") or "0" if text.isdecimal() else text

    exact = {text: k for k, text in enumerate(known) if text}
    loose: dict[str, int] = {}
    for text, k in exact.items():
        loose[loosely(text)] = -1 if loosely(text) in loose else k
    return np.array([exact[text] if text in exact else loose.get(loosely(text), -1) for text in ids], np.int64)
