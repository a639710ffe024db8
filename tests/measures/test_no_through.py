"""Nodes where trips start and end, but which they never pass. tests/study/test_like_for_like.py has the brute force."""

import math

import numpy as np
import pytest

from benchmarks.networks import street_like
from rspcore import InputError, Network, Study, compute, trip
from tests.plan_oracle import town


def test_a_trip_goes_round_a_zone():
    network = Network("zabc", [1, 0, 1, 2], [0, 3, 2, 3], cost=[1, 1, 5, 5], no_through=[0])
    assert trip(network, "a", "c", math.inf).expected_cost == pytest.approx(10)
    assert trip(network, "a", "z", math.inf).shortest_cost == 1
    assert compute(network, math.inf, within=3).trips == 4
    with pytest.raises(InputError, match="leaves no route"):
        Study(network, close=["b"]).trip("a", "c", 1.0)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("beta", [0, 0.01, math.inf])
@pytest.mark.parametrize("settings", [{}, {"measure": "net"}, {"turn_cost": 50}])
def test_without_endpoints_a_node_keeps_only_the_trips_that_pass_it(settings, beta, directed):
    study = Study(town(3, directed=directed, zones=2), **settings)
    found = study.scores(beta, endpoints=False).nodes
    for node in range(9):
        others = 1.0 - np.eye(9)[node]
        passing = study.replace(source_weights=others, target_weights=others).scores(beta).nodes[node]
        assert found[node] == pytest.approx(passing, abs=1e-9)
    assert not found[study.network.no_through].any()


def test_net_over_outgoing_links_is_twice_the_usual_on_two_way_streets():
    study = Study(town(4, zones=2), measure="net")
    np.testing.assert_allclose(study.scores(0.01, links="outgoing").nodes, 2 * study.scores(0.01).nodes)


@pytest.mark.parametrize("measure", ["simple", "net"])
def test_an_estimate_is_near_the_exact_scores(measure):
    study = Study(street_like(300).replace(no_through=np.arange(0, 300, 15)), measure=measure)
    exact, estimate = study.scores(0.02), study.scores(0.02, samples=100)
    assert not estimate.exact
    assert np.mean(np.abs(estimate.links - exact.links) <= 2 * estimate.link_stderr) > 0.85
    assert study.scores(0.02, samples=300).exact
