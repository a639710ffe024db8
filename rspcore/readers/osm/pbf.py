"""`.osm.pbf` extracts, through pyosmium."""

import tempfile
from pathlib import Path
from typing import Any

import osmium

from rspcore.errors import InputError
from rspcore.readers.io.files import DAMAGED, first_bytes
from rspcore.readers.options import Options
from rspcore.readers.osm.ways import OUTSIDE, Ways

_STEP = 2000
# Above this size the position of every node in the file, 16 bytes each, waits on disk instead of in memory.
_LARGE_BYTES = 200 * 10**6


def read(path: Path, options: Options) -> Ways:
    if b"OSMHeader" not in first_bytes(path):
        raise InputError("it is not an OpenStreetMap PBF file; check what kind of file it is.")
    _check_blocks(path)
    # An absolute path, because libosmium hands a name that starts with "http:" to curl.
    file = osmium.io.File(str(path.resolve()), "pbf")
    ways = Ways(options)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        large = path.stat().st_size > _LARGE_BYTES
        index = osmium.index.create_map(f"sparse_file_array,{folder}/nodes" if large else "flex_mem")
        try:
            _collect(file, osmium.NodeLocationsForWays(index), ways)
        except InputError:
            raise
        except (RuntimeError, ValueError, IndexError):
            raise InputError(DAMAGED) from None
    return ways


def _check_blocks(path: Path) -> None:
    """libosmium takes a file that ends within the length prefix of a block for a whole one."""
    size = path.stat().st_size
    with path.open("rb") as file:
        while file.tell() < size:
            header = file.read(min(int.from_bytes(file.read(4), "big"), 1 << 16))
            if not header:
                raise InputError(DAMAGED)
            # A block header ends with field 3, the size of the block, as a variable-length integer.
            digits = [header[-1]]
            for byte in reversed(header[:-1]):
                if byte < 0x80:
                    break
                digits.append(byte & 0x7F)
            file.seek(min(sum(digit << 7 * k for k, digit in enumerate(reversed(digits))), size), 1)
        if file.tell() != size:
            raise InputError(DAMAGED)


def _collect(file: Any, locations: Any, ways: Ways) -> None:
    monitor = ways.options.monitor
    locations.ignore_errors()
    # Nodes get a pass of their own, since they may come after their ways. The filter lets a few of them
    # through to Python, which is the only chance to cancel.
    nodes = osmium.FileProcessor(file, osmium.osm.NODE).with_filter(locations)
    monitor.step("Reading the nodes")
    for _ in nodes.with_filter(osmium.filter.KeyFilter("highway")):
        monitor.check()

    unsaved: set[int] = set()
    way: Any
    for count, way in enumerate(osmium.FileProcessor(file, osmium.osm.WAY).with_filter(locations)):
        if count % _STEP == 0:
            monitor.step("Reading the streets")
        tags = dict(way.tags) if "highway" in way.tags else {}
        if not (way.visible and ways.wants(tags)):
            continue
        refs, reaches_area = [], False
        for node in way.nodes:
            refs.append(node.ref)
            location = node.location
            if node.ref < 0:
                unsaved.add(node.ref)
                reaches_area = True
            elif location.valid() and ways.covers(location.lon, location.lat):
                ways.add_node(node.ref, location.lon, location.lat)
                reaches_area = True
        if reaches_area:
            ways.add_way(way.id, refs, tags)
        else:
            ways.dropped[OUTSIDE] += 1

    # The index of positions cannot hold the negative ids that editors give to new nodes.
    if unsaved:
        item: Any
        for item in osmium.FileProcessor(file, osmium.osm.NODE):
            monitor.check()
            if item.id in unsaved and item.location.valid():
                ways.add_node(item.id, item.location.lon, item.location.lat)
