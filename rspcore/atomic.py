"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rspcore.errors import InputError


def check_writable(path: Path) -> None:
    """Refuse now what `write_atomically` would refuse after a long computation."""
    with _beside(path):
        pass


def write_atomically(path: Path, content: bytes) -> None:
    """Replace the file in one step, so that a failure or Ctrl-C leaves what was there before."""
    with _beside(path) as (temporary, target):
        with temporary.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)


@contextmanager
def _beside(path: Path) -> Iterator[tuple[Path, Path]]:
    """A new empty file in the folder of the real target, removed afterwards, and that target."""
    try:
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {path.parent}; create it first.")
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(f"Cannot write {path}: it is a folder or is read-only; choose another name.")
        temporary = target.with_name(f".rsp-{secrets.token_hex(8)}.part")
        try:
            temporary.touch(exist_ok=False)
            yield temporary, target
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}; choose another place.") from None
