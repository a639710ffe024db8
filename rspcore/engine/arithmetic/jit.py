"""How kernels are compiled and where their machine code is kept."""

import hashlib
import os
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
import platformdirs
from llvmlite import binding
from numba import extending
from numba.core import caching, config, event, serialize

from rspcore.progress import Monitor

# Kernels allocate nothing, which spares the reference counting that would otherwise enter their inner loops.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

SOURCES = sorted(Path(__file__).parents[1].rglob("*.py"))
#: The same wherever the engine's source is, whatever its line ends.
CODE = hashlib.sha256(
    b"".join(file.name.encode() + file.read_bytes().replace(b"\r\n", b"\n") for file in SOURCES)
).hexdigest()[:12]
# numba notices edits only to a kernel's own file, not to what it inlines, so the folder is named after them all.
CACHE_FOLDER = os.path.join(
    os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("rsp-dashboard"), f"kernels-{CODE}"
)


def has_avx512() -> bool:
    """Whether kernels are compiled for it: as $NUMBA_CPU_FEATURES says, or else as this processor does."""
    stated = getattr(config, "CPU_FEATURES", None)
    with suppress(RuntimeError):  # LLVM cannot read the features of every processor
        return "+avx512f" in (binding.get_host_cpu_features().flatten() if stated is None else stated)
    return False


class _FileEach:
    """Gives each version of a kernel an index of its own, so that several processes can compile at once.

    With numba's one index a function, two that save at the same moment choose the same file, and one of the
    versions is then filed under the other's argument types. A version whose files are damaged is compiled again.
    """

    def __init__(self, cache: Any) -> None:
        self._folder, self._name = cache.cache_path, cache._impl.filename_base
        self._stamp = cache._impl.locator.get_source_stamp()

    def _file(self, key: Any) -> Any:
        digest = hashlib.sha256(repr((key, self._stamp, numba.__version__)).encode()).hexdigest()
        return caching.IndexDataCacheFile(self._folder, f"{self._name}.{digest[:16]}", self._stamp)

    def load(self, key: Any) -> Any:
        # Unpickling a damaged file may raise anything, and damaged machine code would crash instead.
        with suppress(Exception):
            checksum, content = self._file(key).load(key)
            if checksum == hashlib.sha256(content).digest():
                return pickle.loads(content)
        return None

    def save(self, key: Any, data: Any) -> None:
        file, content = self._file(key), serialize.dumps(data)
        # A full disk only costs the next run some time.
        with suppress(OSError):
            file.flush()  # or numba would first read the index, which may be what was damaged
            file.save(key, (hashlib.sha256(content).digest(), content))


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a serial function that releases the GIL, cached on disk where some folder is writable."""
    compiled: Any = numba.njit(**_OPTIONS)(function)
    settings: Any = config
    before, settings.CACHE_DIR = settings.CACHE_DIR, CACHE_FOLDER
    # A numba that is arranged otherwise keeps its own index.
    with suppress(RuntimeError, OSError, AttributeError):
        compiled.enable_caching()
        compiled._cache._cache_file = _FileEach(compiled._cache)
    settings.CACHE_DIR = before
    return compiled


def inline(function: Callable[..., Any]) -> Any:
    """Compile a helper that kernels inline. It cannot be called from Python."""
    options: dict[str, Any] = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}
    return numba.njit(**options)(function)


def intrinsic(function: Callable[..., Any]) -> Any:
    """Define an operation by its LLVM code. `function` maps argument types to a signature and a code generator."""
    return extending.intrinsic(function)


class _Announcer(event.Listener):
    def __init__(self, monitor: Monitor) -> None:
        self.monitor = monitor

    def on_start(self, event: Any) -> None:
        # This may be another caller's thread, which a failing callback must not take down.
        if self.monitor.progress is not None:
            with suppress(Exception):
                self.monitor.progress("Compiling the engine (first use only)", None)

    def on_end(self, event: Any) -> None:
        pass


@contextmanager
def announcing_compilation(monitor: Monitor) -> Iterator[None]:
    """Tell the monitor whenever a kernel has to be compiled."""
    with event.install_listener("numba:compile", _Announcer(monitor)):
        yield
