"""TNTP, GMNS, WKT, GML, Pajek, MatrixMarket and GeoParquet."""

import sys

import geopandas
import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import shapely
from scipy import sparse

from rspcore import load
from rspcore.readers.formats import is_node_table
from tests.readers.helpers import assert_shapes_join_their_nodes, links, pairs, refusal, said

TNTP = (
    "<NUMBER OF ZONES> 2\t\t\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n\n"
    "{}\n\t10\t2\t900\t4\t1.5\t;\n\t1\t10\t900\t5\t2\t;\n~ a remark\n\t2\t1\t900\t6\t3;\n"
)
GMNS = (
    "link_id,name,from_node_id,to_node_id,directed,dir_flag,length,geometry\n"
    '1,Quay,1,2,1,-1,0.1,"LINESTRING (385100 6672000, 385050 6672020, 385000 6672000)"\n'
    '2,Mill,2,3,0,1,0.2,"LINESTRING (385102 6672001, 385100 6672200)"\n'
    "3,,3,1,1,,0.3,\n"
)
MARKET = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    "header",
    [
        "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;",
        "~ \tTail \tHead \tCapacity (veh/h) \tLength (ft) \tFree Flow Time (min)\t;",
        "~ Init node Term node Capacity Length Free Flow Time ;",
        "",
    ],
)
@pytest.mark.parametrize("name", ["a_net.tntp", "a_net.txt"])
def test_tntp_links_and_zones(write, header, name):
    path = write(name, TNTP.format(header))
    network = load(path)
    assert links(network) == [("1", "10", 5, 1), ("10", "2", 4, 1), ("2", "1", 6, 1)]
    assert (network.nodes, list(network.attributes["zone"])) == (("1", "2", "10"), [1, 1, 0])
    assert [network.nodes[i] for i in network.no_through] == ["1", "2"]
    assert network.report.dropped == {"nodes that no link mentions": 1}
    assert list(load(path, cost="free_flow_time").cost) == [1.5, 2, 3]


@pytest.mark.parametrize("header", ["Node\tX\tY\t;\n", "node X Y ;\n", ""])
def test_tntp_nodes(write, header):
    nodes = write("a_node.tntp", f"{header}1\t-96.7\t43.6\t;\n2 -96.8 43.5 ;\n10\t-96.6\t43.4\n")
    network = load(write("a_net.tntp", TNTP.format("")), nodes=nodes, crs="EPSG:4326")
    assert (network.geographic, network.positions[2].tolist()) == (True, [-96.6, 43.4])


def test_gmns_with_its_geometry_or_its_nodes(write):
    path = write("link.csv", GMNS)
    network = load(path, crs="EPSG:3067")
    assert links(network) == [("1", "2", 0.1, 1), ("2", "3", 0.2, 1), ("3", "1", 0.3, 1), ("3", "2", 0.2, 1)]
    assert network.positions[0, 0] < network.positions[1, 0]
    assert (network.geographic, len(network.shapes[0])) == (True, 3)
    assert_shapes_join_their_nodes(network)
    nodes = write("node.csv", "node_id,name,x_coord,y_coord,zone_id\n1,Pier,0,0,1\n2,,1,0,\n3,,1,2,\n")
    plain = load(path, nodes=nodes)
    assert (links(plain), plain.positions[2].tolist()) == (links(network), [1, 2])
    assert "No map was drawn from 'geometry'" in said(plain)


def test_the_ends_may_be_called_a_and_b(write):
    assert links(load(write("a.csv", "Model 2030\nlink,A,B,length\n1,10,20,4\n"))) == [("10", "20", 4, 1)]


