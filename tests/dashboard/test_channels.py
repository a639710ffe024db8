"""What the server answers to a page, checked against the library."""

import base64
import json
import re
import time

import numpy as np
import pytest

import rspcore
from benchmarks.networks import street_like
from dashboard.app import workspace_of
from dashboard.polling import warm_up
from dashboard.view import joined
from dashboard.work.questions import Questions
from rspcore import closure
from rspcore.network import Network
from rspcore.places.finding import link_text
from rspcore.progress import Monitor
from rspcore.readers import load
from rspcore.results.colours import shade_change
from tests.dashboard.harness import Tab, levels, offline_app, shows, upload


@pytest.fixture(scope="module")
def town():
    return load("directed")


@pytest.fixture
def app(town):
    made = offline_app(town)
    yield made
    workspace_of(made).jobs.close()


@pytest.fixture
def tab(app):
    made = Tab.of(app)
    made.open()
    return made


@pytest.mark.parametrize("measure", ["simple", "net"])
@pytest.mark.parametrize(("beta", "words"), [("0", "random walk"), ("0.0123", "0.0123"), ("inf", "shortest")])
def test_a_frame_has_the_colours_of_the_beta_that_it_names(tab, town, measure, beta, words):
    frame = tab.ask("picture", beta=beta, measure=measure, scale="rank")
    assert shows(frame, rspcore.compute(town, float(beta), measure=measure), "rank")
    assert words in frame["subtitle"]
    assert frame["title"].lower().startswith(measure)
    assert frame["note"] == ""


def test_a_sweep_of_a_large_network_is_exact_where_trips_stay_local():
    city = street_like(5000)
    local, everywhere = Questions(rspcore.Study(city, within=400), None), Questions(rspcore.Study(city), None)
    assert [local.sweep_samples(beta) for beta in (0, 0.02, np.inf)] == [1024, None, None]
    *_, (wandering, direct) = local.sweep([0, 0.02]).run(Monitor(), None)
    assert (wandering.exact, direct.exact, everywhere.sweep_samples(0.02)) == (False, True, 1024)


def test_a_frame_costs_about_a_byte_an_item_and_holds_no_geometry(app):
    tab, city = Tab.of(app), load("helsinki")
    opened = tab.open(example="helsinki")
    assert len(base64.b64decode(opened["geometry"]["links"]["points"])) == 8 * len(city.shapes.points)
    frame = tab.ask("picture")
    assert len(json.dumps(frame.pop("style"))) < 8000
    assert len(json.dumps(frame)) < 1.4 * (city.n_nodes + city.n_links) + 1500


def test_neighbouring_stops_are_computed_ahead(app, tab, town):
    stops, jobs = rspcore.beta_stops(town), workspace_of(app).jobs
    tab.ask("totals", beta=repr(stops[10]))

    def cached():
        return {key[0][1] for key in jobs.cache._slots if key[0][0] == "scores"}

    with jobs.changed:
        assert jobs.changed.wait_for(lambda: set(stops[8:13]) <= cached(), 60)
    assert stops[-1] not in cached()


def test_estimates_come_first_say_so_and_end_exact(tab, town, monkeypatch):
    estimate, exact = rspcore.compute(town, 0.01, samples=4), rspcore.compute(town, 0.01)
    seen = []

    def refine(*_, cancel, **__):
        yield estimate
        while not (seen or cancel.is_set()):
            time.sleep(0.001)
        yield exact

    monkeypatch.setattr(rspcore.Study, "sharpening", refine)
    for reply in tab.replies("picture", beta="0.01"):
        seen += [reply["result"]] if "result" in reply else []
    assert [frame["note"][:8] for frame in seen] == ["Estimate", ""]
    assert shows(seen[0], estimate)
    assert shows(seen[1], exact)


def test_a_detour_leads_to_its_beta_and_back(tab):
    beta = tab.ask("target", {"detour": "20"})["beta"]
    assert tab.ask("totals", beta=beta)["detour"] == "20"
    assert "%" in tab.ask("target", {"detour": "1e9"})["error"]


