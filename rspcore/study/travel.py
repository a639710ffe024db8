"""From who is said to travel to the numbers that the measures take."""

import math
from typing import Any

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.measures import TripSet, weight_array
from rspcore.measures.zone_table import ZoneTable
from rspcore.messages import message
from rspcore.network import Network
from rspcore.places.areas import area_weights
from rspcore.places.links import frontage
from rspcore.report import counted
from rspcore.settings import TravellerSettings
from rspcore.study.files import Files, is_file
from rspcore.study.presets import with_preset
from rspcore.study.trip_table import trip_matrix


def work_out(network: Network, travellers: TravellerSettings) -> tuple[TripSet, list[str]]:
    """The numbers, and sentences on how they were found. Files are read as the network's own were."""
    travellers, notes = with_preset(network, travellers)
    files = Files(network, travellers)
    sources, targets = (_weights(files, end, notes) for end in ("source", "target"))
    within, decay = (None if value == math.inf else value for value in (travellers.within, travellers.decay))
    turn_cost = None if isinstance(travellers.turn_cost, str) else travellers.turn_cost
    table = None if travellers.od is None else _table(files, notes)
    notes += files.zone_notes()
    weighted = travellers.source_weights is not None or travellers.target_weights is not None
    if weighted and table is not None and not travellers.per_source:
        notes.append("Trip table: The weights multiply its trips.")
    return TripSet(
        sources=sources,
        targets=targets,
        turn_cost=turn_cost,
        within=within,
        decay=decay,
        per_source=bool(travellers.per_source),
        table=table,
    ), [*map(message, notes)]


def reading_options(network: Network) -> dict[str, Any]:
    return {name: network.report.options.get(name) for name in ("encoding", "decimal")}


def _table(files: Files, notes: list[str]) -> Any:
    if (found := files.trips()) is None:
        table = trip_matrix(files.network, files.travellers.od)
    else:
        table = found.table
        notes.append(f"Trip table: {found.note}")
    if files.travellers.ends == "length" and not isinstance(table, ZoneTable):
        notes.append("The trip table says where trips start and end, so street length plays no part.")
    return table


def _weights(files: Files, end: str, notes: list[str]) -> Floats | None:
    """The given weights, kept only within the given areas."""
    network, travellers = files.network, files.travellers
    given, areas = (getattr(travellers, f"{end}_{how}") for how in ("weights", "area"))
    weights = None
    if is_file(given):
        found = files.weights(end)
        notes.append(f"{end.capitalize()} weights: {found.note}")
        weights = found.values
    elif given is not None:
        weights = weight_array(network, given, f"{end}_weights")
    elif travellers.ends == "length" and travellers.od is None:
        weights = frontage(network)
        if network.n_links and not weights.any():
            raise InputError("Every link has length 0, so no trip starts by length; let the ends be 'nodes'.")
    if areas:
        inside = area_weights(network, areas)
        notes.append(f"The {end} area holds {counted(int(inside.sum()), 'node')}.")
        weights = inside if weights is None else weights * inside
        if not weights.any():
            raise InputError(f"Every {end} weight in the {end} area is 0; choose another area.")
    return weights
