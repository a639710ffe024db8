"""The best non-negative blend of flows for some counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats

#: A blend may have one coefficient for so many sites.
SITES_A_TERM = 5
_ROUNDS = 3
# The constant and errands are both a background, and few counts cannot tell them apart. Their two means are
# expected to differ by this part of the mean count, which draws them together unless the counts insist.
_BACKGROUNDS_DIFFER = 0.1


class Blend(NamedTuple):
    """`misfit` falls as the fit gets better, and rises with each coefficient; a difference of 2 is noise."""

    coefficients: Floats
    misfit: float


def errors(counts: Floats, predicted: Floats) -> Floats:
    """Squared errors between square roots, in which a quiet street matters too, as it does in GEH."""
    return np.asarray((np.sqrt(counts) - np.sqrt(predicted)) ** 2)


def best_blend(flows: Floats, counts: Floats, sites: int, forms: Sequence[Floats]) -> Blend:
    """`flows` has a column for each term, the constant and errands first.

    A form maps its own, fewer coefficients to theirs. Of the forms that so many sites can bear, this takes the best
    by Schwarz's criterion. The first is always tried.
    """
    blends = []
    for form in (form for k, form in enumerate(forms) if not k or form.shape[1] * SITES_A_TERM <= sites):
        found = solve(flows @ form, counts, backgrounds=True)
        coefficients = form @ found
        mean_error = max(float(errors(counts, flows @ coefficients).mean()), 1e-12 * float(counts.mean()), 1e-300)
        terms = max(1, np.count_nonzero(found[2:]))
        blends.append(Blend(coefficients, sites * np.log(mean_error) + np.log(sites) * terms))
    return min(blends, key=lambda blend: blend.misfit)


def solve(flows: Floats, counts: Floats, *, backgrounds: bool = False) -> Floats:
    """Least squares in which a count's variance grows with its prediction."""
    from scipy.optimize import nnls  # a third of a second to import, which a start-up need not pay

    sizes, mean = flows.mean(axis=0), counts.mean() or 1.0
    backgrounds = backgrounds and sizes[1] > 0
    sizes[sizes == 0] = 1.0
    scaled, weights, pull = flows / sizes, np.ones(len(counts)), np.zeros(flows.shape[1])
    for _ in range(_ROUNDS):
        rows, goals = np.vstack([scaled * weights[:, None], pull]), np.append(counts * weights, 0.0)
        found = nnls(rows, goals, maxiter=100 * flows.shape[1])[0]
        weights = (scaled @ found + mean / 2) ** -0.5
        noise = np.sqrt(np.mean((weights * (counts - scaled @ found)) ** 2))
        pull[:2] = np.array([1, -1]) * backgrounds * noise / (_BACKGROUNDS_DIFFER * mean)
    return np.asarray(found / sizes)
