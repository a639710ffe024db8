"""The trips that pass a place, under a plan and with a fitted model."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np

from rspcore.analysis import CommonTrips, Effect
from rspcore.analysis.via_effect import ViaEffect
from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.measures.demand import NoTrips
from rspcore.measures.via import Passing, passing
from rspcore.messages import mention
from rspcore.network import Network
from rspcore.places.passed import Place, find_place
from rspcore.plans import Planned, carry_out
from rspcore.results.scores import Scores
from rspcore.results.tables import difference
from rspcore.results.via import KINDS, Via
from rspcore.settings import Plan, ViaSettings
from rspcore.study.trip_mix import TripMix
from rspcore.study.walks import Walks, terms_of


def check_via(via: ViaSettings, network: Network, measure: str, *, strict: bool) -> None:
    """Unless `strict`, a name may be that of a link which only another plan adds."""
    if not via.via:
        if via.via_show is not None:
            raise InputError(f"{mention('via_show')} needs a place; name one with {mention('via')}.")
        return
    if measure != "simple":
        raise InputError(
            f"Only the simple measure can be kept to the trips that pass a place; "
            f"use {mention('measure', 'simple')}, or leave out {mention('via')}."
        )
    if not find_place(network, via.via, strict=strict).is_area and _shown(via) in KINDS:
        raise InputError(
            f"Only an area has {KINDS[_shown(via)]}; give {mention('via')} an area, or leave out {mention('via_show')}."
        )


def via_scores(walks: Walks, planned: Planned, via: ViaSettings, mix: TripMix) -> Via:
    """Always exact, whatever sample the walks ask for."""
    if walks.effort.samples is not None:
        walks = replace(walks, effort=replace(walks.effort, samples=None), known={})
    found, shown = _passing(walks, planned, via), _shown(via)
    if mix.predicts(walks.beta, walks.measure):
        today = carry_out(planned.today, Plan())
        found = _in_counts(found, _passing(walks, today, via) if planned.changes else found, walks, mix)
    else:
        found = mix.unpredicted(found)
    nodes = {"starts": found.starts, "ends": found.ends, **found.kind_nodes}.get(shown, found.nodes)
    return replace(found, shown=shown, nodes=nodes, links=found.kind_links.get(shown, found.links))


def via_effect(effect: Effect, walks: Walks, before: Planned, after: Planned) -> ViaEffect:
    """`effect` has the scores of the trips that pass. An area's residents make the trips that start in it."""
    assert isinstance(effect.after, Via)
    residents = residents_trips(effect.after.place, walks, before, after)
    return ViaEffect(**{each.name: getattr(effect, each.name) for each in fields(effect)}, residents=residents)


def residents_trips(
    place: Place, walks: Walks, before: Planned, after: Planned, also: Sequence[Planned] = ()
) -> CommonTrips | None:
    if place.inside.any():
        kinds = [replace(each, sources=each.weights(walks.today)[0] * place.inside) for each in walks.kinds]
        theirs = replace(walks, kinds=kinds, effort=replace(walks.effort, samples=None), known={})
        with suppress(NoTrips):
            return theirs.common_trips(before, after, shared_as=walks, also=also)
    return None


def _passing(walks: Walks, planned: Planned, via: ViaSettings) -> Via:
    """A plan's new links are corrected for by the same share as for all trips."""
    network = planned.network
    place, notes = find_place(network, via.via, strict=False), list[str]()
    found, *correction = (_on(term, walks, place, notes if term is planned else []) for term in terms_of(planned))
    if correction:
        share = walks.share(planned)

        def mended(own: Floats, without: Floats, ghost: Floats) -> Floats:
            return np.maximum(share * without + difference(share * ghost, own), 0.0)

        found = _each(mended, [found, *correction])
    nodes, links = found.nodes.sum(axis=0), found.links.sum(axis=0)
    cost = network.cost if planned.changes is None else network.cost / planned.changes.factor

    def by_kind(rows: Any) -> dict[str, Any]:
        return dict(zip(KINDS, rows, strict=True)) if place.is_area else {}

    return Via(
        network=network,
        measure=walks.measure,
        beta=walks.beta,
        nodes=nodes,
        links=links,
        changes=planned.changes,
        trips=float(found.sums[0]),
        turning=float(found.sums[1]),
        in_trips=len(walks.kinds) == 1 and walks.kinds[0].in_trips,
        notes=tuple(dict.fromkeys(notes)),
        place=place,
        passing=float(found.passing.sum()),
        length=float(links @ cost),
        starts=found.starts,
        ends=found.ends,
        kinds=by_kind(found.passing.tolist()),
        kind_nodes=by_kind(found.nodes),
        kind_links=by_kind(found.links),
    )


def _in_counts(found: Via, today: Via, walks: Walks, mix: TripMix) -> Via:
    """An estimate is no flow. So the modelled trips are scaled until today's equal it on the place.

    A place that has no modelled trips today takes the ratio of the whole network.
    """
    modelled: Scores = today  # On the place, the trips that pass are all that there are.
    links, where = today.place.links, "on the place"
    if not today.passing:
        modelled = walks.scores(carry_out(today.network, Plan()))
        links, where = np.ones(len(links), bool), "on the whole network"
    estimate = mix.predicting(modelled, None)
    assert estimate.prediction is not None
    total = float(modelled.links[links].sum())
    scale = float(estimate.links[links].sum()) / total if total else 0.0
    names = ("nodes", "links", "trips", "turning", "passing", "length", "starts", "ends")
    scaled = {name: scale * getattr(found, name) for name in names}
    for name in ("kinds", "kind_nodes", "kind_links"):
        scaled[name] = {kind: scale * values for kind, values in getattr(found, name).items()}
    note = f"No count has tested who passes: these are the modelled trips, scaled to today's estimate {where}."
    caveats = note, estimate.prediction.trust
    return replace(found, **scaled, counted=estimate.prediction.unit, in_trips=False, caveats=caveats)


def _shown(via: ViaSettings) -> str:
    return (via.via_show or "all").replace("-", "_")


def _on(planned: Planned, walks: Walks, place: Place, notes: list[str]) -> Passing:
    """All kinds of trips on the one network that is travelled, given on the plan's links."""
    parts = []
    for travel in walks.kinds:
        part, said = passing(
            planned.travelled, walks.beta, travel, place.links[planned.link_of], place.inside, walks.effort
        )
        parts.append(part)
        notes += said
    found = _each(lambda *values: np.sum(values, axis=0), parts)
    links = [np.bincount(planned.link_of, row, planned.network.n_links) for row in found.links]
    return found._replace(links=np.array(links, np.float64))


def _each(combine: Callable[..., Floats], parts: Sequence[Passing]) -> Passing:
    return Passing(*(combine(*values) for values in zip(*parts, strict=True)))
