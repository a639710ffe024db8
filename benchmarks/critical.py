"""The harm of closures: `python -m benchmarks.critical [manhattan] [sydney] [safety]`. Only the first two are timed."""

import math
import time
from typing import Any

import rspcore
from benchmarks.measuring import at_least, at_most, chosen_parts, show_times
from benchmarks.networks import real, shared_file
from rspcore import Study
from rspcore.analysis import Critical
from rspcore.analysis.critical import Entry

_TOP = 20


def _timed(study: Study, beta: float | None, **question: Any) -> tuple[Critical, float]:
    start = time.perf_counter()
    return study.critical(beta, **question), time.perf_counter() - start


def _found(screened: Critical, whole: Critical) -> int:
    """How many of the leaders do as much harm as the true last one."""
    least = whole.entries[_TOP - 1].extra_cost
    return sum(entry.extra_cost >= least - 1e-9 * abs(least) for entry in screened.leaders)


def _off_its_plan(study: Study, beta: float | None, entry: Entry) -> float:
    effect = study.replace(close=entry.plan, like_for_like=True).effect(beta)
    assert effect.mean_cost_after is not None
    assert effect.mean_cost_before is not None
    extra = (effect.mean_cost_after - effect.mean_cost_before) * (effect.pairs - effect.pairs_cut)
    return abs(entry.extra_cost / extra - 1)


def manhattan() -> None:
    """Brute force is one like-for-like plan a link, all set against one computation of today."""
    study = Study(real("manhattan"))
    study.critical(0.03, top=1)
    (found, quick), (whole, slow) = _timed(study, 0.03), _timed(study, 0.03, exact=True)
    print(" ", *found.notes)
    show_times({"the top 20 at β = 0.03": quick, "brute force": slow})
    at_least("leaders that are in the true top 20", _found(found, whole), _TOP)
    at_least("brute force ÷ the top 20", slow / quick, 20)
    at_most("the first, relative to its plan's report", _off_its_plan(study, 0.03, found.entries[0]), 1e-9)


def sydney() -> None:
    Study(rspcore.load("helsinki", network="drive"), preset="walk").critical(streets=True)
    study = Study(rspcore.load(shared_file("sydney.csv"), nodes=shared_file("sydney-nodes.csv")), preset="walk")
    found, taken = _timed(study, None)
    print(" ", *found.notes)
    show_times({"the top 20 for pedestrians": taken})
    at_most("minutes", taken / 60, 5)
    off = max(_off_its_plan(study, None, found.entries[k]) for k in (0, _TOP - 1))
    at_most("the first and the last, relative to their plans' reports", off, 1e-9)


def safety() -> None:
    """The screen against brute force on Monaco, where it has less to go on."""
    both_ways, one_way = (
        rspcore.load(shared_file("monaco.osm.gz"), network="drive", directed=directed) for directed in (False, True)
    )
    cases: dict[str, tuple[Study, tuple[float | None, ...]]] = {
        "the paper's walker": (Study(both_ways), (math.inf, 0.03, 0.01, 0.003, 0.001, 0.0)),
        "corners of 300 m": (Study(both_ways, turn_cost=300), (0.01, 0.001)),
        "drivers, one-way": (Study(one_way, preset="drive"), (None,)),
    }
    print("  travellers, β, mean detour, links computed, leaders in the true top 20, whether it warned")
    for who, (study, betas) in cases.items():
        for beta in betas:
            found, whole = study.critical(beta), study.critical(beta, exact=True)
            computed, warned = sum(each.exact for each in found.entries), "poor guide" in " ".join(found.notes)
            figures = (
                f"{found.scores.beta:>7.2g}{study.totals(beta).detour:>9.0%}{computed:>5}{_found(found, whole):>4}"
            )
            print(f"  {who:<20}{figures}  {warned}", flush=True)


if __name__ == "__main__":
    for part in chosen_parts(manhattan, sydney, safety):
        print(f"The harm of closures: {part.__name__}")
        part()
