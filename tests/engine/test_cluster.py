"""A real Dask cluster of separate processes on loopback."""

import math
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager

import numpy as np
import pytest
from distributed import LocalCluster

from benchmarks.networks import street_like
from rspcore import Cancelled, ComputeError, Study, compute, load, sweep
from rspcore.engine.running import cluster as engine_cluster
from rspcore.engine.running import watching
from rspcore.measures.cluster import connect

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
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


@contextmanager
def frozen_midway(client, then=lambda: None):
    """Yields a `progress` that stops every worker once the work is under way."""
    client.wait_for_workers(2, timeout=60)
    workers, stopped = list(client.run(os.getpid).values()), []

    def progress(stage, fraction):
        if not stopped and (fraction or 0) > 0.1:
            stopped.extend(workers)
            for worker in workers:
                os.kill(worker, signal.SIGSTOP)
        if "does not answer" in stage:
            then()

    try:
        yield progress
    finally:
        for worker in stopped:
            os.kill(worker, signal.SIGCONT)


def test_a_frozen_worker_is_named_and_does_not_hold_up_cancelling(client, monkeypatch):
    monkeypatch.setattr(watching, "SILENT_SECONDS", 1.5)
    cancel = threading.Event()
    with (
        frozen_midway(client, cancel.set) as progress,
        pytest.raises(Cancelled),
        connect(client.scheduler.address) as own,
    ):
        compute(street_like(3000), 0.001, client=own, progress=progress, cancel=cancel)
    assert_same(*(compute(street_like(300), 0.01, client=where) for where in (client, None)))


def test_a_worker_that_stays_frozen_ends_the_run(client, monkeypatch):
    monkeypatch.setattr(watching, "FROZEN_SECONDS", 2)
    with frozen_midway(client) as progress, pytest.raises(ComputeError, match=r"worker at tcp://.* has not answered"):
        compute(street_like(3000), 0.001, client=client, progress=progress)


@pytest.mark.parametrize(
    ("source", "words"), [("CODE = 'other'", "runs other code"), ("raise ImportError", "cannot import rspcore")]
)
@pytest.mark.parametrize("late", [False, True], ids=["there", "joining"])
def test_a_worker_on_other_code_is_named(tmp_path, source, words, late):
    (tmp_path / "rspcore/engine/arithmetic").mkdir(parents=True)
    (tmp_path / "rspcore/__init__.py").touch()
    (tmp_path / "rspcore/engine/arithmetic/jit.py").write_text(source)
    with LocalCluster(n_workers=0, **LOOPBACK) as cluster, connect(cluster.scheduler_address) as client:
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        worker += ["--host", "127.0.0.1", "--no-dashboard", "--no-nanny", "--nthreads", "1"]
        with subprocess.Popen(worker, cwd=tmp_path, stderr=subprocess.DEVNULL) as process:
            try:
                if not late:
                    client.wait_for_workers(1, timeout=60)
                with pytest.raises(ComputeError, match=f"The worker at tcp://.* {words}"):
                    compute(street_like(300), 0.01, client=client)
            finally:
                process.kill()


@pytest.mark.parametrize("turn_cost", ["none", 50])
def test_the_trips_that_pass_each_of_two_places_equal_one_machine(client, turn_cost):
    city = load("helsinki", network="drive")
    for street in ("Fabianinkatu", "Kaivokatu"):
        study = Study(city, via=street, turn_cost=turn_cost)
        assert_same(study.scores(0.01, client=client), study.scores(0.01))
