"""What 0.1.0 (e4e49b6) read otherwise than 0.2.0. Its bookmarks name places by position."""

from inspect import unwrap
from pathlib import Path

from rspcore.readers import formats
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.assembly.one_way import direction_columns
from rspcore.readers.gis import lines
from rspcore.readers.options import Options
from rspcore.readers.osm import access, nominatim, overpass
from rspcore.readers.osm.access import KEYS, SERVICE_ROADS
from rspcore.readers.osm.tags import ROAD_KMH, Tags, one_way
from rspcore.readers.released import v0_2
from rspcore.readers.steps import Replacements
from rspcore.readers.tables import edge_list, ids
from rspcore.readers.tables.grid import read_grid
from rspcore.readers.tables.headers import heads_links
from rspcore.readers.tables.matrix import read_matrix

_MOTORS_ONLY = ("motorway", "motorway_link", "busway", "bus_guideway")
_CLOSED_BY_DEFAULT = {
    "walk": (*_MOTORS_ONLY, "cycleway"),
    "bike": (*_MOTORS_ONLY, "footway", "steps", "corridor", "elevator", "escalator"),
}
_ONE_WAY_KEYS = {"walk": (), "bike": ("oneway:bicycle", "oneway")}


def _plain_table(path: Path, options: Options) -> Draft:
    if matrix := read_matrix(grid := read_grid(path, options, heads_links)):
        return matrix
    table, ends, _ = edge_list.table_of(grid)
    tails, heads = (edge_list.end_ids(table, name) for name in ends)
    return edge_list.draft_of(tails, heads, table.without(*ends), options)


def _direction(tags: Tags, network: str) -> int | None:
    if network != "all" and not _is_open(tags, network):
        return None
    return one_way(tags, *_ONE_WAY_KEYS.get(network, ("oneway",)))


def _is_open(tags: Tags, network: str) -> bool:
    if next((tags[key] for key in KEYS[network] if key in tags), None) in ("no", "private"):
        return False
    if network == "drive":
        return tags["highway"] in ROAD_KMH and tags.get("service") not in SERVICE_ROADS
    return tags.get(KEYS[network][0]) in ("yes", "designated", "permissive") or not (
        tags["highway"] in _CLOSED_BY_DEFAULT[network]
        or tags.get("service") == "private"
        or tags.get("motorroad") == "yes"
    )


STEPS: Replacements = {
    **v0_2.STEPS,
    formats.by_content: lambda start, by_name: by_name or unwrap(formats.by_content)(start, None),
    edge_list.read: _plain_table,
    ids.whole_ids: lambda tails, heads: (tails, heads, []),
    direction_columns: lambda links, _, drawn, ends: (links.find("oneway") if drawn else None, None, None),
    lines.needs_tidying: lambda _: False,
    access.direction: _direction,
    access.stops: lambda *_: False,
    access.minds_turns: lambda _: False,
    access.crosses_squares: lambda _: False,
    nominatim.candidates: lambda answer: (answer.matches, None if answer.matches else answer.spot),
    nominatim.entries: lambda entry, old: (old, entry),
    overpass.cached: lambda entry, old, options: overpass.recalled(old, options) or overpass.recalled(entry, options),
}
