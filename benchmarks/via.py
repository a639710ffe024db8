"""The trips that pass a place, against all trips: `python -m benchmarks.via` (6 minutes)."""

from functools import partial
from itertools import cycle
from typing import Any

import numpy as np

import rspcore
from benchmarks.measuring import at_most, chosen_parts, race, show_times
from benchmarks.networks import SHARED
from rspcore import Network, Study
from rspcore.places.finding import link_text

_TARGET = 2.5


def _places(network: Network, beta: float | None, **travellers: Any) -> None:
    """Each run asks about another place than the last, as a user's next click does. The network is ordered already."""
    study = Study(network, **travellers)
    busiest = np.argsort(-study.scores(beta).links)[:2].tolist()
    assert network.positions is not None
    boxes = (np.quantile(network.positions, [0.35, far], axis=0).ravel() for far in (0.65, 0.66))
    places = {
        "a busy link": cycle([link_text(network, link) for link in busiest]),
        "an area in the middle": cycle([",".join(map(str, box)) for box in boxes]),
    }

    def via(name: str) -> None:
        study.replace(via=next(places[name])).scores(beta)

    times = race({"all trips": partial(study.scores, beta), **{name: partial(via, name) for name in places}}, rounds=3)
    show_times(times)
    for name in places:
        at_most(f"{name} ÷ all trips", times[name] / times["all trips"], _TARGET)


def paper() -> None:
    _places(rspcore.load("helsinki"), 0.01)


def sydney() -> None:
    network = rspcore.load(SHARED / "data" / "sydney.csv", nodes=SHARED / "data" / "sydney-nodes.csv")
    _places(network, 0.001)
    _places(network, 0.01, within=2000)


def turns() -> None:
    _places(rspcore.load("helsinki"), 0.01, turn_cost=50)


def walk() -> None:
    _places(rspcore.load("helsinki", network="walk"), None, preset="walk")


def drive() -> None:
    _places(rspcore.load(SHARED / "data" / "andorra.osm.pbf", network="drive", directed=True), None, preset="drive")


if __name__ == "__main__":
    for part in chosen_parts(paper, sydney, turns, walk, drive):
        print(f"The trips that pass a place: {part.__name__}")
        part()
