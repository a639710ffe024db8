"""Columns that say which way each link runs, in the usual codings."""

import numpy as np

from rspcore.arrays import Ints
from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, is_missing, key, listing, plain_id
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.options import Options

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


def follow_columns(draft: Draft, options: Options, *, drawn: bool) -> None:
    """Take the links' directions from the column that gives them, if there is one.

    A table that has one is directed. Lines that are `drawn` on a map are streets, which are directed only if asked.
    """
    links, wanted = draft.links, options.directed or (options.directed is None and not drawn)
    name = (links.find("oneway") if drawn else None) if options.released else _column(links, bool(options.directed))
    if drawn and not wanted:
        draft.directed = False
        if name and options.directed is None:
            draft.notes.append(f"Every line runs both ways. Use --directed to obey {name!r}.")
        return
    if name is None:
        if drawn:
            draft.notes.append("There is no 'oneway' column, so each line runs only as it was drawn.")
        return
    try:
        ways = _ways(links, name)
    except InputError as error:
        if options.directed:
            raise
        draft.notes.append(f"The directions were not read: {error}")
        return
    if drawn and not options.released and (flag := links.find("dirflag")):  # GMNS: drawn from its to-node
        ways[(np.array(_codes(links, flag)) == "-1") & (ways == FORWARDS)] = BACKWARDS
    draft.used.append(name)
    against = ways == BACKWARDS
    draft.source, draft.target = np.where(against, [draft.target, draft.source], [draft.source, draft.target])
    if draft.shapes is not None:
        draft.shapes = draft.shapes.turned(against)
    draft.directed, draft.two_way = bool(ways.any()), ways == BOTH
    if wanted:
        draft.keep(ways != CLOSED, f"links that are closed both ways ('N' in {name!r})")
        draft.notes.append(f"One-way {'lines' if drawn else 'links'} are obeyed, from {name!r}.")


def _column(links: Columns, asked: bool) -> str | None:
    filled = {key(name): name for name in links.filled()}
    names = (*_DIRECTED_NAMES, *_ONE_WAY_NAMES, *_TWO_WAY_NAMES, "dirflag")
    if name := next((filled[name] for name in names if name in filled), links.find("oneway")):
        return name
    for name in (filled[name] for name in _VAGUE_NAMES if asked and name in filled):
        codes = set(_codes(links, name))
        coding = _coding(links, name, list(codes))
        if codes <= set(coding) and any(coding[code] for code in codes):
            return name
    return None


def _codes(links: Columns, name: str) -> list[str]:
    texts = links.text(name)
    plain = {text: "" if is_missing(text) else plain_id(text.casefold().replace("−", "-")) for text in set(texts)}
    return [plain[text] for text in texts]


def _ways(links: Columns, name: str) -> Ints:
    codes = _codes(links, name)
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
