"""What the estimate learns from, how far its intervals hold, and when it warns."""

import math

import numpy as np
import pytest

from benchmarks.networks import street_like
from rspcore import InputError, Study, export, fit
from rspcore.cli import main
from rspcore.counts.attributes import attribute_choices, picked_attributes
from rspcore.counts.regression import Regression
from rspcore.exports import export_bytes
from tests.counts.towns import METRE, TRUTH, by_ids, counted, crossroads, expected
from tests.exports.readback import svg_texts

QUICK = {"beta": 0.01, "turn_cost": 100, "within": 1000}
BUSY = "mostly of busy links"


@pytest.fixture(scope="module")
def town():
    return street_like(500)


@pytest.fixture(scope="module")
def truth(town):
    return expected(town, 0.007, **TRUTH)


def on_the_others(result, truth):
    """The table of the links that were not counted, each with a new count."""
    network = result.network
    new = counted(network, truth, network.n_links, 100).rename(columns={"count": "new"})
    table = result.to_pandas().merge(new, on=["source", "target"])
    return table[table["count"].isna()]


def test_nine_in_ten_new_counts_lie_in_their_intervals(town, truth):
    tables = [on_the_others(fit(town, counted(town, truth, 40, seed), **QUICK), truth) for seed in range(6)]
    assert (
        0.85 <= np.mean([each.new.between(each.predicted_low, each.predicted_high).mean() for each in tables]) <= 0.95
    )


@pytest.mark.parametrize("narrowing", [1, 0.2])
def test_the_reported_coverage_is_measured_and_a_poor_one_is_warned_of(town, truth, narrowing, monkeypatch):
    honest = Regression._calibration.func
    narrowed = property(lambda self: np.multiply(honest(self), (1, narrowing, 1)))
    monkeypatch.setattr(Regression, "_calibration", narrowed)
    monkeypatch.setattr("rspcore.counts.regression._DAY_TO_DAY", 0.0)
    result = fit(town, counted(town, truth, 80), **QUICK)
    table = result.counts()
    held = table["count"].between(table.held_out_low, table.held_out_high).mean()
    assert (held > 0.8, held < 0.5) == (narrowing == 1, narrowing < 1)
    assert f"held {100 * round(float(held), 2):.0f} % of them" in " ".join(result.summary())
    assert ("intervals held only" in result.prediction.trust) == (narrowing < 1)


def test_a_counted_link_is_not_known_better_than_traffic_varies(town, truth):
    table = fit(town, by_ids(town, np.arange(0, 600, 10), truth[:600:10]), **QUICK).to_pandas().dropna()
    assert (table.predicted_high / table.predicted_low).min() > 1.25


def test_counts_of_busy_streets_are_warned_of_wherever_the_model_goes(town, truth, tmp_path):
    busier = np.flatnonzero(truth > np.median(truth))
    busy = [fit(town, counted(town, truth, 30, seed, among=busier), **QUICK) for seed in range(3)]
    fair = [fit(town, counted(town, truth, 30, seed), **QUICK) for seed in range(3)]
    assert [BUSY in each.summary()[0] for each in busy + fair] == [True] * 3 + [False] * 3
    busy[0].save(tmp_path / "model.json")
    study = Study(town, model=tmp_path / "model.json")
    for result in (study.scores(), study.replace(close=[(int(town.source[0]), int(town.target[0]))]).effect()):
        export(result, tmp_path / "out.geojson", links=True)
        assert BUSY in (tmp_path / "out.geojson").read_text()
    table = on_the_others(busy[0], truth)
    quieter, like = (table[table.unlike_counted == kind] for kind in ("quieter", ""))
    assert len(quieter) > 50
    assert quieter.new.median() < 0.5 * like.new.median()
    assert (quieter.predicted_high / quieter.predicted).median() > (like.predicted_high / like.predicted).median()


def test_the_picture_of_a_fit_has_its_verdict_and_warnings_but_not_its_report(town, truth):
    result = fit(town, counted(town, truth, 30, among=np.flatnonzero(truth > np.median(truth))), **QUICK)
    said = " ".join(" ".join(svg_texts(export_bytes(result, ".svg"))).split())
    assert result.tested.model.warnings()
    assert " ".join(result.tested.model.trust().split()) in said
    assert "intervals, drawn without these counts" in said
    assert "Held out" not in said


