"""The web page, opened from a file in a browser that is offline."""

import math
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.browser import chromium
from rspcore import InputError, Study, export
from rspcore.cli import main
from rspcore.exports import export_bytes, web
from rspcore.exports.maps import PIXEL
from rspcore.report import LoadReport
from tests.analysis.networks import made_up, village
from tests.results.test_notebook import two_way_village

HOSTILE = """</script><b id="loose">"it's" & <!-- $x"""
# The middle of the pixels in the hottest colour of "heat", in the page's coordinates.
HOTTEST = """canvas => {
  const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const [box, found] = [canvas.getBoundingClientRect(), []];
  for (let k = 0; k < data.length; k += 4) if (data[k] == 0x24 && data[k + 1] == 0x0c) found.push(k / 4);
  const mean = (of) => found.reduce((sum, k) => sum + of(k), 0) / found.length / devicePixelRatio;
  return [box.x + mean((k) => k % width), box.y + mean((k) => Math.floor(k / width))];
}"""
# Notes the colour and the width of every line on a map's canvas, and its dashes.
NOTING = """const { prototype } = CanvasRenderingContext2D, { stroke, moveTo, beginPath } = prototype;
window.lines = [];
prototype.beginPath = function () { this.isLine = false; beginPath.call(this) };
prototype.moveTo = function (...at) { this.isLine = true; moveTo.apply(this, at) };
prototype.stroke = function () {
  if (this.isLine && this.canvas.closest(".plot")) lines.push([this.strokeStyle, this.lineWidth, this.getLineDash()]);
  stroke.call(this);
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def opened(browser):
    """Opens a file, and fails the test on any error or request."""
    faults, contexts = [], []

    def open_file(path, **device):
        contexts.append(browser.new_context(offline=True, **device))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type != "error" or faults.append(message.text))
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
        page.add_init_script(NOTING)
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-drawn]")
        return page

    yield open_file
    for context in contexts:
        context.close()
    assert faults == []


def test_the_slider_recolours_the_map_and_names_stay_text(opened, tmp_path):
    report = LoadReport(HOSTILE, attribution=HOSTILE)
    network = village().replace(labels=[HOSTILE, "b", "c", "d", "Far end"], report=report)
    values = {0.01: [9, 1, 2, 3, 4], 1.0: [1, 2, 3, 4, 8]}
    sweep = [made_up(network, nodes, beta, trips=20.0) for beta, nodes in values.items()]
    export(sweep, tmp_path / "village.html", title=HOSTILE, beta=0.01)
    page = opened(tmp_path / "village.html")
    assert [page.title(), page.inner_text("h1"), page.inner_text("#credit")] == [HOSTILE] * 3

    for stop, (name, share) in enumerate([(HOSTILE, "45 %"), ("Far end", "40 %")]):
        page.fill("#slider", str(stop))
        page.wait_for_selector(f"body[data-drawn='{stop}']")
        assert page.locator("#ranking li").first.locator("span").all_inner_texts() == [name, f"#1 · {share}"]
        page.mouse.move(*page.locator("#map-a canvas >> nth=0").evaluate(HOTTEST))
        expect(page.locator("#tooltip > *")).to_have_text([name, f"on {share} of trips"])
    assert page.locator("#loose").count() == 0


def test_the_command_gives_the_whole_slider_and_the_plan_to_a_phone(opened, tmp_path):
    source, path = tmp_path / "village.graphml", tmp_path / "village.html"
    export(made_up(village(), range(5)), source)
    assert main(["rank", str(source), "--beta", "0.0123", "--close", "Back Lane", "--streets", "-o", str(path)]) == 0
    phone = {"viewport": {"width": 360, "height": 700}, "is_mobile": True, "has_touch": True, "device_scale_factor": 2}
    page, study = opened(path, **phone), Study(village(), close=["Back Lane"])
    assert page.inner_text("#caption") == "β = 0.0123 /m"
    assert int(page.get_attribute("#slider", "max")) == len(study.stops())
    assert f"Trips are {100 * study.totals(0.0123).detour:.3g} % longer" in page.inner_text("#meaning")
    assert page.locator("#legend-keys li").all_inner_texts() == ["Closed"]
    assert "Plan: Close Back Lane." in page.inner_text("#notes")
    streets = [row[1] for row in study.scores(0.0123).street_table().rows]
    assert page.locator("#ranking button > :first-child").all_inner_texts() == streets

    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("#map").bounding_box()["height"] > 350
    page.touchscreen.tap(*page.locator("#map-a canvas >> nth=0").evaluate(HOTTEST))
    expect(page.locator("#tooltip strong")).to_have_text(streets[0])


def test_every_kind_of_result_opens(opened, tmp_path):
    study = Study(village().replace(directed=True, inside=[1, 1, 1, 1, 0]), add=["4,2"], close=[12_345_678_901])
    results = [
        (study.effect(0.01), {"directions": True}, "Largest gains"),
        (study.trip(-5, 4, math.inf), {"palette": "glow", "scale": "log"}, "Busiest nodes"),
        (study.bottlenecks([0, 0.01, math.inf]), {}, "Largest climbs"),
        (study.today.compare(0.01, study), {"side_by_side": True, "links": True}, "Busiest links"),
    ]
    for result, choices, heading in results:
        export(result, tmp_path / "out.html", **choices)
        assert opened(tmp_path / "out.html").inner_text("#ranking h2").startswith(heading)


@pytest.mark.parametrize(("question", "palette"), [("scores", "glow"), ("effect", "heat")])
def test_the_canvas_the_picture_and_the_plot_draw_the_same_lines(opened, tmp_path, question, palette):
    def looks(lines):
        return {(colour, *np.round(np.append(float(width), dash) + 1e-3, 2)) for colour, width, dash in lines}

    def numbers(text):
        return np.array(re.findall(r"[\d.]+", text or ""), float)

    plan = {"close": ["Back Lane"], "add": ["-5,30"], "cost_factor": ["High Street,2"]}
    result = getattr(Study(village(), **plan), question)(0.01)
    export(result, tmp_path / "out.html", links=True, palette=palette)
    canvas = looks(opened(tmp_path / "out.html").evaluate("lines"))
    assert len(canvas) > 8

    svg = export_bytes(result, ".svg", links=True, palette=palette).decode().partition('id="map-')[2]
    styles = re.findall(r"(?:dasharray: ([\d.,]+);[^\"]*)?stroke: (#\w+); stroke-width: ([\d.]+)", svg)
    assert canvas <= looks((colour, float(width) / PIXEL, numbers(dash) / PIXEL) for dash, colour, width in styles)
    traces = [each.line for each in result.plot(palette=palette).data if each.mode == "lines" and not each.name]
    assert canvas == looks((line.color, line.width, numbers(line.dash)) for line in traces)


def test_side_by_side_a_street_reads_both_sides_and_a_leader_is_shown_on_both(opened, tmp_path):
    today = Study(two_way_village())
    comparison = today.compare(math.inf, today.replace(close=["Töölönkatu"]))
    export(comparison, tmp_path / "out.html", links=True, side_by_side=True, top=100)
    page = opened(tmp_path / "out.html")
    assert page.locator("#ranking h2").all_inner_texts() == ["Busiest links, A", "Busiest links, B"]
    page.get_by_role("button", name="Töölönkatu").click()
    expect(page.locator("polyline.picked")).to_have_count(2)
    page.wait_for_function("!document.querySelector('.plot').style.transform")
    middle = "line => { const { x, y } = line.getPointAtLength(line.getTotalLength() / 2); return [x, y] }"
    page.mouse.move(*page.locator("#map-a polyline.picked").evaluate(middle))
    expect(page.locator("#tooltip > *")).to_have_text(["Töölönkatu", "A: on 40 % of trips", "B: closed"])


def test_a_page_over_the_limit_or_without_its_stop_is_refused(tmp_path, monkeypatch):
    network = village()
    sweep = [made_up(network, np.arange(5), beta) for beta in (0, 1)]
    with pytest.raises(InputError, match="no β = 2 to open at"):
        export_bytes(sweep, ".html", beta=2)
    monkeypatch.setattr(web, "MOST_BYTES", len(export_bytes(sweep, ".html")) - 1)
    with pytest.raises(InputError, match=r"the limit is .* fewer values of β"):
        export(sweep, tmp_path / "out.html")
    assert not list(tmp_path.iterdir())
