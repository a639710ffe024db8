import json
import math
import re
from pathlib import Path

import pytest

from rspcore import beta_stops, compute, load, trip, trip_totals
from rspcore.results.tables import csv_text


def by_node(scores):
    return pytest.approx(dict(zip(map(str, scores.network.nodes), scores.nodes, strict=True)), rel=1e-12)


@pytest.mark.parametrize("beta", ["0", "0.3", "inf"])
@pytest.mark.parametrize("measure", ["simple", "net"])
def test_rank_prints_the_table_and_reports_on_standard_error(rsp, beta, measure):
    outcome = rsp("rank", "roads.csv", "--beta", beta, "--measure", measure)
    assert outcome.header == "rank,node,label,score"
    assert outcome.out == csv_text(compute(load("roads.csv"), float(beta), measure=measure).table())
    assert "Kept 5 nodes and 5 links, undirected." in outcome.err
    assert [path.name for path in Path().iterdir()] == ["roads.csv"]


def test_links_top_directed_and_quiet(rsp):
    outcome = rsp("rank", "roads.csv", "--beta", 1, "--links", "--top", 2, "--directed", "-q")
    assert outcome.header == "rank,source,target,label,score"
    assert outcome.out == csv_text(compute(load("roads.csv", directed=True), 1.0).table(links=True, top=2))
    assert outcome.err == ""


def test_a_city_has_coordinates_and_takes_a_box_of_negative_numbers(rsp):
    outcome = rsp("rank", "coquimbo", "--bbox", "-71.26,-29.92,-71.24,-29.90", "--beta", "1e-2")
    assert outcome.header == "rank,node,label,score,lon,lat"
    assert outcome.rows
    assert all(-71.26 <= float(row["lon"]) <= -71.24 for row in outcome.rows)


def test_symmetric_nodes_share_a_rank(rsp):
    assert [row["rank"] for row in rsp("rank", "communities", "--beta", 0.01).rows[:5]] == list("11115")


def test_a_written_csv_is_the_printed_one(rsp):
    printed = rsp("sweep", "roads.csv", "--betas", "0,1", "--top", 3).out
    assert rsp("sweep", "roads.csv", "--betas", "0,1", "--top", 3, "-o", "out.csv").out == ""
    assert Path("out.csv").read_bytes() == printed.encode()


def test_sweep_puts_beta_before_the_columns_of_rank(rsp):
    lines = rsp("sweep", "roads.csv", "--betas", "inf,0,1e-4", "--measure", "net").out.splitlines()
    assert lines[0] == "beta,rank,node,label,score"
    assert lines[1:] == [
        f"{beta},{line}"
        for beta in (math.inf, 0.0, 1e-4)
        for line in rsp("rank", "roads.csv", "--beta", beta, "--measure", "net").out.splitlines()[1:]
    ]


def test_sweep_defaults_to_the_sliders_stops(rsp):
    assert [float(row["beta"]) for row in rsp("sweep", "roads.csv", "--top", 1).rows] == beta_stops(load("roads.csv"))


def test_trip_takes_negative_ids(rsp):
    outcome = rsp("trip", "roads.csv", "--from", -1, "--to", -7, "--beta", 0.5, "--measure", "net")
    assert outcome.header == "rank,node,label,score"
    assert outcome.scores() == by_node(trip(load("roads.csv"), "-1", "-7", 0.5, measure="net"))
    assert "against 4 by the shortest route" in outcome.err


def test_a_trip_goes_round_a_closure(rsp):
    outcome = rsp("trip", "roads.csv", "--from", -1, "--to", "c", "--beta", "inf", "--close", "-1,b", "--links")
    assert {(row["source"], row["target"]) for row in outcome.rows if float(row["score"])} == {
        ("d", "-1"),
        ("c", "d"),
    }
    assert "Before the closure: 3 expected." in outcome.err
    assert "4 expected, against 4" in outcome.err


@pytest.mark.parametrize(("name", "text"), [("detour", "0.2"), ("detour", "20%"), ("entropy", "0.2")])
def test_the_reported_beta_gives_what_was_asked_and_the_same_table(rsp, name, text):
    outcome = rsp("rank", "roads.csv", f"--{name}", text)
    beta = re.search(r"β = (\S+)", outcome.err)[1]
    assert float(rsp("detours", "roads.csv", "--betas", beta).rows[0][name]) == pytest.approx(0.2, abs=1e-4)
    assert rsp("rank", "roads.csv", "--beta", beta).out == outcome.out


