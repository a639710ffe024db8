"""One tile, from its server or from the cache, for as long as the server's headers allow."""

import io
import json
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from rspcore.errors import DownloadError
from rspcore.progress import Monitor
from rspcore.readers.io import cache, http

PIXELS = 256

_SECONDS_EACH = 8.0
#: For a server that does not say. It is the least that OpenStreetMap's policy asks of a cache.
_USUAL_LIFE = 7 * 24 * 3600
_CONDITIONS = {"etag": "If-None-Match", "last-modified": "If-Modified-Since"}
_KEPT_HEADERS = ("cache-control", "expires", *_CONDITIONS)


def tile(url: str) -> Any:
    """Its grey levels. A stale tile is asked for only if it has changed."""
    name = cache.name_for("tile with headers", url).removesuffix(".json") + ".tile"
    until, known, content = _recalled(name)
    if time.time() < until:
        return _greys(content)
    conditions = {asking: known[header] for header, asking in _CONDITIONS.items() if header in known}
    reply = http.ask(url, "the tile server", Monitor(), headers=conditions, seconds=_SECONDS_EACH, patience=0)
    if "x-blocked" in reply.headers:
        raise DownloadError("The tile server has blocked this program, and sent a notice in place of the map.")
    headers, content = (known | reply.headers, content) if reply.unchanged else (reply.headers, reply.body)
    greys = _greys(content)
    if "no-store" in headers.get("cache-control", "").lower():
        cache.forget(name)
    else:
        record = [time.time() + _life(headers), {key: headers[key] for key in _KEPT_HEADERS if key in headers}]
        cache.remember(name, json.dumps(record).encode() + b"\n" + content)
    return greys


def _recalled(name: str) -> tuple[float, dict[str, str], bytes]:
    """Until when it is fresh, its headers and its content. A damaged entry is as none."""
    record, _, content = (cache.recall(name) or b"").partition(b"\n")
    with suppress(ValueError, TypeError, DownloadError):
        until, headers = json.loads(record)
        _greys(content)
        return float(until), dict(headers), content
    return 0.0, {}, b""


def _life(headers: Mapping[str, str]) -> float:
    """For how many seconds from now an answer stays fresh, by RFC 9111."""
    control, age = headers.get("cache-control", "").lower(), headers.get("age", "")
    if "no-cache" in control:
        return 0.0
    if found := re.search(r'(?<![\w-])max-age="?(\d{1,12})', control):
        life = float(found[1])
    elif "expires" in headers:
        life = http.seconds_until(headers["expires"], headers)
    else:
        life = _USUAL_LIFE
    return life - (float(age) if age.isdecimal() else 0.0)


def _greys(content: bytes) -> Any:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "WEBP")) as image:
            if max(image.size) > 4 * PIXELS:
                raise ValueError
            on_white = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
            return np.asarray(on_white.convert("L").resize((PIXELS, PIXELS)))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise DownloadError("The tile server sent something that is no map tile.") from None
