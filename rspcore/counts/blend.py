"""The best non-negative blend of flows for some counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from rspcore.arrays import Floats

#: A blend may have one coefficient for so many sites.
SITES_A_TERM = 5
_ROUNDS = 3


class Blend(NamedTuple):
    """`misfit` falls as the fit gets better, and rises with each coefficient; a difference of 2 is noise."""

    coefficients: Floats
    misfit: float


def errors(counts: Floats, predicted: Floats) -> Floats:
    """Squared errors between square roots, in which a quiet street matters too, as it does in GEH."""
    return np.asarray((np.sqrt(counts) - np.sqrt(predicted)) ** 2)


def best_blend(flows: Floats, counts: Floats, sites: int, forms: Sequence[Floats]) -> Blend:
    """`flows` has a column for each term. A form maps its own, fewer coefficients to theirs.

    Of the forms that so many sites can bear, it takes the best by Schwarz's criterion. The first is always tried.
    """
    blends = []
    for form in (form for k, form in enumerate(forms) if not k or form.shape[1] * SITES_A_TERM <= sites):
        found = _solve(flows @ form, counts)
        coefficients = form @ found
        mean_error = max(float(errors(counts, flows @ coefficients).mean()), 1e-12 * float(counts.mean()), 1e-300)
        blends.append(Blend(coefficients, sites * np.log(mean_error) + np.log(sites) * max(2, np.count_nonzero(found))))
    return min(blends, key=lambda blend: blend.misfit)


def _solve(flows: Floats, counts: Floats) -> Floats:
    """Least squares in which a count's variance grows with its prediction."""
    sizes = np.linalg.norm(flows, axis=0)
    sizes[sizes == 0] = 1.0
    scaled, weights, floor = flows / sizes, np.ones(len(counts)), 0.1 * counts.mean() or 1.0
    for _ in range(_ROUNDS):
        found = nnls(scaled * weights[:, None], counts * weights, maxiter=100 * flows.shape[1])[0]
        weights = (scaled @ found + floor) ** -0.5
    return np.asarray(found / sizes)
