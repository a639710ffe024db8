"""Trip tables, zones, weights and gateways on the page, and in the addresses of earlier releases."""

import json

import pytest
import shapely
from playwright.sync_api import expect

import rspcore
from tests.dashboard.counted import DRIVE, QUICK, streets, table
from tests.dashboard.harness import Tab, shows, upload
from tests.readers.helpers import collection, feature

ROAD = collection(*(feature([[k / 1000, 0], [(k + 1) / 1000, 0]]) for k in range(6)))
TRIPS = "origin_zone,destination_zone,car,bike\n1,2,100,7\n2,1,20,1\n"


def zones(*boxes):
    shapes = (json.loads(shapely.to_geojson(shapely.box(*box)))["coordinates"] for box in boxes)
    return collection(*(feature(shape, "Polygon", zone=k, name=f"Ward {k}") for k, shape in enumerate(shapes, 1)))


WARDS = zones((24.93, 60.16, 24.942, 60.17), (24.947, 60.168, 24.96, 60.18))


@pytest.fixture
def tab(shared_app):
    made = Tab.of(shared_app)
    made.open(file=upload(shared_app, "road.geojson", ROAD), beta="0.01")
    return made


def test_a_table_waits_for_its_zones_and_its_column(shared_app, tab, tmp_path):
    files = {"od": TRIPS, "zones": zones((0.0006, -1, 0.0024, 1), (0.0036, -1, 0.0054, 1)), "road": ROAD}
    paths = {name: tmp_path / f"{name}.{'csv' if name == 'od' else 'geojson'}" for name in files}
    for name, text in files.items():
        paths[name].write_text(text)
    for name in ("od", "zones"):
        assert tab.edit("file", name, upload(shared_app, paths[name].name, files[name])) is None
        assert tab.view[name] == ""
    assert "no column 'tram'" in tab.edit("file", "od_column", "tram")
    assert tab.edit("file", "od_column", "car") is None
    study = rspcore.Study(rspcore.load(paths["road"]), od=paths["od"], zones=paths["zones"], od_column="car")
    assert shows(tab.ask("picture"), study.scores(0.01))
    assert [shape["title"] for shape in tab.ask("overlays")["zones"]] == ["Zone 1", "Zone 2"]
    tab.edit("file", "od", upload(shared_app, "other.csv", "from,to,trips\n1,2,5\n"))
    assert (tab.view["od_column"], tab.view["travel_asking"]) == ("", "")


@pytest.mark.parametrize(
    ("name", "text", "answer"),
    [
        ("od", "origin,destination,trips\n1,4,5\n", {"zones": "nodes"}),
        ("od", "from,to,year,trips\n1,4,2019,5\n1,4,2020,6\n", {"zones": "nodes", "od_where": "year=2019,2020"}),
        ("source_weights", "id,homes\n1,5\n2,1.250\n", {"source_place": "node=id", "travel_decimal": "."}),
        ("source_weights", "id,x,y,homes\n1,500,900,5\n", {"source_place": "node=id"}),
        ("target_weights", "node,n\n1,2000\n2,2010\n3,1995\n", {"target_column": "n"}),
        ("gateways", "id\n0\n6\n", {"gateway_place": "node=id"}),
    ],
    ids=range(6),
)
def test_an_address_keeps_what_its_release_guessed(shared_app, tab, name, text, answer):
    token = upload(shared_app, "old.csv", text)
    opened = tab.open(**{**tab.view, name: token})
    assert {key: tab.view[key] for key in (name, *answer)} == {name: token, **answer}
    assert ["as when this address was made" in each for each in opened["warnings"]] == [True] * len(answer)
    assert "panes" in tab.ask("picture")


def test_an_address_of_the_first_release_keeps_its_weights_by_id(shared_app, tab):
    token = upload(shared_app, "old.csv", "id,homes,jobs\n1,5,0\n4,0,2\n")
    tab.open(file=tab.view["file"], check=tab.view["check"][:8], beta="0.01", sources=f"file:{token}:jobs")
    assert [tab.view[f"source_{part}"] for part in ("weights", "column", "place")] == [token, "jobs", "node=id"]


def test_zones_in_a_browser(visit, server):
    screen = visit(server + "?example=helsinki&network=drive&tool=travellers")
    screen.drop({"trips.csv": TRIPS}, on="#od")
    screen.says("#od-note", "names the node '1'")
    screen.drop({"wards.geojson": WARDS}, on="#zones")
    screen.press("car", "#od")
    screen.says("#od-note", "120 trips between 2 pairs of zones")
    screen.says("#zones-note", "2 zones by 'zone'")
    screen("#od").get_by_label("Add to it").select_option("car+bike")
    screen.says("#od-note", "128 trips")
    screen.press("Reset", "#od")
    expect(screen("#od select")).to_have_count(0)
    screen.says("#zones-note", "no file names")


def test_gateways_wait_for_their_column_and_join_a_fit_with_zones(shared_app, tab):
    tab.open(**DRIVE, **QUICK, fix_beta="0.02", tool="counts")
    city = streets()
    ends = "".join(f"{lon},{lat},{size},1\n" for (lon, lat), size in zip(city.positions[[0, 50]], (5, 3), strict=True))
    files = {
        "counts": ("counts.csv", table()),
        "zones": ("wards.geojson", WARDS),
        "od": ("trips.csv", "from,to,trips\n1,2,100\n2,1,20\n"),
        "gateways": ("gates.csv", "lon,lat,cars,buses\n" + ends),
    }
    for name, file in files.items():
        assert tab.edit("file", name, upload(shared_app, *file)) is None
    assert tab.view["gateways"] == ""
    assert tab.edit("file", "gateway_column", "cars") is None
    tab.view |= tab.ask("fit")["changes"]
    assert [bool(tab.view[name]) for name in (*files, "model")] == [True] * 5
    assert tab.ask("picture")["model"] != "astray"


def test_gateways_ask_in_a_browser(visit, server):
    screen = visit(server + "?example=helsinki&network=drive&counts=simulated&tool=counts")
    screen.drop({"gates.csv": "a,b,cars,buses\n24.938,60.166,5,1\n24.95,60.174,3,0\n"}, on="[data-drop=gateways]")
    screen.says("#counts-gateways", "does not say where")
    screen.enter("#counts-gateways input", "a,b")
    screen.press("cars", "#counts-gateways")
    screen.says("#counts-gateways", "2 gateways")
