"""Which reader takes which file. A reader is a module with `read(path, options) -> Draft | Ways`."""

import re
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from rspcore.errors import InputError
from rspcore.readers.io.files import check_file
from rspcore.readers.io.text import first_text
from rspcore.readers.options import Options
from rspcore.readers.steps import replaceable

if TYPE_CHECKING:
    from rspcore.readers.assembly.draft import Draft
    from rspcore.readers.osm.ways import Ways

_READERS = {
    ".pbf": "osm.pbf",
    ".osm": "osm.osm_xml",
    ".graphml": "graphs.graphml",
    ".gexf": "graphs.gexf",
    ".gml": "graphs.gml",
    **dict.fromkeys((".net", ".paj"), "graphs.pajek"),
    ".mtx": "graphs.matrix_market",
    ".tntp": "graphs.tntp",
    **dict.fromkeys((".geojson", ".json"), "gis.geojson"),
    **dict.fromkeys((".gpkg", ".zip", ".shp"), "gis.layers"),
    **dict.fromkeys((".parquet", ".geoparquet"), "gis.parquet"),
    **dict.fromkeys((".csv", ".tsv", ".txt", ".edges", ".edgelist", ".xlsx"), "tables.edge_list"),
    ".mat": "graphs.matlab",
}
_COMPRESSED = (".gz", ".bz2")
_XML_ROOT = re.compile(r"<(osm|graphml|gexf)[\s>]")
#: How the formats begin that also come as ".txt", or under names of their own such as KONECT's "out.name".
_BEGINNINGS = {
    r"\s*<NUMBER OF (ZONES|NODES|LINKS)>": "graphs.tntp",
    r"\s*%+ ?MatrixMarket": "graphs.matrix_market",
    r"(\s*(%|\*Network).*\n)*\s*\*Vertices[ \t]+\d": "graphs.pajek",
    r"\s*% ?(asym|sym|bip)\s": "tables.edge_list",
}

#: The last part of every file name that `load` takes.
SUFFIXES = (*_READERS, ".xml", *_COMPRESSED)


def suffix_of(path: Path) -> str:
    """The suffix that tells the format: ".osm" for "City.OSM.gz"."""
    return (Path(path.stem) if path.suffix.lower() in _COMPRESSED else path).suffix.lower()


def is_openstreetmap(path: Path) -> bool:
    return _READERS.get(suffix_of(path), "").startswith("osm.")


def gis_reader(path: Path) -> str | None:
    """The module for this kind of GIS file. In place of `read` it has `layer(path, options, kinds) -> Features`."""
    reader = _READERS.get(suffix_of(path), "")
    return f"rspcore.readers.{reader}" if reader.startswith("gis.") else None


def is_node_table(path: Path) -> bool:
    """Whether a file describes nodes, and is no network by itself. Only its first rows are read."""
    from rspcore.readers.tables.grid import first_rows
    from rspcore.readers.tables.headers import heads_links, heads_nodes, lists_nodes

    if _READERS.get(suffix_of(path)) not in ("tables.edge_list", "graphs.tntp"):
        return False
    try:
        check_file(path)
        return lists_nodes(first_rows(path, lambda row: heads_nodes(row) or heads_links(row)))
    except (InputError, OSError):
        return False


def read(path: Path, options: Options) -> "Draft | Ways":
    check_file(path)
    reader = "gis.lines" if gis_reader(path) else _READERS.get(suffix_of(path))
    if reader in (None, "tables.edge_list"):
        reader = by_content(first_text(path, options.monitor), reader)
    content: Draft | Ways = import_module(f"rspcore.readers.{reader}").read(path, options)
    return content


@replaceable
def by_content(start: str, by_name: str | None) -> str:
    """Overpass names its answers "map" or "interpreter", and ".xml" may be any of three formats."""
    if reader := next((name for pattern, name in _BEGINNINGS.items() if re.match(pattern, start, re.I)), by_name):
        return reader
    if root := _XML_ROOT.search(start):
        return _READERS[f".{root[1]}"]
    raise InputError(f"this kind of file is not read; save it as one of {' '.join(_READERS)}.")
