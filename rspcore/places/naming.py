"""What a reader calls a place: by its name, or by what it lies between, and by ids only where no name is near."""

import heapq
import math
from collections import Counter
from collections.abc import Hashable, Iterable
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.network import Network
from rspcore.places.layout import layout
from rspcore.places.links import is_streets, link_lengths
from rspcore.places.nearby import BESIDE, NEAR, Gazetteer, gazetteer, is_new
from rspcore.places.streets import COMPASS

# In metres: how near a path must end to a street to lead to it, and how far off a street still says where a place is.
_LEADS_TO, _FAR = 60.0, 5000.0
_MOST_RECENT = 5000
_KINDS = {
    **dict.fromkeys(("footway", "path", "trail", "pedestrian", "bridleway", "sidewalk", "crosswalk"), "path"),
    **dict.fromkeys(("motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "road"), "road"),
    **dict.fromkeys(("residential", "living_street"), "street"),
    **{f"{road}_link": "slip road" for road in ("motorway", "trunk", "primary", "secondary", "tertiary")},
    **{"steps": "steps", "cycleway": "cycle path", "service": "service road", "track": "track"},
    **{"platform": "platform", "corridor": "passage", "elevator": "lift"},
}
_ALONGSIDE = {*_KINDS.values(), "link"}


class Name(NamedTuple):
    """For example "Mikonkatu" and "from Kaivokatu to Aleksanterinkatu". A `common` `what` is a word such as "path"."""

    what: str
    where: str = ""
    common: bool = False

    def __str__(self) -> str:
        """As it stands in a list."""
        if not self.common:
            return f"{self.what}, {self.where}" if self.where else self.what
        text = f"{self.what} {self.where}".strip()
        return text[0].upper() + text[1:]

    @property
    def phrase(self) -> str:
        """As it stands in a sentence."""
        if not self.common:
            return f"{self.what} {self.where}".strip()
        text = f"{self.what or 'junction'} {self.where}"
        return text if self.where[:1].isdigit() and " of " not in self.where else f"the {text}"

    @property
    def lines(self) -> tuple[str, str]:
        """As a heading and a smaller line, which may be empty."""
        if not self.common:
            first, cross, others = self.what.partition(" × ")
            return (first, f"× {others}") if cross and not self.where else (self.what, self.where)
        # "Path" alone would be a poor heading, so the first street goes with it.
        text, marks = str(self), (", at ", ", near ") if self.where.startswith("beside ") else (" and ",)
        cut = min((at for mark in marks if (at := text.find(mark)) > 0), default=len(text))
        if self.where.startswith("beside "):
            return text[len(f"{self.what} beside ") : cut], f"{self.what} beside it{text[cut:]}"
        if self.what and cut == len(text) and self.where.startswith(("off ", "near ")):
            return self.what.capitalize(), self.where
        return text[:cut], text[cut:].lstrip(", ")


_brief: WeakKeyDictionary[Network, dict[bool, tuple[str, ...]]] = WeakKeyDictionary()
# A list is made again at every step of the slider, of much the same places.
_recent: WeakKeyDictionary[Network, dict[Hashable, Name]] = WeakKeyDictionary()


def name_of(network: Network, positions: int | Iterable[int], links: bool) -> Name:
    """Of one or more links of one road, in the direction of the first; or of the first of some nodes of one road."""
    which = np.array(list(positions) if isinstance(positions, Iterable) else [positions], np.int64)
    recent = _recent.setdefault(network, {})
    key = int(which[0]), np.sort(which).tobytes() if links else None
    if (name := recent.get(key)) is None:
        if len(recent) > _MOST_RECENT:
            recent.clear()
        name = recent[key] = _links_name(network, which) if links else _node_name(network, int(which[0]))
    if links or len(which) == 1 or " × " not in name.what:
        return name
    # A junction's streets come in any order, and in a list the one that it stands for should lead.
    met = Counter(street for node in which.tolist() for street in network.labels[node].split(" × "))
    return name._replace(what=" × ".join(sorted(name.what.split(" × "), key=lambda street: -met[street])))


def _node_name(network: Network, node: int) -> Name:
    label = network.labels[node]
    if is_streets(network) and (known := gazetteer(network)).names:
        if not label or label.startswith("near "):
            if where := _whereabouts(network, known, [node]):
                return Name("", where, common=True)
        elif label in (around := known.around(known.points[node])):
            return Name(label, _near_another(around, label))
    return Name(label) if label else _by_ids(network, node, False)


def brief_names(network: Network, links: bool) -> tuple[str, ...]:
    """A name for every node or link, far sooner than by `name_of`: it does not say where on a street."""
    kept = _brief.setdefault(network, {})
    if links not in kept:
        kept[links] = tuple(_brief_names(network, links))
    return kept[links]


def _brief_names(network: Network, links: bool) -> list[str]:
    labels = network.link_labels if links else network.labels
    near = [""] * network.n_nodes
    if is_streets(network) and (known := gazetteer(network)).names:
        nearest = known.lines.nearest(known.points, NEAR)
        near = np.where(nearest < 0, "", np.array(known.names, object)[known.of_link[nearest]]).tolist()

    def unlabelled(k: int) -> Name:
        ends = [network.source[k], network.target[k]] if links else [k]
        if streets := sorted({near[end] for end in ends} - {""}):
            return Name(_kind(network, k) if links else "", f"near {' and '.join(streets)}", common=True)
        return _by_ids(network, k, links)

    def is_own(label: str) -> bool:
        return bool(label) and not (is_new(label) if links else label.startswith("near "))

    return [label if is_own(label) else str(unlabelled(k)) for k, label in enumerate(labels)]


def _by_ids(network: Network, position: int, links: bool) -> Name:
    """A bare number gets a noun. A link is called by its ends."""
    ends = [network.source[position], network.target[position]] if links else [position]
    text = (" → " if network.directed else " – ").join(network.labels[end] or str(network.nodes[end]) for end in ends)
    if links and is_new(network.link_labels[position]):
        return Name("new link", text, common=True)
    if network.labels[ends[0]] or not text[:1].isdigit():
        return Name(text)
    return Name("link" if links else "junction" if is_streets(network) else "node", text, common=True)


def _kind(network: Network, link: int) -> str:
    if is_new(network.link_labels[link]):
        return "new link"
    said = network.link_attributes
    if "junction" in said and said["junction"][link] == "roundabout":
        return "roundabout"
    return next((_KINDS.get(said[key][link], "link") for key in ("highway", "class") if key in said), "link")


def _links_name(network: Network, links: Ints) -> Name:
    first = int(links[0])
    if not is_streets(network) or not (known := gazetteer(network)).names:
        label, ends = network.link_labels[first], _by_ids(network, first, True)
        if not label or is_new(label):
            return ends
        return Name(label, "" if len(links) > 1 else ends.where or ends.what)
    start, end = _extremes(network, known.points, links)
    if len(named := links[known.of_link[links] >= 0]):
        own = known.names[known.of_link[named[0]]]
        nodes = {*network.source[links].tolist(), *network.target[links].tolist()}
        return Name(own, _along(known, own, start, end, nodes))
    longest = links[[np.argmax(link_lengths(network)[links] if len(links) > 1 else 0)]]
    kind, middle = _kind(network, int(longest[0])), known.points[[start, end]].mean(axis=0)
    if kind in _ALONGSIDE and (beside := known.lines.beside(network, longest)[0]) >= 0:
        street = known.names[known.of_link[beside]]
        where = ", ".join(filter(None, [f"beside {street}", _near_another(known.around(middle), street)]))
    else:
        where = _between(known, start, end) or _whereabouts(network, known, [start, end])
    return Name(kind, where, common=True) if where else _by_ids(network, first, True)


def _extremes(network: Network, points: Floats, links: Ints) -> tuple[int, int]:
    """The two ends of a stretch, in the direction of its first link."""
    nodes = np.append(network.source[links], network.target[links])
    one = nodes[np.argmax(np.linalg.norm(points[nodes] - points[nodes[0]], axis=1))]
    other = nodes[np.argmax(np.linalg.norm(points[nodes] - points[one], axis=1))]
    forwards = (points[other] - points[one]) @ (points[nodes[len(links)]] - points[nodes[0]]) >= 0
    return (int(one), int(other)) if forwards else (int(other), int(one))


def _along(known: Gazetteer, own: str, start: int, end: int, stretch: set[int]) -> str:
    """Where a stretch lies on its street."""
    (one, before), (other, after) = (_next_crossing(known, own, node, stretch) for node in (start, end))
    if one and other and one != other:
        return f"from {one} to {other}" if max(before, after) <= BESIDE else f"between {one} and {other}"
    ends = known.points[[start, end]]
    where = _near_another(known.around(ends.mean(axis=0)), own)
    return f"around {where[3:]}" if where.startswith("at ") and math.dist(*ends) > 2 * _LEADS_TO else where


def _next_crossing(known: Gazetteer, own: str, start: int, stretch: set[int]) -> tuple[str, float]:
    """The first street that one meets by going on from the end of a stretch, or "", and how far one has gone."""
    waiting, seen, metres, node = [(0.0, start)], set(stretch), 0.0, start
    while waiting and metres < _FAR:
        metres, node = heapq.heappop(waiting)
        arms = known.arms(node)
        if others := [name for name, _ in arms if name != own]:
            # One that crosses says more than one that ends here.
            return max(sorted(others), key=others.count), metres
        for far in {far for _, far in arms} - seen:
            seen.add(far)
            heapq.heappush(waiting, (metres + math.dist(known.points[node], known.points[far]), far))
    # The name often stops just short of the street that it leads to, at a slip road or a roundabout.
    ahead = known.around(known.points[node], _LEADS_TO)
    return next(((name, metres + more) for name, more in ahead.items() if name != own), ("", metres))


def _near_another(around: dict[str, float], own: str) -> str:
    others = (f"{'at' if metres <= BESIDE else 'near'} {name}" for name, metres in around.items() if name != own)
    return next(others, "")


def _between(known: Gazetteer, start: int, end: int) -> str:
    """The streets that an unnamed stretch leads to."""
    one, other = (known.around(known.points[node], _LEADS_TO) for node in (start, end))
    pairs = [
        (one[a] + other[b], a, b)
        for a in one
        for b in other
        if one[a] < other.get(a, math.inf) and other[b] < one.get(b, math.inf)
    ]
    if pairs:
        return "between {} and {}".format(*min(pairs)[1:])
    touched = [name for names in (one, other) for name, metres in names.items() if metres < 1]
    return f"off {touched[0]}" if touched else ""


def _whereabouts(network: Network, known: Gazetteer, nodes: list[int]) -> str:
    """For example "near High Street and Mill Lane", "1.2 km north of High Street", or ""."""
    point = known.points[nodes].mean(axis=0)
    if around := list(known.around(point)):
        return f"near {' and '.join(around[:2])}"
    found = known.lines.near(point[None], 4, _FAR)
    if (metres := found.metres[0, 0]) > _FAR:
        return ""
    lon, lat = np.radians(layout(network)[nodes[0]])
    x, y, z = found.away[0, 0]
    east, north = y * np.cos(lon) - x * np.sin(lon), z * np.cos(lat) - (x * np.cos(lon) + y * np.sin(lon)) * np.sin(lat)
    side = COMPASS[round(math.atan2(north, east) / (math.pi / 4)) % 8]
    return f"{metres / 1000:.1f} km {side} of {known.names[known.of_link[found.links[0, 0]]]}"
