"""Gives the browser a head start.

The browser takes about as long to load Plotly as the server takes to import Dash and the engine. Sending the
page's first line at once lets the two happen side by side, so this module must import nothing heavy.
"""

import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Future
from importlib import resources
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.utils import send_file
from werkzeug.wrappers import Response

from dashboard.hosts import is_allowed

PLOTLY_FILE = str(resources.files("plotly") / "package_data" / "plotly.min.js")
FIRST_LINE = '<!DOCTYPE html><html lang="en"><head><meta charset="UTF-8"><script src="_rsp/plotly.js"></script>'


class HeadStart:
    """A WSGI application that makes the real one in a thread. That one's page must begin with `FIRST_LINE`."""

    def __init__(self, make: Callable[[], WSGIApplication], allowed_hosts: Collection[str]) -> None:
        self._allowed_hosts = allowed_hosts
        self._app: Future[WSGIApplication] = Future()
        threading.Thread(target=self._make, args=(make,), daemon=True).start()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        early = not self._app.done() and environ["REQUEST_METHOD"] == "GET"
        if early and is_allowed(environ.get("HTTP_HOST", ""), self._allowed_hosts):
            if environ["PATH_INFO"] == "/_rsp/plotly.js":
                return send_file(PLOTLY_FILE, environ, "text/javascript")(environ, start_response)
            if environ["PATH_INFO"] == "/":
                return Response(self._page(environ), mimetype="text/html")(environ, start_response)
        return self._app.result()(environ, start_response)

    def _make(self, make: Callable[[], WSGIApplication]) -> None:
        try:
            self._app.set_result(make())
        except Exception as error:
            self._app.set_exception(error)
            raise

    def _page(self, environ: WSGIEnvironment) -> Iterator[bytes]:
        yield FIRST_LINE.encode()
        yield Response.from_app(self._app.result(), environ, buffered=True).data.removeprefix(FIRST_LINE.encode())
