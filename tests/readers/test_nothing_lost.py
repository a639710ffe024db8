"""What a file holds is either used or named in the report."""

import geopandas
import networkx as nx
import numpy as np
import osmnx
import pytest
import shapely

from rspcore import InputError, Scores, load
from rspcore.exports import export
from tests.readers.helpers import (
    CROSS,
    assert_shapes_join_their_nodes,
    graphml,
    links,
    load_as_released,
    pairs,
    read_node_weights,
    refusal,
    said,
)


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_the_attributes_in_a_networkx_edge_list(tmp_path, delimiter):
    graph = nx.Graph()
    graph.add_edge("東", "b", weight=np.float64(0.5), name="King's Road, N1", tags=["x", "y"], lanes=2)
    graph.add_edge("b", (0, 1), weight=4)
    nx.write_edgelist(graph, tmp_path / "a.edgelist", delimiter=delimiter)
    network = load(tmp_path / "a.edgelist")
    assert links(network) == [("(0, 1)", "b", 0.25, 4), ("b", "東", 2, 0.5)]
    assert network.link_labels == ("King's Road, N1", "")
    assert "Not used: 'lanes'" in said(network)
    assert "text that were not used: 'tags'" in said(network)


def test_networkx_ids_with_spaces_are_not_guessed(write):
    assert "line 2" in refusal(write("a.edgelist", "a b {}\nAnn Lee b {}\n"))


def test_whole_numbers_written_as_floats(write):
    path = write("a.csv", "u,v\n1,2.0\n2,3.0\n3,007\n7,1.0\n")
    assert load(path).nodes == ("1", "2", "3", "007", "7")
    assert load_as_released(path).n_nodes == 8
    assert list(read_node_weights(load(path), write("w.csv", "node,n\n7.0,5\n")).values) == [0, 0, 0, 0, 5]
    assert load(write("a.csv", "u,v\n1.0,2.0\n"), nodes=write("n.csv", "id,label\n2,Pier\n")).labels == ("", "Pier")
    sections = load(write("a.csv", "u,v\n2,2.0\n2.0,2.1\n"))
    assert (sections.n_nodes, "'2', '2.0'" in said(sections)) == (3, True)


def test_a_stray_full_stop_is_pointed_out(write):
    assert "'Market', 'Market.'" in said(load(write("a.csv", "u,v\nPier,Market\nMarket.,Park\n")))


def test_an_attribute_that_was_left_out_says_why_when_it_is_asked_for(write):
    network = load(write("a.csv", "u,v\n1,2\n"), nodes=write("n.csv", 'node,homes\n1,40\n2,"1,200"\n'))
    with pytest.raises(InputError, match=r"'1,200'.*--decimal"):
        read_node_weights(network, "homes")


def test_gephi_labels_and_unused_text(write):
    keys = '<key id="e" for="edge" attr.name="Edge Label"/>'
    body = (
        '<node id="a"><data key="ward">Pier</data></node><edge source="a" target="b"><data key="e">Quay</data></edge>'
    )
    network = load(write("a.graphml", graphml(body, keys)))
    assert network.link_labels == ("Quay",)
    assert "Node columns of text that were not used: 'ward'" in said(network)


@pytest.mark.parametrize("saved_directed", [False, True])
def test_an_osmnx_geopackage_keeps_its_ids_and_one_way_streets(tmp_path, saved_directed):
    graph = nx.MultiDiGraph(crs="EPSG:4326")
    graph.add_nodes_from((10**10 + k, {"x": k / 1000, "y": k % 2 / 1000}) for k in range(4))
    for a, b, one_way in ((0, 1, False), (1, 0, False), (2, 1, True), (3, 2, True)):
        graph.add_edge(10**10 + a, 10**10 + b, osmid=a + b, oneway=one_way, name=["Quay", "Mill Lane"])
    osmnx.save_graph_geopackage(graph, tmp_path / "a.gpkg", directed=saved_directed)
    network = load(tmp_path / "a.gpkg", directed=True)
    assert pairs(network) == sorted((str(a), str(b)) for a, b in graph.edges())
    assert set(network.link_labels) == {"Mill Lane / Quay"}
    assert "OpenStreetMap" in network.report.attribution
    assert "Read the layer 'edges', and not 'nodes'" in said(network)
    assert_shapes_join_their_nodes(network)
    assert load(tmp_path / "a.gpkg").n_links == 3


def test_ids_that_disagree_with_the_drawing_are_named(tmp_path):
    lines = shapely.linestrings([[(0, 0), (1, 0)], [(1, 0), (2, 0)]])
    geopandas.GeoDataFrame({"u": [1, 1], "v": [2, 3]}, geometry=lines, crs=4326).to_file(tmp_path / "a.gpkg")
    assert "'u' and 'v' do not agree with the drawing" in said(load(tmp_path / "a.gpkg"))


def test_our_geopackage_of_streets_loads_its_links(tmp_path, write):
    streets = load(write("map.osm", CROSS))
    scores = Scores(network=streets, measure="simple", beta=1.0, nodes=np.ones(5), links=streets.cost)
    export(scores, tmp_path / "a.gpkg", streets=True)
    assert links(load(tmp_path / "a.gpkg")) == [(str(a), str(b), *rest) for a, b, *rest in links(streets)]
