"""All four experiments, from the data to the written report."""

import hashlib
from pathlib import Path

from rspcore.atomic import check_writable, write_atomically
from rspcore.errors import DownloadError, InputError
from rspcore.network import Network
from rspcore.paper import between, communities, manhattan, wikipedia
from rspcore.paper.findings import Claim
from rspcore.paper.page import render
from rspcore.progress import Monitor
from rspcore.readers import load
from rspcore.readers.examples import PAPER_SHA256

_FILES = {"manhattan": "lowermanhattan.mat", "wikipedia": "wikipedia_networkscience.mat"}


def write_report(folder: Path, data: Path | None, runs: int, monitor: Monitor) -> tuple[Path, list[Claim]]:
    """Write `folder`/report.html; return its path and its claims. Without `data`, download the files."""
    path = folder / "report.html"
    # The folder is made last, so that a run that fails or is stopped leaves nothing behind.
    existing = next(place for place in (folder, *folder.absolute().parents) if place.exists())
    if not existing.is_dir():
        raise InputError(f"Cannot write {path}: {existing} is a file; give -o a folder.")
    check_writable(existing / path.name)
    streets, articles = (_paper_network(name, data, monitor) for name in _FILES)
    experiments = [
        communities.run(load("communities"), monitor),
        between.run(runs, monitor),
        manhattan.run(streets, monitor),
        wikipedia.run(articles, monitor),
    ]
    page = render(experiments)
    folder.mkdir(parents=True, exist_ok=True)
    write_atomically(path, page.encode())
    return path, [claim for experiment in experiments for claim in experiment.claims]


def _paper_network(name: str, data: Path | None, monitor: Monitor) -> Network:
    if data is None:
        try:
            return load(name, progress=monitor.progress, cancel=monitor.cancel)
        except DownloadError as error:
            raise DownloadError(f"{error} Or give --data a folder with the paper's two .mat files.") from None
    path = data / _FILES[name]
    if not path.is_file():
        raise InputError(f"There is no {path}; --data needs a folder with {' and '.join(_FILES.values())}.")
    # A verdict on other data would say nothing about the paper.
    if hashlib.sha256(path.read_bytes()).hexdigest() != PAPER_SHA256[path.name]:
        raise InputError(f"{path} is not the paper's file (its SHA-256 differs); leave out --data to download it.")
    return load(path)
