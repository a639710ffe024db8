"""`load`: one way in for every source."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.progress import Cancel, Monitor, Progress
from rspcore.readers import formats
from rspcore.readers.examples import EXAMPLES
from rspcore.readers.io.files import naming
from rspcore.readers.options import Box, Options
from rspcore.settings import settings_of

if TYPE_CHECKING:
    from rspcore.network import Network
    from rspcore.readers.assembly.building import Content
    from rspcore.readers.framing import Frame
    from rspcore.readers.osm.nominatim import Match


def load(
    source: str | os.PathLike[str] | None = None,
    *,
    network: str = "all",
    directed: bool | None = None,
    bbox: Box | None = None,
    place: str | None = None,
    boundary: str | None = None,
    point: tuple[float, float] | None = None,
    radius: float | None = None,
    focus: str | os.PathLike[str] | Sequence[Any] | None = None,
    margin: float | None = None,
    keep_all: bool = False,
    cost: str | None = None,
    weight: str | None = None,
    nodes: str | os.PathLike[str] | None = None,
    node_place: str | None = None,
    snap: float = 0.01,
    join_crossings: bool = False,
    layer: str | None = None,
    crs: str | None = None,
    y_axis: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    overpass_url: str | None = None,
    nominatim_url: str | None = None,
    refresh: bool = False,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> "Network":
    """Read a file or an example, or download streets. `Network.summary()` says what was done.

    Parameters
    ----------
    source
        A path or an example's name. Leave it out to download `place`, `point` and `radius`, or `bbox`.
    network
        Which streets of OpenStreetMap data: "all", "drive", "walk" or "bike".
    directed
        None follows the file, and is undirected for streets and for files that do not say.
    bbox
        (west, south, east, north) in degrees: the area to download, or the part of a source to keep.
    place, point, radius
        A name to look up, or (lat, lon) and a distance in metres.
    boundary
        Which of the matches of `place`, such as "R47798". By default, the most important boundary.
    focus
        The area to rank: (west, south, east, north), the (lon, lat) of each corner, or a file of polygons.
    margin
        Load this many metres beyond the place, circle, box or focus. Trips use the margin, which is not ranked.
    keep_all
        Keep the links outside the largest (strongly) connected component too.
    cost, weight
        Column names, or "none" to leave such a column unused. For streets `cost` is "length" or "time".
    nodes
        A table of node ids with labels, coordinates or other attributes.
    node_place
        The columns of that table that place the nodes, where their names do not tell.
    snap, join_crossings
        For GIS lines: join an end to the ends and lines within so many metres, and join lines that merely cross.
    layer, crs, encoding, decimal
        For a file that is ambiguous: its layer or sheet, its reference system ("EPSG:3067"), its text
        encoding, and its decimal mark.
    y_axis
        "up" or "down": which way y runs in a layout, if it is drawn upside down.
    overpass_url, nominatim_url
        Other servers than the public ones, or than `$RSP_OVERPASS_URL` and `$RSP_NOMINATIM_URL`.
    refresh
        Download again, although the cache has an answer.
    progress, cancel
        A function of (stage, fraction or None), and an event that stops the load with `Cancelled`.

    Raises
    ------
    InputError, DownloadError
        With one line that names the source, the cause and the remedy.
    """
    keywords = {name: value for name, value in locals().items() if name in settings_of(Options)}
    monitor = Monitor(progress, cancel)
    from rspcore.readers.assembly.building import build
    from rspcore.readers.released.rereading import Reading, fingerprint

    if keywords.get("nodes") is not None:
        keywords["nodes"] = _as_path(keywords["nodes"])
    if isinstance(keywords.get("focus"), os.PathLike):
        keywords["focus"] = _as_path(keywords["focus"])
    options = stated = Options(**keywords, monitor=monitor)
    monitor.step("Reading")
    name, subject = _names(source, options)
    with naming(subject):
        frame = _frame(source, options)
        options = frame.options if frame else options
        content = _read(source, options)
    loaded = build(content, options, subject)
    with naming(subject):
        loaded = frame.applied(loaded) if frame else loaded
    chosen = replace(stated, boundary=options.boundary).chosen()
    reading = Reading(partial(load, source, **chosen), fingerprint(loaded))
    report = replace(loaded.report, source=_as_path(source or ""), options=chosen, reading=reading)
    return loaded.replace(name=name, report=report)


def place_matches(
    place: str, *, nominatim_url: str | None = None, progress: Progress | None = None, cancel: Cancel | None = None
) -> "list[Match]":
    """The outlines that a name may mean, the likeliest first. After a load they come from the cache."""
    from rspcore.readers.osm import nominatim

    options = Options(place=place, nominatim_url=nominatim_url, monitor=Monitor(progress, cancel))
    with naming(_names(None, options)[1]):
        return nominatim.matches(options)


def link_columns(source: str | os.PathLike[str], *, layer: str | None = None, encoding: str | None = None) -> list[str]:
    """The names that `cost` may take for a source; except for streets, `weight` takes the same."""
    from rspcore.readers.assembly.building import cost_choices
    from rspcore.readers.osm.streets import STREET_COSTS

    if not _is_example(source) and formats.is_openstreetmap(Path(source)):
        return list(STREET_COSTS)
    options = Options(layer=layer, encoding=encoding)
    with naming(_names(source, options)[1]):
        return cost_choices(_read(source, options))


def _as_path(source: object) -> str:
    if not isinstance(source, str | os.PathLike) or "\0" in str(os.fspath(source)):
        raise InputError(f"Expected a path or an example's name, not this {type(source).__name__}.")
    return str(os.fspath(source))


def _is_example(source: object) -> bool:
    return isinstance(source, str) and source in EXAMPLES


def _names(source: str | os.PathLike[str] | None, options: Options) -> tuple[str, str]:
    """What to call the network, and what to call its source in a message."""
    if source is not None:
        if options.place is not None or options.point is not None:
            raise InputError(
                f"{mention('place')} and {mention('point')} download streets; give one of them or a source, not both."
            )
        if _is_example(source):
            return EXAMPLES[str(source)].title, str(source)
        path = Path(_as_path(source))
        return path.name, path.name if os.path.isfile(path) else str(path)
    if [options.place, options.point, options.bbox].count(None) != 2:
        raise InputError(
            f"Give a file, an example's name, or one of {mention('place')}, {mention('point')} and {mention('bbox')}."
        )
    if options.point is not None:
        name = f"{options.radius:g} m around {options.point[0]:g}, {options.point[1]:g}"
    elif options.bbox is not None:
        name = f"Area {', '.join(f'{side:g}' for side in options.bbox)}"
    else:
        name = " ".join(str(options.place).split())
    return name, name


def _frame(source: str | os.PathLike[str] | None, options: Options) -> "Frame | None":
    """None for a source that is read whole or cropped to a box, which needs no geometry library."""
    if source is not None and options.focus is None and options.margin is None:
        return None
    from rspcore.readers.framing import Frame
    from rspcore.readers.osm.streets import check_options

    if source is None:
        check_options(options)
    return Frame.of(options)


def _read(source: str | os.PathLike[str] | None, options: Options) -> "Content":
    if source is None:
        from rspcore.readers.osm import overpass

        return overpass.read(options)
    if _is_example(source):
        return EXAMPLES[str(source)].read(options)
    path = Path(os.path.expanduser(source))
    if not (path.suffix or path.exists()):
        raise InputError(f"there is no such file or example; the examples are {', '.join(EXAMPLES)}.")
    return formats.read(path, options)
