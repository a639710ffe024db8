"""Names from the counts, for the places of a network whose streets have none."""

from collections.abc import Iterable, Iterator

import numpy as np

from rspcore.counts.counts import Counts
from rspcore.exports.scenes import Leader
from rspcore.network import Network
from rspcore.places.globe import nearest_among, on_sphere
from rspcore.places.layout import layout
from rspcore.results.scores import Result

#: In metres.
_NEAR = 200.0


def by_landmarks(result: Result, leaders: Iterable[Leader], links: bool) -> Iterator[Leader]:
    """Each place once. One that has only ids goes by a named count near it."""
    seen, counts = set(), result.computations[-1].matched
    for leader in leaders:
        if name := _near_a_count(result.network, counts, leader.position, links):
            leader = leader._replace(name=name)
        if leader.name not in seen:
            seen.add(leader.name)
            yield leader


def _near_a_count(network: Network, counts: Counts | None, position: int, links: bool) -> str:
    if counts is None or counts.simulated or not network.geographic or any((*network.link_labels, *network.labels)):
        return ""
    if not (named := [k for k, match in enumerate(counts.used) if any(map(str.isalpha, match.name))]):
        return ""
    ends = [network.source[position], network.target[position]] if links else [position]
    spot = layout(network)[ends].mean(axis=0)
    (metres,), (nearest,) = nearest_among(on_sphere(np.array([spot])), on_sphere(counts.places[named]))
    return f"Near the count at {counts.used[named[nearest]].name}" if metres <= _NEAR else ""
