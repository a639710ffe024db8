"""Puts the app together."""

import logging
import mimetypes
from collections.abc import Collection
from typing import cast

from dash import Dash
from flask import Flask, Response, request

from dashboard import page
from dashboard.controls import tell_page
from dashboard.hosts import LOOPBACK_NAMES, is_allowed
from dashboard.routes import routes
from dashboard.work.cache import Cache
from dashboard.work.jobs import BUG, Jobs
from dashboard.work.uploads import Uploads
from dashboard.work.workspace import Workspace
from rspcore import Network
from rspcore.assets import ASSETS
from rspcore.exports.basemap import tile_template
from rspcore.readers.io.cache import cache_dir
from rspcore.readers.io.limits import MAX_UPLOAD_BYTES

_LARGEST_MESSAGE = 4 * 10**6


def create_app(
    network: Network | None = None,
    *,
    tile_url: str | None = None,
    overpass_url: str | None = None,
    nominatim_url: str | None = None,
    allowed_hosts: Collection[str] = LOOPBACK_NAMES,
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
        tile_template(tile_url),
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
        assets_folder=str(ASSETS),
        assets_path_ignore=["^js$"],
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        prevent_initial_callbacks=True,
        suppress_callback_exceptions=True,
        on_error=_apologise,
    )
    links = [("icon", "icon.svg"), *(("modulepreload", f"js/{file.name}") for file in ASSETS.glob("js/*.js"))]
    head = "".join(f'<link rel="{kind}" href="{app.get_asset_url(path)}">' for kind, path in links)
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace("{%favicon%}", head)
    page.build(app, workspace)
    return app


def workspace_of(app: Dash) -> Workspace:
    return cast(Workspace, app.server.extensions["rsp"])


def _apologise(error: Exception) -> None:
    """A callback that fails must not leave the page waiting."""
    logging.getLogger(__name__).error("A callback failed", exc_info=error)
    tell_page("status", "download", {"kind": "error", "text": BUG})


def _guard(server: Flask, allowed_hosts: Collection[str]) -> None:
    @server.before_request
    def refuse_foreign_hosts() -> Response | None:
        if is_allowed(request.host, allowed_hosts):
            return None
        return Response("This server does not answer to that host name.\n", 403, mimetype="text/plain")

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response
