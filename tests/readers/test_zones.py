"""Trips and weights by zone, and the other forms in which planners have them."""

import sys

import geopandas
import numpy as np
import openpyxl
import pandas
import pytest
import shapely

from rspcore import InputError, Study, load
from tests.readers.helpers import collection, feature

STEP = 0.001


def box(first, last, **properties):
    """Round the nodes from `first` to `last` of the road."""
    outline = shapely.box((first - 0.4) * STEP, -STEP, (last + 0.4) * STEP, STEP).exterior
    return feature([list(map(list, outline.coords))], "Polygon", **properties)


#: The rows' own numbers are the zones' ids the other way round.
AREAS = collection(box(1, 2, OBJECTID=2, TAZ=1, people=1), box(4, 5, OBJECTID=1, TAZ=2, people=2))
TRIPS = "origin,destination,trips\n1,2,100\n2,1,20\n"
#: 120 trips between nodes 1 and 2, and nodes 4 and 5, on the links from 0–1 to 5–6.
ACROSS = [0, 60, 120, 120, 60, 0]


@pytest.fixture
def drawn(write):
    """Seven nodes along the equator, numbered by us."""
    return load(write("road.geojson", collection(*(feature([[k * STEP, 0], [(k + 1) * STEP, 0]]) for k in range(6)))))


@pytest.fixture
def road(write):
    """The same with ids of its own, from 0, and zones in its node table."""
    links = "link_id,source,target\n" + "".join(f"{70 + k},{k},{k + 1}\n" for k in range(6))
    zones = ["", 1, 1, "", 2, 2, ""]
    rows = (f"{k},{k * STEP},0,{zone},{zone and 'WE'[zone - 1]}\n" for k, zone in enumerate(zones))
    return load(
        write("road.csv", links), nodes=write("nodes.csv", "node_id,lon,lat,zone_id,district\n" + "".join(rows))
    )


def flows(network, **settings):
    return pytest.approx(Study(network, **settings).scores(np.inf).links.tolist(), abs=1e-6)


def said(network, **settings):
    return " ".join(Study(network, **settings).summary())


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("zones.geojson", AREAS),
        ("parts.geojson", collection(box(1, 1, zone="01"), box(2, 2, zone="01"), box(4, 5, zone="02"), box(6, 6))),
        ("zone.csv", 'zone_id,boundary\n1,"POLYGON((.0006 -1,.0024 -1,.0024 1,.0006 1,.0006 -1))"\n'
         '2,"POLYGON((.0036 -1,.0054 -1,.0054 1,.0036 1,.0036 -1))"\n'),
        ("members.csv", "node,zone\n1,1\n2,1\n4,2\n5,2\n"),
    ],
)  # fmt: skip
def test_zones_share_their_trips_among_their_streets(road, write, name, text):
    assert flows(road, od=write("od.csv", TRIPS), zones=write(name, text)) == ACROSS


def test_the_zones_ids_are_not_their_rows_numbers(drawn, write):
    table = Study(drawn, od=write("od.csv", TRIPS), zones=write("zones.geojson", AREAS)).travel.table
    np.testing.assert_allclose(table.sum(axis=1), [0, 50, 50, 0, 10, 10, 0])
    unclear = write("unclear.geojson", AREAS.replace("TAZ", "a").replace("OBJECTID", "b"))
    with pytest.raises(InputError, match=r"any of 'b', 'a', 'people' in unclear.geojson.*--zone-column"):
        Study(drawn, od=write("od.csv", TRIPS), zones=unclear)
    assert flows(drawn, od=write("od.csv", TRIPS), zones=unclear, zone_column="a") == ACROSS


def test_trips_within_a_zone_go_between_its_nodes(road, write):
    assert flows(road, od=write("od.csv", "o_zone_id,d_zone_id,volume\n1,1,8\n")) == [0, 8, 0, 0, 0, 0]


def test_a_zone_without_a_node_uses_the_street_that_crosses_it(drawn, write):
    zones = write("zones.geojson", collection(box(0.65, 0.35, zone=1), box(5, 5, zone=2)))
    assert flows(drawn, od=write("od.csv", TRIPS), zones=zones) == [60, 120, 120, 120, 120, 0]


def test_centres_stand_for_the_streets_around_them_unless_they_are_nodes(drawn, write):
    od, centres = write("od.csv", TRIPS), write("centres.csv", "zone,lon,lat\n1,0.0003,0\n2,0.0022,0\n")
    # Zone 1 has nodes 0 and 1, with one and two half links. Zone 2 reaches as far as zone 1 lies, so to node 4.
    assert flows(drawn, od=od, zones=centres) == [40, 120, 80, 40, 0, 0]
    assert flows(drawn, od=od, zones=centres, zone_points="node") == [120, 120, 0, 0, 0, 0]
    assert flows(drawn, od=od, zones=write("exact.csv", "zone,lon,lat\n1,0,0\n2,0.002,0\n")) == [120, 120, 0, 0, 0, 0]


