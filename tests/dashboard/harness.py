"""A real server on loopback, and a client that speaks to an app as the page's scripts do."""

import base64
import csv
import io
import itertools
import shlex
import threading
import uuid
from contextlib import contextmanager, redirect_stdout
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
from waitress import wasyncore

from dashboard import create_app
from dashboard.app import workspace_of
from dashboard.server import listen, wsgi_server
from dashboard.view import several
from rspcore.cli import main
from rspcore.places.links import two_way_streets
from rspcore.results.colours import shade


def offline_app(network=None, **options):
    return create_app(network, **{"tile_url": "none", **options})


@contextmanager
def running(app, port=0):
    """Yields the address of the app, served as `rsp serve` serves it."""
    with listen("127.0.0.1", port) as listener:
        server = wsgi_server(app.server, listener)
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
        finally:
            workspace_of(app).jobs.close()
            server.task_dispatcher.shutdown()
            server.trigger.pull_trigger(lambda: hang_up(server))
            thread.join()


def hang_up(server):
    # Only this way of closing a connection also closes the temporary file of a large reply.
    for channel in list(server.active_channels.values()):
        channel.handle_close()
    wasyncore.close_all(server._map)


@contextmanager
def mock_service(answer):
    """Yields a loopback address that replies with `answer(path)`, or 404 for None, and the paths asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            asked.append(self.path)
            content = answer(self.path)
            self.send_response(404 if content is None else 200)
            self.end_headers()
            self.wfile.write(content or b"")

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as service:
        threading.Thread(target=service.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{service.server_port}/", asked
        finally:
            service.shutdown()


class Tab:
    """`post(path, body)` returns the decoded reply."""

    def __init__(self, post):
        self.post = post
        self.name = uuid.uuid4().hex
        self.turns = itertools.count(1)
        self.view = {}
        self.warnings = []

    @classmethod
    def of(cls, app):
        client = app.server.test_client()
        return cls(lambda path, body: client.post(f"/{path}", json=body).get_json())

    def replies(self, channel, extra=None, **changes):
        self.view = {**self.view, **changes}
        question = {"tab": self.name, "turn": next(self.turns), "view": self.view, **(extra or {})}
        while True:
            reply = self.post(f"_rsp/poll/{channel}", question)
            question["stamp"] = reply.get("stamp", question.get("stamp"))
            yield reply
            if reply["done"]:
                return

    def ask(self, channel, extra=None, **changes):
        """The last result, or else the last reply."""
        replies = list(self.replies(channel, extra, **changes))
        results = [reply["result"] for reply in replies if "result" in reply]
        return results[-1] if results and "error" not in replies[-1] else replies[-1]

    def open(self, **view):
        self.view = {}
        opened = self.ask("open", **view)
        self.view |= opened.get("view", {})
        return opened

    def read_again(self, **options):
        opened = self.ask("open", {"earlier": self.view}, **options)
        self.view |= opened.get("view", {})
        return opened

    def edit(self, /, *request, **changes):
        """Make an edit as a click or a box does. Returns its error, if it is refused."""
        reply = self.ask("edit", {"edit": request}, **changes)
        if "reread" in reply:
            self.warnings = self.read_again(**reply["reread"])["warnings"]
        else:
            self.view |= reply.get("changes", {})
            self.warnings = [reply["warning"]] if "warning" in reply else []
        return reply.get("error")

    def download(self, what="picture", suffix=".csv", window=None, **changes):
        """The content of a file, and its command."""
        self.ask("picture", **changes)
        file = self.ask("download", {"shown": self.view, "what": what, "suffix": suffix, "window": window})
        assert "error" not in file, file
        return base64.b64decode(file["content"]), file["command"]

    def rows(self, what="picture", **changes):
        return list(csv.DictReader(io.StringIO(self.download(what, **changes)[0].decode())))

    def several(self, name):
        return several(self.view[name])


def upload(app, name, text):
    return workspace_of(app).uploads.save(name, io.BytesIO(text.encode()))


def printed(command):
    """What a command line prints, run in this process."""
    with redirect_stdout(io.StringIO()) as out:
        assert main([*shlex.split(command)[1:], "-q"]) == 0
    return out.getvalue().encode()


def levels(frame, kind="nodes", pane=0):
    return np.frombuffer(base64.b64decode(frame["panes"][pane][kind]), np.uint8).astype(int)


def shows(frame, scores, scale="value", pane=0):
    """Whether the frame has the colours of these scores, to the nearest of its 256 levels."""
    streets = shade(scores.two_way().links, scale)[two_way_streets(scores.network).of_link]
    found = np.concatenate([levels(frame, kind, pane) for kind in ("nodes", "links")])
    wanted = 255 * np.concatenate([shade(scores.nodes, scale), streets])
    # Level 0 is grey, which the links of the lowest band may be.
    return bool(np.where(found == 0, wanted < 4, np.abs(found - np.maximum(wanted, 1)) <= 0.501).all())
