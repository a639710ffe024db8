"""Rough figures for closing each link or street, from three solves, which say where exact ones are worth having."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rspcore.analysis.critical import Entry
from rspcore.analysis.ways_round import WaysRound
from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.trips import survey
from rspcore.measures.request import Request
from rspcore.plans import Planned
from rspcore.results.scores import Scores
from rspcore.results.tables import best_first
from rspcore.study.walks import Walks

#: Going round a block turns about this many more right angles.
_CORNERS = 2
#: So many of the highest bounds on the trips cut off are worth a search of the whole network each.
_TIGHTENED = 2000


class Screen(NamedTuple):
    """By group of links: a guess at the extra cost, and the most trips that it can cut off, which may be `certain`."""

    extra_cost: Floats
    cut_off: Floats
    certain: Mask


def screened(entries: Sequence[Entry], walks: Walks, planned: Planned, flows: Scores) -> Screen:
    """A closure costs its flow times the way round, less what those who wandered over it no longer waste."""
    groups, ways, monitor = [entry.links for entry in entries], WaysRound(planned), walks.effort.monitor
    detour, severed = np.zeros(planned.network.n_links), np.zeros(planned.network.n_links, bool)
    for k, group in enumerate(groups):
        if not k % 64:
            monitor.step("Finding the ways round", k / len(groups))
        closed = frozenset(group.tolist())
        for link in closed:
            detour[link] = alone = ways.extra(link, (link,))
            severed[link] = math.isinf(ways.extra(link, closed) if len(closed) > 1 and alone < math.inf else alone)
    moved = np.where(np.isfinite(detour), flows.links, 0.0)
    for link in np.flatnonzero(np.isinf(detour)).tolist():
        monitor.check()
        detour[link], moved[link] = ways.of_stretch(link, flows.links) if planned.travelled.directed else (0.0, 0.0)
    detour = np.maximum(detour, 0.0) + _CORNERS * (walks.kinds[0].turn_cost or 0.0)
    by_link = moved * detour + _slope(walks, planned, flows) * (moved > 0)
    extra = np.array([_together(by_link[group]) for group in groups])
    return Screen(extra, *_cut_off(groups, severed, walks, planned))


def _together(figures: Floats) -> float:
    """Those who follow a street leave it once, and those who use different parts of it each do."""
    return float(figures.max() + figures.sum()) / 2


def _slope(walks: Walks, planned: Planned, flows: Scores) -> Floats:
    """How each flow grows with β, which is what its routes cost less than the others of the same trips."""
    mean = (float(flows.links @ flows.network.cost) + flows.turning) / flows.trips
    # From there on, the step would be lost in the rounding of β × cost.
    if not 0 < mean < math.inf or walks.beta * mean > 1e6:
        return np.zeros(len(flows.links))
    step = 1e-2 / mean
    return (replace(walks, beta=walks.beta + step, known={}).scores(planned).links - flows.links) / step


def _cut_off(groups: Sequence[Ints], severed: Mask, walks: Walks, planned: Planned) -> tuple[Floats, Mask]:
    """A trip that is cut off passed a link with no way round, by its shortest route as by every other."""
    network, most = planned.travelled, np.zeros(len(groups))
    if severed.any():
        kinds = [replace(each, turn_cost=None) for each in walks.kinds]
        direct = replace(walks, kinds=kinds, beta=math.inf, known={}).travelled(planned).links * severed
        most = np.array([direct[group].sum() for group in groups])
    # Every trip over a bridge needs it, and crosses once unless that is free.
    plain = not (network.directed or len(network.no_through))
    dear = planned.network.cost > 1e-9 * planned.network.cost.sum()
    certain = np.array([not severed[group].any() or (plain and len(group) == 1 and dear[group[0]]) for group in groups])
    # Elsewhere most of those trips may only be passing through, and have another way.
    loose = [k for k in best_first(most).tolist() if not certain[k]][:_TIGHTENED]
    if loose and not len(network.no_through):
        ends = _trip_ends(walks, planned)
        for k in loose:
            walks.effort.monitor.check()
            most[k] = min(most[k], float(ends @ _apart(planned, groups[k])))
    return most, certain & (not walks.kinds[0].meets_bans(network))


def _trip_ends(walks: Walks, planned: Planned) -> Floats:
    """The trips that start or end at each node."""
    ends = np.zeros(planned.network.n_nodes)
    for request in (Request(planned.travelled, 0.0, each, walks.effort) for each in walks.kinds):
        if not request.empty:
            margins = survey.margins(request.demand, np.arange(len(ends)), request.monitor)
            ends += (margins.sent + margins.received)[request.structure.position] * request.scale
    return ends


def _apart(planned: Planned, closed: Ints) -> Mask:
    """The nodes outside the largest part in which all still reach one another."""
    network, kept = planned.travelled, ~np.isin(planned.link_of, closed)
    graph = coo_array((np.ones(kept.sum()), (network.source[kept], network.target[kept])), (network.n_nodes,) * 2)
    part = connected_components(graph, network.directed, "strong")[1]
    return np.asarray(part != np.bincount(part).argmax())
