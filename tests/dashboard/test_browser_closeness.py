"""Closeness on the page: on the slider, under a plan, and beside the tools that need flows."""

from playwright.sync_api import expect

from tests.dashboard.test_browser_tools import exported


def test_it_is_on_the_slider_and_says_who_loses(visit, server):
    town = visit(server + "?example=helsinki&network=drive&beta=0.01")
    town.press("Closeness")
    town.says("#legend-title", "RSP closeness")
    town.set_beta("0.1")
    town.page.mouse.move(*town.settled().dots()[-1][:2])
    town.says("body", "mean trip cost")
    assert {"score", "mean_cost", "reached"} <= exported(town, "--measure closeness")[0].keys()
    town.press("Bottlenecks")
    town.says("body", "Closeness says only how far they go")

    town = visit(
        server + "?example=helsinki&network=drive&directed=yes&beta=0.1&measure=closeness&tool=plan&close=Kaivokatu"
    )
    town.says("#legend-title", "Change in mean trip cost")
    town.says("#plan-results", "Residents of these streets travel farther")
    town.says("#legend-keys", "Cut off from most trips")
    expect(town("#plan-movers h3").first).to_have_text("Cut off from most trips")
