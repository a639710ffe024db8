import networkx as nx
import numpy as np
import pytest
from pyproj import Transformer
from scipy.spatial.distance import pdist
from scipy.stats import spearmanr

from rspcore import Network
from rspcore.places.layout import layout, link_shapes, lon_lat, mercator
from tests.analysis.networks import from_pairs, village


def test_a_network_keeps_its_own_positions_and_shapes():
    network = village()
    assert layout(network) is network.positions
    assert link_shapes(network) is network.shapes


def test_random_positions_are_replaced_but_not_meaningful_or_geographic_ones():
    grid = from_pairs(list(nx.grid_2d_graph(20, 20).edges))
    scattered = np.random.default_rng(0).random((400, 2))
    assert np.array_equal(layout(grid.replace(positions=scattered)), layout(grid))
    for kept in (grid.replace(positions=grid.nodes), grid.replace(positions=scattered, geographic=True)):
        assert layout(kept) is kept.positions


def test_the_layout_is_the_same_every_time():
    pairs = list(nx.karate_club_graph().edges)
    assert np.array_equal(layout(from_pairs(pairs)), layout(from_pairs(pairs)))


@pytest.mark.parametrize("side", [8, 40], ids=["every node a pivot", "few pivots"])
def test_a_grid_comes_out_as_a_grid(side):
    network = from_pairs(list(nx.grid_2d_graph(side, side).edges))
    assert spearmanr(pdist(layout(network)[::5]), pdist(np.array(network.nodes)[::5])).statistic > 0.98


def test_no_two_nodes_coincide_and_components_stay_apart():
    graph = nx.disjoint_union_all([nx.star_graph(12), nx.path_graph(3), nx.path_graph(2), nx.empty_graph(3)])
    source, target = np.array(graph.edges).T
    points = layout(Network(range(len(graph)), source, target, cost=np.zeros(len(source))))
    assert pdist(points).min() > 0.02
    star = points[:13]
    assert ((points[13:] < star.min(axis=0)) | (points[13:] > star.max(axis=0))).any(axis=1).all()


@pytest.mark.parametrize("n", [0, 1, 2])
def test_tiny_networks(n):
    points = layout(Network(range(n), [], []))
    assert points.shape == (n, 2)
    assert np.isfinite(points).all()


def test_mercator_is_that_of_web_maps():
    points = np.array([[24.94, 60.17], [-71.3, -29.9]])
    metres = np.array(Transformer.from_crs(4326, 3857, always_xy=True).transform(*points.T)).T
    assert np.radians(mercator(points)) * 6_378_137 == pytest.approx(metres)
    assert lon_lat(mercator(points)) == pytest.approx(points)
