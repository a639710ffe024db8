"""A map's colours as classes of a table's column, which is how a GIS styles a layer."""

from typing import NamedTuple

import numpy as np

from rspcore.analysis import Comparison
from rspcore.arrays import Floats
from rspcore.exports.look import Look
from rspcore.results import colours
from rspcore.results.maps.style import BANDS, KEYS, map_style
from rspcore.results.quantity import capital
from rspcore.results.scores import Result
from rspcore.results.sweep import Sweep
from rspcore.results.tables import Table
from rspcore.results.units import Unit, plain_number
from rspcore.settings import text_of

_MILLIMETRES_A_PIXEL = 0.26
# A rule draws no sign, so each of a plan's marks but a closure is a casing.
_CASING = KEYS["added"].width + 2


class Rule(NamedTuple):
    """The rows that meet `condition`, which is SQL, are drawn so. A higher `level` lies on top."""

    condition: str
    label: str
    colour: str
    pixels: float
    level: int
    dashed: bool = False

    @property
    def millimetres(self) -> float:
        return self.pixels * _MILLIMETRES_A_PIXEL


def rules_for(result: Result, table: Table, look: Look) -> list[Rule]:
    """Classes with round bounds, labelled as the map's legend is, and the plan's marks."""
    column, unit, where = _coloured_by(result, table, look)
    cells = {name: np.array(table.column(name)) for name in table.columns}
    # A street is marked as closed if any of it is, and keeps its colour.
    shut = "closed" in cells and table.groups is None
    values = cells[column][cells["closed"] == 0 if shut else slice(None)].astype(np.float64)
    quantity, missing, values = result.quantity, np.isnan(values).any(), values[~np.isnan(values)]
    scale, turned = quantity.scale or look.scale, quantity.rise == "better" if result.signed else quantity.lowest_first
    bounds = _change_bounds(values * unit.factor) if result.signed else _bounds(values * unit.factor, scale)
    bands = map_style(look.palette, signed=result.signed)["bands"]
    noun = f" {unit.name}".rstrip() + where
    rules = []
    for k, (low, high) in enumerate(zip([None, *bounds], [*bounds, None], strict=True)):
        place = (len(bounds) - k if turned else k) / len(bounds) if bounds else 0.5
        band = bands[round(place * (BANDS - 1))]
        ends = {">=": low, "<": high}
        tests = [f'"{column}" {sign} {end / unit.factor!r}' for sign, end in ends.items() if end is not None]
        condition = " AND ".join([*tests, *(['"closed" = 0'] if shut else [])]) or f'"{column}" IS NOT NULL'
        label = _span(low, high, result.signed) + noun
        rules.append(Rule(condition, label, band["fill"], band["width"], 1 + round(10 * band["heat"])))
    if missing:
        rules.append(Rule(f'"{column}" IS NULL', capital(quantity.missing), KEYS["low"].light, KEYS["low"].width, 0))
    if shut and cells["closed"].any():
        rules.append(_keyed('"closed" = 1', "closed", 20))
    if result.cut_off().any():
        rules.append(_keyed('"cut_off" = 1', "cut_off", 15))
    for key, word in (("added", "added"), ("cost", "cost"), ("one_way", "one-way")):
        if any(word in done for done in cells.get("plan", ())):
            rules.append(Rule(f"\"plan\" LIKE '%{word}%'", KEYS[key].label, KEYS[key].light, _CASING, 0))
    return rules


def _keyed(condition: str, name: str, level: int) -> Rule:
    return Rule(condition, KEYS[name].label, KEYS[name].light, KEYS[name].width, level, bool(KEYS[name].dash))


def _coloured_by(result: Result, table: Table, look: Look) -> tuple[str, Unit, str]:
    """The column, its unit, and words to end each label with."""
    if isinstance(result, Sweep):
        by_beta = {scores.beta: scores for scores in result.computations}
        scores = by_beta[look.beta] if look.beta in by_beta else result.computations[len(result.computations) // 2]
        return f"{result.quantity.column}_{text_of(scores.beta)}", scores.unit, f" at β = {text_of(scores.beta)}"
    if "plan_change" in table.columns:
        return "plan_change", result.unit, ""
    if isinstance(result, Comparison):
        return result.column, result.unit if result.subtracted else Unit(100.0, result.unit.noun), ""
    return "change" if result.signed else result.quantity.column, result.unit, ""


def _bounds(values: Floats, scale: colours.Scale) -> list[float]:
    if not len(values):
        return []
    places, high = np.arange(1, 8) / 8, values.max()
    low = max(values.min(), 1e-6 * high * (scale == "log"))
    if scale == "rank":
        bounds = np.quantile(values, places)
    else:
        bounds = low * (high / low) ** places if scale == "log" and low else low + (high - low) * places
    return sorted({rounded for bound in bounds if values.min() < (rounded := float(f"{bound:.2g}")) <= high})


def _change_bounds(values: Floats) -> list[float]:
    """Seven classes, evenly on the square-root scale."""
    largest = np.abs(values).max(initial=0.0)
    gains = [float(f"{largest * (k / 7) ** 2:.1g}") for k in (1, 3, 5)] if largest else []
    return [*(-gain for gain in reversed(gains)), *gains]


def _span(low: float | None, high: float | None, signed: bool) -> str:
    start, end = (None if x is None else ("+" if signed and x > 0 else "") + plain_number(x) for x in (low, high))
    return f"{start} to {end}" if start and end else f"from {start}" if start else f"under {end}" if end else "any"
