import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import pytest

import dashboard
from dashboard import routes, server
from rspcore.errors import InputError
from tests.dashboard.harness import offline_app, running


def status(app, method="get", path="/", **request):
    with getattr(app.server.test_client(), method)(path, **request) as response:
        return response.status_code


@pytest.mark.parametrize(
    ("host", "expected"),
    [
        ("localhost:8050", 200),
        ("127.0.0.1", 200),
        ("[::1]:80", 200),
        ("other.example", 403),
        ("localhost.example", 403),
    ],
)
def test_only_loopback_names_are_answered(host, expected):
    app = offline_app()
    for path in ("/", "/_dash-layout", "/assets/js/main.js"):
        assert status(app, path=path, headers={"Host": host}) == expected


def test_a_deployment_names_its_own_hosts():
    app = offline_app(allowed_hosts=["Maps.Example"])
    assert [status(app, headers={"Host": host}) for host in ("maps.example:443", "localhost")] == [200, 403]


def test_posts_that_a_form_on_another_site_could_make_are_refused():
    app = offline_app()
    for path in ("/_rsp/upload?name=a.csv", "/_rsp/poll/open"):
        assert status(app, "post", path, data="{}", content_type="text/plain") == 415
    assert status(app, "post", "/_rsp/poll/open", json={"tab": 1}) == 400


def test_an_upload_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(routes, "MAX_UPLOAD_BYTES", 10)
    request = {"path": "/_rsp/upload?name=a.csv", "content_type": "application/octet-stream"}
    assert [status(offline_app(), "post", data=bytes(size), **request) for size in (10, 11)] == [200, 413]


def test_importing_the_server_is_light():
    code = "import sys, dashboard; assert not {'dash', 'numba', 'scipy'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_tile_address_needs_its_placeholders():
    with pytest.raises(InputError, match=r"\{z\}"):
        dashboard.create_app(tile_url="http://127.0.0.1/tiles")


def test_a_busy_port_is_explained_or_passed_over(monkeypatch):
    with server.listen("127.0.0.1", 0) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"Port {port} is in use"):
            dashboard.serve(port=port, open_browser=False, tile_url="none")
        monkeypatch.setattr(server, "_USUAL_PORTS", [port])
        with server.listen("127.0.0.1", None) as other:
            assert other.getsockname()[1] != port


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_serving_uses_waitress_writes_nothing_and_stops_quietly(tmp_path):
    command = [sys.executable, "-c", "from rspcore.cli import main; main()", "serve", "communities"]
    command += ["--port", "0", "--no-browser", "--tile-url", "none"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            url = next(found[0] for line in process.stderr if (found := re.search(r"http://127\S+", line)))
            with build_opener(ProxyHandler({})).open(url) as response:
                assert response.headers["Server"] == "waitress"
                assert b"</html>" in response.read()
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("sent", [b"", b"GET / HTTP/1.1\r\nHo"], ids=["silent", "half a request"])
def test_idle_connections_give_way_to_new_ones(sent):
    with running(offline_app()) as url, ExitStack() as idle:
        for _ in range(300):
            idle.enter_context(socket.create_connection(("127.0.0.1", urlsplit(url).port))).sendall(sent)
        with build_opener(ProxyHandler({})).open(url, timeout=20) as reply:
            assert reply.status == 200
