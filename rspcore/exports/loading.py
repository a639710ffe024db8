"""What reading a network reported, retold in sentences for someone who did not load it."""

import re
from collections.abc import Iterable
from functools import partial

from rspcore.report import counted

# What a load reports that casts no doubt on a result. Anything else is passed on.
_ROUTINE = re.compile(
    r"Dropped (ways (outside|that are not)|self-loops|features that are not lines|lines that repeat)|Not used: "
    r"|Unused columns|(Node c|C)olumns of text|Lines were joined|Ends joined|Nodes are numbered|.* was measured along"
    r"|The network is in one piece|Read from the cache|Turn restrictions: 0 read|Squares that are crossed"
    r"|The layout's y runs|.* were read as layout positions"
)
_COUNT = r"([\d,]*\d)"
# In the sentence, {0 link} is the first group as "1 link" or "2 links". What matches none stays as it is.
_RETOLD = {
    r"^Kept (.*?), directed\.": "It has {0}, counting each direction.",
    r"^Kept (.*?), undirected\.": "It has {0}.",
    rf"Dropped nodes (outside the largest [^:]*): {_COUNT}\. Dropped links \1: {_COUNT}\.": (
        "Another {1 node} and {2 link} were left out, being cut off from the rest."
    ),
    rf"Dropped ([^:.]*): {_COUNT}\.": "It leaves out {0} ({1} in all).",
    rf"Ways cut where they leave the area: {_COUNT}\.": "The edge of the map cuts {0 road} short.",
    rf"Barriers that cut a link: {_COUNT}\.": "Barriers block the way in {0 place}.",
    rf"Turn restrictions: {_COUNT} read, {_COUNT} applied\.": "The map has {0 turn restriction}.",
    rf"Turn restrictions not applied: {_COUNT} \((.*?)\)\.": "The model could not apply {0 restriction} ({1}).",
    rf"Links parallel to an earlier one, each kept as its own link: {_COUNT}\.": (
        "It keeps {0 link} whose two ends another link already joins."
    ),
    r"If each runs one way only, use [^.]*\.": "These may be meant as one-way, but were taken to run both ways.",
    rf"Dead ends within ([^:]*?) of another line of their piece: {_COUNT}\.": (
        "In {1 place}, a dead end lies within {0} of a line that it does not join."
    ),
    r"; every link has weight 1": "",
}


def is_routine(note: str) -> bool:
    return bool(_ROUTINE.match(note))


def retold(notes: Iterable[str]) -> str:
    """One paragraph."""
    text = " ".join(notes)
    for pattern, sentence in _RETOLD.items():
        text = re.sub(pattern, partial(_filled, sentence), text)
    return text


def _filled(sentence: str, found: re.Match[str]) -> str:
    def part(field: re.Match[str]) -> str:
        said, noun = found[int(field[1]) + 1], field[2]
        return counted(int(said.replace(",", "")), noun) if noun else said

    return re.sub(r"\{(\d) ?([^}]*)\}", part, sentence)