def test_far_from_the_counts_links_are_marked_and_their_intervals_widen(town, truth):
    corner = np.argsort(town.positions[town.source].sum(axis=1))[:60]
    result = fit(town, counted(town, truth, 40, among=corner), **QUICK)
    spread = result.prediction.spread
    far, width = spread.unlike(town.n_links) == "far", spread.high / spread.low
    assert far.mean() > 0.3
    assert not far[corner].any()
    assert np.median(width[far]) > 1.2 * np.median(width[corner])
    assert "unlike any that was counted" in result.prediction.trust


def test_it_learns_from_a_class_and_says_so(town, truth):
    kind = np.random.default_rng(0).choice(["lane", "avenue", "alley"], town.n_links, p=[0.5, 0.4, 0.1])
    classed, truth = town.replace(link_attributes={"class": kind}), truth * np.where(kind == "avenue", 6, 1)
    counts = counted(classed, truth, 100, among=np.flatnonzero(kind != "alley"))
    learnt, blind = (fit(classed, counts, learn_from=each, **QUICK) for each in (None, "none"))
    assert learnt.spearman > 0.9 > 0.7 > blind.spearman
    assert "the links' attributes (class): much" in " ".join(learnt.summary())
    assert "learns from no attribute" in " ".join(blind.summary())
    assert learnt.spearman > learnt.tested.at_random["classes"].spearman > 0.5
    assert ((learnt.prediction.spread.unlike(town.n_links) == "class") == (kind == "alley")).all()


def test_it_learns_from_counts_nearby_where_the_trips_tell_nothing(town):
    east, north = (town.positions[town.source] / METRE).T
    truth = 200 * np.exp(np.sin(east / 350) + np.cos(north / 300))
    result = fit(town, counted(town, truth, 120), **QUICK)
    assert result.spearman > 0.85
    assert result.tested.at_random["nearest"].spearman > 0.7
    assert max(result.tested.gains, key=result.tested.gains.get) == "nearby"
    assert "the modelled trips add little" in " ".join(result.summary())
    assert "A plan's effect rests on the modelled trips" in result.prediction.trust
    link = int(result.predicted.argmax())
    effect = result.study.replace(close=[(int(town.source[link]), int(town.target[link]))]).effect()
    assert effect.link_change.max() > 0


def test_each_held_out_figure_lies_in_an_interval_that_narrows_with_more_counts(town, truth):
    few, many = (fit(town, counted(town, truth, size), **QUICK).tested.at_random for size in (20, 300))
    assert all(each.low.r2 <= each.found.r2 <= each.high.r2 for each in many.rivals.values())
    widths = [each.rivals["model"].high.spearman - each.rivals["model"].low.spearman for each in (few, many)]
    assert widths[0] > 2 * widths[1] > 0


def test_no_id_count_or_earlier_result_is_learnt_from(town, truth):
    random, size = np.random.default_rng(0), town.n_links
    few, amounts = random.integers(1, 4, size), random.random(size)
    barred = dict.fromkeys(["osm_id", "OBJECTID", "AADT2019", "ped_count", "TrafficLevel", "betweenness_800"], few)
    barred |= {"serial": np.arange(size), "Volume": amounts, "predicted": amounts}
    fine = {"lane_count": few, "class_id": few, "free_flow_speed": amounts, "surface": few.astype(str)}
    left = {"x17": amounts, "name": few.astype(str), "length": amounts, "width": truth}
    network = town.replace(link_attributes=barred | fine | left)
    counts = by_ids(network, np.arange(60), truth[:60])
    assert attribute_choices(network) == [*fine, *left]
    assert picked_attributes(network, Study(network, counts=counts).counts) == [*fine]
    assert fit(network, counts, learn_from=["x17"], **QUICK).tested.attributes == ("x17",)
    refused = {"serial": "an id", "Volume": "counts", "predicted": "earlier result", "width": "repeats the counts"}
    for name, reason in (refused | {"typo": "choose among 'lane_count'"}).items():
        with pytest.raises(InputError, match=reason):
            fit(network, counts, learn_from=name)


