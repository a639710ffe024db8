"""A plan that adds links, like for like.

New links take a share of the chances at their junctions, and so would repel traffic even if nobody used them. The
flows `without` them, at today's chances, less the `ghost` flows, where their share is withheld, put that right. Those
two have the same trips, so their difference balances at every junction and is 0 on whatever is closed.
"""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from rspcore.arrays import Floats
from rspcore.results.scores import Scores
from rspcore.results.tables import difference
from rspcore.results.totals import TripTotals
from rspcore.results.trip import Trip

S = TypeVar("S", bound=Scores)

#: A shortfall below this part of the largest flow is left to rounding.
_NOISE = 1e-12


def share_of_correction(own: Scores, without: Scores, ghost: Scores) -> float:
    """1, unless that takes a flow below 0: the correction is for all trips, and those that move no longer need it."""
    flows, plus, minus = (np.append(each.nodes, each.links) for each in (own, without, ghost))
    short = minus - plus - flows > _NOISE * minus.max(initial=0.0)
    return float(np.min(flows[short] / (minus - plus)[short], initial=1.0))


def corrected(own: S, without: Scores, ghost: Scores, share: float) -> S:
    """All three are on the same links."""

    def mended(name: str) -> Any:
        plus, minus = (share * np.asarray(getattr(each, name)) for each in (without, ghost))
        # In this order, what the new links leave alone is exactly as without them.
        return np.maximum(plus + difference(minus, np.asarray(getattr(own, name))), 0.0)

    def error(links: bool) -> Floats | None:
        ours, plus, minus = (each.errors(links) for each in (own, without, ghost))
        return ours if ours is None or plus is None or minus is None else ours + share * np.abs(plus - minus)

    changes = {"nodes": mended("nodes"), "links": mended("links"), "turning": float(mended("turning"))}
    if isinstance(own, Trip):
        changes["length"] = float(mended("length"))
        changes["expected_cost"] = max(float(mended("expected_cost")), own.shortest_cost)
    return replace(own, **changes, node_stderr=error(False), link_stderr=error(True))


def corrected_totals(own: TripTotals, without: TripTotals, ghost: TripTotals, share: float) -> TripTotals:
    if not own.pairs:
        return own

    def mended(name: str) -> float:
        extra = share * (getattr(without, name) - getattr(ghost, name)) * without.pairs / own.pairs
        return max(float(getattr(own, name) + extra), 0.0)

    least = own.mean_shortest_cost
    cost, entropy = max(mended("mean_cost"), least), None if own.entropy is None else mended("entropy")
    detour = cost / least - 1 if least else own.detour
    return replace(own, mean_cost=cost, detour=detour, entropy=entropy, mean_length=mended("mean_length"))
