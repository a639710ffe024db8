"""The page's geometry: every tool is on the screen, and no card covers another or the network."""

from itertools import combinations
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect
from shapely import MultiPoint, box

from dashboard.view import TOOLS
from tests.dashboard.counted import DRIVE

CARDS = ".stage :is(.card, .chip, .dock, .credits, #scale), .panel, .tool"
# The page takes a frame to notice that a card has changed, and another to draw the map anew.
BOXES = """async (selector) => {
    for (const _ of "123") await new Promise(requestAnimationFrame);
    return [...document.querySelectorAll(selector)]
        .map((card) => [card.id || card.className, card.getBoundingClientRect()])
        .filter(([, { width, height }]) => width > 1 && height > 1)
        .map(([name, { left, top, right, bottom }]) => [name, [left, top, right, bottom]]);
}"""


def check(screen, panes="a"):
    cards = [(name, box(*sides)) for name, sides in screen.settled().page.evaluate(BOXES, CARDS)]
    window, named = box(0, 0, *screen.page.viewport_size.values()).buffer(0.5), dict(cards)
    assert {f"tool-{name}" for name in TOOLS} <= named.keys()
    assert [name for name, card in cards if not window.contains(card)] == []
    assert [(a, b) for (a, one), (b, other) in combinations(cards, 2) if (one & other).area > 1] == []
    assert screen(".legend").bounding_box()["height"] <= 300
    assert screen(".dock").bounding_box()["height"] <= 130
    for pane in panes:
        network = MultiPoint([dot[:2] for dot in screen.dots(pane)]).envelope
        assert network.area > 70**2
        assert [name for name, card in cards if card.intersects(network)] == []


@pytest.mark.parametrize("size", [(1366, 768), (390, 844)])
def test_nothing_covers_anything(visit, server, size):
    # Pedestrians on the drivers' streets bring a warning into the legend.
    screen = visit(f"{server}?{urlencode(DRIVE | {'preset': 'walk', 'colour': 'both'})}", *size)
    expect(screen("#tries")).to_be_visible()
    check(screen)

    screen.press("Close a street")
    expect(screen("#tries")).to_be_hidden()
    assert [screen.address(name) for name in ("tool", "extent")] == ["plan", "street"]
    screen.page.evaluate("rsp('change', { close: 'Kaivokatu', via: 'Mannerheimintie' })")
    screen.says("#legend-findings", "Mannerheimintie")
    check(screen)

    screen.press("Close the panel", "#panel-plan")
    for text in ("First", "Second", "Third"):
        screen.page.evaluate("(text) => rsp('status', text, { text })", text)
    expect(screen(".notice:visible .said")).to_have_text(["Second", "Third"])
    check(screen)
    screen.press("1 earlier notice")
    screen.press("Dismiss", "#status-First")
    expect(screen(".notice:visible .said")).to_have_text(["Second", "Third"])

    screen.page.evaluate("rsp('change', { close: '', via: '', show: 'compare' })")
    expect(screen(".pane-title:visible")).to_have_count(2)
    check(screen, "ab")


def test_the_offer_suits_a_graph_and_stays_away_once_used(visit, server):
    screen = visit(server + "?example=communities&beta=0.6")
    expect(screen(".try:visible strong")).to_have_text(["Drag β", "Close a link", "Follow a trip"])
    screen.press("Drag β")
    expect(screen("#slider input")).to_be_focused()
    expect(screen("#beta")).not_to_have_value("0.6")
    screen.page.reload()
    expect(screen.settled()("#tries")).to_be_hidden()
    screen.press("Things to try")
    screen.press("Follow a trip")
    expect(screen("#panel-trip")).to_be_visible()
