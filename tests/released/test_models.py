"""A model's text from 0.2.0 still predicts, also where a correction has changed its network."""

import json
from pathlib import Path

import numpy as np
import pytest

from rspcore import InputError, Study, load

MADE = Path(__file__).parent / "made-second"
MODELS = json.loads((MADE / "models.json").read_text("utf-8"))
CORRECTED = {"barrier": "it has 42 nodes and 65 links, and had 40 and 64", "speeds": "cost has changed on 1 of"}


@pytest.fixture(autouse=True)
def _beside_the_files(monkeypatch):
    monkeypatch.chdir(MADE)


def predictions(name, network=None):
    then = MODELS[name]
    study = Study(network or load(then["source"], **then["loading"]), **then["settings"], model=then["model"])
    return study.scores()


@pytest.mark.parametrize("name", sorted(MODELS.keys() - CORRECTED.keys()))
def test_a_model_predicts_what_it_did(name):
    scores = predictions(name)
    now = scores.to_pandas(links=True).sort_values(["source", "target"])
    for column, values in MODELS[name]["links"].items():
        assert now[column].tolist() == (pytest.approx(values, rel=1e-7) if "predicted" in column else values), column
    assert "corrected" not in " ".join(scores.summary())


def test_a_model_without_an_estimate_has_its_verdict_in_a_report(tmp_path):
    then = MODELS["speeds"]
    study = Study(load(then["source"], **then["loading"]), **then["settings"], model=then["model"])
    study.report(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert (study.trip_mix.model.verdict() in page, CORRECTED["speeds"] in page) == (True, True)


@pytest.mark.parametrize("name", CORRECTED)
def test_a_model_opens_with_a_note_where_its_network_was_corrected(name):
    scores, then = predictions(name), MODELS[name]["links"]
    assert CORRECTED[name] in scores.prediction.trust
    assert "fit it again" in " ".join(scores.summary())
    now = scores.to_pandas(links=True).set_index(["source", "target"])["predicted"]
    pairs = zip(zip(then["source"], then["target"], strict=True), then["predicted"], strict=True)
    assert np.median([now[ends] / value for ends, value in pairs if ends in now]) == pytest.approx(1, abs=0.05)


def test_a_new_fit_has_no_such_note_and_its_columns_are_no_attributes(tmp_path):
    network = load("town.osm", cost="time")
    fit = Study(network, counts="counts.csv").fit()
    assert "corrected" not in " ".join([*fit.summary(), *fit.study.scores().summary()])
    fit.study.export(fit, tmp_path / "fit.geojson", links=True)
    assert list(load(tmp_path / "fit.geojson").link_attributes) == list(network.link_attributes)


def test_a_correction_excuses_no_other_change():
    corrected = load("town.osm", network="drive")
    with pytest.raises(InputError, match="fitted on a network of"):
        predictions("barrier", corrected.without_links([0]))
    with pytest.raises(InputError, match="fitted on a network of"):
        predictions("table", corrected)
    timed = load("town.osm", cost="time")
    assert predictions("speeds", timed.replace(cost=timed.cost * 1.5)).prediction is None
