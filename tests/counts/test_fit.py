"""Counts made with known settings and noise."""

import math
import shlex
import threading

import numpy as np
import pytest

from benchmarks.networks import street_like
from rspcore import Cancelled, InputError, Study, compute, export, fit
from rspcore.cli import main
from rspcore.counts.validation import Agreement, districts, random_folds
from tests.counts.towns import TRUTH, counted, expected


@pytest.fixture(scope="module")
def town():
    return street_like(500)


@pytest.fixture(scope="module")
def truth(town):
    return expected(town, 0.007, **TRUTH)


@pytest.fixture(scope="module")
def fitted(town, truth):
    return fit(town, counted(town, truth, 150))


def test_it_recovers_the_flows_and_a_range_that_holds_the_true_beta(fitted, truth):
    recovered = Agreement.of(truth, fitted.predicted)
    assert min(recovered.spearman, recovered.r2) > 0.9
    low, high = fitted.beta_range
    assert 0 < low < 0.007 < high < math.inf
    assert fitted.tested.at_random["ordinary"].r2 < fitted.r2 < recovered.r2
    assert fitted.summary()[0].startswith("Fitted to 150 counts")


def test_it_finds_the_papers_walker_too(town):
    result = fit(town, counted(town, expected(town, 0.0015, ends="length"), 120, noise=0.03))
    assert result.tested.model.walk[1:] == (None, math.inf)
    assert result.beta_range[0] < 0.0015 < result.beta_range[1] <= 0.01


def test_a_sampled_fit_takes_its_short_errands_exactly():
    city, fixed = street_like(6000), {"turn_cost": "none", "within": math.inf}
    truth = expected(city, 0.05, within=400, ends="length")
    result = fit(city, counted(city, truth, 80, noise=0.05), beta=0.05, samples=128, **fixed)
    assert result.r2 > 0.9
    assert Agreement.of(truth, result.predicted).r2 > 0.97
    assert next(iter(result.study.sweep([0.05], samples=128))).links.tolist() == result.predicted.tolist()


@pytest.mark.parametrize("seed", range(3))
def test_shuffled_counts_predict_nothing_and_it_says_so_first(town, truth, seed):
    counts = counted(town, truth, 60, seed)
    counts["count"] = np.random.default_rng(seed).permutation(counts["count"])
    result = fit(town, counts, turn_cost="none")
    assert result.r2 < 0.05
    assert result.summary()[0].startswith("This model does not beat the mean")
    assert result.study.scores().summary()[0] == result.summary()[0]


