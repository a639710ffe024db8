"""Randomized Shortest Paths betweenness, exact at every β.

The names in `__all__` are the public interface; the submodules are not. Names are imported on first use, so
that `rsp --help` does not wait for NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

_HOMES = {
    "analysis": ("compare", "hidden_bottlenecks"),
    "exports": ("export",),
    "errors": ("Cancelled", "ComputeError", "DownloadError", "InputError", "RSPError"),
    "network": ("Network",),
    "readers": ("load",),
    "results.scores": ("Scores",),
    "results.trip": ("Trip",),
    "study": ("Study",),
    "study.functions": ("beta_stops", "closure", "compute", "find_beta", "fit", "sweep", "trip", "trip_totals"),
    "study.graphs": (
        "from_networkx",
        "net_betweenness",
        "net_link_betweenness",
        "simple_betweenness",
        "simple_link_betweenness",
    ),
}

if TYPE_CHECKING:
    from rspcore.analysis import compare, hidden_bottlenecks
    from rspcore.errors import Cancelled, ComputeError, DownloadError, InputError, RSPError
    from rspcore.exports import export
    from rspcore.network import Network
    from rspcore.readers import load
    from rspcore.results.scores import Scores
    from rspcore.results.trip import Trip
    from rspcore.study import Study
    from rspcore.study.functions import beta_stops, closure, compute, find_beta, fit, sweep, trip, trip_totals
    from rspcore.study.graphs import (
        from_networkx,
        net_betweenness,
        net_link_betweenness,
        simple_betweenness,
        simple_link_betweenness,
    )

__all__ = [
    "Cancelled",
    "ComputeError",
    "DownloadError",
    "InputError",
    "Network",
    "RSPError",
    "Scores",
    "Study",
    "Trip",
    "beta_stops",
    "closure",
    "compare",
    "compute",
    "export",
    "find_beta",
    "fit",
    "from_networkx",
    "hidden_bottlenecks",
    "load",
    "net_betweenness",
    "net_link_betweenness",
    "simple_betweenness",
    "simple_link_betweenness",
    "sweep",
    "trip",
    "trip_totals",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"rspcore.{module}"), name)
    raise AttributeError(f"module 'rspcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
