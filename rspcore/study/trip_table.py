"""Trip tables that are handed over in Python."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import scipy.sparse as sp

from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.finding import node_with_id
from rspcore.readers.assembly.columns import Columns, as_cell

_COLUMNS = ["origin", "destination", "trips"]
_FORMS = (
    "od must be a file, a mapping from (origin, destination) to trips, rows of (origin, destination, trips), "
    "a DataFrame with those columns or with ids on both axes, or a square array in node order."
)


def trip_matrix(network: Network, given: Any) -> Any:
    """A CSR array of origins by destinations, without the trips that go nowhere."""
    n = network.n_nodes
    if sp.issparse(given) or isinstance(given, np.ndarray):
        if given.shape != (n, n) or given.dtype.kind not in "biuf":
            raise InputError(f"od is an array of shape {given.shape}; it must hold {n} × {n} numbers, in node order.")
        table = sp.coo_array(given, dtype=np.float64)
        origins, destinations, trips = table.row, table.col, table.data
    else:
        origins, destinations, trips = _columns(network, _rows(given))
    for k in np.flatnonzero(~(np.isfinite(trips) & (trips >= 0)))[:1].tolist():
        raise _bad_amount(network.nodes[origins[k]], network.nodes[destinations[k]], float(trips[k]))
    kept = (origins != destinations) & (trips > 0)
    if not kept.any():
        raise InputError("od holds no trip between two different nodes; give it at least one.")
    return sp.csr_array((trips[kept], (origins[kept], destinations[kept])), shape=(n, n))


def trip_columns(given: Any) -> Columns:
    """The trips between zones, as the readers take them."""
    if sp.issparse(given) or isinstance(given, np.ndarray):
        raise InputError("od is an array, which does not name its zones; give a DataFrame with their ids on both axes.")
    rows = list(_rows(given))
    if not rows or not all(isinstance(row, tuple | list) and len(row) == 3 for row in rows):
        raise InputError(_FORMS)
    cells = {name: [as_cell(row[k]) for row in rows] for k, name in enumerate(_COLUMNS)}
    return Columns(dict(cells), decimal=".")


def _rows(given: Any) -> Iterable[Any]:
    if hasattr(given, "columns"):
        listed = set(_COLUMNS) <= set(given.columns)
        return given[_COLUMNS].itertuples(index=False) if listed else _rows(given.stack())
    if isinstance(given, Mapping) or hasattr(given, "items"):
        return ((*pair, trips) if isinstance(pair, tuple) else () for pair, trips in given.items())
    if not isinstance(given, Iterable):
        raise InputError(_FORMS)
    return given


def _columns(network: Network, rows: Iterable[Any]) -> tuple[Any, Any, Any]:
    ends: list[int] = []
    amounts: list[float] = []
    for row in rows:
        if not isinstance(row, tuple | list) or len(row) != 3:
            raise InputError(_FORMS)
        for node in row[:2]:
            if (position := node_with_id(network, node)) is None:
                raise InputError(f"od has node {node!r}, which is not in the network; remove or correct it.")
            ends.append(position)
        if not isinstance(row[2], Real):
            raise _bad_amount(*row)
        amounts.append(float(row[2]))
    return np.array(ends[::2], np.int64), np.array(ends[1::2], np.int64), np.array(amounts)


def _bad_amount(origin: object, destination: object, trips: object) -> InputError:
    return InputError(f"od has {trips!r} trips from {origin!r} to {destination!r}; give a finite number of 0 or more.")
