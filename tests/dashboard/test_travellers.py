"""Who travels, as the page states it."""

import re

import pytest

import rspcore
from dashboard.view import joined
from rspcore.results.wording import cost_phrase
from tests.dashboard.harness import Tab, shows, upload
from tests.readers.helpers import node, osm, way

DRIVE = {"example": "helsinki", "network": "drive"}


@pytest.fixture
def tab(shared_app):
    made = Tab.of(shared_app)
    made.open(**DRIVE)
    return made


@pytest.mark.parametrize("source", [{"example": "helsinki"}, DRIVE, {**DRIVE, "cost": "time"}])
def test_a_new_page_on_streets_has_trips_by_length_and_a_modest_detour(tab, source):
    tab.open(**source)
    assert (tab.view["ends"], tab.view["preset"]) == ("length", "")
    assert 7 < float(tab.ask("totals")["detour"]) < 15


def test_other_pages_have_trips_by_node(tab):
    assert tab.open(**DRIVE, beta="0.01")["view"]["ends"] == ""
    assert tab.open(example="communities")["view"]["ends"] == ""


def test_a_preset_moves_beta_and_takes_metres_and_minutes(tab):
    tab.open(**DRIVE, cost="time")
    city = rspcore.load("helsinki", network="drive", cost="time", directed=True)
    tab.edit("preset", "drive")
    study = rspcore.Study(city, preset="drive")
    assert float(tab.view["beta"]) == study.preset_beta
    tab.edit("detail", "within", "2")
    assert shows(tab.ask("picture"), study.replace(within=120).scores())
    totals, length = tab.ask("totals"), study.replace(within=120).totals().mean_length
    assert cost_phrase(city, length) in totals["subject"]
    assert "corners" in totals["than"]
    tab.edit("detail", "decay", "0,5 km")
    assert float(tab.view["decay"]) == pytest.approx(500 / study.metres_per_cost, rel=1e-5)
    assert "Longest trip" in tab.edit("detail", "within", "-3 min")
    tab.edit("detail", "turn_cost", "")
    assert (tab.view["within"], tab.view["turn_cost"]) == ("120", "none")


def test_net_with_turns_offers_two_ways_on(tab):
    tab.edit("preset", "walk")
    refusal, view = tab.ask("picture", measure="net"), tab.view
    assert "never turn back" in refusal["error"]
    assert len(refusal["offers"]) == 2
    for _, _, changes in refusal["offers"]:
        assert "panes" in tab.ask("picture", **view | changes)


def test_an_empty_area_changes_nothing(tab):
    assert "holds no junction" in tab.edit("area", "source_area", "1,1,2,2")
    assert tab.view["source_area"] == ""
    assert len(tab.open(**DRIVE, source_area="1,1,2,2", within="700")["warnings"]) == 1
    assert (tab.view["source_area"], tab.view["within"]) == ("", "700")


def test_uploaded_points_ask_for_their_column_and_are_drawn(shared_app, tab):
    token = upload(shared_app, "homes.csv", "lon,lat,people,cars\n24.94,60.17,90,0\n24.945,60.168,1,2\n")
    assert tab.edit("file", "source_weights", token) is None
    assert tab.view["source_weights"] == ""
    assert tab.edit("file", "source_column", "people") is None
    assert (tab.view["source_weights"], tab.view["travel_asking"]) == (token, "")
    assert [dots["at"] for dots in tab.ask("overlays")["source"]] == [[24.945, 60.168], [24.94, 60.17]]
    assert [dots["at"] for dots in tab.ask("overlays", source_column="cars")["source"]] == [[24.945, 60.168]]


def test_a_trip_table_without_rows_is_refused_by_name(shared_app, tab):
    error = tab.edit("file", "od", upload(shared_app, "trips.csv", "origin,destination,trips\n"))
    assert "trips.csv" in error
    assert "uploads" not in error
    assert tab.view["od"] == ""


@pytest.mark.parametrize(
    ("preset", "reading"),
    [
        ("drive", {"network": "drive", "directed": True, "cost": "time"}),
        ("cycle", {"network": "bike", "directed": True}),
        ("walk", {"network": "walk"}),
    ],
)
def test_who_travels_chooses_the_network_and_keeps_the_plan(tab, preset, reading):
    tab.open(example="helsinki", close="Kaivokatu", cost_factor="Mikonkatu,3")
    tab.edit("preset", "walk" if preset == "drive" else "drive")
    tab.edit("preset", preset)
    study = rspcore.Study(
        rspcore.load("helsinki", **reading), preset=preset, close="Kaivokatu", cost_factor="Mikonkatu,3"
    )
    frame = tab.ask("picture")
    assert float(tab.view["beta"]) == study.preset_beta
    assert shows(frame, study.scores())
    assert frame["mismatch"] == ""


def test_an_address_keeps_its_network_and_is_offered_the_right_one(tab):
    tab.open(example="helsinki", preset="drive", beta="0.02", within="500")
    frame = tab.ask("picture")
    assert shows(frame, rspcore.Study(rspcore.load("helsinki"), preset="drive", within=500).scores(0.02))
    assert frame["mismatch"].startswith("Drivers here use all streets and paths")
    assert frame["mendable"]
    tab.edit("own_streets")
    assert (tab.view["network"], tab.ask("picture")["mismatch"]) == ("drive", "")
    assert float(tab.view["beta"]) * float(tab.view["within"]) == pytest.approx(10, rel=0.01)


def test_a_source_without_their_streets_keeps_those_that_it_has(shared_app, tab):
    paths = osm(node(1, 0, 0), node(2, 1, 0), way(1, [1, 2], highway="footway"))
    tab.open(file=upload(shared_app, "park.osm", paths))
    assert tab.edit("preset", "drive") is None
    assert (tab.view["preset"], tab.view["network"]) == ("drive", "")
    assert "no streets of the drive network" in tab.warnings[0]


def test_places_that_only_walkers_have_are_carried_to_the_road(shared_app, tab):
    places = {1: (0, 0), 2: (2, 0), 3: (4, 0), 4: (4, 3), 5: (0.3, 0.1), 6: (0, 3)}
    roads = [way(k, nodes, highway="primary") for k, nodes in enumerate(([1, 2, 3], [3, 4], [4, 1]), 1)]
    paths = [way(k, nodes, highway="footway") for k, nodes in enumerate(([2, 5], [5, 6], [5, 1]), 4)]
    town = osm(*(node(k, *place) for k, place in places.items()), *roads, way(7, [3, 4], highway="service"), *paths)
    tab.open(file=upload(shared_app, "town.osm", town), close=joined(["2", "5,6"]), add="5,4")
    tab.edit("preset", "drive")
    assert (sorted(tab.several("close")), tab.view["add"]) == (["1,3", "3,1"], "1,4")
    lost, moved = tab.warnings
    assert "(closed) is not in the network" in lost
    assert re.search(r"moved \d\d m to Junction 1", moved)
