"""Layouts whose y runs downward, as on a screen, are turned the right way up."""

import re
from dataclasses import replace

import numpy as np

from rspcore.messages import mention
from rspcore.network import Network
from rspcore.readers.assembly.node_columns import LATITUDES
from rspcore.readers.assembly.reshape import noting

_LATITUDE = re.compile(r"\blat(?:itude|y)?\s*[=:]\s*(-?\d+(?:\.\d+)?)", re.I)
#: How closely latitudes must follow y for the layout to be a map.
_AGREEMENT = 0.9


def upright(network: Network, y_axis: str | None, declared: str | None) -> Network:
    """`y_axis` is what the user says, and `declared` what the file's maker does: "up", "down" or None."""
    if network.geographic or network.positions is None:
        return network
    if (y_axis or declared or _by_latitudes(network)) != "down":
        return network
    mirror, shapes = np.array([1.0, -1.0]), network.shapes
    network = network.replace(
        positions=network.positions * mirror + 0.0,
        shapes=None if shapes is None else replace(shapes, points=shapes.points * mirror + 0.0),
    )
    if y_axis:
        return network
    why = "as in the program that draws such files" if declared else "against the nodes' latitudes"
    return noting(network, f"The layout's y runs downward, {why}; {mention('y_axis', 'up')} draws it the other way up.")


def _by_latitudes(network: Network) -> str | None:
    """A map that was saved in a screen's coordinates may still give its latitudes, in a column or in its labels."""
    assert network.positions is not None
    latitudes = next((values for name, values in network.attributes.items() if name.casefold() in LATITUDES), None)
    if latitudes is None:
        if not any(map(_LATITUDE.search, network.labels[:100])):
            return None
        latitudes = np.array([float(found[1]) if (found := _LATITUDE.search(s)) else np.nan for s in network.labels])
    known = np.abs(latitudes) <= 90
    if known.sum() < max(3, len(known) / 2):
        return None
    with np.errstate(all="ignore"):
        return "down" if np.corrcoef(latitudes[known], network.positions[known, 1])[0, 1] < -_AGREEMENT else None
