"""Uploaded files. The browser knows each only by a token, never by a path."""

import hashlib
import os
import re
import shutil
import tempfile
import threading
from pathlib import Path
from typing import IO

from rspcore import InputError

_TOKEN = re.compile(r"[0-9a-f]{32}")


class Uploads:
    """Files stay on disk, so that bookmarks outlive the server. Beyond `limit` bytes the oldest go."""

    def __init__(self, folder: Path, limit: int) -> None:
        self._folder = folder
        self._limit = limit
        self._lock = threading.Lock()

    def save(self, name: str, stream: IO[bytes]) -> str:
        # The name is kept, since readers go by its extension and messages quote it.
        name = re.sub(r"[^\w .()+-]", "_", re.split(r"[/\\]", name)[-1])[-60:].strip(". ") or "upload"
        digest = hashlib.sha256(name.encode() + b"\0")
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self._folder) as scratch:
                draft = Path(scratch, "draft")
                draft.mkdir()
                with (draft / name).open("wb") as file:
                    while chunk := stream.read(1 << 20):
                        digest.update(chunk)
                        file.write(chunk)
                token = digest.hexdigest()[:32]
                with self._lock:
                    if not any((self._folder / token).glob("*")):
                        shutil.rmtree(self._folder / token, ignore_errors=True)
                        draft.rename(self._folder / token)
                    self._prune(keep=token)
        except OSError as error:
            raise InputError(
                f"{name} could not be stored ({error.strerror}); set RSP_CACHE_DIR to a folder with room."
            ) from None
        return token

    @staticmethod
    def is_token(text: str) -> bool:
        return bool(_TOKEN.fullmatch(text))

    def path(self, token: str) -> Path:
        found = next((self._folder / token).glob("*"), None) if _TOKEN.fullmatch(token) else None
        if found is None:
            raise InputError("The server no longer has the uploaded file; drop it on the page again.")
        return found

    def _prune(self, keep: str) -> None:
        os.utime(self._folder / keep)
        # The other folders are drafts of uploads under way, which may vanish at any moment.
        stored = [folder for folder in self._folder.iterdir() if _TOKEN.fullmatch(folder.name)]
        files = [file for folder in stored for file in folder.iterdir()]
        total = 0
        for file in sorted(files, key=lambda file: file.parent.stat().st_mtime_ns, reverse=True):
            total += file.stat().st_size
            if total > self._limit and file.parent.name != keep:
                shutil.rmtree(file.parent, ignore_errors=True)
