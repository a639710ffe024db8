"""Which columns of a table say where its rows are. Counts, weights, trips and nodes all find them here."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Cell, Columns, evident_mark, is_missing, key, listing
from rspcore.readers.assembly.node_columns import coordinates
from rspcore.readers.tables.headers import axis_pairs, is_wkt, wkt_column, words

_NUMBER = r"[-+]?\d+\.\d+"
_PAIR = re.compile(rf"(?:[(\[]?|(?s:.*)\s\()\s*({_NUMBER})°?\s*[,; ]\s*({_NUMBER})°?\s*[)\]]?")
_PAIR_WITH_COMMAS = re.compile(r"\(?([-+]?\d+,\d+)(?:\s*;\s*|,?\s+)([-+]?\d+,\d+)\)?")
_FINE = re.compile(r"[.,]\d{3}")
_LONGITUDE_FIRST = re.compile(r"(lon|lng).*lat|xy")
_SAMPLE = 50


@dataclass(frozen=True)
class Named:
    """The columns that a user named: those of the `place`, and one for each of some `roles`, such as "node"."""

    place: tuple[str, ...] = ()
    roles: dict[str, str] = field(default_factory=dict)


def named_columns(columns: Columns, text: str | None, roles: Sequence[str], setting: str) -> Named:
    """Read the value of a setting: `X,Y`, or one column of WKT or "lat, lon", and any `ROLE=COLUMN`, with commas."""
    place: list[str] = []
    found: dict[str, str] = {}
    for part in [text] if text in columns.cells else _parts(text):
        role, _, name = ("", "", part) if part in columns.cells else part.rpartition("=")
        role = role.strip().casefold()
        if role and role not in roles:
            known = ", ".join(f"{each}=COLUMN" for each in roles)
            raise InputError(f"{mention(setting)} has {listing([part])}; give X,Y, one column of places, or {known}.")
        if (column := columns.find(name.strip())) is None:
            raise InputError(
                f"it has no column {listing([name])} for {mention(setting)}; its columns: {listing(columns.cells, 20)}."
            )
        if role:
            found[role] = column
        else:
            place.append(column)
    if len(place) > 2:
        raise InputError(f"{mention(setting)} names {len(place)} columns; give two, X,Y, or one of WKT or 'lat, lon'.")
    pairs = axis_pairs(place)
    return Named(pairs[0][:2] if pairs else tuple(place), found)


def heads_named(row: Sequence[Cell], text: str | None) -> bool:
    """Whether this is the header that has the columns which a setting names."""
    names = {key(cell) for cell in row if isinstance(cell, str)}
    wanted = {key(part.rpartition("=")[2]) for part in _parts(text)}
    return bool(text and len(row) > 1 and (key(text) in names or wanted & names))


def _parts(text: str | None) -> list[str]:
    return [part.strip() for part in (text or "").split(",") if part.strip()]


def place_columns(columns: Columns, setting: str = "") -> tuple[str, ...]:
    """One column of WKT or of "lat, lon", or two of x and y; or none. `setting` is the one that would name them."""
    if name := wkt_column(columns):
        return (name,)
    pairs = [pair for pair in axis_pairs(columns.cells) if any(_some(columns.cells[pair.x]))]
    best = [pair for pair in pairs if pair.rank == pairs[0].rank]
    cell = next((name for name, cells in columns.cells.items() if _holds_pairs(cells)), None)
    if cell and not (best and best[0].degrees):
        return (cell,)
    if len(best) > 1:
        remedy = f"Use {mention(setting)} to name two, as X,Y." if setting else "Remove all but two of them."
        raise InputError(f"it has several places in a row: {listing(f'{x},{y}' for x, y, *_ in best)}. {remedy}")
    return best[0][:2] if best else _bare_axes(columns)


def _bare_axes(columns: Columns) -> tuple[str, ...]:
    """ "E" and "N" are directions of travel if there is a "W" too, or if they are small."""
    by_key = {key(name): name for name in columns.cells}
    for east, north, west in (("e", "n", "w"), ("east", "north", "west"), ("ost", "nord", "west")):
        if east in by_key and north in by_key and west not in by_key:
            some = [cell for name in (east, north) for cell in _some(columns.cells[by_key[name]])]
            if 10 * sum(bool(re.match(r"\d{5}", cell)) for cell in some) >= 9 * len(some) > 0:
                return by_key[east], by_key[north]
    return ()


def end_place_columns(columns: Columns, ends: Iterable[tuple[str, str]]) -> list[tuple[str, ...]]:
    """The columns that place each end of a trip, marked by the first of these pairs of words that fits; or []."""
    for pair in ends:
        found = []
        for end in pair:
            own = {rest: name for name in columns.cells if (rest := _without_word(name, end)) is not None}
            names = place_columns(replace(columns, cells={rest: columns.cells[name] for rest, name in own.items()}))
            found.append(tuple(own[name] for name in names))
        if all(found):
            return found
    return []


def _without_word(name: str, word: str) -> str | None:
    parts = words(name)
    if word in parts:
        return " ".join(each for each in parts if each != word)
    whole = key(name)
    return whole[len(word) :] if whole.startswith(word) else whole[: -len(word)] if whole.endswith(word) else None


def holds_wkt(columns: Columns, names: Sequence[str]) -> bool:
    return len(names) == 1 and any(map(is_wkt, _some(columns.cells[names[0]])))


def points_in(columns: Columns, names: Sequence[str], crs: str | None) -> tuple[Floats, bool]:
    """The points of columns that are not WKT, with NaN for a gap, and whether they are known to be degrees now."""
    if len(names) == 1:
        axes = _split(columns, names[0])
    else:
        pairs = axis_pairs(names)
        in_degrees = bool(pairs) and pairs[0].degrees
        bounds = (180, 90) if in_degrees else (np.inf, np.inf)
        # A stated mark may be meant for the amounts, as in 2.380 beside 10.000832.
        columns = replace(columns, decimal=evident_mark(columns.cells[names[0]]) or columns.decimal)
        x, y = (columns.numbers(name, bound) for name, bound in zip(names, bounds, strict=True))
        # A code such as -999 stands in both.
        coded = (x == y) & (np.abs(x) > 180) & np.isin(np.abs(x), [999, 9999, 99999, 999999])
        x[coded] = y[coded] = np.nan
        # Agencies put eastings under "Longitude" too.
        in_degrees &= not (crs and (np.abs(x) > 360).any())
        axes = dict(zip(("lon", "lat") if in_degrees else ("x", "y"), (x.tolist(), y.tolist()), strict=True))
    _, points, geographic = coordinates(Columns(axes, columns.where, "."), crs)
    assert points is not None
    return points, geographic


def without_places(columns: Columns, names: Sequence[str]) -> Columns:
    """The other columns. Coordinates are the best evidence of a file's decimal mark, so that is kept."""
    mark = evident_mark(columns.cells[names[0]]) if len(names) == 2 else ""
    return replace(columns.without(*names), beside=mark or columns.beside)


