"""Compiles the engine in the background, so that a control seldom waits for the compiler.

numba's compiler holds the GIL and a lock of its own, so the work goes to processes of the lowest priority. They
fill the cache on disk, where the server looks before it compiles anything.
"""

import hashlib
import os
import platform
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numba
import psutil

from rspcore.engine.arithmetic import jit

PARTS = ("paper", "travellers")


def done_marker(part: str) -> Path:
    """The file that says that a part is compiled, for this installation on this machine."""
    files = [(str(file), file.stat().st_mtime_ns) for file in jit.SOURCES]
    digest = hashlib.sha256(repr((files, numba.__version__, sys.version, platform.node())).encode())
    return Path(jit.CACHE_FOLDER, f"{part}-{digest.hexdigest()[:12]}.done")


@contextmanager
def compiling_ahead() -> Iterator[list[subprocess.Popen[bytes]]]:
    """Processes for the parts that are not yet compiled, which end with this block. None if nothing can be kept."""
    children = []
    with ExitStack() as stack:
        with suppress(OSError, psutil.Error):
            os.makedirs(jit.CACHE_FOLDER, exist_ok=True)
            for part in PARTS:
                if os.access(jit.CACHE_FOLDER, os.W_OK) and not done_marker(part).exists():
                    children.append(child := stack.enter_context(_start(part)))
                    stack.callback(child.kill)
                    psutil.Process(child.pid).nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))
        yield children


def _start(part: str) -> subprocess.Popen[bytes]:
    # The child must import the very files that we did. Its input closes when we end, even if we are killed.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "dashboard.warm_up", part, str(done_marker(part))],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "RSP_THREADS": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
