"""Serves the dashboard with waitress."""

import errno
import gc
import ipaddress
import logging
import os
import socket
import sys
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any
from wsgiref.types import WSGIApplication

import waitress
from waitress.channel import HTTPChannel

from dashboard.hosts import LOOPBACK_NAMES
from rspcore import InputError
from rspcore.readers.io.limits import MAX_UPLOAD_BYTES

if TYPE_CHECKING:
    from rspcore import Network

_USUAL_PORTS = range(8050, 8070)
# A long poll occupies a thread, and a page may have up to six open.
_THREADS = 48
# Connections beyond the first number take the place of idle ones. The second is below macOS's 256 open files.
_KEPT_OPEN, _MOST_OPEN = 180, 200


def serve(
    network: "Network | None" = None,
    *,
    host: str = "127.0.0.1",
    port: int | None = None,
    open_browser: bool = True,
    tile_url: str | None = None,
    overpass_url: str | None = None,
    nominatim_url: str | None = None,
) -> None:
    """Serve the dashboard until interrupted, and print its address on standard error.

    Without a `port`, the first free one from 8050 is taken. Bound to loopback, the server answers only to
    loopback names. The other arguments are those of `create_app`.
    """
    if tile_url:
        with _without_collecting():
            from rspcore.exports.basemap import tile_template

        tile_template(tile_url)  # Refuses a bad address before a browser is opened.
    with listen(host, port) as listener, ExitStack() as cleanup:
        address, port = listener.getsockname()[:2]
        bound = ipaddress.ip_address(address)
        hosts = [*LOOPBACK_NAMES, host, address] if bound.is_loopback else ["*"]
        name = "localhost" if bound.is_unspecified else f"[{bound}]" if bound.version == 6 else bound
        url = f"http://{name}:{port}/"
        print(f"The dashboard is at {url}  (Ctrl-C stops it)", file=sys.stderr, flush=True)
        if not bound.is_loopback:
            print("It has no log-in: anyone who can reach this port can use it.", file=sys.stderr, flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        # Imported only now, so that the browser starts meanwhile; its request waits at the open port.
        with _without_collecting():
            from dashboard.app import create_app, workspace_of
            from dashboard.polling import warm_up
            from dashboard.precompiling import compiling_ahead

        cleanup.enter_context(compiling_ahead())
        app = create_app(
            network, tile_url=tile_url, overpass_url=overpass_url, nominatim_url=nominatim_url, allowed_hosts=hosts
        )
        cleanup.callback(workspace_of(app).jobs.close)
        threading.Thread(target=warm_up, args=(workspace_of(app),), daemon=True).start()
        wsgi_server(app.server, listener).run()


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Modules stay for good, so searching them for garbage, now or later, only costs a tenth of the start."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if collecting:
            gc.enable()


def wsgi_server(app: WSGIApplication, listener: socket.socket) -> Any:
    # It warns whenever a request waits for a thread, even while the threads are starting.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server: Any = waitress.create_server(
        app,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_MOST_OPEN,
        max_request_body_size=MAX_UPLOAD_BYTES + 1,
    )
    server.channel_class = _Connection
    return server


class _Connection(HTTPChannel):  # type: ignore[misc]
    """At its limit waitress stops accepting, however idle the connections that it has. So a new one makes room."""

    def __init__(self, server: Any, *arguments: Any, **keywords: Any) -> None:
        others = [each for each in server.active_channels.values() if not each.will_close]
        idle = [each for each in others if not (each.requests or each.total_outbufs_len)]
        for each in sorted(idle, key=lambda each: each.last_activity)[: max(0, len(others) + 1 - _KEPT_OPEN)]:
            each.will_close = True
        super().__init__(server, *arguments, **keywords)


def listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in [*_USUAL_PORTS, 0] if port is None else [port]:
        if not 0 <= candidate <= 65535:
            break
        try:
            return socket.create_server((host, candidate), family=family)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown host"
                raise InputError(f"Cannot listen on {host}:{candidate} ({cause}); choose another.") from None
            if port is not None:
                raise InputError(
                    f"Port {port} is in use; choose another with --port, or leave that out to get a free one."
                ) from None
    raise InputError(f"There is no port {port}; give one from 0 to 65535.")
