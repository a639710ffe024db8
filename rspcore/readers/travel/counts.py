"""Counted traffic as agencies publish it, read as one count for each site."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.messages import mention, mentioned, message, renamed
from rspcore.network import Network
from rspcore.readers.assembly.columns import Columns, as_text, is_missing, key, listing
from rspcore.readers.io.asking import Question
from rspcore.readers.io.files import naming
from rspcore.readers.options import Options
from rspcore.readers.tables.places import heads_named, pair_in
from rspcore.readers.travel import count_labels as kinds
from rspcore.readers.travel.amounts import amount_columns, number_columns, sum_text
from rspcore.readers.travel.count_directions import common_axis
from rspcore.readers.travel.count_labels import (
    Label,
    chosen_rows,
    coded,
    in_order,
    joint,
    kinds_in,
    labels_of,
    parts_of_dates,
    reclassified,
)
from rspcore.readers.travel.count_periods import APART, RULES, Periods, ask_about_clashes, periods_of, stated_rules
from rspcore.readers.travel.count_places import Table, read_table, unplaced, with_places
from rspcore.readers.travel.count_sites import (
    SITES,
    ask_about_shared_places,
    joined_sites,
    site_column,
    sites_of_rows,
    with_sites,
)
from rspcore.readers.travel.count_sums import Sum, site_sums
from rspcore.readers.travel.count_values import NAMES, count_columns, count_values, other_columns
from rspcore.readers.travel.reading import name_of
from rspcore.report import counted
from rspcore.settings import Counting
from rspcore.settings.counting import HOURLY

_STREETS = (
    *("street", "street_name", "road_name", "roadway_name", "road", "on_street", "st_name", "vejnavn", "strasse"),
    *("strassenname", "straatnaam", "straat", "gatunamn", "gatenavn", "katu", "rue", "nom_voie", "calle"),
    *("intersection", "intersection_name", "junction"),
    *("location_name", "site_name", "station_name", "location", "name"),
)
_MOST_CHOICES = 40
_CODES = (9999, 99999, 999999)
_DURATION = re.compile(r"(count|survey)?(duration|hours|minutes)(counted|mins?|minutes|hrs?|hours|h|s)?")


@dataclass(frozen=True, eq=False)
class CountRows:
    """An entry for each count. A blank one is NaN. It is placed by its `ends` or `link_ids`, or else by its shapely
    shape in WGS 84. The other sequences are () where nothing is known of any count.
    """

    values: Floats
    column: str
    names: Sequence[str]
    sites: Sequence[str]
    ends: Sequence[tuple[str, str]] | None
    shapes: Sequence[Any] | None
    notes: tuple[str, ...] = ()
    simulated: bool = False
    #: The name of the counted street, or of those that meet at a counted junction; "" where the file has none.
    streets: Sequence[str] = ()
    #: The compass bearing of a count of one direction only; NaN for both.
    bearings: Sequence[float] = ()
    #: The compass bearing along which the counted street runs, below 180; NaN if unknown.
    axes: Sequence[float] = ()
    #: The directions that the file names and that were added up; none for a count of both at once.
    directions: Sequence[tuple[str, ...]] = ()
    #: A count's own id of a link, and the links that have it.
    link_ids: Sequence[tuple[str, tuple[int, ...]]] | None = None
    #: The number of a count's first row, from 1; and for each row from the first, the entry that it went into, or −1.
    numbers: Sequence[int] = ()
    entries: Sequence[int] = ()
    #: How a count was made of its rows, and why it is not whole; "" for nothing to say.
    made: Sequence[str] = ()
    faults: Sequence[str] = ()


@dataclass(frozen=True)
class CountChoices:
    """The `columns` that could hold the counts, and the `values` of each column by which rows could be chosen."""

    columns: list[str]
    values: Mapping[str, list[str]] = field(default_factory=dict)


def read_counts(network: Network, counting: Counting, options: Options) -> CountRows:
    with _about(counting):
        table = _placed_table(network, counting, options)
        names = count_columns(table, counting.count_column)
        labels, places, numbers = labels_of(table.columns.without(*names)), table.places(), table.numbers
        site = site_column(table, places)
        every_name = _texts(table.columns, site, len(places))
        pooled = site in stated_rules(labels, counting.count_rows)
        every_site = sites_of_rows(places, [""] * len(places) if pooled else every_name)
        kept, notes = chosen_rows(labels, counting.count_where, len(places))
        rows = np.flatnonzero(kept).tolist()
        table, site_names = table.take(rows), [every_name[k] for k in rows]
        labels = [reclassified(label, kept) for label in labels]
        values, ways, lacking = count_values(table.columns, names, counting.count_missing)
        hourly = counting.hourly or bool(HOURLY.search(counting.count_unit or ""))
        per_hour = "rates" if HOURLY.search(" ".join(names)) else ("counts" if hourly else "")
        sites, places = joint(every_site[kept]), places[kept]
        named = np.where([bool(name) and not pooled for name in site_names], coded(site_names)[0], -1)
        periods = periods_of(labels, [sites, named, places], counting.count_rows)
        if table.ends is None and table.links is None:
            sites = joined_sites(sites, named, periods, table.shapes)
        sites = joined_sites(sites, places, periods)
        ask_about_clashes(periods, labels, sites, values)
        if site and periods.rule != APART:
            ask_about_shared_places(sites, places, values, site)
        if periods.rule in RULES or kinds_in(sites, periods.key()).max() > 1:
            sums, meaning = site_sums(values, sites, periods, per_hour)
        else:
            sites, sums, meaning = _apart(values, periods)
    if ways is not None:
        sums = [each._replace(directions=ways[each.row]) if ways[each.row] else each for each in sums]
    for k in np.unique(sites[lacking]).tolist():
        if math.isnan(sums[k].value):
            sums[k] = sums[k]._replace(fault="one of the columns to add is blank")
    columns = f"the column{'s' if len(names) > 1 else ''} {sum_text(names)}"
    notes = [f"The counts are {columns}.", *table.notes, *notes, *meaning, *_cautions(sums, values, labels, periods)]
    entries = np.full(numbers.max() + 1, -1)
    entries[numbers] = _owners(every_site, kept, sites)
    return _count_rows(table, entries, sums, site_names, "+".join(names), notes)


def _owners(every_site: Ints, kept: Mask, sites: Ints) -> Ints:
    """The count of each row, or −1. Rows that were not chosen go with their site, so corrections outlast a choice."""
    owner = np.full(every_site.max() + 1, -1)
    owner[every_site[kept]] = sites
    owner[every_site[kept][owner[every_site[kept]] != sites]] = -1
    owners = owner[every_site]
    owners[kept] = sites
    return owners


@contextmanager
def _about(counting: Counting) -> Iterator[None]:
    """The readers of files name the network's settings, for which counts have their own."""
    try:
        with naming(name_of(counting.counts, "counts")):
            yield
    except InputError as error:
        if not mentioned(error) & {"layer", "crs", "decimal"}:
            raise
        text = renamed(error, {name: mention(f"count_{name}") for name in ("layer", "crs", "decimal")})
        marks = {"The decimal mark is a comma": ",", "It is a point": "."}
        raise Question(text, "count_decimal", marks if "count_decimal" in mentioned(text) else {}) from None


