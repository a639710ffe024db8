"""What the turn walk promises on maps: true angles, no mind for how lines are cut, and the engine's other paths."""

import gc
import math
import threading
import weakref

import numpy as np
import pytest
import scipy.sparse as sp

import rspcore
from benchmarks.networks import one_way_copy, street_like
from rspcore import Cancelled, InputError, Network, Study
from rspcore.engine.graphs import ordering
from rspcore.engine.solving import factor
from rspcore.engine.solving.system import System
from rspcore.engine.turns import block as turn_block
from rspcore.measures import NoRoute, footprint
from rspcore.measures.arcs import arc_graph_of
from rspcore.measures.request import structure_of
from rspcore.progress import Monitor
from rspcore.shapes import Shapes
from tests.measures.test_against_mpmath import assert_close
from tests.measures.test_turns import scores
from tests.oracle import trip_matrix
from tests.turn_oracle import random_streets


def lane(*points, **options):
    """One link of cost 100 for each step between the points."""
    n = len(points)
    links = range(n - 1), range(1, n)
    return Network(range(n), *links, cost=[100] * (n - 1), positions=points, geographic=True, **options)


@pytest.mark.parametrize(
    ("points", "right_angles"),
    [
        ([(0, 0), (0.001, 0), (0.001, 0.001)], 1),
        ([(0, 60), (0.001, 60), (0.003, 60.001)], 0.5),  # a degree of longitude is half as long here
        ([(179.999, 0), (-179.999, 0), (-179.998, 0)], 0),
        ([(0, 0), (0.001, 0), (0.001, 0), (0.001, 0), (0.001, -0.001)], 1),
        ([(0, 0), (0, 0), (0, 0.001), (0, 0.001)], 0),
    ],
)
def test_angles_are_those_on_the_ground(points, right_angles):
    study, last = Study(lane(*points), turn_cost=30), len(points) - 1
    for ends in ((0, last), (last, 0)):
        found = study.trip(*ends, 0.01)
        assert (found.shortest_cost, found.expected_cost) == pytest.approx(
            [100 * last + 30 * right_angles] * 2, rel=1e-5
        )
        assert "counting the cost of turns" in found.summary()[0]


def test_a_dead_end_costs_two_right_angles():
    found = Study(lane((0, 0), (0.001, 0), (0.002, 0)), turn_cost=30).trip(1, 2, 0)
    assert found.links == pytest.approx([1, 1])
    assert found.expected_cost == pytest.approx((100 + 360) / 2)


def split(network, link, segment, part):
    """The network with one link cut at a point of a segment. The second half is the last link."""
    points = network.shapes[link]
    cut = points[segment] + part * (points[segment + 1] - points[segment])
    lines = [network.shapes[k] for k in range(network.n_links)] + [[cut, *points[segment + 1 :]]]
    lines[link] = [*points[: segment + 1], cut]
    n, target, cost = network.n_nodes, np.append(network.target, network.target[link]), np.append(network.cost, 0)
    target[link], cost[[link, -1]] = n, cost[link] * np.array([part, 1 - part])
    return Network(
        range(n + 1),
        np.append(network.source, n),
        target,
        cost=cost,
        weight=np.append(network.weight, network.weight[link]),
        positions=[*network.positions, cut],
        geographic=True,
        shapes=Shapes.from_lines(lines),
    )


