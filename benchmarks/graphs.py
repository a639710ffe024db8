"""Graphs that fill in: `python -m benchmarks.graphs` (five minutes, and 6 GB for NumPy)."""

from functools import partial

from benchmarks.measuring import at_most, race, seconds, show_times
from benchmarks.networks import dense, scale_free
from benchmarks.rivals import numpy_simple
from rspcore import compute


def main() -> None:
    print("Complete graph, 2,000 nodes")
    network = dense(2000)
    first = seconds(partial(compute, network, 1))
    times = race({"NumPy": numpy_simple(network, 1), "simple 1": partial(compute, network, 1)}, rounds=5)
    show_times({**times, "simple 1, first call on this network": first})
    at_most("simple ÷ Algorithm 1 in NumPy", times["simple 1"] / times["NumPy"], 1)

    print("Scale-free graph, 10,000 nodes, mean degree 10")
    compute(scale_free(200), 1)  # compiles
    network = scale_free(10_000)
    times = {"NumPy": seconds(numpy_simple(network, 1)), "simple 1, first call": seconds(partial(compute, network, 1))}
    show_times(times)
    at_most("simple ÷ Algorithm 1 in NumPy", times["simple 1, first call"] / times["NumPy"], 1)


if __name__ == "__main__":
    main()
