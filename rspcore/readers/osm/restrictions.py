"""Turn restrictions: what a relation forbids to cars, and which pairs of links that is."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rspcore.arrays import Ints
from rspcore.network import Network
from rspcore.readers.assembly.reshape import noting
from rspcore.readers.osm.tags import Tags

_CARS = ("motorcar", "motor_vehicle", "vehicle")
_KEYS = (*(f"restriction:{each}" for each in _CARS), "restriction")
_TIMES = ("day_on", "day_off", "hour_on", "hour_off", "time")

_OUTSIDE = "with a member outside the network"
_NO_JUNCTION = "at a node that is no junction of this network"
_ONE_WAY = "against a one-way street"
_MALFORMED = "incomplete or ambiguous"


class Member(NamedTuple):
    #: "n", "w" or "r".
    kind: str
    ref: int
    role: str


@dataclass(frozen=True)
class Restriction:
    """From the ways `starts`, at node `via`, drivers may not take the ways `ends`, or may take `only` those."""

    starts: tuple[int, ...]
    via: int
    ends: tuple[int, ...]
    only: bool
    #: Why it cannot be applied on any network, or "".
    flaw: str

    @classmethod
    def of(cls, members: Sequence[Member], tags: Tags) -> "Restriction":
        starts, ends = (
            tuple(each.ref for each in members if (each.kind, each.role) == ("w", role)) for role in ("from", "to")
        )
        vias = [each for each in members if each.role == "via"]
        rule = next((tags[key] for key in _KEYS if key in tags), "")
        exempt = {each.strip() for each in tags.get("except", "").replace(",", ";").split(";")}
        timed = not rule and any(f"{key}:conditional" in tags for key in _KEYS)
        for_others = not (rule or timed) and any(key.startswith("restriction:") for key in tags)
        flaws = {
            "not for cars": for_others or exempt.intersection(_CARS) or tags["type"] not in _KEYS,
            "conditional": timed or rule.endswith("_on_red") or any(key in tags for key in _TIMES),
            "via a way": any(each.kind == "w" for each in vias),
            _MALFORMED: not (
                starts and ends and [each.kind for each in vias] == ["n"] and rule.startswith(("no_", "only_"))
            ),
        }
        flaw = next((why for why, found in flaws.items() if found), "")
        return cls(starts, vias[0].ref if vias else 0, ends, rule.startswith("only_"), flaw)


@dataclass(frozen=True)
class Turns:
    """The restrictions of a source, and the ways that its streets are made of."""

    restrictions: Sequence[Restriction]
    #: For each street, the ids of its first and its last way.
    end_ways: Ints
    #: For each way, the streets that it is part of.
    streets_of: dict[int, list[int]]


def with_banned_turns(network: Network, turns: Turns, street: Ints, backwards: Ints) -> Network:
    """Link k of the directed network is `street[k]`, run backwards where `backwards[k]` is 1."""
    junctions = _Junctions(network, turns, street, backwards)
    skipped: Counter[str] = Counter()
    banned: set[tuple[int, int]] = set()
    allowed: defaultdict[int, set[int]] = defaultdict(set)
    for restriction in turns.restrictions:
        found = junctions.links_of(restriction)
        if isinstance(found, str):
            skipped[found] += 1
        elif restriction.only:
            # Two signs for one approach, "only left" and "only straight on", mean either.
            for link in found[0]:
                allowed[link].update(found[1])
        else:
            banned.update((a, b) for a in found[0] for b in found[1])
    for link, exits in allowed.items():
        banned.update((link, b) for b in junctions.leaving[network.target[link]] if b not in exits)
    pairs = np.array(sorted(banned), dtype=np.int64).reshape(-1, 2)
    return noting(network.replace(banned_turns=pairs), *_notes(len(turns.restrictions), skipped))


class _Junctions:
    def __init__(self, network: Network, turns: Turns, street: Ints, backwards: Ints) -> None:
        self.index, self.streets_of, self.streets = network.index, turns.streets_of, set(street.tolist())
        self.first_way, self.last_way = turns.end_ways[street, backwards], turns.end_ways[street, 1 - backwards]
        self.leaving: defaultdict[int, list[int]] = defaultdict(list)
        self.arriving: defaultdict[int, list[int]] = defaultdict(list)
        for link, (tail, head) in enumerate(zip(network.source.tolist(), network.target.tolist(), strict=True)):
            self.leaving[tail].append(link)
            self.arriving[head].append(link)

    def links_of(self, restriction: Restriction) -> tuple[list[int], list[int]] | str:
        """The links into and out of the via node that a restriction names, or why it names none."""
        starts, ends = (
            {way for way in ways if not self.streets.isdisjoint(self.streets_of.get(way, ()))}
            for ways in (restriction.starts, restriction.ends)
        )
        if restriction.starts and restriction.ends and not (starts and ends):
            return _OUTSIDE
        if restriction.flaw:
            return restriction.flaw
        if (via := self.index.get(restriction.via)) is None:
            return _NO_JUNCTION
        ways_in = {link: self.last_way[link] for link in self.arriving[via]}
        ways_out = {link: self.first_way[link] for link in self.leaving[via]}
        into = [link for link, way in ways_in.items() if way in starts]
        out = [link for link, way in ways_out.items() if way in ends]
        if not (into and out):
            meeting = {*ways_in.values(), *ways_out.values()}
            return _ONE_WAY if starts & meeting and ends & meeting else _OUTSIDE
        # A way that runs through the node, where it should end there, does not say which side is meant.
        if len({ways_in[link] for link in into}) < len(into) or len({ways_out[link] for link in out}) < len(out):
            return _MALFORMED
        return into, out


def _notes(read: int, skipped: Counter[str]) -> list[str]:
    applied = read - skipped.total()
    notes = [f"Turn restrictions: {read:,} read, {applied:,} applied."]
    if applied:
        notes[0] += " They hold only for travellers who mind turns, as drivers do."
    if skipped:
        reasons = "; ".join(f"{count:,} {why}" for why, count in sorted(skipped.items()))
        notes.append(f"Turn restrictions not applied: {skipped.total():,} ({reasons}).")
    return notes