@pytest.mark.parametrize("beta", [0, 0.4, 30, math.inf])
def test_splitting_lines_changes_no_flow(beta):
    random = np.random.default_rng(3)
    whole = cut = random_streets(3, 12, bent=True, together=1, connected=False, parallel=True, extra=1.2)
    table, link_of = random.uniform(0, 9, (12, 12)), list(range(whole.n_links))
    for part in [0, 1, 0.5, 0.123] * 10:
        link = random.integers(cut.n_links)
        cut = split(cut, link, random.integers(len(cut.shapes[link]) - 1), part)
        link_of.append(link_of[link])
    before = scores(whole, beta, table=sp.csr_array(table), turn_cost=0.8)
    after = scores(cut, beta, table=sp.csr_array(np.pad(table, (0, 40))), turn_cost=0.8)
    np.testing.assert_allclose(after.links, before.links[link_of], rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(after.nodes[:12], before.nodes, rtol=1e-9, atol=1e-9)


def test_a_directed_twin_has_the_same_flows():
    network = random_streets(1, 40, bent=True, together=3, parallel=True)
    m = network.n_links
    twin = network.taking_links(np.tile(np.arange(m), 2), np.arange(2 * m) >= m, directed=True)
    found, wanted = (scores(each, 0.3, turn_cost=1.0) for each in (twin, network))
    np.testing.assert_allclose(found.links[:m] + found.links[m:], wanted.links, rtol=1e-11)


def test_trips_that_need_a_banned_turn_are_not_made_and_are_reported():
    network = lane((0, 0), (0.001, 0), (0.002, 0), directed=True, banned_turns=[(0, 1)])
    found = scores(network, 0.01, turn_cost=0, table=sp.csr_array([[0, 2, 5], [0, 0, 3], [0, 0, 0]]))
    assert (found.trips, *found.links) == pytest.approx((5, 2, 3))
    assert "turn restrictions: 5 of 10 trips" in found.notes[-1]
    with pytest.raises(NoRoute, match="needs a turn that is not allowed"):
        Study(network, turn_cost=0).trip(0, 2, 0.01)
    assert Study(network).trip(0, 2, 0.01).shortest_cost == 200


def test_only_a_turn_cost_above_0_needs_places():
    network = Network("abc", [0, 1], [1, 2], positions=[(0, 0), (1, 0), (1, 1)])
    assert rspcore.compute(network, math.inf, turn_cost=0, normalized=True).links == pytest.approx([4 / 6, 4 / 6])
    assert rspcore.compute(Network("ab", [0], [1], directed=True), 0, turn_cost=0).nodes.tolist() == [1, 0]
    with pytest.raises(InputError, match=r"no geographic positions.*turn cost 0"):
        rspcore.compute(network, 1, turn_cost=5)
    with pytest.raises(InputError, match="too large"):
        rspcore.compute(lane((0, 0), (1, 0)), 1, turn_cost=1e308)


@pytest.fixture(scope="module")
def town():
    return street_like(600)


@pytest.mark.parametrize("beta", [1e-6, 0.02, 3, math.inf])
def test_local_trips_leave_out_states_and_no_flow(town, beta, monkeypatch):
    travel = {"turn_cost": 100.0, "within": 300.0}
    parts, passages = [], turn_block.TurnBlock.passages

    def measured(block, y):
        result = passages(block, y)
        parts.append(block.patch.marked.mean())
        return result

    monkeypatch.setattr(turn_block.TurnBlock, "passages", measured)
    local = scores(town, beta, **travel)
    assert np.mean(parts) < 0.7 or beta < 0.01
    whole = scores(town, beta, endpoints=False, **travel)
    np.testing.assert_allclose(local.links, whole.links, rtol=1e-10, atol=1e-12 * local.trips)
    assert local.trips == pytest.approx(trip_matrix(town, rspcore.measures.TripSet(**travel)).sum())


@pytest.mark.parametrize("beta", [0.3, 20, math.inf])
def test_cutting_the_factors_down_to_the_surroundings_changes_nothing(beta, monkeypatch):
    streets = street_like(300)
    m = streets.n_links
    twin = streets.taking_links(np.tile(np.arange(m), 2), np.arange(2 * m) >= m, directed=True)
    # Bans make some routes far longer than the reach, which knows nothing of them, and leave some trips none.
    network = twin.replace(banned_turns=np.argwhere(twin.target[:, None] == twin.source)[::7])
    whole = scores(network, beta, turn_cost=100.0, within=200.0, endpoints=False)
    monkeypatch.setattr("rspcore.engine.trips.demand._LARGE", 0)
    cut = scores(network, beta, turn_cost=100.0, within=200.0)
    np.testing.assert_allclose(cut.links, whole.links, rtol=1e-10, atol=1e-12 * whole.trips)
    assert cut.trips == pytest.approx(whole.trips)


def test_jobs_of_compact_districts_give_the_same_scores(town, monkeypatch):
    some = np.random.default_rng(0).random(town.n_nodes) < 0.7

    def answers():
        study = Study(town.replace(), turn_cost=100.0, within=300.0, target_weights=some.astype(float))
        questions = study, study.replace(measure="closeness"), study.replace(via=[town.nodes[300]])
        return [each.scores(0.02).nodes for each in questions]

    usual = answers()
    monkeypatch.setattr("rspcore.measures.turns._SPRAWLING", 0)
    np.testing.assert_allclose(answers(), usual, rtol=1e-10, atol=1e-9)


@pytest.mark.parametrize(("one_way", "most"), [(False, 0.9), (True, 1.1)])
def test_ordering_by_link_fills_in_less_or_little_more_than_ordering_the_states(one_way, most):
    network = one_way_copy(street_like(4000)) if one_way else street_like(4000)
    graph = arc_graph_of(network, structure_of(network), 0.0, Monitor())
    tail, head = np.append(graph.tail, graph.coupled[0]), np.append(graph.head, graph.coupled[1])
    position = np.argsort(ordering.elimination_order(graph.n, tail, head))
    assert graph.entries < most * ordering.fill_counts(graph.n, position[tail], position[head]).sum()


def test_threads_progress_and_cancelling(town, monkeypatch):
    results, seen = [], []
    for threads in "13":
        monkeypatch.setenv("RSP_THREADS", threads)
        results.append(rspcore.compute(town, 0.01, turn_cost=100, progress=lambda stage, done: seen.append(done)))
    assert np.array_equal(results[0].links, results[1].links)
    assert seen[-1] == 1
    assert len(set(seen)) > 4
    cancel = threading.Event()
    with pytest.raises(Cancelled):
        rspcore.compute(town, 0.01, turn_cost=100, cancel=cancel, progress=lambda stage, done: done and cancel.set())


@pytest.mark.parametrize("options", [{}, {"endpoints": False}, {"within": 500}, {"decay": 300, "per_source": True}])
def test_estimates_are_unbiased_and_within_their_errors(options):
    network, seeds = street_like(150), 60
    exact = rspcore.compute(network, 0.01, turn_cost=100, **options)
    runs = [rspcore.compute(network, 0.01, turn_cost=100, samples=32, seed=seed, **options) for seed in range(seeds)]
    for links in (False, True):
        values, errors = np.array([run.values(links) for run in runs]), np.array([run.errors(links) for run in runs])
        missed = values - exact.values(links)
        assert np.all(np.abs(missed.mean(axis=0)) <= 5 * errors.mean(axis=0) / math.sqrt(seeds))
        assert np.mean(np.abs(missed) <= 2 * errors) > 0.9
        # Elsewhere the floor under every error hides the measured one.
        unsteady = np.argsort(values.std(axis=0))[-15:]
        assert 0.8 < np.median(errors.mean(axis=0)[unsteady] / values.std(axis=0)[unsteady]) < 2.5


def test_a_plan_draws_the_same_sample(town):
    today = Study(town, turn_cost=100)
    planned = today.replace(cost_factor=[f"{town.source[0]},{town.target[0]},1.000001"])
    before, after = (study.scores(0.01, samples=32) for study in (today, planned))
    assert_close(after, (before.nodes, before.links), 1e-4 * before.nodes.max())


def test_the_graph_serves_every_turn_cost_and_goes_with_the_network():
    network = street_like(100)
    rspcore.compute(network, 0.01)
    alone = footprint(network)
    graphs = [arc_graph_of(network, structure_of(network), cost, Monitor()) for cost in (0.0, 50.0, 300.0)]
    assert graphs[0].pattern is graphs[1].pattern is graphs[2].pattern
    assert footprint(network) > alone + graphs[0].pattern.later.nbytes
    rspcore.compute(network, 0.01, turn_cost=50)
    kept = weakref.ref(graphs[1])
    del network, graphs
    gc.collect()
    assert kept() is None


def test_selected_entries_of_long_rows_are_those_of_the_inverse():
    network = street_like(150)
    graph = arc_graph_of(network, structure_of(network), 100.0, Monitor())
    solver, (way_in, way_out) = System(graph, 0.002, Monitor()).solver, graph.coupled
    z = np.linalg.inv(np.eye(graph.n) - graph.graph(solver.arcs[0]).toarray())
    assert graph.fill.max() > 12  # eight at a time, and a rest
    np.testing.assert_allclose(solver.diagonal, z.diagonal(), rtol=1e-12)
    np.testing.assert_allclose(solver.returns, z[way_out, way_in], rtol=1e-10, atol=1e-16)


@pytest.mark.parametrize("beta", [0, 0.02, 30, math.inf])
def test_threads_that_share_the_factoring_change_no_bit(town, beta, monkeypatch):
    monkeypatch.setattr(factor, "_LARGE", 0)
    graph, found = arc_graph_of(town, structure_of(town), 100.0, Monitor()), set()
    for threads in "15":
        monkeypatch.setenv("RSP_THREADS", threads)
        solver = System(graph, beta, Monitor()).solver
        found.add(b"".join(each.tobytes() for each in (solver.upper, solver.lower, solver.diagonal, solver.returns)))
    branches, trunk = factor._shares(graph)
    assert all(branches)
    assert sum(last - first for first, last in trunk) < graph.n / 4
    assert len(found) == 1
