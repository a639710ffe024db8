"""Choosing β: the range in which it matters on a network, and the value that gives a detour or an entropy."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from numbers import Real
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from rspcore.errors import InputError
from rspcore.measures.blending import pooled
from rspcore.measures.request import structure_of
from rspcore.measures.totals import trip_totals
from rspcore.measures.trip_set import TripSet
from rspcore.network import Network
from rspcore.settings import Effort

_LADDERS = ((1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8), (1, 1.5, 2, 3, 4, 5, 7), (1, 2, 3, 5), (1, 2, 5), (1, 3), (1,))
_MOST_STOPS, _MOST_CLOSE = 30, 14


class _Range(NamedTuple):
    """Scores change from `low` to `high`. Between the two middle values, the detour falls from about 50 % to 2 %."""

    low: float
    wandering: float
    direct: float
    high: float


def beta_stops(network: Network) -> list[float]:
    """Round values of β over the range in which this network's scores change, with 0 and inf.

    They lie closest where the detours are those of real travellers.
    """
    low, wandering, direct, high = _useful_range(network)
    close = _round_values(_MOST_CLOSE, (wandering, direct))
    apart = _round_values(_MOST_STOPS - len(close), (low, 0.85 * close[0]), (1.2 * close[-1], high))
    return [0.0, *sorted(close + apart), math.inf]


def _round_values(most: int, *ranges: tuple[float, float]) -> list[float]:
    """Those of the finest ladder that has no more than `most` in the ranges."""
    for ladder in _LADDERS:
        values = [
            value
            for low, high in ranges
            for e in range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
            for m in ladder
            if low <= (value := float(f"{m}e{e}")) <= high
        ]
        if len(values) <= most:
            break
    return values[:: max(1, math.ceil(len(values) / most))]


def _useful_range(network: Network) -> _Range:
    """From where β begins to shorten a random walk to where it leaves only the shortest paths.

    A walk to a given node takes about as many steps as there are links, or as the square of the steps across
    the network. At the other end, routes differ by a small part of a link's cost unless costs are whole multiples.
    In between, the detour depends on little but β × a link's cost: on streets, grids and social networks alike it
    is 50 % near 0.3 and 2 % near 4, or later where most links are far cheaper than the mean.
    """
    paid = network.cost > 0
    if not paid.any():
        return _Range(0.01, 0.2, 5.0, 100.0)
    cost = np.clip(network.cost[paid], 1e-140, 1e140)
    structure = structure_of(network)
    start = np.argmax(np.bincount(structure.component)[structure.component])
    hops = dijkstra(structure.graph(np.ones(len(structure.tail))), directed=False, indices=start, unweighted=True)
    steps = max(2.0 * network.n_nodes, hops[np.isfinite(hops)].max() ** 2)
    weight = network.weight[paid] / network.weight[paid].max()
    typical = float(np.average(np.minimum(cost, np.quantile(cost, 0.99)), weights=weight))
    distinct = np.unique(cost)
    gap = max(float(np.diff(distinct, prepend=0.0).min()), float(np.median(cost)) / 8)
    low = 0.05 / (typical * steps)
    skew = float(np.clip(typical / np.median(cost), 1, 10))
    direct = max(3.5 / typical, min(5 * math.sqrt(skew) / typical, 3.5 / gap))
    return _Range(low, 0.2 / typical, direct, max(7.5 / gap, 100 * low))


def find_beta(
    network: Network,
    parts: Sequence[TripSet],
    effort: Effort,
    *,
    detour: float | None = None,
    entropy: float | None = None,
) -> float:
    """See `rspcore.find_beta`. The trips are those of all the `parts`."""
    from scipy.optimize import brentq  # a third of a second to import, which a start-up need not pay

    if (detour is None) == (entropy is None):
        raise InputError("Give exactly one of detour and entropy.")
    name, wanted = ("entropy", entropy) if detour is None else ("detour", detour)
    if not isinstance(wanted, Real):
        raise InputError(f"{name} is {wanted!r}; it must be a number.")
    goal = float(wanted)

    @cache
    def value(beta: float) -> float:
        progress = effort.progress
        trying = progress and (lambda stage, fraction: progress(f"Finding β: trying {beta:.4g}", fraction))
        how = replace(effort, progress=trying)
        totals = pooled([trip_totals(network, beta, travel, how, entropy=detour is None) for travel in parts])
        return totals.detour if totals.entropy is None else totals.entropy

    least, most = sorted((value(0.0), value(math.inf)))
    for limit in (math.inf, 0.0):
        if math.isclose(goal, value(limit), rel_tol=1e-12, abs_tol=1e-14):
            return limit
    if not least < goal < most < math.inf:
        raise InputError(f"No β gives the {name} {goal:g} on this network; it ranges from {least:.6g} to {most:.6g}.")

    def excess(log_beta: float) -> float:
        """Grows with β, and nearly in a straight line, which the root finder likes."""
        ratio = math.log(max(value(math.exp(log_beta)), 1e-300) / goal)
        return ratio if detour is None else -ratio

    near = math.log(_useful_range(network).high / 1000)
    step = 2.0 if excess(near) < 0 else -2.0
    while excess(near + step) * excess(near) > 0:
        near, step = near + step, step * 1.5
        if abs(near + step) > 700:
            return math.inf if step > 0 else 0.0
    return math.exp(brentq(excess, near, near + step, xtol=1e-9))
