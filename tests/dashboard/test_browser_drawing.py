"""What a real browser, with no WebGL, puts on the map's canvas."""

import base64
import io
from itertools import combinations

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from scipy import ndimage

from rspcore import Network, load
from rspcore.results.maps.style import KEYS
from tests.dashboard.harness import offline_app, running


def canvas(screen):
    """Rows of red, green, blue and opacity."""
    png = base64.b64decode(screen.on_map("pane.canvas.toDataURL()").partition(",")[2])
    return np.asarray(Image.open(io.BytesIO(png))).astype(int)


def on_canvas(screen, points):
    """(left, top) in the page's pixels of points of a network without geography."""
    origin, corner = screen.on_map("[map.geometry.origin, pane.corner]")
    return (points - origin - (corner["west"], corner["north"])) * (corner["scale"], -corner["scale"])


@pytest.mark.parametrize(("n", "leeway"), [(20_000, 1), (101_000, 7)])
def test_a_line_of_very_many_links_is_drawn_unbroken_on_a_dense_screen(visit, n, leeway):
    turn = np.linspace(2 * np.pi, 30 * np.pi, n)
    spiral = np.column_stack([turn * np.cos(turn), turn * np.sin(turn)])
    with running(offline_app(Network(range(n), range(n - 1), range(1, n), positions=spiral))) as url:
        screen = visit(url + "?tool=none&show=trip&from=0&to=1&beta=inf&colour=links", density=2)
        inked = canvas(screen)[..., 3] > 0
        assert inked.shape == tuple(2 * screen("#map-a").bounding_box()[side] for side in ("height", "width"))
        left, top = (2 * on_canvas(screen, spiral)).astype(int).T
        assert ndimage.maximum_filter(inked, leeway)[top, left].all()
        assert ndimage.label(inked, np.ones((3, 3)))[1] == 1
        screen.page.close()


def test_the_map_recolours_while_beta_keeps_changing_and_plotly_waits_for_a_chart(visit, server):
    screen = visit(server + "?example=communities")
    shown = screen.page.evaluate(
        """() => new Promise((resolve) => {
            const shown = new Set();
            let beta = 1;
            const moving = setInterval(() => rsp("change", { beta: String(++beta) }));
            addEventListener("rsp:painted", () => {
                shown.add(document.getElementById("legend-subtitle").textContent);
                if (shown.size < 3) return;
                clearInterval(moving);
                resolve({ last: beta, first: [...shown][0] });
            });
        })"""
    )
    assert shown["first"] == "β = 2"
    screen.settled().says("#legend-subtitle", f"β = {shown['last']}")
    expect(screen("#beta")).to_have_value(str(shown["last"]))
    assert screen.page.evaluate("typeof Plotly") == "undefined"
    screen.press("Sweep")
    expect(screen("#sweep-chart .scatterlayer .trace").first).to_be_attached()


def test_an_added_link_is_drawn_and_described_and_an_overlay_can_be_clicked(visit):
    corners = np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)])
    with running(offline_app(Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0], positions=corners))) as url:
        screen = visit(url + "?beta=inf&add=a,c,1")
        screen.says("#legend-keys", "Added")
        left, top = on_canvas(screen, np.array([0.5, 0.5])).astype(int)
        assert list(bytes.fromhex(KEYS["added"].light[1:] + "ff")) in canvas(screen)[top, left - 12 : left].tolist()
        screen.page.mouse.move(int(left), int(top))
        # Of the twelve trips, those from a to c and back.
        screen.says("#tooltip", "on 16.7 % of trips")

        gate = {"shape": "line", "at": [0.5, -0.1, 0.5, 0.1], "colour": "#123456", "title": "<b>Gate</b>"}
        lay = "async shapes => (await import('./assets/js/map.js')).setOverlay('gates', shapes)"
        screen.page.evaluate(lay, [{**gate, "action": ["change", {"beta": "3"}]}])
        left, top = on_canvas(screen, np.array([0.5, 0.05])).astype(int)
        assert canvas(screen)[top, left].tolist() == [0x12, 0x34, 0x56, 255]
        screen.page.mouse.click(int(left), int(top))
        screen.says("#shape-tip", "<b>Gate</b>")
        screen.says("#legend-subtitle", "β = 3")
        screen.page.close()


def test_on_a_phone_names_are_whole_and_apart_and_a_pick_lights_the_neighbours(visit, shared):
    def check_names():
        boxes = screen(".marks .name text, .stage .card").evaluate_all(
            "all => all.map(each => each.getBoundingClientRect().toJSON()).filter(box => box.width)"
        )
        assert all(box["left"] >= 0 and box["right"] <= 390 for box in boxes)
        for a, b in combinations(boxes, 2):
            assert (
                a["right"] <= b["left"] or b["right"] <= a["left"] or a["bottom"] <= b["top"] or b["bottom"] <= a["top"]
            )
        return screen(".marks .name").all_text_contents()

    network = load(shared / "data" / "airlines.graphml")
    with running(offline_app(network)) as url:
        screen = visit(url + "?beta=0.2", width=390, height=664)
        assert screen("#map-a").bounding_box()["height"] > 400
        assert check_names()[:3] == ["MSP", "DTW", "ATL"]
        screen.page.mouse.click(*screen.dots()[-1][:2])
        hub = next(k for k, label in enumerate(network.labels) if label.startswith("MSP"))
        links = np.count_nonzero((network.source == hub) | (network.target == hub))
        expect(screen("#map-a polyline.neighbour")).to_have_count(int(links))
        assert len(check_names()) > 10
        screen.page.close()
