"""The sites that counts belong to, and their places from a second file."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.places.globe import on_sphere
from rspcore.readers.assembly.columns import Cell, Columns, key, listing
from rspcore.readers.gis.features import Geometries
from rspcore.readers.io.asking import Question
from rspcore.readers.tables.link_ids import id_text
from rspcore.readers.tables.no_data import data_rows
from rspcore.readers.travel.count_directions import common_axis
from rspcore.readers.travel.count_labels import coded, joint, kinds_in
from rspcore.readers.travel.count_periods import APART, RULES, Periods, is_common
from rspcore.readers.travel.count_places import Table

SITES = ("site", "site_id", "station", "station_id", "count_point_id")
_SITE_NAMES = re.compile(
    r"(count(ing)?)?(site|station|location|loc|counter|sensor|detector|point|zählstelle|zaehlstelle|compteur|standort|piste)"
    r"(id|no|nr|num|number|code|ref|key|name)?|id(site|station|compteur)|cp"
)
_ANY_ID = re.compile(r"(\w*id|code|nr|no|number|ref|name|label)")
#: In metres: how far a site's place may differ between its years or its directions.
_SAME_SITE = 60.0
#: A name that has more places than this is that of a road or a district.
_MOST_PLACES = 100


def site_column(table: Table, places: Ints) -> str | None:
    """A "location" may be a district, so a name that is not plain needs about a value for each place."""
    columns = table.columns
    if name := columns.find(*filter(None, [table.roles.get("site")]), *SITES):
        return name
    names = (name for name in columns.cells if _SITE_NAMES.fullmatch(key(name)))
    return next((name for name in names if 3 * len(set(columns.cells[name])) > places.max() + 1), None)


def sites_of_rows(places: Ints, names: Sequence[str]) -> Ints:
    """Rows of one name at one place are one site. A row with neither stands alone."""
    codes, texts = coded(names)
    alone = (places < 0) & (np.array([not text for text in texts])[codes])
    return joint(np.where(alone, -2 - np.arange(len(places)), places), codes)


def joined_sites(sites: Ints, groups: Ints, periods: Periods, shapes: Geometries | None = None) -> Ints:
    """Sites of one group are one if their rows complete each other, and any `shapes` are near. −1 is no group.

    A site's point moves a little between years or directions, and a new counter at the old place gets a new name.
    """
    firsts = np.unique(sites, return_index=True)[1]
    members: dict[int, list[int]] = {}
    for site in np.argsort(firsts).tolist():
        members.setdefault(int(groups[firsts[site]]), []).append(site)
    if not (several := [own for group, own in members.items() if group >= 0 and len(own) > 1]):
        return sites
    spots = np.full((len(firsts), 3), np.nan)
    if shapes is not None:
        points, placed = shapely.get_coordinates(shapely.centroid(shapes[firsts]), return_index=True)
        spots[placed] = on_sphere(points)
    keys, target = periods.key(), np.arange(len(firsts))
    rows = np.split(np.argsort(sites, kind="stable"), np.cumsum(np.bincount(sites))[:-1])
    for own in (own for own in several if len(own) <= _MOST_PLACES):
        kept: list[tuple[int, set[int], set[int]]] = []
        for site in sorted(own, key=lambda site: bool(np.isnan(spots[site, 0]))):
            times, ways = set(keys[rows[site]].tolist()), set(periods.direction[rows[site]].tolist())
            for other, other_times, other_ways in kept:
                fits = not times & other_times and (ways == other_ways or _one_street(periods, ways | other_ways))
                if fits and not np.linalg.norm(spots[site] - spots[other]) > _SAME_SITE:
                    target[site] = other
                    other_times |= times
                    other_ways |= ways
                    break
            else:
                kept.append((site, times, ways))
    return joint(target[sites])


def ask_about_shared_places(sites: Ints, places: Ints, values: Floats, column: str) -> None:
    """Many agencies give each direction a counter of its own, with the same coordinates."""
    rows = (places >= 0) & ~np.isnan(values)
    shared = kinds_in(joint(places[rows]), sites[rows]) > 1 if rows.any() else np.zeros(0, bool)
    if is_common(int(shared.sum()), len(shared)):
        raise Question(
            f"{shared.sum():,} places have several counters, which differ in {column!r}; use {mention('count_rows')} "
            f"'{column}=add' if they count its directions or sides, or '{column}=mean' if they count the same.",
            "count_rows",
            {words: f"{column}={rule}" for rule, words in RULES.items()} | {"Keep them apart": APART},
        )


def _one_street(periods: Periods, ways: set[int]) -> bool:
    directions = [periods.directions[way] for way in ways]
    return all(np.isnan(each.axis) for each in directions) or not np.isnan(common_axis(directions))


def with_sites(table: Table, sites: Table, name: str) -> Table:
    """The counts with the places of the file of sites, and with those of its columns that they lack."""
    found = _shared_column(table, sites)
    if found is None:
        table = _from_wide(table, sites, name)
        found = _shared_column(table, sites)
        assert found is not None
    ours, theirs = found
    index: dict[str, int] = {}
    places = sites.places()
    for k, text in enumerate(map(_site_key, sites.columns.cells[theirs])):
        if (
            text
            and places[k] >= 0
            and places[index.setdefault(text, k)] != places[k]
            and _far_apart(sites, index[text], k)
        ):
            raise InputError(f"{name} has the site {listing([text])} at two places; list each site once.")
    row_of = {cell: index.get(_site_key(cell)) for cell in set(table.columns.cells[ours])}
    rows, notes = data_rows(table.columns, [ours], lambda cell: row_of[cell] is not None)
    table = table.take(rows)
    at = [row_of[cell] for cell in table.columns.cells[ours]]
    notes += [f"The places are those of {name}, whose {theirs!r} was matched to {ours!r}.", *sites.notes]
    if unknown := [id_text(cell) for cell in set(table.columns.cells[ours]) if row_of[cell] is None]:
        notes.append(f"Sites that it lacks: {len(unknown):,} ({listing(sorted(unknown), 5)}).")
    # Its numbers and dates are of the counter, and a column that differs between a site's rows says nothing of a count.
    own = {key(each) for each in table.columns.cells}
    once = len(index) == int((places >= 0).sum())
    words = [each for each in sites.columns.cells if key(each) not in own and each not in sites.columns.numeric()]
    words = [each for each in words if each != theirs and not re.search("date|year|time|mode|type", key(each))]
    described = Columns({each: sites.columns.cells[each] for each in words if once or "dir" not in key(each)}).take(at)
    return replace(
        table,
        columns=replace(table.columns, cells={**table.columns.cells, **described.cells}),
        shapes=None if sites.shapes is None else np.array([None if k is None else sites.shapes[k] for k in at], object),
        ends=sites.ends and [("", "") if k is None else sites.ends[k] for k in at],
        links=sites.links and (["" if k is None else sites.links[0][k] for k in at], sites.links[1]),
        roles={**sites.roles, **table.roles, "site": ours},
        notes=[*table.notes, *notes],
    )


def _far_apart(sites: Table, a: int, b: int) -> bool:
    if sites.shapes is None or sites.ends is not None:
        return True
    spots = on_sphere(shapely.get_coordinates(shapely.centroid(sites.shapes[[a, b]])))
    return bool(np.linalg.norm(spots[0] - spots[-1]) > _SAME_SITE)


def _site_key(cell: Cell) -> str:
    """A spreadsheet turns 007 into 7."""
    text = id_text(cell).casefold()
    return text.lstrip("0") or "0" if text.isdecimal() else text


def _keys(table: Table, name: str) -> set[str]:
    return set(map(_site_key, set(table.columns.cells[name]))) - {""}


def _id_columns(table: Table) -> list[str]:
    if "site" in table.roles:
        return [table.roles["site"]]
    names = [name for name in table.columns.cells if _SITE_NAMES.fullmatch(key(name))]
    return names + [name for name in table.columns.cells if name not in names and _ANY_ID.fullmatch(key(name))]


def _shared_column(table: Table, sites: Table) -> tuple[str, str] | None:
    """Row numbers match any small ids, so a name that means a site, and that both files have, goes first."""
    ours, theirs = _id_columns(table), _id_columns(sites)
    pairs = [(a, b) for a in ours for b in theirs]
    alike = {key(name): name for name in sites.columns.cells}
    pairs += [(a, alike[key(a)]) for a in (ours if "site" in table.roles else table.columns.cells) if key(a) in alike]
    places = len(np.unique(sites.places()))
    scored = []
    for a, b in dict.fromkeys(pairs):
        given, known = _keys(table, a), _keys(sites, b)
        if (shared := len(given & known)) and 2 * len(known) >= places:
            of_sites = [bool(_SITE_NAMES.fullmatch(key(name))) for name in (a, b)]
            scored.append(((of_sites[0], key(a) == key(b), of_sites[1], shared / len(given)), a, b))
    return max(scored, key=lambda each: each[0])[1:] if scored else None


def _from_wide(table: Table, sites: Table, name: str) -> Table:
    """A table with a column for each counter, as one with a row for each."""
    known = {text for each in _id_columns(sites) for text in _keys(sites, each)}
    wide = [each for each in table.columns.cells if _site_key(each) in known]
    if len(wide) < 2:
        raise InputError(
            f"none of its columns names the sites of {name}; call that column 'site' in both. "
            f"Use {mention('count_place')} site=COLUMN to name it instead."
        )
    rows = len(table.numbers)
    unknown = [each for each in table.columns.numeric() if each not in wide]
    cells: dict[str, Sequence[Cell]] = {
        each: list(values) * len(wide) for each, values in table.columns.without(*wide).cells.items()
    }
    cells["site"] = [each for each in wide for _ in range(rows)]
    cells["count"] = [cell for each in wide for cell in table.columns.cells[each]]
    where = table.columns.where
    columns = replace(table.columns, cells=cells, where=lambda k: f"{where(k % rows)} of {wide[k // rows]!r}")
    note = f"Each of {len(wide):,} columns is a site" + (f", but not {listing(unknown)}" if unknown else "")
    return Table(columns, np.arange(rows * len(wide)), notes=[*table.notes, f"{note}."], roles={"site": "site"})
