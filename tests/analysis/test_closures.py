import math
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

from rspcore import InputError, Network, closure, compute, load, trip
from tests.analysis.networks import from_pairs, village


def random_links(seed):
    """(source, target, cost) of nine nodes, so sparse that a closure often cuts pairs off."""
    random = np.random.default_rng(seed)
    pairs = [random.choice(9, 2, replace=False) for _ in range(14)]
    return [(int(s), int(t), random.uniform(0.5, 3)) for s, t in pairs]


def built(links, directed):
    source, target, cost = zip(*links, strict=True)
    return Network(range(9), source, target, cost=cost, directed=directed)


def connected_pairs(links, directed):
    graph = nx.empty_graph(9, nx.DiGraph if directed else nx.Graph)
    graph.add_edges_from(link[:2] for link in links)
    return {(s, t) for s, t in permutations(range(9), 2) if nx.has_path(graph, s, t)}


@pytest.mark.parametrize("measure", ["simple", "net"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_closure_equals_the_network_without_those_links_trip_by_trip(seed, directed, measure):
    links = random_links(seed)
    nodes = [4] if seed % 2 else []
    is_open = [k not in (1, 5) and not set(link[:2]) & set(nodes) for k, link in enumerate(links)]
    left = [link for link, keep in zip(links, is_open, strict=True) if keep]
    whole, rest = built(links, directed), built(left, directed)
    q, r = np.random.default_rng(seed).integers(0, 4, (2, 9)).astype(float)
    settings = {"measure": measure, "source_weights": dict(enumerate(q)), "target_weights": r}

    result = closure(whole, 0.7, nodes=nodes, links=[5, 1], **settings)

    expected = compute(rest, 0.7, **settings)
    assert result.after.nodes == pytest.approx(expected.nodes, rel=1e-12)
    assert result.after.links[is_open] == pytest.approx(expected.links, rel=1e-12)
    assert not result.after.links[~np.array(is_open)].any()
    before, after = connected_pairs(links, directed), connected_pairs(left, directed)
    assert result.pairs == sum(q[s] * r[t] for s, t in before)
    assert result.pairs_cut == sum(q[s] * r[t] for s, t in before - after)
    weights = [q[s] * r[t] for s, t in after]
    for network, mean in ((whole, result.mean_cost_before), (rest, result.mean_cost_after)):
        costs = [trip(network, s, t, 0.7).expected_cost for s, t in after]
        assert mean == pytest.approx(np.average(costs, weights=weights), rel=1e-10)


def test_cutting_off_a_far_suburb_does_not_shorten_the_other_trips():
    result = closure(from_pairs(["ab", "bc", "ca", "cz"], cost=[1, 1, 1, 100]), math.inf, links=[3])
    assert (result.pairs, result.pairs_cut, result.cost_change) == (12, 6, 0)
    assert result.summary() == [
        "6 of 12 origin–destination pairs (50 %) are cut off.",
        "Trips that are still possible stay as long, 1 on average.",
    ]


def test_a_detour_is_reported_with_its_unit():
    result = closure(from_pairs(["ab", "bc", "ca"], cost=[300] * 3, cost_unit="m"), math.inf, links=[0])
    assert result.summary() == [
        "No pair is cut off.",
        "Trips get 33.3 % longer, from 300 m to 400 m on average.",
    ]
    assert result.table(links=True).columns[-3:] == ("before", "change", "closed")
    assert [row[4:] for row in result.table(links=True).rows] == [(4, 2, 2, 0), (4, 2, 2, 0), (0, 2, -2, 1)]


def test_closing_everything_leaves_no_mean():
    result = closure(from_pairs(["ab"]), 1.0, nodes=["a"])
    assert (result.pairs_cut, result.mean_cost_after, result.cost_change) == (2, None, None)


def test_an_estimate_measures_the_same_trips_on_both_sides():
    grid = from_pairs([*nx.grid_2d_graph(9, 9).edges, ((0, 0), "yard")])
    result = closure(grid, math.inf, nodes=["yard"], samples=16, seed=3)
    assert result.pairs_cut == 2 * 81
    assert result.cost_change == 0
    assert "estimate from 16 destinations" in result.summary()[1]
    assert len(result.after.link_stderr) == grid.n_links


def test_an_estimated_change_is_not_lost_in_sampling_noise():
    network = load("helsinki")
    link = network.link_labels.index("Kaivokatu")
    exact, rough = (closure(network, 0.01, links=[link], samples=k) for k in (None, 256))
    assert not rough.after.exact
    assert np.linalg.norm(rough.link_change - exact.link_change) < 0.1 * np.linalg.norm(exact.link_change)


def test_weighted_pairs_are_called_so():
    result = closure(from_pairs(["ab", "bc"]), 1.0, links=[1], source_weights={"a": 50})
    assert result.summary()[0] == "50 of 100 origin–destination pairs (50 %, by trip weight) are cut off."


def test_free_trips_that_start_to_cost_get_longer():
    assert closure(from_pairs(["ab", "ab"], cost=[0, 1]), math.inf, links=[0]).cost_change == math.inf


@pytest.mark.parametrize("what", [{"nodes": ["nowhere"]}, {"links": [6]}, {"links": [-1]}, {"links": [0.5]}])
def test_unknown_places_are_refused(what):
    with pytest.raises(InputError):
        closure(village(), 0.01, **what)
