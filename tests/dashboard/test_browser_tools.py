"""Each tool in a real browser. What a panel offers for download is what its command prints."""

import csv
import io
import json

import pytest
from playwright.sync_api import expect

import rspcore
from dashboard.app import workspace_of
from rspcore.analysis import compare
from rspcore.readers import load
from rspcore.results.wording import cost_phrase
from tests.dashboard.harness import offline_app, printed, running


@pytest.fixture
def town(visit, server):
    return visit(server + "?example=directed&beta=0.01")


def exported(screen, expected):
    """The rows of the CSV under Export, once checked against the command there, which holds `expected`."""
    screen.settled().press("Export", ".rail")
    screen.says("#export-files code", expected)
    content = screen.download("CSV", "#export-files")
    assert content == printed(screen("#export-files code").inner_text())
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
    assert town.download("CSV", "#sweep-results") == printed("rsp sweep directed")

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
    screen = visit(server + "?example=helsinki&network=drive&tool=bottlenecks&beta=0.01")
    city = load("helsinki", network="drive")
    screen.says("#bottlenecks-results", "a detour of at most 50 %")
    screen.enter("#max-detour", "200")
    screen.says("#bottlenecks-results code", "--max-detour 2 --merge")
    peaks = rspcore.Study(city).bottlenecks(max_detour=2, merge=True).nodes
    expect(screen("#map-a .marks .pin")).to_have_count(min(10, len(peaks.found)))
    screen("#bottlenecks-results .place").first.click()
    screen.says("#legend-subtitle", f"β = {peaks.beta[peaks.found[0]]:g}")
    assert screen.address("pick") == f"node:{city.nodes[peaks.found[0]]}"
    assert screen.download("CSV", "#bottlenecks-results") == printed(screen("#bottlenecks-results code").inner_text())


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
    expect(town("#entropy")).to_be_hidden()
    town.press("Finer points")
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
    ends = [town.address(end) for end in ("from", "to")]
    town.says("#trip-results", cost_phrase(network, rspcore.trip(network, *ends, 0.01).expected_cost))
    town.press("Swap")
    town.says("#trip-results", cost_phrase(network, rspcore.trip(network, *ends[::-1], 0.01).expected_cost))
    assert len(exported(town, "rsp trip")) == network.n_nodes


