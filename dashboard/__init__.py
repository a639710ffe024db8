"""The dashboard: `serve` runs it, and `create_app` makes it for a WSGI server of your own."""

from typing import TYPE_CHECKING, Any

from dashboard.server import serve

if TYPE_CHECKING:
    from dashboard.app import create_app

__all__ = ["create_app", "serve"]


def __getattr__(name: str) -> Any:
    # `serve` opens the browser before Dash has been imported.
    if name != "create_app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from dashboard.app import create_app

    return create_app
