"""The dashboard: `serve` runs it, and `create_app` makes it for a WSGI server of your own."""

from dashboard.app import create_app
from dashboard.server import serve

__all__ = ["create_app", "serve"]
