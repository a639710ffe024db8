"""Where to count next: the streets whose counts would settle the most about all the others."""

import re
from dataclasses import dataclass

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.counts.counts import Counts
from rspcore.counts.fitting import FEWEST_COUNTS, check_not_too_many
from rspcore.counts.link_facts import LinkFacts
from rspcore.counts.regression import Regression, Sample, Spots, Variances
from rspcore.errors import InputError
from rspcore.places.layout import link_shapes
from rspcore.places.links import link_lengths, opposite_links
from rspcore.report import counted
from rspcore.results.quantity import Quantity
from rspcore.results.scores import Scores
from rspcore.results.tables import Columns, Table, best_first, plain_id
from rspcore.results.units import Unit
from rspcore.results.wording import percent_text, place_name

MOST_SITES = 200
# This many streets, drawn at random, stand for all and are chosen from.
_POOL = 2500
_NO_STREET = re.compile(r"connector|centroid|dummy|virtual|ferry|steps|elevator|corridor", re.I)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Proposal(Scores):
    """Links to count on. The score of each is the part that it settles of what counts can still tell."""

    counts_so_far: int

    quantity = Quantity(
        "what a count settles",
        Unit(100.0, "what is unknown", share=True, least=0.001),
        over_directions="sum",
        places=("links",),
        legend="% of what is unknown",
        leaders="Sites to count, and what each settles",
    )

    @property
    def sites(self) -> Ints:
        """Their links, best first."""
        return best_first(self.links)[: np.count_nonzero(self.links)]

    @property
    def gains(self) -> Floats:
        return self.links[self.sites]

    def travellers(self) -> str:
        return ""

    def coloured(self, links: bool) -> Mask:
        return self.values(links) > 0

    def reading(self, position: int, links: bool) -> str:
        gain = float(self.values(links)[position])
        return f"settles {self.unit.amount(gain)}" if gain else "not proposed"

    @property
    def places(self) -> Floats:
        """The middle of each site's link."""
        import shapely

        shapes = link_shapes(self.network)
        lines = [shapely.LineString(shapes[link]) for link in self.sites.tolist()]
        middles: Floats = shapely.get_coordinates(shapely.line_interpolate_point(lines, 0.5, normalized=True))
        return middles.round(6)

    def table(
        self, *, links: bool = True, top: int | None = None, extra: Columns | None = None, listed: Mask | None = None
    ) -> Table:
        """`rank,site,label`, `lon,lat` or else `source,target`, `score`, and an empty `count` to fill in."""
        network, sites = self.network, self.sites[:top].tolist()
        if network.geographic:
            where, places = ("lon", "lat"), self.places.tolist()
        else:
            where = "source", "target"
            places = [[plain_id(network.nodes[end[k]]) for end in (network.source, network.target)] for k in sites]
        rows = [
            (k + 1, f"New {k + 1}", network.link_labels[link], *places[k], float(self.links[link]), None)
            for k, link in enumerate(sites)
        ]
        return Table(("rank", "site", "label", *where, "score", "count"), rows, sites)

    def street_table(self, top: int | None = None) -> Table:
        raise InputError("Sites to count are listed by link; leave out the streets.")

    def title(self) -> str:
        return f"{counted(len(self.sites), 'site')} to count"

    def summary(self, *, links: bool = False) -> list[str]:
        besides = f", beside the {counted(self.counts_so_far, 'count')} so far," if self.counts_so_far else ""
        return [
            f"Counting at {counted(len(self.sites), 'site')}{besides} would settle about "
            f"{percent_text(round(float(self.gains.sum()), 2))} of what counts can still tell of the other links, by "
            "the model's own reckoning. At each site count the street's whole width, in both directions."
        ]

    def __repr__(self) -> str:
        first = "; ".join(place_name(self.network, link, True)[:40] for link in self.sites[:3].tolist())
        return f"<{self.summary()[0]} First: {first}.>"


def propose(facts: LinkFacts, counts: Counts | None, number: int, seed: int) -> Floats:
    """Choose in turn the link that lowers the variance over all streets most, and give each the part that it does."""
    pool = _pool(facts, seed)
    spots, variances, regression = Spots(facts, facts.sections[pool]), Variances.of(facts), None
    open_to_it = _countable(facts)[pool]
    if counts is not None and counts.used:
        check_not_too_many(counts)
        sample = Sample.of(facts, counts.cover, counts.values, counts.sites)
        tuning = len(counts.used) >= FEWEST_COUNTS and np.ptp(counts.values) > 0
        regression = Regression(sample, np.ones(len(counts.used), bool), None if tuning else variances)
        variances = regression.variances
        open_to_it &= facts.sections[pool][:, np.unique(counts.cover.indices)].sum(axis=1) == 0
    covariance = spots.covariance(spots, variances)
    if regression is not None:
        covariance -= regression.explained(spots)
    if number > open_to_it.sum():
        raise InputError(f"There are only {counted(int(open_to_it.sum()), 'link')} left to count; ask for fewer.")

    def unsettled(covariance: Floats) -> float:
        # Any first count settles the city's level, which would flatter every choice of sites alike.
        return float(np.trace(covariance) - (covariance.mean() * len(pool) if regression is None else 0.0))

    unknown = unsettled(covariance)
    left, gains = unknown, np.zeros(facts.network.n_links)
    for _ in range(number):
        own = np.diag(covariance) + variances.noise
        best = int(np.where(open_to_it, np.einsum("ij,ij->j", covariance, covariance) / own, -1).argmax())
        covariance -= np.outer(covariance[best], covariance[best] / own[best])
        open_to_it[best] = False
        now = unsettled(covariance)
        gains[pool[best]] = max((left - now) / unknown, 1e-9)
        left = min(left, now)
    return gains


def _pool(facts: LinkFacts, seed: int) -> Ints:
    """One link for each cross-section."""
    network = facts.network
    mains = facts.main[network.ranked(True)]
    back = opposite_links(network)[mains]
    mains = np.unique(np.where(back < 0, mains, np.minimum(mains, back)))
    return np.sort(np.random.default_rng(seed).permutation(mains)[:_POOL])


def _countable(facts: LinkFacts) -> Mask:
    """Where someone can stand midway between junctions: not on the shortest links, nor on what is no street."""
    lengths = link_lengths(facts.network)
    countable = (lengths >= min(25.0, float(np.median(lengths)))) & facts.network.ranked(True)
    for name in facts.attributes:
        if (values := facts.network.link_attributes[name]).dtype.kind == "O":
            countable &= ~np.isin(values, [kind for kind in set(values) if _NO_STREET.search(kind)])
    return np.asarray(countable)
