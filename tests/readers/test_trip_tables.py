import numpy as np
import pytest

from rspcore import InputError, Study, load
from tests.readers.helpers import CROSS

TNTP = (
    "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 1211.5\n<END OF METADATA>\n\n~ by hand\n"
    "Origin \t1\n  1 : 4.0;  2 : 0.0;\n  3 : 1200.5;\n\nOrigin 3\n 2 : 7;\n"
)


def read_trip_table(network, path, **settings):
    study = Study(network, od=path, **settings)
    return study.travel.table, " ".join(study.summary()).removeprefix("Trip table: ")


@pytest.fixture
def streets(write):
    """Nodes 1, 2 and 3 at 0, 0.001 and 0.003 degrees along the equator."""
    return load(write("map.osm", CROSS))


@pytest.mark.parametrize(
    "text",
    [
        "origin,destination,trips\n1,3,1000\n3,2,7\n1,1,4\n1,3,200.5\n2,1,0\n",
        "Survey of 2019\n\nFrom;To;Mode;Persons\n1;3;car;1.200,5\n3;2;car;7\n1;1;bus;4\n".encode("utf-16"),
        "o_zone_id,d_zone_id,minutes,volume\n1.0,3.0,9,1200.5\n3.0,2.0,9,7\n1.0,1.0,9,4\n",
        "1 3 1200.5\n3 2 7\n1 1 4\n",
        ",1,2,3\n1,4,0,1200.5\n2,0,0,0\n3,,7,0\n",
        "origin\\destination,3,1,2\n1,1200.5,4,0\n2,0,0,0\n3,0,0,7\n",
        "origin_lon,origin_lat,dest_lon,dest_lat,trips\n0,0,0.003,0,1200.5\n0.0029,0,0.001,0,7\n0,0,0.0001,0,4\n",
        "from,to,lat1,lon1,lat2,lon2,n\n5,4,0,0,0,0.003,1200.5\n4,2,0,0.003,0,0.001,7\n5,5,0,0,0,0,4\n",
        TNTP,
    ],
    ids=range(9),
)
def test_every_form_gives_the_same_table(streets, write, text):
    table, note = read_trip_table(streets, write("trips.txt", text))
    expected = np.zeros((5, 5))
    expected[0, 2], expected[2, 1] = 1200.5, 7
    np.testing.assert_array_equal(table.toarray(), expected)
    assert (table.format, table.nnz) == ("csr", 2)
    assert "1,208 trips between 2 pairs" in note
    assert "left out 4 from a node to itself" in note


def test_a_symmetric_matrix_keeps_both_directions(streets, write):
    table, _ = read_trip_table(streets, write("trips.csv", ",1,2\n1,0,3\n2,3,0\n"))
    assert (table[0, 1], table[1, 0]) == (3, 3)


def test_rows_without_amounts_are_one_trip_each_and_far_ones_are_counted(streets, write):
    text = "start_lat,start_lng,end_lat,end_lng\n0,0,0,0.003\n0,0,0,0.003\n0,0,9,9\n"
    table, note = read_trip_table(streets, write("rides.csv", text))
    assert (table[0, 2], table.sum()) == (2, 2)
    assert "left out 1 with an end far outside the network" in note


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("origin,destination,trips\n1,2,3\n1,77,3\n88,2,1\n", r"row 3 names the node '77'.*2 unknown ids.*write them"),
        ("origin,destination,trips\n1,2,3\n,2,3\n", "row 3 has no node for 'origin'"),
        ("origin,destination,trips\n1,2,3\n2,3,-1\n", "row 3 has -1 for 'trips'.*correct it"),
        ("origin,destination,trips\n1,2,many\n", "row 2 has 'many'.*correct it"),
        ('origin,destination,trips\n1,2,"1,200"\n', "'1,200'.*--travel-decimal"),
        ("origin,destination,trips\n1,2,1e308\n1,2,1e308\n", "too large"),
        ("origin,destination,am,pm\n1,2,3,4\n", "'am', 'pm' could hold the trips"),
        ("origin,destination,trips\n1,1,3\n1,2,0\n", "no trip between two nodes"),
        (",1,2\n1,0,-3\n2,3,0\n", "row 2 has -3"),
        (",1,9\n1,0,3\n9,3,0\n", "names the node '9'"),
        ("0,1,2,3\n1,0,1,1\n2,2,0,1\n7,1,1,0\n", "ids along the top"),
        ("o_lon,o_lat,d_lon,d_lat\n50,10,50,11\n", "not swapped"),
        ("o_lon,o_lat,d_lon,d_lat\n0,,0,0\n", "row 2 has no coordinates"),
        ("o_x,o_y,d_x,d_y\n0,0,500,500\n", "--travel-crs"),
        (TNTP.replace("2 : 7", "2 7"), "line 11 has '2 7'"),
    ],
    ids=range(15),
)
def test_bad_tables_are_refused(streets, write, text, words):
    with pytest.raises(InputError, match=f"^trips.csv: .*{words}"):
        read_trip_table(streets, write("trips.csv", text))
