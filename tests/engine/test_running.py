"""Threads, progress, cancelling and memory."""

import gc
import math
import threading
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from benchmarks.networks import street_like
from rspcore import Cancelled, ComputeError, InputError, compute
from rspcore.engine.solving.solve import Solver
from rspcore.measures import footprint
from rspcore.measures.request import structure_of


@pytest.mark.parametrize("measure", ["simple", "net"])
def test_any_number_of_threads_and_callers_gives_the_same_bits(measure, monkeypatch):
    network = street_like(700)
    monkeypatch.setenv("RSP_THREADS", "1")
    expected = [compute(network, beta, measure=measure).links for beta in (0.01, 3)]
    monkeypatch.setenv("RSP_THREADS", "5")
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda beta: compute(network, beta, measure=measure).links, [0.01, 3] * 2))
    assert np.array_equal(found, expected * 2)
    monkeypatch.setenv("RSP_THREADS", "many")
    with pytest.raises(InputError, match="RSP_THREADS"):
        compute(network, 1)


@pytest.mark.parametrize("measure", ["simple", "net"])
def test_cancelling_stops_between_blocks(measure):
    cancel, seen = threading.Event(), []

    def progress(stage, fraction):
        seen.append(fraction or 0)
        if fraction:
            cancel.set()

    with pytest.raises(Cancelled):
        compute(street_like(2000), 0.01, measure=measure, progress=progress, cancel=cancel)
    assert 0 < max(seen) < 0.2


@pytest.mark.parametrize("beta", [0, 0.01, 5, math.inf])
def test_simple_holds_no_square_array(beta, monkeypatch):
    monkeypatch.setenv("RSP_THREADS", "2")
    network = street_like(5000)
    compute(network, beta)
    tracemalloc.start()
    compute(network, beta)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 5000**2 / 5


def test_targets_without_weight_are_not_solved_for(monkeypatch):
    solved, towards = [], Solver.towards
    monkeypatch.setattr(Solver, "towards", lambda *arguments: solved.append(1) or towards(*arguments))
    compute(street_like(2000), 0.001, target_weights={3: 1, 900: 2})
    assert len(solved) == 2  # the trial block and one more


def test_a_run_that_cannot_fit_says_so_first_and_offers_sampling(monkeypatch):
    monkeypatch.setenv("RSP_THREADS", "2")
    monkeypatch.setattr("rspcore.engine.memory.available_memory", lambda: 100e6)
    with pytest.raises(ComputeError, match=r"needs about .* GB .* --samples"):
        compute(street_like(20_000), 0.001, measure="net")


def test_the_order_is_kept_for_as_long_as_the_network():
    network = street_like(300)
    assert footprint(network) == 0
    compute(network, 0.01)
    structure = weakref.ref(structure_of(network))
    compute(network, 1, measure="net")
    assert structure() is structure_of(network)
    assert footprint(network) > 8 * structure().entries
    del network
    gc.collect()
    assert structure() is None
