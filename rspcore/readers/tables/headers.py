"""The column names by which a header row is known, in the form that `columns.key` gives them."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rspcore.readers.assembly.columns import Cell, Columns, is_missing, is_number, key
from rspcore.readers.assembly.node_columns import LATITUDES, LONGITUDES

#: Names of a link's ends that can only mean nodes, in order of preference.
NODE_ENDS = (
    *[("source", "target"), ("sourceid", "targetid"), ("u", "v"), ("fromnode", "tonode"), ("fromid", "toid")],
    *[("fromnodeid", "tonodeid"), ("anode", "bnode"), ("nodea", "nodeb"), ("node1", "node2")],
    *[("initnode", "termnode"), ("startnode", "endnode"), ("sourcenode", "targetnode")],
)
_ENDS = (
    *NODE_ENDS,
    *[("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("origin", "destination")],
    *[("source", "destination"), ("start", "end"), ("tail", "head"), ("id1", "id2")],
    *[("fnode", "tnode"), ("fromnodeno", "tonodeno"), ("nodestart", "nodeend"), ("startnodeid", "endnodeid")],
    *[("startid", "endid"), ("nodefrom", "nodeto"), ("fromstopid", "tostopid"), ("origin", "dest")],
)
NODE_IDS = ("node", "nodeid", "id", "osmid", "vertex", "name", "label")
_WKT_NAMES = {"wkt", "geometry", "geom", "thegeom", "wktgeom", "geomwkt", "geometrywkt", "wktgeometry", "shape"}
_WKT = re.compile(r"(SRID=\d+;)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION) ?[ZM]* ?(\(|EMPTY)", re.I)
_WORD = re.compile(r"[A-Z]+(?![^\W\d_A-Z])|[^\W\d_][^\W\d_A-Z]*|\d+")
# The words for the two axes, whether they mean degrees, and whether any other word may stand beside them.
_AXES = (
    (
        {*LONGITUDES, "longitud", "longitudine", "längengrad", "laengengrad", "lengtegraad"},
        {*LATITUDES, "latitud", "latitudine", "breitengrad", "breedtegraad"},
        *(True, True),
    ),
    (
        {"easting", "eastings", "rechtswert", "ostwert", "xcoord", "xkoord", "xcoordinate", "coordx", "utmx", "pointx"},
        {
            "northing",
            "northings",
            "hochwert",
            "nordwert",
            "ycoord",
            "ykoord",
            "ycoordinate",
            "coordy",
            "utmy",
            "pointy",
        },
        *(False, True),
    ),
    ({"x"}, {"y"}, False, False),
    ({"e", "east", "ost", "øst", "oest"}, {"n", "north", "nord"}, False, False),
)
# pandas writes "jobs_x" and "jobs_y", and a count has "north" and "east", so short names need one of these.
_OF_MAPS = re.compile(
    r"\d+|[ck]oord\w*|utm|gps|gis|geo|map|grid|ref|pos|position|point|centroid|cent(er|re)|proj|epsg|etrs|wgs|bng|"
    r"osgb|os|osgr|gk|rd|lv|l|lambert|sweref|tm|mga|nztm|itm|state|plane|m|ft|s|n|site|station|node|location"
)
_PAIR_NAMES = re.compile(r"location|position|[ck]oord\w*|geopoint\w*|geolocation|latl(on|ng)\w*|l(on|ng)g?lat|gps")


class Axes(NamedTuple):
    """Two columns of coordinates. Those of the lowest `rank` are the likeliest to place a row."""

    x: str
    y: str
    degrees: bool
    rank: tuple[int, bool]


def words(name: str) -> list[str]:
    """ "siteID_2" is "site", "id" and "2"."""
    return [word.casefold() for word in _WORD.findall(name)]


def axis_pairs(names: Iterable[Cell]) -> list[Axes]:
    """The pairs of names that differ only in a word for the axis, such as x_utm and y_utm, the likeliest first."""
    split = {name: words(name) for name in names if isinstance(name, str) and len(name) < 60}
    pairs = []
    for rank, (east, north, degrees, free) in enumerate(_AXES):
        xs, ys = ({rest: name for name in split for rest in _beside(split[name], axis)} for axis in (east, north))
        for rest in (rest for rest in xs if rest in ys and xs[rest] != ys[rest]):
            of_maps = [bool(_OF_MAPS.fullmatch(word)) for word in rest]
            if free or (all(of_maps) and ("x" in east or any(len(word) > 2 and word.isalpha() for word in rest))):
                pairs.append(Axes(xs[rest], ys[rest], degrees, (rank, bool(rest))))
    return sorted(pairs, key=lambda pair: pair.rank)


def _beside(parts: list[str], axis: set[str]) -> list[tuple[str, ...]]:
    return [(*parts[:k], *parts[k + 1 :]) for k, word in enumerate(parts) if word in axis]


def is_wkt(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_WKT.match(cell))


def end_names(row: Sequence[Cell]) -> tuple[str, str] | None:
    names = _keys(row)
    return next((pair for pair in _ENDS if names.issuperset(pair)), None)


def letter_ends(row: Sequence[Cell]) -> tuple[str, str] | None:
    """Transport models call the ends A and B. Those may be nodes too, so this is the last thing to try."""
    pairs = () if any(map(is_number, row)) else (("a", "b"), ("i", "j"))
    return next((pair for pair in pairs if _keys(row).issuperset(pair)), None)


def heads_links(row: Sequence[Cell]) -> bool:
    return end_names(row) is not None


def heads_nodes(row: Sequence[Cell]) -> bool:
    """A header with node ids or coordinates. In a workbook, the sheet of links may have an "id" too."""
    names = _keys(row)
    if names & {"node", "nodeid", *LATITUDES}:
        return True
    return bool(names & {*NODE_IDS, "y"}) and not heads_links(row)


def heads_places(row: Sequence[Cell]) -> bool:
    names = _keys(row)
    if heads_nodes(row) or names & _WKT_NAMES:
        return True
    return len(row) > 1 and bool(axis_pairs(row) or any(map(_PAIR_NAMES.fullmatch, names)))


def wkt_header(rows: Sequence[Sequence[Cell]]) -> int | None:
    """The header of a table with WKT in it, whatever that column is called."""
    first = next((k for k, row in enumerate(rows[:50]) if any(_WKT.match(str(cell)) for cell in row)), 0)
    return next((k for k in range(first) if _keys(rows[k]) & _WKT_NAMES), first - 1) if first else None


def lists_nodes(rows: Sequence[Sequence[Cell]]) -> bool:
    """Whether a table that begins with these rows describes nodes, and is no list of links, matrix or lines."""
    top = next((k for k, row in enumerate(rows) if heads_nodes(row)), None)
    if top is None or any(map(heads_links, rows)) or letter_ends(rows[top]) or wkt_header(rows) is not None:
        return False
    names = _keys(rows[top])
    if set(rows[top][1:]) & {row[0] for row in rows[top + 1 :] if row}:
        return False
    ids = names & set(NODE_IDS)
    return bool(ids & {"node", "nodeid"} or len(ids) > 1 or (ids and names & {"y", "ycoord", *LATITUDES}))


def wkt_column(columns: Columns) -> str | None:
    """The column of geometries, known by its first value. Lines and areas go before a point that stands for them."""
    firsts = {name: next((c for c in cells if not is_missing(c)), "") for name, cells in columns.cells.items()}
    found = {name: match[2] for name, first in firsts.items() if (match := _WKT.match(str(first)))}
    return min(found, key=lambda name: found[name].upper() == "POINT", default=None)


def _keys(row: Sequence[Cell]) -> set[str]:
    return {key(cell) for cell in row if isinstance(cell, str)}
