"""MATLAB files like the paper's: weights `A` or costs `C` or both, with optional `coords` and `titles`."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
from scipy import sparse

from rspcore.errors import InputError
from rspcore.places.globe import are_degrees, on_sphere
from rspcore.readers.assembly.columns import listing
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.graphs.matlab_check import checked
from rspcore.readers.io import limits
from rspcore.readers.io.files import DAMAGED, read_bytes
from rspcore.readers.options import Options
from rspcore.readers.tables.matrix import matrix_draft


def read(path: Path, options: Options) -> Draft:
    return from_bytes(read_bytes(path, options.monitor))


def from_bytes(content: bytes) -> Draft:
    variables = _variables(content)
    matrices = {name: _matrix(name, variables[name]) for name in ("C", "A") if name in variables}
    if not matrices:
        raise InputError(f"it has no matrix called A (weights) or C (costs), only {listing(variables)}; rename one.")
    # Where there are weights they say which links exist: a cost matrix has 0 or ∞ for the others.
    pattern = matrices["A" if "A" in matrices else "C"]
    n = pattern.shape[0]
    if any(matrix.shape != pattern.shape for matrix in matrices.values()):
        raise InputError("its matrices A and C differ in size; give both a row for each node.")
    source, target = (each.astype(np.int64) for each in pattern.nonzero())
    if not len(source):
        raise InputError("its matrix holds only zeros; check that it is the right file.")
    entries: dict[str, Any] = {name: matrix[source, target] for name, matrix in matrices.items()}
    if "A" not in entries:
        linked = entries["C"] != np.inf
        source, target, entries = source[linked], target[linked], {"C": entries["C"][linked]}
    draft = matrix_draft(range(n), source, target, entries)
    draft.default_columns = ("C" if "C" in matrices else None, "A" if "A" in matrices else None)
    _describe_nodes(draft, variables)
    return draft


def _variables(content: bytes) -> dict[str, Any]:
    stream = io.BytesIO(checked(content))
    try:
        with warnings.catch_warnings(action="ignore"):
            # Otherwise SciPy before 1.17 converts sparse matrices, before their indices have been checked.
            variables = scipy.io.loadmat(stream, spmatrix=False)
    except Exception:  # SciPy lets through whatever a damaged file makes NumPy raise
        raise InputError(DAMAGED) from None
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _matrix(name: str, value: Any) -> sparse.csr_array:
    shape = np.shape(value)
    if len(shape) != 2 or shape[0] != shape[1] or value.dtype.kind not in "biuf":
        raise InputError(f"its variable {name} is not a square matrix of real numbers; correct it.")
    limits.check_count(shape[0], limits.MAX_NODES, "nodes")
    if sparse.issparse(value):
        try:
            value.check_format(full_check=True)  # SciPy's own routines trust these indices
        except ValueError:
            raise InputError(DAMAGED) from None
        if (np.diff(value.indptr) < 0).any():
            raise InputError(DAMAGED)
    return sparse.csr_array(value.astype(np.float64))


def _describe_nodes(draft: Draft, variables: dict[str, Any]) -> None:
    n = len(draft.nodes)
    titles, coords = variables.get("titles"), variables.get("coords")
    if isinstance(titles, np.ndarray) and titles.size == n:
        draft.node_columns.cells["label"] = ["".join(map(str, np.ravel(t))).strip() for t in titles.ravel()]
    if isinstance(coords, np.ndarray) and coords.shape == (n, 2) and coords.dtype.kind in "iuf":
        points = coords.astype(np.float64)
        if _are_streets(draft, points):
            draft.positions, draft.units = points, {"C": "m"}
        else:
            draft.node_columns.cells |= {"x": points[:, 0].tolist(), "y": points[:, 1].tolist()}


def _are_streets(draft: Draft, points: Any) -> bool:
    """The file does not say that `coords` are degrees. They are if the costs are their lengths in metres."""
    if "C" not in draft.links.cells or not are_degrees(points):
        return False
    direct = np.linalg.norm(on_sphere(points[draft.source]) - on_sphere(points[draft.target]), axis=1)
    costs = draft.links.numbers("C")
    return bool(np.sum((0.7 * direct < costs) & (costs < 2 * direct)) > len(costs) / 2)
