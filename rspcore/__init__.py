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

__all__ = sorted(name for names in _HOMES.values() for name in names)

if TYPE_CHECKING:
    from rspcore.analysis import compare as compare
    from rspcore.analysis import hidden_bottlenecks as hidden_bottlenecks
    from rspcore.errors import Cancelled as Cancelled
    from rspcore.errors import ComputeError as ComputeError
    from rspcore.errors import DownloadError as DownloadError
    from rspcore.errors import InputError as InputError
    from rspcore.errors import RSPError as RSPError
    from rspcore.exports import export as export
    from rspcore.network import Network as Network
    from rspcore.readers import load as load
    from rspcore.results.scores import Scores as Scores
    from rspcore.results.trip import Trip as Trip
    from rspcore.study import Study as Study
    from rspcore.study.functions import beta_stops as beta_stops
    from rspcore.study.functions import closure as closure
    from rspcore.study.functions import compute as compute
    from rspcore.study.functions import find_beta as find_beta
    from rspcore.study.functions import fit as fit
    from rspcore.study.functions import sweep as sweep
    from rspcore.study.functions import trip as trip
    from rspcore.study.functions import trip_totals as trip_totals
    from rspcore.study.graphs import from_networkx as from_networkx
    from rspcore.study.graphs import net_betweenness as net_betweenness
    from rspcore.study.graphs import net_link_betweenness as net_link_betweenness
    from rspcore.study.graphs import simple_betweenness as simple_betweenness
    from rspcore.study.graphs import simple_link_betweenness as simple_link_betweenness


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"rspcore.{module}"), name)
    raise AttributeError(f"module 'rspcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
