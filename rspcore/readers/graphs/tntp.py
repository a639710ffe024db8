"""TNTP, the format of Transportation Networks for Research: a file each for links, nodes and trips."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Cell, Columns, is_number, key, listing
from rspcore.readers.assembly.draft import Draft, number_nodes
from rspcore.readers.io import limits
from rspcore.readers.io.text import first_text, numbered_lines
from rspcore.readers.options import Options
from rspcore.readers.steps import replaceable

_LINK_COLUMNS = (
    *("init_node", "term_node", "capacity", "length", "free_flow_time"),
    *("b", "power", "speed", "toll", "link_type"),
)
_ORIGIN = re.compile(r"Origin\s+(\d+)", re.I)
_TRIPS = re.compile(r"<TOTAL OD FLOW>|^[ \t]*Origin[ \t]+\d+\s+\d+\s*:", re.I | re.M)
_TAG = re.compile(r"<([^>]*)>(.*)")


@dataclass
class _File:
    """The metadata, the comments above the data, and the lines of data with their numbers."""

    tags: dict[str, str] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    lines: list[tuple[int, str]] = field(default_factory=list)

    def number(self, tag: str) -> float | None:
        found = re.match(r"\d{1,15}(\.\d*)?(e[+-]?\d{1,2})?", self.tags.get(tag, ""), re.I)
        return float(found[0]) if found else None


def read(path: Path, options: Options) -> Draft:
    if holds_trips(path, options):
        raise InputError(
            f"it holds trips, not links; load the file that ends in _net.tntp. Use {mention('od')} for this one."
        )
    file = _read(path, options)
    links = _table(file, _LINK_COLUMNS, options)
    if links.find("node", "x"):
        raise InputError(
            f"it holds nodes, not links; load the file that ends in _net.tntp. Use {mention('nodes')} for this one."
        )
    ends = list(links.cells)[:2]
    tails, heads = map(links.text, ends)
    stated = file.number("NUMBER OF LINKS") or 0
    if len(tails) < stated:
        raise InputError(
            f"it has {len(tails):,} links where <NUMBER OF LINKS> says {stated:,.0f}, so it may be cut short; "
            "download it again, or correct that number."
        )
    nodes, source, target = number_nodes(tails, heads, sorted({*tails, *heads}, key=lambda node: (len(node), node)))
    draft = Draft(nodes=nodes, source=source, target=target, links=links.without(*ends), directed=True)
    if (unlinked := (file.number("NUMBER OF NODES") or 0) - len(nodes)) > 0:
        draft.dropped["nodes that no link mentions"] = int(unlinked)
    numbers = np.array([float(node) if node.isdecimal() else np.inf for node in nodes])
    _mark_zones(draft, file, numbers)
    draft.no_through = np.flatnonzero(numbers < first_through_node(file)).tolist()
    if draft.no_through:
        draft.notes.append(
            f"Nodes below <FIRST THRU NODE>, where trips may start or end but never pass: {len(draft.no_through):,}."
        )
    return draft


@replaceable
def first_through_node(file: _File) -> float:
    return file.number("FIRST THRU NODE") or 0


def _mark_zones(draft: Draft, file: _File, numbers: Floats) -> None:
    if not (zones := file.number("NUMBER OF ZONES")):
        draft.notes.append("The file names no zones, so trips start and end at every node.")
        return
    is_zone = (numbers <= zones) | (zones >= len(numbers))
    draft.node_columns.cells["zone"] = is_zone.astype(float).tolist()
    draft.notes.append(
        f"Zones, marked by the node attribute 'zone': {is_zone.sum():,}. "
        f"Use {mention('od')} with the file of trips, or 'zone' as the source and target weights, "
        "to travel between zones only."
    )


def read_nodes(path: Path, options: Options) -> Columns:
    columns = _table(_read(path, options), ("node", "x", "y"), options)
    if len(columns.cells) > 3 and not columns.find("x", "lon", "longitude"):
        raise InputError("it has no columns Node, X and Y; choose the file that ends in _node.tntp.")
    return columns


def holds_trips(path: Path, options: Options) -> bool:
    return bool(_TRIPS.search(first_text(path, options.monitor)))


def read_trips(path: Path, options: Options) -> tuple[Columns, float | None]:
    """The columns "origin", "destination" and "trips", and the total that the file states."""
    file = _read(path, options)
    rows: list[tuple[int, str, str, str]] = []
    origin = None
    for number, line in file.lines:
        if found := _ORIGIN.match(line):
            origin, line = found[1], line[found.end() :]
        for entry in filter(None, map(str.strip, line.split(";"))):
            destination, colon, trips = entry.partition(":")
            if origin is None or not colon:
                raise InputError(
                    f"line {number} has {listing([entry])}; write 'Origin 1', and under it "
                    "'destination : trips;' for each."
                )
            if trips.strip(" \t0."):  # most entries are 0, and some of those name a zone that has no link
                rows.append((number, origin, destination.strip(), trips.strip()))
        limits.check_count(len(rows), limits.MAX_LINKS, "pairs")
    cells = {name: [str(row[k]) for row in rows] for k, name in enumerate(("origin", "destination", "trips"), 1)}
    return Columns(dict(cells), lambda k: f"line {rows[k][0]}", options.decimal or "."), file.number("TOTAL OD FLOW")


def _read(path: Path, options: Options) -> _File:
    file = _File()
    for number, line in numbered_lines(path, options):
        if tag := _TAG.match(line):
            file.tags[tag[1].strip().upper()] = tag[2].strip()
        elif not line.startswith("~"):
            file.lines.append((number, line))
        elif not file.lines:
            file.comments.append(line[1:])
    return file


def _table(file: _File, usual: tuple[str, ...], options: Options) -> Columns:
    """The columns under their own header if one fits, and otherwise in the `usual` order."""
    lines, headers = file.lines, file.comments[::-1]
    if lines and not is_number(_values(lines[0][1])[0]):
        lines, headers = lines[1:], [lines[0][1]]
    if not lines:
        raise InputError("it has no rows; check that it is the right file.")
    rows = [_values(line) for _, line in lines]
    width = len(rows[0])
    limits.check_count(width * len(rows), limits.MAX_CELLS, "cells")
    for (number, line), row in zip(lines, rows, strict=True):
        if len(row) != width or width < 2 or not is_number(row[0]):
            raise InputError(f"line {number} has {listing([line])}, which is not a whole row of numbers; correct it.")
    fitting = (names for header in headers for names in _names(header) if len(set(names)) == len(names) == width)
    names = next(fitting, None) or [*usual, *map(str, range(len(usual) + 1, width + 1))]
    cells: dict[str, list[Cell]] = dict(zip(names, map(list, zip(*rows, strict=True)), strict=False))
    return Columns(dict(cells), lambda k: f"line {lines[k][0]}", options.decimal or ".")


def _values(line: str) -> list[str]:
    return line.replace(";", " ").split() or [""]


def _names(header: str) -> list[list[str]]:
    """The ways to split a header whose names may have spaces and units. A known name gets its usual spelling."""
    header, usual = re.sub(r"\([^()]*\)|;", " ", header), {key(name): name for name in _LINK_COLUMNS}
    splits = (filter(None, map(str.strip, re.split(gap, header))) for gap in (r"\t", r"\t|  ", r"\s"))
    return [[usual.get(key(name), name) for name in names] for names in splits]
