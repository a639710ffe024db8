"""The effect of a plan on several kinds of trips together."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from rspcore.analysis.common_trips import CommonTrips


def pooled_trips(kinds: Sequence[CommonTrips]) -> CommonTrips:
    """Trips add up, and mean costs are weighted by the trips that they cover."""
    if len(kinds) == 1:
        return kinds[0]
    counted = [each.name for each in fields(CommonTrips) if each.name.startswith("pairs")]
    sums: dict[str, Any] = {name: sum(getattr(kind, name) for kind in kinds) for name in counted}
    made = (kind for kind in kinds if kind.mean_cost_before is not None)
    measured = [(kind.pairs - kind.pairs_cut - kind.pairs_out_of_reach, kind) for kind in made]
    for name in ("mean_cost_before", "mean_cost_after"):
        total = sum(trips * getattr(kind, name) for trips, kind in measured)
        sums[name] = total / sum(trips for trips, _ in measured) if measured else None
    sampled = max(kind.sampled_targets or 0 for kind in kinds)
    return replace(kinds[0], **sums, sampled_targets=sampled or None, weighted=True)
