"""How long an extract takes to read, and how that grows: `python -m benchmarks.reading`.

The larger extract is ten copies of Campo Grande side by side.
"""

import gzip
import multiprocessing
import re
import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import numpy as np

import rspcore
from benchmarks.measuring import at_most
from benchmarks.networks import SHARED

_COPIES = 10
_ROUNDS = 3
_TARGET_SECONDS = 5
#: Linear growth, with room for sorting and for the processor's caches.
_TARGET_GROWTH = 1.3 * _COPIES


def _tile(extract: Path, target: Path) -> None:
    text = gzip.decompress(extract.read_bytes()).decode()
    start, stop = text.index("<node"), text.rindex("</osm>")
    with gzip.open(target, "wt", compresslevel=6, encoding="utf-8") as file:
        file.write(text[:start])
        for copy in range(_COPIES):
            body = re.sub(r"""\b(id|ref)=(["'])(\d+)""", rf"\1=\g<2>\g<3>{copy}", text[start:stop])
            file.write(re.sub(r"""\blon=(["'])-5\d""", rf"lon=\g<1>-5{copy}", body))
        file.write(text[stop:])


def _seconds(path: Path, *, keep_all: bool) -> float:
    start = time.perf_counter()
    rspcore.load(path, keep_all=keep_all)
    return time.perf_counter() - start


def _megabytes(path: Path) -> float:
    """The peak that is allocated. Resident memory would hide a small reading in pages already held."""
    tracemalloc.start()
    rspcore.load(path, keep_all=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    extract = SHARED / "data" / "campo-grande.osm.gz"
    if not extract.exists():
        raise SystemExit(f"This benchmark needs ../shared/data/{extract.name}.")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        cold = fresh.submit(_seconds, extract, keep_all=False).result()
    at_most(f"{extract.name}, imports included, s", cold, _TARGET_SECONDS)
    with tempfile.TemporaryDirectory() as folder:
        paths = extract, Path(folder) / "tiled.osm.gz"
        _tile(*paths)
        # The best round leaves out the imports, which would flatter the growth. Both sides of a round do the
        # same amount of work, since one short reading can slip between garbage collections.
        rounds = [
            (fmean(_seconds(extract, keep_all=True) for _ in range(_COPIES)), _seconds(paths[1], keep_all=True))
            for _ in range(_ROUNDS)
        ]
        figures = {"s": np.min(rounds, axis=0), "MB": [_megabytes(path) for path in paths]}
    for unit, (small, large) in figures.items():
        at_most(
            f"growth at {_COPIES} times the size, from {small:.2f} to {large:.2f} {unit}", large / small, _TARGET_GROWTH
        )


if __name__ == "__main__":
    main()
