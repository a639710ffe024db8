"""Trip tables: how many trips go from each node or zone to each other."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
import shapely

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.measures.zone_table import spread
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Columns, as_text, is_number, listing
from rspcore.readers.gis.features import LINES, Features, Geometries
from rspcore.readers.graphs import tntp
from rspcore.readers.io.asking import Question
from rspcore.readers.io.files import check_file
from rspcore.readers.tables.grid import Grid
from rspcore.readers.tables.no_data import data_rows, is_total
from rspcore.readers.travel.amounts import amount, number_columns
from rspcore.readers.travel.count_labels import coded
from rspcore.readers.travel.ids import LINK, NODE, ZONE, Ids, is_our_number, kind_named, without_end
from rspcore.readers.travel.omx import is_omx, read_omx
from rspcore.readers.travel.placing import nearest_nodes, too_far
from rspcore.readers.travel.reading import Reading, Rows, filled, name_of, opened, shapes_in, under_header
from rspcore.readers.travel.trip_choices import added_over, rows_where, trip_columns
from rspcore.readers.travel.trip_ends import Ends, find_ends, heads_trips, id_pairs
from rspcore.readers.travel.trip_matrices import Matrix, find_matrix
from rspcore.readers.travel.zones import Found, Zoning
from rspcore.report import counted
from rspcore.settings.kinds import names_data
from rspcore.settings.travellers import ZONES_ARE_NODES

_NOUN = "a number of trips"
#: An end that lies far from the network, and one that is blank or unknown.
_OUTSIDE, _UNPLACED = -2, -1


@dataclass(frozen=True, eq=False)
class TripTable:
    """`table` is as `TripSet` takes it. The file's `columns` of numbers include the `chosen` ones.

    `labels` has the values of each column that tells its rows for the same pair apart.
    """

    table: Any
    note: str
    columns: Sequence[str] = ()
    chosen: Sequence[str] = ()
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)


@dataclass
class _Trips:
    """`ends` has two rows, the origins and the destinations, as columns of `found.shares`."""

    found: Found
    ends: Ints
    notes: list[str] = field(default_factory=list)


def read_trip_table(source: Any, reading: Reading, ids: Ids, where: Sequence[str] = ()) -> TripTable:
    """A list of trips by id or by place, desire lines, a matrix, OMX or TNTP; or a DataFrame of such a list."""
    with reading.naming(name := name_of(source, "The DataFrame")):
        content = _content(source, reading)
        if isinstance(content, Rows):
            found = _from_list(rows_where(content, where), reading, ids, where)
        elif where or (reading.column and not content.choices):
            choices = f"{mention('od_column')} and {mention('od_where')}"
            raise InputError(f"it is a matrix, so there is nothing to choose; leave out {choices}.")
        else:
            found = _from_matrix(content, reading, ids)
    return replace(found, note=f"{name}: {found.note}")


def read_pairs(columns: Columns, reading: Reading, ids: Ids) -> TripTable:
    """The columns "origin", "destination" and "trips", as they were handed over in Python."""
    with reading.naming("od"):
        return _from_list(Rows(columns), reading, ids, ())


def _content(source: Any, reading: Reading) -> Rows | Matrix:
    if names_data(source):
        check_file(path := Path(os.path.expanduser(source)))
        if is_omx(path):
            return read_omx(path, reading)
        if tntp.holds_trips(path, reading.options):
            return _tntp(*tntp.read_trips(path, reading.options), reading)
    grid = opened(source, reading, (LINES,), heads_trips)
    if not isinstance(grid, Grid):
        return grid
    if reading.place is None and (
        matrix := find_matrix(grid, lambda columns: reading.amounts(columns, ["trips"], 0, _NOUN)[0])
    ):
        return matrix
    return _without_header(grid) if grid.header is None else under_header(grid, grid.header)


def _tntp(columns: Columns, stated: float | None, reading: Reading) -> Matrix:
    codes, ids = coded([*columns.text("origin"), *columns.text("destination")])
    trips = reading.amounts(columns, ["trips"], 0, _NOUN)[0]
    what = "the entries"
    if stated and abs(trips.sum() - stated) > stated / 1000:
        what += f" (the file states {amount(stated)} trips but lists {amount(trips.sum())})"
    return Matrix(ids, codes.reshape(2, -1), lambda kept: (trips[kept], what), columns.where, "zone")


def _without_header(grid: Grid) -> Rows:
    start = next((k for k, row in enumerate(grid.rows) if len(row) > 1), 0)
    first = grid.rows[start]
    if len(first) != 3 or not is_number(first[2]):
        raise _no_ends(f"row {grid.numbers[start]} has {listing(first, 20)}")
    columns = grid.columns(start, header=False)
    cells = dict(zip(("origin", "destination", "trips"), columns.cells.values(), strict=True))
    return Rows(replace(columns, cells=cells))


def _no_ends(has: str) -> Question:
    return Question(
        f"{has}, which does not say where the trips go; head the columns origin, destination and trips, or "
        f"origin_lon, origin_lat, destination_lon, destination_lat and trips. Use {mention('od_place')} "
        "to name other columns. A matrix needs ids along the top and down the side, and an empty corner."
    )


def _from_matrix(matrix: Matrix, reading: Reading, ids: Ids) -> TripTable:
    used = np.bincount(matrix.ends.ravel(), minlength=len(matrix.ids)) > 0
    if not used.any():
        raise InputError("it has no trip between two nodes of the network; check that it is the right file.")
    index = np.full(len(used), _UNPLACED)
    titles = [matrix.corner] if kind_named(matrix.corner) else []
    found = _meaning([matrix.ids[k] for k in np.flatnonzero(used)], titles, ids)
    index[used] = found.which
    margins = (index < 0) & used & np.array([is_total(each) or each in matrix.remarks for each in matrix.ids])
    margins |= _sums_up(matrix, (index < 0) & used & ~margins, index >= 0)
    kept = np.flatnonzero(~margins[matrix.ends].any(axis=0))
    ends = matrix.ends[:, kept]
    trips = _checked(found._replace(which=index), matrix.ids, ends, lambda k: matrix.where(kept[k]), reading, ids)
    if margins.any():
        trips.notes.append(f"Left out as totals or notes: {listing(matrix.ids[k] for k in np.flatnonzero(margins))}.")
    return replace(_summed(trips, *matrix.values(kept)), columns=matrix.choices, chosen=matrix.chosen)


def _sums_up(matrix: Matrix, unknown: Mask, known: Mask) -> Mask:
    """Totals may have any name, or none: one unknown id whose row and column each add up to all the trips."""
    inner = np.flatnonzero(known[matrix.ends].all(axis=0))
    if unknown.sum() != 1 or min(len(np.unique(side)) for side in matrix.ends[:, inner]) < 2:
        return np.zeros_like(unknown)
    whole = matrix.values(inner)[0].sum()
    sides = [np.flatnonzero(unknown[one] & known[other]) for one, other in (matrix.ends, matrix.ends[::-1])]
    return unknown & all(np.isclose(matrix.values(side)[0].sum(), whole, rtol=1e-3) for side in sides if len(side))


def _from_list(rows: Rows, reading: Reading, ids: Ids, where: Sequence[str]) -> TripTable:
    ends = find_ends(rows.columns, reading.place)
    rows = rows if reading.place is None else replace(rows, shapes=None)
    spare = [*ends.ids, *(name for end in ends.places for name in end), ends.lines]
    spare += [name for pair in id_pairs(rows.columns.cells) for name in pair if name != reading.column]
    if _goes_by_id(rows, ends, reading, ids):
        rows, trips = _by_id(rows, ends.ids, reading, ids)
    elif ends.places or ends.lines or rows.shapes is not None:
        rows, trips = _by_place(rows, ends, reading, ids)
    else:
        raise _no_ends(f"it has the columns {listing(rows.columns.cells, 20)}")
    columns = rows.columns.without(*spare)
    chosen = trip_columns(columns, reading)
    values, what = reading.amounts(columns, chosen, trips.ends.shape[1], _NOUN)
    trips.notes[:0] = rows.notes
    # Trips by place come together at nodes, but only the file's own pairs may be there twice.
    named = [rows.columns.cells[name] for name in ends.ids]
    pairs = np.stack([coded(cells)[0] for cells in named]) if named else trips.ends
    labels = added_over(columns.without(*chosen), pairs, where) if chosen else {}
    summed = _summed(trips, values, what, [name for name in labels if name not in columns.numeric()])
    return replace(summed, columns=number_columns(columns), chosen=chosen, labels=labels)


def _goes_by_id(rows: Rows, ends: Ends, reading: Reading, ids: Ids) -> bool:
    """Beside coordinates, an id may be a station's or a zone's, and only look like a node's."""
    network = ids.network
    placed = rows.shapes is not None or ends.lines or (ends.places and filled(rows.columns, ends.places[0]))
    if not (ends.ids and placed and network.geographic) or ids.as_nodes:
        return bool(ends.ids)
    if ids.given:
        return kind_named(ends.ids[0]) == ZONE
    if kind_named(ends.ids[0]) != NODE or (network.numbered and not all(map(is_our_number, ends.ids))):
        return False
    try:
        kept, (origins, _) = _end_shapes(rows, ends, reading)
    except InputError:
        return True
    return ids.lie_at(kept.columns.text(ends.ids[0]), origins)


