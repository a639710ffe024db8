"""The column names by which a header row is known, in the form that `columns.key` gives them."""

import re
from collections.abc import Sequence

from rspcore.readers.assembly.columns import Cell, Columns, is_missing, key
from rspcore.readers.assembly.node_columns import LATITUDES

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
)
NODE_IDS = ("node", "nodeid", "id", "osmid", "vertex", "name", "label")
_WKT_NAMES = {"wkt", "geometry", "geom", "thegeom", "wktgeom", "geomwkt", "geometrywkt", "wktgeometry", "shape"}
_WKT = re.compile(r"(SRID=\d+;)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION) ?[ZM]* ?(\(|EMPTY)", re.I)


def end_names(row: Sequence[Cell]) -> tuple[str, str] | None:
    names = _keys(row)
    return next((pair for pair in _ENDS if names.issuperset(pair)), None)


def heads_links(row: Sequence[Cell]) -> bool:
    return end_names(row) is not None


def heads_nodes(row: Sequence[Cell]) -> bool:
    """A header with node ids or coordinates. In a workbook, the sheet of links may have an "id" too."""
    names = _keys(row)
    if names & {"node", "nodeid", *LATITUDES}:
        return True
    return bool(names & {*NODE_IDS, "y"}) and not heads_links(row)


def heads_shapes(row: Sequence[Cell]) -> bool:
    return bool(_keys(row) & _WKT_NAMES)


def heads_places(row: Sequence[Cell]) -> bool:
    return heads_nodes(row) or heads_shapes(row)


def wkt_column(columns: Columns) -> str | None:
    """The column of geometries, known by its first value. Lines and areas go before a point that stands for them."""
    firsts = {name: next((c for c in cells if not is_missing(c)), "") for name, cells in columns.cells.items()}
    found = {name: match[2] for name, first in firsts.items() if (match := _WKT.match(str(first)))}
    return min(found, key=lambda name: found[name].upper() == "POINT", default=None)


def _keys(row: Sequence[Cell]) -> set[str]:
    return {key(cell) for cell in row if isinstance(cell, str)}
