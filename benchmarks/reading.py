"""How long an extract takes to read, and how that grows: `python -m benchmarks.reading`.

The larger extract is ten copies of Campo Grande side by side. Each reading runs in a process of its own.
"""

import gzip
import multiprocessing
import re
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import psutil

import rspcore
from benchmarks.networks import SHARED

_COPIES = 10
_ROUNDS = 3
_TARGET_SECONDS = 5
#: Linear growth, with room for sorting and for the processor's caches.
_TARGET_GROWTH = 1.3 * _COPIES


class Reading(NamedTuple):
    seconds: float
    megabytes: float
    nodes: int


def _tile(extract: Path, target: Path) -> None:
    text = gzip.decompress(extract.read_bytes()).decode()
    start, stop = text.index("<node"), text.rindex("</osm>")
    with gzip.open(target, "wt", compresslevel=6, encoding="utf-8") as file:
        file.write(text[:start])
        for copy in range(_COPIES):
            body = re.sub(r"""\b(id|ref)=(["'])(\d+)""", rf"\1=\g<2>\g<3>{copy}", text[start:stop])
            file.write(re.sub(r"""\blon=(["'])-5\d""", rf"lon=\g<1>-5{copy}", body))
        file.write(text[stop:])


def _read(path: Path, warm: bool) -> Reading:
    """`warm` leaves out the time and memory of importing the libraries, which would flatter the growth."""
    if warm:
        rspcore.load("helsinki", directed=True)
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.01):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    start = time.perf_counter()
    network = rspcore.load(path, keep_all=warm)
    seconds = time.perf_counter() - start
    done.set()
    return Reading(seconds, (max(sizes) - sizes[0]) / 1e6, network.n_nodes)


def _best(path: Path, *, warm: bool) -> Reading:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        return min(pool.map(_read, [path] * _ROUNDS, [warm] * _ROUNDS))


def _verdict(value: float, most: float) -> str:
    return f"(at most {most:g}: {'met' if value <= most else 'MISSED'})"


def main() -> None:
    extract = SHARED / "data" / "campo-grande.osm.gz"
    if not extract.exists():
        raise SystemExit(f"This benchmark needs ../shared/data/{extract.name}.")
    cold = _best(extract, warm=False)
    print(f"{extract.name}, imports included: {cold.seconds:.2f} s {_verdict(cold.seconds, _TARGET_SECONDS)}")
    with tempfile.TemporaryDirectory() as folder:
        tiled = Path(folder) / "tiled.osm.gz"
        _tile(extract, tiled)
        small, large = _best(extract, warm=True), _best(tiled, warm=True)
    for reading in (small, large):
        print(
            f"{reading.nodes:,} junctions, after imports: {reading.seconds:.2f} s, {reading.megabytes:.0f} MB"
        )
    for what, growth in (
        ("time", large.seconds / small.seconds),
        ("memory", large.megabytes / small.megabytes),
    ):
        print(f"{what} at {_COPIES} times the size: {growth:.1f}× {_verdict(growth, _TARGET_GROWTH)}")


if __name__ == "__main__":
    main()