def count_choices(network: Network, counting: Counting, options: Options) -> CountChoices:
    with _about(counting):
        table = _placed_table(network, counting, options)
    others = other_columns(table)
    columns = amount_columns(others) or number_columns(others)
    labels = labels_of(table.columns.without(*columns))
    places = table.places()
    offered = [
        label
        for label in (*labels, *parts_of_dates(labels))
        if 1 < len(label.present()) <= _MOST_CHOICES
        and label.kind != kinds.DATE
        and (label.kind in (kinds.YEAR, kinds.MODE) or _varies_widely(label, places))
    ]
    return CountChoices(columns, {label.name: in_order(label.present()) for label in offered})


def _varies_widely(label: Label, places: Ints) -> bool:
    return bool(np.mean(kinds_in(joint(places), label.codes) > 1) > 0.1)


def _placed_table(network: Network, counting: Counting, options: Options) -> Table:
    table, place = read_table(counting.counts, options, counting.count_place), counting.count_place
    if counting.count_sites is None:
        if not (table := with_places(network, table, options, place)).placed:
            raise unplaced(table.columns)
        return table
    name = name_of(counting.count_sites, "the table of sites")
    parts = [part.strip() for part in (place or "").split(",") if part.strip()]
    ours = [
        part for part in parts if part.startswith(("site=", "street=")) and heads_named([*table.columns.cells], part)
    ]
    with naming(f"its sites, {name}"):
        # Where the counts are plain text, a layer can only be meant for the sites.
        layer = options.layer if name_of(counting.counts, ".csv").lower().endswith((".csv", ".tsv", ".txt")) else None
        sites = read_table(counting.count_sites, replace(options, layer=layer), place, of_sites=True)
        theirs = [part for part in parts if part not in ours or heads_named([*sites.columns.cells], part)]
        if not (sites := with_places(network, sites, options, ",".join(theirs) or None)).placed:
            raise unplaced(sites.columns)
    roles = {role: table.columns.require(column) for role, _, column in (part.partition("=") for part in ours)}
    return with_sites(replace(table, roles=roles), sites, name)


