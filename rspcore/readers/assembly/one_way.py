"""Columns that say which way each link runs, in the usual codings."""

import re
from collections.abc import Iterator

import numpy as np

from rspcore.arrays import Ints
from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, is_missing, key, listing, plain_id
from rspcore.readers.assembly.costs import filled
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.options import DIRECTION, Options
from rspcore.readers.steps import replaceable
from rspcore.results.link_columns import is_result

FORWARDS, BACKWARDS, BOTH, CLOSED = 1, -1, 0, 2
Coding = dict[str, int]

_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0", "")
_TRUTH = {**dict.fromkeys((*_YES, "t", "directed"), FORWARDS), **dict.fromkeys((*_NO, "f", "undirected"), BOTH)}
_ONE_WAY = {
    **dict.fromkeys((*_YES, "+1", "ft", "ab", "forward", "oneway", "one way", "one-way"), FORWARDS),
    **dict.fromkeys(("-1", "reverse", "tf", "ba", "backward"), BACKWARDS),
    **dict.fromkeys((*_NO, "b", "both", "reversible", "alternating", "tw", "twoway", "two way", "two-way"), BOTH),
}
_ONE_WAY_NAMES = ("oneway", "isoneway", "onewayyn")
_DIRECTED_NAMES = ("directed", "isdirected")
_TWO_WAY_NAMES = ("twoway", "bidirectional", "isbidirectional")
#: These may as well hold a bearing or a side of the road, so they count only when directions are asked for.
_VAGUE_NAMES = ("dirtravel", "traveldir", "trafdir", "dir", "direction")
_THERE = re.compile(r"^ab(?=[_ ])|(?<=[_ ])ab$", re.I)


def follow_columns(draft: Draft, options: Options, *, drawn: bool, ends: tuple[str, ...] = ()) -> None:
    """Take the links' directions from the column that gives them, if there is one.

    A table that has one is directed. Lines that are `drawn` on a map are streets, which are directed only if asked.
    `ends` are the keys of the columns that name a table's nodes.
    """
    links = draft.links
    name, vague, flag = direction_columns(links, options, drawn, ends)
    draft.has_directions = bool(name or vague)
    if drawn and not options.directed:
        leave_two_way(draft, name or vague, options)
    elif name is not None:
        try:
            ways = _ways(links, name)
        except InputError as error:
            if options.directed:
                raise
            draft.has_directions = False
            draft.notes.append(f"The directions were not read: {error.marked}")
            return
        if drawn and flag:  # GMNS: drawn from its to-node
            ways[(np.array(codes_of(links, flag)) == "-1") & (ways == FORWARDS)] = BACKWARDS
        obey(draft, ways, name, options, "lines" if drawn else "links")
    elif drawn:
        draft.notes.append("There is no 'oneway' column, so each line runs only as it was drawn.")
    elif vague and options.directed is None:
        draft.notes.append(f"Use {DIRECTION[True]} if {vague!r} says which way each link runs.")


def leave_two_way(draft: Draft, name: str | None, options: Options) -> None:
    draft.directed = False
    if name and options.directed is None:
        draft.notes.append(f"Every line runs both ways. Use {DIRECTION[True]} to obey {name!r}.")


def obey(draft: Draft, ways: Ints, name: str, options: Options, noun: str) -> None:
    """Give the links these directions, which come from the column `name`."""
    draft.used.append(name)
    draft.turn(ways == BACKWARDS)
    draft.directed, draft.two_way = bool(ways.any()), ways == BOTH
    if options.directed is not False:
        draft.keep(ways != CLOSED, f"links that are closed both ways ('N' in {name!r})")
        draft.notes.append(f"One-way {noun} are obeyed, from {name!r}.")
        cost_each_way(draft, ways[ways != CLOSED], options)


