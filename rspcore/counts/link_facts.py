"""All that is known of each link before anything is counted, and how alike that makes two links."""

import math
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from typing import Any, NamedTuple, Self

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.counts.candidate_trips import scale_of
from rspcore.network import Network
from rspcore.places.cross_sections import cross_sections
from rspcore.places.layout import in_metres, layout
from rspcore.places.links import street_lengths, two_way_streets
from rspcore.places.streets import streets_of
from rspcore.places.strokes import strokes

#: The parts of an estimate.
TRIPS, LAYOUT, ATTRIBUTES, NEARBY, STREET = "trips", "layout", "attributes", "nearby", "street"
#: What a report calls each.
PARTS = {
    TRIPS: "modelled trips",
    LAYOUT: "how dense and how straight the streets are",
    ATTRIBUTES: "the links' attributes",
    NEARBY: "counts nearby",
    STREET: "counts on the same street",
}

# Until counts say otherwise, traffic grows with this power of the modelled flow.
_POWER = 0.25
# A flow gains this part of its median before its logarithm is taken.
_FLOOR = 0.05
_DENSITY_METRES, _DENSITY_POINTS = (500.0, 2000.0), 20_000
# No column lies more standard deviations from its mean, and links this far apart in all columns are hardly alike.
_FARTHEST_SCORE, _OTHER_KIND = 3.5, 4.0
# The metres along a street and across it over which its surroundings stay the same.
_ALONG, _ACROSS = 1500.0, 250.0


class Term(NamedTuple):
    """A group of columns or a kind of likeness: the part that it belongs to, if any, and its starting variance."""

    part: str
    variance: float


class LinkFacts:
    """`flows` are modelled flows by link, of which the first is the main one. `attributes` are ready columns.

    A link carries its `share` of its street's cross-section, which has the main `flow`, and it is `expected` to
    carry a multiple of that number. `places` are in metres.
    """

    #: In the order of `alike`.
    likenesses = (
        *(Term(NEARBY, variance) for variance in (0.15, 0.08, 0.15, 0.15)),
        *(Term(STREET, 0.25), Term("", 0.15), Term("", 0.1)),
    )

    def __init__(self, network: Network, flows: Sequence[Floats], attributes: Mapping[str, Floats]) -> None:
        self.network, self.attributes = network, tuple(attributes)
        self.sections = section = cross_sections(network)
        tails, heads = _ends(network)
        self.places: Floats = (tails + heads) / 2
        lifted = [each + (_FLOOR * np.median(each[each > 0]) if each.any() else 1.0) for each in flows]
        self.share: Floats = np.sqrt(lifted[0]) / (section @ np.sqrt(lifted[0]))
        self.flow: Floats = section @ lifted[0]
        self.expected: Floats = self.share * (self.flow / np.median(self.flow)) ** _POWER

        stroke, line = strokes(network), two_way_streets(network).of_link
        straight_on = np.bincount(stroke, street_lengths(network))[stroke].astype(np.float64)
        #: For each link, the link of its cross-section that goes straight on the farthest.
        self.main: Ints = _greatest(section, straight_on)
        self._stroke, self._line = stroke[self.main], line[self.main]
        self._heading: Floats = np.arctan2(*(heads - tails)[self.main].T[::-1])
        self._named: Ints | None = None
        if any(network.link_labels):
            named = streets_of(network).of_link[self.main]
            self._named = np.where(named < 0, -1 - self._stroke, named)

        divided = section @ (1 / np.bincount(line)[line]) > 1.5
        length = np.log(straight_on[self.main] + (np.median(street_lengths(network)) or 1.0) / 3)
        groups = [
            (Term(TRIPS, 0.02), _scores(np.log(section @ np.column_stack(lifted)))),
            (Term(LAYOUT, 0.02), _scores(np.log(_density(network, self.places)))),
            (Term(LAYOUT, 0.04), np.column_stack([_scores(length), divided - divided.mean()])),
            (Term(NEARBY, 0.05), _scores(self.places)),
            *((Term(ATTRIBUTES, 0.1), columns) for columns in attributes.values()),
        ]
        self.groups = [term for term, _ in groups]
        self.columns: Floats = np.hstack([columns for _, columns in groups])
        self.group_of_column: Ints = np.repeat(np.arange(len(groups)), [columns.shape[1] for _, columns in groups])

    @property
    def parts(self) -> list[str]:
        return [part for part in dict.fromkeys(term.part for term in (*self.groups, *self.likenesses)) if part]

    def without_columns(self, part: str) -> Self:
        kept = np.array([term.part != part for term in self.groups])[self.group_of_column]
        fewer = copy(self)
        fewer.columns, fewer.expected = self.columns * kept, self.share if part == TRIPS else self.expected
        return fewer

    def alike(self, these: Ints, those: Ints) -> Iterator[Floats]:
        """For each kind of likeness, an array of these links by those, from 0 to 1."""
        from scipy.spatial.distance import cdist

        metres = cdist(self.places[these], self.places[those])
        district = np.exp(metres / -4000)
        same_kind = np.exp(cdist(self.columns[these], self.columns[those]) / -_OTHER_KIND)
        yield (near := district * district) * near
        yield district
        yield near * same_kind
        yield self._in_line(these, those)
        street = (self._stroke[these, None] == self._stroke[those]).astype(np.float64)
        if self._named is not None:
            street = (street + (self._named[these, None] == self._named[those])) / 2
        street[street > 0] *= np.exp(metres[street > 0] / -3000)
        yield street
        yield same_kind
        yield (self._line[these, None] == self._line[those]).astype(np.float64)

    def _in_line(self, these: Ints, those: Ints) -> Floats:
        """Each link's neighbourhood is an ellipse along it. Paciorek and Schervish (2006) make a covariance of two."""
        turned = [np.exp(2j * self._heading[each]).astype(np.complex64) for each in (these, those)]
        stretch = (turned[0][:, None] + turned[1]) * np.float32((_ALONG**2 - _ACROSS**2) / (_ALONG**2 + _ACROSS**2) / 2)
        at = [(self.places[each] @ (1, 1j)) / math.sqrt((_ALONG**2 + _ACROSS**2) / 2) for each in (these, those)]
        apart = (at[0][:, None] - at[1]).astype(np.complex64)
        area = 1 - np.abs(stretch) ** 2
        squared = np.maximum(np.abs(apart) ** 2 - (stretch.conj() * apart * apart).real, 0) / area
        least = 2 * _ALONG * _ACROSS / (_ALONG**2 + _ACROSS**2)
        return np.asarray(np.exp(-np.sqrt(squared)) * least / np.sqrt(area), np.float64)


