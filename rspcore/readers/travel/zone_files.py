"""Reading the zones that were given: a file, a node attribute, or the same from Python."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.network import Network
from rspcore.readers.assembly.columns import Columns, as_cell, key, listing
from rspcore.readers.travel.ids import Ids
from rspcore.readers.travel.reading import Reading, name_of
from rspcore.readers.travel.row_places import placed_rows
from rspcore.readers.travel.zones import ZONE_WORDS, Zoning
from rspcore.report import counted
from rspcore.settings import TravellerSettings
from rspcore.settings.kinds import names_data
from rspcore.settings.travellers import ZONES_ARE_NODES


def read_zones(network: Network, travellers: TravellerSettings) -> Ids:
    """What is needed to look up the ids in the travellers' other files."""
    given, plain = travellers.zones, Ids(network, by_length=travellers.ends != "nodes")
    if given is None or (isinstance(given, str) and given == ZONES_ARE_NODES):
        return replace(plain, as_nodes=given is not None, node_table=_node_table(plain))
    if isinstance(given, str) and (table := _node_table(plain)) and (name := table.columns.find(given)):
        return Ids(network, replace(table, column=name))
    if isinstance(given, str) and (name := attribute_named(network, given)):
        return Ids(network, plain.of_attribute(name))
    if names_data(given) and not os.path.exists(os.path.expanduser(given)):
        raise InputError(
            f"The zones {os.fspath(given)!r} are neither a file nor a node attribute of numbers; the network's "
            f"attributes: {listing(network.attributes)}. For zones with names, "
            f"give the node table as {mention('zones')} too."
        )
    reading, name = Reading.of(network, travellers, "zone"), name_of(given, "zones")
    with reading.naming(name):
        is_table = names_data(given) or hasattr(given, "columns")
        zoning = _read(given, name, reading, plain) if is_table else _mapped(network, given)
        zoning.column = zoning.column or (reading.column and zoning.columns.require(reading.column))
        zoning.by_length, zoning.spread = plain.by_length, travellers.zone_points
        if zoning.column:
            zoning.find([])
    return Ids(network, zoning)


def attribute_named(network: Network, text: str) -> str | None:
    if text in network.attributes:
        return text
    return next((name for name in network.attributes if key(name) == key(text)), None)


def _node_table(ids: Ids) -> Zoning | None:
    report = ids.network.report
    texts = [note for note in report.notes if note.startswith("Node columns of text") and ZONE_WORDS.search(key(note))]
    if not (texts and os.path.isfile(path := os.path.expanduser(report.options.get("nodes", "")))):
        return None
    reading = Reading.of(ids.network, TravellerSettings(zone_place=report.options.get("node_place")), "zone")
    with reading.naming(name := name_of(path, "")):
        named = [part for part in (reading.place or "").split(",") if part.strip().startswith("node=")]
        zoning = _read(path, name, replace(reading, place=named[0] if named else None), ids)
    return replace(zoning, by_length=ids.by_length, notes=())


def _read(source: Any, name: str, reading: Reading, ids: Ids) -> Zoning:
    rows, found, _ = placed_rows(source, reading, ids, by_zone=False)
    if found is None:
        return Zoning(ids.network, name, rows.columns, shapes=rows.shapes, notes=rows.notes)
    known = np.flatnonzero(found.which >= 0)
    notes = list(rows.notes)
    if lacking := len(found.which) - len(known):
        notes.append(f"Left out {counted(lacking, 'node')} that the network lacks.")
    return Zoning(ids.network, name, rows.columns.take(known.tolist()), nodes=found.which[known], notes=notes)


def _mapped(network: Network, given: Any) -> Zoning:
    if not hasattr(given, "items"):
        raise InputError("give a file, a node attribute, a GeoDataFrame, or a mapping from each node to its zone.")
    pairs = list(given.items())
    for node, _ in pairs:
        if node not in network.index:
            raise InputError(f"it has node {node!r}, which is not in the network; remove or correct it.")
    nodes = np.array([network.index[node] for node, _ in pairs], np.int64)
    return Zoning(
        network, "the mapping", Columns({"zone": [as_cell(zone) for _, zone in pairs]}), nodes=nodes, column="zone"
    )
