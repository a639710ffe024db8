"""Who uses a place, as the page asks it."""

import pytest
from playwright.sync_api import expect

import rspcore
from rspcore.places.finding import link_text
from rspcore.places.links import opposite_links
from tests.dashboard.harness import Tab, printed

DRIVE = {"example": "helsinki", "network": "drive", "directed": "yes", "beta": "0.02"}
AREA = "24.946,60.165,24.953,60.172"


@pytest.fixture
def tab(shared_app):
    made = Tab.of(shared_app)
    made.open(**DRIVE)
    return made


@pytest.fixture(scope="module")
def city():
    return rspcore.load("helsinki", network="drive", directed=True)


def test_a_picked_link_stands_for_both_its_directions_and_downloads_as_the_command_prints(tab, city):
    link = int((opposite_links(city) >= 0).argmax())
    both = [link_text(city, link), link_text(city, int(opposite_links(city)[link]))]
    assert not tab.edit("via", pick=f"link:{both[0]}")
    assert tab.several("via") == both
    frame, found = tab.ask("picture"), rspcore.Study(city, via=both).scores(0.02)
    assert frame["findings"].replace("\xa0", " ") == found.summary()[0]
    assert {"via", "starts", "ends"} <= set(frame["keys"])
    content, command = tab.download()
    assert content == printed(command)
    assert b"starts,ends" in content
    tab.edit("via", pick=f"link:{both[0]}", directions="each")
    assert tab.several("via") == both[:1]


def test_an_area_under_a_plan_says_what_becomes_of_its_through_traffic(tab):
    tab.edit("area", "via", AREA)
    assert tab.ask("picture")["area"]
    frame = tab.ask("picture", close="Unioninkatu", like_for_like="yes", show="plan", via_show="through")
    assert "Through traffic here falls by" in frame["findings"]
    assert frame["title"] == "Change in through traffic of the area"


def test_the_other_tools_still_work(tab, city):
    tab.edit("via", pick="street:Fabianinkatu")
    trip = tab.ask("picture", show="trip", **{"from": str(city.nodes[0]), "to": str(city.nodes[40])})
    assert trip["title"].startswith("One trip")
    assert "Only Simple" in tab.ask("picture", show="scores", measure="net")["error"]
    ends = f"{city.nodes[0]},{city.nodes[40]}"
    assert "rises" in tab.ask("picture", measure="simple", add=ends, via=ends, show="plan")["findings"]


def test_a_place_is_carried_to_another_reading_or_left_out_with_a_word(tab, city):
    assert "The map shows all trips." in tab.open(**DRIVE, via="Nowhere Road")["warnings"][0]
    assert tab.view["via"] == ""
    link = link_text(city, int((opposite_links(city) >= 0).argmax()))
    tab.open(**DRIVE | {"directed": "no"}, via=link)
    tab.read_again(directed="yes")
    assert len(tab.several("via")) == 2


def test_one_click_in_a_browser(visit, server):
    screen = visit(server + "?example=helsinki&network=drive&beta=0.02&rows=streets")
    screen(".ag-row [col-id=name]").first.click()
    screen.press("Who uses this place?")
    screen.says("#legend-findings", "of all trips pass")
    expect(screen("#passing").get_by_role("button", name="Through")).to_be_hidden()
    screen.press("Travellers", ".rail")
    screen.press("Visible area", "#passes")
    screen.press("Through", "#passing")
    screen.says("#legend-title", "Through traffic of the area")
    screen.press("Only trips that pass")
    screen.says("#legend-title", "Simple RSP betweenness")
    expect(screen("#passing")).to_be_hidden()
