import gzip

import networkx as nx
import numpy as np
import osmnx
import pytest

from rspcore import compute, export, load
from tests.readers import helpers
from tests.readers.helpers import assert_shapes_join_their_nodes, graphml, links, pairs, refusal, said


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("format", ["graphml", "gexf"])
def test_what_networkx_writes_reads_back(tmp_path, format, kind):
    graph = kind()
    graph.add_node("007", label="<b>Bond</b>", homes=3.5)
    graph.add_node("lone", label="=1+1", homes=0.0)
    graph.add_edge("007", "7", length=2.5, weight=4.0)
    graph.add_edge("007", "7", length=1.0, weight=1.0)
    path = tmp_path / f"graph.{format}"
    getattr(nx, f"write_{format}")(graph, path)
    network = load(path)
    assert links(network) == [("007", "7", 1, 1), ("007", "7", 2.5, 4)]
    assert network.directed == graph.is_directed()
    assert network.labels[:2] == ("<b>Bond</b>", "=1+1")
    np.testing.assert_array_equal(network.attributes["homes"], [3.5, 0, np.nan])


def test_graphml_defaults_and_mixed_directions(write):
    keys = '<key id="w" for="edge" attr.name="weight"><default>2</default></key>'
    body = '<edge source="a" target="b"/>'
    body += '<edge source="b" target="c" directed="true"><data key="w">4</data></edge>'
    path = write("graph.graphml", graphml(body, keys))
    assert links(load(path)) == [("a", "b", 0.5, 2), ("b", "a", 0.5, 2), ("b", "c", 0.25, 4)]
    assert pairs(load(path, directed=False)) == [("a", "b"), ("b", "c")]


def test_an_undirected_file_read_as_directed_runs_both_ways(write):
    path = write("graph.graphml", graphml('<edge source="a" target="b"/>'))
    assert pairs(load(path, directed=True)) == [("a", "b"), ("b", "a")]


def test_yed_labels_and_positions(write):
    shape = '<y:ShapeNode><y:Geometry x="1" y="2"/><y:NodeLabel>Start<y:LabelModel/></y:NodeLabel></y:ShapeNode>'
    network = load(write("graph.graphml", graphml(f'<node id="n0"><data key="d6">{shape}</data></node>')))
    assert network.labels == ("Start",)
    assert network.positions.tolist() == [[1, -2]]


@pytest.mark.parametrize(
    "namespace", ["http://www.gexf.net/1.3", "http://gexf.net/1.3", "http://www.gexf.net/1.2draft"]
)
def test_gexf_layout_is_not_degrees_and_a_missing_weight_is_one(write, namespace):
    nodes = "".join(f'<node id="{k}"><viz:position x="{k}.5" y="60"/></node>' for k in range(3))
    edges = '<edge source="0" target="1"/><edge source="1" target="2" weight="4"/>'
    text = f'<gexf xmlns="{namespace}"><graph><nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>'
    network = load(write("graph.gexf", text))
    assert links(network) == [("0", "1", 1, 1), ("1", "2", 0.25, 4)]
    assert network.positions[1].tolist() == [1.5, 60]
    assert not network.geographic


@pytest.mark.parametrize("projected", [False, True])
def test_osmnx_graphml_keeps_its_map(tmp_path, write, projected):
    bend = [helpers.node(7, 3, 2), helpers.way(12, [3, 7], name="King's Way", oneway="no")]
    graph = osmnx.graph_from_xml(write("map.osm", helpers.osm(*helpers.CROSS_NODES, *helpers.CROSS_WAYS, *bend)))
    path = tmp_path / "streets.graphml"
    osmnx.save_graphml(osmnx.project_graph(graph, to_crs="EPSG:3857") if projected else graph, path)
    assert (load(path).directed, load(path).n_links) == (True, 8)
    network = load(path, directed=False)
    assert pairs(network) == [("1", "2"), ("2", "4"), ("2", "5"), ("2", "7")]
    assert network.cost.sum() == pytest.approx(7 * helpers.STEP)
    assert (network.cost_unit, network.geographic) == ("m", True)
    np.testing.assert_allclose(network.positions[network.index["7"]], [0.003, 0.002])
    assert network.labels[network.index["7"]] == "King's Way / Töölönkatu"
    assert len(network.shapes.points) == 10
    assert_shapes_join_their_nodes(network)