def _meaning(texts: Sequence[str], titles: Sequence[str], ids: Ids) -> Found:
    title = titles[0] if titles else ""
    kind = kind_named(title)
    found = None
    if ids.given or ids.as_nodes or kind in (ZONE, None):
        found = ids.zones(texts, title, named=kind == ZONE)
    elif kind == LINK:
        found = ids.links(texts, without_end(title))
    return found or ids.guessed_nodes(texts, titles, "zones", ZONES_ARE_NODES)


def _by_id(rows: Rows, titles: Sequence[str], reading: Reading, ids: Ids) -> tuple[Rows, _Trips]:
    texts = list(dict.fromkeys(text for title in titles for text in rows.columns.text(title)))
    found = _meaning(texts, titles, ids)
    code = {text: k for k, text in enumerate(texts)}
    rows = rows.take(*data_rows(rows.columns, titles, lambda cell: bool(found.which[code[as_text(cell)]] >= 0)))
    ends = np.array([[code[text] for text in rows.columns.text(title)] for title in titles])
    return rows, _checked(found, texts, ends, rows.columns.where, reading, ids, titles)


def _checked(
    found: Found,
    texts: Sequence[str],
    ends: Ints,
    where: Callable[[int], str],
    reading: Reading,
    ids: Ids,
    titles: Sequence[str] = ("origin", "destination"),
) -> _Trips:
    """`ends` are positions among the `texts`, for which `found` has an index."""
    trips = _Trips(found, found.which[ends])
    lost = trips.ends < 0
    if not lost.any():
        return trips
    unknown = [texts[code] for code in np.unique(ends[lost]).tolist()]
    if reading.skip and not lost.all():
        trips.notes.append(f"Not {found.among}: {listing(unknown, 5)}.")
        return trips
    k = int(lost.any(axis=0).argmax())
    side = int(lost[:, k].argmax())
    if not (text := texts[ends[side, k]]):
        raise reading.unplaced(f"{where(k)} has no {found.noun} for {titles[side]!r}; fill it in.")
    other = (
        f"name another column with {mention('zone_column')}" if ids.given else f"give the zones with {mention('zones')}"
    )
    cause = (
        f"{where(k)} names the {found.noun} {listing([text])}, which is not {found.among} "
        f"({counted(len(unknown), 'unknown id')} in all). The ids there are {found.like}; write them alike, {other}, "
        "or give each end by its longitude and latitude."
    )
    asked = Question(cause) if lost.all() else reading.unplaced(cause)
    if found.noun == ZONE and not ids.given and (ids.nodes(texts).which[ends] >= 0).all():
        asked.reword(f"{asked.marked} Use {mention('zones', ZONES_ARE_NODES)} if they are all node ids.")
        asked.offer("zones", {"They are node ids": ZONES_ARE_NODES})
    raise asked


