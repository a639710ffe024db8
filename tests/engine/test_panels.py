"""Net's quick kernel visits few trips; the general one visits them all. Both must give the same sums."""

import numpy as np
import pytest

from benchmarks.networks import one_way_copy, street_like
from rspcore import Study
from rspcore.engine.arithmetic.numbers import Plain, Wide
from rspcore.engine.net import panels
from rspcore.engine.net.work import NetWork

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