def test_zeros_and_a_network_without_a_map_are_fitted(town, truth):
    plain = town.replace(positions=None, geographic=False, cost_unit="")
    result = fit(
        plain, counted(plain, np.where(truth < np.median(truth), 0, truth / 50), 80), **QUICK | {"turn_cost": 0}
    )
    assert result.spearman > 0.5
    assert np.isfinite(result.predicted).all()
    assert result.to_pandas().predicted_low.min() == 0


def test_too_many_counts_are_refused_at_once():
    city = street_like(3000)
    with pytest.raises(InputError, match="4,001 counts, and a fit takes at most 4,000"):
        fit(city, by_ids(city, np.arange(4001), np.arange(4001)))


def test_a_saved_model_opens_whole_and_a_wrong_file_is_refused(town, truth, tmp_path, monkeypatch):
    result = fit(town, counted(town, truth, 30), count_unit="cyclists a day", **QUICK | {"within": math.inf})
    result.save(path := tmp_path / "my=model.json")
    monkeypatch.setenv("RSP_CACHE_DIR", str(tmp_path / "elsewhere"))
    again = Study(same := town.replace(), model=str(path)).scores()
    assert again.links.tolist() == result.predicted.tolist()
    assert (again.prediction.unit, again.prediction.trust) == ("cyclists a day", result.prediction.trust)
    with pytest.raises(InputError, match="is not on this machine"):
        Study(same, model=result.study.counting.model)
    with pytest.raises(InputError, match="in another order"):
        Study(town.taking_links(np.arange(town.n_links)[::-1]), model=path)
    text = path.read_text()
    for damaged, message in (
        (text[:-9], "damaged"),
        ("[]", "no model's file"),
        (text.replace('"predicted":[', '"predicted":[-'), "damaged"),
        (text.replace('"version":2', '"version":3'), "later release"),
    ):
        path.write_text(damaged)
        with pytest.raises(InputError, match=message):
            Study(town, model=path)


def test_a_fit_needs_no_cache(town, truth, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("RSP_CACHE_DIR", str(tmp_path / "file" / "cache"))
    result = fit(town, counted(town, truth, 21), **QUICK)
    assert result.study.replace(count_unit="people").scores().links.tolist() == result.predicted.tolist()


def test_a_damaged_text_of_version_1_is_refused():
    text = "beta=1,turn_cost=none,within=inf,near=4,length=1,spread=-1/1/0.5/1,held_out=30/0.5/0.4/1,size=7/6,inputs=5"
    assert Study(crossroads(), model=text).preset_beta == 1
    for damaged in (text[:-12], text.replace("length=", "length=-")):
        with pytest.raises(InputError, match="copy it whole"):
            Study(crossroads(), model=damaged)


def test_proposed_sites_go_where_nothing_is_known(town, truth):
    west = town.positions[town.source, 0] < np.median(town.positions[:, 0])
    study = Study(town, counts=counted(town, truth, 60, among=np.flatnonzero(west)))
    fresh, more = Study(town).where_to_count(12), study.where_to_count(12)
    assert 3 <= west[fresh.sites].sum() <= 9
    assert west[more.sites].sum() <= 1
    assert more.gains[0] > more.gains[-1] > 0
    assert more.gains.sum() < 1
    for number in (0, 2.5, 201):
        with pytest.raises(InputError, match="whole number from 1 to 200"):
            study.where_to_count(number)
    with pytest.raises(InputError, match="left to count; ask for fewer"):
        Study(crossroads()).where_to_count(20)


def test_the_file_of_sites_comes_back_as_counts(tmp_path, monkeypatch, capsys):
    import pandas as pd

    monkeypatch.chdir(tmp_path)
    network = ["helsinki", "--network", "drive", "--directed"]
    for suffix in (".csv", ".xlsx", ".geojson", ".gpkg", ".graphml", ".png", ".html"):
        assert main(["sites", *network, "-n", "15", "-o", f"sites{suffix}"]) == 0
    pd.read_csv("sites.csv").assign(count=range(100, 1600, 100)).to_csv("counted.csv", index=False)
    assert main(["fit", *network, "--counts", "counted.csv", "--beta", "0.01", "--save-model", "m.json"]) == 0
    err = capsys.readouterr().err
    assert "Matched 15 of 15 counts" in err
    assert err.splitlines()[-1].count("--model m.json") == 1
    assert main(["sites", *network, "--model", "m.json"]) == 0
    assert "beside the 15 counts so far" in capsys.readouterr().err