def test_detours_has_a_row_for_each_beta(rsp):
    assert rsp("detours", "roads.csv", "--betas", "1,inf", "-o", "out.csv").status == 0
    header, first, _ = Path("out.csv").read_text().splitlines()
    totals = trip_totals(load("roads.csv"), 1.0, entropy=True)
    assert header == "beta,detour,entropy,mean_cost,mean_shortest_cost"
    assert list(map(float, first.split(","))) == [
        1,
        *(getattr(totals, name) for name in header.split(",")[1:]),
    ]


def test_closing_a_link_equals_leaving_it_out_of_the_file(rsp):
    Path("less.csv").write_text(Path("roads.csv").read_text().replace("b,c,2\n", ""))
    outcome = rsp("rank", "roads.csv", "--beta", 0.5, "--close", "c,b")
    assert outcome.header == "rank,node,label,score,before,change,closed"
    assert outcome.scores() == pytest.approx(rsp("rank", "less.csv", "--beta", 0.5).scores(), rel=1e-12)
    assert outcome.scores("before") == rsp("rank", "roads.csv", "--beta", 0.5).scores()
    assert "No pair is cut off." in outcome.err
    assert rsp("sweep", "roads.csv", "--betas", 0.5, "--close", "c,b").scores() == outcome.scores()


def test_closing_a_node_counts_the_pairs_cut_off(rsp):
    assert "14 of 20 origin–destination pairs" in rsp("rank", "roads.csv", "--beta", 1, "--close", "c").err


def test_weights_from_a_table_an_attribute_and_an_area(rsp):
    Path("people.csv").write_text("node,homes,jobs\nA1,5,1\nB3,2,1\n")
    outcome = rsp(
        *("rank", "communities", "--beta", 1, "--source-weights", "people.csv", "--source-column", "homes"),
        *("--target-weights", "community", "--target-area", "-2,0,9,2"),
    )
    targets = {"B1": 1, "B3": 1, "B5": 1, "C1": 2, "C3": 2, "C5": 2}
    expected = compute(load("communities"), 1.0, source_weights={"A1": 5, "B3": 2}, target_weights=targets)
    assert outcome.scores() == by_node(expected)


def test_bottlenecks_finds_the_middle_communitys_inner_nodes(rsp):
    assert {row["node"] for row in rsp("bottlenecks", "communities").rows} == {"B3", "B4"}


def test_compare_takes_the_second_setting_from_the_first(rsp):
    outcome = rsp("compare", "roads.csv", "--beta", 0.2, "--vs-measure", "net")
    assert outcome.scores("score_a") == by_node(compute(load("roads.csv"), 0.2))
    assert outcome.scores("score_b") == by_node(compute(load("roads.csv"), 0.2, measure="net"))
    outcome = rsp("compare", "roads.csv", "--beta", 0.2, "--measure", "net", "--vs-beta", 0)
    assert outcome.scores("score_b") == by_node(compute(load("roads.csv"), 0.0, measure="net"))
    assert "Rank correlation" in outcome.err


def test_an_estimate_is_marked_and_reproducible(rsp):
    first, again, other = (rsp("rank", "lfr", "--beta", 1, "--samples", 40, "--seed", s) for s in (1, 1, 2))
    assert first.header == "rank,node,label,score,stderr"
    assert "estimate from 40 sampled nodes (seed 1)" in first.err
    assert first.out == again.out != other.out
    assert rsp("rank", "lfr", "--beta", 1, "--samples", 360).scores() == by_node(compute(load("lfr"), 1.0))


def test_a_file_records_the_options(rsp):
    rsp("rank", "helsinki", "--network", "drive", "--beta", 0.01, "--close", "Kaivokatu", "-o", "out.geojson")
    record = json.loads(Path("out.geojson").read_bytes())["metadata"]
    assert [record[name] for name in ("source", "network", "beta", "close")] == [
        "helsinki",
        "drive",
        "0.01",
        "Kaivokatu",
    ]


def test_a_scheduler_gets_the_work(rsp):
    from distributed import LocalCluster

    options = {
        "n_workers": 1,
        "processes": False,
        "protocol": "tcp",
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster:
        outcome = rsp("rank", "lfr", "--beta", 1, "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks > 0
    assert outcome.scores() == by_node(compute(load("lfr"), 1.0))


@pytest.mark.parametrize(
    ("words", "name"), [([], None), (["roads.csv"], "roads.csv"), (["--network", "drive"], "Helsinki")]
)
def test_serve_hands_over_the_network_and_stays_on_loopback(rsp, monkeypatch, words, name):
    calls = []
    serve = lambda network, **options: calls.append((network, options))  # noqa: E731
    monkeypatch.setattr("dashboard.serve", serve)
    assert rsp("serve", *words, "--port", 0, "--no-browser").status == 0
    ((network, options),) = calls
    assert (network and network.name) == name
    assert (options["host"], options["port"], options["open_browser"]) == ("127.0.0.1", 0, False)
