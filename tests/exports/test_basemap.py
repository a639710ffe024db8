"""Tiles come from a server on the loopback address."""

import io
import math
import re
import time
from email.utils import formatdate
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from rspcore import Study
from rspcore.cli import main
from rspcore.exports import basemap, export_bytes
from rspcore.exports.tiles import tile
from rspcore.readers.io import cache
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


def with_headers(tiles, monkeypatch, headers):
    """Answer with these headers, and with 304 to a condition. Returns the headers of each request."""
    picture, asked = Tiles().get("0/0/0", None), []

    def answer(handler):
        asked.append(handler.headers)
        unchanged = "If-None-Match" in handler.headers or "If-Modified-Since" in handler.headers
        handler.send_response(304 if unchanged else 200)
        for header in headers.items():
            handler.send_header(*header)
        handler.end_headers()
        handler.wfile.write(b"" if unchanged else picture)

    monkeypatch.setattr(Tiles, "get", lambda *_: answer)
    return asked


def test_a_refusal_with_status_200_is_neither_drawn_nor_kept(tiles, monkeypatch):
    asked, said = with_headers(tiles, monkeypatch, {"X-Blocked": "Access denied"}), []
    assert "Basemap from 127.0.0.1" not in svg_texts(
        export_bytes(SCORES, ".svg", tiles=tiles.template, notify=said.append)
    )
    assert "blocked" in said[0]
    assert len(asked) == 1
    assert not list(cache.downloads().glob("*"))


@pytest.mark.parametrize(
    ("headers", "life"),
    [
        ({}, 7 * 86400),
        ({"Cache-Control": "public, s-maxage=5, max-age=600", "Age": "100"}, 500),
        ({"Cache-Control": "max-age=8000000"}, 8e6),
        ({"Expires": formatdate(time.time() + 9000, usegmt=True)}, 9000),
        ({"Expires": "0"}, 0),
        ({"Cache-Control": "no-cache"}, 0),
        ({"Cache-Control": "no-store, max-age=600"}, 0),
    ],
)
def test_a_tile_is_kept_for_as_long_as_its_headers_say(tiles, monkeypatch, headers, life):
    asked, url, now = with_headers(tiles, monkeypatch, headers), tiles.url + "/0/0/0", time.time()
    for later, requests in [(0, 1), *[(0.6 * life, 1)] * bool(life), (1.1 * life, 2)]:
        monkeypatch.setattr("rspcore.exports.tiles.time", SimpleNamespace(time=lambda later=later: now + later))
        tile(url)
        assert len(asked) == requests
    assert bool(list(cache.downloads().glob("*"))) == ("no-store" not in str(headers))


@pytest.mark.parametrize(("header", "condition"), [("ETag", "If-None-Match"), ("Last-Modified", "If-Modified-Since")])
def test_a_stale_tile_is_asked_for_only_if_changed(tiles, monkeypatch, header, condition):
    asked, url = with_headers(tiles, monkeypatch, {header: "mark", "Cache-Control": "max-age=0"}), tiles.url + "/0/0/0"
    assert np.array_equal(tile(url), tile(url))
    (entry,) = cache.downloads().iterdir()
    entry.write_bytes(entry.read_bytes()[:-60])
    tile(url)
    assert [each[condition] for each in asked] == [None, "mark", None]


def test_after_a_429_the_next_picture_leaves_the_server_alone(tiles, monkeypatch):
    monkeypatch.setattr(Tiles, "get", lambda *_: 429)
    said = []
    for _ in range(2):
        export_bytes(SCORES, ".svg", tiles=tiles.template, notify=said.append)
    assert len(tiles.requests) == 1
    assert "asked for a pause" in said[1]


@pytest.mark.parametrize("host", ["tile.openstreetmap.org", "a.tile.OpenStreetMap.org:443", "tile.osm.org"])
def test_openstreetmaps_own_tiles_are_never_fetched_for_a_picture(monkeypatch, host):
    monkeypatch.setattr("rspcore.readers.io.http.ask", lambda *_, **__: pytest.fail("A tile was asked for."))
    said = []
    export_bytes(SCORES, ".svg", tiles=f"https://{host}/{{z}}/{{x}}/{{y}}.png", notify=said.append)
    assert "tile policy" in said[0]
    assert "--tile-url" in said[0]


def test_the_command_asks_for_tiles_only_when_told_to(tiles, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("RSP_TILE_URL", tiles.template)
    tiles.answers = {}
    source = tmp_path / "village.graphml"
    source.write_bytes(export_bytes(SCORES, ".graphml"))
    command = ["rank", str(source), "--beta", "1", "-o", str(tmp_path / "map.svg")]
    assert (main(command), len(tiles.requests)) == (0, 0)
    assert (main([*command, "--basemap"]), len(tiles.requests)) == (0, 1)
    assert "The map has no basemap." in capsys.readouterr().err


def test_a_report_credits_its_basemap_and_keeps_the_address_to_itself(tiles, tmp_path):
    Study(village()).report(tmp_path / "r.pdf", 0.01, tiles=tiles.template)
    pages = PdfReader(io.BytesIO((tmp_path / "r.pdf").read_bytes())).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert len(pages[0].images) == 2  # The other is the colour bar.
    assert ("Basemap from 127.0.0.1" in text, "--basemap" in text, "SECRET" in text) == (True, True, False)