def test_a_count_has_no_say_in_its_own_prediction_nor_in_its_sites(town, truth):
    counts = counted(town, truth, 60).assign(site=np.arange(60) // 2)
    changed = counts.copy()
    changed.loc[:1, "count"] = 90_000
    honest, misled = (fit(town, each, turn_cost="none") for each in (counts, changed))
    assert honest.tested.model.terms != misled.tested.model.terms
    assert np.array(honest.tested.held_out)[:, :2].tolist() == np.array(misled.tested.held_out)[:, :2].tolist()
    assert honest.tested.held_out.value[2:].tolist() != misled.tested.held_out.value[2:].tolist()
    for split in (random_folds(honest.tested.counts, 0), districts(honest.tested.counts)):
        assert np.array_equal(split[::2], split[1::2])


def test_through_traffic_is_found_at_its_gateway_but_only_from_enough_counts(town):
    east, north = town.positions.T
    gates = [int(each) for each in (east.argmin(), east.argmax(), north.argmin(), north.argmax())]
    inner = Study(town, ends="length").travel.targets * ~np.isin(np.arange(town.n_nodes), gates)
    ends = ({gates[1]: 4000.0}, inner / inner.sum())
    through = sum(compute(town, 0.02, source_weights=a, target_weights=b).links for a, b in (ends, ends[::-1]))
    truth, fixed = (
        expected(town, 0.02, ends="length") + through,
        {"beta": 0.02, "turn_cost": "none", "within": math.inf},
    )
    result = fit(town, counted(town, truth, 200, noise=0.05), gateways=gates, **fixed)
    found = dict(zip(sorted(gates), result.tested.model.terms["gateways"], strict=True))
    assert found.pop(gates[1]) == pytest.approx(4000, rel=0.1)
    assert max(found.values()) < 300
    assert result.tested.beta_range is None
    few = fit(town, counted(town, truth, 12), gateways=gates, **fixed)
    assert set(few.tested.model.terms) <= {"errands", "length"}
    with pytest.raises(InputError, match="give the gateways"):
        result.study.replace(gateways=None)


def test_the_table_has_predictions_everywhere_and_counts_where_known(fitted):
    table = fitted.to_pandas()
    assert " ".join(table.columns[-6:]) == "predicted predicted_low predicted_high count residual unlike_counted"
    assert table.predicted.between(table.predicted_low, table.predicted_high).all()
    known = table.dropna()
    assert sorted(known["count"]) == sorted(fitted.counts()["count"])
    assert known.residual.tolist() == pytest.approx((known["count"] - known.predicted).tolist())


def test_a_plan_is_told_in_the_counts_unit(fitted, town):
    link = int(fitted.predicted.argmax())
    ends = town.source[link], town.target[link]
    effect = fitted.study.replace(close=[tuple(map(int, ends))], count_unit="people").effect()
    assert effect.link_change[link] == -fitted.predicted[link]
    assert effect.before.reading(link, True).endswith(" people")
    closed = effect.to_pandas(links=True).query("closed == 1").iloc[0]
    assert (closed.predicted, closed.predicted_high) == (0, 0)
    assert "count" not in closed


def test_a_model_predicts_only_for_the_walk_that_it_was_fitted_to(fitted, town):
    study = fitted.study
    dearer = Study(town.replace(cost=2 * town.cost), model=study.counting.model)
    others = (study.replace(within=123), study.replace(ends="nodes"), study.replace(per_source=True), dearer)
    for scores in (study.scores(1.0), *(other.scores() for other in others)):
        assert "predicted" not in scores.table(links=True).columns
        assert "not predictions" in scores.summary()[-1]
    assert [each.prediction is None for each in study.sweep([fitted.beta, 1])] == [False, True]
    with pytest.raises(InputError, match="was fitted on a network of 500 nodes"):
        Study(town.without_links([0]), model=study.counting.model)


@pytest.mark.parametrize(
    ("rows", "changes", "message"),
    [(9, {}, "Only 9 of the 9 counts"), (20, {"site": "one"}, "only 1 site"), (20, {"count": 5}, "Every count is 5")],
)
def test_too_little_is_refused(town, truth, rows, changes, message):
    with pytest.raises(InputError, match=message):
        fit(town, counted(town, truth, rows).assign(**changes))


def test_it_reports_progress_and_can_be_cancelled(town, truth):
    cancel, fractions = threading.Event(), []

    def progress(stage, fraction):
        fractions.append(fraction)
        if fraction > 0.5:
            cancel.set()

    with pytest.raises(Cancelled):
        fit(town, counted(town, truth, 30), turn_cost="none", progress=progress, cancel=cancel)
    assert len(fractions) > 5
    assert fractions == sorted(fractions)


def test_the_command_is_repeated_without_fitting(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split("fit helsinki --network drive --directed --counts simulated --matches m.csv")) == 0
    out, err = capsys.readouterr()
    assert "simulated, not real" in err
    assert "GEH < 5 at" in err
    assert "held_out" in (tmp_path / "m.csv").read_text()
    monkeypatch.setattr("rspcore.study.count_questions.fit_model", None)
    assert main(shlex.split(err.splitlines()[-1])[1:]) == 0
    assert capsys.readouterr().out == out


@pytest.mark.parametrize("suffix", [".csv", ".geojson", ".gpkg", ".graphml", ".xlsx"])
def test_every_export_has_the_predictions(fitted, suffix, tmp_path):
    import geopandas
    import networkx as nx
    import pandas as pd

    export(fitted, path := tmp_path / f"fit{suffix}")
    readers = {
        ".csv": pd.read_csv,
        ".xlsx": lambda path: pd.read_excel(path, engine="calamine"),
        ".graphml": lambda path: nx.to_pandas_edgelist(nx.read_graphml(path)),
        ".gpkg": lambda path: geopandas.read_file(path, layer="links"),
    }
    table = readers.get(suffix, geopandas.read_file)(path)
    assert sorted(table.predicted) == pytest.approx(sorted(fitted.predicted))
    assert table.residual.dropna().astype(float).abs().sum() == pytest.approx(fitted.to_pandas().residual.abs().sum())
    assert table["count"].notna().sum() == 150