def _end_shapes(rows: Rows, ends: Ends, reading: Reading) -> tuple[Rows, list[Geometries]]:
    """The rows that are data, and a shape or None for each of their origins and destinations."""
    if names := [name for end in ends.places for name in end] or ([ends.lines or ""] if rows.shapes is None else []):
        rows = rows.take(*data_rows(rows.columns, names))
    if ends.places:
        (origins, others), (destinations, _) = (shapes_in(rows.columns, end, reading) for end in ends.places)
        return replace(rows, columns=replace(rows.columns, beside=others.beside)), [origins, destinations]
    shapes = shapes_in(rows.columns, names, reading)[0] if rows.shapes is None else rows.shapes
    lines, owner = Features(shapes, rows.columns, None).parts(LINES)
    if not len(lines):
        raise InputError("it has no lines from origins to destinations; check that it is the right file.")
    origins, destinations = np.full((2, len(shapes)), None, object)
    order = np.argsort(owner, kind="stable")
    owners, first, parts = np.unique(owner[order], return_index=True, return_counts=True)
    origins[owners] = shapely.get_point(lines[order[first]], 0)
    destinations[owners] = shapely.get_point(lines[order[first + parts - 1]], -1)
    return rows, [origins, destinations]


def _by_place(rows: Rows, ends: Ends, reading: Reading, ids: Ids) -> tuple[Rows, _Trips]:
    rows, both = _end_shapes(rows, ends, reading)
    shapes = np.concatenate(both)
    placed: Mask = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    if not placed.all() and not (reading.skip and placed.any()):
        k = int((~placed).reshape(2, -1).any(axis=0).argmax())
        raise reading.unplaced(
            f"{rows.columns.where(k)} has no {'coordinates' if ends.places else 'line'}; correct it."
        )
    found = _at(shapes[placed], ids)
    index = np.full(len(shapes), _UNPLACED)
    index[placed] = np.where(found.which < 0, _OUTSIDE, found.which)
    return rows, _Trips(found, index.reshape(2, -1))


