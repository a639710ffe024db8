"""Closeness against simple: `python -m benchmarks.closeness [paper] [walk] [drive] [complete]` (3 minutes)."""

import math
from functools import partial

import rspcore
from benchmarks.measuring import at_most, chosen_parts, race, show_times
from benchmarks.networks import SHARED, dense
from benchmarks.turns import sydney_streets
from rspcore import Study

_TARGET = 2.0


def _compare(what: str, study: Study, beta: float | None = None) -> None:
    tasks = {measure: partial(study.replace(measure=measure).scores, beta) for measure in ("simple", "closeness")}
    times = race(tasks, rounds=3)
    show_times(times)
    at_most(f"{what}: closeness ÷ simple", times["closeness"] / times["simple"], _TARGET)


def paper() -> None:
    helsinki = Study(rspcore.load("helsinki"))
    for beta in (0.0, 0.01, 5.0, math.inf):
        _compare(f"Helsinki at β = {beta:g}", helsinki, beta)
    sydney = Study(sydney_streets())
    _compare("Sydney at β = 0.001", sydney, 0.001)
    _compare("Sydney within 2 km at β = 0.01", sydney.replace(within=2000), 0.01)


def walk() -> None:
    _compare("Helsinki", Study(rspcore.load("helsinki", network="walk"), preset="walk"))


def drive() -> None:
    andorra = rspcore.load(SHARED / "data" / "andorra.osm.pbf", network="drive", directed=True)
    _compare("Andorra", Study(andorra, preset="drive"))


def complete() -> None:
    _compare("1,000 nodes", Study(dense(1000)), 1.0)


if __name__ == "__main__":
    for part in chosen_parts(paper, walk, drive, complete):
        print(f"Closeness: {part.__name__}")
        part()