def test_the_tools_draw_what_the_library_computes(tab, town):
    pair = tab.ask("picture", beta="0.01", show="compare", versus_beta="inf", versus_measure="net")
    assert shows(pair, rspcore.compute(town, 0.01))
    assert shows(pair, rspcore.compute(town, np.inf, measure="net"), pane=1)

    trip = tab.ask("picture", show="trip", **{"from": town.nodes[0], "to": town.nodes[5]})
    assert shows(trip, rspcore.trip(town, town.nodes[0], town.nodes[5], 0.01))

    effect = closure(town, 0.01, nodes=[town.nodes[2]], links=[7])
    frame, left = (
        tab.ask("picture", show="plan", close=joined([town.nodes[2], link_text(town, 7)]), directions="each"),
        ~effect.changes.closed,
    )
    wanted = np.maximum(255 * shade_change(effect.link_change[left]), 1)
    assert np.abs(levels(frame, "links")[left] - wanted).max() <= 0.501


def test_trip_weights_from_a_file_and_from_an_area(app, tab, town):
    token = upload(app, "homes.csv", f"id,homes,jobs\n{town.nodes[1]},5,0\n{town.nodes[4]},2,1\n")
    x, y = town.positions[3]
    frame = tab.ask(
        "picture",
        beta="0.01",
        source_weights=token,
        source_column="homes",
        target_area=f"{x - 1e-6},{y - 1e-6},{x + 1e-6},{y + 1e-6}",
    )
    weights = {"source_weights": {town.nodes[1]: 5, town.nodes[4]: 2}, "target_weights": {town.nodes[3]: 1}}
    assert shows(frame, rspcore.compute(town, 0.01, **weights))


def test_cropping_the_first_network_downloads_nothing():
    tab = Tab.of(offline_app(overpass_url="not an address"))
    tab.open(crop="24.94,60.165,24.95,60.17")
    assert len(levels(tab.ask("picture"))) == load("helsinki", bbox=(24.94, 60.165, 24.95, 60.17)).n_nodes


def test_the_first_picture_is_ready_before_any_page_asks(app, monkeypatch):
    warm_up(workspace_of(app))
    monkeypatch.setattr("rspcore.measures.compute", None)
    monkeypatch.setattr(rspcore.Study, "sharpening", None)
    tab = Tab.of(app)
    tab.open()
    assert "panes" in tab.ask("picture")


def test_the_browser_cannot_name_a_path(tab, tmp_path, town):
    path = tmp_path / "links.csv"
    path.write_text(f"source,target\n{town.nodes[0]},2\n")
    view = tab.view
    for field in ("source_weights", "target_weights", "od", "counts", "gateways", "count_crs"):
        tab.view = view
        assert re.search("neither an uploaded file|by its code", tab.ask("picture", **{field: str(path)})["error"])
    for field in ("example", "file", "nodes", "crs", "focus"):
        assert "error" in tab.open(**{field: str(path)})
    assert tab.open(sources=f"attribute:{path}")["view"]["source_weights"] == ""
    assert not {"overpass_url", "nominatim_url", "refresh"} & tab.open(overpass_url="elsewhere")["view"].keys()


def test_an_upload_outlives_the_server_and_a_bad_one_is_named(app):
    tab = Tab.of(app)
    tab.open(file=upload(app, "pair.csv", "source,target\na,b\nb,c\n"))
    restarted = Tab.of(offline_app())
    restarted.view = tab.view
    assert levels(restarted.ask("picture")).tolist() == [1, 255, 1]
    error = tab.open(file=upload(app, "bad.csv", "source,target,cost\na,b,-1\n"))["error"]
    assert "bad.csv" in error
    assert "uploads" not in error


def test_a_view_of_another_network_is_not_applied_to_this_one(tab):
    other = Tab.of(offline_app(load("communities")))
    other.view = {**tab.view, "close": joined(["Mill", "A1"]), "show": "plan"}
    assert other.ask("picture") == {"done": True, "reopen": True}
    changed, missing = other.open(**other.view)["warnings"]
    assert "has changed" in changed
    assert "'Mill'" in missing
    assert other.view["close"] == "A1"


def test_a_cache_too_small_for_anything_still_serves(town):
    tab = Tab.of(offline_app(town, cache_bytes=1))
    tab.open()
    for beta in (0.01, 0.02, 0.01):
        assert shows(tab.ask("picture", beta=str(beta)), rspcore.compute(town, beta))


@pytest.mark.parametrize(
    "network", [Network("a", [], []), Network("ab", [0], [1]), Network("abc", [0], [1], directed=True)]
)
def test_tiny_networks_are_drawn(network):
    tab = Tab.of(offline_app(network))
    for stop in tab.open()["stops"]:
        assert len(levels(tab.ask("picture", beta=stop))) == network.n_nodes
    assert "detour" in tab.ask("totals")


def test_an_empty_network_is_refused():
    assert "no nodes" in Tab.of(offline_app(Network([], [], []))).open()["error"]
