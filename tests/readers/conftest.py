"""Fixtures for the readers' tests."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import osmium
import pytest

from tests.readers.helpers import osm


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file of the given name, and returns its path."""

    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(params=[".osm", ".osm.pbf"])
def extract(request, write):
    """Writes OSM elements, in the order given, as XML and as PBF."""

    def extract(*elements):
        path = write("map.osm", osm(*elements))
        if request.param == ".osm":
            return path
        with osmium.SimpleWriter(path.with_suffix(".osm.pbf"), overwrite=True) as writer:
            for item in osmium.FileProcessor(path):
                writer.add(item)
        return path.with_suffix(".osm.pbf")

    return extract


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.server.requests.append((address.path, parse_qs(form or address.query)))
        answer = self.server.answers.get(address.path, 404)
        if callable(answer):
            answer(self)
        elif isinstance(answer, int):
            self.send_error(answer)
        else:
            self.reply(answer)

    do_POST = do_GET

    def reply(self, body, promised=None):
        self.send_response(200)
        self.send_header("Content-Length", str(promised or len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A loopback server, and an empty cache. `answers` maps a path to a body, a status or a function."""
    monkeypatch.setenv("RSP_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.answers, server.requests, server.closing = {}, [], threading.Event()
        monkeypatch.setenv("RSP_OVERPASS_URL", server.url)
        monkeypatch.setenv("RSP_NOMINATIM_URL", server.url)
        monkeypatch.setattr("rspcore.readers.examples.PAPER_URL", server.url)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.closing.set()
        server.shutdown()