def _apart(values: Floats, periods: Periods) -> tuple[Ints, list[Sum], list[str]]:
    """Each row is a count of its own."""
    zero, rows = np.zeros(len(values), np.int64), np.arange(len(values))
    sources = {what: names for what, names in periods.sources.items() if what != "slot"}
    return rows, *site_sums(values, rows, replace(periods, slot=zero, rule="", totals=[], sources=sources), "")


def _cautions(sums: Sequence[Sum], values: Floats, labels: Sequence[Label], periods: Periods) -> list[str]:
    notes = []
    for code, times in {0: sum(each.value == 0 for each in sums), **{c: (values == c).sum() for c in _CODES}}.items():
        if times > bool(code):
            verb = "is" if times == 1 else "are"
            remedy = f"Use {mention('count_missing')} {code} if that means none was made."
            notes.append(f"{counted(times, 'count')} {verb} {code}. {remedy}")
    of_times = (each for each in labels if each.kind in (kinds.CLOCK, kinds.PERIOD) and "slot" not in periods.sources)
    of_lengths = (each for each in labels if _DURATION.fullmatch(key(each.name)))
    used = {name for names in periods.sources.values() for name in names}
    for label in [each for each in (*of_lengths, *of_times) if len(each.present()) > 1 and each.name not in used][:1]:
        some = listing(in_order(label.present()), 4)
        notes.append(f"The counts differ in {label.name!r} ({some}), so check that they can be compared.")
    return notes


def _axes(sums: Sequence[Sum]) -> list[float]:
    """Where every site is "northbound" and "southbound", those are only names for the two sides of a street."""
    axes = [common_axis(each.directions) for each in sums]
    return [math.nan] * len(axes) if len(axes) > 2 and len({axis for axis in axes if axis >= 0}) == 1 else axes


def _texts(columns: Columns, name: str | None, rows: int) -> list[str]:
    if name is None:
        return [""] * rows
    texts = {cell: "" if is_missing(cell) else as_text(cell) for cell in set(columns.cells[name])}
    return [texts[cell] for cell in columns.cells[name]]


def _count_rows(
    table: Table, entries: Ints, sums: list[Sum], site_names: Sequence[str], column: str, notes: list[str]
) -> CountRows:
    """`entries` has the sum that each row of the file belongs to. They are put in the order of their first rows."""
    firsts = np.unique(entries, return_index=True)[1][-len(sums) :]
    order = np.argsort(firsts)
    sums, entries = [sums[k] for k in order.tolist()], np.where(entries < 0, -1, np.argsort(order)[entries])
    shown = [each.row for each in sums]
    if table.shapes is not None:
        for row in np.flatnonzero(table.places() >= 0).tolist() if None in table.shapes[shown] else ():
            if table.shapes[shown[entry := entries[table.numbers[row]]]] is None:
                shown[entry] = row
    own = table.take(shown)
    by_key = {key(name): name for name, cells in reversed(own.columns.cells.items()) if not pair_in(cells[0])}
    street = table.roles.get("street") or next((by_key[key(name)] for name in _STREETS if key(name) in by_key), None)
    streets, sites_named = _texts(own.columns, street, len(sums)), [site_names[row] for row in shown]
    name = own.columns.find(*NAMES, *SITES)
    names = (
        _texts(own.columns, name, len(sums)) if name else [a or b for a, b in zip(streets, sites_named, strict=True)]
    )
    return CountRows(
        values=np.array([each.value for each in sums]),
        column=column,
        names=names,
        sites=sites_named,
        ends=own.ends,
        shapes=None if own.shapes is None else list(own.shapes),
        notes=tuple(map(message, notes)),
        streets=streets,
        bearings=[each.directions[0].bearing if len(each.directions) == 1 else math.nan for each in sums],
        axes=_axes(sums),
        directions=[tuple(way.label for way in each.directions if way.label) for each in sums],
        link_ids=own.links and [(text, own.links[1].get(text, ())) for text in own.links[0]],
        numbers=(firsts[order] + 1).tolist(),
        entries=entries.tolist(),
        made=[
            ", ".join(filter(None, ("" if street == called else street, each.made)))
            for street, called, each in zip(streets, names, sums, strict=True)
        ],
        faults=[each.fault for each in sums],
    )
