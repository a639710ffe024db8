"""Distances as people state them, in metres and minutes, and as a study takes them, in the unit of the costs."""

import math
import re
from dataclasses import dataclass

from dashboard.view import parse_number
from rspcore import InputError, Study
from rspcore.results.units import plain_number
from rspcore.settings.presets import PRESETS

_METRES, _SECONDS = {"m": 1, "km": 1000}, {"s": 1, "min": 60, "h": 3600}


@dataclass(frozen=True)
class Distances:
    """The metres and the seconds that a unit of cost stands for, where known. `timed` costs are times themselves."""

    metres: float | None
    seconds: float | None
    timed: bool

    @classmethod
    def of(cls, study: Study) -> "Distances":
        metres, network = study.metres_per_cost, study.network
        if network.cost_unit == "s":
            return cls(metres, 1.0, True)
        kind = network.report.options.get("network")
        who = study.travellers.preset or next((name for name, each in PRESETS.items() if each.network == kind), "walk")
        return cls(metres, metres and metres / PRESETS[who].speed, False)

    def read(self, typed: str, what: str, *, short: bool = False) -> float:
        """A number without a unit is in the one that `text` would write."""
        found = re.fullmatch(r"(.*?)\s*(m|km|s|min|h)?", typed.strip().lower(), re.DOTALL)
        assert found
        amount, unit = parse_number(found[1], what), found[2] or self._unit(short)
        if not unit or math.isinf(amount):
            return amount
        size, per_cost = (_METRES[unit], self.metres) if unit in _METRES else (_SECONDS[unit], self.seconds)
        if per_cost is None:
            raise InputError(f"This network's costs cannot be told in {unit}; give a plain number, in their own unit.")
        return float(f"{amount * size / per_cost:.6g}")

    def text(self, cost: float, *, short: bool = False) -> str:
        """In a form that can be typed back. A `short` time is in seconds."""
        unit = self._unit(short)
        amount = cost / _SECONDS[unit] if self.timed else cost * (self.metres or 1)
        return f"{float(f'{amount:.4g}'):g} {unit}".rstrip()

    def otherwise(self, cost: float) -> str:
        """A distance as a time, or a time as a distance."""
        if self.timed:
            return f"about {plain_number(cost * self.metres, 2)} m" if self.metres else ""
        if not self.seconds:
            return ""
        seconds = cost * self.seconds
        return f"about {plain_number(seconds / 60, 2)} min" if seconds >= 60 else f"about {plain_number(seconds, 2)} s"

    def _unit(self, short: bool) -> str:
        return ("s" if short else "min") if self.timed else "m" if self.metres else ""
