"""A Gaussian process on the logarithm of traffic. docs/counts.md has the model and its evidence."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from rspcore.arrays import Floats, Ints, Mask
from rspcore.counts.link_facts import LinkFacts
from rspcore.results.prediction import LEVEL

# Starting variances: of the city's level, and of what differs from one count to the next on the same spot.
_LEVEL_VARIANCE, _NOISE = 4.0, 0.05
# The standard deviations of the logarithm of each variance from its start, and of all together.
_APART, _TOGETHER = 1.3, 0.7
# The variances are few, and this many counts tell them well enough.
_MOST_TUNED = 400
# A count of 0 has no logarithm, so every count gains this part of the median.
_LIFT = 0.05
# Traffic varies about this much between days, which single counts, or rows that repeat one figure, cannot show.
_DAY_TO_DAY = 0.08
# The pairs of links whose likeness is held at once.
_BLOCK = 200_000


class Spots:
    """Places at which traffic is counted or wanted: the rows of a sparse `cover` of spots by links.

    A spot's logarithm is taken for the mean of its links', weighted by what each is expected to carry.
    """

    def __init__(self, facts: LinkFacts, cover: Any) -> None:
        self.facts, self._links = facts, np.unique(cover.indices)
        cover = cover[:, self._links]
        expected = cover @ sp.diags_array(facts.expected[self._links])
        self._mean = sp.csr_array(sp.diags_array(1 / expected.sum(axis=1)) @ expected)
        self.columns: Floats = self._mean @ facts.columns[self._links]
        self.log_expected: Floats = np.log(expected.sum(axis=1))
        #: How many streets' worth of links it covers.
        self.streets: Floats = cover @ facts.share[self._links]
        # How many links lead out of a junction depends on how it was drawn, so each is taken for a usual one.
        if (junctions := cover.data[cover.indptr[:-1]] < 1).any():
            size = np.log(self.streets[junctions])
            self.log_expected[junctions] -= size - size.mean()

    def __len__(self) -> int:
        return len(self.columns)

    def likeness(self, other: "Spots") -> Floats:
        """For each of the facts' kinds of likeness, an array of our spots by the other's."""
        found = np.empty((len(self.facts.likenesses), len(self), len(other)))
        for rows, mean, links in self._blocks(other):
            for k, each in enumerate(self.facts.alike(other._links, links)):
                found[k, rows] = mean @ (other._mean @ each).T
        return found

    def covariance(self, other: "Spots", variances: "Variances") -> Floats:
        """As `Variances.between` gives it, without holding each likeness."""
        found = _LEVEL_VARIANCE + (self.columns * variances.columns) @ other.columns.T
        for rows, mean, links in self._blocks(other):
            alike = zip(variances.likenesses, self.facts.alike(other._links, links), strict=True)
            found[rows] += mean @ (other._mean @ sum(variance * each for variance, each in alike)).T
        return np.asarray(found)

    def _blocks(self, other: "Spots") -> list[tuple[slice, Any, Ints]]:
        step, blocks = max(1, _BLOCK * len(self) // (len(self._links) * len(other._links))), []
        for start in range(0, len(self), step):
            mean = self._mean[start : start + step]
            ours = np.unique(mean.indices)
            blocks.append((slice(start, start + step), mean[:, ours], self._links[ours]))
        return blocks


class Guess(NamedTuple):
    """What would be counted, and an interval that holds `LEVEL` of counts."""

    value: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Sample:
    """Counted spots with their `likeness` to one another."""

    spots: Spots
    likeness: Floats
    values: Floats
    sites: Ints

    @classmethod
    def of(cls, facts: LinkFacts, cover: Any, values: Floats, sites: Ints) -> "Sample":
        spots = Spots(facts, cover)
        return cls(spots, spots.likeness(spots), values, sites)

    def covariance(self, variances: "Variances") -> Floats:
        return variances.between(self.spots.columns, self.likeness)


class Variances(NamedTuple):
    """Of each column's coefficient, of each kind of likeness, and of noise."""

    columns: Floats
    likenesses: Floats
    noise: float

    @classmethod
    def of(cls, facts: LinkFacts, factors: Floats | float = 1.0) -> "Variances":
        """The starting values, times a factor for each of the facts' groups of columns and likenesses, and noise."""
        each = np.array([*(term.variance for term in (*facts.groups, *facts.likenesses)), _NOISE]) * factors
        return cls(each[facts.group_of_column], each[len(facts.groups) : -1], float(each[-1]))

    def without_likeness(self, facts: LinkFacts, part: str) -> "Variances":
        """What that part explained becomes noise."""
        lost = np.array([term.part == part for term in facts.likenesses])
        return Variances(self.columns, self.likenesses * ~lost, self.noise + float(self.likenesses @ lost))

    def between(self, columns: Floats, likeness: Floats) -> Floats:
        """The covariance of spots with these columns and this likeness, without noise."""
        linear = (columns * self.columns) @ columns.T
        return np.asarray(_LEVEL_VARIANCE + linear + np.tensordot(self.likenesses, likeness, 1))


