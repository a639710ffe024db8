"""Links keep what their source says of them, through plans, exports and loading again."""

import io
import json
import sqlite3
from contextlib import closing

import geopandas
import networkx as nx
import numpy as np
import openpyxl
import pandas
import pytest
import shapely

import rspcore
from rspcore import Study, load
from rspcore.exports import export, export_bytes
from tests.readers.helpers import node, way

LONG = 2**60 + 1
LINES = [[(10, 50), (10.001, 50)], [(10.001, 50), (10.001, 50.001)], [(10, 50), (10.001, 50.001)]]
COLUMNS = {
    "gid": [LONG, None, LONG + 2],
    "code": ["007", "12", "13"],
    "section_id": ["1.10", "1.1", "2"],
    "lanes": [1, None, 3],
    "length": [5.5, 6.0, 7.0],
    "oneway": ["-1", "yes", "no"],
    "Score": [7, 8, 9],
    "closed": ["=1+1", "no", None],
    "id": [31, 32, 33],
    "=A1": ["a", "b", "c"],
}
KEPT = COLUMNS | {"gid": [str(LONG), None, str(LONG + 2)]}


def attributes(network, by="id"):
    """As lists in the order of a column, with None for a gap."""
    order = np.argsort(network.link_attributes[by], kind="stable")
    return {
        name: [None if value == "" or value != value else value for value in values[order].tolist()]
        for name, values in network.link_attributes.items()
    }


@pytest.fixture
def layer(tmp_path):
    def layer(suffix):
        path = tmp_path / f"streets{suffix}"
        columns = COLUMNS | {name: pandas.array(COLUMNS[name], "Int64") for name in ("gid", "lanes")}
        frame = geopandas.GeoDataFrame(columns, geometry=shapely.linestrings(LINES), crs=4326)
        if suffix == ".csv":
            frame.to_csv(path, index=False)
        elif suffix == ".parquet":
            pytest.importorskip("pyarrow")
            frame.to_parquet(path)
        else:
            frame.to_file(path)
        return path

    return layer


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".csv", ".parquet"])
def test_a_layer_keeps_every_column_and_every_digit(layer, suffix):
    assert attributes(load(layer(suffix))) == KEPT | ({"fid": [1, 2, 3]} if suffix == ".gpkg" else {})


def test_a_table_keeps_all_but_its_ends(write):
    network = load(write("links.csv", "from;to;id;length;class;aadt\na;b;1;2,5;A;\nb;b;2;1;B;3\nb;c;3;1,5;;n/a\n"))
    assert attributes(network) == {"id": [1, 3], "length": [2.5, 1.5], "class": ["A", None], "aadt": [None, None]}


def test_the_pieces_of_a_line_share_its_cost_and_keep_what_it_stated(write):
    lines = [[(10, 50), (10.001, 50), (10.004, 50)], [(10.001, 50), (10.001, 50.001)]]
    features = [
        {"id": k, "properties": {"time": 8}, "geometry": {"type": "LineString", "coordinates": line}}
        for k, line in enumerate(lines)
    ]
    network = load(write("l.geojson", json.dumps({"type": "FeatureCollection", "features": features})), cost="time")
    assert network.cost == pytest.approx([2, 6, 8])
    assert attributes(network) == {"id": [0, 0, 1], "time": [8, 8, 8]}


@pytest.mark.parametrize("suffix", ["", ".graphml", ".gexf", ".gml"])
def test_graphs(tmp_path, suffix):
    graph = nx.Graph([("a", "b", {"way": LONG, "lanes": 2}), ("b", "b", {"way": 5}), ("b", "c", {"way": LONG + 1})])
    if suffix:
        getattr(nx, f"write_{suffix[1:]}")(graph, tmp_path / f"g{suffix}")
    network = load(tmp_path / f"g{suffix}") if suffix else rspcore.from_networkx(graph)
    assert attributes(network, "way") == {"way": [str(LONG), str(LONG + 1)], "lanes": [2, None]}


def test_a_street_has_the_tags_of_its_longest_way(extract):
    nodes = [node(1, 0, 0), node(2, 1, 0), node(3, 4, 0)]
    ways = [way(7, [1, 2], lanes="1"), way(8, [2, 3], highway="primary", lanes="4", maxspeed="30 mph")]
    assert attributes(load(extract(*nodes, *ways), directed=True), "osm_id") == {
        "osm_id": [8, 8],
        "other_osm_ids": ["7", "7"],
        "highway": ["primary"] * 2,
        "lanes": [4, 4],
        "maxspeed": [48.3, 48.3],
        "oneway": ["no"] * 2,
    }


@pytest.mark.parametrize("example", ["helsinki", "coquimbo"])
def test_the_bundled_cities_have_classes_and_ids(example):
    kept = load(example).link_attributes
    assert (kept["osm_id"] > 0).all()
    assert {"primary", "residential"} < set(kept["highway"])
    assert np.nanmedian(kept["lanes"]) == 2


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".graphml", ".xlsx"])
def test_an_export_loads_with_the_source_s_columns_and_none_of_ours(layer, tmp_path, suffix):
    network = load(layer(".geojson"), directed=True)
    export(rspcore.compute(network, 0.01), path := tmp_path / f"result{suffix}", links=True)
    again = load(path, directed=True)
    assert attributes(again) == attributes(network)
    ends = [
        sorted(zip(each.link_attributes["id"], (str(each.nodes[i]) for i in each.source), strict=True))
        for each in (network, again)
    ]
    assert ends[0] == ends[1]
    assert again.numbered == (suffix != ".xlsx")


def test_no_result_leaves_a_column_behind(layer, tmp_path):
    network = load(layer(".gpkg"))
    scores, sweep = rspcore.compute(network, 0.01), rspcore.sweep(network, [0, 1e-5, 0.01, np.inf])
    effect = Study(network, close=["0,1"], cost_factor=["0,2,2"]).effect(0.01)
    for result in (effect, sweep, rspcore.compare(scores, scores)):
        export(result, path := tmp_path / "result.geojson", links=True)
        assert attributes(load(path)) == attributes(network)


def test_our_columns_come_first_and_ids_join(layer, tmp_path):
    scores = rspcore.compute(load(layer(".gpkg")), 0.01)
    export(scores, tmp_path / "result.gpkg", links=True)
    with closing(sqlite3.connect(tmp_path / "result.gpkg")) as file:
        rows = file.execute("SELECT * FROM links ORDER BY id")
        names = [each[0] for each in rows.description][2:]
        first = next(rows)[10:]
    assert names[:8] == ["rank", "source", "target", "label", "score", "cost", "weight", "percent_of_trips"]
    assert names[8:] == ["fid (file)", *list(COLUMNS)[:6], "Score (file)", "closed (file)", "id", "=A1"]
    assert list(map(repr, first)) == list(map(repr, (1, *(values[0] for values in KEPT.values()))))

    sheet = openpyxl.load_workbook(io.BytesIO(export_bytes(scores, ".xlsx")))["Links"]
    assert {"=A1", "=1+1", "007", str(LONG)} <= {cell.value for row in sheet for cell in row if cell.data_type == "s"}
    assert export_bytes(scores, ".csv", links=True).startswith(b"rank,source,target,label,score\n")


def test_a_plan_keeps_them_and_a_new_link_has_none(write):
    network = load(write("links.csv", "source,target,id,kind\na,b,1,x\nb,c,2,y\n"))
    planned = Study(network, add=["a,c,1"], close=["a,b"]).effect(1.0).network
    assert attributes(planned) == {"id": [1, 2, None], "kind": ["x", "y", None]}