@pytest.mark.parametrize(
    "text",
    [
        TRIPS,
        "o_zone_id,d_zone_id,volume\n1,2,100\n2,1,20\n",
        "from_district,to_district,trips\nW,E,100\nE,W,20\nTotal,,120\n",
        ",1,2\n1,0,100\n2,20,0\n",
    ],
)
def test_the_node_tables_zones_come_before_its_ids(road, write, text):
    assert flows(road, od=write("od.csv", text)) == ACROSS


def test_ids_are_nodes_where_the_file_or_the_user_says_so(road, drawn, write):
    od = write("od.csv", TRIPS)
    assert flows(road, od=od, zones="nodes") == [0, 120, 0, 0, 0, 0]
    assert flows(road, od=write("n.csv", "from_node,to_node,trips\n1,2,120\n")) == [0, 120, 0, 0, 0, 0]
    for text in (TRIPS, ",1,2\n1,0,100\n2,20,0\n", "from_node_id,to_node_id\n1,2\n", "1 2 5\n"):
        with pytest.raises(InputError, match=r"numbered on reading it.*--zones nodes"):
            Study(drawn, od=write("guess.csv", text))
    assert flows(drawn, od=od, zones="nodes") == [0, 120, 0, 0, 0, 0]


@pytest.mark.parametrize(
    "text",
    [
        "Trips in 2024\n\nfrom\\to,1,2,Total\n1,0,100,100\n2,20,0,20\nTotal,20,100,120\nSource: survey\n",
        "zone;Summe;2;1\nSumme;120;100;20\n1;100;100;-\n2;20;;20\n",
        '"1","2"\n"1",0,100\n"2",20,0\n',
        "destination,1,2,All\norigin,,,\n1,0.0,100.0,100.0\n2,20.0,0.0,20.0\nAll,20.0,100.0,120.0\n",
        "to\\from,1,2\n1,0,20\n2,100,0\n",
        ",,1,2\n,,West,East\n1,West,0,100\n2,East,20,0\n",
        "TAZ,1,2,3\n1,0,100,0\n2,20,0,0\n",
        ",1,2,\n1,0,100,100\n2,20,0,20\n,20,100,120\n",
        ",1,2,Remarks\n1,0,100,checked\n2,20,0,\nKokku,20,100,\n",
        "PULocationID,DOLocationID,passengers\n1,2,100\n2,1,20\n",
        "w_geocode,h_geocode,S000\n2,1,100\n1,2,20\n",
        "Von;Nach;Fahrten\n1;2;100\n2;1;20\nGesamt;;120\n* vorläufige Werte\n",
        "geo_code1,geo_code2,all\n1,2,100\n2,1,20\n",
        "start,end,o_lon,o_lat,d_lon,d_lat,trips\n2,1,0.0015,0,0.0045,0,100\n1,2,0.0045,0,0.0015,0,20\n",
        "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 120\n\nOrigin 1\n2 : 100;\nOrigin 2\n1 : 20;\n",
    ],
    ids=range(15),
)
def test_every_form_of_a_table_by_zone(drawn, write, text):
    table = Study(drawn, od=write("od.csv", text), zones=write("zones.geojson", AREAS)).travel.table
    np.testing.assert_allclose(table.sum(axis=1), [0, 50, 50, 0, 10, 10, 0])
    np.testing.assert_allclose(table.sum(axis=0), [0, 10, 10, 0, 50, 50, 0])


def test_a_rectangle_in_one_of_several_sheets(road, tmp_path):
    book = openpyxl.Workbook()
    for sheet, rows in (("car", [[None, 5, 6], [0, 1, 2], [3, 4, 8]]), ("bus", [[None, 5, 6], [0, 9, 9]])):
        own = book.create_sheet(sheet)
        for row in rows:
            own.append(row)
    book.save(path := tmp_path / "od.xlsx")
    with pytest.raises(InputError, match=r"'car', 'bus'.*--od-layer") as asked:
        Study(road, od=path)
    assert asked.value.answers == {"car": ("od_layer", "car"), "bus": ("od_layer", "bus")}
    assert flows(road, od=path, od_layer="car") == [3, 3, 3, 15, 15, 10]


