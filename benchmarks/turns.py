"""All pairs with turns, against the paper's walker: `python -m benchmarks.turns [barnsbury] [sydney]` (2 minutes)."""

import sys
from functools import partial

import rspcore
from benchmarks.measuring import at_most, in_new_process, race, seconds, show_times
from benchmarks.networks import SHARED
from rspcore import Network

_BETA, _TURN_COST = 0.01, 300
_PAPER, _TURNS = "the paper's walker", "the turn walk"
_SYDNEY = f"""
import time, rspcore
from benchmarks.turns import sydney_streets
network = sydney_streets()
rspcore.compute(network, {_BETA}, turn_cost={_TURN_COST}, samples=2)
start = time.perf_counter()
rspcore.compute(network, {_BETA}, turn_cost={_TURN_COST})
print(time.perf_counter() - start)
"""


def sydney_streets() -> Network:
    """Its positions are rounded, so one link in seven has no length."""
    return rspcore.load(SHARED / "data" / "sydney.csv", nodes=SHARED / "data" / "sydney-nodes.csv")


def _compare(times: dict[str, float]) -> None:
    show_times(times)
    at_most(f"{_TURNS} ÷ {_PAPER}", times[_TURNS] / times[_PAPER], 10)


def barnsbury() -> None:
    paper = partial(rspcore.compute, rspcore.load(SHARED / "data" / "barnsbury-streets.gpkg"), _BETA)
    _compare(race({_PAPER: paper, _TURNS: partial(paper, turn_cost=_TURN_COST)}, rounds=5))


def sydney() -> None:
    """Each is timed once, after a small sample has ordered the network and compiled the kernels."""
    paper = partial(rspcore.compute, sydney_streets(), _BETA)
    paper(samples=2)
    (taken,), peak = in_new_process(_SYDNEY)
    _compare({_PAPER: seconds(paper), _TURNS: float(taken)})
    at_most("peak memory of the process with turns, MB", peak, 1500)


def main(names: tuple[str, ...] = ()) -> None:
    for city in (barnsbury, sydney):
        if not names or city.__name__ in names:
            print(f"All pairs at β = {_BETA}, with a turn cost of {_TURN_COST}: {city.__name__.title()}")
            city()


if __name__ == "__main__":
    main(tuple(sys.argv[1:]))
