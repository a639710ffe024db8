"""`rsp serve`. It stands apart from the other commands so that the page can load while the engine is imported."""

from argparse import Namespace

import dashboard
from rspcore.cli.sources import load_network, load_options
from rspcore.cli.terminal import Terminal
from rspcore.progress import Cancel
from rspcore.readers import EXAMPLES


def serve(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    options = load_options(arguments)
    shaping = {name for name in options if not name.endswith("_url")}
    source = arguments.source
    if source is None and shaping and not shaping & {"place", "point", "bbox"}:
        source = next(iter(EXAMPLES))
    dashboard.serve(
        load_network(source, options, terminal, cancel) if source is not None or shaping else None,
        host=arguments.host,
        port=arguments.port,
        open_browser=not arguments.no_browser,
        tile_url=arguments.tile_url,
        overpass_url=arguments.overpass_url,
        nominatim_url=arguments.nominatim_url,
    )