@pytest.mark.parametrize(
    ("name", "text", "settings"),
    [
        ("lines.geojson", collection(feature([[0.001, 0], [0.002, 0.01], [0.003, 0]], flow=9, length=2.5)), {}),
        ("lines.csv", 'id,people,WKT\n1,9,"LINESTRING(0.001 0, 0.003 0)"\nTotal,9,\n', {}),
        ("cells.csv", 'origin,destination,n\n"0.0000, 0.0010","0.0000, 0.0030",9\n', {}),
        ("wkt.csv", "start_geom,end_geom,n\nPOINT(0.001 0),POINT(0.003 0),9\n", {}),
        ("grid.csv", "o_easting,o_northing,d_easting,d_northing,n\n111,0,334,0,9\n", {"travel_crs": "EPSG:3857"}),
        ("rides.csv", "start_id,end_id,start_lat,start_lng,end_lat,end_lng,n\n5,6,0,.001,0,.003,9\n", {}),
        ("named.csv", "a,b,c,e,n\n0.001,0,0.003,0,9\n", {"od_place": "a,b,c,e"}),
        ("ids.csv", "here,there,n\n1,3,9\n", {"od_place": "here,there"}),
        ("modes.csv", "from,to,all,bike,foot\n1,3,20,4,5\n", {"od_column": "bike+foot"}),
        ("long.csv", "from,to,mode,trips\n1,3,All,20\n1,3,bike,9\n", {"od_where": "mode=bike"}),
        ("units.csv", "from,to,trips\n-,-,-\n1,3,9\n", {}),
        ("codes.csv", "from,to,trips\n1,3,9\n0,3,-1\n0,4,x\n", {"travel_missing": "-1,x"}),
        ("gaps.csv", "from,to,trips\n1,3,9\n0,,5\n0,999,5\n", {"skip_unplaced": True}),
        ("docks.csv", "o_lon,o_lat,d_lon,d_lat,n\n0.001,0,0.003,0,9\n0,0,,,4\n", {"skip_unplaced": True}),
        ("year.csv", "from,to,year,duration\n" + "1,3,2024,600\n" * 9, {}),
    ],
)  # fmt: skip
def test_ends_amounts_and_rows_that_are_no_data(road, write, name, text, settings):
    assert flows(road, od=write(name, text), **settings) == [0, 9, 9, 0, 0, 0]


def test_zones_may_be_called_as_the_columns_of_a_list_are(drawn, write):
    zones = write("zones.geojson", collection(box(1, 2, zone="Zone 1"), box(4, 5, zone="Zone 2")))
    matrix = pandas.DataFrame([[0, 100], [20, 0]], index=["Zone 1", "Zone 2"], columns=["Zone 1", "Zone 2"])
    for od in (matrix, write("square.csv", matrix.to_csv()), write("row.csv", ",Zone 1,Zone 2\nZone 1,0,120\n")):
        assert flows(drawn, od=od, zones=zones) == ACROSS


def test_trips_by_link_start_at_both_its_ends(road, write):
    assert flows(road, od=write("od.csv", "from_link_id,to_link_id,trips\n71,74,120\n")) == ACROSS


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from,to,mode,trips\n1,2,All,20\n1,2,bike,9\n", "'mode' is 'All', 'bike'.*--od-where"),
        ("from,to,year,trips\n1,2,2019,20\n1,2,2024,9\n", "'year' is '2019', '2024'.*--od-where"),
        ("from,to,trips\n1,2,2.380\n2,1,950\n", "decimal or thousands.*--travel-decimal"),
        ("o_zone,d_zone,trips\n1,2,5\n1,9,5\n", "row 3 names the zone '9'.*--skip-unplaced"),
        (",1,2\n1,0,3\n2,3,0\n1,0,4\n", "names '1' twice"),
        ("here,there,n\n1,2,3\n", "--od-place"),
    ],
    ids=range(6),
)
def test_what_cannot_be_told_is_asked(road, write, text, words):
    with pytest.raises(InputError, match=f"^od.csv: .*{words}"):
        Study(road, od=write("od.csv", text))


def test_trips_to_zones_beyond_the_map_are_left_out_and_counted(drawn, write):
    zones = write("zones.geojson", collection(box(1, 2, zone=1), box(4, 5, zone=2), box(90, 95, zone=3)))
    od = write("od.csv", TRIPS + "1,3,7\n")
    assert flows(drawn, od=od, zones=zones) == ACROSS
    assert "left out 7 with an end far outside the network" in said(drawn, od=od, zones=zones)


