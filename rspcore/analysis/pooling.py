"""The effect of a plan on several kinds of trips together."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from rspcore.analysis.common_trips import CommonTrips


def pooled_trips(kinds: Sequence[CommonTrips]) -> CommonTrips:
    """Trips add up, and means are weighted by the trips that they cover. Errors go together, so they add up too."""
    if len(kinds) == 1:
        return kinds[0]
    names = [each.name for each in fields(CommonTrips)]
    sums: dict[str, Any] = {
        name: sum(getattr(kind, name) for kind in kinds) for name in names if name.startswith("pairs")
    }
    made = (kind for kind in kinds if kind.mean_cost_before is not None)
    measured = [(kind.pairs - kind.pairs_cut - kind.pairs_out_of_reach, kind) for kind in made]
    for name in (name for name in names if name.startswith("mean")):
        # Closeness does not tell a length from a cost with corners.
        known = [(trips, mean) for trips, kind in measured if (mean := getattr(kind, name)) is not None]
        sums[name] = sum(trips * mean for trips, mean in known) / sum(trips for trips, _ in known) if known else None
    sampled = max(kind.sampled_targets or 0 for kind in kinds)
    for name in ("cost", "length") if any(kind.cost_change_stderr is not None for kind in kinds) else ():
        paid = [trips * getattr(kind, f"mean_{name}_before") for trips, kind in measured]
        errors = [getattr(kind, f"{name}_change_stderr") or 0.0 for _, kind in measured]
        sums[f"{name}_change_stderr"] = float(np.average(errors, weights=paid)) if any(paid) else None
    return replace(kinds[0], **sums, sampled_targets=sampled or None, weighted=True)
