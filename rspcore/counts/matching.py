"""Which links each count is a count of."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from rspcore.arrays import Ints
from rspcore.counts.counts import MOST_LISTED, USED, Counts, Found, Match
from rspcore.counts.locating import Locator
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.finding import find_links, link_text, links_between
from rspcore.places.links import opposite_links
from rspcore.readers.tables.nodes import find_ids
from rspcore.readers.travel.counts import CountRows
from rspcore.settings import text_of


def match_counts(
    network: Network, rows: CountRows, corrections: Iterable[Hashable] = (), count_at: str | None = None
) -> Counts:
    """Nothing is guessed: a count that could belong to either of two streets is left out until it is corrected."""
    found, sides = _located(network, rows, count_at)
    numbers = rows.numbers or range(1, len(found) + 1)
    entries = rows.entries or range(len(found))
    for number, links in (_correction(network, each, len(entries)) for each in corrections):
        # A row that was not chosen is no count, and one row among a site's does not take the others with it.
        if (k := entries[number - 1]) >= 0 and (links or numbers[k] == number):
            found[k] = Found("corrected" if links else "removed", links)
    ranked = network.ranked(True)
    matches = []
    for k, (how, links, detail) in enumerate(found):
        how = "blank" if np.isnan(rows.values[k]) else "margin" if how in USED and not ranked[[*links]].any() else how
        if rows.faults and rows.faults[k]:
            how, detail = "partial", rows.faults[k]
        shape, made = None if rows.shapes is None else rows.shapes[k], rows.made[k] if rows.made else ""
        count = float(rows.values[k])
        matches.append(Match(numbers[k], rows.names[k], rows.sites[k], count, how, links, detail, shape, made))
    notes = _add_directions(network, matches, sides)
    return Counts(network, tuple(_without_repeats(matches)), rows.column, rows.simulated, (*rows.notes, *notes))


def _located(network: Network, rows: CountRows, count_at: str | None) -> tuple[list[Found], list[Hashable]]:
    """The links of each count, and its direction if it has only one: a label, or the nodes at its ends."""
    directions = rows.directions or [()] * len(rows.values)
    sides: list[Hashable] = [each[0] if len(each) == 1 else None for each in directions]
    if rows.link_ids is not None:
        opposite = opposite_links(network)
        return [_by_link(network, opposite, *each) for each in rows.link_ids], sides
    if rows.ends is None:
        assert rows.shapes is not None
        return Locator(network).locate(rows, count_at), sides
    nodes = find_ids(network, [end for ends in rows.ends for end in ends])
    if nodes.count(None) == len(nodes):
        raise InputError(
            f"None of the counts' ids, such as {rows.ends[0][0]!r}, is in the network, whose ids look like "
            f"{str(network.nodes[0])!r}; write them alike."
        )
    found, pairs = [], list(zip(nodes[::2], nodes[1::2], strict=True))
    for ends, pair, ways in zip(rows.ends, pairs, directions, strict=True):
        found.append(_by_ids(network, ends, *pair))
        if len(ways) > 1 and network.directed and (back := _by_ids(network, ends, *pair[::-1])).how == "ids":
            found[-1] = Found("ids", tuple(sorted(found[-1].links + back.links)))
    return found, [pair if len(ways) < 2 else None for pair, ways in zip(pairs, directions, strict=True)]


def _by_link(network: Network, opposite: Ints, name: str, links: tuple[int, ...]) -> Found:
    if not links:
        return Found("unknown", (), f"no link has the id {name!r}" if name else "it names no link")
    if len(links) == 1 or (len(links) == 2 and opposite[links[0]] == links[1]):
        return Found("link", links)
    return Found("ambiguous", links, f"{len(links):,} links have the id {name!r}")


def _by_ids(network: Network, ends: tuple[str, str], tail: int | None, head: int | None) -> Found:
    first, second = ends
    if tail is None or head is None:
        return Found("unknown", (), f"there is no node {first if tail is None else second!r}")
    links = tuple(links_between(network, tail, head))
    # Of parallel undirected links, a row means the one whose ends it lists in the same order.
    links = tuple(link for link in links if network.source[link] == tail) or links
    if len(links) > 1:
        return Found("ambiguous", links, " or ".join(link_text(network, link) for link in links))
    if not links:
        against = " (only the other way)" if links_between(network, head, tail) else ""
        return Found("unknown", (), f"no link leads from {first} to {second}{against}")
    return Found("ids", links)


def _correction(network: Network, given: Hashable, count: int) -> tuple[int, tuple[int, ...]]:
    is_pair = isinstance(given, tuple) and len(given) == 2
    number, what = (
        given if isinstance(given, tuple) and is_pair else text_of(given).replace("=", ",", 1).partition(",")[::2]
    )
    if not (str(number).strip().isdecimal() and 1 <= int(number) <= count):
        raise InputError(f"The correction {text_of(given)!r} must start with a count's number, 1 to {count}: 7=A,B.")
    if what == "none":
        return int(number), ()
    parts = [find_links(network, part) for part in (what.split("+") if isinstance(what, str) else [what])]
    if not all(parts):
        raise InputError(f"The correction {text_of(given)!r} names no link; give the ids of its ends, as in 7=A,B.")
    return int(number), tuple(sorted({link for links in parts for link in links}))


def _add_directions(network: Network, matches: list[Match], sides: Sequence[Hashable]) -> list[str]:
    """Links that carry both ways make one count of a row for each. The note is of those that found no other half."""
    waiting: dict[tuple[int, ...], list[int]] = {}
    for k, match in enumerate(matches):
        if not match.used or sides[k] is None or (network.directed and len(match.links) == 1):
            continue
        others = waiting.setdefault(match.links, [])
        if (other := next((each for each in others if _opposed(sides[each], sides[k])), None)) is None:
            others.append(k)
        else:
            others.remove(other)
            first = matches[other]
            matches[other] = replace(
                first, count=first.count + match.count, made=first.made.replace(" only", " and back")
            )
            matches[k] = replace(match, how="added", detail=f"to count {first.number}, as its link carries both")
    if not (halves := [k for others in waiting.values() for k in others if isinstance(sides[k], str)]):
        return []
    return [
        f"Of one direction only, on links that carry both, which is right only for one-way links ({len(halves):,}): "
        f"count {', '.join(str(matches[k].number) for k in sorted(halves)[:MOST_LISTED])}"
        f"{' and more' if len(halves) > MOST_LISTED else ''}."
    ]


def _opposed(a: Hashable, b: Hashable) -> bool:
    if isinstance(a, str) and isinstance(b, str) and {*a, *b} <= {*"NESW"}:
        return a.translate(str.maketrans("NESW", "SWNE")) == b
    return a != b


def _without_repeats(matches: list[Match]) -> Iterable[Match]:
    """The same number at the same place is one count given twice; another number is another count there."""
    seen: dict[tuple[int, ...], list[Match]] = {}
    for match in matches:
        earlier = seen.setdefault(match.links, []) if match.used else []
        if twin := next((each for each in earlier if each.count == match.count), None):
            yield replace(match, how="repeated", detail=f"the same as count {twin.number}")
        else:
            yield replace(match, detail=f"same place as count {earlier[0].number}") if earlier else match
            earlier.append(match)
