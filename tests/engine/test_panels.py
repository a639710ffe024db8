"""Net's quick kernel visits few trips; the general one visits them all. Both must give the same sums."""

import os
import subprocess
import sys

import numpy as np
import pytest

from benchmarks.networks import one_way_copy, street_like
from rspcore import Study
from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.arithmetic.numbers import Plain, Wide
from rspcore.engine.net import panels
from rspcore.engine.net.work import NetWork
from rspcore.measures import TripSet
from rspcore.measures.request import Request
from rspcore.settings import Effort

STREETS = street_like(450)
RANDOM = np.random.default_rng(3)
UNEVEN = STREETS.replace(weight=10 ** RANDOM.uniform(-1, 1, STREETS.n_links))
SOME = RANDOM.random((2, 450)) * (RANDOM.random((2, 450)) < 0.6)
TRIPS = {"all": {}, "weighted": {"source_weights": SOME[0], "target_weights": SOME[1]}, "near": {"within": 700}}


@pytest.mark.parametrize("trips", TRIPS)
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("beta", "mode"), [(1e-4, Plain), (0.02, Plain), (0.5, Wide), (50, Wide)])
def test_both_kernels_agree(monkeypatch, beta, mode, directed, trips):
    study = Study(one_way_copy(UNEVEN) if directed else UNEVEN, measure="net", **TRIPS[trips])
    used, add = set(), panels.Panel.add

    def noting(self, targets, factors, *rest):
        used.add((type(self._solver.mode), len(factors) > 1))
        add(self, targets, factors, *rest)

    monkeypatch.setattr(panels.Panel, "add", noting)
    quick = study.scores(beta)
    assert (mode, True) in used
    used.clear()
    monkeypatch.setattr(NetWork, "_itemised", True)
    general = study.scores(beta)
    assert not used
    np.testing.assert_allclose(quick.links, general.links, rtol=1e-11, atol=1e-14 * general.trips)


@pytest.mark.parametrize("beta", [0.001, 1])
def test_threads_change_no_bit(monkeypatch, beta):
    results = set()
    for threads in "13":
        monkeypatch.setenv("RSP_THREADS", threads)
        results.add(Study(one_way_copy(STREETS), measure="net").scores(beta).links.tobytes())
    assert len(results) == 1


def test_a_processor_with_few_registers_gives_the_same_sums(tmp_path):
    code = """
import sys, numpy as np
from benchmarks.networks import one_way_copy, street_like
from rspcore import compute
from rspcore.engine.arithmetic.lanes import LANES, PART
streets = street_like(450)
cases = [(each, beta) for each in (streets, one_way_copy(streets)) for beta in (0.002, 0.5)]
np.savez(sys.argv[1], LANES // PART, *(compute(each, beta, measure="net").links for each, beta in cases))
"""
    plain = {**os.environ, "NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    subprocess.run([sys.executable, "-c", code, tmp_path / "found.npz"], env=plain, check=True)
    parts, *found = np.load(tmp_path / "found.npz").values()
    assert parts == 2
    cases = [(each, beta) for each in (STREETS, one_way_copy(STREETS)) for beta in (0.002, 0.5)]
    for (network, beta), links in zip(cases, found, strict=True):
        np.testing.assert_allclose(links, Study(network, measure="net").scores(beta).links, rtol=1e-11, atol=1e-9)


def test_blocks_and_panels_are_more_compact_than_stretches_of_a_halved_order():
    streets = street_like(2250)
    request = Request(streets, 0.001, TripSet(), Effort())
    structure = request.structure
    work = NetWork.exact(structure, structure.two_way, request.demand)

    def across(order, size):
        parts = order[: len(order) // size * size].reshape(-1, size)
        return np.ptp(streets.positions[structure.order[parts]], axis=1).sum(axis=1).mean()

    for size in (LANES, LANES * len(work.jobs(structure)[0].sources)):
        assert across(work.sources.nodes.ravel()[:2250], size) < 0.9 * across(structure.compact_order, size)
