"""Which of a file's columns is the cost, when the user names none."""

import re

from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Columns, as_text, is_missing, key, listing
from rspcore.readers.assembly.draft import WEIGHTS, Draft
from rspcore.readers.steps import replaceable

_COSTS = ("cost", "costs", "length")
_OTHER_COSTS = {
    **dict.fromkeys(("distance", "dist", "time", "traveltime", "duration", "lengthkm", "distancekm"), ""),
    **dict.fromkeys(("lengthm", "distancem", "metres", "meters"), "m"),
    **dict.fromkeys(("traveltimes", "seconds"), "s"),
}
#: These are looked at only when the usual ones hold nothing but tolls or placeholders.
_LAST_RESORTS = ("freeflowtime", "fftt")
_ZERO = re.compile(r"[+-]?0*[.,]?0*([eE][+-]?\d+)?")


def unit_of(draft: Draft, column: str) -> str:
    return draft.units.get(column) or _OTHER_COSTS.get(key(column), "")


def names_cost_or_weight(links: Columns) -> bool:
    costs = [name for name in links.filled() if key(name) in (*_COSTS, *_OTHER_COSTS)]
    return any(not is_hollow(links, name) for name in costs) or filled(links, *WEIGHTS) is not None


def filled(links: Columns, *names: str) -> str | None:
    """The first of these columns that has any value."""
    found = (links.find(name) for name in names)
    return next((name for name in found if name and not all(map(is_missing, links.cells[name]))), None)


@replaceable
def is_hollow(links: Columns, name: str, share: float = 0.5) -> bool:
    """Whether a column is 0 or blank on this share of the links, as a toll is, or a field that was never filled."""
    cells = links.cells[name]
    if not any(map(_is_nothing, cells[: int(len(cells) * (1 - share)) + 1])):
        return False
    nothing = {cell for cell in set(cells) if _is_nothing(cell)}
    return sum(cell in nothing for cell in cells) >= share * len(cells)


def usual_cost(draft: Draft, taken: str | None) -> str | None:
    """The column whose name says that it is a cost, unless its values say otherwise and another will do."""
    links = draft.links
    first = _by_name(links, taken)
    if first is None or not is_hollow(links, first):
        return first
    costs = [name for name in links.cells if key(name) in (*_COSTS, *_OTHER_COSTS, *_LAST_RESORTS)]
    sound = links.without(taken, *(name for name in costs if is_hollow(links, name)))
    better = _by_name(sound, taken) or filled(sound, *_LAST_RESORTS)
    empty = is_hollow(links, first, 1)
    if better is None and not empty:
        return first
    draft.notes.append(
        f"{first!r} is 0 or blank on {'every link' if empty else 'half of the links or more'}, as a toll may be, "
        f"so it is not the cost. Use {mention('cost')} {first} if it is."
    )
    return better


def _is_nothing(cell: str | float) -> bool:
    return is_missing(cell) or (bool(_ZERO.fullmatch(cell)) if isinstance(cell, str) else cell == 0)


def _by_name(links: Columns, taken: str | None) -> str | None:
    if plain := filled(links, *_COSTS):
        return plain
    others = [name for name in links.cells if key(name) in _OTHER_COSTS and name != taken]
    others = [name for name in others if filled(links, name) and not _is_timestamp(links, name)]
    if len(others) > 1:
        raise InputError(f"any of the columns {listing(others)} could be the cost; choose one with {mention('cost')}.")
    return others[0] if others else None


def _is_timestamp(links: Columns, name: str) -> bool:
    """In a list of contacts "time" says when, as a date or in seconds since 1970, and not for how long."""
    first = as_text(links.cells[name][0])
    return key(name) == "time" and bool(re.fullmatch(r"\d{9,}(\.\d*)?|\d+[-/.]\d+[-/.]\d+.*", first))
