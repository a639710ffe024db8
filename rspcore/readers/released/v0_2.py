"""What 0.2.0 (2daee27) read otherwise. Its bookmarks and models hold a fingerprint of their network."""

import re
from dataclasses import replace
from inspect import unwrap
from typing import Any

from rspcore.network import Network
from rspcore.readers.assembly import costs, one_way
from rspcore.readers.assembly.columns import Columns
from rspcore.readers.gis import street_layers
from rspcore.readers.graphs import pajek, tntp
from rspcore.readers.options import Options
from rspcore.readers.osm import access, speeds
from rspcore.readers.osm.restrictions import Restriction
from rspcore.readers.osm.tags import Tags
from rspcore.readers.steps import Replacements
from rspcore.readers.tables import gmns, nodes

_STOP_ALL = ("fence", "wall")
_STOP_CARS = (
    *("bollard", "block", "jersey_barrier", "planter", "chain", "log", "debris", "bus_trap", "sump_buster"),
    *("cycle_barrier", "motorcycle_barrier", "kissing_gate", "stile", "horse_stile", "turnstile"),
    "full-height_turnstile",
)


def _direction_columns(links: Columns, options: Options, *_: object) -> tuple[str | None, ...]:
    vague = next((name for name in one_way.vague_columns(links) if set(one_way.codes_of(links, name)) != {"0"}), None)
    name = one_way.plain_column(links) or links.find("oneway") or (vague if options.directed else None)
    return name, vague, links.find("dirflag")


def _rows_by_id(network: Network, columns: Columns, notes: list[str], *_: object) -> tuple[object, ...]:
    ids = nodes.take_ids(columns)
    return columns, notes, ids, nodes.match_ids(network, ids)


def _stops_if_listed(tags: Tags, network: str) -> bool:
    stops, listed = unwrap(access.stops), _STOP_ALL + (_STOP_CARS if network == "drive" else ())
    return bool(stops(tags, network) and (tags["barrier"] in listed or stops({**tags, "barrier": "gate"}, network)))


def _speed_from_a_number(tags: Tags, network: str, side: str = "") -> float:
    limit = re.match(r"\d{1,3}(?:\.\d+)?\s*(mph)?", tags.get("maxspeed", ""))
    return float(unwrap(speeds.speed_kmh)({"highway": tags["highway"], "maxspeed": limit[0] if limit else ""}, network))


def _restriction_at_a_node(*arguments: Any) -> Any:
    found = unwrap(Restriction.of)(*arguments)
    return replace(found, flaw="via a way") if found.via_ways else found


STEPS: Replacements = {
    one_way.direction_columns: _direction_columns,
    one_way.cost_each_way: lambda *_: None,
    costs.is_hollow: lambda *_: False,
    street_layers.street_layer: lambda *_: None,
    gmns.config_beside: lambda *_: None,
    tntp.first_through_node: lambda _: 0,
    pajek.has_long_rows: lambda *_: False,
    nodes.matched_rows: _rows_by_id,
    access.stops: _stops_if_listed,
    access.minds_turns: lambda network: network == "drive",
    speeds.speed_kmh: _speed_from_a_number,
    vars(Restriction)["of"].__func__: _restriction_at_a_node,
}
