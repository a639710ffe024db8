"""Tables hold the percentages that maps show, and a CSV only if it is asked to."""

import io
import json
import sys

import networkx as nx
import pandas
import pytest

from rspcore import Study, load
from rspcore.cli import main
from rspcore.exports import export, export_bytes
from tests.analysis.networks import village


def test_every_table_but_a_csv_has_the_share_that_maps_show(tmp_path):
    scores = Study(village()).scores(0.01)
    shown = sorted(100 * scores.links / 20)
    assert scores.reading(int(scores.links.argmax()), True) == f"on {shown[-1]:.3g} % of trips"
    for suffix in (".xlsx", ".geojson", ".gpkg", ".graphml"):
        export(scores, tmp_path / f"map{suffix}", links=True)
    features = json.loads((tmp_path / "map.geojson").read_bytes())["features"]
    for found in (
        pandas.read_excel(tmp_path / "map.xlsx", engine="openpyxl")["percent_of_trips"],
        [each["properties"]["percent_of_trips"] for each in features],
        nx.get_edge_attributes(nx.read_graphml(tmp_path / "map.graphml"), "percent_of_trips").values(),
        pandas.read_csv(io.BytesIO(export_bytes(scores, ".csv", links=True, percent=True)))["percent_of_trips"],
        scores.to_pandas(links=True, percent=True)["percent_of_trips"],
    ):
        assert sorted(found) == pytest.approx(shown)
    assert export_bytes(scores, ".csv", links=True).startswith(b"rank,source,target,label,score\n")
    assert "percent_of_trips" not in scores.to_pandas()


def test_plans_sweeps_and_comparisons_have_theirs_and_load_again_without(tmp_path):
    plan = Study(village(), close=["Töölönkatu"])
    effect, sweep, comparison = plan.effect(0.01), plan.sweep([0, 0.01]), plan.compare(0.01, plan.today)
    for row in effect.to_pandas(links=True, percent=True).itertuples():
        assert (row.percent_of_trips, row.percent_of_trips_before) == pytest.approx((5 * row.score, 5 * row.before))
        assert row.change_percent == pytest.approx(100 * row.change / row.before)
    streets = effect.to_pandas(streets=True, percent=True)
    assert list(streets.change_percent) == pytest.approx(list(100 * streets.change / streets.changed_before))
    swept, compared = (each.to_pandas(percent=True) for each in (sweep, comparison))
    assert list(swept.percent_of_trips) == pytest.approx(list(100 * swept.score / 12))
    assert list(compared.percent_of_trips_b) == pytest.approx(list(100 * compared.score_b / 20))
    critical = plan.today.critical(0.01, by="cut_off")
    worst = critical.to_pandas(percent=True).iloc[0]
    assert (worst.percent_of_trips_cut_off, worst.cost_change_percent) == pytest.approx((40, 100 * worst.cost_change))
    for result in (effect, sweep, comparison, critical):
        for name in ("map.geojson", "map.graphml"):
            export(result, tmp_path / name, links=True)
            assert b"percent_of_trips_" in (tmp_path / name).read_bytes()
            assert [each for each in load(tmp_path / name).link_attributes if "percent" in each] == []
    assert "percent_of_trips" not in Study(village(), measure="closeness").scores(0.01).to_pandas(percent=True)


@pytest.mark.parametrize("command", ["rank communities --beta 1", "sweep communities --betas 0,1"])
def test_a_terminal_gets_the_share_and_a_pipe_asks_for_it(command, capsys, monkeypatch):
    def header(*more):
        assert main([*command.split(), *more]) == 0
        return capsys.readouterr().out.splitlines()[0]

    piped = header()
    assert piped.endswith("score")
    assert header("--percent") == f"{piped},percent_of_trips"
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert header() == f"{piped},percent_of_trips"
