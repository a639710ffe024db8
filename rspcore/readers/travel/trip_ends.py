"""Which columns of a list of trips say where each starts and ends."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Cell, Columns, is_number, key, listing
from rspcore.readers.tables.grid import Row
from rspcore.readers.tables.headers import axis_pairs, end_names, is_wkt, letter_ends, wkt_column, words
from rspcore.readers.tables.places import end_place_columns, holds_wkt, named_columns, place_columns
from rspcore.readers.travel.ids import kind_named

_ENDS = (
    *[("origin", "destination"), ("origin", "dest"), ("orig", "dest"), ("o", "d"), ("from", "to"), ("start", "end")],
    *[("source", "target"), ("src", "dst"), ("pickup", "dropoff"), ("home", "work"), ("origins", "destinations")],
    *[("pu", "do"), ("h", "w"), ("residence", "workplace"), ("production", "attraction"), ("departure", "arrival")],
    *[("von", "nach"), ("quelle", "ziel"), ("quell", "ziel"), ("origine", "destination"), ("origen", "destino")],
    *[("herkomst", "bestemming"), ("source", "destination"), ("1", "2")],
)
#: What may follow the word for an end in the name of its ids, the likeliest first.
_ID_ENDINGS = ("nodeid", "node", "zoneid", "zone", "taz", "", "id")
_OTHER_IDS = re.compile(r".*(id|code|no|nr|number)|station|stop|area(of)?|place(of)?|name|.*stationname")


class Ends(NamedTuple):
    """The two columns of `ids`; the columns of `places` for each end; or the column of `lines` between them."""

    ids: tuple[str, ...] = ()
    places: tuple[tuple[str, ...], ...] = ()
    lines: str | None = None


def id_pairs(names: Iterable[Cell]) -> list[tuple[str, str]]:
    """The pairs of names that may hold the ids of the two ends, the likeliest first."""
    titles = [name for name in names if isinstance(name, str) and len(name) < 60]
    ranked = {pair: rank for rank, pair in sorted(_ranked_pairs(titles), reverse=True)}
    by_key = {key(name): name for name in titles}
    usual = [(by_key[pair[0]], by_key[pair[1]]) for pair in [end_names(titles)] if pair]
    return list(dict.fromkeys([*sorted(ranked, key=ranked.__getitem__), *usual]))


def _ranked_pairs(titles: list[str]) -> Iterator[tuple[tuple[int, int], tuple[str, str]]]:
    for order, pair in enumerate(_ENDS):
        starts, ends = ({rest: name for name in titles for rest in _beside(name, word)} for word in pair)
        for rest in (rest for rest in starts if rest in ends and starts[rest] != ends[rest]):
            if rest in _ID_ENDINGS and (rest or pair[0] not in ("1", "h")):
                yield (_ID_ENDINGS.index(rest), order), (starts[rest], ends[rest])
            elif kind_named(rest) or _OTHER_IDS.fullmatch(rest):
                yield (len(_ID_ENDINGS) + rest.endswith("name"), order), (starts[rest], ends[rest])


def _beside(name: str, word: str) -> set[str]:
    parts, whole = words(name), key(name)
    if word in parts:
        return {"".join(part for part in parts if part != word)}
    return {rest for rest in (whole.removeprefix(word), whole.removesuffix(word)) if rest != whole}


def heads_trips(row: Row) -> bool:
    if len(row) < 2 or any(map(is_number, row)) or any(map(is_wkt, row)):
        return bool(end_names(row))
    if row[0] == "" and all(a.endswith("1") for a, _ in id_pairs(row)) and not axis_pairs(row):
        return False  # the corner of a matrix, and then "Zone 1" and "Zone 2"
    if id_pairs(row) or letter_ends(row) == ("i", "j") or len(axis_pairs(row)) > 1:
        return True
    return len(row) > 3 and bool(_end_places(Columns(dict.fromkeys(map(str, row), ("0",)))))


def _end_places(columns: Columns) -> list[tuple[str, ...]]:
    """Two columns may differ only in case or punctuation, and then neither says which end it is."""
    try:
        return end_place_columns(columns, _ENDS)
    except InputError:
        return []


def find_ends(columns: Columns, place: str | None) -> Ends:
    """All the ways in which the columns place a trip, or only the one that `place` names."""
    if place is not None:
        return _named(columns, place)
    places = tuple(_end_places(columns))
    taken = {name for end in places for name in end}
    ids = [pair for pair in id_pairs(columns.cells) if not taken & set(pair)]
    if not ids and letter_ends(list(columns.cells)) == ("i", "j"):
        ids = [(columns.require("i"), columns.require("j"))]
    return Ends(ids[0] if ids else (), places, None if places else wkt_column(columns))


def _named(columns: Columns, text: str) -> Ends:
    parts = [text] if text in columns.cells else [part.strip() for part in text.split(",")]
    names = []
    for part in parts:
        if (name := columns.find(part)) is None:
            known = listing(columns.cells, 20)
            raise InputError(f"it has no column {listing([part])} for {mention('od_place')}; its columns: {known}.")
        names.append(name)
    if len(names) == 1 and holds_wkt(columns, names):
        return Ends(lines=names[0])
    if len(set(names)) == len(names) == 4:
        both = (named_columns(columns, ",".join(end), (), "od_place").place for end in (names[:2], names[2:]))
        return Ends(places=tuple(both))
    if len(set(names)) == len(names) == 2:
        alone = [place_columns(Columns({name: columns.cells[name]})) for name in names]
        return Ends(places=tuple(alone)) if all(alone) else Ends(tuple(names))
    raise InputError(
        f"{mention('od_place')} has {listing([text])}; name two columns, ORIGIN,DESTINATION, or four, X1,Y1,X2,Y2."
    )
