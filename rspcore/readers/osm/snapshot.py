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
    texts = json.dumps({name: getattr(streets, name) for name in _TEXTS}, ensure_ascii=False)
    steps = np.rint(streets.shapes.points * _STEPS_A_DEGREE).astype(np.int64)
    np.savez_compressed(
        path,
        **{name: getattr(streets, name) for name in _ARRAYS},
        texts=np.frombuffer(texts.encode(), dtype=np.uint8),
        sizes=np.diff(streets.shapes.offsets),
        steps=np.diff(steps, axis=0, prepend=0),
    )


def restore(path: Path) -> Streets:
    with np.load(path, allow_pickle=False) as stored:
        arrays = {name: stored[name] for name in _ARRAYS}
        texts = json.loads(stored["texts"].tobytes())
        offsets = np.append(0, np.cumsum(stored["sizes"]))
        points = np.cumsum(stored["steps"], axis=0) / _STEPS_A_DEGREE
    positions = np.empty((len(arrays["nodes"]), 2))
    positions[arrays["source"]], positions[arrays["target"]] = points[offsets[:-1]], points[offsets[1:] - 1]
    return Streets(**arrays, **texts, positions=positions, shapes=Shapes(offsets, points))
