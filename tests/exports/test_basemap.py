"""Tiles come from a server on the loopback address."""

import io
import math
import re

import numpy as np
import pytest
from PIL import Image

from rspcore.cli import main
from rspcore.exports import basemap, export_bytes
from tests.analysis.networks import made_up, village
from tests.exports.readback import svg_texts
from tests.readers.conftest import server  # noqa: F401

SCORES = made_up(village(), range(5))
MERIDIAN, PARALLEL = 24.944, 60.172


class Tiles(dict):
    """A world that is black to the north-east of the village's third node, and white elsewhere."""

    def get(self, path, default):
        zoom, x, y = map(int, re.findall(r"\d+", path))
        within = (np.arange(256) + 0.5) / 256
        lon = (x + within) / 2**zoom * 360 - 180
        lat = np.degrees(np.arctan(np.sinh(math.pi * (1 - 2 * (y + within) / 2**zoom))))
        buffer = io.BytesIO()
        Image.fromarray(~np.outer(lat > PARALLEL, lon > MERIDIAN)).save(buffer, "PNG")
        return buffer.getvalue()


@pytest.fixture
def tiles(request):
    mock = request.getfixturevalue("server")
    mock.answers, mock.template = Tiles(), mock.url + "/{z}/{x}/{y}.png?key=SECRET"
    return mock


def test_the_basemap_lies_under_the_right_streets_and_is_fetched_once(tiles):
    content = export_bytes(made_up(village(), [0, 0, 1, 0, 0]), ".png", tiles=tiles.template, palette="viridis")
    with Image.open(io.BytesIO(content)) as image:
        pixels = np.asarray(image.convert("RGB"), dtype=int)[:, : int(0.7 * image.width)]
    black, node = (np.abs(pixels - tone).max(axis=2) < 2 for tone in ((0x70, 0x75, 0x7F), (0xFD, 0xE7, 0x25)))
    corner = np.flatnonzero(black.sum(axis=1) > 200)[-1], np.flatnonzero(black.sum(axis=0) > 200)[0]
    assert np.mean(np.nonzero(node), axis=1) == pytest.approx(corner, abs=5)
    asked = len(tiles.requests)
    assert 4 <= asked <= basemap.MOST_TILES

    again = export_bytes(SCORES, ".svg", tiles=tiles.template)
    assert len(tiles.requests) == asked
    assert "Basemap from 127.0.0.1" in svg_texts(again)
    assert b"SECRET" not in again + content


def test_a_frame_never_takes_more_than_its_share_of_tiles(tiles):
    basemap.basemap(tiles.template, np.array([24.0, 75.0]), np.array([25.0, 76.0]), pixels=1e5)
    assert 9 <= len(tiles.requests) <= basemap.MOST_TILES


@pytest.mark.parametrize(("answer", "reason"), [(429, "rate limiting"), (403, "HTTP 403"), (b"<html>", "no map tile")])
def test_a_refusal_ends_the_asking_and_leaves_a_map_that_says_so(tiles, answer, reason, monkeypatch):
    monkeypatch.setattr(Tiles, "get", lambda *_: answer)
    said = []
    texts = svg_texts(export_bytes(SCORES, ".svg", tiles=tiles.template, notify=said.append))
    assert len(tiles.requests) == len(said) == 1
    assert reason in said[0]
    assert "Drawn without a basemap, as none could be had." in texts


def test_the_command_asks_for_tiles_only_when_told_to(tiles, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(basemap, "OSM_TILES", tiles.template)
    tiles.answers = {}
    source = tmp_path / "village.graphml"
    source.write_bytes(export_bytes(SCORES, ".graphml"))
    command = ["rank", str(source), "--beta", "1", "-o", str(tmp_path / "map.svg")]
    assert (main(command), len(tiles.requests)) == (0, 0)
    assert (main([*command, "--basemap"]), len(tiles.requests)) == (0, 1)
    assert "The map has no basemap." in capsys.readouterr().err
