"""Choosing a format by its extension."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Unpack

from rspcore.atomic import check_writable, write_atomically
from rspcore.errors import InputError
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look, LookKeywords
from rspcore.network import Network
from rspcore.results.colours import DEFAULT_PALETTE, Scale
from rspcore.results.scores import Result, Scores
from rspcore.results.sweep import Sweep
from rspcore.results.tables import csv_text

SUFFIXES = (".csv", ".xlsx", ".geojson", ".gpkg", ".graphml", ".png", ".svg", ".pdf", ".html")
_GEOGRAPHIC = (".geojson", ".gpkg")
#: A program may read a CSV by position, or compare its header, so that has no more columns unless it is asked to.
_WITH_PERCENT = (".xlsx", ".graphml", *_GEOGRAPHIC)


def suffixes_for(network: Network) -> tuple[str, ...]:
    """The formats that can hold a result for this network."""
    return tuple(suffix for suffix in SUFFIXES if network.geographic or suffix not in _GEOGRAPHIC)


def check_export(path: str | os.PathLike[str], network: Network | None = None) -> None:
    """Raise the error that `export` would, before there is a result to lose."""
    _check_suffix(Path(path).suffix, network)
    check_writable(Path(path))


def export(
    result: Result | Iterable[Scores],
    path: str | os.PathLike[str],
    *,
    links: bool = False,
    streets: bool = False,
    top: int | None = None,
    percent: bool = False,
    options: Mapping[str, Any] | None = None,
    palette: str = DEFAULT_PALETTE,
    scale: Scale = "value",
    **look: Unpack[LookKeywords],
) -> None:
    """Write scores, a sweep, bottlenecks, a comparison or the effect of a plan to a file, whole or not at all.

    Parameters
    ----------
    path
        Its extension picks the format: .csv, .xlsx, .geojson, .gpkg, .graphml, .png, .svg, .pdf or .html.
    links
        Write the links and not the nodes; formats with room for both put them first.
    streets
        Write the named streets; formats with room for several tables put them first.
    top
        Keep only the first rows. A graph stays whole, and a map stays whole but lists no more than these.
    percent
        Add the % of trips to a CSV, as every other table has it.
    options
        More settings to record beside the study's own, in every format but CSV.
    palette, scale
        The colours of a map: "heat", "glow", "viridis" or "blue-red", by "value", "log" or "rank".
    title
        A map's heading, in place of the network's name.
    view
        Show only (west, south, east, north), in degrees or in the units of the layout.
    tiles, notify
        The address of a basemap's tiles, with {z}, {x} and {y}, for a picture. If they cannot be had, the map goes
        without, and `notify` is told why; by default that is a warning.
    both, directions, side_by_side
        Colour both nodes and links; draw each direction of a two-way street; draw a comparison as two maps.
    beta
        The stop of a sweep at which a web page opens; by default the middle one.
    """
    check_export(path)
    suffix = Path(path).suffix
    content = export_bytes(
        result,
        suffix,
        links=links,
        streets=streets,
        top=top,
        percent=percent,
        options=options,
        palette=palette,
        scale=scale,
        **look,
    )
    write_atomically(Path(path), content)


def export_bytes(
    result: Result | Iterable[Scores],
    suffix: str,
    *,
    links: bool = False,
    streets: bool = False,
    top: int | None = None,
    percent: bool = False,
    options: Mapping[str, Any] | None = None,
    palette: str = DEFAULT_PALETTE,
    scale: Scale = "value",
    **look: Unpack[LookKeywords],
) -> bytes:
    """What `export` writes."""
    if top is not None and top < 1:
        raise InputError(f"top is {top}; it must be 1 or more.")
    if not isinstance(result, Result):
        several = list(result) if isinstance(result, Iterable) else []
        if not all(isinstance(each, Scores) for each in several) or len({each.network for each in several}) != 1:
            raise InputError("Export takes the result of compute, or a sweep of such results on one network.")
        result = Sweep(several)
    contents, how = (
        Contents(
            result, links or result.of_links, top, options or {}, streets, percent or suffix.lower() in _WITH_PERCENT
        ),
        Look(palette, scale, **look),
    )
    _check_suffix(suffix, contents.network)
    # Each writer brings a library that is slow to import.
    match suffix.lower():
        case ".xlsx":
            from rspcore.exports.workbook import xlsx_bytes

            return xlsx_bytes(contents)
        case ".geojson" | ".gpkg" as kind:
            from rspcore.exports.geo import geojson_bytes, geopackage_bytes

            return geojson_bytes(contents) if kind == ".geojson" else geopackage_bytes(contents, how)
        case ".graphml":
            from rspcore.exports.graphml import graphml_bytes

            return graphml_bytes(contents)
        case ".png" | ".svg" | ".pdf" as kind:
            from rspcore.exports.poster import picture_bytes

            return picture_bytes(contents, how, kind[1:])
        case ".html":
            from rspcore.exports.web import html_bytes

            return html_bytes(contents, how)
    return csv_text(contents.table()).encode(errors="replace")


def _check_suffix(suffix: str, network: Network | None) -> None:
    if suffix.lower() not in SUFFIXES:
        problem = f"There is no export format {suffix!r}" if suffix else "The output file has no extension"
        raise InputError(f"{problem}; end its name in one of {', '.join(SUFFIXES)}.")
    if network is not None and suffix.lower() not in suffixes_for(network):
        raise InputError(
            f"A {suffix} file needs longitudes and latitudes, and this network has none; "
            f"give a node table that has them, or choose one of {', '.join(suffixes_for(network))}."
        )