@pytest.mark.parametrize(
    ("name", "encode"),
    [
        ("graph.graphml", lambda text: text.encode("utf-16")),
        ("graph.graphml", lambda text: text.replace("UTF-8", "windows-1252").encode("cp1252")),
        ("graph.graphml", lambda text: f"\ufeff\n{text}".encode()),
        ("graph.graphml.gz", lambda text: gzip.compress(text.encode())),
        ("graph.xml", str.encode),
    ],
)
def test_xml_in_any_usual_wrapping(write, name, encode):
    network = load(write(name, encode(graphml('<edge source="Töölö" target="b"/>'))))
    assert network.nodes == ("Töölö", "b")
    assert "Nodes that only links mention: 2" in said(network)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (graphml('<node id="a"/>')[:-12], "cut short"),
        (graphml(""), "no nodes"),
        (graphml('<node id="a"/><node id="a"/>'), "line 2: the node 'a' is declared twice"),
        (graphml('<edge source="a"/>'), "has no target"),
        (graphml("<hyperedge/>"), "hyperedges"),
        (graphml("</graph><graph>"), "more than one graph"),
        (graphml('<edge source="a" target="b"><data key="cost">-1</data></edge>'), "from 'a' to 'b' has -1"),
        ("<html></html>", "<html> and not <graphml>"),
        ("source,target\na,b\n", "not XML"),
    ],
)
def test_bad_graphml_is_refused(write, text, words):
    assert words in refusal(write("graph.graphml", text))


def test_a_layout_whose_y_runs_downward_is_turned_upright(write, tmp_path):
    def airports(sign):
        keys = "".join(f'<key id="{name}" for="node" attr.name="{name}"/>' for name in ("x", "y", "tooltip"))
        node = '<node id="{0}"><data key="x">{0}</data><data key="y">{1}</data><data key="tooltip">{2}</data></node>'
        nodes = "".join(node.format(k, sign * 10 * lat, f"A(lngx=-9,laty={lat})") for k, lat in enumerate((30, 45, 35)))
        return write("air.graphml", graphml(nodes + '<edge source="0" target="1"/><edge source="1" target="2"/>', keys))

    def heights(path, **options):
        return load(path, **options).positions[:, 1].tolist()

    assert heights(airports(1)) == heights(airports(-1)) == [300, 450, 350]
    assert "y runs downward" in said(load(airports(-1)))
    assert heights(airports(-1), y_axis="up") == heights(airports(1), y_axis="down") == [-300, -450, -350]
    for y_axis in ("up", "down"):
        network = load(airports(-1), y_axis=y_axis)
        export(compute(network, 1.0), tmp_path / "ours.graphml")
        assert np.argmax(heights(tmp_path / "ours.graphml")) == np.argmax(network.positions[:, 1])
    gml = "graph [ node [ id 1 graphics [ x 0 y 1 ] ] node [ id 2 graphics [ x 0 y 2 ] ] edge [ source 1 target 2 ] ]"
    assert heights(write("a.gml", gml)) == [1, 2]
    assert heights(write("a.gml", f'Creator "yFiles"\n{gml}')) == [-1, -2]
    pajek = '*Vertices 2\n1 "a" 0.5 0.25\n2 "b" 0.5 {}\n*Edges\n1 2\n'
    assert heights(write("a.net", pajek.format(0.5))) == [-0.25, -0.5]
    assert heights(write("a.net", pajek.format(40))) == [0.25, 40]
