"""Estimates: unbiased, reproducible, and honest about their error."""

import math

import numpy as np
import pytest
from scipy.stats import spearmanr

import rspcore
from benchmarks.networks import street_like
from rspcore import Study, compute
from tests.oracle import random_network

UNEVEN = np.r_[40.0, 0, 0, np.arange(57) % 4 + 0.5]
CASES = {
    "undirected": (False, 0.3, {}),
    "random walk": (False, 0, {}),
    "wide": (False, 400, {}),
    "shortest paths": (False, math.inf, {"endpoints": False}),
    "directed": (True, 0.3, {"endpoints": False}),
    "same weights": (False, 0.3, {"source_weights": UNEVEN, "target_weights": UNEVEN}),
    "other weights": (False, 0.3, {"source_weights": UNEVEN[::-1], "target_weights": UNEVEN}),
}


@pytest.mark.parametrize("measure", ["simple", "net"])
@pytest.mark.parametrize("case", CASES)
def test_the_mean_over_seeds_is_the_exact_value(case, measure):
    directed, beta, options = CASES[case]
    network = random_network(0, 60, directed=directed, parallel=True)
    exact = compute(network, beta, measure=measure, **options)
    runs = [compute(network, beta, measure=measure, samples=21, seed=seed, **options) for seed in range(200)]
    for part in ("nodes", "links"):
        values, truth = np.array([getattr(run, part) for run in runs]), getattr(exact, part)
        assert np.all(np.abs(values.mean(axis=0) - truth) <= 5 * values.std(axis=0) / math.sqrt(200) + 1e-6)
    assert np.mean([np.abs(run.nodes - exact.nodes) <= 2 * run.node_stderr for run in runs]) > 0.85


@pytest.mark.parametrize("measure", ["simple", "net"])
def test_a_seed_repeats_and_all_nodes_are_exact(measure):
    network = street_like(200)
    first, again, other = (compute(network, 0.01, measure=measure, samples=40, seed=seed) for seed in (1, 1, 2))
    assert (first.exact, first.samples, first.seed) == (False, 40, 1)
    assert np.array_equal(first.nodes, again.nodes)
    assert not np.array_equal(first.nodes, other.nodes)
    assert np.all(first.link_stderr > 0)
    everything = compute(network, 0.01, measure=measure, samples=200)
    assert everything.exact
    assert np.array_equal(everything.nodes, compute(network, 0.01, measure=measure).nodes)
    assert not everything.node_stderr.any()


def test_simple_on_philadelphia(shared):
    network = rspcore.load(shared / "data" / "philadelphia.csv")
    exact = compute(network, 0.001).nodes
    best = np.argsort(-exact)
    for seed in range(3):
        estimate = compute(network, 0.001, samples=1024, seed=seed)
        error = np.abs(estimate.nodes - exact)
        assert np.median((error / exact)[best[:134]]) <= 0.02
        assert spearmanr(exact, estimate.nodes).statistic >= 0.99
        assert np.mean((error <= 2 * estimate.node_stderr)[best[:1339]]) >= 0.9


@pytest.mark.parametrize("measure", ["simple", "net"])
def test_refining_ends_exact_and_estimates_only_where_that_is_slow(measure, monkeypatch):
    network = street_like(600)
    (only,) = Study(network, measure=measure).sharpening(0.01)
    monkeypatch.setattr("rspcore.measures.estimating._PATIENCE", 0)
    monkeypatch.setattr("rspcore.measures.estimating._FIRST_ESTIMATE", 0)
    *estimates, last = Study(network, measure=measure).sharpening(0.01)
    assert estimates[0].samples == 64
    assert last.exact
    assert np.array_equal(last.nodes, only.nodes)
