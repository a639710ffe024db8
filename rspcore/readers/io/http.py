"""Downloads that always end: within a time limit, a size limit, or as soon as they are cancelled."""

import math
import threading
import time
from collections.abc import Mapping
from concurrent.futures import Future, wait
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import requests

from rspcore.errors import DownloadError, InputError
from rspcore.progress import Monitor
from rspcore.readers.io import limits, turns

CONNECT_SECONDS = 10.0
WAIT_SECONDS = 60.0
#: After HTTP 429, unless the server asks for longer. It is what Overpass's operators ask.
PAUSE_SECONDS = 30.0
_LONGEST_PAUSE = 24 * 3600.0
_BUSY = "busy"


class Reply(NamedTuple):
    """The names of the `headers` are in lower case. It is `unchanged` if a conditional request got no new body."""

    body: bytes
    headers: dict[str, str]
    unchanged: bool


def fetch(url: str, service: str, monitor: Monitor, **how: Any) -> bytes:
    """The body of what `ask` gets."""
    return ask(url, service, monitor, **how).body


def ask(
    url: str,
    service: str,
    monitor: Monitor,
    *,
    query: Mapping[str, str] | None = None,
    form: Mapping[str, str] | None = None,
    headers: Mapping[str, str] | None = None,
    seconds: float | None = None,
    patience: float = 120.0,
) -> Reply:
    """A GET, or with `form` a POST. `service` names the server in messages.

    A server that has asked for a pause gets it: one of up to `patience` seconds is sat out, and a longer is an error.
    """
    seconds = seconds or WAIT_SECONDS
    transfer = _Transfer(url, service, seconds)
    while left := max(turns.seconds_left(transfer.host), turns.seconds_left(transfer.host, _BUSY)):
        if left > patience:
            raise DownloadError(f"{transfer.server} has asked for a pause; try again in {_span(left)}.")
        monitor.step(f"Waiting before {service} is asked again")
        time.sleep(min(left, 0.1))
    # A blocked socket cannot be interrupted, so it waits in a thread that nothing has to wait for.
    threading.Thread(target=transfer.run, args=(query, form, headers or {}), daemon=True).start()
    deadline = time.monotonic() + seconds
    try:
        while not transfer.result.done():
            megabytes = f": {transfer.size / 1e6:.0f} MB" if transfer.size >= 1e6 else ""
            monitor.step(f"Downloading from {service}{megabytes}")
            if time.monotonic() > deadline:
                raise transfer.too_slow()
            wait([transfer.result], timeout=0.1)
    finally:
        transfer.abandoned.set()
        if form is not None and not transfer.result.done():
            # The server goes on with a query that nobody waits for, and the next must not run beside it.
            turns.pause(transfer.host, PAUSE_SECONDS, _BUSY)
            transfer.result.add_done_callback(lambda _: turns.resume(transfer.host, _BUSY))
    return transfer.result.result()


def host_of(url: str, service: str) -> str:
    """With its port."""
    try:
        address = urlsplit(url)
        if address.scheme in ("http", "https") and address.hostname and address.port != 0:
            return f"{address.hostname}:{address.port or ''}"
    except ValueError:
        pass
    raise InputError(f"the address of {service}, {url!r}, is not a web address; start it with https://.")


def seconds_until(date: str, headers: Mapping[str, str]) -> float:
    """By the server's own clock, where it tells it. A date that cannot be read has passed."""
    try:
        now = parsedate_to_datetime(headers["date"]).timestamp() if "date" in headers else time.time()
        return parsedate_to_datetime(date).timestamp() - now
    except (ValueError, OverflowError):
        return 0.0


def _span(seconds: float) -> str:
    return f"{math.ceil(seconds)} s" if seconds < 120 else f"{math.ceil(seconds / 60):,} minutes"


class _Transfer:
    def __init__(self, url: str, service: str, seconds: float) -> None:
        self.url, self.host = url, host_of(url, service)
        self.server = f"{service[0].upper()}{service[1:]} ({self.host.rpartition(':')[0]})"
        self.seconds = seconds
        self.size = 0
        self.abandoned = threading.Event()
        self.result: Future[Reply] = Future()

    def run(self, query: Mapping[str, str] | None, form: Mapping[str, str] | None, headers: Mapping[str, str]) -> None:
        try:
            self.result.set_result(self._download(query, form, headers))
        except Exception as error:
            self.result.set_exception(error)

    def too_slow(self) -> DownloadError:
        return DownloadError(f"{self.server} did not answer within {self.seconds:g} s; try again later.")

    def _download(
        self, query: Mapping[str, str] | None, form: Mapping[str, str] | None, headers: Mapping[str, str]
    ) -> Reply:
        try:
            response = requests.request(
                "GET" if form is None else "POST",
                self.url,
                params=query,
                data=form,
                headers={"User-Agent": f"rsp-dashboard/{version('rsp-dashboard')}", **headers},
                timeout=(CONNECT_SECONDS, self.seconds),
                stream=True,
            )
        except requests.ReadTimeout:
            raise self.too_slow() from None
        except (requests.RequestException, ValueError):
            raise DownloadError(
                f"{self.server} cannot be reached; check the network connection, or load a file instead."
            ) from None
        with response:
            said = {name.lower(): value for name, value in response.headers.items()}
            if not (unchanged := bool(headers) and response.status_code == 304):
                self._check_status(response.status_code, said)
            return Reply(self._body(response), said, unchanged)

    def _check_status(self, status: int, headers: Mapping[str, str]) -> None:
        if status == 200:
            return
        after = headers.get("retry-after", "").strip()
        asked = float(after) if after.isdecimal() else seconds_until(after, headers)
        if (pause := min(max(asked, (PAUSE_SECONDS if status == 429 else 0)), _LONGEST_PAUSE)) > 0:
            turns.pause(self.host, pause)
        if status == 429:
            raise DownloadError(f"{self.server} is rate limiting: too many requests; try again in {_span(pause)}.")
        if status in (403, 406):
            raise DownloadError(
                f"{self.server} has blocked this program or this network (HTTP {status}), as servers do after "
                "heavy use; load a file instead, or ask its operators."
            )
        if status in (502, 503, 504):
            raise DownloadError(f"{self.server} is too busy to answer (HTTP {status}); try again later.")
        raise DownloadError(f"{self.server} refused the request (HTTP {status}); check its address.")

    def _body(self, response: requests.Response) -> bytes:
        parts = []
        try:
            for part in response.iter_content(1 << 16):
                if self.abandoned.is_set():
                    break
                parts.append(part)
                self.size += len(part)
                if self.size > limits.MAX_LOADED_BYTES:
                    raise DownloadError(
                        f"{self.server} sent more than {limits.MAX_LOADED_BYTES // 10**6:,} MB, which is the "
                        "limit; ask for a smaller area."
                    )
        except requests.RequestException:
            raise DownloadError(f"{self.server} broke off, so its answer is incomplete; try again.") from None
        return b"".join(parts)
