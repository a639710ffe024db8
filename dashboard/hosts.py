"""Refusing foreign host names. Otherwise any site could reach a local server by pointing its own name at it."""

from collections.abc import Collection
from urllib.parse import urlsplit

LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")


def is_allowed(host_header: str, allowed_hosts: Collection[str]) -> bool:
    try:
        name = urlsplit(f"//{host_header}").hostname
    except ValueError:
        name = None
    return any(allowed == "*" or allowed.lower().strip("[]") == name for allowed in allowed_hosts)
