"""Ready-made travellers. docs/choosing-beta.md gives the evidence for the values."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Preset:
    """Distances are in metres, and β is a metre. `speed`, in metres a second, serves where a map cannot tell it.

    `network` and `directed` are the keywords of `load` for their own streets, and `cost_unit` is what they weigh.
    """

    who: str
    beta: float
    turn_cost: float
    within: float | None
    decay: float | None
    speed: float
    network: str
    directed: bool
    cost_unit: str


PRESETS = {
    "walk": Preset("pedestrians", 0.01, 300, 3000, None, 1.3, network="walk", directed=False, cost_unit="m"),
    "cycle": Preset("cyclists", 0.01, 300, None, 2500, 4.2, network="bike", directed=True, cost_unit="m"),
    "drive": Preset("drivers", 0.01, 300, None, 5000, 11.0, network="drive", directed=True, cost_unit="s"),
}
