"""Exact scores of whole cities: `python -m benchmarks.cities [philadelphia] [sydney]` (20 minutes)."""

import math
import sys
from functools import partial

import numpy as np

from benchmarks.measuring import at_least, at_most, in_new_process, one_thread, race, seconds, show_times
from benchmarks.networks import SHARED, real
from benchmarks.rivals import igraph_betweenness, networkit_betweenness
from rspcore import Network, compute

_PRELUDE = "import rspcore, threading, time; from benchmarks.networks import real; network = real('sydney')\n"
_PARTIAL_NET = """
cancel, done, start = threading.Event(), [], time.perf_counter()
threading.Timer(40, cancel.set).start()
try:
    rspcore.compute(network, 0.001, measure="net", cancel=cancel, progress=lambda stage, part: done.append(part))
except rspcore.Cancelled:
    pass
print(done[-1], time.perf_counter() - start)
"""


def _on_one_thread(network: Network) -> None:
    with one_thread():
        compute(network, 0.001)


def _simple(name: str, network: Network) -> float:
    """Returns igraph's time."""
    tasks = {f"simple {beta:g}": partial(compute, network, beta) for beta in (0, 1e-4, 1e-3, 1e-2, math.inf)}
    times = race({**tasks, "simple 0.001, one thread": partial(_on_one_thread, network)}, rounds=3)
    times["igraph"], times["NetworKit"] = seconds(igraph_betweenness(network)), seconds(networkit_betweenness(network))
    show_times(times)
    reference = np.loadtxt(SHARED / "reference" / f"{name}.csv", delimiter=",", skiprows=1)
    reference = reference[np.array(network.nodes, dtype=int)]
    errors = [np.abs(compute(network, beta).nodes / reference[:, k] - 1).max() for k, beta in ((1, 1e-3), (2, 1e-2))]
    at_most("largest relative difference from the reference", max(errors), 1e-8)
    rival = min(times["igraph"], times["NetworKit"])
    at_least("the faster of igraph and NetworKit ÷ simple at β = 0.0001", rival / times["simple 0.0001"], 20)
    at_least("the faster of igraph and NetworKit ÷ simple at β = 0.01", rival / times["simple 0.01"], 10)
    at_least("one thread ÷ all threads", times["simple 0.001, one thread"] / times["simple 0.001"], 1.7)
    for limit in ("0", "inf"):
        at_most(f"simple at β = {limit} ÷ at β = 0.001", times[f"simple {limit}"] / times["simple 0.001"], 3)
    return times["igraph"]


def _net(network: Network, middle: float) -> None:
    for limit in (0, math.inf):
        taken = seconds(partial(compute, network, limit, measure="net"))
        show_times({f"net {limit}": taken})
        at_most(f"net at β = {limit} ÷ at β = 0.001", taken / middle, 3)


def philadelphia() -> None:
    network = real("philadelphia")
    igraph = _simple("philadelphia", network)
    compute(real("manhattan"), 0.001, measure="net")  # compiles
    net = seconds(partial(compute, network, 0.001, measure="net"))
    show_times({"net 0.001": net})
    at_most("net at β = 0.001 ÷ igraph", net / igraph, 10)
    _net(network, net)


def sydney() -> None:
    network = real("sydney")
    _simple("sydney", network)
    _, peak = in_new_process(_PRELUDE + "for beta in (0, 1e-4, 1e-2, float('inf')): rspcore.compute(network, beta)")
    at_most("peak memory of a process that runs simple at four β, MB", peak, 600)
    (done, taken), peak = in_new_process(_PRELUDE + _PARTIAL_NET)
    net = float(taken) / float(done)
    show_times({f"net 0.001, extrapolated from the first {float(done):.0%}": net})
    at_most("peak memory of that process, MB", peak, 4000)
    _net(network, net)


def main(names: tuple[str, ...] = ()) -> None:
    for city in (philadelphia, sydney):
        if not names or city.__name__ in names:
            print(city.__name__.title())
            city()


if __name__ == "__main__":
    main(tuple(sys.argv[1:]))
