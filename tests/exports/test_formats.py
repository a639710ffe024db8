"""Every format is read back by a library other than the one that wrote it."""

import json
import math
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from PIL import Image

from rspcore import InputError, Network, closure, compute, load, sweep, trip
from rspcore.analysis import compare, hidden_bottlenecks
from rspcore.exports import SUFFIXES, export, export_bytes, suffixes_for, workbook
from rspcore.report import LoadReport
from tests.analysis.networks import from_pairs, made_up, village
from tests.exports.readback import graphml, legible, sheets


@pytest.fixture(scope="module")
def scores():
    return compute(village(), 0.01, measure="net")


def written(result, folder, suffix, **options):
    export(result, folder / f"out{suffix}", **options)
    return folder / f"out{suffix}"


def assert_records(record):
    assert {name: record[name] for name in ("source", "network", "measure", "beta", "accuracy")} == {
        "source": "village.osm",
        "network": "walk",
        "measure": "net",
        "beta": "0.01",
        "accuracy": "exact",
    }
    assert record["attribution"] == "© OpenStreetMap contributors"


def test_csv(scores, tmp_path):
    frame = pd.read_csv(written(scores, tmp_path, ".CSV"), converters={"score": float}).set_index("node")
    assert frame.score.to_dict() == dict(zip(scores.network.nodes, scores.nodes, strict=True))
    assert frame.label[-5] == "'=1+1"


def test_xlsx_holds_exact_numbers_and_no_formulas(scores, tmp_path):
    book = sheets(written(scores, tmp_path, ".xlsx"))
    assert list(book) == ["Nodes", "Links", "About"]
    for name, table in (("Nodes", scores.table()), ("Links", scores.table(links=True))):
        assert [row[:-1] for row in book[name]] == [table.columns, *table.rows]
    assert_records(dict(book["About"]))


@pytest.mark.parametrize(
    ("ids", "cells"), [(["-5", "7"], [-5, 7]), (["007", "7"], ["007", "7"]), ([2**60, 7], [str(2**60), "7"])]
)
def test_xlsx_ids_are_numbers_only_where_nothing_is_lost(ids, cells, tmp_path):
    book = sheets(written(made_up(from_pairs([ids]), [2, 1]), tmp_path, ".xlsx"))
    assert [row[1] for row in book["Nodes"][1:]] == cells


def test_a_long_sweep_runs_on_to_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 8)
    book = sheets(written(sweep(village(), [0, math.inf]), tmp_path, ".xlsx", links=True))
    assert [row[0] for name in ("Links", "Links 2") for row in book[name][1:]] == [0] * 6 + ["inf"] * 6


@pytest.mark.parametrize("links", [False, True])
def test_geojson(scores, tmp_path, links):
    path = written(scores, tmp_path, ".geojson", links=links)
    frame, table = pyogrio.read_dataframe(path), scores.table(links=links)
    assert frame.crs.to_epsg() == 4326
    assert list(frame[list(table.columns)].itertuples(index=False, name=None)) == table.rows
    shapes = scores.network.shapes if links else scores.network.positions[:, None]
    for geometry, k in zip(frame.geometry, table.positions, strict=True):
        assert np.array_equal(shapely.get_coordinates(geometry), shapes[k])
    assert_records(json.loads(path.read_bytes())["metadata"])


def test_geopackage(scores, tmp_path):
    path = written(scores, tmp_path, ".gpkg")
    with closing(sqlite3.connect(path)) as database:
        layers = database.execute("select table_name, geometry_type_name, srs_id from gpkg_geometry_columns")
        assert sorted(layers) == [("links", "LINESTRING", 4326), ("nodes", "POINT", 4326)]
        for name, table in (("nodes", scores.table()), ("links", scores.table(links=True))):
            assert database.execute(f"select {', '.join(table.columns)} from {name}").fetchall() == table.rows
        blobs = [blob for (blob,) in database.execute("select geom from links")]
    for blob, k in zip(blobs, scores.table(links=True).positions, strict=True):
        # The geometry follows an 8-byte header and a 32-byte envelope.
        assert np.array_equal(shapely.from_wkb(blob[40:]).coords, scores.network.shapes[k])
    assert_records(pyogrio.read_info(path, layer="nodes")["layer_metadata"])


