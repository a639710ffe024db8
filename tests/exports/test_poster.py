import io
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from PIL import Image

from rspcore import closure
from rspcore.exports import export_bytes, poster
from rspcore.results.colours import PALETTES
from tests.analysis.networks import made_up, village


@pytest.fixture
def words(monkeypatch):
    """A function that gives every text on a result's page."""
    monkeypatch.setattr(poster, "png", lambda figure, *_: [text.get_text() for text in figure.findobj(Text)])
    return lambda result, **options: export_bytes(result, ".png", **options)


@pytest.mark.parametrize(("values", "side"), [([9, 1, 2, 3, 4], -1), ([1, 2, 3, 4, 9], 1)])
def test_the_hottest_colour_lies_where_the_highest_score_is(values, side):
    with Image.open(io.BytesIO(export_bytes(made_up(village(), values), ".png", palette="viridis"))) as image:
        pixels = np.asarray(image.convert("RGB"), dtype=float)[:, : int(0.7 * image.width)]
    y, x = np.nonzero(np.abs(pixels - 255 * np.array(to_rgb(PALETTES["viridis"][-1]))).max(axis=2) < 3)
    # The first node is the south-west corner of the village, and the last the north-east.
    assert np.sign(x.mean() - pixels.shape[1] / 2) == np.sign(pixels.shape[0] / 2 - y.mean()) == side


def test_the_page_has_title_legend_names_scale_and_attribution(words):
    texts = words(made_up(village(), [1, 2, 3, 4, 7], beta=0.01))
    assert {"Village", "Simple RSP betweenness at β = 0.01 /m", "Expected visits", "#1 · 7", "50 m"} <= set(texts)
    assert {"© OpenStreetMap contributors", "=1+1", "<a href>", "$5 & $\\6"} <= set(texts)


def test_an_estimate_and_a_closure_are_declared_on_the_page(words):
    rough = made_up(village(), [10] * 5, samples=3, seed=0, node_stderr=np.full(5, 0.2))
    assert any(text.startswith("Estimate from 3") and "2 %" in text for text in words(rough))
    assert "✖ marks what is closed." in words(closure(village(), 0.01, links=[0]))


def test_weighted_trips_are_declared_on_the_page(words):
    scores = made_up(village(), range(5))
    assert any("weighted" in text for text in words(scores, options={"source_weights": "homes"}))
    assert not any("weighted" in text for text in words(scores, options={"source_area": []}))


def test_one_long_street_does_not_fill_the_list(words):
    texts = words(made_up(village(), [1] * 5, links=np.array([6.0, 5, 4, 3, 2, 1])), links=True)
    assert texts.count("High Street") == 1
    assert {"#1 · 6", "#3 · 4", "Unnamed link, #N/A"} <= set(texts)


def test_a_cropped_map_names_only_what_it_shows(words):
    texts = words(made_up(village(), [1, 2, 3, 4, 7]), view=(24.939, 60.169, 24.945, 60.171))
    assert "<a href>" in texts
    assert "#N/A" not in texts


def test_threads_get_the_same_picture():
    scores = made_up(village(), [1, 2, 3, 4, 7])
    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(lambda _: export_bytes(scores, ".png"), range(3)))) == 1
