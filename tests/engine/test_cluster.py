"""A real Dask cluster of separate processes on loopback."""

import math
import os
import signal
import socket

import numpy as np
import pytest
from distributed import LocalCluster

from benchmarks.networks import street_like
from rspcore import ComputeError, Study, compute, sweep
from rspcore.engine.running import cluster as engine_cluster
from rspcore.measures.cluster import connect

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")


@pytest.fixture(scope="module")
def client():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        connect(cluster.scheduler_address) as client,
    ):
        yield client


def assert_same(found, expected):
    np.testing.assert_allclose(found.nodes, expected.nodes, rtol=1e-12)
    np.testing.assert_allclose(found.links, expected.links, rtol=1e-12)


@pytest.mark.parametrize("measure", ["simple", "net"])
def test_a_sweep_equals_one_machine_and_sends_the_network_once(client, measure, monkeypatch):
    def count_factorisations():
        from rspcore.engine.running import cluster
        from rspcore.engine.solving import system

        betas = cluster.factored = []
        cluster.System = lambda structure, beta, monitor: betas.append(beta) or system.System(structure, beta, monitor)

    def factorisations():
        from rspcore.engine.running import cluster

        return cluster.factored

    sent, send = [], engine_cluster._send
    monkeypatch.setattr(engine_cluster, "_send", lambda *arguments: sent.append(arguments[1]) or send(*arguments))
    client.run(count_factorisations)
    network, betas = street_like(900), [0, 0.001, 2, math.inf]
    for found, beta in zip(sweep(network, betas, measure=measure, client=client), betas, strict=True):
        assert_same(found, compute(network, beta, measure=measure))
    assert sent.count("network") == 1
    factored = list(client.run(factorisations).values())
    assert all(len(each) == len(set(each)) for each in factored)
    assert {beta for each in factored for beta in each} == set(betas)

    found, expected = (compute(network, 0.01, measure=measure, samples=100, client=where) for where in (client, None))
    assert_same(found, expected)
    np.testing.assert_allclose(found.node_stderr, expected.node_stderr, rtol=1e-9)


@pytest.mark.parametrize("options", [{}, {"within": 400}, {"samples": 40, "endpoints": False}])
def test_the_turn_walk_equals_one_machine(client, options):
    network = street_like(300)
    for turn_cost in (0, 100):
        found, expected = (compute(network, 0.01, turn_cost=turn_cost, client=on, **options) for on in (client, None))
        assert_same(found, expected)


@pytest.mark.parametrize(("measure", "size"), [("simple", 6000), ("net", 1600)])
def test_a_worker_is_killed_midway(client, measure, size):
    client.wait_for_workers(2, timeout=60)
    victims = list(client.run(os.getpid).values())[:1]

    def progress(stage, fraction):
        if victims and 0.1 < (fraction or 0) < 0.6:
            os.kill(victims.pop(), signal.SIGKILL)

    network = street_like(size)
    found = compute(network, 0.001, measure=measure, client=client, progress=progress)
    assert not victims
    assert_same(found, compute(network, 0.001, measure=measure))


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{}", "nonsense://127.0.0.1:{}"])
def test_an_unreachable_scheduler(address):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with (
            pytest.raises(ComputeError, match="No Dask scheduler answered"),
            connect(address.format(closed.getsockname()[1])),
        ):
            pass


@pytest.mark.parametrize("measure", ["simple", "net"])
def test_who_goes_where_reaches_the_workers(client, measure):
    study = Study(street_like(300), measure=measure, within=500, decay=300, per_source=True, close=[7])
    found, expected = (study.effect(0.01, client=where) for where in (client, None))
    assert_same(found.after, expected.after)
    assert found.mean_cost_after == pytest.approx(expected.mean_cost_after, rel=1e-12)
