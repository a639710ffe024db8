"""Where downloads are kept."""

import contextlib
import hashlib
import os
from pathlib import Path

import platformdirs

from rspcore.atomic import write_atomically
from rspcore.errors import InputError


def cache_dir() -> Path:
    """`$RSP_CACHE_DIR`, or else the user's cache folder. It may not exist yet."""
    return Path(os.environ.get("RSP_CACHE_DIR") or platformdirs.user_cache_dir("rsp-dashboard"))


def downloads() -> Path:
    return cache_dir() / "downloads"


def name_for(server: str, request: str) -> str:
    return hashlib.sha256(f"{server} {request}".encode(errors="replace")).hexdigest() + ".json"


def recall(name: str) -> bytes | None:
    try:
        return (downloads() / name).read_bytes()
    except OSError:
        return None


def changed_since(name: str, moment: float) -> bool:
    try:
        return (downloads() / name).stat().st_mtime >= moment
    except OSError:
        return False


def forget(name: str) -> None:
    with contextlib.suppress(OSError):
        (downloads() / name).unlink()


def remember(name: str, content: bytes) -> None:
    """Store a download whole or not at all. A full or read-only disk only costs the next run some time."""
    with contextlib.suppress(OSError, InputError):
        downloads().mkdir(parents=True, exist_ok=True)
        write_atomically(downloads() / name, content)
