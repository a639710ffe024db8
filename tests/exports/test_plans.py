"""Every format carries a plan, the ranking by street and a fitted model's predictions."""

import io
import math
import sqlite3
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyogrio
import pytest

from rspcore import Study, export, load
from rspcore.exports import SUFFIXES, export_bytes
from rspcore.results.prediction import Prediction, Spread
from tests.analysis.networks import village
from tests.exports.readback import graphml, legible, sheets, svg_texts

PLAN = {"close": ["Back Lane"], "add": ["-5,30"], "one_way": ["30,4"], "cost_factor": ["High Street,2"]}
TABLES = (".csv", ".xlsx", ".geojson", ".gpkg")


@pytest.fixture(scope="module")
def effect():
    return Study(village(), **PLAN).effect(0.01)


def first_table(result, path, **choices):
    export(result, path, **choices)
    if path.suffix == ".xlsx":
        columns, *rows = next(iter(sheets(path).values()))
        return pd.DataFrame(rows, columns=columns).replace({"": None})
    if path.suffix == ".graphml":
        return pd.DataFrame(graphml(path)[2]).sort_values("rank", kind="stable")
    return pd.read_csv(path) if path.suffix == ".csv" else pyogrio.read_dataframe(path, layer=0)


@pytest.mark.parametrize("suffix", [*TABLES, ".graphml"])
def test_a_table_of_links_says_what_the_plan_did(effect, suffix, tmp_path):
    frame = first_table(effect, tmp_path / f"out{suffix}", links=True)
    assert frame.label[frame.closed == 1].tolist() == ["Back Lane"]
    assert sorted(filter(None, frame.plan.dropna())) == ["added", "cost × 2", "cost × 2", "one-way"]
    assert sorted(frame.change) == pytest.approx(sorted(effect.link_change))


@pytest.mark.parametrize("suffix", SUFFIXES[1:])
def test_a_record_holds_the_plan(effect, suffix):
    text = legible(export_bytes(effect, suffix), suffix)
    assert [each for (each,) in PLAN.values() if each not in text] == []


@pytest.mark.parametrize("suffix", TABLES)
def test_streets_come_first_and_once(effect, suffix, tmp_path):
    frame = first_table(effect, tmp_path / f"out{suffix}", streets=True).set_index("label")
    assert frame.index.is_unique
    assert frame.score["High Street"] == pytest.approx(effect.after.links[:2].max())
    assert frame["length"]["High Street"] == 450
    if "geometry" in frame:
        assert len(frame.geometry["High Street"].geoms) == 2


@pytest.mark.parametrize("suffix", [*TABLES, ".graphml"])
def test_a_prediction_keeps_its_interval_and_its_gaps(suffix, tmp_path):
    count, share = np.array([7.0, *[math.nan] * 5]), np.ones(6)
    prediction = Prediction("people", "Do not rely on it.", Spread(-0.5, 0.5, 1, 0), count, share)
    scores = replace(Study(village()).scores(0.01), prediction=prediction)
    frame = first_table(scores, tmp_path / f"out{suffix}", links=True)
    assert frame["count"].dropna().tolist() == [7]
    assert frame.predicted_high.tolist() == pytest.approx(1.5 * frame.score)
    if suffix == ".csv":
        streets = pd.read_csv(io.BytesIO(export_bytes(scores, suffix, streets=True)))
        assert streets.predicted_low.tolist() == pytest.approx(0.5 * streets.score)
        assert {"Do not rely on it.", "People"} <= set(svg_texts(export_bytes(scores, ".svg")))
    else:
        assert "Do not rely on it." in legible((tmp_path / f"out{suffix}").read_bytes(), suffix)


@pytest.mark.parametrize("kind", ["scores", "effect", "sweep", "comparison"])
@pytest.mark.parametrize("scale", ["value", "log", "rank"])
def test_a_geopackage_styles_each_row_once(effect, kind, scale, tmp_path):
    study = Study(village())
    result = {
        "scores": lambda: study.scores(0.01),
        "effect": lambda: effect,
        "sweep": lambda: study.sweep([0, 0.01, math.inf]),
        "comparison": lambda: study.compare(0.01, None, 1),
    }[kind]()
    export(result, tmp_path / "out.gpkg", scale=scale)
    with closing(sqlite3.connect(tmp_path / "out.gpkg")) as database:
        styles = dict(database.execute("select f_table_name, styleQML from layer_styles where useAsDefault"))
        assert sorted(styles) == ["links", "nodes"]
        for layer, style in styles.items():
            rules = [rule.get("filter") for rule in ElementTree.fromstring(style).iter("rule")]
            classes = " + ".join(f"({rule})" for rule in rules if "plan" not in rule)
            assert set(database.execute(f"select {classes} from {layer}")) == {(1,)}
            assert sum(bool(database.execute(f"select 1 from {layer} where {rule}").fetchall()) for rule in rules) > 2


def test_a_geopackage_has_true_labels_and_its_credit_where_qgis_looks(tmp_path):
    scores, path = Study(village()).scores(math.inf), tmp_path / "out.gpkg"
    export(scores, path, title="<Works> & more")
    with closing(sqlite3.connect(path)) as database:
        (style,) = database.execute("select styleQML from layer_styles where f_table_name = 'links'").fetchone()
        (about,) = database.execute("select metadata from gpkg_metadata where md_standard_uri like '%qgis%'").fetchone()
    hottest = list(ElementTree.fromstring(style).iter("rule"))[-1]
    assert (hottest.get("label"), hottest.get("filter")) == ("from 35 % of trips", '"score" >= 7.0')
    for metadata in (ElementTree.fromstring(about), ElementTree.fromstring(style).find("resourceMetadata")):
        assert metadata.findtext("title").startswith("<Works> & more")
        assert metadata.findtext("rights") == "© OpenStreetMap contributors"
        assert "beta: inf" in metadata.findtext("abstract")
    assert export_bytes(scores, ".gpkg", title="<Works> & more") == path.read_bytes()


@pytest.mark.parametrize("directed", [False, True])
def test_a_geopackage_with_streets_and_styles_loads_as_its_links(directed, tmp_path):
    network = village().replace(directed=directed)
    export(Study(network).scores(0.01), tmp_path / "out.gpkg", streets=True)
    again = load(tmp_path / "out.gpkg", keep_all=True)
    assert (again.directed, sorted(again.cost)) == (directed, sorted(network.cost))
