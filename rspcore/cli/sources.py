"""From the load flags to a network."""

from argparse import Namespace
from typing import Any

from rspcore.cli.terminal import Terminal
from rspcore.network import Network
from rspcore.progress import Cancel
from rspcore.readers import load
from rspcore.readers.options import Options
from rspcore.settings import settings_of


def load_options(arguments: Namespace) -> dict[str, Any]:
    """The load flags that were given."""
    return {name: value for name in settings_of(Options) if (value := getattr(arguments, name)) is not None}


def load_network(source: str | None, options: dict[str, Any], terminal: Terminal, cancel: Cancel) -> Network:
    """Load, and say what the load did."""
    network = load(source, **options, progress=terminal.progress, cancel=cancel)
    first, *rest = network.summary()
    terminal.say(f"{network.name}: {first}" if network.name else first, *rest)
    return network
