"""A plan like for like, against the same plan as a network of its own: `python -m benchmarks.plans` (2 minutes)."""

from functools import partial
from typing import Any

import numpy as np

import rspcore
from benchmarks.measuring import at_most, chosen_parts, race, show_times
from benchmarks.networks import SHARED
from rspcore import Network, Study

_ALIKE, _APART = "like for like", "not like for like"


def _compare(today: Study, beta: float | None, target: float, **plan: Any) -> None:
    """Each run carries the plan out anew, as a user's next edit does. Today's network is ordered already."""

    def effect(like_for_like: bool) -> None:
        today.replace(like_for_like=like_for_like, **plan).effect(beta)

    times = race({_ALIKE: partial(effect, True), _APART: partial(effect, False)}, rounds=3)
    show_times(times)
    at_most(f"{' and '.join(plan)}: {_ALIKE} ÷ not", times[_ALIKE] / times[_APART], target)


def _plans(network: Network, beta: float | None, **travellers: Any) -> None:
    """A new link takes the flows of three networks instead of two, and of four with a closure as well."""
    today = Study(network, **travellers)
    busiest = int(np.argmax(today.scores(beta).links))
    start, end = (network.nodes[each[busiest]] for each in (network.source, network.target))
    assert network.positions is not None
    distances = np.hypot(*(network.positions - network.positions[network.source[busiest]]).T)
    close, add = [(start, end)], [(start, network.nodes[np.argsort(distances)[30]])]
    _compare(today, beta, 1.2, close=close)
    _compare(today, beta, 1.7, add=add)
    _compare(today, beta, 2.2, close=close, add=add)


def paper() -> None:
    _plans(rspcore.load("helsinki"), 0.01)


def walk() -> None:
    _plans(rspcore.load("helsinki", network="walk"), None, preset="walk")


def drive() -> None:
    _plans(rspcore.load(SHARED / "data" / "andorra.osm.pbf", network="drive", directed=True), None, preset="drive")


if __name__ == "__main__":
    for part in chosen_parts(paper, walk, drive):
        print(f"The effect of a plan: {part.__name__}")
        part()
