"""Reaching a Dask scheduler."""

from collections.abc import Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from typing import Any

from rspcore.engine.running.watching import aside
from rspcore.errors import ComputeError

_SECONDS = 3


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A Dask client for the scheduler at `address`, closed afterwards."""
    try:
        from distributed import Client
    except ImportError:
        raise ComputeError('A cluster needs Dask; in the project\'s folder run: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=_SECONDS, set_as_default=False)
    except (OSError, ValueError, TimeoutError) as error:
        raise ComputeError(
            f"No Dask scheduler answered at {address!r}. Start one with `dask scheduler`, and give its address "
            "as tcp://HOST:PORT."
        ) from error
    try:
        yield client
    finally:
        # Closing waits for every fetch, and one from a frozen worker never ends.
        wait([aside(client.close)], _SECONDS)
