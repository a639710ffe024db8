"""Local trips: the work that is left out, estimates, and repeatability."""

import math

import numpy as np
import pytest
import scipy.sparse as sp

from benchmarks.networks import street_like
from rspcore import Network
from rspcore.engine.arithmetic.numbers import Plain
from rspcore.engine.simple import pruned
from rspcore.engine.solving.selected import invert_rows
from rspcore.engine.solving.solve import Solver
from rspcore.engine.trips.demand import Nearby
from rspcore.measures import TripSet, compute, sample_ladder
from rspcore.measures.request import structure_of
from rspcore.progress import Monitor
from rspcore.settings import Effort

RANDOM = np.random.default_rng(0)
TABLE = sp.csr_array((RANDOM.pareto(3, 900), RANDOM.integers(300, size=(2, 900))), shape=(300, 300))
TRAVELS = {
    "within": TripSet(within=400.0),
    "decay by source": TripSet(decay=200.0, per_source=True, sources=RANDOM.random(300)),
    "table": TripSet(table=TABLE),
}


def with_one_way_streets(network):
    back = np.flatnonzero(np.arange(network.n_links) % 7)
    which = np.append(np.arange(network.n_links), back)
    return network.taking_links(which, np.arange(len(which)) >= network.n_links, directed=True)


@pytest.mark.parametrize("beta", [1e-4, 0.03, 1.2, 30, math.inf])
@pytest.mark.parametrize(("directed", "large"), [(False, False), (True, False), (False, True), (True, True)])
def test_what_is_left_out_is_below_a_trillionth_of_a_trip(directed, large, beta, monkeypatch):
    network, travel = street_like(2000), TripSet(within=320.0, per_source=large)
    monkeypatch.setattr("rspcore.engine.trips.demand._LARGE", 0 if large else math.inf)
    network = with_one_way_streets(network) if directed else network
    sizes, grow = [], pruned.Patch.grow
    monkeypatch.setattr(
        pruned.Patch, "grow", lambda patch, *given: grow(patch, *given) or sizes.append(len(patch.rows))
    )
    found = compute(network, beta, "simple", travel, Effort())
    assert np.mean(sizes) < 1000 or beta < 0.01
    monkeypatch.setattr(Nearby, "local", False)
    whole = compute(network.replace(), beta, "simple", travel, Effort())
    assert found.trips == pytest.approx(whole.trips, rel=1e-13)
    np.testing.assert_allclose(found.nodes, whole.nodes, rtol=1e-12, atol=1e-12)
    np.testing.assert_allclose(found.links, whole.links, rtol=1e-12, atol=1e-12)


def test_selected_inversion_is_right_where_most_entries_are_faint():
    structure = structure_of(with_one_way_streets(street_like(2000)))
    solver, pattern, n = Solver(structure, 0.4, Plain(), Monitor()), structure.pattern, structure.n
    (outward, inward), diagonal = np.zeros((2, structure.entries)), np.empty(n)
    factors = solver.upper[0], solver.lower[0], solver.inverse_pivot
    invert_rows(pattern, 0, n, *factors, np.empty(n, np.int64), outward, inward, diagonal)
    z = np.linalg.inv(np.eye(n) - structure.graph(solver.arcs[0]).toarray())
    rows, faint = np.repeat(np.arange(n), np.diff(pattern.start)), np.maximum(*factors[:2]) < 1e-40
    assert np.count_nonzero(faint & (outward > 1e-37)) > 10
    np.testing.assert_allclose(diagonal, z.diagonal(), rtol=1e-14)
    np.testing.assert_allclose(outward, z[rows, pattern.later], rtol=1e-9, atol=1e-38)
    np.testing.assert_allclose(inward, z[pattern.later, rows], rtol=1e-9, atol=1e-38)


def test_walkers_may_prefer_a_way_round_that_leads_far_beyond_the_reach(monkeypatch):
    """Each of 150 junctions on the short way loses half of the walkers, and the long way has two."""
    main, far = np.arange(151), 301
    source = [*main[:-1], *main[:-1], 0, far]
    target = [*main[1:], *(main[:-1] + 151), far, 150]
    network = Network(range(302), source, target, cost=[*[0.01] * 300, 35, 35], directed=True)
    monkeypatch.setattr("rspcore.engine.trips.demand._LARGE", 0)
    travel = TripSet(within=2.0, sources=np.eye(302)[0], targets=np.eye(302)[150])
    assert compute(network, 1.0, "simple", travel, Effort()).nodes[far] == pytest.approx(1)


def test_an_estimate_comes_first_only_where_local_trips_take_long(monkeypatch):
    network = street_like(20_000)
    monkeypatch.setenv("RSP_THREADS", "1")
    assert sample_ladder(network, 0.02, "simple", TripSet())
    assert not sample_ladder(network, 0.02, "simple", TripSet(within=500.0))
    assert sample_ladder(network, 1e-7, "simple", TripSet(within=500.0))  # the walkers go everywhere
    assert sample_ladder(network, 0.02, "simple", TripSet(within=50_000.0))


@pytest.mark.parametrize("measure", ["simple", "net"])
@pytest.mark.parametrize("kind", TRAVELS)
def test_estimates_are_unbiased_and_their_errors_honest(kind, measure):
    network, travel = street_like(300), TRAVELS[kind]
    exact = compute(network, 0.02, measure, travel, Effort())
    runs = [compute(network, 0.02, measure, travel, Effort(samples=64, seed=seed)) for seed in range(40)]
    totals = [run.links.sum() for run in runs]
    assert abs(np.mean(totals) - exact.links.sum()) < 4 * np.std(totals) / math.sqrt(40)
    assert np.mean([run.trips for run in runs]) == pytest.approx(exact.trips, rel=0.02)
    busiest = np.argsort(-exact.links)[:40]
    misses = np.array([(run.links - exact.links) / run.link_stderr for run in runs])[:, busiest]
    assert np.mean(np.abs(misses) <= 2) > 0.9
    assert np.std(misses) > 0.3


@pytest.mark.parametrize("measure", ["simple", "net"])
def test_the_number_of_threads_changes_no_bit(measure, monkeypatch):
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("RSP_THREADS", threads)
        results.append(compute(street_like(1200), 0.02, measure, TripSet(within=250.0, per_source=True), Effort()))
    assert np.array_equal(results[0].links, results[1].links)
