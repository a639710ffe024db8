"""Whether a network was read for those who travel on it, and how else to read it."""

from typing import Any

import numpy as np

from rspcore.messages import advice, mention, message
from rspcore.network import Network
from rspcore.places.links import opposite_links
from rspcore.readers.options import DIRECTION
from rspcore.report import counted
from rspcore.settings.presets import PRESETS

_STREETS = {
    "all": "all streets and paths",
    "walk": "the walking network",
    "bike": "the cycling network",
    "drive": "the driving network",
}
_MOTORWAYS = ("motorway", "motorway_link")
#: Classes of `highway` that give a mismatch away in a file which cannot be read in another way.
_NOT_FOR = {
    "walk": _MOTORWAYS,
    "bike": (*_MOTORWAYS, "steps"),
    "drive": ("footway", "steps", "path", "cycleway", "sidewalk", "bridleway", "corridor"),
}


def reading_for(network: Network, preset: str) -> dict[str, Any]:
    """The keywords of `load` to change for a preset to have its own streets, directions and costs.

    Only what the source offers is asked of it, and a column that the user chose as the cost stays.
    """
    wanted, report, changes = PRESETS[preset], network.report, dict[str, Any]()
    if wanted.network in report.street_kinds and _kind(network) != wanted.network:
        changes["network"] = wanted.network
    if report.has_directions and network.directed != wanted.directed:
        changes["directed"] = wanted.directed
    own_column = report.options.get("cost") not in (None, *report.unit_costs.values())
    if wanted.cost_unit in report.unit_costs and network.cost_unit != wanted.cost_unit and not own_column:
        changes["cost"] = report.unit_costs[wanted.cost_unit]
    return changes


def mismatch(network: Network, preset: str | None) -> str:
    """A warning that a preset's travellers go where or as they could not, with its remedy; or else nothing."""
    if preset is None or not (faults := _faults(network, preset)):
        return ""
    changes = " ".join(
        DIRECTION[value] if name == "directed" else mention(name, value)
        for name, value in reading_for(network, preset).items()
    )
    remedy = advice("presets", f" Use {changes}.") if changes else " Load a network of their own streets."
    return message(f"Warning: {PRESETS[preset].who} here {' and '.join(faults)}.{remedy}")


def _kind(network: Network) -> str:
    """Which streets it has. A source that holds one kind has that, whatever was asked for."""
    kinds = network.report.street_kinds
    return kinds[0] if len(kinds) == 1 else str(network.report.options.get("network", "all"))


def _faults(network: Network, preset: str) -> list[str]:
    wanted, changes, faults = PRESETS[preset], reading_for(network, preset), []
    if network.report.street_kinds:
        if _kind(network) != wanted.network:
            faults.append(f"use {_STREETS[_kind(network)]}")
    elif (classes := network.link_attributes.get("highway")) is not None and classes.dtype == object:
        barred = [name for name in classes.tolist() if name in _NOT_FOR[wanted.network]]
        if barred:
            faults.append(f"use {counted(len(barred), 'link')} not meant for them ({', '.join(sorted({*barred}))})")
    if changes.get("directed"):
        faults.append("ignore one-way streets")
    elif "directed" in changes and _kind(network) != "walk" and np.any(opposite_links(network) < 0):
        faults.append("obey one-way streets")
    # At a steady pace, length and time give the same routes.
    if "cost" in changes and wanted.cost_unit == "s" and "cost" not in network.report.options:
        faults.append("choose by length, not by time")
    return faults
