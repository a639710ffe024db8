"""Getting the bytes out of a file: decompression, size limits, progress, and errors that name the file."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from pathlib import Path

from rspcore.errors import InputError
from rspcore.messages import MARKS
from rspcore.progress import Monitor
from rspcore.readers.io import limits

_CHUNK = 1 << 20
DAMAGED = "it is cut short or damaged; download or export it again."


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put a file's name before the errors raised inside, which speak of the file as "it"."""
    try:
        yield
    except InputError as error:
        # Messages quote the file, whose words may be of any length.
        message = re.sub(rf"([^\s{MARKS}]{{100}})[^\s{MARKS}]+", r"\1…", error.marked)
        error.reword(" ".join(f"{name}: {message}".splitlines()))
        raise
    except OSError as error:
        raise InputError(f"{name}: it cannot be read ({error.strerror or error}).") from None


def check_file(path: Path) -> None:
    if path.is_dir():
        raise InputError("it is a folder; name a file in it.")
    if not path.exists():
        raise InputError("there is no such file; check the path.")
    if not path.is_file():
        raise InputError("it is not an ordinary file; save its content to a file first.")
    if path.stat().st_size == 0:
        raise InputError("it is empty; download or export it again.")


def first_bytes(path: Path, count: int = 128) -> bytes:
    with path.open("rb") as file:
        return file.read(count)


def chunks(path: Path, limit: int, monitor: Monitor) -> Generator[bytes, None, None]:
    """The content of a file, unpacked if it is gzip or bzip2, whatever its name says."""
    size, magic = path.stat().st_size, first_bytes(path, 10)
    with path.open("rb") as file:
        stream: io.BufferedIOBase = file
        if magic.startswith(b"\x1f\x8b"):
            stream = gzip.GzipFile(fileobj=file)
        elif magic.startswith(b"BZh") and magic.endswith(b"1AY&SY"):
            stream = bz2.BZ2File(file)
        limits.check_size(size, size, limit)
        total = 0
        while True:
            monitor.step("Reading the file", file.tell() / size)
            try:
                chunk = stream.read(_CHUNK)
            except (OSError, EOFError, zlib.error):
                raise InputError(DAMAGED) from None
            if not chunk:
                return
            total += len(chunk)
            limits.check_size(total, file.tell(), limit)
            yield chunk


def read_bytes(path: Path, monitor: Monitor) -> bytes:
    return b"".join(chunks(path, limits.MAX_LOADED_BYTES, monitor))


@contextmanager
def open_zip(path: Path, kind: str) -> Iterator[zipfile.ZipFile]:
    """A zip archive within the size limits. `zipfile` never yields more than the sizes checked here."""
    if not first_bytes(path).startswith(b"PK"):
        raise InputError(f"it is not {kind}; check what kind of file it is, and name it accordingly.")
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            if any(member.flag_bits & 1 for member in members):
                raise InputError("it is protected by a password; save it without one.")
            size = sum(member.file_size for member in members)
            limits.check_size(size, path.stat().st_size, limits.MAX_LOADED_BYTES)
            yield archive
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError, UnicodeError):
        raise InputError(DAMAGED) from None