@replaceable
def cost_each_way(draft: Draft, ways: Ints, options: Options) -> None:
    """Models give a cost for each direction, as in `time_ab` and `time_ba`. Each direction becomes a link."""
    there = draft.links.find(options.cost) if options.cost else None
    back = there and draft.links.find(_THERE.sub("ba", there))
    if there is None or not back or back == there:
        return
    which = np.append(np.arange(len(ways)), np.flatnonzero(ways == BOTH))
    returns = np.arange(len(which)) >= len(ways)
    draft.take(which)
    draft.turn(returns)
    draft.directed, draft.two_way = True, None
    against = returns | (ways[which] == BACKWARDS)
    draft.work_out(there, np.where(against, draft.links.numbers(back), draft.links.numbers(there)))
    draft.used.append(back)
    draft.notes.append(f"From b to a, the cost is {back!r}.")


@replaceable
def direction_columns(links: Columns, options: Options, drawn: bool, ends: tuple[str, ...]) -> tuple[str | None, ...]:
    """The one to obey, one that may give directions, and the one that says how a line was drawn."""
    # In a table of ours the links are turned already, so what their source said of directions no longer holds.
    if is_result(links.cells):
        return None, None, None
    vague = next(vague_columns(links), None)
    # Beside AequilibraE's names for the ends, `direction` can mean nothing else.
    certain = filled(links, "direction") if ends == ("anode", "bnode") else None
    name = plain_column(links) or links.find("dirflag", "oneway") or (vague if options.directed else certain)
    return name, vague, links.find("dirflag")


def plain_column(links: Columns) -> str | None:
    names = (*_DIRECTED_NAMES, *_ONE_WAY_NAMES, *_TWO_WAY_NAMES, "dirflag")
    given = {key(name): name for name in _among(links, names).filled()}
    return next((given[name] for name in names if name in given), None)


def vague_columns(links: Columns) -> Iterator[str]:
    """A column of nothing but 0 says that every link runs both ways."""
    given = {key(name): name for name in _among(links, _VAGUE_NAMES).filled()}
    for name in (given[name] for name in _VAGUE_NAMES if name in given):
        codes = set(codes_of(links, name))
        coding = _coding(links, name, list(codes))
        if codes <= set(coding) and (any(coding[code] for code in codes) or codes == {"0"}):
            yield name


def _among(links: Columns, keys: tuple[str, ...]) -> Columns:
    return links.without(*(name for name in links.cells if key(name) not in keys))


def codes_of(links: Columns, name: str) -> list[str]:
    texts = links.text(name)
    plain = {text: "" if is_missing(text) else plain_id(text.casefold().replace("−", "-")) for text in set(texts)}
    return [plain[text] for text in texts]


def _ways(links: Columns, name: str) -> Ints:
    codes = codes_of(links, name)
    coding = _coding(links, name, codes)
    for k, code in enumerate(codes):
        if code not in coding:
            doubt = ", which may be true and false or to and from" if code in ("t", "f") else ""
            remedy = "yes, no or -1" if "-1" in coding else "true or false"
            raise InputError(
                f"{links.where(k)} has {listing([links.cells[name][k]])} for {name!r}{doubt}; write {remedy} there."
            )
    return np.array([coding[code] for code in codes], dtype=np.int64)


def _coding(links: Columns, name: str, codes: list[str]) -> Coding:
    if key(name) in _DIRECTED_NAMES:
        return _TRUTH
    if key(name) in _TWO_WAY_NAMES:
        return {code: FORWARDS - way for code, way in _TRUTH.items() if "directed" not in code}
    if key(name) == "dirflag":  # GMNS: the sign is that of the shape, and the link runs from its from-node either way
        return {"1": FORWARDS, "-1": FORWARDS, "0": BOTH, "": FORWARDS}
    coding, found = dict(_ONE_WAY), set(codes)
    # Beside B, and in Geofabrik's files, F and T are "from" and "to". Alone they may be false and true.
    if "b" in found or links.find("fclass"):
        coding |= {"f": FORWARDS, "t": BACKWARDS}
    # For Esri N is "neither way", and two-way streets are blank or B. Other files use it for "not one-way".
    if found & {"ft", "tf"} and codes.count("n") < codes.count("") + codes.count("b"):
        coding["n"] = CLOSED
    return coding
