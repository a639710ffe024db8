"""Each tool in a real browser. What a panel offers for download is what its command prints."""

import csv
import io
import json

import pytest
from playwright.sync_api import expect

import rspcore
from dashboard.app import workspace_of
from rspcore.analysis import compare, hidden_bottlenecks
from rspcore.readers import load
from rspcore.results.wording import cost_phrase
from tests.dashboard.harness import offline_app, running
from tests.dashboard.screen import rsp


@pytest.fixture
def town(visit, server):
    return visit(server + "?example=directed&beta=0.01")


def exported(screen, expected, folder=None):
    """The rows of the CSV under Export, once checked against the command there, which holds `expected`."""
    screen.settled().press("Export", ".rail")
    screen.says("#export-files code", expected)
    content = screen.download("CSV", "#export-files")
    assert content == rsp(screen("#export-files code").inner_text(), folder)
    return list(csv.DictReader(io.StringIO(content.decode())))


def test_sweep_plays_charts_and_follows_a_picked_node(town):
    stops = rspcore.beta_stops(load("directed"))
    town.press("Sweep")
    town.says("#sweep-results code", "rsp sweep directed")
    chart = town("#sweep-chart .js-plotly-plot")
    expect(chart.locator(".scatterlayer .trace")).to_have_count(5)
    assert chart.evaluate("plot => plot.data[0].y.length") == len(stops)
    town.page.mouse.click(*town.dots()[0][:2])
    expect(chart.locator(".scatterlayer .trace")).to_have_count(6)
    assert town.download("CSV", "#sweep-results") == rsp("rsp sweep directed")

    town.set_beta(f"{stops[-4]:g}")
    town.press("Play through β")
    town.says("#legend-subtitle", "shortest paths")
    expect(town("#play")).to_have_attribute("aria-pressed", "false")
    assert chart.evaluate("plot => plot.layout.shapes[0].x0") == len(stops) - 1


def test_an_evicted_sweep_is_computed_again(visit):
    app = offline_app(cache_bytes=0)
    with running(app) as url:
        screen = visit(url + "?example=directed&tool=sweep")
        screen.says("#sweep-results code", "rsp sweep")
        expect(screen("#entropy")).not_to_have_value("")
        workspace_of(app).jobs.close()
        screen.press("Share")
        screen.says("#sweep-chart", "Share of the total")
        screen.says("#sweep-results code", "rsp sweep")
        screen.page.close()


def test_a_hidden_bottleneck_leads_to_its_peak(visit, server):
    screen = visit(server + "?example=helsinki&network=drive&tool=bottlenecks")
    peaks = hidden_bottlenecks(rspcore.sweep(load("helsinki", network="drive"))).nodes
    expect(screen("#map-a .marks .pin")).to_have_count(min(10, len(peaks.found)))
    screen("#bottlenecks-results .place").first.click()
    screen.says("#legend-subtitle", f"β = {peaks.beta[peaks.found[0]]:g}")
    assert screen.address("picked") == f"n{peaks.found[0]}"
    assert screen.download("CSV", "#bottlenecks-results") == rsp(screen("#bottlenecks-results code").inner_text())


def test_compare_side_by_side_and_as_a_difference(town):
    network = load("directed")
    town.press("Compare")
    town.press("Net", "#panel-compare")
    town.enter("#versus_beta", "0.001")
    town.says("#map-b .pane-title", "B: net at β = 0.001")
    expected = compare(rspcore.compute(network, 0.01), rspcore.compute(network, 0.001, measure="net"))
    town.says("#compare-summary .figure", f"{expected.nodes.correlation:.3f}")
    town.moves(lambda: town.drag((700, 300), (740, 330)))
    assert town.window("a") == town.window("b")
    town.press("Difference")
    expect(town("#map-b")).to_be_hidden()
    assert exported(town, "rsp compare")[0]["node"] == str(network.nodes[expected.nodes.movers[0]])


