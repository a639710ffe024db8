"""Counts on the streets that cars may use in Helsinki, as a user would have them."""

from functools import cache

import numpy as np
import shapely

import rspcore
from rspcore.places.layout import link_shapes
from rspcore.places.links import opposite_links, street_lengths

DRIVE = {"example": "helsinki", "network": "drive", "directed": "yes"}
#: With these fixed, a fit searches β alone.
QUICK = {"fix_turn_cost": "none", "fix_within": "inf"}
HOSTILE = "<b>Gate</b> %{x}"


@cache
def streets():
    return rspcore.load("helsinki", network="drive", directed=True)


def middle(link):
    return shapely.LineString(link_shapes(streets())[link]).interpolate(0.5, normalized=True)


@cache
def longest():
    """Streets by length, each by its first arc."""
    opposite = opposite_links(streets())
    return [k for k in np.argsort(-street_lengths(streets())).tolist() if opposite[k] < 0 or opposite[k] > k]


def two_way(skip=0):
    """Both arcs of a street that was not counted."""
    opposite = opposite_links(streets())
    link = [k for k in longest()[30:] if opposite[k] >= 0][skip]
    return link, int(opposite[link])


def table(shuffled=False):
    """Thirty good points, then one far out at sea, and the second again."""
    scores = rspcore.compute(streets(), 0.02, ends="length")
    flows = scores.both_ways()[longest()[:30]]
    values = np.rint(20 + 900 * flows / flows.max() * np.random.default_rng(1).lognormal(0, 0.15, 30))
    values = np.random.default_rng(0).permutation(values) if shuffled else values
    rows = [
        f"{f'P{k + 1}' if k else HOSTILE},{middle(link).x:.7f},{middle(link).y:.7f},{k % 3},{value:g}"
        for k, (link, value) in enumerate(zip(longest()[:30], values, strict=True))
    ]
    return "\n".join(["name,lon,lat,lanes,cars", *rows, "Sea,24.9600,60.1600,1,77", rows[1]]) + "\n"