def pair_in(cell: Cell) -> tuple[float, float] | None:
    found = isinstance(cell, str) and (_PAIR.fullmatch(cell) or _PAIR_WITH_COMMAS.fullmatch(cell))
    return (float(found[1].replace(",", ".")), float(found[2].replace(",", "."))) if found else None


def _some(cells: Sequence[Cell]) -> list[str]:
    some = []
    for cell in cells:
        if not is_missing(cell):
            some.append(str(cell))
            if len(some) == _SAMPLE:
                break
    return some


def _holds_pairs(cells: Sequence[Cell]) -> bool:
    """Hours such as "7.00, 9.00" are pairs too, but places have more decimals."""
    some = _some(cells)
    return 2 * sum(bool(pair_in(cell) and _FINE.search(cell)) for cell in some) >= len(some) > 0


def _split(columns: Columns, name: str) -> dict[str, Sequence[Cell]]:
    """Latitude comes first, as web maps write it, unless the name, square brackets or the values say otherwise."""
    cells = columns.cells[name]
    pairs = {cell: pair_in(cell) for cell in set(cells)}
    for k, cell in enumerate(cells):
        if pairs[cell] is None and not is_missing(cell):
            raise InputError(
                f"{columns.where(k)} has {listing([cell])} for {name!r}, which is not 'lat, lon'; correct it."
            )
    first, second = np.array([pairs[cell] or (np.nan, np.nan) for cell in cells]).T
    if (np.abs(first) > 360).any():
        return {"x": first.tolist(), "y": second.tolist()}
    listed = any(cell.startswith("[") for cell in _some(cells)) and not re.search("lat.*l(on|ng)", key(name))
    if (listed or _LONGITUDE_FIRST.search(key(name)) or (np.abs(first) > 90).any()) and not (np.abs(second) > 90).any():
        first, second = second, first
    return {"lon": second.tolist(), "lat": first.tolist()}
