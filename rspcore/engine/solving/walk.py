"""The killed random walk at one β: w = p · exp(−βc) on each arc, and the chance of dying at each node."""

import math

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine.arithmetic.numbers import DEEPEST, LIMIT, WIDE, Mode, pack
from rspcore.engine.graphs.structure import Structure
from rspcore.errors import ComputeError

#: At β = ∞, costs within this factor of each other differ only by rounding.
TIE = 1 + 1e-12


def arc_weights(structure: Structure, beta: float, mode: Mode) -> Floats:
    """w for every arc, as numbers of the given mode."""
    chance = _merged(structure, _step_weights(structure, beta))
    if isinstance(mode, LIMIT):
        cost = structure.arc_cost / cost_unit(structure)
        return pack(mode, chance, cost=cost if mode.tie > 1 else _summable(structure, cost))
    if isinstance(mode, WIDE):
        whole, fraction = _halvings(beta, structure.arc_cost)
        return pack(mode, chance * np.exp2(-fraction), -whole)
    w = _exponent(beta, structure.arc_cost)
    return np.multiply(np.exp(w, out=w), chance, out=w)[None]


def cost_unit(structure: Structure) -> float:
    """The unit of the costs in numbers at β = ∞."""
    return 2.0 ** (math.frexp((structure.scaled_like or structure).arc_cost.max())[1] - 1)


def kill_rates(structure: Structure, beta: float) -> Floats:
    """1 − Σ w at each node, formed without subtraction."""
    lost = _exponent(beta, structure.step_cost)
    lost = _merged(structure, np.multiply(np.expm1(lost, out=lost), structure.step_chance, out=lost))
    dying = structure.withheld - np.bincount(structure.tail, lost, structure.n)
    return np.where(np.diff(structure.arc_start) > 0, dying, 1.0)


def link_shares(structure: Structure, beta: float) -> Floats | float:
    """The part of its arc's flow that each link carries: below 1 only for parallel links."""
    if structure.step_arc is None:
        return 1.0
    weights = _step_weights(structure, beta)
    return (weights / _merged(structure, weights)[structure.step_arc])[structure.step_of_link]


def paid_costs(structure: Structure, beta: float) -> Floats:
    """What a passage over each arc costs on average: more than its `arc_cost` only for parallel links."""
    if structure.step_arc is None:
        return structure.arc_cost
    weights = _step_weights(structure, beta)
    return _merged(structure, weights * structure.step_cost) / _merged(structure, weights)


def cost_range_error(cost: Floats) -> ComputeError:
    return ComputeError(
        f"The costs run from {cost[cost > 0].min():g} to {cost.max():g}, so the small ones vanish when added to the "
        "large ones. Remove closed links instead of giving them a huge cost."
    )


def _merged(structure: Structure, per_step: Floats) -> Floats:
    return per_step if structure.step_arc is None else np.asarray(np.bincount(structure.step_arc, per_step), float)


def _step_weights(structure: Structure, beta: float) -> Floats:
    """w for every step, over exp(−βc) of the cheapest step in its arc."""
    if structure.step_arc is None:
        return structure.step_chance
    cheapest = structure.arc_cost[structure.step_arc]
    if beta == math.inf:
        return structure.step_chance * (structure.step_cost / TIE <= cheapest)
    return structure.step_chance * np.exp(_exponent(beta, structure.step_cost - cheapest))


def _exponent(beta: float, cost: Floats) -> Floats:
    """−βc, as a new array."""
    if beta == math.inf:
        return np.where(cost > 0, -math.inf, 0.0)
    with np.errstate(over="ignore"):
        return -beta * cost


def _halvings(beta: float, cost: Floats) -> tuple[Floats, Floats]:
    """βc / ln 2 as a whole number and a fraction.

    The product is exact (Dekker's splitting). Rounded, it would break the tie between 1 + 2 and 3 at large β.
    """
    b, b_exponent = math.frexp(beta)
    b /= math.log(2)
    c, c_exponent = np.frexp(cost)
    b_high, c_high = round(b * 2**25) / 2**25, np.round(c * 2**26) / 2**26
    b_low, c_low = b - b_high, c - c_high
    product = b * c
    error = ((b_high * c_high - product) + b_high * c_low + b_low * c_high) + b_low * c_low
    exponent = np.minimum(c_exponent + b_exponent, 60)
    product = np.ldexp(product, exponent)
    whole = np.floor(np.minimum(product, 2 * DEEPEST))
    return whole, np.where(product < 2 * DEEPEST, product - whole + np.ldexp(error, exponent), 0.0)


def _summable(structure: Structure, cost: Floats) -> Floats:
    """Costs rounded up to a grid on which the sum along any path is exact."""
    whole = structure.scaled_like or structure
    every = whole.arc_cost / cost_unit(whole)
    unit = 2.0 ** (math.frexp(min(every.sum(), whole.n * every.max()))[1] - 51)
    if np.median(every[every > 0]) < 1e6 * unit:
        raise cost_range_error(every)
    return np.ceil(cost / unit) * unit
