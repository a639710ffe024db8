"""A study's counts, and the travellers that its fitted model stands for."""

import math
import os
from dataclasses import replace
from typing import TYPE_CHECKING

from rspcore.arrays import Floats
from rspcore.counts.candidate_trips import ERRAND_METRES, CandidateTrips, scale_of
from rspcore.counts.model import Model, Walk, is_version_1, rounded
from rspcore.errors import InputError
from rspcore.measures import TripSet, weight_array
from rspcore.network import Network
from rspcore.places.finding import node_with_id
from rspcore.places.links import frontage
from rspcore.readers.options import Options
from rspcore.settings import Counting, TravellerSettings, stated
from rspcore.settings.counting import SIMULATED
from rspcore.study.files import Files, is_file
from rspcore.study.travel import reading_options, work_out

if TYPE_CHECKING:
    from rspcore.counts.counts import Counts

_WEIGHTS = ("source_weights", "source_area", "target_weights", "target_area", "od")
_MOST_GATEWAYS = 200


def matched_counts(network: Network, counting: Counting) -> "Counts | None":
    if counting.counts is None:
        return None
    # These bring in the geometry library, which most studies never need.
    from rspcore.counts.matching import match_counts
    from rspcore.counts.simulated import simulated_counts
    from rspcore.readers.travel.counts import read_counts

    if isinstance(counting.counts, str) and counting.counts == SIMULATED:
        rows = simulated_counts(network)
    else:
        rows = read_counts(network, counting, count_options(network, counting))
    return match_counts(network, rows, counting.count_match, counting.count_at)


def count_options(network: Network, counting: Counting) -> Options:
    """How a file of counts is read: as the network's own was, unless it is told otherwise."""
    crs = counting.count_crs or network.report.options.get("crs")
    options = Options(layer=counting.count_layer, crs=crs, **reading_options(network))
    return replace(options, decimal=counting.count_decimal or options.decimal)


def unit_of_counts(network: Network, counting: Counting, travellers: TravellerSettings) -> str:
    """What was counted, as far as anything says."""
    mode = travellers.preset or network.report.options.get("network", "")
    noun = {"walk": "people", "drive": "vehicles", "bike": "cyclists", "cycle": "cyclists"}.get(
        mode, "people or vehicles"
    )
    return counting.count_unit or noun + (" an hour" if counting.hourly else "")


def candidate_trips(
    network: Network, travellers: TravellerSettings, counting: Counting
) -> tuple[CandidateTrips, list[str]]:
    """The walk is the model's to choose, so a preset plays no part, and trips go by length unless told otherwise."""
    travellers = replace(travellers, preset=None, ends=travellers.ends or ("length" if travellers.od is None else None))
    travel, notes = work_out(network, travellers)
    ends = weight_array(network, None, "") if travellers.ends == "nodes" else frontage(network)
    everyday = TripSet(sources=ends, targets=ends, decay=travel.decay, per_source=travel.per_source)
    given = travel if stated(travellers).keys() & set(_WEIGHTS) else None
    gateways = None if counting.gateways is None else _gateways(network, travellers, counting)
    if gateways is not None:
        notes.append(f"Gateways: {int((gateways > 0).sum()):,}.")
    return CandidateTrips(
        everyday, given, gateways, network.directed, rounded(ERRAND_METRES / scale_of(network), 2)
    ), notes


def model_of(given: str | os.PathLike[str], network: Network) -> Model:
    if is_version_1(given):
        return Model.parse(str(given), network)
    from rspcore.counts.model_file import open_model  # It brings in the whole of fitting.

    return open_model(given, network).model


def stated_walk(travellers: TravellerSettings) -> dict[str, float | None]:
    """The parts of a Walk that the travellers fix. A decay is a reach of its own."""
    fixed: dict[str, float | None] = {}
    if travellers.turn_cost is not None:
        fixed["turn_cost"] = None if isinstance(travellers.turn_cost, str) else travellers.turn_cost
    if travellers.within is not None or travellers.decay is not None:
        fixed["within"] = travellers.within or math.inf
    return fixed


def walk_of(model: Model, travellers: TravellerSettings) -> Walk:
    return model.walk._replace(**stated_walk(travellers))  # type: ignore[arg-type]


def _gateways(network: Network, travellers: TravellerSettings, counting: Counting) -> Floats:
    if is_file(given := counting.gateways):
        sizes = Files(network, travellers).gateways(counting).values
    else:
        if isinstance(given, list | tuple | set):
            positions = {node: node_with_id(network, node) for node in given}
            given = {node if at is None else network.nodes[at]: 1 for node, at in positions.items()}
        sizes = weight_array(network, given, "gateways")
    if not 0 < (count := int((sizes > 0).sum())) <= min(_MOST_GATEWAYS, network.n_nodes - 1):
        raise InputError(
            f"{count:,} of the {network.n_nodes:,} nodes are marked as gateways; give a number above 0 to those few "
            f"(at most {_MOST_GATEWAYS}) at which main roads leave the map, and 0 to the others."
        )
    return sizes
