"""A fitted model under a plan: today's estimate, plus the change in the modelled trips, scaled to the estimate.

An estimate is no flow, as it does not balance at junctions, so it cannot be computed again for another network. What a
plan adds or makes cheaper comes first, and then what it closes or makes dearer, whose people must all be accounted for.
"""

import math
from dataclasses import replace

import numpy as np

from rspcore import analysis
from rspcore.arrays import Floats
from rspcore.measures import TripSet, compute
from rspcore.plans import Changes, Planned
from rspcore.plans.stretches import stretches
from rspcore.results.change import Carried
from rspcore.results.scores import Scores
from rspcore.results.tables import difference
from rspcore.study.walks import Walks

#: Less than this part of the largest modelled flow is too near to rounding to be scaled up.
_FAINT = 1e-9


def pivoted(estimate: Scores, walks: Walks, planned: Planned, alike: Planned) -> Scores:
    """`estimate` is of today's network, and `alike` is the plan like for like, which `planned` need not be."""
    assert planned.changes is not None
    today, closed = planned.unchanged, planned.changes.closed
    estimate, eased = analysis.on_plan(estimate, today), alike.eased or alike
    moving = _Moving(estimate)
    was, now = walks.travelled(today), walks.scores(eased)
    moving.follow(was, now, moving.scale(was, np.maximum(was.links - now.links, 0.0)))
    cut_off = 0.0 if eased is alike else _hinder(moving, walks, eased, alike)
    last = walks.travelled(planned)
    if planned is not alike:
        was = walks.travelled(alike)
        moving.follow(was, last, moving.scale(was, np.abs(last.links - was.links)))

    links = np.maximum(moving.links, 0.0) * ~closed
    shortfall = np.abs(links - moving.links)
    short = shortfall[shortfall > _FAINT * links.max(initial=0.0)].tolist()
    carried = Carried(cut_off, math.fsum(short), max(short, default=0.0), len(short))
    if not last.exact:
        # Today's estimate may owe nothing to the sample, but the change does.
        assert estimate.node_stderr is not None
        assert estimate.link_stderr is not None
        stderr = (estimate.link_stderr + moving.stderr) * ~closed
        on_nodes = estimate.node_stderr + _leaving(estimate, moving.stderr)
        estimate = replace(estimate, samples=last.samples, seed=last.seed, node_stderr=on_nodes, link_stderr=stderr)
    return replace(
        estimate,
        nodes=_nodes(estimate, links),
        links=links,
        trips=last.trips,
        turning=last.turning,
        carried=carried,
        notes=tuple(dict.fromkeys((*estimate.notes, *last.notes, *carried.sentences(estimate.unit)))),
    )


class _Moving:
    """The estimate by link, as the plan moves it, and the rough error that a sample adds in that."""

    def __init__(self, estimate: Scores) -> None:
        self.links = estimate.links.copy()
        self.stderr = np.zeros(len(self.links))

    def scale(self, modelled: Scores, weights: Floats) -> float:
        """The estimate over the modelled flow on the links that have weight, or else on all."""
        if not weights @ modelled.links > _FAINT * (modelled.links @ modelled.links):
            weights = modelled.links
        total = float(weights @ modelled.links)
        return float(weights @ np.maximum(self.links, 0.0)) / total if total else 1.0

    def follow(self, was: Scores, now: Scores, scale: float) -> None:
        self.links += scale * difference(was.links, now.links)
        if was.link_stderr is not None and now.link_stderr is not None:
            self.stderr += scale * np.abs(now.link_stderr - was.link_stderr)


def _hinder(moving: _Moving, walks: Walks, eased: Planned, alike: Planned) -> float:
    """Move the people off what is closed or dearer, and return how many are cut off.

    The modelled trips are scaled as far as the estimate allows on every such link. The people who are left over go
    round, from one end of their stretch to the other.
    """
    assert alike.changes is not None
    was, now, people = walks.travelled(eased), walks.travelled(alike), np.maximum(moving.links, 0.0)
    modelled = was.links > _FAINT * was.links.max(initial=0.0)
    kept = np.divide(now.links, was.links, out=np.ones(len(people)), where=modelled)
    guess = _deterred(alike.changes, alike.network.cost, walks.beta)
    leaving = np.where(modelled & ~alike.changes.closed, np.clip(1 - kept, 0, 1) * (guess > 0), guess)
    telling = modelled & (leaving > 0)
    scale = float(np.min(people[telling] / was.links[telling])) if telling.any() else moving.scale(was, was.links)
    moving.follow(was, now, scale)
    cut_off = -scale * float(difference(np.array([was.trips]), np.array([now.trips]))[0])

    left_over = np.maximum(difference(scale * was.links, people), 0.0) * leaving
    table, vacated = stretches(alike.network, alike.changes.one_way, left_over, moving.links)
    if table.nnz:
        trips, exactly = TripSet(table=table, turn_cost=walks.kinds[0].turn_cost), replace(walks.effort, samples=None)
        detours = analysis.on_plan(compute(alike.travelled, walks.beta, "simple", trips, exactly), alike)
        moving.links += detours.links - vacated
        cut_off += float(difference(np.array([detours.trips]), np.array([table.sum()]))[0])
    return max(cut_off, 0.0)


def _deterred(changes: Changes, cost: Floats, beta: float) -> Floats:
    """The part of each link's people that would leave it if there were plenty of other ways."""
    extra = cost * (1 - 1 / np.maximum(changes.factor, 1))
    staying = np.exp(np.multiply(-beta, extra, out=np.zeros(len(cost)), where=extra > 0))
    return np.asarray(1 - staying * ~changes.closed / np.where(changes.one_way, 2, 1))


def _nodes(estimate: Scores, links: Floats) -> Floats:
    """A node gains what leaves it. One that has lost all its links' people has none."""
    was, now = _leaving(estimate, estimate.links), _leaving(estimate, links)
    return np.where(now > 0, np.maximum(estimate.nodes + difference(was, now), 0.0), 0.0)


def _leaving(scores: Scores, links: Floats) -> Floats:
    network = scores.network
    ends = [network.source] if network.directed else [network.source, network.target]
    return np.asarray(np.mean([np.bincount(end, links, network.n_nodes) for end in ends], axis=0))
