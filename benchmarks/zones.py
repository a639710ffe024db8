"""The memory and time of a trip table by zone: `python -m benchmarks.zones`."""

from benchmarks.measuring import at_most, in_new_process, show_times

_ZONES_A_SIDE = 20
_FROM_SCRATCH = """
import time, geopandas, numpy as np, pandas, rspcore, shapely
from benchmarks.networks import street_like

def study_of(network, side):
    (west, south), (east, north) = network.positions.min(axis=0), network.positions.max(axis=0)
    x, y = np.linspace(west, east, side + 1), np.linspace(south, north, side + 1)
    boxes = shapely.box(x[:-1, None], y[:-1], x[1:, None], y[1:]).ravel()
    zones = geopandas.GeoDataFrame({{"zone": range(side * side)}}, geometry=boxes, crs=4326)
    trips = pandas.DataFrame(np.random.default_rng(0).random((side * side, side * side)))
    return rspcore.Study(network, od=trips, zones=zones)

for warm in (study_of(street_like(400), 2), rspcore.Study(street_like(400), ends="length")):
    warm.scores(0.001, samples=32)
network = street_like({n})
study = study_of(network, {side}) if {side} else rspcore.Study(network, ends="length")
start = time.perf_counter()
study.scores(0.001, samples=1024)
print(time.perf_counter() - start, getattr(study.travel.table, "nbytes", 0))
"""


def _run(n: int, side: int) -> tuple[float, float, float]:
    """Seconds, and the MB of the table and of the whole process."""
    (taken, size), peak = in_new_process(_FROM_SCRATCH.format(n=n, side=side))
    return float(taken), int(size) / 1e6, peak


def main() -> None:
    print(f"A full matrix of {_ZONES_A_SIDE**2} zones on generated streets, 1,024 samples")
    _run(400, 2)  # compiles
    _, small, _ = _run(25_000, _ZONES_A_SIDE)
    zoned, table, peak = _run(100_000, _ZONES_A_SIDE)
    plain, _, plain_peak = _run(100_000, 0)
    show_times({"100,000 nodes, trips by street length": plain, "100,000 nodes, trips by zone": zoned})
    at_most("the table at 100,000 nodes ÷ at 25,000 (pairs of nodes: 16)", table / small, 4)
    at_most("the table ÷ 8 bytes for each pair of nodes", table * 1e6 / (8 * 100_000**2), 0.001)
    at_most("peak memory by zone ÷ by street length", peak / plain_peak, 1.5)
    at_most("time by zone ÷ by street length", zoned / plain, 3)


if __name__ == "__main__":
    main()
