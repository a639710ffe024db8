"""Splitting counts so that a model is judged on those that it has not seen, and the figures of that judgement."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.counts.matching import Counts
from rspcore.counts.model import rounded
from rspcore.places.globe import nearest_among, on_sphere
from rspcore.results.prediction import Spread
from rspcore.results.tables import mid_ranks

FOLDS, DISTRICTS = 10, 4
#: The share of counts that an interval is meant to hold.
LEVEL = 0.9


@dataclass(frozen=True)
class Agreement:
    """Predictions against counts. `spearman` is 0 where either ties them all.

    The typical error is the median, in the counts' unit and as a fraction of the count. `geh` is the share of counts
    with GEH < 5, which means something only for hourly counts.
    """

    spearman: float
    r2: float
    typical_error: float
    typical_fraction: float
    geh: float

    @classmethod
    def of(cls, counts: Floats, predicted: Floats) -> "Agreement":
        error, some = predicted - counts, counts > 0
        return cls(
            spearman=spearman(counts, predicted),
            r2=float(1 - np.mean(error**2) / counts.var()),
            typical_error=float(np.median(np.abs(error))),
            typical_fraction=float(np.median(np.abs(error[some]) / counts[some])),
            geh=float(np.mean(2 * error**2 < 25 * (predicted + counts) + 1e-300)),
        )


def spearman(a: Floats, b: Floats) -> float:
    first, second = mid_ranks(a), mid_ranks(b)
    return float(np.corrcoef(first, second)[0, 1]) if np.ptp(first) and np.ptp(second) else 0.0


def random_folds(counts: Counts, seed: int) -> Ints:
    """The fold of each count. Whole sites are dealt out in a random order."""
    return np.asarray(np.random.default_rng(seed).permutation(counts.sites.max() + 1)[counts.sites] % FOLDS)


def districts(counts: Counts) -> Ints:
    """The district of each count: the sites are halved across their longer side, and each half again."""
    size = np.bincount(counts.sites)
    places = np.column_stack([np.bincount(counts.sites, axis) / size for axis in counts.places.T])
    if counts.network.geographic:
        places[:, 0] *= math.cos(math.radians(places[0, 1]))
    parts = [np.arange(len(size))]
    while len(parts) < DISTRICTS:
        along = (part[np.argsort(places[part, places[part].std(axis=0).argmax()], kind="stable")] for part in parts)
        parts = [half for part in along for half in np.array_split(part, 2)]
    district = np.empty(len(size), np.int64)
    for k, part in enumerate(parts):
        district[part] = k
    return district[counts.sites]


def tested_distance(counts: Counts) -> float:
    """The most metres that lay between a count and those from which it was predicted, in the test by district."""
    places, district = on_sphere(counts.places), districts(counts)
    return float(max(nearest_among(places[district == k], places[district != k])[0].max() for k in range(DISTRICTS)))


def held_out(folds: Ints, predict: Callable[[Mask], Floats]) -> Floats:
    """Each count as predicted from the other folds. `predict` is given the rows that it may learn from."""
    predicted = np.empty(len(folds))
    for fold in np.unique(folds):
        predicted[folds == fold] = predict(folds != fold)[folds == fold]
    return predicted


def beats(counts: Counts, predicted: Floats, rival: Floats) -> bool:
    """Whether its R² is above 0, and its squared errors are below the rival's by more than their standard error."""
    gain = np.bincount(counts.sites, (rival - counts.values) ** 2 - (predicted - counts.values) ** 2)
    return bool(gain.mean() > gain.std() / math.sqrt(len(gain))) and Agreement.of(counts.values, predicted).r2 > 0


def spread_of(counts: Floats, predicted: Floats) -> Spread:
    """The interval that holds `LEVEL` of these errors, once they are scaled by how they grow with the prediction."""
    floor, error = rounded(0.05 * counts.mean(), 3), counts - predicted
    level = np.log(predicted + floor)
    size = np.log(np.abs(error) + 0.1 * np.abs(error).mean() + 1e-300)
    # The slope is drawn towards 0.75, between counting noise and a constant percentage, where little tells it.
    centred = level - level.mean()
    power = rounded(float(np.clip((centred @ size + 10 * 0.75) / (centred @ centred + 10), 0, 1)), 2)
    scaled = error / (predicted + floor) ** power
    tail, n = (1 - LEVEL) / 2, len(counts)
    low, high = np.quantile(scaled, [tail, 1 - tail], method="weibull")
    # The extremes of fewer than 19 errors hold less than nine in ten, so they are widened as a normal curve would be.
    widen = max(1.0, NormalDist().inv_cdf(1 - tail) / NormalDist().inv_cdf(n / (n + 1)))
    return Spread(rounded(min(low, 0.0) * widen, 3), rounded(max(high, 0.0) * widen, 3), power, floor)


def coverage(counts: Floats, predicted: Floats, folds: Ints) -> float:
    """The share of counts that lie in an interval which was drawn from the other folds' errors."""

    def inside(rows: Mask) -> Floats:
        low, high = spread_of(counts[rows], predicted[rows]).interval(predicted)
        return ((low <= counts) & (counts <= high)).astype(np.float64)

    return float(held_out(folds, inside).mean())