@pytest.mark.parametrize(
    "text",
    [
        'id,WKT\n1,"LINESTRING (25 60, 25.002 60)"\n2,"LINESTRING (25.001 60, 25.001 60.001)"\n',
        "wkt_geom\tid\nLineString (25 60, 25.002 60)\t1\nMultiLineStringZ ((25.001 60 3, 25.001 60.001 3))\t2\n",
        'Roads\ncourse\n"SRID=4258;LINESTRING(25 60,25.002 60)"\n"SRID=4258;LINESTRING(25.001 60,25.001 60.001)"\n',
        'from,to,geom\nElm,Oak,"LINESTRING (25 60, 25.002 60)"\n,Oak,"LINESTRING (25.001 60, 25.001 60.001)"\n',
        'from,to,geom\nElm,Oak,"LINESTRING (25 60, 25.002 60)"\nElm,Oak,"LINESTRING (25.001 60, 25.001 60.001)"\n',
    ],
    ids=["ogr", "qgis", "postgis", "cross-streets-with-gaps", "cross-streets"],
)
def test_a_column_of_wkt(write, text):
    np.testing.assert_allclose(load(write("a.csv", text)).cost, [55.8, 55.8, 111.41229], rtol=1e-5)


def test_a_list_with_wkt_and_no_cost_is_measured_however_long_its_lines(write):
    line = shapely.linestrings(np.linspace([25, 60], [25.001, 60], 9000))
    network = load(write("a.csv", f'source,target,wkt\na,b,"{line.wkt}"\n'))
    assert links(network) == [("a", "b", pytest.approx(55.8, rel=1e-5), 1)]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("suffix", "save"), [(".gml", nx.write_gml), (".net", nx.write_pajek)])
def test_what_networkx_saves(tmp_path, suffix, save, directed):
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_weighted_edges_from([("Töölö", "b c", 2.0), ("Töölö", "b c", 4.0), ("b c", "d", 0.5)])
    graph.add_node("alone")
    save(graph, tmp_path / f"a{suffix}")
    network = load(tmp_path / f"a{suffix}")
    assert (network.directed, network.nodes) == (directed, tuple(graph))
    assert links(network) == [("Töölö", "b c", 0.25, 4), ("Töölö", "b c", 0.5, 2), ("b c", "d", 2, 0.5)]


def test_gml_as_other_programs_write_it(write):
    nodes = "".join(f'node [ id {k} label "1e3" Longitude {k} Latitude 60 size NaN ]\n' for k in (1, 2))
    edges = "edge [ source 1 target 2 value 1e-02 ] edge [ source 1 target 2 value 4 ]"
    network = load(write("a.gml", f'Creator "graph ["\ngraph\n[\n{nodes}{edges}\n]'))
    assert links(network) == [("1", "2", 0.25, 4), ("1", "2", 100, 0.01)]
    assert (network.labels, network.geographic) == (("1e3", "1e3"), True)


def test_every_section_of_pajek(write):
    text = (
        '% remark\n*Network n\n*Vertices 4\n1 "a" 0.1 0.2 0.5\n2 "a"\n*Arcs\n1 2 4 l "Quay"\n*Edges\n2 3\n'
        "*Arcslist\n4 1 2\n*Partition wards\n*Vertices 4\n1\n1\n2\n2\n"
    )
    network = load(write("a.net", text))
    assert pairs(network) == [("1", "2"), ("2", "3"), ("3", "2"), ("4", "1"), ("4", "2")]
    assert (network.weight[0], network.link_labels[0]) == (4, "Quay")
    assert "Not used: '*Partition wards'" in said(network)
    assert links(load(write("a.net", "*Vertices 2\n*Matrix\n0 0.5\n0 0\n"))) == [("1", "2", 2, 0.5)]
    assert pairs(load(write("a.net", "*Vertices 3 1\n*Matrix\n0 1\n"))) == [("1", "3")]


@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
def test_matrix_market(tmp_path, form):
    scipy.io.mmwrite(tmp_path / "a.mtx", form(np.array([[0, 2, 0], [2, 0, 0.5], [0, 0.5, 0]])))
    assert links(load(tmp_path / "a.mtx")) == [(1, 2, 0.5, 2), (2, 3, 2, 0.5)]
    scipy.io.mmwrite(tmp_path / "a.mtx", form(np.array([[0, 0], [4, 0]])))
    assert links(load(tmp_path / "a.mtx", cost="value")) == [(2, 1, 4, 1)]


def test_a_pattern_matrix_with_one_per_cent_sign(write):
    network = load(write("a.mtx", "%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n3 1\n"))
    assert (links(network), network.n_nodes, network.directed) == ([(1, 3, 1, 1)], 3, False)


