"""Graphs that fill in: `python -m benchmarks.graphs [complete] [hubs]` (five minutes, and 6 GB for NumPy)."""

from functools import partial

from benchmarks.measuring import at_most, chosen_parts, race, seconds, show_times
from benchmarks.networks import dense, scale_free
from benchmarks.rivals import numpy_simple
from rspcore import compute


def complete() -> None:
    print("Complete graph, 2,000 nodes")
    network = dense(2000)
    unseen = [network.replace() for _ in range(6)]
    ours = {"simple 1": lambda: compute(network, 1), "simple 1, first call": lambda: compute(unseen.pop(), 1)}
    times = race({"NumPy": numpy_simple(network, 1), **ours}, rounds=5)
    show_times(times)
    at_most("simple ÷ Algorithm 1 in NumPy", times["simple 1"] / times["NumPy"], 1)
    at_most("the same on the first call for a network", times["simple 1, first call"] / times["NumPy"], 1.3)


def hubs() -> None:
    print("Scale-free graph, 10,000 nodes, mean degree 10")
    compute(scale_free(200), 1)  # compiles
    network = scale_free(10_000)
    times = {"NumPy": seconds(numpy_simple(network, 1)), "simple 1, first call": seconds(partial(compute, network, 1))}
    show_times(times)
    at_most("simple ÷ Algorithm 1 in NumPy", times["simple 1, first call"] / times["NumPy"], 1)


if __name__ == "__main__":
    for part in chosen_parts(complete, hubs):
        part()
