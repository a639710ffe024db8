"""OMX, in which transport models exchange their matrices: an HDF5 file, read through h5py if that is installed."""

from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError, RSPError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Columns, as_cell, as_text, listing
from rspcore.readers.io import limits
from rspcore.readers.io.asking import Question
from rspcore.readers.io.files import DAMAGED, first_bytes
from rspcore.readers.travel.amounts import asked_columns, sum_text
from rspcore.readers.travel.count_labels import coded
from rspcore.readers.travel.reading import Reading
from rspcore.readers.travel.trip_matrices import Matrix
from rspcore.settings.kinds import number

_CELLS_AT_ONCE = 1_000_000


def is_omx(path: Path) -> bool:
    return path.suffix.lower() == ".omx" or first_bytes(path).startswith(b"\x89HDF")


def read_omx(path: Path, reading: Reading) -> Matrix:
    """`reading.column` chooses among the matrices, and `reading.place` among the lookups of the zones' ids."""
    try:
        import h5py
    except ImportError:
        raise InputError("OMX needs h5py; install it with: pip install h5py") from None
    try:
        with h5py.File(path, "r") as file:
            return _read(_arrays(h5py, file, "data", 2), _arrays(h5py, file, "lookup", 1), reading)
    except RSPError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError):
        raise InputError(f"it is not an OMX file, or {DAMAGED}") from None


def _arrays(h5py: Any, file: Any, folder: str, dimensions: int) -> dict[str, Any]:
    """Only what the file itself holds: HDF5 can also point into other files."""

    def own(group: Any, name: str, kind: type) -> bool:
        return isinstance(group.get(name, getlink=True), h5py.HardLink) and isinstance(group[name], kind)

    group = file[folder] if own(file, folder, h5py.Group) else {}
    found = {as_text(as_cell(name)): group[name] for name in group if own(group, name, h5py.Dataset)}
    return {
        name: each for name, each in found.items() if each.ndim == dimensions and not (each.external or each.is_virtual)
    }


def _read(matrices: dict[str, Any], lookups: dict[str, Any], reading: Reading) -> Matrix:
    matrices = {name: each for name, each in matrices.items() if each.dtype.kind in "biuf" and each.size}
    if not matrices:
        raise InputError("it holds no matrix under /data, as an OMX file does; check that it is the right file.")
    chosen = _chosen(list(matrices), reading)
    shape = matrices[chosen[0]].shape
    if any(matrices[name].shape != shape for name in chosen):
        raise InputError(f"its matrices {listing(chosen)} differ in shape, so they cannot be added; choose one.")
    limits.check_count(shape[0] * shape[1], limits.MAX_CELLS, "cells")
    (down, across), by = _ids(lookups, shape, reading)
    trips = sp.coo_array(sum(_entries(matrices[name], name, down, across, reading) for name in chosen))
    codes, ids = coded([*down, *across])

    def values(kept: Ints) -> tuple[Floats, str]:
        return trips.data[kept], f"{sum_text(chosen)} ({by})"

    ends = np.stack([codes[trips.row], codes[len(down) + trips.col]])
    return Matrix(ids, ends, values, lambda _: "the matrix", "zone", tuple(matrices), tuple(chosen))


def _chosen(names: list[str], reading: Reading) -> list[str]:
    if reading.column is not None:
        try:
            return asked_columns(Columns(dict.fromkeys(names, ("0",))), reading.column)
        except InputError as error:
            raise InputError(
                error.marked.replace("column ", "matrix ").replace("columns of numbers", "matrices")
            ) from None
    if len(names) == 1:
        return names
    cause = f"any of its matrices {listing(names, 20)} could hold the trips; name one with {mention('od_column')}"
    raise Question(f"{cause}, or add some: A+B.", "od_column", {name: name for name in names})


def _ids(lookups: dict[str, Any], shape: tuple[int, int], reading: Reading) -> tuple[list[list[str]], str]:
    """The ids of the rows and of the columns, and words for where they come from."""
    lookups = {name: each for name, each in lookups.items() if len(each) in shape}
    texts = {
        name: [
            as_text(as_cell(each.decode(errors="replace") if isinstance(each, bytes) else each))
            for each in values[:].tolist()
        ]
        for name, values in lookups.items()
    }
    asked = [] if reading.place is None else [name.strip() for name in reading.place.split(",")]
    if not set(asked) <= set(texts):
        raise InputError(
            f"it has no lookup {listing([reading.place])} for {mention('od_place')}; its lookups: {listing(texts)}."
        )
    sides, names = [], []
    for axis, size in enumerate(shape):
        fitting = [
            name for name in texts if len(texts[name]) == size and np.all(lookups[name].attrs.get("DIM", axis) == axis)
        ]
        # A lookup may also put zones into districts.
        fitting = [name for name in asked[axis:] or asked if name in fitting][:1] or [
            name for name in fitting if len(set(texts[name])) == size
        ]
        if len({tuple(texts[name]) for name in fitting}) > 1:
            cause = (
                f"any of its lookups {listing(fitting)} could hold the zones' ids; name one with {mention('od_place')}."
            )
            raise Question(cause, "od_place", {name: name for name in fitting})
        sides.append(texts[fitting[0]] if fitting else list(map(str, range(1, size + 1))))
        names += fitting[:1]
    return sides, f"ids from {listing(dict.fromkeys(names))}" if names else "zones numbered from 1, as it has no lookup"


def _entries(matrix: Any, name: str, down: list[str], across: list[str], reading: Reading) -> Any:
    blanks = [*map(number, (reading.missing or "").split(",")), *map(number, np.ravel(matrix.attrs.get("NA", [])))]
    step, parts = max(1, _CELLS_AT_ONCE // len(across)), []
    for first in range(0, len(down), step):
        block = matrix[first : first + step].astype(np.float64)
        block[np.isnan(block) | np.isin(block, blanks)] = 0.0
        for i, j in np.argwhere((block < 0) | (block > 1e290))[:1].tolist():
            code = as_text(block[i, j])
            raise Question(
                f"{name!r} has {code} trips from {down[first + i]!r} to {across[j]!r}; correct it. "
                f"Use {mention('travel_missing')}={code} if it means that there is no value.",
                "travel_missing",
                {f"Read {code} as blank": ",".join(filter(None, [reading.missing, code]))},
            )
        parts.append(sp.csr_array(block))
    return sp.vstack(parts, format="csr")