class Regression:
    """What the counts in `rows`, and no others, say of every spot. Without `variances` it tunes its own."""

    def __init__(self, sample: Sample, rows: Mask, variances: Variances | None = None) -> None:
        self.sample, self._rows = sample, np.flatnonzero(rows)
        values = sample.values[rows]
        self._lift = _LIFT * float(np.median(values[values > 0])) if values.any() else 1.0
        excess = np.log(values + self._lift) - sample.spots.log_expected[rows]
        self._level = float(excess.mean())
        self._excess = excess - self._level
        self.variances = variances or self._tuned()
        self._covariance = sample.covariance(self.variances)
        self._precision = _inverse(self._covariance[np.ix_(rows, rows)], self.variances.noise)[0]
        self._weights = self._precision @ self._excess

    def on_sample(self, rows: Mask) -> Guess:
        spots, own = self.sample.spots, np.diag(self._covariance)[rows]
        return self._guess(spots.log_expected[rows], spots.streets[rows], self._covariance[rows][:, self._rows], own)

    def on_links(self, links: Ints) -> Guess:
        facts, variances = self.sample.spots.facts, self.variances
        spots = Spots(facts, sp.eye_array(len(facts.share), format="csr")[links])
        own = _LEVEL_VARIANCE + spots.columns**2 @ variances.columns + variances.likenesses.sum()
        shared = spots.covariance(self.sample.spots, variances)[:, self._rows]
        return self._guess(spots.log_expected, spots.streets, shared, own)

    def explained(self, spots: Spots) -> Floats:
        """The part of the covariance among some spots that the counts have settled."""
        shared = spots.covariance(self.sample.spots, self.variances)[:, self._rows]
        return np.asarray(shared @ self._precision @ shared.T)

    def from_others(self, groups: Ints) -> tuple[Floats, Floats, Floats]:
        """Each count as those of the other groups predict it with these variances, and the error of its logarithm
        with the variance that was foreseen for that."""
        variance = 1 / np.diag(self._precision)
        miss = self._weights * variance
        for group in np.flatnonzero(np.bincount(groups) > 1).tolist():
            rows = np.flatnonzero(groups == group)
            block = np.linalg.inv(self._precision[np.ix_(rows, rows)])
            miss[rows], variance[rows] = block @ self._weights[rows], np.diag(block)
        lifted = (self.sample.values[self._rows] + self._lift) * np.exp(-miss)
        return _lowered(lifted, self._lift), miss, variance

    def _guess(self, log_expected: Floats, streets: Floats, shared: Floats, own: Floats) -> Guess:
        from scipy.special import stdtrit

        middle = log_expected + self._level + shared @ self._weights
        unknown = np.maximum(own - np.einsum("ij,ij->i", shared @ self._precision, shared), 0.0)
        scale, widening, freedom = self._calibration
        deviation = widening * np.sqrt(unknown + self.variances.noise)
        reach = stdtrit(freedom, (1 + LEVEL) / 2) * np.maximum(deviation, _DAY_TO_DAY)
        lift = self._lift * np.minimum(streets, 1.0)
        value = scale * _lowered(np.exp(middle), lift)
        low, high = (np.maximum(np.exp(middle + step * reach) - lift, 0.0) for step in (-1, 1))
        return Guess(value, np.minimum(low, value), np.maximum(high, value))

    @cached_property
    def _calibration(self) -> tuple[float, float, int]:
        """From each site as the others predict it: the factor by which the predictions add up to the counts, the one
        by which their errors are as large as foreseen, and the degrees of freedom that this has."""
        sites = self.sample.sites[self._rows]
        predicted, miss, variance = self.from_others(sites)
        scale = float(self.sample.values[self._rows].sum() / predicted.sum())
        return scale, float(np.sqrt(np.mean(miss**2 / variance))), max(2, len(np.unique(sites)) // 2)

    def _tuned(self) -> Variances:
        """The variances under which the counts are likeliest, held near their starting values."""
        from scipy.optimize import minimize

        sample, facts = self.sample, self.sample.spots.facts
        dealt = np.random.default_rng(0).permutation(sample.sites.max() + 1)[sample.sites[self._rows]]
        few = np.sort(np.argsort(dealt, kind="stable")[:_MOST_TUNED])
        rows, excess = self._rows[few], self._excess[few]
        columns, likeness = sample.spots.columns[rows], np.ascontiguousarray(sample.likeness[:, rows[:, None], rows])
        size = len(facts.groups) + len(facts.likenesses) + 1
        prior = np.linalg.inv(_APART**2 * np.eye(size) + _TOGETHER**2)

        def misfit(logs: Floats) -> tuple[float, Floats]:
            variances = Variances.of(facts, np.exp(logs))
            precision, log_determinant = _inverse(variances.between(columns, likeness), variances.noise)
            weights = precision @ excess
            pull = precision - np.outer(weights, weights)
            by_column = variances.columns * np.einsum("ij,ij->j", pull @ columns, columns)
            slopes = [
                np.bincount(facts.group_of_column, by_column, len(facts.groups)),
                variances.likenesses * np.tensordot(likeness, pull, 2),
                np.array([variances.noise * np.trace(pull)]),
            ]
            return float(excess @ weights + log_determinant + logs @ prior @ logs) / 2, np.hstack(
                slopes
            ) / 2 + prior @ logs

        found = minimize(misfit, np.zeros(size), jac=True, method="L-BFGS-B", bounds=[(-6, 4)] * size, tol=1e-3)
        return Variances.of(facts, np.exp(found.x))


def _lowered(lifted: Floats, lift: Floats | float) -> Floats:
    """No street is certain to be empty, and the quietest keep their order."""
    return np.maximum(lifted - lift, 0.1 * lifted)


def _inverse(covariance: Floats, noise: float) -> tuple[Floats, float]:
    """Of the covariance with noise added, which it overwrites; and the logarithm of its determinant."""
    from scipy.linalg import cholesky, lapack

    covariance[np.diag_indices(len(covariance))] += noise
    factor = cholesky(covariance.T, lower=True, overwrite_a=True, check_finite=False)
    log_determinant = 2 * float(np.log(np.diag(factor)).sum())
    half = lapack.dpotri(factor, lower=True, overwrite_c=True)[0]
    return half + np.tril(half, -1).T, log_determinant
