"""Which reader takes which file. A reader is a module with `read(path, options) -> Draft | Ways`."""

import re
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from rspcore.errors import InputError
from rspcore.readers.io import limits
from rspcore.readers.io.files import check_file, chunks
from rspcore.readers.options import Options

if TYPE_CHECKING:
    from rspcore.readers.assembly.draft import Draft
    from rspcore.readers.osm.ways import Ways

_READERS = {
    ".pbf": "osm.pbf",
    ".osm": "osm.osm_xml",
    ".graphml": "graphs.graphml",
    ".gexf": "graphs.gexf",
    ".geojson": "gis.geojson",
    ".json": "gis.geojson",
    ".gpkg": "gis.layers",
    ".zip": "gis.layers",
    ".shp": "gis.layers",
    ".csv": "tables.edge_list",
    ".tsv": "tables.edge_list",
    ".txt": "tables.edge_list",
    ".edges": "tables.edge_list",
    ".edgelist": "tables.edge_list",
    ".xlsx": "tables.edge_list",
    ".mat": "graphs.matlab",
}
_COMPRESSED = (".gz", ".bz2")
_XML_ROOT = re.compile(rb"<(osm|graphml|gexf)[\s>]")

#: The last part of every file name that `load` takes.
SUFFIXES = (*_READERS, ".xml", *_COMPRESSED)


def suffix_of(path: Path) -> str:
    """The suffix that tells the format: ".osm" for "City.OSM.gz"."""
    return (Path(path.stem) if path.suffix.lower() in _COMPRESSED else path).suffix.lower()


def is_openstreetmap(path: Path) -> bool:
    return _READERS.get(suffix_of(path), "").startswith("osm.")


def gis_reader(path: Path) -> str | None:
    """The module that reads this kind of GIS file. It also has `layer(path, options, kinds) -> Features`."""
    reader = _READERS.get(suffix_of(path), "")
    return f"rspcore.readers.{reader}" if reader.startswith("gis.") else None


def read(path: Path, options: Options) -> "Draft | Ways":
    check_file(path)
    reader = _READERS.get(suffix_of(path)) or _by_content(path, options)
    content: Draft | Ways = import_module(f"rspcore.readers.{reader}").read(path, options)
    return content


def _by_content(path: Path, options: Options) -> str:
    """Overpass names its answers "map" or "interpreter", and ".xml" may be any of three formats."""
    start = next(chunks(path, limits.MAX_STREAMED_BYTES, options.monitor), b"")
    if root := _XML_ROOT.search(start[:4096].replace(b"\0", b"")):
        return _READERS[f".{root[1].decode()}"]
    raise InputError(f"this kind of file is not read; save it as one of {' '.join(_READERS)}.")
