"""Streets stored as plain arrays, so that an embedded city opens without osmnx."""

import json
from pathlib import Path

import numpy as np

from rspcore.readers.osm.streets import Streets
from rspcore.shapes import Shapes

_ARRAYS = ("nodes", "source", "target", "metres", "seconds", "two_way")
_TEXTS = ("labels", "names", "dropped", "notes")
# OpenStreetMap's own resolution. Whole numbers of it, as differences, compress to a third of the size.
_STEPS_A_DEGREE = 1e7


def save(streets: Streets, path: Path) -> None:
    coded = {name: np.unique(values, return_inverse=True) for name, values in streets.attributes.items()}
    attributes = {name: distinct.tolist() for name, (distinct, _) in coded.items()}
    texts = json.dumps(
        {name: getattr(streets, name) for name in _TEXTS} | {"attributes": attributes}, ensure_ascii=False
    )
    steps = np.rint(streets.shapes.points * _STEPS_A_DEGREE).astype(np.int64)
    np.savez_compressed(
        path,
        **{name: getattr(streets, name) for name in _ARRAYS},
        texts=np.frombuffer(texts.encode(), dtype=np.uint8),
        codes=np.array([codes for _, codes in coded.values()], dtype=np.int32),
        slower_back=streets.seconds_back - streets.seconds,
        sizes=np.diff(streets.shapes.offsets),
        steps=np.diff(steps, axis=0, prepend=0),
    )


def restore(path: Path) -> Streets:
    with np.load(path, allow_pickle=False) as stored:
        arrays = {name: stored[name] for name in _ARRAYS}
        texts = json.loads(stored["texts"].tobytes())
        arrays["seconds_back"] = arrays["seconds"] + stored["slower_back"]
        codes = stored["codes"]
        offsets = np.append(0, np.cumsum(stored["sizes"]))
        points = np.cumsum(stored["steps"], axis=0) / _STEPS_A_DEGREE
    texts["attributes"] = {
        name: np.array(values, dtype=object if isinstance(values[0], str) else np.float64)[chosen]
        for (name, values), chosen in zip(texts["attributes"].items(), codes, strict=True)
    }
    positions = np.empty((len(arrays["nodes"]), 2))
    positions[arrays["source"]], positions[arrays["target"]] = points[offsets[:-1]], points[offsets[1:] - 1]
    return Streets(**arrays, **texts, positions=positions, shapes=Shapes(offsets, points))
