import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

from rspcore import load
from rspcore.readers import EXAMPLES
from rspcore.readers.examples import DATA
from tests.readers.helpers import assert_shapes_join_their_nodes, links, pairs


@pytest.mark.parametrize("name", [name for name, example in EXAMPLES.items() if not example.needs_download])
def test_every_embedded_example_is_connected_and_has_no_free_link(name):
    network = load(name)
    graph = nx.DiGraph(pairs(load(name, directed=True)))
    assert nx.is_strongly_connected(graph)
    assert network.cost.min() > 0
    assert (network.name, network.report.source) == (EXAMPLES[name].title, name)


def test_the_ready_made_helsinki_is_its_extract():
    ready, read = load("helsinki"), load(DATA / "helsinki.osm.pbf")
    assert (pairs(ready), ready.labels, ready.link_labels) == (pairs(read), read.labels, read.link_labels)
    assert ready.summary() == read.summary()
    np.testing.assert_allclose(ready.cost, read.cost, rtol=1e-8)
    np.testing.assert_array_equal(ready.shapes.points, read.shapes.points)
    assert any({"Mannerheimintie", "Kaivokatu"} <= set(label.split(" × ")) for label in ready.labels)


def test_helsinki_opens_without_the_slow_libraries():
    slow = "{'osmnx', 'pandas', 'geopandas', 'networkx', 'osmium', 'requests', 'shapely'}"
    code = (
        "import sys, rspcore.readers as r; assert 'numpy' not in sys.modules;"
        f"r.load('helsinki'); print(*{slow} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""


@pytest.mark.parametrize("name", ["helsinki", "coquimbo"])
def test_the_cities_take_the_street_options(name):
    whole = load(name)
    network = load(name, network="drive", directed=True, cost="time")
    arcs = set(pairs(network))
    assert any((b, a) not in arcs for a, b in arcs)
    assert network.cost_unit == "s"
    assert_shapes_join_their_nodes(network)
    box = (*whole.positions.min(axis=0), *np.median(whole.positions, axis=0))
    assert (load(name, bbox=box).positions <= box[2:]).all()


def test_coquimbo_has_every_junction_but_the_centroids():
    assert load("coquimbo", keep_all=True).n_nodes == 15_724 - 133


def test_the_communities_are_regular_and_in_a_row():
    network = load("communities")
    assert set(np.bincount([*network.source, *network.target])) == {5}
    assert sorted(a[0] + b[0] for a, b, *_ in links(network) if a[0] != b[0]) == ["AB", "AB", "BC", "BC"]
    assert list(network.attributes["community"]) == ["ABC".index(node[0]) for node in network.nodes]


def test_the_data_stays_small():
    assert sum(path.stat().st_size for path in DATA.iterdir()) < 3e6


@pytest.mark.parametrize(
    ("name", "nodes", "links", "geographic"),
    [
        ("philadelphia.csv", 13_389, 21_246, False),
        ("airlines.graphml", 235, 2101, False),
        ("power-grid.gexf", 4941, 6594, False),
        ("andorra.osm.pbf", 1783, 2232, True),
        ("monaco.osm.gz", 913, 1312, True),
        ("campo-grande.osm.gz", 8202, 13_110, True),
    ],
)
def test_real_files(shared, name, nodes, links, geographic):
    network = load(shared / "data" / name)
    assert (network.n_nodes, network.n_links, network.geographic) == (nodes, links, geographic)
