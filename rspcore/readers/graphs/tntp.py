"""TNTP, the format of Transportation Networks for Research: a file each for links, nodes and trips."""

import re
from pathlib import Path

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Cell, Columns, listing
from rspcore.readers.io import limits
from rspcore.readers.io.files import first_text, read_bytes
from rspcore.readers.io.text import decode
from rspcore.readers.options import Options

_ORIGIN = re.compile(r"^\s*Origin[ \t]+(\d+)\s*$", re.I | re.M)
_TAG = re.compile(r"\s*<([^>]*)>(.*)")


def holds_trips(path: Path, options: Options) -> bool:
    return bool(
        re.search(r"<TOTAL OD FLOW>|^[ \t]*Origin[ \t]+\d+\s+\d+\s*:", first_text(path, options.monitor), re.I | re.M)
    )


def read_trips(path: Path, options: Options) -> Columns:
    """The columns "origin", "destination" and "trips"."""
    _, lines = _lines(path, options)
    cells: dict[str, list[Cell]] = {"origin": [], "destination": [], "trips": []}
    numbers: list[int] = []
    origin = None
    for number, line in lines:
        if found := _ORIGIN.match(line):
            origin = found[1]
            continue
        for entry in filter(str.strip, line.split(";")):
            destination, colon, trips = entry.partition(":")
            if origin is None or not colon:
                raise InputError(
                    f"line {number} has {listing([entry.strip()])}; write 'Origin 1', and under it "
                    "'destination : trips;' for each."
                )
            for column, cell in zip(cells.values(), (origin, destination.strip(), trips.strip()), strict=True):
                column.append(cell)
            numbers.append(number)
        limits.check_count(len(numbers), limits.MAX_LINKS, "pairs")
    return Columns(dict(cells), lambda k: f"line {numbers[k]}", options.decimal or ".")


def _lines(path: Path, options: Options) -> tuple[dict[str, str], list[tuple[int, str]]]:
    """The metadata, and the other lines that are not blank or comments, with their numbers."""
    text, _ = decode(read_bytes(path, options.monitor), options.encoding)
    tags, lines = {}, []
    for number, line in enumerate(text.splitlines(), start=1):
        if tag := _TAG.match(line):
            tags[tag[1].strip().upper()] = tag[2].strip()
        elif line.strip() and not line.lstrip().startswith("~"):
            lines.append((number, line))
    return tags, lines
