"""A year of hourly rows against the same sites with a row each: `python -m benchmarks.count_files`."""

import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

import rspcore
from benchmarks.measuring import at_most, race, show_times
from rspcore.readers.options import Options
from rspcore.readers.tables.grid import read_grid
from rspcore.readers.tables.headers import heads_places

_HOURS, _ROUNDS = 24 * 365, 3
#: Beyond splitting the rows into cells, each cell must be understood once.
_TARGET = 2.0


def main() -> None:
    network = rspcore.load("helsinki", network="drive")
    simulated = rspcore.Study(network, counts="simulated").counts
    assert simulated is not None
    sites = [(f"S{k},{each.shape.x:.7f},{each.shape.y:.7f}", each.count) for k, each in enumerate(simulated.used[:20])]
    times = [datetime(2023, 1, 1) + timedelta(hours=hour) for hour in range(_HOURS)]
    hourly = np.random.default_rng(0).poisson([[count] for _, count in sites], (len(sites), _HOURS))
    with tempfile.TemporaryDirectory() as folder:
        plain, year = Path(folder, "plain.csv"), Path(folder, "year.csv")
        days = (f"{site},{row.sum() / 365}\n" for (site, _), row in zip(sites, hourly, strict=True))
        plain.write_text("site,lon,lat,count\n" + "".join(days))
        hours = (
            f"{site},{time},{count}\n"
            for (site, _), row in zip(sites, hourly.tolist(), strict=True)
            for time, count in zip(times, row, strict=True)
        )
        year.write_text("site,lon,lat,time,count\n" + "".join(hours))
        found: dict[Path, np.ndarray] = {}

        def fit(path: Path) -> None:
            found[path] = rspcore.fit(network, path, beta=0.02, turn_cost="none", within="inf").tested.counts.values

        def split() -> None:
            read_grid(year, Options(), heads_places).columns(0)

        tasks = {"a row for each site": lambda: fit(plain), "splitting the year into cells": split}
        seconds = race(tasks | {f"{hourly.size:,} hourly rows": lambda: fit(year)}, _ROUNDS)
    np.testing.assert_allclose(found[year], found[plain])
    show_times(seconds)
    few, reading, many = seconds.values()
    at_most("fitting a year of hours ÷ (fitting its sites + splitting)", many / (few + reading), _TARGET)


if __name__ == "__main__":
    main()