def test_a_detour_or_an_entropy_can_be_typed_instead_of_beta(town):
    network = load("directed")
    for box, text, target in (("#detour", "20", {"detour": 0.2}), ("#entropy", "1.5", {"entropy": 1.5})):
        expect(town("#entropy")).not_to_have_value("")
        town.enter(box, text)
        town.says("#legend-subtitle", f"β = {rspcore.find_beta(network, **target):.6g}"[:10])
        expect(town("#totals.known")).to_be_visible()
        expect(town(box)).to_have_value(text)
    town.enter("#detour", "99999")
    town.says("#status", "ranges from 0 to")


def test_one_trip(town):
    network, dots = load("directed"), town.dots()
    town.press("Trip")
    town.page.mouse.click(*dots[0][:2])
    town.page.mouse.click(*dots[-1][:2])
    ends = [network.nodes[int(town.address(end)[1:])] for end in ("origin", "destination")]
    town.says("#trip-results", cost_phrase(network, rspcore.trip(network, *ends, 0.01).expected_cost))
    town.press("Swap")
    town.says("#trip-results", cost_phrase(network, rspcore.trip(network, *ends[::-1], 0.01).expected_cost))
    assert len(exported(town, "rsp trip")) == network.n_nodes


def test_who_travels_by_area_and_by_file(town, tmp_path):
    network, (left, top, _) = load("directed"), town.dots()[-1]
    town.press("Travellers")
    town.press("Draw an area", "#sources")
    town.drag((left - 25, top - 25), (left + 25, top - 25), (left + 25, top + 25), (left - 25, top + 25))
    town.says("#sources-note", "1 node in the area")
    (tmp_path / "jobs.csv").write_text(f"id,shops,jobs\n{network.nodes[1]},1,5\n{network.nodes[4]},0,2\n")
    town.drop("jobs.csv", (tmp_path / "jobs.csv").read_text(), on="#targets")
    town.says("#targets-note .problem", "shops")
    town.enter("#targets-column", "jobs")
    expect(town("#targets-note .problem")).to_have_count(0)
    assert exported(town, "--target-weights jobs.csv --target-column jobs", tmp_path)
    town.press("Weighted origins")
    expect(town("#export-files code")).not_to_contain_text("--source-area")


def test_closing_and_undoing(town):
    network, hottest = load("directed"), town.dots()[-1]
    town.press("Closures")
    town.page.mouse.click(*hottest[:2])
    town.says("#legend-title", "Change in")
    town.says("#closures-results", "pairs cut off")
    town("#closures-finder").fill("gate mill")
    town.press("West Gate → Mill", "#closures-found")
    expect(town("#closures-list li")).to_have_count(2)
    town.press("Reopen all")
    town.says("#legend-title", "Simple RSP betweenness")
    for left in (2, 1):
        town.press("Undo")
        expect(town("#closures-list li")).to_have_count(left)
    rows = exported(town, "--close")
    closed = [row["node"] for row in rows if row["closed"] == "1"]
    assert closed == [str(network.nodes[rspcore.compute(network, 0.01).nodes.argmax()])]


def test_a_whole_street_closes_by_name(visit, server):
    segments = load("helsinki", network="drive").link_labels.count("Bulevardi")
    screen = visit(server + "?example=helsinki&network=drive&tool=closures")
    screen("#closures-finder").fill("bulevardi")
    screen.press(f"Bulevardi all {segments} segments")
    expect(screen("#closures-list li")).to_have_count(segments)
    screen.says("#closures-results", "mean trip length")


def test_every_format_downloads(visit, server):
    screen = visit(server + "?example=helsinki&network=drive&tool=export&beta=0.01")
    starts = {"Excel": b"PK", "GeoPackage": b"SQLite", "GraphML": b"<?xml", "PNG": b"\x89PNG"}
    for name, start in starts.items():
        assert screen.download(name, "#export-files").startswith(start)
    screen.press("Links", "#panel-export")
    content = screen.download("GeoJSON", "#export-files")
    features = json.loads(content)["features"]
    assert features[0]["geometry"]["type"] == "LineString"
    assert b"rsp rank helsinki --network drive --beta 0.01 --links" in content
