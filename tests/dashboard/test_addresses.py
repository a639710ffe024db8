"""Addresses outlive a version and a reading: those that the released version made, and Read again."""

import json
import shutil
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pytest

import rspcore
from dashboard.app import workspace_of
from dashboard.view import RELEASED_FIELDS, View, joined
from dashboard.work.picture import Picture
from dashboard.work.places import items_of, node_items
from dashboard.work.workspace import Lookup
from rspcore.places.finding import link_text
from tests.dashboard.harness import Tab, upload

MADE = Path(__file__).parents[1] / "released" / "made"
ADDRESSES = json.loads((MADE / "addresses.json").read_text("utf-8"))
#: Their sources are read differently now, so their scores have changed.
CORRECTED = {"drive trip", "one direction", "bike", "walk", "float ids", "gis lines"}
DRIVE = {"example": "helsinki", "network": "drive"}
THERE, BACK = "4435014132,25345665", "25345665,4435014132"


@pytest.fixture
def tab(shared_app):
    shutil.copytree(MADE / "uploads", workspace_of(shared_app).uploads._folder, dirs_exist_ok=True)
    return Tab.of(shared_app)


def picture(app, tab):
    assert "panes" in tab.ask("picture")
    return Picture.of(View.parse(tab.view), Lookup(workspace_of(app)))


def ends(network, item):
    return [network.source[item.position], network.target[item.position]] if item.is_link else [item.position]


@pytest.mark.parametrize("name", ADDRESSES)
def test_a_released_address_keeps_its_meaning(shared_app, tab, name):
    then = ADDRESSES[name]
    given = dict(parse_qsl(then["address"][1:]))
    warnings = tab.open(**given)["warnings"]
    assert ["has corrected how the network is read" in each for each in warnings] == [True] * (name in CORRECTED)
    assert not any(tab.view[field] for field in (*RELEASED_FIELDS, "ends"))
    assert tab.view["beta"] == given["beta"]
    shown = picture(shared_app, tab)
    network, view = shown.study.network, shown.view
    closed = [node_items(network, text) or items_of(network, f"link:{text}") for text in tab.several("close")]
    now = {
        "picked": items_of(network, view.pick),
        "pinned": node_items(network, *view.follow),
        "origin": node_items(network, view.trip[0]),
        "destination": node_items(network, view.trip[1]),
        "closed": [item for items in closed for item in items],
    }
    assert {kind: len(items) for kind, items in now.items() if items} == {k: len(v) for k, v in then["places"].items()}
    for kind, places in then["places"].items():
        for item, place in zip(now[kind], places, strict=True):
            if place["points"]:
                np.testing.assert_allclose(network.positions[ends(network, item)], place["points"], rtol=0, atol=1e-8)
            else:
                ids = [str(network.nodes[node]).removesuffix(".0") for node in ends(network, item)]
                assert ids == [node.removesuffix(".0") for node in place["ids"]]
    if name not in CORRECTED:
        scores = getattr(shown.result, "after", shown.parts[0])
        for node, score in then["leaders"]:
            assert scores.nodes[network.index[node]] == pytest.approx(score, rel=1e-9)


def test_a_released_address_of_another_network_is_reset(tab):
    opened = tab.open(example="communities", check="0badcafe", closed="n1", beta="7")
    assert "another network" in opened["warnings"][0]
    assert not opened["routine"]
    assert tab.view["close"] == ""
    assert tab.view["beta"] != "7"


def test_a_released_closure_covers_the_pieces_of_a_line_that_is_now_cut(shared_app, tab):
    given = dict(parse_qsl(ADDRESSES["gis lines"]["address"][1:]))
    tab.open(**given | {"closed": "l0", "tool": "closures"})
    effect = picture(shared_app, tab).result
    assert len(effect.closed_links) == 2
    assert (effect.network.shapes.take(effect.closed_links).points[:, 1] == 60).all()


def test_reading_again_keeps_the_study(shared_app, tab):
    study = {"beta": "0.02", "measure": "net", "within": "900", "target_area": "24.939,60.168,24.948,60.172"}
    study |= {"from": "25345665", "to": "4435014132", "cost_factor": "Bulevardi,2", "tool": "trip"}
    tab.open(**DRIVE, **study, close=THERE)
    assert tab.read_again(directed="yes")["warnings"] == []
    assert {name: tab.view[name] for name in study} == study
    assert {*tab.several("close")} == {THERE, BACK}

    tab.view["close"] = THERE
    tab.read_again(directed="no")
    assert (tab.view["close"], tab.view["one_way"]) == ("", BACK)

    opened = tab.read_again(cost="time")
    speed = picture(shared_app, tab).study.metres_per_cost
    assert "converted" in opened["warnings"][0]
    assert opened["routine"]
    assert float(tab.view["beta"]) == pytest.approx(0.02 * speed, rel=0.01)
    assert float(tab.view["within"]) == pytest.approx(900 / speed, rel=0.01)


def test_a_closed_block_stays_closed_where_footpaths_now_cut_it(shared_app, tab):
    drive = rspcore.load("helsinki", network="drive")
    longest = int(drive.cost.argmax())
    tab.open(**DRIVE, beta="inf", close=link_text(drive, longest))
    tab.read_again(network="all")
    planned = picture(shared_app, tab).study.planned
    assert planned.changes.closed.sum() > 1
    assert planned.network.cost[planned.changes.closed].sum() == pytest.approx(drive.cost[longest], rel=0.01)


def test_reading_again_says_what_is_gone(tab):
    tab.open(**DRIVE, beta="0.02", close=joined(["Kaivokatu", "Bulevardi"]), follow="945702477")
    warnings = " ".join(tab.read_again(crop="24.935,60.169,24.95,60.173")["warnings"])
    assert "Bulevardi" in warnings
    assert "(followed) is not in the network" in warnings
    assert (tab.view["close"], tab.view["follow"], tab.view["beta"]) == ("Kaivokatu", "", "0.02")


def test_gaps_are_marked_and_closed_on_request(shared_app, tab):
    lines = [[[24, 60], [24.002, 60]], [[24.002, 60], [24.002, 60.001]], [[24.00201, 60.001], [24.004, 60.001]]]
    features = [{"type": "Feature", "geometry": {"type": "LineString", "coordinates": line}} for line in lines]
    file = upload(shared_app, "gap.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
    opened = tab.open(file=file)
    assert opened["gaps"]["rings"]["at"] == pytest.approx([24.002, 60.001], abs=2e-5)
    assert "--" not in " ".join(opened["report"])
    closed = tab.read_again(**opened["gaps"]["offer"][2])
    assert closed["gaps"] is None
    assert closed["texts"]["network-size"] == "4 junctions · 3 links"
