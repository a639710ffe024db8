"""Closeness, and who loses by a plan, in every kind of file."""

import csv
import io
import math
import re

import pytest

import rspcore
from rspcore import Study
from tests.exports.readback import svg_texts

SUFFIXES = [".csv", ".xlsx", ".geojson", ".gpkg", ".graphml", ".html", ".svg", ".png"]


@pytest.fixture(scope="module")
def results():
    study = Study(rspcore.load("helsinki", network="drive", directed=True), measure="closeness")
    planned = study.replace(close=["Kaivokatu"], like_for_like=True)
    return {
        "scores": planned.scores(0.02),
        "effect": planned.effect(0.02),
        "sweep": planned.sweep([0, 0.02, math.inf]),
        "comparison": planned.compare(0.02, study, math.inf),
    }


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("kind", ["scores", "effect", "sweep", "comparison"])
def test_no_file_takes_it_for_a_flow_or_holds_a_nan(results, kind, suffix, tmp_path):
    path = tmp_path / f"result{suffix}"
    rspcore.export(results[kind], path, links=True, streets=kind in ("scores", "effect") and suffix != ".graphml")
    if suffix in (".csv", ".geojson", ".graphml"):
        assert not re.search(r"\bnan\b", path.read_text("utf-8"), re.I)
    if suffix == ".svg":
        words = " ".join(svg_texts(path.read_bytes()))
        assert not [word for word in ("Busiest", "Hardly used", "nan") if f" {word} " in words]
        assert ("Cut off from most trips" in words) == (kind == "effect")
    if suffix in (".gpkg", ".graphml") and kind == "effect":
        assert not {"mean_cost", "lost", "cut_off"} & rspcore.load(path).link_attributes.keys()
    assert path.stat().st_size > 500


def test_a_table_has_the_cost_and_the_reach_beside_the_score(results, tmp_path):
    rspcore.export(results["scores"], tmp_path / "streets.csv", streets=True)
    rows = list(csv.DictReader(io.StringIO((tmp_path / "streets.csv").read_text("utf-8-sig"))))
    known = [row for row in rows if row["mean_cost"]]
    assert len(known) > 20
    assert [float(row["score"]) * float(row["mean_cost"]) for row in known] == pytest.approx([1] * len(known))
    assert max(float(row["reached"]) for row in rows) < results["scores"].network.n_nodes
