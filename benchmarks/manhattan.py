"""The paper's own network: `python -m benchmarks.manhattan` (a minute)."""

from functools import partial

import networkx as nx

from benchmarks.measuring import at_least, at_most, race, show_times
from benchmarks.networks import real
from benchmarks.rivals import igraph_betweenness, numpy_simple
from rspcore import compute, simple_betweenness


def main() -> None:
    network = real("manhattan")
    print("Manhattan")
    tasks = {"NumPy": numpy_simple(network, 0.001), "igraph": igraph_betweenness(network)}
    for measure in ("simple", "net"):
        tasks |= {f"{measure} {beta}": partial(compute, network, beta, measure=measure) for beta in (0.001, 1)}
    graph = nx.empty_graph(network.n_nodes)
    links = zip(network.source.tolist(), network.target.tolist(), network.cost.tolist(), strict=True)
    graph.add_weighted_edges_from(links, "length")
    tasks["simple 0.001 from networkx"] = partial(simple_betweenness, graph, 0.001, cost="length")
    times = race(tasks, rounds=9)
    show_times(times)
    at_least("Algorithm 1 in NumPy ÷ simple at β = 0.001", times["NumPy"] / times["simple 0.001"], 25)
    at_least("the same from a networkx graph", times["NumPy"] / times["simple 0.001 from networkx"], 25)
    at_least("igraph ÷ simple at β = 0.001", times["igraph"] / times["simple 0.001"], 15)
    at_most("simple at β = 1 ÷ at β = 0.001", times["simple 1"] / times["simple 0.001"], 2.5)
    at_most("net at β = 0.001 ÷ Algorithm 1 in NumPy", times["net 0.001"] / times["NumPy"], 0.35)
    at_most("net at β = 1 ÷ at β = 0.001", times["net 1"] / times["net 0.001"], 4)


if __name__ == "__main__":
    main()