def test_graphml_holds_the_whole_graph_with_its_parallel_links(scores, tmp_path):
    network = scores.network
    record, nodes, links, direction = graphml(written(scores, tmp_path, ".graphml", top=1))
    assert direction == "undirected"
    assert [(node["id"], node["label"], node["score"]) for node in nodes] == list(
        zip(map(str, network.nodes), network.labels, scores.nodes, strict=True)
    )
    by_id = sorted(links, key=lambda link: int(link["id"]))
    assert [(link["cost"], link["score"]) for link in by_id] == list(zip(network.cost, scores.links, strict=True))
    assert_records(record)


@pytest.mark.parametrize("source", ["directed", "helsinki"])
def test_an_exported_graph_loads_as_the_same_network(source, tmp_path):
    first = compute(load(source), 0.01)
    again = compute(load(written(first, tmp_path, ".graphml")), 0.01)
    assert again.nodes == pytest.approx(first.nodes, rel=1e-10)
    assert again.network.geographic == first.network.geographic


def test_png_records_its_settings(scores, tmp_path):
    with Image.open(written(scores, tmp_path, ".png")) as image:
        assert min(image.size) > 1500
        assert_records(image.text)


def test_a_sweep_is_one_feature_a_node_on_a_map(tmp_path):
    results = list(sweep(village(), [0, 0.01, math.inf]))
    frame = pyogrio.read_dataframe(written(results, tmp_path, ".geojson")).set_index("node")
    for name, each in zip(("score_0", "score_0.01", "score_inf"), results, strict=True):
        assert frame[name].to_dict() == dict(zip(each.network.nodes, each.nodes, strict=True))


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_estimate_says_that_it_is_one(suffix):
    text = legible(export_bytes(compute(village(), 0.01, samples=4, seed=7), suffix), suffix)
    assert ("stderr" if suffix == ".csv" else "estimate from 4 sampled nodes (seed 7)") in text


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("kind", ["trip", "sweep", "bottlenecks", "comparison", "closure"])
def test_every_result_goes_into_every_format(kind, suffix):
    network = village()
    results = list(sweep(network, [0, 0.01, math.inf]))
    result, column, finding = {
        "trip": (trip(network, -5, 30, 0.01), "score", "by the shortest route"),
        "sweep": (results, "beta", "0, 0.01, inf"),
        "bottlenecks": (hidden_bottlenecks(results), "peak_beta", "far higher"),
        "comparison": (compare(results[0], results[2]), "share_change", "Spearman"),
        "closure": (closure(network, 0.01, links=[4]), "before", "link 2,30,2"),
    }[kind]
    assert (column if suffix == ".csv" else finding) in legible(export_bytes(result, suffix, links=True), suffix)


@pytest.mark.parametrize("n", [0, 1])
def test_a_network_without_links_exports(n):
    network = Network(["bell\x07"][:n], [], [], labels=["東京\x00"][:n])
    for suffix in suffixes_for(network):
        assert export_bytes(made_up(network, [0] * n), suffix)


def test_a_private_server_address_is_not_passed_on():
    report = LoadReport(options={"place": "Delft", "overpass_url": "http://localhost/KEY"})
    text = export_bytes(made_up(village().replace(report=report), range(5)), ".geojson")
    assert b"Delft" in text
    assert b"KEY" not in text


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("out.shp", {}, r"no export format '\.shp'"),
        ("out", {}, "no extension"),
        ("out.gpkg", {}, "needs longitudes"),
        ("missing/out.csv", {}, "no folder"),
        ("out.csv", {"top": 0}, "1 or more"),
        ("out.png", {"palette": "rainbow"}, "no palette"),
        ("out.svg", {"side_by_side": True}, "Only a comparison"),
        ("out.svg", {"view": (0, 0, 0, 1)}, "no box"),
        ("out.svg", {"view": (50, 50, 60, 60)}, "none of the network"),
        ("out.pdf", {"title": "long " * 40}, "shorten it"),
        ("out.png", {"tiles": "tiles.png"}, "must hold"),
    ],
)
def test_refusals_leave_nothing_behind(name, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        export(made_up(from_pairs(["ab"]), [1, 2]), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("result", [[], {"a": 1.0}, None])
def test_what_is_no_result_is_refused(result):
    with pytest.raises(InputError, match="Export takes"):
        export_bytes(result, ".csv")