def test_geoparquet(tmp_path):
    pytest.importorskip("pyarrow")
    lines = shapely.linestrings([[(25, 60), (25.001, 60)], [(25.001, 60), (25.001, 60.001)]])
    frame = geopandas.GeoDataFrame({"u": [7, 8], "v": [8, 9], "name": ["Quay", None]}, geometry=lines, crs=4326)
    frame.to_crs(3067).set_index(["u", "v"]).to_parquet(tmp_path / "a.parquet")
    network = load(tmp_path / "a.parquet")
    assert (pairs(network), network.link_labels) == ([("7", "8"), ("8", "9")], ("Quay", ""))
    np.testing.assert_allclose(network.cost, [55.8, 111.41229], rtol=1e-5)
    frame.to_wkb().to_parquet(tmp_path / "a.parquet")
    assert "without geometries" in refusal(tmp_path / "a.parquet")


def test_geoparquet_names_its_extra(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert "pip install pyarrow" in refusal(write("a.parquet", "PAR1"))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.tntp", TNTP.format("").rpartition("~")[0], "2 links where <NUMBER OF LINKS> says 3"),
        ("a.tntp", TNTP.format("")[:-6], "line 11"),
        ("a.tntp", "<TOTAL OD FLOW> 1\nOrigin 1\n2 : 1;\n", "Use --od"),
        ("a.tntp", "Node X Y ;\n1 0 0 ;\n", "Use --nodes"),
        ("a.csv", 'id,wkt\n1,"LINESTRING (0 0, 1 1)"\n2,"LINESTRING (0 0, 1"\n', "row 3"),
        ("a.csv", 'id,wkt\n1,"LINESTRING (385000 6672000, 385100 6672000)"\n', "--crs"),
        ("a.gml", "<?xml version='1.0'?><ogr:FeatureCollection/>", "GML of a GIS"),
        ("a.gml", "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "undefined target 2"),
        ("a.gml", "graph [ " + "a [ " * 5000, "not GML"),
        ("a.net", "*Vertices 2\n*Edges\n1 3\n", "line 3: '3' is not among the vertices"),
        ("a.net", "*Vertices 999999999\n", "5,000,000 nodes"),
        ("a.mtx", f"{MARKET}2 3 1\n1 2 1\n", "2 rows and 3 columns"),
        ("a.mtx", f"{MARKET}2 2 2\n1 2 1\n", "cut short"),
        ("a.mtx", f"{MARKET}2 2 1\n1 2 1,5\n", "line 3"),
        ("a.mtx", f"{MARKET}2 2 1\n1 2 -1\n", "--weight none"),
        ("a.mtx", f"{MARKET}2 2 99999999999\n1 2 1\n", "10,000,000 entries"),
    ],
    ids=range(16),
)
def test_bad_files_are_refused(write, name, text, words):
    assert words in refusal(write(name, text))


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.csv", "Id;Label;Modularity\n1;Pier;0\n", True),
        ("a.csv", "Stops\nname,lon,lat\nPier,25,60\n".encode("utf-16"), True),
        ("a.csv", "node_id,x_coord,y_coord\n1,0,0\n", True),
        ("a.tntp", "Node X Y ;\n1 0 0 ;\n", True),
        ("a.tntp", TNTP.format(""), False),
        ("a.csv", GMNS, False),
        ("a.csv", "id,A,B,name\n1,2,3,Quay\n", False),
        ("a.csv", "node,a,b\na,0,1\nb,1,0\n", False),
        ("a.csv", 'id,name,wkt\n1,Quay,"LINESTRING (0 0, 1 1)"\n', False),
        ("a.txt", "x y\ny z\n", False),
        ("a.xlsx", "not a workbook", False),
        ("a.graphml", "node,label\n1,a\n", False),
    ],
    ids=range(12),
)
def test_a_node_table_is_told_from_a_network(write, name, text, expected):
    assert is_node_table(write(name, text)) is expected


def test_a_workbook_is_a_node_table_unless_a_sheet_has_links(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["node", "homes"])
    book.save(tmp_path / "a.xlsx")
    book.create_sheet().append(["source", "target"])
    book.save(tmp_path / "b.xlsx")
    assert (is_node_table(tmp_path / "a.xlsx"), is_node_table(tmp_path / "b.xlsx")) == (True, False)
