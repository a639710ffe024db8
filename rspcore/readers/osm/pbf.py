"""`.osm.pbf` extracts, through pyosmium."""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import osmium

from rspcore.errors import InputError
from rspcore.readers.io.files import DAMAGED, first_bytes
from rspcore.readers.options import Options
from rspcore.readers.osm.restrictions import Member
from rspcore.readers.osm.ways import OUTSIDE, Ways

_BATCH_BYTES = 2 * 10**6
# Above this size the position of every node in the file, 16 bytes each, waits on disk instead of in memory.
_LARGE_BYTES = 200 * 10**6
_MOST_BLOCK_BYTES = 1 << 25


def read(path: Path, options: Options) -> Ways:
    if b"OSMHeader" not in first_bytes(path):
        raise InputError("it is not an OpenStreetMap PBF file; check what kind of file it is.")
    ways = Ways(options)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        store = Path(folder, "nodes")
        # libosmium ends a name at a comma, and on Windows it misreads accents.
        nameable = "," not in folder and (folder.isascii() or os.name != "nt")
        on_disk = nameable and path.stat().st_size > _LARGE_BYTES
        try:
            _collect(path, f"sparse_file_array,{store}" if on_disk else "flex_mem", ways)
        except InputError:
            raise
        except (RuntimeError, ValueError, IndexError):
            raise InputError(DAMAGED) from None
        finally:
            if store.exists():
                _close(store)
    return ways


def _close(store: Path) -> None:
    """libosmium never closes the file of an index, so its space on disk would stay taken until the program ends."""
    wanted = store.stat()
    for descriptor in range(1 << 16):
        with contextlib.suppress(OSError):
            if os.path.samestat(os.fstat(descriptor), wanted):
                os.close(descriptor)
                return


def _objects(path: Path, ways: Ways, stage: str, kind: Any, *filters: Any) -> Iterator[Any]:
    """libosmium gets a few blocks at a time and never the file's name, whose accents it misreads on Windows."""
    size = path.stat().st_size
    with path.open("rb") as file:
        header = _block(file)
        while file.tell() < size:
            ways.options.monitor.step(stage, file.tell() / size)
            blocks, stop = [header], min(file.tell() + _BATCH_BYTES, size)
            while file.tell() < stop:
                blocks.append(_block(file))
            objects = osmium.FileProcessor(osmium.io.FileBuffer(b"".join(blocks), "pbf"), kind)
            for each in filters:
                objects.with_filter(each)
            yield from objects


def _block(file: BinaryIO) -> bytes:
    prefix = file.read(4)
    header = file.read(min(int.from_bytes(prefix, "big"), 1 << 16))
    if not header:
        raise InputError(DAMAGED)
    # A block header ends with field 3, the size of the block, as a variable-length integer.
    digits = [header[-1]]
    for byte in reversed(header[:-1]):
        if byte < 0x80:
            break
        digits.append(byte & 0x7F)
    size = sum(digit << 7 * k for k, digit in enumerate(reversed(digits)))
    body = file.read(min(size, _MOST_BLOCK_BYTES))
    if len(body) != size:
        raise InputError(DAMAGED)
    return prefix + header + body


def _collect(path: Path, index: str, ways: Ways) -> None:
    if ways.minds_turns or ways.crosses_squares:
        wanted = osmium.filter.KeyFilter("type" if ways.minds_turns else "highway")
        for relation in _objects(path, ways, "Reading the relations", osmium.osm.RELATION, wanted):
            if relation.visible:
                members = [Member(each.type, each.ref, each.role) for each in relation.members]
                ways.add_relation(relation.id, members, dict(relation.tags))

    # Nodes get a pass of their own, since they may come after their ways.
    positions = osmium.index.create_map(index)
    locations = osmium.NodeLocationsForWays(positions)
    locations.ignore_errors()
    barriers = osmium.filter.KeyFilter("barrier")
    for node in _objects(path, ways, "Reading the nodes", osmium.osm.NODE, locations, barriers):
        ways.tag_node(node.id, dict(node.tags))

    # The index of positions cannot hold the negative ids that editors give to new nodes.
    if unsaved := _streets(_objects(path, ways, "Reading the streets", osmium.osm.WAY, locations), ways):
        for node in _objects(path, ways, "Reading the nodes", osmium.osm.NODE):
            if node.id in unsaved and node.location.valid():
                ways.add_node(node.id, node.location.lon, node.location.lat)


def _streets(source: Iterator[Any], ways: Ways) -> set[int]:
    """Add the ways and their nodes, and return the nodes with negative ids."""
    unsaved: set[int] = set()
    outlines = {way for members in ways.squares for way in members}
    for way in source:
        tags = dict(way.tags) if "highway" in way.tags else {}
        wanted = way.visible and ways.wants(tags)
        if not (wanted or way.id in outlines):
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
        if way.id in outlines:
            ways.set_aside(way.id, refs)
        if wanted and reaches_area:
            ways.add_way(way.id, refs, tags)
        elif wanted:
            ways.dropped[OUTSIDE] += 1
    return unsaved
