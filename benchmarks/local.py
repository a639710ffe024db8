"""Trips within 2 km at β = 0.01: `python -m benchmarks.local [barnsbury] [sydney] [growth] [turn_growth]`."""

import io
import math
import sys
from collections.abc import Callable
from contextlib import redirect_stderr
from functools import partial

import numpy as np
from cityseer import rustalgos
from cityseer.network import CityNetwork
from shapely import LineString

import rspcore
from benchmarks.measuring import at_least, at_most, in_new_process, race, seconds, show_times
from benchmarks.networks import SHARED
from rspcore import Network, Study
from rspcore.places.layout import link_shapes

_BETA, _WITHIN, _TURN_COST = 0.01, 2000, 300
_BETWEENNESS_ONLY = {
    "distances": [_WITHIN],
    "closeness_exprs": [],
    "betweenness_exprs": [("betweenness", "1")],
    "pbar_disabled": True,
}
_FROM_SCRATCH = """
import time, rspcore
from benchmarks.networks import street_like
options = dict(within={within}, turn_cost={turn_cost})
rspcore.Study(street_like(60_000), **options, target_weights={{0: 1}}).scores({beta})
study = rspcore.Study(street_like({n}), **options)
start = time.perf_counter()
study.scores({beta})
print(time.perf_counter() - start)
"""


def _cityseer_shortest(network: Network) -> Callable[[], object]:
    """On the junctions, which is cityseer's quicker way. Each street is given as a line of its true length."""
    graph = rustalgos.graph.NetworkStructure()
    for node in range(network.n_nodes):
        graph.add_street_node(node, 0.0, 0.0, True, 1.0)
    links = zip(network.source.tolist(), network.target.tolist(), network.cost.tolist(), strict=True)
    for k, (one, other, cost) in enumerate(links):
        for start, end in ((one, other), (other, one)):
            graph.add_street_edge(start, end, k, start, end, f"LINESTRING (0 0, {cost} 0)")
    return partial(graph.centrality_shortest, compute_cycles=False, **_BETWEENNESS_ONLY)


def _cityseer_angular(network: Network) -> Callable[[], object]:
    """On the graph of streets, which it needs for angles. None is removed or merged."""
    shapes = link_shapes(network)
    centre = shapes.points.mean(axis=0)
    metres = 111_195 * np.array([math.cos(math.radians(centre[1])), 1.0])
    lines = {k: LineString((shapes[k] - centre) * metres) for k in range(network.n_links)}
    with redirect_stderr(io.StringIO()):  # its progress bars
        city = CityNetwork.from_wkts(lines, crs=3857, remove_fillers=False, remove_danglers=0, merge_parallel_dist=0)
    return partial(city.network_structure.centrality_simplest, **_BETWEENNESS_ONLY)


def _against_cityseer(network: Network, rounds: int) -> dict[str, float]:
    tasks: dict[str, Callable[[], object]] = {
        "the paper's walker": partial(Study(network, within=_WITHIN).scores, _BETA),
        "the turn walk": partial(Study(network, within=_WITHIN, turn_cost=_TURN_COST).scores, _BETA),
        "cityseer, shortest": _cityseer_shortest(network),
        "cityseer, angular": _cityseer_angular(network),
    }
    show_times(times := race(tasks, rounds))
    at_least("cityseer, shortest ÷ the paper's walker", times["cityseer, shortest"] / times["the paper's walker"], 4)
    at_least("cityseer, angular ÷ the turn walk", times["cityseer, angular"] / times["the turn walk"], 3)
    return times


def barnsbury() -> None:
    _against_cityseer(rspcore.load(SHARED / "data" / "barnsbury-streets.gpkg"), rounds=3)


def sydney() -> None:
    network = rspcore.load(SHARED / "data" / "sydney.csv", nodes=SHARED / "data" / "sydney-nodes.csv")
    assert network.positions is not None
    # Positions are rounded to 0.001°, and cityseer would join the junctions that then coincide.
    shift = np.random.default_rng(0).uniform(-0.0002, 0.0002, network.positions.shape)
    network = network.replace(positions=network.positions + shift)
    times = _against_cityseer(network, rounds=3)
    rspcore.compute(network, _BETA, samples=2)  # compiles
    everything = seconds(partial(rspcore.compute, network, _BETA))
    show_times({"the paper's walker, all pairs": everything})
    for walker, target in (("the paper's walker", 0.4), ("the turn walk", 1.3)):
        at_most(f"{walker} ÷ the paper's walker for all pairs", times[walker] / everything, target)


def growth(turn_cost: float | None = None) -> None:
    """Ordering and factoring are counted."""
    times = {}
    for n in (100_000, 1_000_000):
        (taken,), peak = in_new_process(_FROM_SCRATCH.format(n=n, within=_WITHIN, turn_cost=turn_cost, beta=_BETA))
        show_times({f"{n:,} generated nodes": float(taken)})
        times[n] = float(taken)
    at_most("1,000,000 nodes ÷ 100,000", times[1_000_000] / times[100_000], 15 if turn_cost is None else 13)
    at_most("peak memory at 1,000,000 nodes, MB", peak, 8000)


def turn_growth() -> None:
    growth(_TURN_COST)


def main(names: tuple[str, ...] = ()) -> None:
    for part in (barnsbury, sydney, growth, turn_growth):
        if not names or part.__name__ in names:
            print(f"Within 2 km at β = {_BETA}: {part.__name__.replace('_', ' ')}")
            part()


if __name__ == "__main__":
    main(tuple(sys.argv[1:]))