def test_who_travels_by_area_and_by_file(town, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    network, (left, top, _) = load("directed"), town.dots()[-1]
    town.press("Travellers")
    town.press("Draw an area", "#sources")
    town.drag((left - 25, top - 25), (left + 25, top - 25), (left + 25, top + 25), (left - 25, top + 25))
    town.says("#sources-note", "The area holds 1 node")
    (tmp_path / "jobs.csv").write_text(f"id,shops,jobs\n{network.nodes[1]},1,5\n{network.nodes[4]},0,2\n")
    town.drop({"jobs.csv": (tmp_path / "jobs.csv").read_text()}, on="#targets")
    town.press("shops", "#targets")
    town("#targets select").first.select_option("jobs")
    town.says("#targets-note", "'jobs'")
    assert exported(town, "--target-weights jobs.csv --target-column jobs")
    town.press("Weighted origins")
    expect(town("#export-files code")).not_to_contain_text("--source-area")


def test_drivers_their_reach_and_net(visit, server):
    screen = visit(server + "?example=helsinki&network=drive&tool=travellers")
    screen.says("#legend-travellers", "by street length")
    screen.press("Drivers")
    screen.says("#legend-travellers", "Drivers")
    screen.says("#network-size", "directed")
    screen.enter("#within", "90 s")
    expect(screen("#within")).to_have_value("1.5 min")
    screen.press("Net", ".dock")
    screen.press("Net without turns")
    screen.says("#legend-title", "Net")
    assert exported(screen, "--preset drive --turn-cost none --within 90")


def test_closing_and_undoing(town):
    network, hottest = load("directed"), town.dots()[-1]
    town.press("Plan", ".rail")
    town.page.mouse.click(*hottest[:2])
    town.says("#plan-results", "pairs are cut off")
    town("#plan-finder").fill("gate mill")
    town("#plan-found .place").first.click()
    expect(town("#plan-list li")).to_have_count(2)
    town.press("Clear")
    town.says("#legend-title", "Simple RSP betweenness")
    for left in (2, 1):
        town.press("Undo")
        expect(town("#plan-list li")).to_have_count(left)
    rows = exported(town, "--close")
    closed = [row["node"] for row in rows if row["closed"] == "1"]
    assert closed == [str(network.nodes[rspcore.compute(network, 0.01).nodes.argmax()])]


def test_undo_follows_back_and_forward(town):
    town.press("Plan", ".rail")
    for count, dot in enumerate(town.dots()[-3:], 1):
        town.page.mouse.click(*dot[:2])
        expect(town("#plan-list li")).to_have_count(count)
    back, forward, undo = town.page.go_back, town.page.go_forward, lambda: town.press("Undo")
    for act, count in ((back, 2), (back, 1), (forward, 2), (undo, 1), (back, 2), (town.page.reload, 2), (undo, 1)):
        act()
        expect(town("#plan-list li")).to_have_count(count)
    undo()
    expect(town("#plan-list li")).to_have_count(0)
    expect(town("#plan-undo")).to_be_disabled()


def test_drivers_take_a_plan_to_their_streets_and_every_tool_agrees(visit, server):
    screen = visit(server + "?example=helsinki&network=drive&beta=0.01&tool=plan&close=Kaivokatu")
    expect(screen("#panel-plan").get_by_role("button", name="Trips follow")).to_have_attribute("aria-pressed", "true")
    screen.press("Drivers")
    roads = load("helsinki", network="drive", directed=True, cost="time")
    study = rspcore.Study(roads, preset="drive", close="Kaivokatu")
    effect = study.effect()
    screen.says("#plan-results", study.answer().headline)
    link, _, (name, where, _) = effect.moved(1)[0]
    lead, flows = effect.street_change(link)
    expect(screen("#plan-movers li").first).to_have_text(f"{name}{where} {flows}{lead}")
    screen.press("Ranking")
    screen.press("Streets", "#panel-ranking")
    expect(screen(f".ag-row[row-id='street:{name}'] [col-id=change]")).to_have_text(lead)
    screen.page.evaluate("rsp('change', { from: '25291565', to: '945702477', tool: 'trip', show: 'trip' })")
    screen.says("#trip-results", study.trip(25291565, 945702477).summary()[-1])


def test_a_plan_by_search_is_set_against_another_and_holds_in_the_ranking(visit, server):
    screen = visit(server + "?example=helsinki&network=drive&directed=yes&beta=0.05&tool=plan")

    def find(text):
        screen.enter("#plan-finder", text)
        expect(screen("#plan-finder")).to_have_value("")
        expect(screen("#plan-found li")).to_have_count(0)

    chip, window = screen(".chip:has-text('Change by the plan')"), screen.window()
    expect(chip).to_be_hidden()
    find("bulevardi")
    screen.says("#plan-list", "Bulevardi")
    expect(chip).to_be_visible()
    assert screen.window() == window
    screen.enter("#plan-name", "<b>Calm</b>")
    screen.says("#plan-results", "With “<b>Calm</b>”")
    screen.press("Keep as plan B")
    expect(screen("#plan-b-name")).to_have_value("<b>Calm</b>")
    screen.press("Clear")
    find("4435014132 25345665")
    screen.says("#plan-list", "closed both ways")
    screen.press("Close one direction only")
    screen.says("#plan-list", "in one direction only")
    screen.press("Add link")
    for node in ("25291565", "945702477"):
        find(node)
    screen.enter("#plan-list input", "40")
    screen.says("#plan-movers", "Against “<b>Calm</b>”")
    expect(screen("#plan-results thead th")).to_have_text(["Today", "Plan A", "<b>Calm</b>"])
    screen.says("#plan-b", "Close Bulevardi")
    assert exported(screen, "--add 25291565,945702477,40 --like-for-like --vs-close Bulevardi --vs-plan-name")

    screen.press("Ranking")
    screen.press("Streets", "#panel-ranking")
    screen.says("#ranking-count", "named streets")
    screen(".ag-header-cell[col-id=score]").click()
    expect(screen(".ag-header-cell[col-id=score]")).to_have_attribute("aria-sort", "descending")
    expect(screen(".ag-row[row-index='0'] [col-id=rank]")).to_have_text("1")
    screen(".ag-row[row-index='0'] [col-id=name]").click()
    expect(screen("#map-a .marks .lit").first).to_be_attached()
    expect(screen(".chips").get_by_role("button", name="A plan is in force")).to_be_visible()


def test_back_and_forward_undo_and_redo(town):
    steps = town.page.evaluate("history.length")
    town.press("Net", ".dock")
    town.moves(lambda: town.drag((700, 300), (740, 330)))
    track = town("#slider").bounding_box()
    town.drag(*((track["x"] + track["width"] * part, track["y"] + 12) for part in (0.5, 0.6, 0.8, 1.05)))
    town.says("#legend-subtitle", "shortest paths")
    assert town.page.evaluate("history.length") == steps + 2
    town.press("Open")
    town("#open-dialog").get_by_role("button", name="Three communities").first.click()
    town.says("#ranking-count", "18 of 18")
    for place, words in (("#legend-title", "Net"), ("#legend-subtitle", "β = 0.01"), ("#legend-title", "Simple")):
        town.page.go_back()
        town.says(place, words)
    town.page.go_forward()
    town.says("#legend-title", "Net")


def test_every_format_downloads(visit, server):
    screen = visit(server + "?example=helsinki&network=drive&tool=export&beta=0.01")
    starts = {"Excel": b"PK", "GeoPackage": b"SQLite", "GraphML": b"<?xml"}
    screen.enter("#export-title", "For the council")
    screen.says("#export-pictures code", "--title 'For the council'")
    assert b"For the council" in screen.download("SVG", "#export-pictures")
    assert screen.download("Report (PDF)", "#export-report").startswith(b"%PDF")
    for name, start in starts.items():
        assert screen.download(name, "#export-files").startswith(start)
    screen.press("Links", "#panel-export")
    content = screen.download("GeoJSON", "#export-files")
    features = json.loads(content)["features"]
    assert features[0]["geometry"]["type"] == "LineString"
    assert b"rsp rank helsinki --network drive --beta 0.01 --links" in content