def _ends(network: Network) -> tuple[Floats, Floats]:
    """In metres. A layout is scaled so that its links are as long as the network's."""
    nodes = layout(network)
    if network.geographic:
        nodes = in_metres(nodes, np.median(nodes, axis=0))
    else:
        drawn = np.median(np.hypot(*(nodes[network.source] - nodes[network.target]).T)) or 1.0
        nodes = nodes * (np.median(network.cost) * scale_of(network) or 80.0) / drawn
    return nodes[network.source], nodes[network.target]


def _density(network: Network, places: Floats) -> Floats:
    """The length of street round each link, from points that are spread evenly along them all."""
    from scipy.spatial import KDTree

    along = np.cumsum(street_lengths(network) + 1e-9)
    count = min(_DENSITY_POINTS, 4 * len(along))
    points = KDTree(places[np.searchsorted(along, np.linspace(0, along[-1], count, endpoint=False))])
    near = [points.query_ball_point(places, metres, return_length=True) for metres in _DENSITY_METRES]
    return np.asarray(1.0 + np.column_stack(near))


def _scores(columns: Floats) -> Floats:
    spread = columns.std(axis=0)
    scores = (columns - columns.mean(axis=0)) / np.where(spread > 1e-9, spread, 1.0)
    return np.asarray(np.clip(scores, -_FARTHEST_SCORE, _FARTHEST_SCORE))


def _greatest(section: Any, values: Floats) -> Ints:
    row = np.repeat(np.arange(section.shape[0]), np.diff(section.indptr))
    order = np.lexsort((section.indices, -values[section.indices], row))
    return np.asarray(section.indices[order][section.indptr[:-1]], np.int64)
