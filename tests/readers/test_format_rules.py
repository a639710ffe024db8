"""The rules of transport models' and map makers' own formats, and which column is the cost."""

import json

import geopandas
import pytest

from rspcore import InputError, load
from rspcore.places.links import link_metres
from tests.readers.helpers import node, said, way

GMNS = "link_id,from_node_id,to_node_id"
BASE, LEFT, RIGHT = [[10, 50], [10.002, 50]], [[10, 50], [10.001, 50.001]], [[10.001, 50.001], [10.002, 50]]
SPUR = [[10.002, 50], [10.003, 50.001]]
BACKWARD = {"access_type": "denied", "when": {"heading": "backward"}}


def arcs(network):
    return sorted(f"{network.nodes[a]}{network.nodes[b]}" for a, b in zip(network.source, network.target, strict=True))


def geojson(*features):
    rows = [
        {"type": "Feature", "properties": properties, "geometry": {"type": "LineString", "coordinates": line}}
        for line, properties in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": rows})


@pytest.mark.parametrize(
    ("header", "rows", "cost"),
    [
        ("length,cost", ["1,0", "1,0", "9,0"], [1, 1, 9]),
        ("length,cost", ["1,0.00", "1,", "9,2.5"], [1, 1, 9]),
        ("cost,seconds", ["0,4", "0,5", "3,6"], [4, 5, 6]),
        ("length,free_flow_time", ["0,4", "0,5", "0,6"], [4, 5, 6]),
        ("cost", ["0", "0", "0"], [1, 1, 1]),
        ("cost", ["0", "0", "2"], [0, 0, 2]),
        ("length,cost", ["1,0", "1,2", "9,3"], [0, 2, 3]),
    ],
)
def test_a_toll_or_an_empty_field_is_not_the_cost(write, header, rows, cost):
    lines = [f"{ends},{row}" for ends, row in zip(("a,b", "b,c", "a,c"), rows, strict=True)]
    path = write("links.csv", "\n".join([f"source,target,{header}", *lines]))
    assert load(path).cost.tolist() == cost
    assert ("so it is not the cost" in said(load(path))) == (cost[0] != 0)


def test_a_toll_is_the_cost_on_request_and_gives_way_to_the_lines(write):
    path = write("links.csv", 'source,target,cost,wkt\na,b,0,"LINESTRING (4 52, 4 52.001)"\n')
    assert (load(path).cost[0], load(path, cost="cost").cost[0]) == (pytest.approx(111.27, abs=0.01), 0)


def test_a_blank_dir_flag_is_one_way(write):
    network = load(write("link.csv", f"{GMNS},dir_flag,length\n1,1,2,,5\n2,2,1,,5\n3,2,3,,5\n"))
    assert (network.directed, arcs(network)) == (True, ["12", "21", "23"])


def test_aequilibrae_has_directions_and_a_cost_for_each(write):
    path = write(
        "links.csv", "a_node,b_node,direction,distance,time_ab,time_ba\n1,2,1,9,1,\n2,3,0,9,2,3\n1,3,-1,9,,4\n"
    )
    assert arcs(load(path)) == ["12", "23", "31", "32"]
    assert not load(path, directed=False).directed
    timed = load(path, cost="time_ab")
    ends = (f"{timed.nodes[a]}{timed.nodes[b]}" for a, b in zip(timed.source, timed.target, strict=True))
    assert dict(zip(ends, timed.cost.tolist(), strict=True)) == {"12": 1, "23": 2, "32": 3, "31": 4}


def test_a_direction_that_cannot_be_read_is_reported(write):
    assert "directions were not read: row 3" in said(load(write("l.csv", "a_node,b_node,direction\n1,2,1\n2,3,(1)\n")))


def test_a_direction_that_may_mean_something_else_is_pointed_out(write):
    network = load(write("links.csv", "from,to,dir\n1,2,1\n2,3,0\n"))
    assert not network.directed
    assert "Use --directed if 'dir' says" in said(network)


@pytest.mark.parametrize(("stated", "config", "unit"), [(69, "", 1), (0.043, "", 1609.344), ("", "km", 1000)])
def test_a_blank_length_is_measured_in_the_unit_of_the_others(write, stated, config, unit):
    if config:
        write("config.csv", f"dataset_name,short_length,long_length\ntown,meter,{config}\n")
    rows = f'1,1,2,{stated},"LINESTRING (4 52, 4.001 52)"\n2,2,3,,"LINESTRING (4.001 52, 4.001 52.001)"\n'
    network = load(write("link.csv", f"{GMNS},length,geometry\n{rows}"))
    assert link_metres(network) == pytest.approx([69, 111.27], rel=0.005)
    assert network.cost[1] == pytest.approx(111.27 / (unit if stated else 1), rel=1e-4)


@pytest.mark.parametrize("config", ["", "long_length,crs\nmile,4326\n", "long_length,crs\nfurlong,/etc/crs\n"])
def test_a_config_that_does_not_fit_stops_nothing(write, config):
    write("config.csv", config)
    nodes = write("node.csv", "node_id,x_coord,y_coord\n1,500000,5760000\n2,500000,5760100\n")
    assert not load(write("link.csv", f"{GMNS},length\n1,1,2,69\n"), nodes=nodes).geographic
    drawn = load(write("link.csv", f'{GMNS},length,geometry\n1,1,2,69,"LINESTRING (4 52, 4.001 52)"\n'))
    assert link_metres(drawn) == pytest.approx([69], rel=0.01)


def test_config_gives_the_unit_and_the_reference_system(write):
    write("config.csv", "dataset_name,long_length,crs\ntown,mile,32631\n")
    nodes = write("node.csv", "node_id,x_coord,y_coord\n1,500000,5760000\n2,500000,5760100\n3,500300,5760100\n")
    network = load(write("link.csv", f"{GMNS},length\n1,1,2,0.25\n2,2,3,\n"), nodes=nodes)
    assert network.geographic
    assert network.positions[0] == pytest.approx([3, 51.99], abs=0.01)
    assert network.cost == pytest.approx([0.25, 300 / 1609.344], rel=1e-3)
    assert network.metres == pytest.approx([402.336, 300], rel=1e-3)


@pytest.mark.parametrize("matrix", ["0 1 0 0\n0 0 1 7\n1 0 0 0", "0 1\n0\n0 0\n1\n1 0\n0", "0 1 0 0 0 1 1 0 0"])
def test_the_rows_of_a_pajek_matrix_stay_in_place(write, matrix):
    assert arcs(load(write("m.net", f"*Vertices 3\n*Matrix\n{matrix}\n"))) == ["12", "23", "31"]


@pytest.mark.parametrize("matrix", ["0 1 0 0\n0 1\n1 0 0", "0 1 0 0 0 1 1 0 0 1", "0\n1 0\n1 1 0"])
def test_a_pajek_matrix_of_another_shape_is_refused(write, matrix):
    with pytest.raises(InputError, match="matrix"):
        load(write("m.net", f"*Vertices 3\n*Matrix\n{matrix}\n"))


def test_gdal_s_other_tags(write):
    path = write(
        "lines.geojson",
        geojson(
            (BASE, {"highway": "primary", "other_tags": '"lanes"=>"2","oneway"=>"-1","oneway:bicycle"=>"no"'}),
            (LEFT, {"highway": "residential", "other_tags": '"junction"=>"roundabout","note"=>"a \\"b\\""'}),
            (RIGHT, {"highway": "footway", "other_tags": None}),
            (SPUR, {"highway": None, "waterway": "river", "other_tags": None}),
        ),
    )
    assert arcs(load(path, directed=True)) == ["01", "12", "20", "21"]
    assert arcs(load(path, directed=True, network="bike")) == ["01", "02", "20"]
    assert load(path).link_attributes["lanes"][0] == 2
    assert "Use --directed to obey 'other_tags'" in said(load(path))


def test_a_layer_of_railways_alone_is_kept(write):
    rails = [(line, {"highway": None, "other_tags": '"railway"=>"tram"'}) for line in (BASE, SPUR)]
    assert load(write("lines.geojson", geojson(*rails))).n_links == 2


def segment(line, name, rules=None, kind="residential", **more):
    return line, {"subtype": "road", "class": kind, "names": {"primary": name}, "access_restrictions": rules, **more}


@pytest.mark.parametrize("suffix", [".geojson", ".parquet", ".gpkg"])
def test_overture_s_names_classes_and_one_way_streets(write, tmp_path, suffix):
    limit = [{"max_speed": {"value": 20, "unit": "mph"}}]
    features = [
        segment(BASE, "Base", [BACKWARD], speed_limits=limit),
        segment(LEFT, "Léft"),
        segment(RIGHT, "Right", kind="footway"),
        segment(SPUR, "Branch Line", kind="standard_gauge", subtype="rail"),
    ]
    path = write("segments.geojson", geojson(*features))
    if suffix != ".geojson":
        frame = geopandas.GeoDataFrame.from_features(json.loads(path.read_text("utf-8")), crs=4326)
        if suffix == ".parquet":
            pytest.importorskip("pyarrow")
            frame.to_parquet(path := tmp_path / "segments.parquet")
        else:  # as ogr2ogr flattens them
            frame["names.primary"] = [each["primary"] for each in frame.pop("names")]
            for name in ("access_restrictions", "speed_limits"):
                frame[name] = [json.dumps(each) if isinstance(each, list) else None for each in frame[name]]
            frame.to_file(path := tmp_path / "segments.gpkg")
    assert arcs(load(path, directed=True)) == ["01", "02", "10", "12", "21"]
    assert arcs(load(path, directed=True, network="drive")) == ["01", "02", "10"]
    assert len(arcs(load(path, directed=True, network="walk"))) == 6
    assert load(path).link_labels == ("Base", "Léft", "Right")
    assert load(path).link_attributes["maxspeed"][0] == 32.2


@pytest.mark.parametrize(
    ("rules", "network", "expected"),
    [
        ([{"access_type": "denied", "when": {"heading": "forward"}}], "drive", ["20", "32"]),
        ([BACKWARD, {"access_type": "allowed", "when": {"mode": ["bicycle"]}}], "drive", ["02", "23"]),
        ([BACKWARD, {"access_type": "allowed", "when": {"mode": ["bicycle"]}}], "bike", ["02", "20", "23", "32"]),
        ([{"access_type": "denied", "when": {"during": "Mo 07:00-09:00"}}], "drive", ["02", "20", "23", "32"]),
        ([{"access_type": "denied", "when": {"mode": ["motor_vehicle"]}}], "drive", []),
        ([BACKWARD | {"between": [0.5, 1]}], "all", ["02", "20", "23"]),
        ([{"access_type": "denied", "between": [0, 0.5]}], "drive", ["23", "32"]),
    ],
)
def test_overture_s_rules_go_by_traveller_and_by_stretch(write, rules, network, expected):
    main = segment([*BASE, [10.004, 50]], "Main", rules)
    loaded = load(write("s.geojson", geojson(main, segment(RIGHT, "Side"))), directed=True, network=network)
    names = dict(zip([(10, 50), (10.001, 50.001), (10.002, 50), (10.004, 50)], "0123", strict=True))
    named = loaded.replace(nodes=[names[tuple(point)] for point in loaded.positions.tolist()])
    assert [arc for arc in arcs(named) if "1" not in arc] == expected


@pytest.mark.parametrize(
    ("tags", "network", "links"),
    [
        ({"barrier": "guard_rail"}, "drive", 2),
        ({"barrier": "yes"}, "drive", 2),
        ({"barrier": "yes", "motor_vehicle": "yes"}, "drive", 1),
        ({"barrier": "toll_booth"}, "drive", 1),
        ({"barrier": "gate;cattle_grid"}, "drive", 1),
        ({"barrier": "yes"}, "walk", 1),
        ({"barrier": "hedge"}, "walk", 2),
    ],
)
def test_a_barrier_that_is_not_known_to_open_stops_cars(extract, tags, network, links):
    path = extract(node(1, 0, 0), node(2, 1, 0, **tags), node(3, 2, 0), way(1, [1, 2, 3]))
    assert load(path, network=network, keep_all=True).n_links == links


def test_each_direction_of_a_street_has_its_own_speed_limit(extract):
    fast_east = [way(1, [1, 2], maxspeed__forward="60"), way(2, [3, 2], maxspeed__backward="60")]
    network = load(extract(node(1, 0, 0), node(2, 1, 0), node(3, 2, 0), *fast_east), directed=True, cost="time")
    seconds = dict(zip((network.nodes[i] for i in network.source), network.cost, strict=True))
    assert seconds[3] == pytest.approx(2 * seconds[1])
