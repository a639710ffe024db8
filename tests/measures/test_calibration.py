"""Slider stops, and β from a detour or an entropy."""

import math

import numpy as np
import pytest

import rspcore
from rspcore import InputError, Network, beta_stops, compute, find_beta, sweep, trip_totals
from tests.oracle import random_network


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("name", "value"), [("detour", 1e-3), ("detour", 0.2), ("detour", 9), ("entropy", 0.01), ("entropy", 2)]
)
def test_round_trip(name, value, directed):
    network = random_network(0, 80, directed=directed)
    beta = find_beta(network, **{name: value})
    assert getattr(trip_totals(network, beta, entropy=True), name) == pytest.approx(value, rel=1e-6)


def test_the_ends_of_the_range_and_beyond():
    path = Network("abc", [0, 1], [1, 2])  # random walks take 16 steps in all, shortest paths 8
    assert find_beta(path, detour=0) == math.inf
    assert find_beta(path, detour=1) == 0
    assert find_beta(path, entropy=0) == 0
    for detour in (1.5, -0.1, math.nan):
        with pytest.raises(InputError, match="ranges from 0 to 1"):
            find_beta(path, detour=detour)
    with pytest.raises(InputError, match="exactly one"):
        find_beta(path)


@pytest.mark.parametrize("example", ["helsinki", "communities", "directed"])
def test_the_picture_changes_along_the_whole_slider(example):
    network = rspcore.load(example)
    stops = beta_stops(network)
    assert stops == sorted(set(stops))
    assert (stops[0], stops[-1]) == (0, math.inf)
    shares = np.array([scores.nodes / scores.nodes.sum() for scores in sweep(network)])
    moves = np.abs(np.diff(shares, axis=0)).sum(axis=1)
    assert moves.max() < 0.25 * moves.sum()
    assert min(part.sum() for part in np.array_split(moves, 4)) > 0.02 * moves.sum()


@pytest.mark.parametrize(
    ("example", "options"),
    [("helsinki", {}), ("helsinki", {"network": "drive", "cost": "time"}), ("communities", {}), ("directed", {})],
)
def test_many_stops_have_the_detours_of_real_travellers(example, options):
    network = rspcore.load(example, **options)
    stops = beta_stops(network)
    assert len(stops) <= 32
    assert all(float(f"{beta:.2g}") == beta for beta in stops)
    assert 7 <= sum(0.02 <= trip_totals(network, beta, samples=64).detour <= 0.5 for beta in stops) <= 12


@pytest.mark.parametrize("cost", [[0, 0], [1e-200, 1e200], [1e-3, 1e3], [1e300, 1e300], [0, 5]])
def test_extreme_costs_still_give_few_rising_stops(cost):
    stops = beta_stops(Network("abc", [0, 1], [1, 2], cost=cost))
    assert stops == sorted(set(stops))
    assert 12 < len(stops) <= 32


def test_a_sweep_is_its_single_results():
    network = random_network(1, 40)
    seen = []
    results = list(sweep(network, [math.inf, 0.1], measure="net", progress=lambda stage, done: seen.append(done)))
    assert [scores.beta for scores in results] == [math.inf, 0.1]
    assert np.array_equal(results[1].nodes, compute(network, 0.1, measure="net").nodes)
    fractions = [done for done in seen if done is not None]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
