"""Ready-made travellers. docs/choosing-beta.md gives the evidence for the values."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Preset:
    """Distances are in metres, and β is a metre. `speed`, in metres a second, serves where a map cannot tell it."""

    who: str
    beta: float
    turn_cost: float
    within: float | None
    decay: float | None
    speed: float


PRESETS = {
    "walk": Preset("pedestrians", beta=0.01, turn_cost=300, within=3000, decay=None, speed=1.3),
    "drive": Preset("drivers", beta=0.01, turn_cost=300, within=None, decay=5000, speed=11.0),
}
