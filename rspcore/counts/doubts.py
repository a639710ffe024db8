"""Which links are unlike the counted ones, and the warnings that a model carries."""

import math
from collections.abc import Iterator

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.counts.attributes import kinds_of
from rspcore.counts.counts import Counts
from rspcore.counts.link_facts import LinkFacts
from rspcore.counts.rivals import RIVALS
from rspcore.counts.validation import DISTRICTS, Test, districts
from rspcore.places.globe import nearest_among
from rspcore.results.prediction import LEVEL, UNLIKE
from rspcore.results.tables import mid_ranks
from rspcore.results.wording import percent_text

_FEW = 30
# Links drawn at random lie halfway up the ranking on average. Counts are lopsided if they miss that by this much,
# and by so many standard errors.
_LOPSIDED, _STANDARD_ERRORS = 0.08, 2.2
# A stray count on a quiet link does not vouch for all of them.
_STRAYS, _MARGIN = 0.02, 1.25
_MANY_UNLIKE, _POOR_TRIPS = 0.25, 0.4


def count_places(facts: LinkFacts, counts: Counts) -> Floats:
    return np.asarray(counts.cover @ facts.places / counts.cover.sum(axis=1)[:, None])


def unlike_counted(facts: LinkFacts, counts: Counts, classes: str | None) -> Ints:
    """For each link, the position in `UNLIKE` of the first way in which it is unlike the counted links."""
    seen, places, district = counts.cover.indices, count_places(facts, counts), districts(counts)
    least, most = np.quantile(facts.flow[seen], [_STRAYS, 1 - _STRAYS / 10])
    tested = max(nearest_among(places[district == k], places[district != k])[0].max() for k in range(DISTRICTS))
    kind = np.zeros(len(facts.flow)) if classes is None else kinds_of(facts.network.link_attributes[classes])
    ways = {
        "class": ~np.isin(kind, kind[seen]),
        "quieter": facts.flow < least / _MARGIN,
        "busier": facts.flow > most * _MARGIN,
        "far": nearest_among(facts.places, places)[0] > tested,
    }
    codes = np.select(list(ways.values()), [list(UNLIKE).index(way) for way in ways])
    codes[seen] = 0
    return np.asarray(codes, np.int64)


def lopsided(facts: LinkFacts, counts: Counts) -> Iterator[str]:
    """Whether the counted links are busier or quieter than the others, going by modelled trips and not by counts."""
    listed = facts.network.ranked(True)
    height = np.zeros(len(listed))
    height[listed] = 1 - (mid_ranks(facts.flow[listed]) - 0.5) / listed.sum()
    of_count = counts.cover @ height / counts.cover.sum(axis=1)
    of_site = np.bincount(counts.sites, of_count) / np.bincount(counts.sites)
    if abs(off := of_site.mean() - 0.5) > max(_LOPSIDED, _STANDARD_ERRORS / math.sqrt(12 * len(of_site))):
        counted, others, wrong = ("busy", "quiet", "high") if off > 0 else ("quiet", "busy", "low")
        yield (
            f"The counts are mostly of {counted} links, so {others} ones may be put far too {wrong}, and their "
            "intervals may not hold."
        )


def warnings(facts: LinkFacts, counts: Counts, codes: Ints, at_random: Test, by_district: Test) -> Iterator[str]:
    """Reasons for doubt that the held-out figures alone do not show."""
    yield from lopsided(facts, counts)
    if (unlike := float(np.mean(codes[facts.network.ranked(True)] > 0))) >= _MANY_UNLIKE:
        yield f"{percent_text(round(unlike, 2))} of the links are unlike any that was counted; no test reached them."
    if counts.busier_left_out():
        yield "The counts that could not be placed are busier than those that were used."
    ours = at_random["model"]
    better = [
        RIVALS[name]
        for name in at_random.rivals.keys() - {"model", "mean"}
        if at_random[name].r2 >= max(ours.r2, 0) + 0.02 and at_random[name].spearman >= ours.spearman
    ]
    if better:
        yield f"It predicts these counts less well than {' or '.join(sorted(better))}."
    if by_district["model"].r2 <= 0 < ours.r2:
        yield "In a district without counts it does no better than the mean."
    if (held := at_random.coverage)[2] < LEVEL - 0.05:
        yield f"Its {percent_text(LEVEL)} intervals held only {percent_text(round(held[0], 2))} of unseen counts."
    if (trips := at_random["trips"].spearman) < _POOR_TRIPS:
        yield f"A plan's effect rests on the modelled trips, which alone agree poorly (Spearman {trips:.2f})."
    if (sites := counts.sites.max() + 1) < _FEW:
        yield f"With only {sites} sites, the figures and the intervals are themselves rough."
