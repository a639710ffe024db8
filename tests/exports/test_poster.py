import io
import math
import re
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

from rspcore import Study, closure
from rspcore.exports import export_bytes
from rspcore.exports.canvas import canvas
from rspcore.exports.doubts import MODELLED
from rspcore.exports.furniture import colour_bar
from rspcore.results.colours import PALETTES
from rspcore.results.maps.style import KEYS
from tests.analysis.networks import made_up, village
from tests.exports.readback import svg_texts


def words(result, **options):
    """Every text on a result's page."""
    return svg_texts(export_bytes(result, ".svg", **options))


def strokes(result, colour, **options):
    """The lines of one colour on the map, each as its points."""
    groups = ElementTree.fromstring(export_bytes(result, ".svg", **options)).iterfind(".//{*}g")
    paths = (path for each in groups if each.get("id", "").startswith("map-") for path in each.iterfind(".//{*}path"))
    course = "".join(path.get("d") for path in paths if f"stroke: {colour}" in path.get("style", ""))
    return [np.array(line.replace("L", "").split(), float).reshape(-1, 2) for line in course.split("M")[1:]]


@pytest.mark.parametrize(("values", "side"), [([9, 1, 2, 3, 4], -1), ([1, 2, 3, 4, 9], 1)])
def test_the_hottest_colour_lies_where_the_highest_score_is(values, side):
    with Image.open(io.BytesIO(export_bytes(made_up(village(), values), ".png", palette="viridis"))) as image:
        pixels = np.asarray(image.convert("RGB"), dtype=float)[:, : int(0.7 * image.width)]
    y, x = np.nonzero(np.abs(pixels - 255 * np.array(to_rgb(PALETTES["viridis"][-1]))).max(axis=2) < 3)
    # The first node is the south-west corner of the village, and the last the north-east.
    assert np.sign(x.mean() - pixels.shape[1] / 2) == np.sign(pixels.shape[0] / 2 - y.mean()) == side


def test_the_page_has_title_legend_names_scale_and_attribution():
    texts = words(made_up(village(), [1, 2, 3, 4, 7], beta=0.01))
    assert {"Village: which junctions do travellers use most?", "Score", "#1 · 7", "50 m"} <= set(texts)
    assert "Simple RSP betweenness at β = 0.01 /m" in " ".join(texts)
    assert MODELLED in texts
    assert {"© OpenStreetMap contributors", "<a href>", "$5 & $\\6"} <= set(texts)


def test_an_estimate_and_a_closure_are_declared_on_the_page():
    rough = made_up(village(), [10] * 5, samples=3, seed=0, node_stderr=np.full(5, 0.2))
    assert re.search(r"Estimate from 3 .* 2 %", " ".join(words(rough)))
    assert "Closed" in words(closure(village(), 0.01, links=[0]))


def test_weighted_trips_are_declared_on_the_page():
    assert any("weighted by origin" in text for text in words(Study(village(), source_weights={2: 1}).scores(0.01)))


def test_one_long_street_does_not_fill_the_list():
    texts = words(made_up(village(), [1] * 5, links=np.array([6.0, 5, 4, 3, 2, 1])), links=True)
    assert [text for text in texts if text.startswith("#") and "·" in text][:2] == ["#1 · 6", "#3 · 4"]


def test_a_cropped_map_names_only_what_it_shows():
    texts = words(made_up(village(), [1, 2, 3, 4, 7]), view=(24.939, 60.169, 24.945, 60.171))
    assert "<a href>" in texts
    assert "#N/A" not in texts


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_threads_get_the_same_picture(suffix):
    scores = made_up(village(), [1, 2, 3, 4, 7])
    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(lambda _: export_bytes(scores, suffix), range(2)))) == 1


def test_the_labels_of_a_narrow_colour_bar_keep_apart():
    ticks = [(place, f"{place * 400_000:,.0f}") for place in (0, 0.25, 0.5, 0.75, 0.9, 1)]
    with canvas(2, 1) as figure:
        colour_bar(axes := figure.add_axes((0.05, 0.4, 0.9, 0.1)), ["#000", "#fff"], ticks, "Score")
        shown = {label.get_text(): label.get_window_extent() for label in axes.get_xticklabels()}
    assert list(shown) == ["0", "200,000", "400,000"]
    assert all(left.x1 < right.x0 for left, right in pairwise(shown.values()))


def test_a_title_is_text_whatever_it_holds():
    title = "</text> & $x^2$ \\beta"
    assert title in words(made_up(village(), range(5)), title=title)
    pdf = export_bytes(made_up(village(), range(5)), ".pdf", title="High Street works")
    assert b"/Title (High Street works)" in pdf
    assert b"/ToUnicode" in pdf
    assert b"/Type3" not in pdf


def test_scores_and_travellers_are_in_words():
    texts = words(Study(village(), within=2000).scores(math.inf), links=True, both=True)
    # The dead end carries the trips to and from one node of five.
    assert {"% of trips, links", "% of trips, nodes", "#1 · 40 %"} <= set(texts)
    assert "The paper’s walkers; trips within 2,000 m" in " ".join(texts)


def test_each_part_of_a_plan_is_drawn_and_named():
    plan = {"close": ["Back Lane"], "add": ["-5,30"], "one_way": ["30,4"], "cost_factor": ["High Street,2"]}
    effect = Study(village(), **plan).effect(0.01)
    assert {KEYS[key].label for key in ("closed", "added", "one_way", "cost")} <= set(words(effect))
    assert [len(strokes(effect, KEYS[key].light)) for key in ("added", "cost")] == [1, 2]


def test_the_margin_is_faint_and_off_the_scale():
    scores = made_up(village().replace(inside=[1, 1, 1, 1, 0]), [1, 2, 3, 4, 5000])
    assert len(strokes(scores, KEYS["margin"].light)) == 1
    texts = words(scores)
    assert {KEYS["margin"].label, "#1 · 4"} <= set(texts)
    assert not any("000" in text for text in texts)


def test_side_by_side_is_two_maps_and_a_bridge_is_on_its_own_side():
    today = Study(village())
    comparison = today.replace(close=["Back Lane"]).compare(0.01, today.replace(add=["-5,30"]))
    assert "Change in % of trips" in words(comparison, links=True)
    texts = words(comparison, links=True, side_by_side=True)
    assert texts.count("% of trips") == 2
    assert re.search("Plan a: Close Back Lane. Plan b: Add a new link ", " ".join(texts))
    for side_by_side in (False, True):
        assert len(strokes(comparison, KEYS["added"].light, side_by_side=side_by_side)) == 1
    assert comparison.changes.closed.tolist() == [False] * 4 + [True, False, False]


def test_a_two_way_street_is_its_total_or_two_lines_side_by_side():
    one = village()
    both = one.taking_links(np.tile(np.arange(6), 2), np.arange(12) >= 6, directed=True)
    scores = made_up(both, range(5), links=np.array([9.0, 1, 1, 1, 1, 1] * 2))
    hottest = PALETTES["heat"][-1]
    assert "#1 · 18" in words(scores, links=True)
    assert len(strokes(scores, hottest, links=True)) == 1
    assert "#1 · 9" in words(scores, links=True, directions=True)
    east, west = strokes(scores, hottest, links=True, directions=True)
    # Each keeps to its right, and y runs down the page.
    assert east[0, 0] < east[-1, 0]
    assert east[0, 1] > west[-1, 1] + 2
