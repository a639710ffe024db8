"""Today's trips, on a network that a plan has changed."""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from rspcore.engine.graphs.paths import Paths
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.trips import survey
from rspcore.engine.trips.demand import Demand, Listed, Nearby
from rspcore.engine.trips.distances import Borrowed
from rspcore.engine.trips.zoned import Zoned
from rspcore.measures.demand import Trips, as_listed
from rspcore.measures.no_through import Apart
from rspcore.measures.trip_set import TripSet
from rspcore.progress import Monitor
from rspcore.results.wording import amount_text

JOINED_IN_VAIN = (
    "The plan joins places that no route joins today. Like for like, nobody travels between them; "
    "turn like for like off to see who would."
)


def depends_on_network(travel: TripSet) -> bool:
    """Whether a plan could change a trip's weight, and not only whether it has a route."""
    return travel.within is not None or travel.decay is not None or travel.per_source


def joins_more(ours: Structure, theirs: Structure, monitor: Monitor) -> bool:
    """Whether some pair has a path on our structure, and none on theirs."""
    there = theirs.position[ours.order]
    return not Paths(theirs).join(there[ours.tail], there[ours.head], monitor).all()


def kept_trips(trips: Trips, today: Structure, planned: Structure, travel: TripSet, monitor: Monitor) -> Trips:
    """`trips` are in today's engine order. Those that the plan leaves without a path are dropped."""
    notes = (*trips.notes, *([JOINED_IN_VAIN] if joins_more(planned, today, monitor) else []))
    if (demand := trips.demand) is None:
        return Trips(None, notes)
    paths = Paths(planned) if joins_more(today, planned, monitor) else None
    kept = _moved(demand, today, planned, paths, monitor)
    if paths is None:
        return kept._replace(notes=notes, total=trips.total if kept.total is None else kept.total)
    if not (travel.in_trips and trips.total):
        return kept._replace(notes=notes)
    if kept.demand is not None and kept.total is None:
        kept = kept._replace(total=_total(kept.demand, paths, monitor))
    whole = trips.total * demand.scale
    lost = whole - (kept.total * kept.demand.scale if kept.demand and kept.total else 0.0)
    note = f"Left out for having no route under the plan: {amount_text(lost)} of {amount_text(whole)} trips."
    return kept._replace(notes=(*notes, *([note] if lost > 1e-9 * whole else [])))


def _moved(demand: Demand, today: Structure, planned: Structure, paths: Paths | None, monitor: Monitor) -> Trips:
    there, back = today.position[planned.order], planned.position[today.order]
    if isinstance(demand, Listed):
        shares = sp.coo_array(demand.shares)
        s, t, trips = back[shares.row], back[shares.col], shares.data * demand.r[shares.col]
        if paths is not None:
            trips = trips * paths.join(s, t, monitor)
        if not trips.any():
            return Trips(None)
        return as_listed(planned.n, s, t, trips, demand.scale)
    moved: dict[str, Any] = {"q": demand.q[there], "r": demand.r[there]}
    if isinstance(demand, Nearby):
        distances = Borrowed(demand.distances, there, planned, paths)
        moved |= {"distances": distances, "sent": demand.sent[there], "head_start": demand.head_start[there]}
    if isinstance(demand, Apart):
        moved["twin"] = back[demand.twin[there]]
    if isinstance(demand, Zoned):
        demand = demand.with_zones_of(there, back)
    return Trips(replace(demand, **moved))


def _total(demand: Demand, paths: Paths, monitor: Monitor) -> float:
    if demand.product:
        return float(demand.q @ paths.reachable_weight(demand.r, monitor))
    return float(survey.margins(demand, np.arange(len(demand.q)), monitor).sent.sum())
