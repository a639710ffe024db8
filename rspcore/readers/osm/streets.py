"""Junctions and streets, and the Network that the user's options make of them."""

from dataclasses import dataclass

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.network import Network
from rspcore.readers.assembly.attributes import Attributes
from rspcore.readers.assembly.columns import key
from rspcore.readers.assembly.reshape import crop, largest_component, with_return_links
from rspcore.readers.options import NETWORK_TYPES, NO_COLUMN, Options
from rspcore.readers.osm.restrictions import Turns, with_banned_turns
from rspcore.readers.osm.speeds import CYCLING_KMH, WALKING_KMH
from rspcore.report import LoadReport
from rspcore.shapes import Shapes

ATTRIBUTION = "© OpenStreetMap contributors"
STREET_COSTS = ("length", "time")
_PACE = {
    "walk": f"at {WALKING_KMH:g} km/h",
    "bike": f"at {CYCLING_KMH:g} km/h",
    "drive": "at the speed limit or a usual speed for the class of street",
    "all": "at the speed limit or a usual speed for the class of street, and at walking pace on paths",
}


@dataclass(frozen=True, kw_only=True)
class Streets:
    """Junctions (`nodes`, `positions`, `labels`), and one entry of every other array a street."""

    nodes: Ints
    positions: Floats
    labels: list[str]
    source: Ints
    target: Ints
    shapes: Shapes
    names: list[str]
    metres: Floats
    seconds: Floats
    seconds_back: Floats
    two_way: Mask
    attributes: Attributes
    dropped: dict[str, int]
    notes: list[str]
    turns: Turns | None = None
    kinds: tuple[str, ...] = NETWORK_TYPES


def check_options(options: Options) -> None:
    """Refuse what streets do not offer."""
    if key(options.cost or "length") not in (*STREET_COSTS, "traveltime"):
        raise InputError(f"the cost of a link is 'length' or 'time', not {options.cost!r}; use one of them.")
    if options.weight not in (None, NO_COLUMN):
        raise InputError(f"every link has weight 1; leave out {mention('weight')}.")


def to_network(streets: Streets, options: Options) -> Network:
    check_options(options)
    timed = key(options.cost or "length") != "length"
    cost = f"travel time in seconds, {_PACE[options.network]}" if timed else "length in metres"
    notes = [f"Cost is {cost}; every link has weight 1.", *streets.notes]
    if options.directed:
        notes.append(_one_way_note(streets, options))
    seconds = streets.seconds if options.directed else (streets.seconds + streets.seconds_back) / 2
    network = Network(
        streets.nodes.tolist(),
        streets.source,
        streets.target,
        cost=seconds if timed else streets.metres,
        cost_unit="s" if timed else "m",
        labels=streets.labels,
        link_labels=streets.names,
        link_attributes=streets.attributes,
        positions=streets.positions,
        geographic=True,
        shapes=streets.shapes,
        report=LoadReport(
            dropped=streets.dropped,
            notes=tuple(notes),
            attribution=ATTRIBUTION,
            street_kinds=streets.kinds,
            has_directions=True,
            unit_costs={"m": "length", "s": "time"},
        ),
    )
    if options.directed:
        kept = streets.source != streets.target
        network = with_return_links(network, streets.two_way[kept])
        if timed:
            network = network.replace(cost=np.append(seconds[kept], streets.seconds_back[kept & streets.two_way]))
    if options.bbox:
        network = crop(network, options)
    if not network.n_links:
        raise InputError("it has no links that join two junctions; choose a larger area.")
    network = network if options.keep_all else largest_component(network)
    return network if streets.turns is None else with_banned_turns(network, streets.turns, *_arcs(streets, network))


def _one_way_note(streets: Streets, options: Options) -> str:
    if options.network != "walk":
        return "One-way streets are obeyed."
    return f"One-way rules do not apply on foot{'' if streets.two_way.all() else ', except those made for walkers'}."


def _arcs(streets: Streets, network: Network) -> tuple[Ints, Ints]:
    """For each link of the directed network, its street, and 1 if it runs backwards."""
    kept = np.isin(streets.nodes, np.array(network.nodes))
    forwards = kept[streets.source] & kept[streets.target] & (streets.source != streets.target)
    backwards, street = np.nonzero([forwards, forwards & streets.two_way])
    return street, backwards
