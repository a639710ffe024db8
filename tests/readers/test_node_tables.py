import numpy as np
import pytest

from rspcore import load
from tests.readers.helpers import CROSS, refusal, said


@pytest.fixture
def edges(write):
    return write("links.csv", "source,target\n007,7\n7,NA\n")


def test_labels_coordinates_and_attributes_are_matched_by_id(edges, write):
    text = "Stops\nID;Name;Latitude;Longitude;Homes\n"
    text += "NA;C;3,125;30,125;\n7;B;2,125;20,125;5\n007;A;1,125;10,125;1.200\n"
    network = load(edges, nodes=write("nodes.csv", text + "lone;D;4,5;40,5;0\n"))
    assert network.nodes == ("007", "7", "NA", "lone")
    assert network.labels == ("A", "B", "C", "D")
    assert network.geographic
    assert network.positions.tolist() == [[10.125, 1.125], [20.125, 2.125], [30.125, 3.125], [40.5, 4.5]]
    np.testing.assert_array_equal(network.attributes["Homes"], [1200, 5, np.nan, 0])


def test_x_and_y_are_a_layout_unless_a_reference_system_is_given(edges, write):
    nodes = write("nodes.csv", "node,x,y\n007,0,0\n7,10,20\nNA,111319.4907932736,0\n")
    assert not load(edges, nodes=nodes).geographic
    mapped = load(edges, nodes=nodes, crs="EPSG:3857")
    assert mapped.geographic
    np.testing.assert_allclose(mapped.positions[2], [1, 0], atol=1e-12)


def test_coordinates_with_a_gap_are_not_used_and_that_is_said(edges, write):
    network = load(edges, nodes=write("nodes.csv", "node,lon,lat\n007,1,1\n7,2,2\n"))
    assert network.positions is None
    assert "Nodes without coordinates: 1" in said(network)


def test_a_box_crops_any_network_on_a_map(edges, write):
    nodes = write("nodes.csv", "node,lon,lat\n007,1,1\n7,2,2\nNA,3,3\n")
    network = load(edges, nodes=nodes, bbox=(1.5, 0, 4, 4))
    assert (network.nodes, network.n_links) == (("7", "NA"), 1)
    assert "no longitude and latitude" in refusal(edges, bbox=(0, 0, 1, 1))


def test_streets_take_attributes_and_keep_their_own_names(write):
    network = load(write("map.osm", CROSS), nodes=write("nodes.csv", "node,jobs\n2,40\n99,1\n"))
    assert network.attributes["jobs"][network.index[2]] == 40
    assert network.labels[network.index[2]] == "Töölönkatu × Side Street"
    assert network.report.dropped == {"rows of the node table that match no node": 1}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("node,label\n7,a\n7,b\n", "row 3 repeats the node '7' of row 2"),
        ("node,label\n1,a\n2,b\n", "none of its ids ('1', '2')"),
        ("what,how\n7,a\n", "call that column 'node'"),
        ("node,lon,lat\n7,35,139\n", "row 2 has longitude 35 and latitude 139"),
    ],
)
def test_bad_node_tables_are_refused(edges, write, text, words):
    assert words in refusal(edges, nodes=write("nodes.csv", text))


@pytest.mark.parametrize(
    ("header", "form", "options"),
    [
        ("node,x_utm,y_utm", "{0},{1}111319.4907932736,0", {"crs": "EPSG:3857"}),
        ("node,stop_lat,stop_lon", "{0},0,{1}1", {}),
        ("node,location", '{0},"0.0000, {1}1.0000"', {}),
        ("node,WKT", "{0},POINT ({1}1 0)", {}),
        ("stop,a,b", "{0},0,{1}1", {"node_place": "node=stop,b,a", "crs": "EPSG:4326"}),
    ],
)
def test_nodes_are_placed_as_counts_are(edges, write, header, form, options):
    rows = [form.format(node, sign) for node, sign in (("007", ""), ("7", "-"), ("NA", ""))]
    network = load(edges, nodes=write("nodes.csv", "\n".join([header, *rows])), **options)
    assert network.geographic
    np.testing.assert_allclose(network.positions, [[1, 0], [-1, 0], [1, 0]], atol=1e-9)


def test_a_total_is_no_node_and_a_footnote_spoils_no_column(edges, write):
    text = "node,lon,lat,homes\n007,1,1,5\n7,2,2,6\nNA,3,3,7\nTotal Street,4,4,0\nTotal,,,18\nSource: census, table 4\n"
    network = load(edges, nodes=write("nodes.csv", text))
    assert network.geographic
    assert network.attributes["homes"].tolist() == [5, 6, 7, 0]
    assert "row 6 ('Total'), row 7" in " ".join(network.report.notes)


def test_nodes_that_were_numbered_on_reading_are_found_by_place(write):
    lines = write("lines.csv", 'wkt\n"LINESTRING (0 0, 0.01 0)"\n"LINESTRING (0.01 0, 0.02 0)"\n')
    first, _, last = load(lines).nodes

    def homes(text, **options):
        found = load(lines, nodes=write("nodes.csv", text), **options).attributes
        return np.nan_to_num(found["homes"]).tolist() if found else None

    assert homes(f"id,X,Y,homes\n{first},0.02,0.00001,5\n{last},0.5,0,6\n") == [0, 0, 5]
    assert homes(f"id,homes\n{first},5\n") is None
    assert homes(f"id,homes\n{first},5\n", node_place="node=id") == homes(f"node,homes\n{first},5\n") == [5, 0, 0]
