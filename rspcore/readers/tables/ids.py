"""Node ids that are written in more than one way."""

import re

from rspcore.readers.assembly.columns import listing, plain_id
from rspcore.readers.steps import replaceable

_FRACTION = re.compile(r"-?\d+[.,]\d+")


@replaceable
def whole_ids(tails: list[str], heads: list[str]) -> tuple[list[str], list[str], list[str]]:
    """The ends with 2.0 as 2, if the list has both spellings and no ids such as 2.1; and a note if so."""
    plain = {node: plain_id(node) for node in dict.fromkeys([*tails, *heads])}
    twice = next((node for node, whole in plain.items() if whole != node and whole in plain), None)
    if twice is None or any(map(_FRACTION.fullmatch, plain.values())):
        return tails, heads, []
    note = f"Ids such as {twice!r} and {plain[twice]!r} were read as the same whole number."
    return [plain[node] for node in tails], [plain[node] for node in heads], [note]


def lookalikes(nodes: list[str]) -> list[str]:
    """Typed lists often spell one node in two ways. Joining them would be a guess, so only say so."""
    seen: dict[str, str] = {}
    for node in nodes:
        other = seen.setdefault(" ".join(plain_id(node).casefold().replace("’", "'").strip(".,;:'\"").split()), node)
        if other != node:
            return [f"Ids that are spelled almost alike stay apart, such as {listing([other, node])}."]
    return []
