"""Edge lists as networkx writes them, and with the first lines that SNAP and KONECT give them."""

import re
from pathlib import Path
from typing import NamedTuple

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, listing
from rspcore.readers.graphs.elements import Values, columns_of
from rspcore.readers.io.text import numbered_lines
from rspcore.readers.options import Options

_SNAP = re.compile(r"^[ \t]*# ?(directed|undirected)(?: \w+)? (?:multi)?(?:graph|network)\b", re.I | re.M)
_KONECT = re.compile(r"\s*% ?(asym|sym|bip)[ \t]+([a-z]+)")
_WITH_DICTIONARY = re.compile(r"(?:\s*#.*\n)*\s*[^\s{\"][^{\n\"]*[\s,;|]\{(?:\}|'.*\})[ \t]*$", re.M)
_END = r"\([^()]*\)|[^{0}]+"
_ENDS = [re.compile(rf"({_END.format(gap)})[{gap}]+({_END.format(gap)})[{gap}]+") for gap in ("\t", ";", ",", "|", " ")]
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ITEM = re.compile(
    rf"({_QUOTED}|\w+): (?:np\.\w+\(([^()]*)\)|({_QUOTED}|\[.*?\]|\(.*?\)|\{{.*?\}}|<.*?>|[^,]+))(?:, (?=['\"\d])|$)"
)


class Preamble(NamedTuple):
    """What the first lines say of a list. `weights` is KONECT's word for its third column."""

    directed: bool
    words: str
    two_mode: bool = False
    weights: str = ""


def preamble(start: str) -> Preamble | None:
    if found := _KONECT.match(start):
        return Preamble(found[1] == "asym", found[0].strip(), found[1] == "bip", found[2])
    if found := _SNAP.search(start):
        return Preamble(found[1].lower() == "directed", found[0].strip())
    return None


def has_dictionaries(start: str) -> bool:
    return bool(_WITH_DICTIONARY.match(start))


def read_dictionaries(path: Path, options: Options) -> tuple[list[str], list[str], Columns]:
    """The ends and the attributes of lines such as `a b {'weight': 9}`. Nothing in them is evaluated."""
    tails, heads, items, numbers = [], [], [], []
    for number, line in numbered_lines(path, options):
        if line.startswith("#") and not line.endswith("}"):
            continue
        front, brace, rest = line.partition("{")
        ends = next((found for pattern in _ENDS if (found := pattern.fullmatch(front))), None)
        values = _attributes(rest[:-1]) if brace and rest.endswith("}") else None
        if ends is None or values is None:
            raise InputError(
                f"line {number} has {listing([line])}, which is not two nodes and their attributes; "
                "if the ids have spaces, write the list with tabs between its columns."
            )
        tails.append(ends[1].strip())
        heads.append(ends[2].strip())
        items.append(values)
        numbers.append(number)
    return tails, heads, columns_of(items, {}, lambda k: f"line {numbers[k]}", options.decimal or ".")


def _attributes(text: str) -> Values | None:
    values, position = {}, 0
    while position < len(text):
        if not (item := _ITEM.match(text, position)):
            return None
        values[_unquoted(item[1])] = _unquoted(item[2] or item[3] or "")
        position = item.end()
    return values


def _unquoted(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text[1:-1]) if text[:1] in "'\"" else text
