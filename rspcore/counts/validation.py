"""Splitting counts so that a model is judged on those that it has not seen, and the figures of that judgement."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.counts.counts import Counts
from rspcore.results.tables import mid_ranks

FOLDS, DISTRICTS = 10, 4
_RESAMPLES = 200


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
        return cls(*map(float, _figures(counts[None], predicted[None])[:, 0]))


class Judged(NamedTuple):
    """An agreement, and the 90 % interval of each of its figures over resamples of the sites."""

    found: Agreement
    low: Agreement
    high: Agreement


@dataclass(frozen=True, eq=False)
class Test:
    """One way of holding counts out: how the "model" and each rival did, and what share of the counts lay in the
    model's intervals, with the 90 % interval of that share. Nothing that was held out had a say in either."""

    rivals: Mapping[str, Judged]
    coverage: tuple[float, float, float]

    @classmethod
    def of(cls, counts: Counts, predictions: Mapping[str, Floats], low: Floats, high: Floats) -> "Test":
        values, drawn = counts.values, _resamples(counts.sites)
        rivals = {}
        for name, predicted in predictions.items():
            ends = np.quantile(_figures(values[drawn], predicted[drawn]), [0.05, 0.95], axis=1).tolist()
            rivals[name] = Judged(Agreement.of(values, predicted), *(Agreement(*end) for end in ends))
        return cls(rivals, _share(float(np.mean((low <= values) & (values <= high))), counts.sites.max() + 1))

    def __getitem__(self, name: str) -> Agreement:
        return self.rivals[name].found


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


def held_out(folds: Ints, predict: Callable[[Mask], Floats]) -> Floats:
    """Each count as predicted from the other folds, along the last axis.

    `predict` is given the rows that it may learn from, and answers for the others.
    """
    parts = [predict(folds != fold) for fold in np.unique(folds)]
    return np.concatenate(parts, axis=-1)[..., np.argsort(np.argsort(folds, kind="stable"))]


def beats(counts: Counts, predicted: Floats, rival: Floats) -> bool:
    """Whether its R² is above 0, and its squared errors are below the rival's by more than their standard error."""
    gain = np.bincount(counts.sites, (rival - counts.values) ** 2 - (predicted - counts.values) ** 2)
    return bool(gain.mean() > gain.std() / math.sqrt(len(gain))) and Agreement.of(counts.values, predicted).r2 > 0


def _figures(counts: Floats, predicted: Floats) -> Floats:
    """The fields of an Agreement, each for every row of counts."""
    error, spread = predicted - counts, counts.var(axis=1)
    fractions = [np.abs(e[c > 0]) / c[c > 0] if c.any() else [1.0] for e, c in zip(error, counts, strict=True)]
    return np.array(
        [
            list(map(spearman, counts, predicted)),
            1 - np.mean(error**2, axis=1) / np.where(spread > 0, spread, 1.0),
            np.median(np.abs(error), axis=1),
            list(map(np.median, fractions)),
            np.mean(2 * error**2 < 25 * (predicted + counts) + 1e-300, axis=1),
        ]
    )


def _resamples(sites: Ints) -> Ints:
    """Rows of as many counts as there are, from whole sites drawn with replacement."""
    random, sizes, order = np.random.default_rng(0), np.bincount(sites), np.argsort(sites, kind="stable")
    starts, rows = np.cumsum(sizes) - sizes, []
    for drawn in random.integers(len(sizes), size=(_RESAMPLES, len(sites))):
        offsets = np.repeat(starts[drawn] - np.cumsum(sizes[drawn]) + sizes[drawn], sizes[drawn])[: len(sites)]
        rows.append(order[offsets + np.arange(len(sites))])
    return np.array(rows)


def _share(found: float, sites: int) -> tuple[float, float, float]:
    """A share with Wilson's 90 % interval."""
    z2 = 1.645**2 / sites
    middle, reach = (found + z2 / 2) / (1 + z2), math.sqrt(z2 * found * (1 - found) + z2**2 / 4) / (1 + z2)
    return found, middle - reach, middle + reach
