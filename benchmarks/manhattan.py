"""The paper's own network: `python -m benchmarks.manhattan` (a minute)."""

from functools import partial

from benchmarks.measuring import at_least, at_most, race, show_times
from benchmarks.networks import real
from benchmarks.rivals import igraph_betweenness, numpy_simple
from rspcore import compute


def main() -> None:
    network = real("manhattan")
    print("Manhattan")
    tasks = {"NumPy": numpy_simple(network, 0.001), "igraph": igraph_betweenness(network)}
    for measure in ("simple", "net"):
        tasks |= {f"{measure} {beta}": partial(compute, network, beta, measure=measure) for beta in (0.001, 1)}
    times = race(tasks, rounds=9)
    show_times(times)
    at_least("Algorithm 1 in NumPy ÷ simple at β = 0.001", times["NumPy"] / times["simple 0.001"], 25)
    at_least("igraph ÷ simple at β = 0.001", times["igraph"] / times["simple 0.001"], 15)
    at_most("simple at β = 1 ÷ at β = 0.001", times["simple 1"] / times["simple 0.001"], 2.5)
    at_most("net at β = 0.001 ÷ Algorithm 1 in NumPy", times["net 0.001"] / times["NumPy"], 1.25)
    at_most("net at β = 1 ÷ at β = 0.001", times["net 1"] / times["net 0.001"], 4)


if __name__ == "__main__":
    main()
