"""Putting scores on the links that a map shows, so that they can be set beside one another."""

from collections import defaultdict
from dataclasses import replace
from typing import TypeVar

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.plans import Changes, Planned
from rspcore.plans.adding import with_links_of
from rspcore.results.scores import Scores
from rspcore.results.via import Via
from rspcore.settings import MEASURES

S = TypeVar("S", bound=Scores)


def on_plan(scores: S, planned: Planned) -> S:
    """Scores of `planned.travelled` as scores of `planned.network`."""
    if planned.changes is None:
        return scores
    return _moved(scores, planned.network, planned.link_of, planned.changes)


def on_common_links(a: Scores, b: Scores) -> tuple[Scores, Scores]:
    """Both on one network: `a`'s, followed by the links that only `b`'s plan adds."""
    one, other = a.network, b.network
    if one is other:
        return a, b
    shared, others_shared = (len(s.links) - (int(s.changes.added.sum()) if s.changes else 0) for s in (a, b))
    if not (
        one.nodes == other.nodes
        and np.array_equal(one.source[:shared], other.source[:others_shared])
        and np.array_equal(one.target[:shared], other.target[:others_shared])
    ):
        raise InputError("These results are for different networks; compute both on the same one.")
    added: defaultdict[object, list[int]] = defaultdict(list)
    for k in range(shared, one.n_links):
        added[_ends(one, k)].append(k)
    where = np.arange(other.n_links)
    for k in range(shared, other.n_links):
        where[k] = twins.pop(0) if (twins := added[_ends(other, k)]) else -1
    extra = np.flatnonzero(where < 0)
    where[extra] = one.n_links + np.arange(len(extra))
    network = with_links_of(one, other.taking_links(extra))

    def widened(scores: Scores, where: Ints) -> Scores:
        return _moved(scores, network, where, scores.changes and scores.changes.moved(where, network.n_links))

    return widened(a, np.arange(one.n_links)), widened(b, where)


def _ends(network: Network, link: int) -> object:
    ends = network.source[link], network.target[link]
    return ends if network.directed else frozenset(ends)


def _moved(scores: S, network: Network, where: Ints, changes: Changes | None) -> S:
    def gathered(values: Floats) -> Floats:
        result = np.zeros(network.n_links)
        (np.add if MEASURES[scores.measure].adds_directions else np.maximum).at(result, where, values)
        return result

    stderr = None if scores.link_stderr is None else gathered(scores.link_stderr)
    moved = replace(scores, network=network, links=gathered(scores.links), link_stderr=stderr, changes=changes)
    if isinstance(moved, Via):
        by_kind = {kind: gathered(values) for kind, values in moved.kind_links.items()}
        moved = replace(
            moved,
            kind_links=by_kind,
            place=moved.place._replace(links=gathered(moved.place.links.astype(np.float64)) > 0),
        )
    return replace(moved, prediction=scores.prediction and scores.prediction.without_counts())
