import numpy as np
import pytest

from rspcore import InputError, load
from tests.readers.helpers import CROSS, collection, feature, read_node_weights


@pytest.fixture
def streets(write):
    """Nodes 1 to 5, of which 1 is at (0, 0) and 3 at (0.003, 0)."""
    return load(write("map.osm", CROSS))


def test_an_attribute_with_gaps(streets):
    network = streets.replace(attributes={"Homes": [1, np.nan, 3, 0, 0]})
    weights = read_node_weights(network, "homes")
    assert list(weights.values) == [1, 0, 3, 0, 0]
    assert "2 of 5 nodes" in weights.note


@pytest.mark.parametrize(
    ("text", "column", "expected", "words"),
    [
        ("node;jobs\n3;2,5\n1;4\n3;1\n", None, [4, 0, 3.5, 0, 0], "'jobs', summed by node id"),
        ("id,homes,jobs\n2,1,7\n99,1,1\n", "Jobs", [0, 7, 0, 0, 0], "not in the network ('99')"),
        ("node\n2\n5\n", None, [0, 1, 0, 0, 1], "1 each"),
        ("node,jobs\n2,9\n", "none", [0, 1, 0, 0, 0], "1 each"),
        ("node,lon,lat,weight\n2,0,0,3\n", None, [0, 3, 0, 0, 0], "by node id"),
        ("id,lon,lat,jobs\n2,0,0.0001,3\n4,0.0002,0,4\n5,0.003,0,1\n", None, [7, 0, 1, 0, 0], "at most 22 m"),
        ("name,lat,lon\nPier,0,0.0031\nMoon,40,40\n", None, [0, 0, 1, 0, 0], "left out 1 of 2 points"),
    ],
)
def test_tables_by_id_and_by_place(streets, write, text, column, expected, words):
    weights = read_node_weights(streets, write("weights.csv", text), column=column)
    assert list(weights.values) == expected
    assert words in weights.note


def test_geojson_points(streets, write):
    text = collection(
        feature([0, 0], "Point", id=1, jobs=3),
        feature([[0, 0], [0.003, 0]], "MultiPoint", id=2, jobs=4),
        feature([[0, 0], [1, 1]], id=3, jobs=100),
    )
    weights = read_node_weights(streets, write("jobs.geojson", text))
    assert list(weights.values) == [5, 0, 2, 0, 0]
    assert "left out 1 features that are not points or polygons" in weights.note


def test_nearest_is_measured_on_the_ground(write):
    # At 80° N, 0.003° east is nearer than 0.001° north.
    network = load(write("a.geojson", collection(feature([[10, 80.001], [10.003, 80]]))))
    assert list(read_node_weights(network, write("w.csv", "lon,lat\n10,80\n")).values) == [0, 1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("node,homes,jobs\n1,2,3\n", "'homes', 'jobs' could hold the weights"),
        ("node,jobs\n1,2\n2,-1\n", "row 3 has -1"),
        ("node,jobs\n1,2\n2,3\n3,many\n", "row 4 has 'many'"),
        ("node,jobs\n1,0\n", "nobody travels"),
        ("node,jobs\nx,1\n", "none of its ids"),
        ("lon,lat\n50,10\n", "not swapped"),
        ("lon,lat,jobs\n0,,1\n", "row 2 has no coordinates"),
        ("a,b,jobs\n0,0,1\n", "does not say where its rows are.*--source-place"),
    ],
)
def test_bad_weights_are_refused(streets, write, text, words):
    with pytest.raises(InputError, match=f"^weights.csv: .*{words}"):
        read_node_weights(streets, write("weights.csv", text))


def test_points_need_a_map_and_a_name_needs_to_exist(write):
    network = load("communities")
    with pytest.raises(InputError, match="not on a map"):
        read_node_weights(network, write("w.csv", "lon,lat\n0,0\n"))
    with pytest.raises(InputError, match="attributes: 'community'"):
        read_node_weights(network, "homes")
