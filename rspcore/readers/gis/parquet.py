"""GeoParquet, through geopandas, if pyarrow is installed."""

import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, as_cell
from rspcore.readers.gis.crs import check_definition
from rspcore.readers.gis.features import Features, Kinds
from rspcore.readers.io import limits
from rspcore.readers.io.files import DAMAGED
from rspcore.readers.options import Options


def layer(path: Path, options: Options, _kinds: Kinds) -> Features:
    try:
        from pyarrow import parquet
    except ImportError:
        raise InputError("GeoParquet needs pyarrow; install it with: pip install pyarrow") from None
    import geopandas

    options.monitor.step("Reading the features")
    try:
        # An open file, since pyarrow takes some paths for addresses.
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            _check(parquet.read_metadata(file), path.stat().st_size)
            frame = geopandas.read_parquet(file)
            if any(frame.index.names):  # osmnx keeps a link's two nodes there
                frame = frame.reset_index(allow_duplicates=True)
            table = frame.drop(columns=frame.geometry.name).astype(object)
            # pandas makes floats of whole numbers that have a gap, and arrays of lists.
            changed = [each.name for each in parquet.read_schema(file) if each.name in table and _is_changed(each.type)]
            exact = parquet.read_table(file, columns=changed).to_pydict()
            cells = {
                str(name): list(map(as_cell, exact[name] if name in exact else each.where(each.notna(), None)))
                for name, each in table.items()
            }
    except InputError:
        raise
    except Exception:  # pyarrow, pandas and GEOS each have their own errors for a damaged file
        raise InputError(f"it is not GeoParquet, or {DAMAGED}") from None
    columns = Columns(dict(cells), lambda k: f"feature {k + 1}", options.decimal)
    return Features(np.asarray(frame.geometry.array), columns, frame.crs and frame.crs.to_string())


def _is_changed(kind: Any) -> bool:
    from pyarrow import types

    return bool(types.is_integer(kind) or types.is_nested(kind))


def _check(about: Any, size: int) -> None:
    if b"geo" not in (about.metadata or {}):
        raise InputError("it is Parquet without geometries; save it as GeoParquet, or as CSV if it is a table.")
    for column in json.loads(about.metadata[b"geo"])["columns"].values():
        check_definition(json.dumps(column.get("crs"), ensure_ascii=False))
    limits.check_count(about.num_rows, limits.MAX_LINKS, "features")
    limits.check_count(about.num_rows * about.num_columns, limits.MAX_CELLS, "property values")
    unpacked = sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups))
    limits.check_size(unpacked, size, limits.MAX_LOADED_BYTES)
