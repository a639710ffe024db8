"""The main job in a real browser: drag β, read the map and the table, download."""

import io
import itertools
import re
import threading

import numpy as np
import pytest
import shapely
from PIL import Image
from playwright.sync_api import expect
from shapely.affinity import rotate, translate

import rspcore
from rspcore.readers import load
from rspcore.results.units import plain_number
from tests.dashboard.harness import mock_service, offline_app, running
from tests.dashboard.screen import rsp

MAP = {"x": 300, "y": 20, "width": 550, "height": 570}


def pixels(screen):
    return np.asarray(Image.open(io.BytesIO(screen.page.screenshot(clip=MAP))).convert("RGB")).astype(int)


def test_load_drag_click_a_row_and_download(visit, server):
    screen = visit(server + "?beta=0.01")
    screen.says("#network-name", "Helsinki")
    screen.says("#attribution", "OpenStreetMap")
    before, sizes = pixels(screen), []
    assert (np.ptp(before, axis=2) > 80).mean() > 0.01

    screen.page.on("response", lambda r: "poll/" in r.url and sizes.append(int(r.headers["content-length"])))
    track = screen("#slider [role=slider]").bounding_box()
    screen.drag(*((track["x"] + share * track["width"], track["y"] + 10) for share in (0.6, 1)))
    screen.says("#legend-subtitle", "β = ∞ (shortest paths)")
    expect(screen("#beta")).to_have_value("∞")
    expect(screen("#detour")).to_have_value("0")
    assert (np.abs(pixels(screen) - before).max(axis=2) > 40).mean() > 0.01
    assert 0 < max(sizes) < 20_000

    city = load("helsinki")
    scores = rspcore.compute(city, np.inf).nodes
    screen.says("#ranking-setting", "shortest paths")
    screen.moves(screen(".ag-row[row-index='0'] [col-id=name]").click)
    expect(screen("#map-a .marks .picked")).to_be_visible()
    screen.page.mouse.move(*screen.dots()[-1][:2])
    expect(screen("#tooltip")).to_be_visible()
    name = city.labels[scores.argmax()].removeprefix("near ")
    for text in (name, f"score {plain_number(scores.max(), 4)}", "% of trips", "rank 1 of"):
        screen.says("#tooltip", text)
    assert screen.download("Download the ranking as CSV", "#panel-ranking") == rsp("rsp rank helsinki --beta inf")


def test_the_table_searches_sorts_and_follows_the_map(visit, server):
    screen = visit(server)
    left, top, _ = next(dot for dot in screen.dots() if 300 < dot[0] < 850 and 50 < dot[1] < 550)
    screen.page.mouse.click(left, top)
    expect(screen(".ag-row.picked")).to_be_in_viewport()
    assert int(screen(".ag-row.picked [col-id=rank]").inner_text()) > 100

    screen("#ranking-search").fill("ATENEUMINKUJA 6231203246")
    screen.says("#ranking-count", "1 of 1 junctions")
    screen("#ranking-search").fill("")
    screen.says("#ranking-count", "roads")
    second = screen(".ag-row[row-index='1'] [col-id=rank]")
    expect(second).not_to_have_text("2")
    screen(".ag-row[row-index='0'] [col-id=more]").click()
    expect(second).to_have_text("2")
    screen.press("List all")
    screen.says("#ranking-count", "100 of 2,")
    screen(".ag-header-cell[col-id=rank]").click()
    screen(".ag-header-cell[col-id=rank]").click()
    expect(screen(".ag-row[row-index='0'] [col-id=rank]")).to_have_text(re.compile(r"^2\d\d\d$"))


def lettered(screen, pane="a"):
    """Each street name that is written, with its angle and its outline."""
    names = screen.on_map("pane.streetNames.placed", pane)
    boxes = [shapely.box(-each["width"] / 2, -5.5, each["width"] / 2, 5.5) for each in names]
    return [
        (each["name"], each["angle"], translate(rotate(box, each["angle"], use_radians=True), each["x"], each["y"]))
        for each, box in zip(names, boxes, strict=True)
    ]


def test_street_names_come_with_the_zoom_and_keep_clear(visit, server, tmp_path):
    screen = visit(server + "?network=drive&close=Kaivokatu&tool=none")
    canvas = screen("#map-a .street-names")
    assert not screen.page.evaluate("performance.getEntries().some(({ name }) => name.endsWith('/streets'))")
    expect(canvas).to_be_hidden()
    screen("#map-a").press("+")
    expect(canvas).to_be_visible()
    names = lettered(screen)
    assert {"Kaivokatu", "Unioninkatu"} <= {name for name, _, _ in names}
    assert all(abs(angle) < 1.7 for _, angle, _ in names)
    assert not any(one[2].intersects(other[2]) for one, other in itertools.combinations(names, 2))
    signs = screen.on_map(
        """await import("./assets/js/lines.js").then(({ lineOf, middleOf }) => map.colours[0].plan.crossed.map((k) => {
            const { x, y } = middleOf(lineOf(map.geometry.links, k)), { west, north, scale } = pane.corner;
            return [(x - west) * scale, (north - y) * scale];
        }))"""
    )
    assert min(shapely.MultiPoint(signs).distance(shape) for _, _, shape in names) > 6

    screen("#looks summary").click()
    screen.press("Off", "[aria-label='Street names']")
    expect(canvas).to_be_hidden()

    rspcore.export(rspcore.compute(load("helsinki", network="drive"), 0.01), tmp_path / "map.html")
    screen.page.goto((tmp_path / "map.html").as_uri())
    screen.page.wait_for_selector("body[data-drawn]")
    screen("#closer").click()
    expect(canvas).to_be_visible()
    assert canvas.evaluate("c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some(Boolean)")


