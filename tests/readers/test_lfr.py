import networkx as nx
import numpy as np
import pytest

from rspcore import InputError
from rspcore.readers.examples.lfr import lfr_links, lfr_network


@pytest.mark.parametrize("mu", [0.01, 0.1])
def test_degrees_and_mixing_are_as_asked(mu):
    random = np.random.default_rng(0)
    samples = [np.array(lfr_links(mu, random)) for _ in range(12)]
    degree = np.concatenate([np.bincount(links.ravel()) for links in samples])
    community = np.concatenate(samples) // 120
    assert degree.mean() == pytest.approx(10, rel=0.05)
    assert 100 < degree.max() <= 120
    assert (community[:, 0] != community[:, 1]).mean() == pytest.approx(mu, rel=0.15)
    # With exponent −2, each doubling of the degree holds about half as many nodes.
    octaves = np.histogram(degree, [8, 16, 32, 64])[0]
    assert octaves[1:] / octaves[:-1] == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("mu", [0.01, 0.05, 0.1])
def test_b_lies_between_a_and_c_in_a_connected_simple_graph(mu):
    network = lfr_network(mu, seed=4)
    community = network.attributes["community"].astype(int)
    graph = nx.Graph(zip(network.source.tolist(), network.target.tolist(), strict=True))
    assert np.bincount(community).tolist() == [120, 120, 120]
    assert (len(graph), graph.size()) == (360, network.n_links)
    assert nx.is_connected(graph)
    assert {(community[i], community[j]) for i, j in map(sorted, graph.edges)} == {
        (0, 0),
        (0, 1),
        (1, 1),
        (1, 2),
        (2, 2),
    }


def test_the_seed_decides_the_network():
    first, again, other = (lfr_network(seed=seed).target.tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_no_mixing_could_never_be_connected():
    with pytest.raises(InputError, match="mixing"):
        lfr_network(0.0)
