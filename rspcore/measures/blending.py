"""Adding up several kinds of trips. Every measure is linear in the trips."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rspcore.results.scores import Scores
from rspcore.results.totals import TripTotals


def summed(parts: Sequence[Scores]) -> Scores:
    """Samples share their seed, so their errors go together and are added as they stand."""
    if len(parts) == 1:
        return parts[0]

    def total(name: str) -> Any:
        values = [value for part in parts if (value := getattr(part, name)) is not None]
        return np.sum(values, axis=0) if values else None

    arrays = {name: total(name) for name in ("nodes", "links", "node_stderr", "link_stderr")}
    sums: dict[str, Any] = {name: float(total(name)) for name in ("trips", "turning")}
    roughest = next((part for part in parts if not part.exact), parts[0])
    notes = tuple(dict.fromkeys(note for part in parts for note in part.notes))
    return replace(roughest, **arrays, **sums, in_trips=False, notes=notes)


def pooled(parts: Sequence[TripTotals]) -> TripTotals:
    if len(parts) == 1 or not (pairs := sum(part.pairs for part in parts)):
        return parts[0]
    means = {
        name: None if value is None else sum(getattr(part, name) * part.pairs for part in parts) / pairs
        for name, value in vars(parts[0]).items()
    }
    cost, least = means["mean_cost"], means["mean_shortest_cost"]
    return TripTotals(**means | {"pairs": pairs, "detour": cost / least - 1 if cost and least else 0.0})  # type: ignore[arg-type]