def test_zoom_survives_every_change_and_a_reload_restores_the_view(visit, server):
    screen = visit(server + "?example=directed")
    screen.moves(lambda: screen.drag((500, 300), (560, 340)))
    screen.moves(lambda: screen.page.mouse.wheel(0, -150))
    window = screen.window()
    screen.set_beta("0.0123")
    screen.press("Net")
    screen("#looks summary").click()
    screen.press("Blue to red")
    screen.press("Rank", "#looks")
    screen.says("#legend-ticks", "#1")
    assert screen.settled().window() == window
    colours = [dot[2] for dot in screen.dots()]

    screen.address("scale")
    screen.page.reload()
    screen.settled().says("#legend", "Net RSP betweennessβ = 0.0123")
    assert np.allclose(screen.window(), window, rtol=1e-4)
    assert [dot[2] for dot in screen.dots()] == colours


def test_by_keyboard_alone(visit, server):
    screen = visit(server + "?example=communities")
    keys = screen.page.keyboard

    def tab_to(selector):
        for _ in range(60):
            keys.press("Tab")
            if screen.page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to("#slider [role=slider]")
    keys.press("Home")
    screen.says("#legend-subtitle", "random walk")
    tab_to("#map-a")
    screen.moves(lambda: keys.press("+"))
    keys.press("Enter")
    first = screen.address("pick")
    tab_to(".ag-header-cell")
    keys.press("ArrowDown")
    keys.press("Enter")
    expect(screen(".ag-row.picked")).not_to_have_attribute("row-id", first)
    tab_to("#tool-trip")
    keys.press("Enter")
    tab_to("#trip-finder")
    keys.type("B2")
    expect(screen("#trip-found .place")).to_have_count(1)
    tab_to("#trip-found .place")
    keys.press("Enter")
    screen.says("#trip-ends", "B2")
    expect(screen("#trip-finder")).to_be_focused()
    expect(screen("#trip-found .place")).to_have_count(0)


def test_slow_work_shows_progress_is_never_mislabelled_and_leaves_other_tabs_alone(visit, server, monkeypatch):
    real, cancelled = rspcore.Study.sharpening, threading.Semaphore(0)

    def refine(network, beta, *, progress, cancel, **others):
        if beta == 7.7:
            progress("Taking its time", 0.5)
            while not cancel.is_set():
                threading.Event().wait(0.01)
            cancelled.release()
        yield from real(network, beta, progress=progress, cancel=cancel, **others)

    monkeypatch.setattr(rspcore.Study, "sharpening", refine)
    screen, other = (visit(server + "?example=communities&beta=0.5") for _ in range(2))
    screen.enter("#beta", "7.7")
    screen.says("#status", "Taking its time")
    other.set_beta("2")
    screen.says("#legend-subtitle", "β = 0.5")
    screen.says("#ranking-setting", "β = 0.5")
    screen.press("Cancel")
    assert cancelled.acquire(timeout=60)
    screen.press("Resume")
    screen.says("#status", "Taking its time")
    screen.set_beta("3")
    assert cancelled.acquire(timeout=60)
    other.says("#legend-subtitle", "β = 2")

    screen.enter("#beta", "-1")
    screen.says("#status", "0 or more")
    expect(screen("#beta")).to_have_value("3")


def test_a_page_carries_on_after_a_restart(visit):
    with running(offline_app()) as url:
        screen = visit(url + "?example=communities")
    screen.enter("#beta", "0.25")
    screen.says("#status", "does not answer")
    port = int(url.split(":")[2].strip("/"))
    with running(offline_app(), port):
        screen.says("#ranking-setting", "β = 0.25")
        expect(screen("#status")).to_be_empty()
        expect(screen("#totals.known")).to_be_visible()
    screen.press("Export")
    screen.says("#status", "does not answer")
    with running(offline_app(), port):
        screen.says("#export-files code", "--beta 0.25")
        screen.press("Ranking")
        expect(screen("#totals.known")).to_be_visible()
    with running(offline_app(), port):
        screen("#ranking-search").fill("C3")
        screen.says("#ranking-count", "1 of 1")
        screen.page.close()
    screen.errors[:] = [error for error in screen.errors if not re.search("net::ERR_|did not respond", error)]


@pytest.mark.parametrize("reachable", [True, False])
def test_the_basemap_shows_only_when_its_tiles_load(visit, reachable):
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "black").save(tile, "png")
    with (
        mock_service(lambda path: tile.getvalue() if reachable else None) as (tiles, asked),
        running(offline_app(tile_url=tiles + "{z}/{x}/{y}.png")) as url,
    ):
        screen = visit(url)
        if reachable:
            expect(screen(".tiles .loaded").nth(8)).to_be_attached()
            # Helsinki's centre, 24.944° E 60.171° N, by the tile formula.
            zoom = int(asked[0].split("/")[1])
            assert f"/{zoom}/{int(0.569289 * 2**zoom)}/{int(0.289452 * 2**zoom)}.png" in asked
        else:
            screen.page.wait_for_function("document.querySelector('.tiles img')?.complete")
            assert len(asked) <= 3
            screen.errors[:] = [error for error in screen.errors if "404" not in error]
        expect(screen(".tile-credit")).to_be_visible(visible=reachable)
        assert (np.ptp(pixels(screen), axis=2) > 80).mean() > 0.01
        screen.page.close()
