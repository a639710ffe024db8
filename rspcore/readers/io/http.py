"""Downloads that always end: within a time limit, a size limit, or as soon as they are cancelled."""

import threading
import time
from collections.abc import Mapping
from concurrent.futures import Future, wait
from importlib.metadata import version
from urllib.parse import urlsplit

import requests

from rspcore.errors import DownloadError, InputError
from rspcore.progress import Monitor
from rspcore.readers.io import limits

CONNECT_SECONDS = 10.0
WAIT_SECONDS = 60.0


def fetch(
    url: str,
    service: str,
    monitor: Monitor,
    *,
    query: Mapping[str, str] | None = None,
    form: Mapping[str, str] | None = None,
    seconds: float | None = None,
) -> bytes:
    """The body of a GET, or with `form` of a POST. `service` names the server in messages."""
    try:
        address = urlsplit(url)
        valid = address.scheme in ("http", "https") and address.hostname and address.port != 0
    except ValueError:
        valid = False
    if not valid:
        raise InputError(f"the address of {service}, {url!r}, is not a web address; start it with https://.")
    seconds = seconds or WAIT_SECONDS
    transfer = _Transfer(f"{service} ({address.hostname})", seconds)
    # A blocked socket cannot be interrupted, so it waits in a thread that nothing has to wait for.
    threading.Thread(target=transfer.run, args=(url, query, form), daemon=True).start()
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
    return transfer.result.result()


class _Transfer:
    def __init__(self, server: str, seconds: float) -> None:
        self.server = server[0].upper() + server[1:]
        self.seconds = seconds
        self.size = 0
        self.abandoned = threading.Event()
        self.result: Future[bytes] = Future()

    def run(self, url: str, query: Mapping[str, str] | None, form: Mapping[str, str] | None) -> None:
        try:
            self.result.set_result(self._download(url, query, form))
        except Exception as error:
            self.result.set_exception(error)

    def too_slow(self) -> DownloadError:
        return DownloadError(f"{self.server} did not answer within {self.seconds:g} s; try again later.")

    def _download(self, url: str, query: Mapping[str, str] | None, form: Mapping[str, str] | None) -> bytes:
        try:
            response = requests.request(
                "GET" if form is None else "POST",
                url,
                params=query,
                data=form,
                headers={"User-Agent": f"rsp-dashboard/{version('rsp-dashboard')}"},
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
            self._check_status(response.status_code)
            return self._body(response)

    def _check_status(self, status: int) -> None:
        if status == 429:
            raise DownloadError(f"{self.server} is rate limiting: too many requests; wait a minute and try again.")
        if status in (403, 406):
            raise DownloadError(
                f"{self.server} has blocked this program or this network (HTTP {status}), as servers do after "
                "heavy use; try again later or from another network, or load a file instead."
            )
        if status in (502, 503, 504):
            raise DownloadError(f"{self.server} is too busy to answer (HTTP {status}); try again later.")
        if status != 200:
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
