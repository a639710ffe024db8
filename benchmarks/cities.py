"""Exact scores of whole cities: `python -m benchmarks.cities [PART ...]`.

The parts are philadelphia (3 minutes), harder_net (4), sydney (13) and sydney_net (8).
"""

import math
from functools import partial

import numpy as np

from benchmarks.measuring import at_least, at_most, chosen_parts, in_new_process, one_thread, race, seconds, show_times
from benchmarks.networks import SHARED, one_way_copy, real
from benchmarks.rivals import igraph_betweenness, networkit_betweenness
from rspcore import Network, compute

_PRELUDE = "import rspcore, time; from benchmarks.networks import real; network = real('sydney')\n"
_WHOLE_NET = """
start = time.perf_counter()
rspcore.compute(network, 0.001, measure="net")
print(time.perf_counter() - start)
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


def _compile_net() -> None:
    for beta in (0, 0.001, 1, math.inf):
        compute(real("manhattan"), beta, measure="net")


def _time_net(network: Network, beta: float, kind: str = "") -> float:
    taken = seconds(partial(compute, network, beta, measure="net"))
    show_times({f"net {beta:g}{kind}": taken})
    return taken


def _net_limits(network: Network, middle: float) -> None:
    for limit in (0, math.inf):
        at_most(f"net at β = {limit} ÷ at β = 0.001", _time_net(network, limit) / middle, 3)


def philadelphia() -> None:
    network = real("philadelphia")
    igraph = _simple("philadelphia", network)
    _compile_net()
    net = _time_net(network, 0.001)
    at_most("net at β = 0.001 ÷ igraph", net / igraph, 0.8)
    _net_limits(network, net)


def harder_net() -> None:
    """Philadelphia with one-way streets, and at values of β that need wide exponents."""
    network = real("philadelphia")
    _compile_net()
    usual = _time_net(network, 0.001)
    directed = _time_net(one_way_copy(network), 0.001, ", a fifth of the streets one-way")
    at_most("directed ÷ undirected", directed / usual, 3)
    for beta in (0.01, 1):
        at_most(f"net at β = {beta} ÷ at β = 0.001", _time_net(network, beta) / usual, 3)


def sydney() -> None:
    _simple("sydney", real("sydney"))
    _, peak = in_new_process(_PRELUDE + "for beta in (0, 1e-4, 1e-2, float('inf')): rspcore.compute(network, beta)")
    at_most("peak memory of a process that runs simple at four β, MB", peak, 600)


def sydney_net() -> None:
    _compile_net()
    (taken,), peak = in_new_process(_PRELUDE + _WHOLE_NET)
    show_times({"net 0.001": float(taken)})
    at_most("peak memory of that process, MB", peak, 4000)
    _net_limits(real("sydney"), float(taken))


def main() -> None:
    for part in chosen_parts(philadelphia, harder_net, sydney, sydney_net):
        print(part.__name__.replace("_", " ").capitalize())
        part()


if __name__ == "__main__":
    main()
