"""Puts the app together."""

import logging
import mimetypes
from collections.abc import Iterable
from pathlib import Path
from typing import cast
from urllib.parse import urlsplit

from dash import Dash
from flask import Flask, Response, request

from dashboard import page
from dashboard.controls import tell_page
from dashboard.routes import routes
from dashboard.work.cache import Cache
from dashboard.work.jobs import BUG, Jobs
from dashboard.work.uploads import Uploads
from dashboard.work.workspace import Workspace
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.cache import cache_dir
from rspcore.readers.limits import MAX_UPLOAD_BYTES

LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")

_OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_LARGEST_MESSAGE = 4 * 10**6
_HERE = Path(__file__).parent
# The wheel carries the assets inside the package; a checkout has them beside it.
_ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"


def create_app(
    network: Network | None = None,
    *,
    tile_url: str | None = None,
    overpass_url: str | None = None,
    nominatim_url: str | None = None,
    allowed_hosts: Iterable[str] = LOOPBACK_NAMES,
    cache_bytes: int = 2**30,
) -> Dash:
    """The dashboard, as a Dash app that any threaded WSGI server can run. It has no log-in.

    Parameters
    ----------
    network
        What a page opens on; by default the Helsinki example.
    tile_url
        The basemap's tiles, with {z}, {x} and {y} in it; by default OpenStreetMap's. "none" switches it off.
    overpass_url, nominatim_url
        The services that places are downloaded from.
    allowed_hosts
        The host names that the server answers to, or ["*"] for any.
    cache_bytes
        The bound on the networks and results that are kept for reuse.
    """
    services = {"overpass_url": overpass_url, "nominatim_url": nominatim_url}
    workspace = Workspace(
        Jobs(Cache(cache_bytes)),
        Uploads(cache_dir() / "uploads", 4 * MAX_UPLOAD_BYTES),
        network,
        {name: url for name, url in services.items() if url},
    )
    # Browsers refuse modules of any other type, and Windows takes this one from its registry.
    mimetypes.add_type("text/javascript", ".js")
    server = Flask(__name__, static_folder=None)
    server.config["MAX_CONTENT_LENGTH"] = _LARGEST_MESSAGE
    server.extensions["rsp"] = workspace
    server.register_blueprint(routes(workspace))
    _guard(server, [allowed_hosts] if isinstance(allowed_hosts, str) else allowed_hosts)
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title=page.TITLE,
        update_title=None,
        assets_folder=str(_ASSETS),
        assets_path_ignore=["^js$"],
        external_scripts=["_rsp/plotly.js"],
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        prevent_initial_callbacks=True,
        on_error=_apologise,
    )
    icon = f'<link rel="icon" href="{app.get_asset_url("icon.svg")}">'
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace("{%favicon%}", icon)
    page.build(app, workspace, _tiles(tile_url))
    return app


def workspace_of(app: Dash) -> Workspace:
    return cast(Workspace, app.server.extensions["rsp"])


def _apologise(error: Exception) -> None:
    """A callback that fails must not leave the page waiting."""
    logging.getLogger(__name__).error("A callback failed", exc_info=error)
    tell_page("status", "download", {"kind": "error", "text": BUG})


def _tiles(url: str | None) -> str:
    if url is None:
        return _OSM_TILES
    if url.lower() in ("", "none"):
        return ""
    if not all(f"{{{letter}}}" in url for letter in "zxy"):
        raise InputError(f"The tile address {url!r} must hold {{z}}, {{x}} and {{y}}, or be 'none'.")
    return url


def _guard(server: Flask, allowed_hosts: Iterable[str]) -> None:
    allowed = {name.lower().strip("[]") for name in allowed_hosts}

    @server.before_request
    def refuse_foreign_hosts() -> Response | None:
        # Otherwise any site could reach this server by pointing a name of its own at it.
        try:
            name = urlsplit(f"//{request.host}").hostname
        except ValueError:
            name = None
        if "*" in allowed or name in allowed:
            return None
        return Response("This server does not answer to that host name.\n", 403, mimetype="text/plain")

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response
