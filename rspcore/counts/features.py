"""The modelled flows that an estimate learns from. None of them depends on any count."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from rspcore.arrays import Floats
from rspcore.counts.attributes import chosen_columns
from rspcore.counts.candidate_trips import CandidateTrips, scale_of
from rspcore.counts.counts import Counts
from rspcore.counts.link_facts import LinkFacts
from rspcore.counts.model import Walk
from rspcore.engine.cores import thread_count
from rspcore.measures import TripSet, compute, useful_samples
from rspcore.measures.demand import NoTrips
from rspcore.network import Network
from rspcore.settings import Effort

_REACHES, _DECAY = (400.0, 1000.0, 3000.0), 5000.0
# The logarithm of a flow hardly feels the error of a sample of this size.
_SAMPLES = 1024


def link_facts(
    network: Network, kinds: CandidateTrips, walk: Walk, wanted: Sequence[str], counts: Counts | None, effort: Effort
) -> LinkFacts:
    """The main flow has the walk's own reach. `wanted` names attributes, and `counts` serve to refuse their copies."""
    attributes, metres = chosen_columns(network, wanted, counts), scale_of(network)
    everyday = replace(kinds.everyday, turn_cost=walk.turn_cost, decay=None)
    local = [reach / metres for reach in _REACHES]
    far = replace(everyday, decay=kinds.everyday.decay or _DECAY / metres)
    if walk.within == math.inf:
        travels = [[far], *([replace(everyday, within=reach)] for reach in local)]
    else:
        others = sorted(local, key=lambda reach: abs(math.log(reach / walk.within)))[1:]
        travels = [*([replace(everyday, within=reach)] for reach in (walk.within, *others)), [far]]
    for name in kinds.names[2:]:
        sizes = kinds.gateways[kinds.gateway_nodes] if kinds.gateways is not None and name == "gateways" else [1.0]
        travels.append(kinds.travels(walk, {name: tuple(sizes)}))

    def flow(travel: TripSet) -> Floats:
        samples = useful_samples(network, walk.beta, "simple", travel, min(effort.samples or _SAMPLES, _SAMPLES))
        try:
            return compute(network, walk.beta, "simple", travel, replace(effort, samples=samples, progress=None)).links
        except NoTrips:
            return np.zeros(network.n_links)

    with ThreadPoolExecutor(min(2, thread_count())) as pool:
        flows = list(pool.map(lambda each: np.sum([flow(travel) for travel in each], axis=0), travels))
    return LinkFacts(network, flows, attributes)
