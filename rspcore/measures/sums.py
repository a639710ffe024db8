"""Sums over all trips, remembered for as long as the network lives."""

import threading
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.engine.graphs.structure import Structure
from rspcore.measures.request import Flows, Request


class Sums(NamedTuple):
    pairs: float
    length: float
    cost: float  #: with turn costs
    log_likelihood: float


_REMEMBERED = 256
_sums: WeakKeyDictionary[Structure, dict[tuple[Any, ...], Sums]] = WeakKeyDictionary()
_lock = threading.Lock()


def remember_sums(request: Request, flows: Flows, pairs: float, log_likelihood: float | None) -> None:
    structure = request.structure
    edge, share = request.link_parts(structure.link_edges, flows)
    length = float(np.sum(flows.edges[edge] * share * request.network.cost))
    sums = Sums(pairs, length, length + flows.turning, log_likelihood or 0.0)
    with _lock:
        known = _sums.setdefault(structure, {})
        known[_key(request, log_likelihood is not None)] = sums
        if len(known) > _REMEMBERED:
            del known[next(iter(known))]


def recall_sums(request: Request, entropy: bool) -> Sums | None:
    return _sums.get(request.structure, {}).get(_key(request, entropy))


def _key(request: Request, entropy: bool) -> tuple[Any, ...]:
    sample = (request.samples, request.seed) if request.is_sampled(request.r) else None
    return request.beta, entropy, request.travel.digest, sample
