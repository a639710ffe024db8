"""Turn restrictions: what a relation forbids to cars or cyclists, and which links in a row that is."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from rspcore.arrays import Ints
from rspcore.network import Network
from rspcore.readers.assembly.reshape import noting
from rspcore.readers.options import Options
from rspcore.readers.osm.tags import Tags
from rspcore.readers.steps import replaceable

Route = tuple[int, ...]

_TRAVELLERS = {
    "drive": ("cars", ("motorcar", "motor_vehicle", "vehicle")),
    "bike": ("cyclists", ("bicycle", "vehicle")),
}
#: The ways of a real restriction lie in a row. Where they form a mesh, the search gives up.
_MOST_STEPS = 2000
_TIMES = ("day_on", "day_off", "hour_on", "hour_off", "time")

_OUTSIDE = "with a member outside the network"
_NO_JUNCTION = "at a node that is no junction of this network"
_ONE_WAY = "against a one-way street"
_NO_ROUTE = "via ways that cannot be travelled in a row"
_MALFORMED = "incomplete or ambiguous"


class Member(NamedTuple):
    #: "n", "w" or "r".
    kind: str
    ref: int
    role: str


@dataclass(frozen=True)
class Restriction:
    """From the ways `starts`, at node `via` or by `via_ways`, one may not take the ways `ends`, or `only` those."""

    starts: tuple[int, ...]
    via: int
    via_ways: frozenset[int]
    ends: tuple[int, ...]
    only: bool
    #: Why it cannot be applied on any network, or "".
    flaw: str

    @classmethod
    @replaceable
    def of(cls, members: Sequence[Member], tags: Tags, options: Options) -> "Restriction":
        starts, via_ways, ends = (
            tuple(each.ref for each in members if (each.kind, each.role) == ("w", role))
            for role in ("from", "via", "to")
        )
        who, vehicles = _TRAVELLERS[options.network]
        keys = (*(f"restriction:{each}" for each in vehicles), "restriction")
        vias = [each for each in members if each.role == "via"]
        kinds = "".join(each.kind for each in vias)
        rule = next((tags[key] for key in keys if key in tags), "")
        exempt = {each.strip() for each in tags.get("except", "").replace(",", ";").split(";")}
        timed = not rule and any(f"{key}:conditional" in tags for key in keys)
        for_others = not (rule or timed) and any(key.startswith("restriction:") for key in tags)
        flaws = {
            f"not for {who}": for_others or exempt.intersection(vehicles) or tags["type"] not in keys,
            "conditional": timed or rule.endswith("_on_red") or any(key in tags for key in _TIMES),
            "no ban": rule in ("give_way", "stop"),
            _MALFORMED: not (starts and ends and (kinds == "n" or via_ways) and rule.startswith(("no_", "only_"))),
        }
        flaw = next((why for why, found in flaws.items() if found), "")
        return cls(starts, vias[0].ref if vias else 0, frozenset(via_ways), ends, rule.startswith("only_"), flaw)


@dataclass(frozen=True)
class Turns:
    """The restrictions of a source. Street k is made of the ways `way[offsets[k]:offsets[k + 1]]`."""

    restrictions: Sequence[Restriction]
    way: Ints
    offsets: Ints


def with_banned_turns(network: Network, turns: Turns, street: Ints, backwards: Ints) -> Network:
    """Link k of the directed network is `street[k]`, run backwards where `backwards[k]` is 1."""
    if not turns.restrictions:
        return noting(network, *_notes(0, Counter()))
    junctions = _Junctions(network, turns, street, backwards)
    skipped: Counter[str] = Counter()
    banned: set[Route] = set()
    allowed: defaultdict[Route, set[int]] = defaultdict(set)
    for restriction in turns.restrictions:
        found = junctions.routes_of(restriction)
        if isinstance(found, str):
            skipped[found] += 1
        elif restriction.only:
            # Two signs for one approach, "only left" and "only straight on", mean either.
            for route in found:
                for end in range(1, len(route)):
                    allowed[route[:end]].add(route[end])
        else:
            banned.update(found)
    for behind, exits in allowed.items():
        banned.update((*behind, link) for link in junctions.after(behind[-1]) if link not in exits)
    network = network.replace(
        banned_turns=sorted(route for route in banned if len(route) == 2),
        banned_routes=sorted(route for route in banned if len(route) > 2),
    )
    return noting(network, *_notes(len(turns.restrictions), skipped))


class _Junctions:
    def __init__(self, network: Network, turns: Turns, street: Ints, backwards: Ints) -> None:
        self.index, self.heads, self.street = network.index, network.target.tolist(), street.tolist()
        way, offsets = turns.way.tolist(), turns.offsets.tolist()
        #: The ways along each link, and the links along each way.
        self.ways = [
            way[offsets[k] : offsets[k + 1]][:: -1 if back else 1]
            for k, back in zip(self.street, backwards.tolist(), strict=True)
        ]
        self.links: defaultdict[int, list[int]] = defaultdict(list)
        self.leaving: defaultdict[int, list[int]] = defaultdict(list)
        self.arriving: defaultdict[int, list[int]] = defaultdict(list)
        for link, (tail, head) in enumerate(zip(network.source.tolist(), self.heads, strict=True)):
            self.leaving[tail].append(link)
            self.arriving[head].append(link)
            for each in set(self.ways[link]):
                self.links[each].append(link)

    def after(self, link: int) -> list[int]:
        return self.leaving[self.heads[link]]

    def routes_of(self, restriction: Restriction) -> list[Route] | str:
        """The links in a row that a restriction names, or why it names none."""
        starts, ends = ({way for way in ways if way in self.links} for ways in (restriction.starts, restriction.ends))
        if restriction.starts and restriction.ends and not (starts and ends):
            return _OUTSIDE
        if restriction.flaw:
            return restriction.flaw
        if restriction.via_ways:
            return self._along_ways(starts, restriction.via_ways, ends)
        return self._at_node(starts, restriction.via, ends)

    def _at_node(self, starts: set[int], node: int, ends: set[int]) -> list[Route] | str:
        if (via := self.index.get(node)) is None:
            return _NO_JUNCTION
        ways_in = {link: self.ways[link][-1] for link in self.arriving[via]}
        ways_out = {link: self.ways[link][0] for link in self.leaving[via]}
        into = [link for link, way in ways_in.items() if way in starts]
        out = [link for link, way in ways_out.items() if way in ends]
        if not (into and out):
            meeting = {*ways_in.values(), *ways_out.values()}
            return _ONE_WAY if starts & meeting and ends & meeting else _OUTSIDE
        # A way that runs through the node, where it should end there, does not say which side is meant.
        if len({ways_in[link] for link in into}) < len(into) or len({ways_out[link] for link in out}) < len(out):
            return _MALFORMED
        return [(a, b) for a in into for b in out]

    def _along_ways(self, starts: set[int], vias: frozenset[int], ends: set[int]) -> list[Route] | str:
        """A link may hold several of the ways, and a way several links."""
        if not all(way in self.links for way in vias):
            return _OUTSIDE
        found: defaultdict[tuple[int, int], list[Route]] = defaultdict(list)
        waiting: list[tuple[int, Route]] = [(start, (link,)) for start in starts for link in self.links[start]]
        for _ in range(_MOST_STEPS):
            if not waiting:
                break
            start, route = waiting.pop()
            first = self.ways[route[0]]
            ways = first[len(first) - first[::-1].index(start) :] + [w for k in route[1:] for w in self.ways[k]]
            passed = list(takewhile(vias.__contains__, ways))
            if len(passed) == len(ways):
                gone = {self.street[link] for link in route}
                waiting += [(start, (*route, k)) for k in self.after(route[-1]) if self.street[k] not in gone]
            elif set(passed) == vias and ways[len(passed)] in ends:
                found[start, ways[len(passed)]].append(route)
        if waiting or any(len(routes) > 1 for routes in found.values()):
            return _MALFORMED
        if not found:
            return _NO_ROUTE
        return [route for (route,) in found.values() if len(route) > 1] or _NO_JUNCTION


def _notes(read: int, skipped: Counter[str]) -> list[str]:
    applied = read - skipped.total()
    notes = [f"Turn restrictions: {read:,} read, {applied:,} applied."]
    if applied:
        notes[0] += " They hold only for travellers who mind turns, as drivers and cyclists do."
    if skipped:
        reasons = "; ".join(f"{count:,} {why}" for why, count in sorted(skipped.items()))
        notes.append(f"Turn restrictions not applied: {skipped.total():,} ({reasons}).")
    return notes