def test_zones_and_trips_from_python(drawn, write):
    zones = geopandas.read_file(write("zones.geojson", AREAS)).to_crs(3857)
    listed = pandas.DataFrame({"from": [1, 2], "to": [2, 1], "car": [100, 20], "bus": [1, 1]})
    matrix = pandas.DataFrame([[0, 100], [20, 0]], index=[1, 2], columns=[1, 2])
    assert flows(drawn, od=listed, od_column="car", zones=zones) == ACROSS
    assert flows(drawn, od=matrix, zones=zones) == ACROSS
    members = {drawn.nodes[k]: zone for k, zone in {1: "a", 2: "a", 4: "b", 5: "b"}.items()}
    assert flows(drawn, od={("a", "b"): 120}, zones=members) == ACROSS
    with pytest.raises(InputError, match="does not name its zones"):
        Study(drawn, od=matrix.to_numpy(), zones=zones)


@pytest.fixture
def omx(tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path := tmp_path / "demand.omx", "w") as file:
        file.create_dataset("data/car", data=[[0, 15.0], [90, 0]], compression="gzip")
        file.create_dataset("data/bus", data=[[-1, 5], [10, -1]]).attrs["NA"] = -1
        file["lookup/taz"], file["lookup/county"] = [2, 1], [7, 7]
    return path


def test_omx(road, omx, monkeypatch):
    with pytest.raises(InputError, match=r"matrices 'bus', 'car'.*--od-column"):
        Study(road, od=omx)
    table = Study(road, od=omx, od_column="car+bus").travel.table
    np.testing.assert_allclose(table.sum(axis=1), [0, 50, 50, 0, 10, 10, 0])
    omx.write_bytes(omx.read_bytes()[:900])
    with pytest.raises(InputError, match="cut short"):
        Study(road, od=omx)
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match="pip install h5py"):
        Study(road, od=omx)


def test_omx_reads_only_its_own_file(road, omx, tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path := tmp_path / "linked.omx", "w") as file:
        file["data/car"] = h5py.ExternalLink(str(omx), "data/car")
    with pytest.raises(InputError, match="holds no matrix"):
        Study(road, od=path)


@pytest.mark.parametrize(
    ("text", "settings", "expected"),
    [
        ("X,Y,id,people\n0.005,0,1,8\n", {}, {5: 8}),
        ("node_id,lon,lat,people\n0,0.005,0,8\n", {}, {5: 8}),
        ('site,location,people\nA,"0.0000, 0.0050",8\nTotal,,8\nSource: census\n', {}, {5: 8}),
        ("id,Easting,Northing,people\n1,556,0,8\n", {"travel_crs": "EPSG:3857"}, {5: 8}),
        ("id,a,b,people\n1,0.005,0,8\n", {"source_place": "a,b"}, {5: 8}),
        ("nr,lon,lat,people\n2,0.005,0,8\n", {"source_place": "node=nr"}, {2: 8}),
        ("id,zone_id,people\n1,2,8\n", {}, {4: 4, 5: 4}),
        ("district,people\nW,8\nTotal,8\n", {}, {1: 4, 2: 4}),
        ("link_id,people\n72,8\n", {}, {2: 4, 3: 4}),
        ("lon,lat,men,women\n0.005,0,3,5\n0,0,-1,-1\n", {"source_column": "men+women", "travel_missing": "-1"}, {5: 8}),
        ("lon,lat,people\n0.005,0,8\n,,3\n", {"skip_unplaced": True}, {5: 8}),
        ("lon,lat,zone_code,year\n0.005,0,9001,2024\n", {}, {5: 1}),
        ("lon;lat;people\n0,005;0,0;2.380\n", {}, {5: 2380}),
    ],
    ids=range(13),
)
def test_weights_are_placed_as_counts_are(road, write, text, settings, expected):
    weights = Study(road, source_weights=write("w.csv", text), **settings).travel.sources
    assert {k: weight for k, weight in enumerate(weights) if weight} == pytest.approx(expected)


def test_weights_never_match_our_own_numbers_unasked(drawn, write):
    with pytest.raises(InputError, match=r"numbered on reading it.*--target-place node=id"):
        Study(drawn, target_weights=write("w.csv", "id,jobs\n1,5\n"))
    for settings in ({"target_weights": write("w.csv", "id,jobs\n1,5\n"), "target_place": "node=id"},
                     {"target_weights": write("own.csv", "node,jobs\n1,5\n")}):  # fmt: skip
        assert Study(drawn, **settings).travel.targets[1] == 5
    by_zone = Study(drawn, target_weights=write("z.csv", "TAZ,jobs\n2,8\n"), zones=write("zones.geojson", AREAS))
    np.testing.assert_allclose(by_zone.travel.targets, [0, 0, 0, 0, 4, 4, 0])
