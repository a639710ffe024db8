"""From who is said to travel to the engine's demand. It does not depend on β, so the latest few are kept."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.graphs.paths import Paths
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.trips import sampling, survey
from rspcore.engine.trips.demand import Demand, Listed, Nearby
from rspcore.engine.trips.distances import Distances, grid_for, limit_of
from rspcore.engine.trips.sampling import Ends
from rspcore.engine.trips.zoned import Rows, Zoned
from rspcore.errors import InputError
from rspcore.measures.no_through import Apart, twins
from rspcore.measures.trip_set import TripSet
from rspcore.measures.zone_table import ZoneTable
from rspcore.network import Network
from rspcore.progress import Monitor
from rspcore.report import counted
from rspcore.results.wording import amount_text, cost_phrase

_KEPT = 8
#: A row of Q whose sum is below this may have lost trips to underflow.
_FAINT = 1e-200


class NoTrips(InputError):
    """The reach is shorter than every trip."""


class Trips(NamedTuple):
    """A demand, or None where nobody travels, with what became known on the way."""

    demand: Demand | None
    notes: tuple[str, ...] = ()
    total: float | None = None  #: over the demand's scale


_known: WeakKeyDictionary[Structure, dict[bytes, Trips]] = WeakKeyDictionary()
_distances: WeakKeyDictionary[Structure, Distances] = WeakKeyDictionary()
_lock = threading.Lock()


def trips_of(
    network: Network, structure: Structure, travel: TripSet, monitor: Monitor, *, spelt: bool = False
) -> Trips:
    """For a network with links, and weights that are not all 0. A demand that is `spelt` out is never a product."""
    if travel.demand is not None:
        return Trips(travel.demand)
    q, r = (weights[structure.order] for weights in travel.weights(network))
    product = Demand(q=q / q.max(), r=r / r.max(), scale=float(q.max()) * float(r.max()))
    plain = travel.everywhere and not spelt and twins(network, structure) is None
    if plain and not travel.per_source:
        return Trips(product)
    if travel.per_source:
        product = replace(product, scale=float(q.max()))
    tabled = _zoned if isinstance(travel.table, ZoneTable) else _listed
    make = tabled if travel.table is not None else _to_all if plain else _nearby
    key = travel.digest + make.__name__.encode()
    return remembered(structure, key, lambda: make(network, structure, travel, product, monitor))


def remembered(structure: Structure, key: bytes, make: Callable[[], Trips]) -> Trips:
    if (trips := _known.get(structure, {}).get(key)) is None:
        trips = make()
        with _lock:
            known = _known.setdefault(structure, {})
            known[key] = trips
            if len(known) > _KEPT:
                del known[next(iter(known))]
    return trips


def kept_arrays(structure: Structure) -> list[Any]:
    """What is held here for a structure."""
    with _lock:
        demands = [trips.demand for trips in _known.get(structure, {}).values() if trips.demand]
    holders = [*demands, _distances.get(structure)]
    holders += [getattr(demand, name, None) for demand in demands for name in ("distances", "shares")]
    return [value for holder in holders if holder is not None for value in vars(holder).values()]


def distances_of(structure: Structure, within: float | None, monitor: Monitor) -> Distances:
    grid, latest = grid_for(structure, within), _distances.get(structure)
    if latest is None or latest.grid != grid:
        latest = _distances[structure] = Distances(structure, grid, monitor)
    return latest


def _to_all(network: Network, structure: Structure, travel: TripSet, product: Demand, monitor: Monitor) -> Trips:
    """Scaling the rows of a product leaves a product."""
    reached = Paths(structure).reachable_weight(product.r, monitor)
    q = _over(product.q, reached)
    notes = _stranded(product, product.q > 0, reached > 0)
    if not q.any():
        return Trips(None, notes)
    if q @ structure.component_sum(product.r) > 100 * product.q[reached > 0].sum():
        # The product would mostly weigh pairs that are no trips, and their rounding would bury the others.
        return _nearby(network, structure, travel, product, monitor)
    demand = replace(product, q=q / q.max(), scale=product.scale * float(q.max()))
    return Trips(demand, notes, float(product.q[reached > 0].sum() / q.max()))


def _nearby(network: Network, structure: Structure, travel: TripSet, product: Demand, monitor: Monitor) -> Trips:
    q, r, limit, decay = product.q, product.r, limit_of(travel.within), travel.decay or math.inf
    distances = distances_of(structure, travel.within, monitor)
    reach: dict[str, Any] = {"distances": distances, "limit": limit, "decay": decay}
    demand = Nearby(**vars(product), **reach, sent=q, head_start=np.zeros(structure.n))
    if (twin := twins(network, structure)) is not None:
        demand = Apart(**vars(demand), twin=twin)

    def row_sums(demand: Nearby) -> Floats:
        return survey.margins(replace(demand, sent=np.sign(q)), np.arange(structure.n), monitor).sent

    if travel.per_source:
        reached = row_sums(demand)
        if limit > -math.log(_FAINT) * decay and reached[q > 0].min() < _FAINT:
            nearest = survey.nearest_targets(distances, limit, r, twin, monitor)
            demand = replace(demand, head_start=np.where(nearest < math.inf, nearest, 0.0))
            reached = row_sums(demand)
        demand = replace(demand, sent=_over(q, reached))
        trips = Trips(demand, _stranded(product, q > 0, reached > 0), float(q[reached > 0].sum()))
    else:
        easy = (q[structure.tail] > 0) & (r[structure.head] > 0) & (structure.arc_cost < min(limit, 100 * decay))
        trips = Trips(demand, (), None if easy.any() else float(q @ row_sums(demand)))
    if trips.total == 0:
        nearest = survey.nearest_targets(distances, limit_of(None), r, twin, monitor)
        return Trips(None, (*_out_of_reach(network, travel, float(nearest[q > 0].min())), *trips.notes))
    return trips


def _listed(network: Network, structure: Structure, travel: TripSet, product: Demand, monitor: Monitor) -> Trips:
    """The table is as small as anything that is made of it, so the reach is applied once and for all."""
    table, n = sp.coo_array(travel.table), structure.n
    s, t = structure.position[table.row], structure.position[table.col]
    heaviest = float(table.data.max(initial=0.0)) or 1.0
    trips = table.data / heaviest * product.r[t]
    wanted = (s != t) & (trips > 0) & (product.q[s] > 0)
    s, t, trips = s[wanted], t[wanted], trips[wanted]

    def costs(within: float | None) -> Floats:
        return survey.least_costs(distances_of(structure, travel.within, monitor), limit_of(within), s, t, monitor)

    if travel.within is None and travel.decay is None:
        d = np.where(Paths(structure).join(s, t, monitor), 0.0, math.inf)
    else:
        d = costs(travel.within)
    made = d < math.inf
    each = trips * product.q[s] * product.scale * heaviest
    notes = () if made.all() else _left_out(travel, float(each[~made].sum()), float(each.sum()))
    head_start = np.full(n, math.inf if travel.per_source else 0.0)
    np.minimum.at(head_start, s, d)
    trips[~made] = 0.0
    with np.errstate(over="ignore"):
        trips[made] *= np.exp((head_start[s[made]] - d[made]) / (travel.decay or math.inf))
    if travel.per_source:
        reached = np.bincount(s, trips, n)
        # Without weights of their own, only the table's origins are sources.
        sources = product.q > 0 if travel.sources is not None else np.bincount(s, minlength=n) > 0
        trips, heaviest, notes = _over(trips, reached[s]), 1.0, _stranded(product, sources, reached > 0)
    trips *= product.q[s]
    if not trips.any():
        if travel.within is not None or travel.decay is not None:
            notes = *_out_of_reach(network, travel, float(costs(None).min(initial=math.inf))), *notes
        return Trips(None, notes)
    return as_listed(n, s, t, trips, product.scale * heaviest)._replace(notes=notes)


def _zoned(network: Network, structure: Structure, travel: TripSet, product: Demand, monitor: Monitor) -> Trips:
    """The table stays in its factors, and is surveyed only where some of its trips may not be made."""
    every, twin, given = np.arange(structure.n), twins(network, structure), travel.table
    table = ZoneTable(given.leaving[structure.order], given.between, given.arriving[structure.order])
    itself = every if twin is None else twin
    wanted = table.sent(product.r, itself) * (product.q > 0)
    # Without weights of their own, only the table's origins are sources.
    sources = product.q > 0 if travel.sources is not None else wanted > 0
    if not wanted.any():
        return Trips(None, _stranded(product, sources, wanted > 0) if travel.per_source else ())
    sent = _over(product.q, wanted) if travel.per_source else product.q * (wanted > 0)
    received = product.r * (table.arriving @ ((sent @ table.leaving) @ table.between))
    most, leaving = float(received.max()), sent * wanted
    demand = Zoned(
        q=leaving / leaving.max(),
        r=received / most,
        scale=product.scale * most,
        distances=distances_of(structure, travel.within, monitor),
        limit=limit_of(travel.within),
        decay=travel.decay or math.inf,
        sent=sent,
        head_start=np.zeros(structure.n),
        leaving=Rows.of(table.leaving),
        between=Rows.of(table.between.T),
        arriving=Rows.of(sp.diags_array(_over(product.r, received)) @ table.arriving),
        zones=table.between.shape[0],
        itself=itself,
    )

    def row_sums(demand: Zoned) -> Floats:
        return survey.margins(demand, every, monitor).sent

    all_made = travel.within is None and Paths(structure).join(every, np.roll(every, 1), monitor).all()
    whole = leaving / most
    made = whole if all_made and travel.decay is None else row_sums(demand)
    if travel.per_source:
        if travel.decay is not None and made[wanted > 0].min() < _FAINT:
            nearest = survey.nearest_targets(demand.distances, demand.limit, demand.r, twin, monitor)
            made = row_sums(demand := replace(demand, head_start=np.where(nearest < math.inf, nearest, 0.0)))
        demand = replace(demand, sent=sent * _over(whole, made))
        total, notes = float(whole[made > 0].sum()), _stranded(product, sources, made > 0)
    else:
        routed = whole if all_made else made if travel.decay is None else row_sums(replace(demand, decay=math.inf))
        total, lost = float(made.sum()), float(whole.sum() - routed.sum())
        every_trip = float(whole.sum())
        notes = _left_out(travel, lost * demand.scale, every_trip * demand.scale) if lost > 1e-9 * every_trip else ()
    if total == 0 and (travel.within is not None or travel.decay is not None):
        notes = *_out_of_reach(network, travel, _shortest(demand, monitor)), *notes
    return Trips(demand, notes, total) if total else Trips(None, notes)


def _shortest(demand: Zoned, monitor: Monitor) -> float:
    """The least cost of any of its trips, whatever the reach."""
    n = len(demand.q)
    free = replace(demand, limit=limit_of(None), decay=math.inf, sent=np.sign(demand.q))

    def least(blocks: list[Ends], block: Floats) -> float:
        shortest, by_node = math.inf, block.reshape(n, -1)
        for targets in blocks:
            sources = free.rows(targets.nodes, block)
            going = by_node[sources] > 0
            free.distances.towards(targets.nodes, free.limit, block)
            shortest = by_node[sources][going].min(initial=shortest)
        return shortest

    return min(survey.by_stretch(least, n, sampling.every(np.arange(n), demand.r), monitor))


def as_listed(n: int, s: Ints, t: Ints, trips: Floats, scale: float) -> Trips:
    sent, received = np.bincount(s, trips, n), np.bincount(t, trips, n)
    shares = sp.csc_array((_over(trips, received[t]), (s, t)), shape=(n, n))
    shares.eliminate_zeros()
    most = float(received.max())
    demand = Listed(q=sent / sent.max(), r=received / most, scale=scale * most, shares=shares)
    return Trips(demand, (), float(demand.r.sum()))


def _over(amount: Floats, total: Any) -> Floats:
    return np.asarray(np.divide(amount, total, out=np.zeros(len(amount)), where=total > 0))


def _stranded(product: Demand, sources: Mask, going: Mask) -> tuple[str, ...]:
    count = int(np.count_nonzero(sources & ~going))
    trips = amount_text(float(product.q[sources & ~going].sum()) * product.scale)
    have, unmade = "has" if count == 1 else "have", "1 trip is" if trips == "1" else f"{trips} trips are"
    return (f"{counted(count, 'source')} {have} nowhere to go, so {unmade} not made.",) if count else ()


def _left_out(travel: TripSet, part: float, whole: float) -> tuple[str, ...]:
    why = "no route" if travel.within is None else "no route within reach"
    return (f"Left out for having {why}: {amount_text(part)} of the table's {amount_text(whole)} trips.",)


def _out_of_reach(network: Network, travel: TripSet, shortest: float) -> tuple[str, ...]:
    """An error, unless no reach would help. Under a plan it is a note, as the report has to say what the plan does."""
    if shortest == math.inf:
        return ()
    name, cause = "decay", f"With a decay of {cost_phrase(network, travel.decay or math.inf)} every trip counts 0"
    if travel.within is not None and shortest > limit_of(travel.within):
        name, cause = "within", f"No trip is within {cost_phrase(network, travel.within)}"
    sentence = f"{cause}: the shortest one costs {cost_phrase(network, shortest)}."
    if network.original is None:
        raise NoTrips(f"{sentence} Give a larger value for {name}, in the unit of the costs.")
    return (sentence,)
