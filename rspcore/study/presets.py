"""A preset in the units of one network."""

import math
from dataclasses import replace

from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.links import metres_per_cost
from rspcore.results.wording import beta_phrase, cost_phrase
from rspcore.settings import TravellerSettings
from rspcore.settings.presets import PRESETS


def preset_beta(network: Network, preset: str) -> float:
    return _round(PRESETS[preset].beta * _scale(network, preset))


def with_preset(network: Network, travellers: TravellerSettings) -> tuple[TravellerSettings, list[str]]:
    """The travellers with what they leave open filled in by their preset, and a sentence on what that was."""
    if travellers.preset is None:
        return travellers, []
    preset, scale = PRESETS[travellers.preset], _scale(network, travellers.preset)
    # Without a map there are no angles, but turning back can still be forbidden.
    metres = {"turn_cost": preset.turn_cost if network.geographic else 0.0}
    ends = {}
    # A trip table says who goes where, and how far.
    if travellers.od is None:
        metres |= {name: value for name in ("within", "decay") if (value := getattr(preset, name)) is not None}
        ends = {"ends": travellers.ends or "length"}
    open_to_it = {name: _round(value / scale) for name, value in metres.items() if getattr(travellers, name) is None}
    filled = replace(travellers, **open_to_it, **ends)  # type: ignore[arg-type]
    return filled, [f"Preset {travellers.preset}: {', '.join(_phrases(network, filled))}."]


def _phrases(network: Network, travellers: TravellerSettings) -> list[str]:
    turn_cost = travellers.turn_cost
    phrases = [f"turn cost {cost_phrase(network, turn_cost) if isinstance(turn_cost, float) else turn_cost}"]
    phrases[0] += " (the network has no map to tell its corners)" if turn_cost == 0 and not network.geographic else ""
    for name in ("within", "decay"):
        if (distance := getattr(travellers, name)) not in (None, math.inf):
            phrases.append(f"{name} {cost_phrase(network, distance)}")
    assert travellers.preset is not None
    beta = beta_phrase(network, preset_beta(network, travellers.preset))
    return [*phrases, *([f"ends by {travellers.ends}"] if travellers.ends else []), f"{beta} unless another is given"]


def _scale(network: Network, preset: str) -> float:
    if (scale := metres_per_cost(network)) is None and network.cost_unit == "s":
        return PRESETS[preset].speed
    if scale is None:
        raise InputError(
            f"The preset {preset!r} needs to know how long the links are, and this network has neither geographic "
            "positions nor costs in metres or seconds; give it a node table with lon and lat, or set β, the turn "
            "cost and the reach yourself."
        )
    return scale


def _round(value: float) -> float:
    return float(f"{value:.2g}")
