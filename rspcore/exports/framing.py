"""The part of a network that a picture shows, so that what matters fills its frame."""

from collections.abc import Sequence

import numpy as np

from rspcore.analysis import Effect
from rspcore.arrays import Floats, Mask
from rspcore.places.layout import link_shapes
from rspcore.places.links import is_streets
from rspcore.results.maps.geometry import Drawing, flat_shapes, middles
from rspcore.results.scores import Result
from rspcore.results.via import Via

#: A link is kept in view if it has this part of the largest change, or of the largest flow past a place.
_TELLING, _FEW = 0.12, 20
#: The narrowest view, in the usual distances between nodes.
_NARROWEST = 14
#: The outskirts: this part of the nodes on each side, in a network of at least so many.
_OUTSKIRTS, _LARGE = 0.01, 500


def frame(drawing: Drawing, results: Sequence[Result], spots: Sequence[Floats]) -> None:
    """Close in on what plans change, on the trips past a place, or else on the ranked streets. `spots` stay in view."""
    network, inside = drawing.network, drawing.network.ranked(False)
    local = is_streets(network) and all(isinstance(each, Effect | Via) for each in results)
    points = np.vstack([_telling(each) for each in results]) if local else np.empty((0, 2))
    if len(points):
        margin, least = 0.08, _NARROWEST * drawing.spacing
    elif is_streets(network) and inside.sum() >= _LARGE:
        points, margin, least = np.quantile(drawing.points[inside], [_OUTSKIRTS, 1 - _OUTSKIRTS], axis=0), 0.04, 0.0
    else:
        lines = drawing.lines.take(np.flatnonzero(network.ranked(True)))
        points, margin, least = np.vstack([drawing.points[inside], lines.points]), 0.04, 0.0
    points = np.vstack([points, *spots])
    if len(points) and (size := np.ptp(points, axis=0)).max():
        middle = points.min(axis=0) + size / 2
        half = np.maximum(size, np.minimum(least, drawing.bounds[1] - drawing.bounds[0])) / 2 + margin * size.max()
        drawing.low, drawing.high = middle - half, middle + half


def widen(drawing: Drawing, aspect: float) -> None:
    """Give the frame this shape. It grows towards the network, and not into the blank beside it."""
    size, (first, last) = drawing.high - drawing.low, drawing.bounds
    wanted = np.maximum(size, [size[1] * aspect, size[0] / aspect])
    low = (drawing.low + drawing.high - wanted) / 2
    low = np.where(wanted < last - first, np.clip(low, first, last - wanted), (first + last - wanted) / 2)
    drawing.low = np.clip(low, drawing.high - wanted, drawing.low)
    drawing.high = drawing.low + wanted


def is_cropped(drawing: Drawing) -> bool:
    ranked = drawing.points[drawing.network.ranked(False)]
    return len(drawing.shows(ranked)) < len(ranked)


def _telling(result: Result) -> Floats:
    size = np.abs(np.nan_to_num(result.values(True))) * result.coloured(True)
    kept: Mask = size > max(_TELLING * size.max(initial=0.0), result.unit.least / result.unit.factor)
    for scores in result.computations:
        if changes := scores.changes:
            kept |= changes.closed | changes.added | (changes.one_way != 0) | (changes.factor != 1)
    if isinstance(scores := result.computations[-1], Via):
        kept[: len(scores.place.links)] |= scores.place.links
    lines = flat_shapes(result.network, link_shapes(result.network).take(np.flatnonzero(kept)))
    # One long link among many, such as a road out of town, need not be seen to its end.
    return middles(lines) if len(lines) > _FEW else lines.points