def _at(shapes: Geometries, ids: Ids) -> Found:
    """The zones or the nodes at which these ends lie."""
    if ids.zoning is not None and ids.given:
        return ids.zoning.at(shapely.point_on_surface(shapes))
    if (shapely.get_type_id(shapes) != shapely.GeometryType.POINT).any():
        codes, _ = coded(shapely.to_wkb(shapes).tolist())
        own = shapes[np.unique(codes, return_index=True)[1]]
        names = list(map(str, range(len(own))))
        found = Zoning(ids.network, "areas", Columns({"area": names}), shapes=own, by_length=ids.by_length).find(names)
        return found._replace(which=found.which[codes], how="shared among the links in each end's area")
    nearest, distances, near = nearest_nodes(ids.network, shapely.get_coordinates(shapes))
    if not near.any():
        raise too_far("point", distances.min())
    how = f"between the nearest nodes (at most {distances[near].max():,.0f} m away)"
    return ids.nodes([], how)._replace(which=np.where(near, nearest, -1))


def _summed(trips: _Trips, values: Floats, what: str, labels: Sequence[str] = ()) -> TripTable:
    found, ends = trips.found, trips.ends
    count = found.shares.shape[1]
    unplaced = (ends == _UNPLACED).any(axis=0)
    outside = ((ends == _OUTSIDE) | (found.shares.sum(axis=0) == 0)[np.maximum(ends, 0)]).any(axis=0) & ~unplaced
    kept = ~(unplaced | outside) & (values > 0)
    between = sp.csr_array((values[kept], ends[:, kept]), shape=(count, count))
    table, staying, pairs = spread(found.shares, between)
    reasons = {
        "from a node to itself": staying,
        "with an end far outside the network": values[outside].sum(),
        "with a blank or unknown end": values[unplaced].sum(),
    }
    left_out = "".join(f"; left out {amount(total)} {why}" for why, total in reasons.items() if total)
    if not pairs:
        raise InputError(f"it has no trip between two nodes of the network{left_out}; check that it is the right file.")
    note = f"trips are {what}, {found.how}; {amount(table.sum(axis=0).sum())} trips between "
    note += f"{counted(pairs, 'pair')} of {found.noun}s"
    if repeats := int(kept.sum()) - between.nnz:
        note += f"; added {counted(repeats, 'row')} to an earlier one for the same pair"
        note += f", whatever their {listing(labels)}" if labels else ""
    return TripTable(table, " ".join([f"{note}{left_out}.", *trips.notes]))
