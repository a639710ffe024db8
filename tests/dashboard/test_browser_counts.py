"""From a dropped file of counts to a bookmark of predictions, in a real browser."""

import threading
from urllib.parse import urlencode

from playwright.sync_api import expect

from rspcore import Study
from rspcore.errors import Cancelled
from tests.dashboard.counted import DRIVE, HOSTILE, QUICK, middle, streets, table, two_way


def on_screen(screen, point):
    code = f"""(([x, y], {{ west, north, scale }}) => [box.left + (x - west) * scale, box.top + (north - y) * scale])(
        (await import("./assets/js/map.js")).fromNetwork([{point.x}, {point.y}]), pane.corner)"""
    return screen.on_map(code)


def test_drop_correct_fit_and_bookmark(visit, server):
    screen = visit(f"{server}?{urlencode({**DRIVE, **QUICK, 'tool': 'counts'})}")
    screen.drop({"counts.csv": table().replace("lanes", "vans")})
    screen.says("#counts-file", "Any of the columns")
    screen.press("cars", "#counts-file")
    screen.enter("#count_unit", "cars a day")
    screen.address("count_unit")
    screen.press("Check the match")
    screen.says("#counts-matched", "30 of 32 counts")
    screen.says("#counts-list", HOSTILE)
    screen.says("#counts-matched [aria-pressed=true]", "As named")
    expect(screen.page.get_by_role("button", name="Go on")).to_be_in_viewport(ratio=1)
    screen.moves(screen("#counts-list .place").first.click)
    screen.says("#counts-picked", "Too far from a link")
    screen.moves(lambda: screen.page.evaluate(f"rsp('visit', 'l{two_way()[0]}', {{}})"))
    screen.settled().page.mouse.click(*on_screen(screen, middle(two_way()[0])))
    screen.says("#counts-picked", f"On {streets().link_labels[two_way()[0]]}, corrected")
    screen.press("Undo", "#counts-picked")
    screen.says("#counts-matched", "30 of 32 counts")

    screen.press("Go on")
    screen.press("Fit")
    screen.says("#counts-verdict", "predicts better than the plain mean")
    screen.says("#legend-caption", "Cars a day")
    spot = screen("#counts-agreement .point").nth(29).bounding_box()
    screen.moves(lambda: screen.page.mouse.click(spot["x"] + spot["width"] / 2, spot["y"] + spot["height"] / 2))
    screen.says("#counts-chart", f"Count {screen.address('count')} “")
    screen.press("Show the whole network")
    screen.page.evaluate("rsp('pickCount', 5)")
    screen.says("#counts-chart", "Count 5 “P5”. Counted")
    assert screen.download("CSV", "#counts-results .captioned:has-text('Every count')").startswith(b"number,name")

    fitted, place = screen.page.url, screen("#slider input").input_value()
    for leave in (
        lambda: screen("#slider input").press("ArrowLeft"),
        lambda: screen("#play").click(),
        lambda: screen.press("Closeness"),
        lambda: screen.press("Drivers"),
        lambda: screen.enter("#detour", "1"),
    ):
        leave()
        screen.press("Keep them")
        assert (screen.page.url, screen("#slider input").input_value()) == (fitted, place)
    screen.enter("#beta", "0.0123")
    screen.press("Leave the predictions")
    screen.says("#legend-trust", "no longer predictions")
    screen.set_beta("0.0124")
    screen.press("Back to the predictions")
    screen.says("#legend-title", "Predicted flow")
    screen.press("Net", ".dock")
    screen.press("Keep them")
    again = visit(screen.page.url)
    again.says("#legend-trust", "Fitted to 30 counts")
    again.press("Fitted model")
    again.says("#legend-title", "Simple RSP betweenness")


def test_a_fit_outlasts_other_changes_and_stops_on_cancel(visit, server, monkeypatch):
    started, stopped = [], threading.Event()

    def endless(study, beta, *, progress, cancel, **_):
        started.append(beta)
        progress("Searching", 0.5)
        while not cancel.is_set():
            stopped.wait(0.02)
        stopped.set()
        raise Cancelled("Cancelled.")

    monkeypatch.setattr(Study, "fit", endless)
    screen = visit(f"{server}?{urlencode({**DRIVE, 'tool': 'counts', 'counts': 'simulated', 'step': 'fit'})}")
    screen.press("Fit")
    screen.says("#status-fit", "Searching")
    screen.moves(lambda: screen.press("Zoom in"))
    screen.set_beta("0.0123")
    screen.press("Ranking")
    screen.press("Counts")
    screen.says("#counts-blend", "searched")
    assert (started, stopped.is_set()) == ([None], False)
    screen.press("Cancel", "#status-fit")
    assert stopped.wait(60)
    expect(screen("#counts-fit")).to_be_enabled()
    assert started == [None]
